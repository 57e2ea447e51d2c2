import json

import pytest

import eopl_repl
from eopl_repl.errors import EoplError, LimitError, UserError
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.languages.scheme.prelude import autoload, unseen


def run(program, **settings):
    return eopl_repl.run(program, "scheme", **settings)


def test_every_name_that_a_file_provides_is_defined_as_its_kind():
    for name, value in autoload.prelude_names():
        found = autoload._defined(value.file, name) if hasattr(value, "file") else value.find()
        assert hasattr(found, "expand") == hasattr(LIBRARY[name], "expand"), name


def test_match_is_one_step_to_the_frame_of_its_clause():
    trace = eopl_repl.trace("(match '(1 2) ((list a) 0) ((list a b ...) (cons b a)))", "scheme")
    assert [line.term for line in trace][1] == "(cons b a)|E1"


def test_a_diagram_has_only_the_users_frames_at_every_line(eopl):
    program = "(for/list ((i (in-range 2))) (match i (n (lambda () n))))"
    lines = len(list(eopl_repl.trace(program, "scheme")))
    for at in range(1, lines + 1):
        shown = eopl(
            "diagram", "--lang", "scheme", "--format", "json", "--at", str(at), "-e", program
        )
        frames = json.loads(shown.out)["frames"]
        assert [frame["name"] for frame in frames] == ["GE", "E1", "E2", "E3", "E4"][: len(frames)]
        # The first procedure is in the list so far, so its frames stay alive.
        assert all(frame["live"] for frame in frames)


@pytest.mark.parametrize("expected", [1, 2])
def test_a_test_of_one_check_makes_no_frames(eopl, expected):
    program = f'(require rackunit) (test-case "o" (test-equal? "a" 1 {expected}) (display "r"))'
    shown = eopl("diagram", "--lang", "scheme", "--format", "json", "-e", program)
    assert [frame["name"] for frame in json.loads(shown.out)["frames"]] == ["GE", "E1"]


def test_a_test_of_one_check_is_traced_as_that_check():
    trace = eopl_repl.trace('(test-equal? "a" (+ 1 0) 1)', "scheme")
    assert [line.term for line in trace][1:3] == [
        "(test-equal? ... (check-equal? (+ 1 0) 1)|GE ...)",
        "(test-equal? ... (check-equal? 1 1) ...)",
    ]


def test_the_body_of_a_clause_is_in_tail_position():
    program = "(define (loop n) (match n (0 'done) (_ (loop (- n 1))))) (loop 50)"
    assert run(program, max_depth=10).value == "done"


def test_a_program_cannot_change_what_the_prelude_means():
    program = "(define map 1) (define (reverse x) x) (set! append 2) (for/list ((i 2)) i)"
    assert run(program).value == "(0 1)"


@pytest.mark.parametrize(
    ("form", "kind"),
    [("(match 1 (2 3))", "no-match"), ("(in-list 5)", "type"), ("(for/sum ((x '(a))) x)", "type")],
)
def test_an_error_in_the_prelude_has_its_place_in_the_users_text(form, kind):
    with pytest.raises(EoplError) as caught:
        run(f"1\n(list {form})")
    assert (caught.value.kind, caught.value.line, caught.value.column) == (kind, 2, 7)


@pytest.mark.parametrize(
    "program",
    ["(sequence->list (in-naturals))", "(check-exn always? (lambda () (let loop () (loop))))"],
)
def test_a_limit_stops_the_prelude_too(program, monkeypatch):
    monkeypatch.setattr(unseen, "_WORK_OF_STEP", 5000)
    with pytest.raises(LimitError):
        run(program, max_steps=1000)


def test_failed_checks_are_reported_and_counted_and_the_file_goes_on(eopl):
    program = """(check-equal? (+ 1 1) 3)
        (check-true (car 1))
        (test-case "pair" (check-true #t) (check-pred pair? 1) (display "not reached"))
        (check-exn exn:fail? (lambda () (car 1)))
        (display "still running")"""
    result = eopl("run", "--lang", "scheme", "-e", program)
    assert result.out.strip() == "still running"
    for report in ("expected 3, but got 2", "car: expected a pair", '"pair": check-pred', "3 of 4"):
        assert report in result.err


@pytest.mark.parametrize(
    "check",
    [
        "(check < 2 1)",
        "(check-= 1 2 .5)",
        "(check-not-eq? 'a 'a)",
        '(check-exn #rx"a" (lambda () (error "b")))',
        "(check-exn exn? (lambda () 1))",
        "(check-not-exn (lambda () (car 1)))",
        "(check-match 1 (list a))",
        "(define-binary-check (c = a b)) (c 1 2)",
        "(define-check (c x) (check-true x) (car 1)) (c #f)",
        '(run-tests (test-suite "s" (test-true "t" 1)))',
    ],
)
def test_a_check_that_does_not_hold_fails(check):
    with pytest.raises(UserError, match="1 of 1 check failed"):
        run(f"{check} 'after")


def test_a_check_entered_by_itself_is_its_own_error(eopl):
    result = eopl("run", "--lang", "scheme", "-e", "(check-equal? 1 2)")
    assert result.err.count("Error") == 1
    assert result.err.startswith("Error (user): check-equal?: expected 2, but got 1")


@pytest.mark.parametrize("name", ["for", "match", "thunk", "before", "guard"])
def test_a_later_entry_may_define_a_macros_name_as_a_variable(eopl, name):
    typed = f"(define (get) {name})\n(get)\n(define {name} 7)\n(get)\n"
    _, out, err = eopl("--lang", "scheme", stdin=typed)
    assert out == "7\n"
    assert err.startswith(f"Error (syntax): {name} is a macro")


def test_a_suite_runs_its_before_and_after_and_a_test_its_cleaning_up(eopl):
    text = """(run-tests (test-suite "s" #:before (thunk (display 1)) #:after (thunk (display 4))
                (test-case "t" (around (display 2) (fail "no") (display 3)))))"""
    status, out, err = eopl("run", "--lang", "scheme", "-e", text)
    assert out.replace("\n", "").startswith("12340 success(es) 1 failure(s)")
    assert status == 1
    assert "(no)" in err


def test_a_limit_on_the_run_is_not_put_down_to_one_procedure(eopl):
    text = "(define l (iota 100000)) (let f () (map length (list l l l)) (f))"
    err = eopl("run", "--lang", "scheme", "--max-steps", 2000, "-e", text).err
    assert err.startswith("Error (limit): Stopped at more work")


def test_an_error_inside_a_procedure_names_the_check_that_called_it(eopl):
    program = "(define (f) (car 1))\n(check-true #t)\n(check-equal? (f) 1)"
    assert "the check on line 3" in eopl("run", "--lang", "scheme", "-e", program).err
