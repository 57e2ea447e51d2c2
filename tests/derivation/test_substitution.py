import json

import pytest

from eopl_repl import trace

TRIPLE = "letrec triple(n) = if zero?(n) then 0 else -((triple -(n,1)), -3) in (triple 1)"
DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double 6)"
FACTORIAL = "(define (factorial n) (if (= n 1) 1 (* n (factorial (- n 1)))))"
ITERATIVE = """(define (factorial n)
  (define (iter product counter)
    (if (> counter n) product (iter (* counter product) (+ counter 1))))
  (iter 1 1))"""


def chain(program, lang=None, **settings):
    return trace(program, lang, style="substitution", **settings)


def last_chain(program, lang=None, **settings):
    """The terms after the last first line."""
    lines = list(chain(program, lang, **settings))
    start = max(number for number, line in enumerate(lines) if line.rule is None)
    return [line.term for line in lines[start + 1 :]]


def test_each_line_is_the_program_with_values_for_its_variables():
    assert last_chain(TRIPLE) == [
        "(triple 1)",
        "if zero?(1) then 0 else -((triple -(1,1)), -3)",
        "-((triple -(1,1)), -3)",
        "-((triple 0), -3)",
        "-(if zero?(0) then 0 else -((triple -(0,1)), -3), -3)",
        "-(0,-3)",
        "3",
    ]
    assert not any(line.where for line in chain(TRIPLE))


@pytest.mark.parametrize(
    ("lang", "program", "terms"),
    [
        (None, "-(x,v)", ["-(10,5)", "5"]),
        (None, "7", []),
        (None, "zero?(0)", ["#t"]),
        (None, "let a = 1 in proc (n) -(n,a)", ["proc (n) -(n,1)"]),
        (None, "let b = zero?(5) in if b then 1 else 2", ["if zero?(1) then 1 else 2", "2"]),
        (None, "cdr(list(1,2))", ["list(2)"]),
        ("prefix", "(- - 3 2 5)", ["(- 1 5)", "-4"]),
        ("lc", "((lambda (x) (lambda (y) x)) (lambda (z) y))", ["(lambda (y_2) (lambda (z) y))"]),
        ("scheme", "(define r 2) (* r 3)", ["(* 2 3)", "6"]),
        ("scheme", "(define x (+ 1 2))", ["(define x 3)"]),
        ("scheme", "((lambda (x) (list x 'x)) 1)", ["(list 1 'x)", "'(1 x)"]),
        (
            "scheme",
            "(cond ((and (< 1 2) (< 3 2)) 1) (else 2))",
            ["(cond ((< 3 2) 1) (else 2))", "2"],
        ),
        (
            "scheme",
            "((lambda (g) (lambda (car) (g car))) car)",
            ["(lambda (car_2) (car car_2))"],
        ),
        (
            "scheme",
            "(define (adder n) (lambda (x) (+ x n))) (define add5 (adder 5))"
            "((lambda (f) (f 1)) add5)",
            ["(add5 1)", "(+ 1 5)", "6"],
        ),
        (
            "scheme",
            "(define-syntax-rule (show e) (list 'e e)) ((lambda (x) (show x)) 1)",
            ["((lambda (x) (list 'x x)) 1)", "(list 'x 1)", "'(x 1)"],
        ),
    ],
)
def test_lines(lang, program, terms):
    assert last_chain(program, lang) == terms


def test_full_detail_shows_a_tests_value():
    assert last_chain("(if (= 1 2) 3 4)", "scheme", detail="full") == ["(if #f 3 4)", "4"]


def test_each_call_has_a_line_so_a_loop_shows():
    assert last_chain("(define (p) (p)) (p)", "scheme", max_steps=40)[:3] == ["(p)"] * 3


def test_two_procedures_never_get_one_name():
    lines = chain("letrec f(a) = 1 in let g = f in letrec f(a) = (g a) in (f 0)")
    assert [line.term for line in lines][-3:] == ["(f_2 0)", "(f 0)", "1"]
    assert lines[-3].where == {"f_2": "proc (a) (f a)"}


@pytest.mark.parametrize(
    ("definition", "shape"),
    [
        (
            FACTORIAL,
            ["(* 3 (factorial 2))", "(* 3 (* 2 (factorial 1)))", "(* 3 (* 2 1))", "(* 3 2)", "6"],
        ),
        (ITERATIVE, ["(iter 1 1)", "(iter 1 2)", "(iter 2 3)", "(iter 6 4)", "6"]),
    ],
)
def test_the_calls_view_is_the_shape_of_the_process(eopl, definition, shape):
    flags = ("--lang", "scheme", "--style", "substitution", "--view", "calls")
    rows = eopl("trace", *flags, "-e", f"{definition} (factorial 3)").out.splitlines()
    assert [row[2:].split(";")[0].strip() for row in rows if row.startswith("=")] == shape


def test_the_calls_of_double_6_fit_one_screen(eopl):
    rows = eopl(
        "trace", "--style", "substitution", "--view", "calls", "-e", DOUBLE
    ).out.splitlines()
    assert len(rows) < 24 and max(map(len, rows)) <= 80 and rows[-1].startswith("= 12 ")


@pytest.mark.parametrize(
    ("lang", "program", "settings", "cause", "lines"),
    [
        ("scheme", "(((lambda (b) (lambda (a) (set! b (- b a)) b)) 25) 20)", {}, "assignment", 1),
        ("scheme", "(define n 0) (begin (set! n (+ 1 1)) n)", {}, "assignment", 3),
        ("scheme", "(let ((p (list 1))) (set-car! p 2) p)", {}, "mutation", 2),
        ("scheme", "(define (f p) (set-car! p 2)) (let ((p '(1))) (f p) p)", {}, "mutation", 2),
        ("explicit-refs", "let r = newref(-(5,1)) in deref(r)", {}, "assignment", 2),
        ("implicit-refs", "begin set x = 1; x end", {}, "assignment", 1),
        ("implicit-refs", "let a = 1 in begin set a = 2; a end", {"env": "[]"}, "assignment", 1),
        ("scheme", "(+ 1 (call/cc (lambda (k) (k 2))))", {}, "a continuation", 1),
        (
            None,
            "let a = 1 in let f = proc (n) a in let a = 5 in (f 9)",
            {"scope": "dynamic"},
            "dynamic scope",
            1,
        ),
    ],
)
def test_it_stops_before_a_line_would_be_wrong(lang, program, settings, cause, lines):
    stopped = chain(program, lang, **settings)
    assert (stopped.error.kind, len(stopped)) == ("usage", lines)
    assert f"cannot explain {cause}" in stopped.error.message
    assert "--style value-of" in stopped.error.message


def test_no_line_copies_a_list_whose_sameness_is_asked(eopl):
    program = "(define (same? x) (eq? x x)) (same? (list 1))"
    finished = eopl("trace", "--style=substitution", "--lang=scheme", "-e", program)
    assert "sameness" in finished.err and "(eq? '(1) '(1))" not in finished.out


def test_a_macros_expansion_is_named_as_one(eopl):
    program = "(define-syntax from (syntax-rules () ((_ a b) (- b a)))) (+ 1 (from 1 2))"
    rows = eopl("trace", "--style=substitution", "--lang=scheme", "-e", program).out.splitlines()
    assert " ".join(rows[3].split()) == "= (+ 1 (- 2 1)) ; macro: from"


def test_a_line_is_no_longer_for_being_deep_in_a_run():
    lines = chain(f"{FACTORIAL.replace('*', '+')} (factorial 90)", "scheme")
    deepest = [line.term for line in lines if "(factorial 1)" in line.term][-1]
    assert " more pending: (+ " in deepest and len(deepest) < 120


def test_a_procedure_whose_text_doubles_at_each_step_is_cut_short():
    program = "let f = proc (n) n in " + "let f = proc (n) (f (f n)) in " * 40 + "7"
    lines = chain(program, max_lines=1)
    assert lines.value == "7" and len(repr(lines)) < 5000


def test_the_tree_has_no_substitution_style(eopl):
    refused = eopl("trace", "--style", "substitution", "--view", "tree", "-e", "1")
    assert refused.status == 2 and "not tree" in refused.err and not refused.out


@pytest.mark.parametrize("form", ["latex", "html", "jsonl"])
def test_each_export_has_the_style(eopl, form):
    done = eopl("trace", "--style", "substitution", "--format", form, "-e", "let y = 2 in -(7,y)")
    assert (
        done.status == 0
        and "-(7,2)" in done.out.replace("{-}", "-")
        and "value-of <" not in done.out
    )
    if form == "jsonl":
        assert json.loads(done.out.splitlines()[-1]) == {"value": "5", "error": None}
