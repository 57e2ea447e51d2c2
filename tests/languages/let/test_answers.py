"""Programs and their answers, worked out from the book's rules."""

import json

import pytest

DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double {})"
PARITY = """letrec even(n) = if zero?(n) then 1 else (odd -(n,1))
                   odd(n) = if zero?(n) then 0 else (even -(n,1))
            in (odd 7)"""
CAPTURE = "let a = 2 in let p = proc (z) -(z,a) in let a = 9 in (p 20)"

ANSWERS = [
    ("--lang let", "-(x,-(v,i))", "6"),
    ("--lang let", "% a comment\nzero?(-(v,5)) % another", "#t"),
    ("--lang let", "let x-1 = 4 in -(x-1,-1)", "5"),
    ("--lang let", "let inner = 2 in let letter = inner in letter", "2"),
    ("--lang let", "let x = 1 in let y = let x = -(x,5) in x in -(x,y)", "5"),
    ("--lang let", "if zero?(0) then 1 else nowhere", "1"),
    ("--lang let", f"-(1{'0' * 5000},1)", "9" * 5000),
    ("--lang let --env [d=6][d=7,y=8]", "-(d,y)", "-2"),
    ("--lang proc", "((proc (a) proc (b) -(a,b) 9) 4)", "5"),
    ("--lang proc", "let k = 3 in proc (x) -(x,k)", "(procedure x <<-(x,k)>> ρ1)"),
    ("--lang proc", CAPTURE, "18"),
    ("--lang proc --scope dynamic", CAPTURE, "11"),
    ("--scope dynamic", "let f(n) = if zero?(n) then 1 else *(n,(f -(n,1))) in (f 4)", "24"),
    ("--lang letrec", DOUBLE.format(21), "42"),
    ("--lang let+", "minus(+(*(2,3),/(7,2)))", "-9"),
    ("--lang let+", "list(/(-7,2),/(7,-2),/(-7,-2))", "(-3 -3 3)"),
    ("--division exact", "list(/(7,2),/(6,3),+(/(1,2),/(1,2)))", "(7/2 2 1)"),
    ("--lang let+", "list(equal?(1,1),greater?(1,1),less?(0,1),null?(0))", "(#t #f #t #f)"),
    ("--lang let+", "cons(list(),cons(cdr(list(1,2)),3))", "(() (2) . 3)"),
    ("--lang let+", "cond less?(x,0) ==> 1 less?(x,99) ==> 2 nowhere ==> 3 end", "2"),
    ("--lang let+", "let x = 1 y = x in list(x,y)", "(1 10)"),
    ("--lang let+", "let* x = 1 y = x x = 2 in list(x,y)", "(2 1)"),
    ("--lang let+", "unpack a b = list(7,2) in -(a,b)", "5"),
    ("--lang proc+", "letproc sub(a,b) = -(a,b) in (sub (proc () 8) 3)", "5"),
    ("--lang letrec+", "letrec f(a b, c) = list(c,b,a) in (f 1 2 3)", "(3 2 1)"),
    *[(f"--rep {rep}", PARITY, "1") for rep in ("data", "procedural", "circular")],
    ("--truth int", "if 7 then list(zero?(0),less?(2,1)) else 0", "(1 0)"),
    ("--truth bool-exp", "if less?(1,2) then 3 else 4", "3"),
    ("--lang lc", "((lambda (a) (lambda (b) a)) (lambda (c) c))", "(procedure b <<a>> ρ1)"),
    ("--lang prefix", "(- - 9 2 - 4 1)", "4"),
]

FAULTS = [
    ("--lang let", "let y = 3\nin -(y,zed)", "unbound", 2, 8),
    ("--lang let", "let y = 3 on y", "syntax", 1, 11),
    ("--lang let", "-(1 2)", "syntax", 1, 5),
    ("--lang let", "-(1,", "syntax", 1, 5),
    ("--lang let", "let then = 1 in 2", "syntax", 1, 5),
    ("--lang let", "-(1,zero?(1))", "type", 1, 5),
    ("--lang let", "if 1 then 2 else 3", "type", 1, 4),
    ("--lang let --env []", "x", "unbound", 1, 1),
    ("--lang proc", "(3 nowhere)", "type", 1, 2),
    ("--lang proc", "proc (a,b) a", "syntax", 1, 8),
    ("--lang proc+", "let f(n) = (f n) in (f 1)", "unbound", 1, 13),
    ("", "let y = 3 on y", "syntax", 1, 11),
    ("", "let a = 1 a = 2 in a", "syntax", 1, 11),
    ("", "proc (a,a) a", "syntax", 1, 9),
    ("", "letrec f(a) = 1 f(b) = 2 in 3", "syntax", 1, 17),
    ("", " (proc (a,b) a 1)", "arity", 1, 2),
    ("", "unpack a b = list(1) in a", "arity", 1, 14),
    ("", "car(emptylist)", "type", 1, 1),
    ("", "cond zero?(1) ==> 1 end", "no-match", 1, 1),
    ("", "+(1,/(1,0))", "division-by-zero", 1, 5),
    ("--truth bool-exp", "if x then 1 else 2", "syntax", 1, 4),
    ("", "letrec f(x) = (f *(x,x)) in (f 2)", "limit", 1, 18),
]


def answer(eopl, flags, program):
    return json.loads(eopl("run", "--json", *flags.split(), "-e", program).out)


@pytest.mark.parametrize(("flags", "program", "value"), ANSWERS, ids=lambda text: text[:40])
def test_a_program_has_its_value(eopl, flags, program, value):
    assert answer(eopl, flags, program) == {
        "file": None,
        "value": value,
        "output": "",
        "error": None,
    }


@pytest.mark.parametrize(("flags", "program", "kind", "line", "column"), FAULTS)
def test_a_fault_has_its_kind_and_its_place(eopl, flags, program, kind, line, column):
    error = answer(eopl, flags, program)["error"]
    assert (error["kind"], error["line"], error["column"]) == (kind, line, column)


def test_print_writes_from_left_to_right_and_returns_one(eopl):
    found = answer(eopl, "", "list(print(x),print(list(v)))")
    assert (found["output"], found["value"]) == ("10\n(5)\n", "(1 1)")


def test_parse_gives_the_books_constructors(eopl):
    assert eopl("parse", "-e", "-(3,x)").out == "(diff-exp (const-exp 3) (var-exp x))\n"
    assert eopl("parse", "--lang", "prefix", "-e", "(- 1 2)").out == (
        "(diff-exp (const-exp 1) (const-exp 2))\n"
    )
    assert eopl("parse", "--lang", "lc", "-e", "(lambda (a) (a b))").out == (
        "(lambda-exp a (app-exp (var-exp a) (var-exp b)))\n"
    )
