"""Call by name and by need in Scheme. The expected values are SICP's."""

import pytest

from eopl_repl import run, trace

SQUARE = "(define (sq t) (* t t)) "
GCD = "(define (gcd a b) (if (= b 0) a (gcd b (remainder a b)))) (gcd 206 40)"
NEVER_USED = "(define (p) (p)) (define (test x y) (if (= x 0) 0 y)) (test 0 (p))"
COUNTING = "(define count 0) (define (id x) (set! count (+ count 1)) x) "
LAZY = ["name", "need"]


def value(program, call):
    return run(program, "scheme", call=call, max_steps=100_000).value


def expansion(program, call):
    lines = list(trace(program, "scheme", style="substitution", call=call))
    start = max(number for number, line in enumerate(lines) if line.rule is None)
    return [line.term for line in lines[start + 1 :]]


@pytest.mark.parametrize("call", LAZY)
@pytest.mark.parametrize(
    ("program", "expected"),
    [
        (NEVER_USED, "0"),  # exercise 1.5
        ("(define (try a b) (if (= a 0) 1 b)) (try 0 (/ 1 0))", "1"),  # section 4.2.1
        (  # exercise 4.25
            "(define (unless c usual other) (if c other usual))"
            "(define (f n) (unless (= n 1) (* n (f (- n 1))) 1)) (f 5)",
            "120",
        ),
        (  # section 4.2.3
            "(define (cons x y) (lambda (m) (m x y)))"
            "(define (car z) (z (lambda (p q) p))) (define (cdr z) (z (lambda (p q) q)))"
            "(define (from n) (cons n (from (+ n 1)))) (car (cdr (cdr (from 1))))",
            "3",
        ),
        ("(define (twice f x) (f (f x))) (twice - (+ 1 2))", "3"),  # exercise 4.28
        ("(let ((a (/ 1 0))) (let* ((b a) (c b)) (let loop ((d c)) 4)))", "4"),
        ("(define (f a . rest) rest) (f (/ 1 0) (+ 1 2) 4)", "(3 4)"),
        ("(define (f a) (set! a 2) a) (f (/ 1 0))", "2"),
        ("(define (f a) (map (lambda (b) (+ a b)) (list a 1))) (apply f (list (+ 1 1)))", "(4 3)"),
        ("(define-syntax-rule (k e) ((lambda (a) 5) e)) (k (/ 1 0))", "5"),
    ],
)
def test_an_operand_is_evaluated_only_where_its_value_is_needed(program, expected, call):
    assert value(program, call) == expected


@pytest.mark.parametrize(("call", "count"), [("value", "1"), ("name", "2"), ("need", "1")])
def test_only_call_by_name_evaluates_an_operand_again(call, count):
    assert value(f"{COUNTING}{SQUARE}(sq (id 10)) count", call) == count  # exercise 4.29


@pytest.mark.parametrize("call", LAZY)
@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("(define x (id 1)) x x count", "1"),
        ("(define x 0) (set! x (id 1)) x x count", "1"),
        ("(letrec ((x (id 1))) x x count)", "1"),
        ("(do ((x (id 1) (id 2)) (n 0 (+ n 1))) ((= n 1) x x count))", "2"),
        ("(match (id '(1 2)) ((list a b) (+ a b a b))) count", "1"),
        ("(define (f l) (for/list ((a l)) (* a a))) (f (list (id 2) 3))", "(4 9)"),
        ("(define x 1) (list (fluid-let ((x (+ x 1))) x) x)", "(2 1)"),
    ],
)
def test_definitions_and_built_in_forms_evaluate_at_once(program, expected, call):
    assert value(COUNTING + program, call) == expected


def test_substitution_puts_the_text_of_the_operand_for_the_parameter():
    assert expansion(f"{SQUARE}(sq (+ 2 5))", "name") == [
        "(* (+ 2 5) (+ 2 5))",
        "(* 7 (+ 2 5))",
        "(* 7 7)",
        "49",
    ]


def test_substitution_gives_the_lines_of_exercise_1_20():
    first = "(remainder 206 40)"
    second = f"(remainder 40 {first})"
    lines = expansion(GCD, "name")
    assert lines[:5] == [
        f"(if (= 40 0) 206 (gcd 40 {first}))",
        f"(gcd 40 {first})",
        f"(if (= {first} 0) 40 (gcd {first} {second}))",
        f"(if (= 6 0) 40 (gcd {first} {second}))",
        f"(gcd {first} {second})",
    ]
    assert lines[-5:-3] == [f"(remainder {first} {second})", f"(remainder 6 {second})"]


@pytest.mark.parametrize("call", LAZY)
def test_the_text_of_an_operand_is_not_captured(call):
    program = "(define y 3) (define (k x) (lambda (y) (+ x y))) ((k (* y 2)) 1)"
    assert expansion(program, call)[:2] == ["((lambda (y_2) (+ (* y 2) y_2)) 1)", "(+ (* y 2) 1)"]


def test_a_definition_follows_the_setting_of_each_call(eopl):
    loop = "(do ((n 0 (+ n 1)) (sum 0 (+ sum (add3 1)))) ((= n 500) sum))"
    entries = [
        "(define (adder a) (lambda (b) (+ a b)))",
        "(define (safe) ((lambda (a) 7) (/ 1 0)))",
        ":set call name",
        "(safe)",
        "(define add3 (adder (+ 1 2)))",
        ":set call value",
        loop,  # It is hot enough to be compiled, and add3 still holds a thunk.
    ]
    assert eopl("--lang", "scheme", stdin="\n".join(entries)).out.split() == ["7", "2000"]
