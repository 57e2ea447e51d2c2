"""A break on an expression of the program."""

import pytest

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.entries import perform
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings

DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x, 1)), -2) in (double 3)"
FACT = """(define (fact n)
  (cond [(= n 0) 1]
        [else (let* ((m (- n 1)) (r (fact m))) ; the rest
                (* n r))]))
(fact 3) (list 'a "b  c")"""


def stops(stepper, key="c"):
    found = []
    while stepper.keys(key).remark.startswith("Break: "):
        found.append(stepper.walk.number)
    return found


@pytest.mark.parametrize("detail", ["lecture", "full"])
@pytest.mark.parametrize(
    ("lang", "program", "typed", "times"),
    [
        ("letrec", DOUBLE, "-(x,1)", 3),
        ("letrec", DOUBLE, " - ( x , 1 ) ", 3),
        ("letrec", DOUBLE, "<<zero?(x)>>", 4),
        ("letrec", DOUBLE, "(double -(x,1))", 3),
        ("letrec", DOUBLE, "-2", 3),
        ("let", "if zero?(1) then -(x,1) else 2", "-(x,1)", 0),
        ("let", "let z = 1 in let y = -(x,1) in -(x, 1)", "-(x,1)", 2),
        ("lc", "((lambda (f) (f f)) (lambda (y) y))", "( f f )", 1),
        ("scheme", FACT, "(-   n 1 )", 3),
        ("scheme", FACT, "(let* ((m (- n 1)) (r (fact m))) (* n r))", 3),
        ("scheme", FACT, "(cond [(= n 0) 1] [else (let* ((m (- n 1))(r (fact m))) (* n r))])", 4),
        ("scheme", FACT, """(list 'a "b  c")""", 1),
    ],
)
def test_it_stops_each_time_that_it_is_evaluated(step, lang, program, typed, times, detail):
    stepper = step(program, lang=lang, detail=detail).keys("b", typed)
    assert stepper.remark.startswith("Set the break on ")
    found = stops(stepper)
    assert len(found) == times
    assert stops(stepper, "r") == found[::-1]


def test_it_says_so_where_the_stop_is_the_present_line(step):
    assert step("let y = -(x,1) in y").keys("b", "-(x,1)").remark.endswith("It is next already.")


def test_the_expression_is_in_focus_at_the_stop(step):
    stepper = step("(- - 3 2 - 4 - 12 7)", lang="prefix", detail="full").keys("b", "- 12  7", "c")
    assert (stepper.remark, stepper.focus) == ("Break: - 12 7 is next.", ["- 12 7"])


@pytest.mark.parametrize("lang", LANGUAGES)
def test_in_every_language_another_spacing_clears_it(step, lang):
    example = Session(Settings(lang=lang)).language.example
    stepper = step(example, lang=lang)
    assert stepper.keys("b", example).remark.startswith("Set")
    assert stepper.keys("b", example.replace("(", " ( ")).remark.startswith("Cleared")


@pytest.mark.parametrize(
    ("lang", "program", "typed"),
    [
        ("letrec", DOUBLE, "-(x,2)"),
        ("letrec", DOUBLE, "-(x,"),
        ("letrec", DOUBLE, "(x)"),
        ("letrec", DOUBLE, "<<>>"),
        ("scheme", FACT, "(fact n)"),
        ("scheme", FACT, "(-n 1)"),
        ("scheme", FACT, '"b c"'),
    ],
)
def test_what_is_no_expression_of_the_program_is_refused(step, lang, program, typed):
    stepper = step(program, lang=lang).keys("b", typed)
    assert stepper.remark.startswith(f"The program has no expression {typed}.")
    assert stepper.walk.breaks == []


def test_it_may_be_in_a_procedure_of_an_earlier_entry(step):
    session = Session(Settings(lang="scheme"))
    perform(session, FACT)
    assert len(stops(step("(fact 2)", session=session).keys("b", "(* n r)"))) == 2


def test_every_expression_that_is_evaluated_can_be_named(step):
    program = """(define-record-type point (make-point x) point? (x px))
    (define (f l) (do ((i 0 (+ i 1))) ((= i 1) (case i ((1) (when l (car l)))))))
    (let loop ((n 1)) (if (and (> n 0) (or #f (f `(,(* n 2))))) (loop (- n 1))))
    (force (delay (px (make-point 3))))"""
    stepper = step(program, lang="scheme")
    for typed in ["(+ i 1)", "(= i 1)", "(car l)", "(* n 2)", "(loop (- n 1))", "(make-point 3)"]:
        assert len(stops(stepper.keys("home", "b", typed))) == 1 + (typed == "(= i 1)"), typed
        stepper.keys("b", typed)
