import pytest

import eopl_repl
from eopl_repl.errors import InputError, LimitError


def run(program, **settings):
    return eopl_repl.run(program, "scheme", **settings)


@pytest.mark.parametrize(
    "tail",
    [
        "(if #t CALL 0)",
        "(cond (#f 0) (else 1 CALL))",
        "(cond (n => (lambda (m) CALL)))",
        "(case 1 ((1) CALL))",
        "(and 1 (or #f (when 1 (unless #f CALL))))",
        "(let ((a 1)) (let* ((b a)) (letrec ((c b)) CALL)))",
        "(let again () CALL)",
        "(do () (#t CALL))",
        "(apply loop (list (- n 1)))",
        "(call/cc (lambda (k) CALL))",
        "(call-with-values list (lambda (a) CALL))",
        "(eval (list 'loop (- n 1)))",
        "(cases t (v) (v () CALL))",
    ],
)
def test_a_tail_call_leaves_nothing_pending(tail):
    body = tail.replace("CALL", "(loop (- n 1))")
    program = f"(define-datatype t t? (v)) (define (loop n) (if (= n 0) 'done {body})) (loop 100)"
    assert run(program, max_depth=10).value == "done"


@pytest.mark.parametrize(
    ("walk", "value"),
    [
        ("(length (map (lambda (x) x) ones))", "1000"),
        ("(length (filter (lambda (x) x) ones))", "1000"),
        ("(fold-left (lambda (a x) (+ a x)) 0 ones)", "1000"),
        ("(every (lambda (x) x) ones)", "1"),
        ("(length (sort ones (lambda (a b) (< a b))))", "1000"),
    ],
)
def test_walking_a_long_list_leaves_little_pending(walk, value):
    assert run(f"(define ones (make-list 1000 1)) {walk}", max_depth=20).value == value


def test_deep_and_cyclic_data_compare_and_copy():
    program = """
        (define (nest n tree) (if (= n 0) tree (nest (- n 1) (list tree))))
        (define (ring . items) (set-cdr! (last-pair items) items) items)
        (list (equal? (nest 20000 1) (tree-copy (nest 20000 1)))
              (equal? (nest 20000 1) (nest 20000 2))
              (equal? (ring 1 2) (ring 1 2 1 2))
              (equal? (ring 1 2) (ring 1 2 1))
              (tree-copy (ring 1 2)))"""
    assert run(program).value == "(#t #f #t #f #0=(1 2 . #0#))"


@pytest.mark.parametrize("body", ["(f)", "(if #t (f))", "(apply f '())"])
def test_max_steps_stops_a_loop_that_never_ends(body):
    with pytest.raises(LimitError, match="1,000 steps"):
        run(f"(define (f) {body}) (f)", max_steps=1000)


def test_sorting_in_place_changes_a_list_too():
    assert run("(define l (list 3 1 2)) (sort! l <) l").value == "(1 2 3)"


def test_operands_go_from_left_to_right():
    assert run("((begin (display 0) list) (display 1) (display 2))").output == "012"


def test_running_a_file_prints_each_value_that_is_specified(eopl):
    program = '(define x 1) x (set! x 2) (if #f #f) (values \'a "b") (values) 1e21 1e-7'
    assert eopl("run", "--lang", "scheme", "-e", program).out == '1\na "b"\n1e21\n1e-7\n'


def test_changing_a_built_in_reaches_no_other_session():
    assert run("(set! car cdr) (car '(1 2))").value == "(2)"
    assert run("(car '(1 2))").value == "1"


def test_a_call_follows_its_operator_when_that_is_rebound():
    program = """
        (define (f x) (+ 1 (abs x)))
        (define before (f -2))
        (set! abs (lambda (x) (display x) 10))
        (list before (f -2) (f -3))"""
    result = run(program)
    assert (result.value, result.output) == ("(3 11 11)", "-2-3")


def test_exit_ends_the_program_and_not_the_process():
    assert run("(display 1) (begin (exit) (display 2)) (display 3)").output == "1"


def test_random_numbers_follow_the_seed():
    program = "(list (random 1000000) (random 1.) (random (expt 10 30)))"
    assert run(program, seed=1).value == run(program, seed=1).value != run(program, seed=2).value


def test_the_clock_ticks_once_for_each_frame():
    assert run("(define (f) 1) (f) (f) (real-time)").value == "0.002"


def test_trace_prints_calls_as_racket_does():
    program = """
        (define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))
        (define (down n) (if (= n 0) 'a (down (- n 1))))
        (trace sum down) (sum 2) (down 1) (untrace sum) (sum 1)"""
    assert run(program).output.splitlines() == [
        *(">(sum 2)", "> (sum 1)", "> >(sum 0)", "< <0", "< 1", "<3"),
        *(">(down 1)", ">(down 0)", "<a"),
    ]


def test_load_finds_a_file_beside_the_program_and_require_loads_it_once(tmp_path):
    (tmp_path / "lib.scm").write_text("#lang eopl\n(provide f) (display 0) (define (f) 7)")
    main = tmp_path / "main.scm"
    main.write_text('(require racket/list "lib.scm") (require "lib.scm") (load "lib") (f)')
    result = eopl_repl.run(main)
    assert (result.value, result.output) == ("7", "00")


def test_a_file_that_is_missing_or_loads_itself_is_an_error(tmp_path):
    main = tmp_path / "main.scm"
    main.write_text('(load "other.scm")')
    with pytest.raises(InputError):
        eopl_repl.run(main)
    main.write_text('(load "main.scm")')
    with pytest.raises(LimitError, match="load itself"):
        eopl_repl.run(main)


def test_a_module_form_is_its_body():
    assert run("(module m eopl (provide x) (define x 1) (+ x 1))").value == "2"


def test_parse_gives_the_abstract_syntax(eopl):
    printed = eopl("parse", "--lang", "scheme", "-e", "(define (f x) (if x (g 1) 'a))").out
    assert " ".join(printed.split()) == (
        "(define-exp f (lambda-exp (x) "
        "(if-exp (var-exp x) (call-exp (var-exp g) ((const-exp 1))) (quote-exp a))))"
    )
