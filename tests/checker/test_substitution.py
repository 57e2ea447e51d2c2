import io
import json

import pytest

from eopl_repl.render.output import Output
from eopl_repl.session.quiz import Quiz, tutor_for
from eopl_repl.session.state import Session
from eopl_repl.syntax.rows import Page
from eopl_repl.syntax.source import Source

SCHEME = ("--lang", "scheme")
# On one row, so that each chain below begins on line 2.
DEFINED = (
    "(define (square x) (* x x)) "
    "(define (fib n) (cond ((= n 0) 0) ((= n 1) 1) (else (+ (fib (- n 1)) (fib (- n 2)))))) "
    "(define (up a n) (if (= n 0) a (up (+ a 1) (- n 1)))) "
    "(define (p) (p)) (define (test x y) (if (= x 0) 0 y)) "
    "(define (total n) (define (iter i s) (if (> i n) s (iter (+ i 1) (+ s i)))) (iter 1 0))\n"
)


@pytest.mark.parametrize(
    "chain",
    [
        "(+ (square 6) (square 10))\n(+ (* 6 6) (* 10 10))\n(+ 36 100)\n136",
        "(fib 3) = (+ (fib 2) (fib 1)) = (+ (fib 2) 1) = (+ (+ 1 (fib 0)) 1) = 2",
        "; (up 4 2) ->\n; (up 5 1) ->\n; ...\n; 6",
        "#|\n(total 2)\n(iter 1 0)\n(iter 2 1)\n(iter 3 3)\n3\n|#",
        "(up 4 1)\n(if (= 1 0) 4 (up 5 0))\n(if #f 4 (up 5 0))\n(up 5 0)\n5",
        "(fib 1)\n(cond (#f 0) ((= 1 1) 1) (else ...))\n(cond (#t 1) (else ...))\n1",
        "(map square '(2 3))\n(list (* 2 2) (* 3 3))\n(cons 4 (cons 9 nil))\n(4 9)",
        "((lambda (f) (lambda (y) (f y))) square)\n(lambda (z) (square z))",
        "(define r 2)\nr\n2",
        "(/ 4.0 2)\n2",
        "(square 5)\n\n; (square 3)\n; (* 3 3)\n; 9\n\n(p)\n(square 1)",
    ],
)
def test_right_scheme(check, chain):
    verdict = check(DEFINED + chain, *SCHEME)
    assert verdict["valid"] and verdict["complete"], verdict["message"]


@pytest.mark.parametrize(
    ("chain", "line", "said"),
    [
        ("(up 4 2)\n(+ 1 (up 4 1))\n6", 3, "the term is (up 5 1)"),
        ("(up 4 2)\n(up 5 1)\n(up 6 1)\n6", 4, "Expected"),
        ("(square (+ 2 1))\n(* (+ 2 1) (+ 2 1))\n9", 3, "normal order"),
        ("(test 0 (p))\n0", 3, "leads back to itself"),
        ("(square 3)\n(* x x)\n9", 3, "Expected 3 here"),
        ("(square 3)\n9\n(* 3 3) = 9\n= 8", 5, "has 9 here"),
        ("(square 3) = 9 = (* 3 3)", 2, "goes backwards"),
        ("(square 3)\n\n(square 4)\n\n16", 4, "may be a step"),
        ("(square 3)\n(* 3 4)\n12\n; (square 1) = 1", 3, "Expected 3 here"),
        ("(total 1)\n= (iter 1 0)\n  where iter = (lambda (i s) s)", 4, "what iter stands for"),
        ("(list (display 1) (display 2))\n= (list (display 1) (void))", 3, "left to right"),
        (
            "((lambda (f) (lambda (square) (f 1))) square)\n(lambda (square) (square 1))",
            3,
            "follow",
        ),
        ("((lambda (l) (lambda (list) l)) '(1))\n(lambda (list) (list 1))", 3, "follow"),
        ("(square 3)\n= error", 3, "There is no error"),
    ],
)
def test_wrong_scheme(check, chain, line, said):
    verdict = check(DEFINED + chain, *SCHEME)
    assert (verdict["valid"], verdict["line"]) == (False, line)
    assert said in verdict["message"]


@pytest.mark.parametrize(
    "chain",
    [
        "-(-(9,2), -(4,1))\n= -(-(9,2), 3)\n= ⌈4⌉",
        "-(x,-(v,1)) = -(x,4) = -(10,4) = 6",
        "let a = 1 in -(a,2) = -(1,2) = -1",
        "let f = proc (n) -(n,1) in zero?((f (f 2)))\n= zero?((f 1))\n= #t",
        "let x = 5\nin -(x,1)\n= -(5,1),\n= 4.",
        "if zero?(1) then 2 else 3\n= if #f then 2 else 3\n= 3",
        "cons(-(2,1), emptylist)\n= list(1)\n= (1)",
        "list(zero?(5), -(2,1))\n= list(zero?(1), 1)",
    ],
)
def test_right_let(check, chain):
    verdict = check(chain)
    assert verdict["valid"] and verdict["complete"], verdict["message"]


@pytest.mark.parametrize(
    "chain",
    [
        "let a = 1 in let f = proc (n) -(n,a) in let a = 5 in (f 9)\n= -(9,5)",
        "let x = 3 in -(x,1)\n= -(x,1)",
        "-(5,1)\n= -(v,1)",
        "if zero?(-(5,1)) then 2 else 3\n= if zero?(1) then 2 else 3",
        "let f = proc (n) 1 in let g = f in let f = proc (n) 2 in (g 0)\n= (f 0)",
    ],
)
def test_wrong_let(check, chain):
    verdict = check(chain)
    assert (verdict["valid"], verdict["line"]) == (False, 2)


@pytest.mark.parametrize(
    "program",
    [
        "(map - (iota 12)) (filter odd? '(1 2))",
        "(sort '(2 3 1) <) 'done",
        "(define-datatype t t? (node (kids (list-of t?)))) (t? (node (list (node '()))))",
        "(define x (+ 1 2)) (vector x car)",
        "(define (f n) (define (g) k) (define k (* n 2)) (g)) (f 2)",
        "(define (from n) (cons-stream n (from (+ n 1)))) (stream-car (stream-cdr (from 1)))",
        "(do ((i 0 (+ i 1))) ((= i 2) 'done) (display i))",
        "(define-datatype t t? (leaf (n number?))) (cases t (leaf (+ 1 1)) (leaf (n) n))",
        "(define-syntax-rule (either a b) (let ((t a)) (if t t b))) (let ((t 5)) (either #f t))",
    ],
)
def test_the_tracers_text_is_accepted(eopl, check, program):
    verdict = check(eopl("trace", *SCHEME, "--style", "substitution", "-e", program).out, *SCHEME)
    assert verdict["valid"] and verdict["complete"], verdict["message"]


def test_a_chain_may_end_in_the_programs_error(check):
    verdict = check("(+ 1 (car (cdr '(1))))\n(+ 1 (car '()))\nerror", *SCHEME)
    assert verdict["valid"] and not verdict["complete"] and "car: expected" in verdict["message"]


def test_max_skip_counts_the_tracers_lines(check):
    chain = DEFINED + "(square (+ 1 2))\n(* 3 3)\n9"
    assert check(chain, *SCHEME, "--max-skip", 1)["jump"] == {"line": 3, "skipped": 1}
    assert "skips 1 line" in check(chain, *SCHEME, "--max-skip", 0)["message"]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("(define (f n) (f (+ n 1)))\n(f 1) = 3", "limit"),
        ("(define x 1)\n(begin (set! x 2) x) = 2", "usage"),
    ],
)
def test_a_strangers_scheme_is_confined_and_bounded(eopl, tmp_path, text, kind):
    (tmp_path / "secret.scm").write_text("(define secret 1)")
    (file := tmp_path / "class" / "answer.scm").parent.mkdir()
    file.write_text(text)
    assert (
        json.loads(eopl("check", "--json", "--max-steps", 500, file).out)["error"]["kind"] == kind
    )


@pytest.mark.parametrize(
    ("code", "said"),
    [("(define x (let loop () (loop)))", "Stopped after"), ('(load "../x.scm")', "Cannot read")],
)
def test_code_around_the_work_is_confined_and_bounded_too(eopl, tmp_path, code, said):
    (tmp_path / "x.scm").write_text("(define x 1)")
    (file := tmp_path / "class" / "answer.scm").parent.mkdir()
    file.write_text(f"{code}\n(+ x 2) = 3")
    given, step = json.loads(eopl("check", "--json", "--max-steps", 500, file).out)["marks"]
    assert (given["mark"], step["mark"]) == ("given", "unread")
    assert said in given["message"]


def test_one_files_definitions_and_output_stay_in_it(eopl, tmp_path):
    (tmp_path / "a.scm").write_text('(define (one) 1) (define x (display "noise"))\n(one) = 1')
    (tmp_path / "b.scm").write_text("(one) = 1")
    rows = eopl("check", "--json", tmp_path / "a.scm", tmp_path / "b.scm").out.splitlines()
    assert [json.loads(row)["valid"] for row in rows] == [True, False]


def test_a_set_program_has_its_own_definitions_and_a_file_loads_its_neighbours(eopl, tmp_path):
    (tmp_path / "set.scm").write_text("(define (twice n) (* 2 n))\n(twice 3)")
    answers = {
        "right": ("(twice 3) = (* 2 3) = 6", True),
        "loads": ('(load "set.scm")\n(twice 3) = 6', True),
        "other": ("(twice 4) = 8", False),
        "redefines": ("(define (twice n) (+ n n))\n(twice 3) = (+ 3 3)", False),
    }
    for name, (text, valid) in answers.items():
        (file := tmp_path / f"{name}.scm").write_text(text)
        done = eopl("check", "--json", "--program", tmp_path / "set.scm", file)
        assert json.loads(done.out)["valid"] is valid, done.out


def played(program, *answers):
    waiting, said = list(answers), io.StringIO()

    def ask(above):
        if not waiting:
            raise EOFError
        return waiting.pop(0)

    changes = {"lang": "scheme", "style": "substitution"}
    tutor = tutor_for(Session().program(Source(program), changes), None)
    Quiz(tutor, Output(said), Page(200)).play(ask)
    return said.getvalue()


def test_the_quiz_judges_hints_and_shows():
    said = played(DEFINED + "(total 1)", ":hint", ":show", "(iter 2 2)", "(iter 2 1)", "1")
    assert "Rewrite (total 1) by the rule `call`." in said
    assert "= (iter 1 0)" in said and "where iter = (lambda (i s) (if (> i 1)" in said
    assert "each value in place of its parameter" in said
    assert "Not yet" in said and "Expected" not in said
    assert said.endswith("Done: 2 lines right, 1 wrong, 1 shown.\n")


def test_enter_waits_for_an_open_bracket_in_the_quiz():
    changes = {"lang": "scheme", "style": "substitution"}
    tutor = tutor_for(Session().program(Source("(+ 1 2)"), changes), None)
    assert [tutor.goes_on(text) for text in ("(+ 1", "(+ 1 2)", "(if)")] == [True, False, False]
