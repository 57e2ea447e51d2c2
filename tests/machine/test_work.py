"""A step limit bounds the work of built-ins too, and ordinary programs do not notice."""

import math

import pytest

import eopl_repl
from eopl_repl.machine import limits
from eopl_repl.settings import Settings
from eopl_repl.transcripts.format import header_line

OPERANDS = {
    "l": "(iota 2000)",
    "l2": "(iota 2000)",
    "pairs": "(map list (iota 500))",
    "v": "(make-vector 20000 0)",
    "s": "(make-string 100000 #\\a)",
    "s2": "(make-string 100000 #\\a)",
    "digits": "(make-string 9000 #\\1)",
    "n": "(expt 3 20000)",
    "m": "(expt 5 7000)",
    "huge": "(arithmetic-shift 1 400000)",
    "r": "(/ (expt 3 5000) (expt 5 3000))",
    "t": "(make-hash (map list (iota 400)))",
}
HEAVY = """(length l); (list? l); (reverse l); (append l l); (list-copy l); (last l)
    (list-ref l 1999)
    (memq 'a l); (member 'a l); (assoc 'a pairs); (delete 1 l); (delete-duplicates pairs)
    (equal? l l2); (equal? s s2); (sort l >); (apply + l); (apply (lambda all 0) l); (flatten l)
    (tree-copy l); (iota 2000); (make-list 2000); (list->vector l); (list->stream l)
    (make-vector 20000); (vector-copy v); (vector-fill! v 0); (vector-append v v); (vector->list v)
    (make-string 100000); (string-append s s); (string-upcase s); (string=? s s2); (substring s 1)
    (string->list s); (string->symbol s); (string-contains? s "b"); (string-search-all "b" s)
    (display l); (write s); (display n); (format "~a" l); (number->string n 7)
    (string->number digits); (eval (list 'quote l) system-global-environment)
    (+ huge 1); (- huge); (< huge huge); (1+ huge); (even? huge); (* n n); (quotient n m)
    (modulo n m); (gcd n m); (/ n m); (sqrt n); (expt 3 20000); (arithmetic-shift 1 400000)
    (random n); (+ r r); (* r r); (max r r); (hash-keys t); (hash-count t); (hash-ref t s 0)"""
CALLS = [call.strip() for line in HEAVY.splitlines() for call in line.split(";")]
TOO_MUCH = "more work than"


@pytest.fixture
def little_allowed(monkeypatch):
    """So that a runaway gets to its limit at once."""
    monkeypatch.setattr(limits, "_FREE_WORK", 100_000)
    monkeypatch.setattr(limits, "_WORK_PER_STEP", 1)


@pytest.mark.parametrize("call", CALLS)
def test_a_loop_of_heavy_calls_is_stopped_long_before_its_steps_run_out(little_allowed, call):
    words = call.replace("(", " ").replace(")", " ").split()
    given = "".join(f"(define {name} {exp})" for name, exp in OPERANDS.items() if name in words)
    eopl_repl.run(given + "0", "scheme", max_steps=2000)  # making the operands is within the limit
    with pytest.raises(eopl_repl.LimitError, match=TOO_MUCH):
        eopl_repl.run(f"{given}(let loop () {call} (loop))", "scheme", max_steps=2000)


RUNAWAYS = [
    ("scheme", "(define (f l) (f (append l '(1)))) (f '())"),
    ("scheme", "(define (fact n a) (if (= n 0) a (fact (- n 1) (* n a)))) (fact -1 1)"),
    ("letrec+", "letrec f(n) = (f *(n,n)) in (f 3)"),
    ("letrec+", "letrec fact(n,a) = if zero?(n) then a else (fact -(n,1) *(n,a)) in (fact -1 1)"),
]


@pytest.mark.parametrize(("lang", "program"), RUNAWAYS)
def test_a_growing_value_is_stopped_watched_or_not(little_allowed, lang, program):
    with pytest.raises(eopl_repl.LimitError, match=TOO_MUCH):
        eopl_repl.run(program, lang, max_steps=100_000)
    traced = eopl_repl.trace(program, lang, max_steps=100_000, max_lines=1)
    assert TOO_MUCH in traced.error.message


def test_a_replay_is_stopped_too(eopl, little_allowed, tmp_path):
    path = tmp_path / "grows.eopl"
    path.write_text(f"{header_line(Settings(lang='scheme'))}\n\nscheme> {RUNAWAYS[0][1]}\n1\n")
    assert TOO_MUCH in eopl("replay", "--max-steps", 10_000, path).out


def test_each_program_of_a_session_has_its_own_allowance(eopl, little_allowed):
    entries = "(length (iota 12000))\n" * 3
    assert eopl("--lang", "scheme", "--max-steps", 10, stdin=entries).out == "12000\n" * 3


@pytest.mark.parametrize(
    ("program", "value"),
    [
        ("(length (append (iota 20000) (iota 20000)))", 40000),
        ("(apply + (iota 20000))", sum(range(20000))),
        ("(car (sort (iota 5000) >))", 4999),
        ("(string-length (make-string 1000000))", 1000000),
        ("(modulo (apply * (iota 3000 1)) 1000003)", math.factorial(3000) % 1000003),
    ],
)
def test_ordinary_data_cost_no_steps(program, value):
    assert eopl_repl.run(program, "scheme", max_steps=10) == value


@pytest.mark.parametrize(
    "number",
    [7, -(10**599), 10**600, 10**601 - 1, 10**3000 - 1, -(3**8000)],
    ids=lambda n: str(n.bit_length()),
)
def test_a_term_shows_a_huge_numbers_true_first_digits(number):
    text = str(number)
    assert eopl_repl.trace(f"(+ 0 {text})", "scheme")[-1].term == text[:600] + "..." * (
        len(text) > 600
    )
