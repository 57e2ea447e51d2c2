import pytest
from fuzzing import rounds
from hypothesis import given, settings
from hypothesis import strategies as st

import eopl_repl
from eopl_repl.errors import EoplError
from eopl_repl.languages.scheme.forms.form import SPECIAL_FORMS


def last_chain(program, **options):
    lines = list(eopl_repl.trace(program, "scheme", **options))
    return lines[max(n for n, line in enumerate(lines) if line.rule is None) :]


def terms(program, **options):
    return [line.term for line in last_chain(program, **options)]


def test_the_counter_follows_the_rules_and_the_hats():
    chain = last_chain(
        "(define counter (let ((count 0)) (lambda () (set! count (+ 1 count)) count))) (counter)"
    )
    assert [(line.term, *line.reasons) for line in chain] == [
        ("(counter)|GE",),
        ("(P1)", "Bind: counter is P1, in GE (name)"),
        (
            "(begin (set! count (+ 1 count)) count)|E2",
            "Trouble: new frame E2, whose parent is P1's environment, E1 (combination)",
            "Bind: no parameters (combination)",
        ),
        ("(begin (set! count 1)|E2 count|E2)", "Bind: count is 0, in E1 (name)"),
        ("count|E2", "Bind: count in E1 becomes 1 (set!)"),
        ("1", "Bind: count is 1, in E1 (name)"),
    ]


def test_full_detail_evaluates_each_part_on_its_own_line():
    assert terms("(define x 4) (+ x 1)", detail="full") == [
        "(+ x 1)|GE",
        "(+|GE x|GE 1|GE)",
        "(+ x|GE 1|GE)",
        "(+ 4 1|GE)",
        "(+ 4 1)",
        "5",
    ]


def test_a_let_evaluates_its_initial_values_outside_its_frame():
    assert terms("(define x 4) (let ((x 5) (y (+ x 6))) (+ x y))")[1:] == [
        "(let ((x 5) (y 10)) (+ x y))|GE",
        "(+ x y)|E1",
        "(+ 5 10)",
        "15",
    ]


def test_map_shows_the_calls_that_it_makes():
    assert terms("(define (f x) x) (map f '(1 2))")[1:] == [
        "(map P1 '(1 2))",
        "(list (P1 1) (P1 2))",
        "(list x|E1 (P1 2))",
        "(list 1 (P1 2))",
        "(list 1 x|E2)",
        "'(1 2)",
    ]


@pytest.mark.parametrize(
    ("program", "reason", "rule"),
    [
        ("1", "1 is its own value", "constant"),
        ("(map car '())", "map is given no elements", "built-in"),
        ("(exit)", "exit ends the program", "built-in"),
        ("(provide f)", "provide does nothing", "shorthand"),
        ("(time 1)", "time is short for its expression", "shorthand"),
        ("(stream-cons 1 2)", "a promise keeps 2|GE", "cons-stream"),
        ("(let loop () 1)", "E1 binds loop to P1", "named let"),
    ],
)
def test_a_reason_cites_a_rule_that_can_be_looked_up(eopl, program, reason, rule):
    reasons = [text for line in last_chain(program) for text in line.reasons]
    assert any(reason in text and text.endswith(f"({rule})") for text in reasons)
    assert f"\n{rule}" in eopl(stdin=f":lang scheme\n:rules {rule}\n").out


def test_a_promise_is_forced_once():
    chain = last_chain("(define p (delay 1)) (list (force p) (force p))")
    assert [reason for line in chain for reason in line.reasons if ": force " in reason] == [
        "Grand Evaluator: force forces the promise (built-in)",
        "Grand Evaluator: force keeps the value in the promise (built-in)",
        "Grand Evaluator: force finds the value there already (built-in)",
    ]


def test_a_continuation_drops_what_is_pending():
    assert terms("(+ 1 (call/cc (lambda (k) (* 2 (k 5)))))")[-3:] == [
        "(+ 1 (* 2 (K1 5)))",
        "(+ 1 5)",
        "6",
    ]


@pytest.mark.parametrize(
    ("made", "change", "before", "after"),
    [
        ("(list 1)", "(set-car! x 2)", "'(1)", "'(2)"),
        ("(vector 1)", "(vector-set! x 0 2)", "#(1)", "#(2)"),
        ("(string #\\a)", "(string-set! x 0 #\\b)", '"a"', '"b"'),
        ("(cons-stream 1 '())", "(stream-cdr x)", "{1 ...}", "{1}"),
    ],
)
def test_a_line_shows_values_as_they_were_then(made, change, before, after):
    chain = terms(f"(define x {made}) (when x {change} x)", detail="full")
    assert chain[-1] == after
    assert any(term.startswith(f"(when {before}") for term in chain)


ATOMS = st.sampled_from(["0", "1", "2", "#f", "'()", "'(1 2)", "a", "b", "f", "+", "car"])
SHAPES = """
    (+ _ _); (- _); (< _ _); (cons _ _); (list _ _ _); (car _); (f _); (_ _); (display _);
    (if _ _ _); (cond (_ _) (_ => f) (else _)); (and _ _); (or _ _); (begin _ _); (set! a _);
    (set! + _); (lambda (a) _); ((lambda (b . a) _) _ _); (let ((a _) (car _)) _); `(1 ,_);
    (letrec ((b _)) _); (let () (define a _) _); (call/cc (lambda (f) _)); (force (delay _));
    (map (lambda (a) _) '(1 2)); (case _ ((1) _) (else _)); (do ((i 0 (+ i 1))) ((= i 2) _) _)
"""


def compound(parts):
    def fill(shape):
        holes = st.tuples(*[parts] * shape.count("_"))
        return holes.map(lambda inner: shape.replace("_", "%s") % inner)

    return st.sampled_from(SHAPES.split(";")).flatmap(fill)


@given(st.lists(compound(st.recursive(ATOMS, compound, max_leaves=8)), min_size=1, max_size=2))
@settings(max_examples=rounds(75))
def test_traced_and_untraced_runs_agree(exps):
    # The clock counts frames, so the runs must make as many of those too.
    program = f"(define a 1) (define b 2) (define (f x) x) (list {' '.join(exps)} (real-time))"
    trace = eopl_repl.trace(program, "scheme", max_steps=2000)
    assert len(trace) > 0
    try:
        result = eopl_repl.run(program, "scheme", max_steps=2000)
    except EoplError as error:
        assert error.kind == "limit" or trace.error.as_json() == error.as_json()
    else:
        assert (trace.value, trace.output) == (result.value, result.output)


def test_the_rules_cover_the_core_forms(eopl):
    rules = eopl(stdin=":lang scheme\n:rules\n").out
    for keyword in ("define", "set!", "lambda", "let", "cases"):
        assert SPECIAL_FORMS[keyword].usage[:12] in rules
