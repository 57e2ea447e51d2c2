"""Exercises and course projects, each as a rules file. The answers are worked out by hand."""

import json
from pathlib import Path

import pytest

import eopl_repl

FOLDER = Path(__file__).parent / "exercises"
SETTINGS = {
    "traceproc": {"lang": "proc"},
    "letmutable": {"lang": "explicit-refs"},
    "statements": {"lang": "statements", "input": "3,4"},
    "array-references": {"lang": "mutable-pairs+", "call": "reference"},
    "set-rhs-cont": {"lang": "implicit-refs"},
    "pairs": {"lang": "checked"},
    "rationals": {},
    "queues": {},
    "vectors": {"lang": "explicit-refs"},
}
SWAP = "let swap(a,b) = let t = a in begin set a = b; set b = t end in let r = newarray(2,0) in"
ANSWERS = [
    (
        "traceproc",
        "let f = traceproc (n) -(n,1) in (f (f 9))",
        "7",
        "enter 9 exit 8 enter 8 exit 7",
    ),
    ("letmutable", "letmutable a = 1 in let b = a in begin set a = 5; -(a,b) end", "4", ""),
    ("statements", "var a,b; {read a; read b; print -(a,b)}", None, "-1"),
    ("statements", "do {print x; x = 0} while not(zero?(x))", None, "10"),
    ("statements", "var x = 1, y = x; print -(y,x)", None, "9"),
    (
        "statements",
        "procs even(n) = if zero?(n) then 1 else (odd -(n,1))"
        " odd(n) = if zero?(n) then 0 else (even -(n,1)); print (odd 3)",
        None,
        "1",
    ),
    ("statements", "var s = sub (n) x = +(x,n); {call s(1); call s(2); print x}", None, "13"),
    (
        "array-references",
        f"{SWAP} begin arrayset(r,0,7); (swap arrayref(r,0) arrayref(r,1)); arrayref(r,1) end",
        "7",
        "",
    ),
    ("set-rhs-cont", "begin set x = -(x,1); x end", "9", ""),
    (
        "pairs",
        "(proc (p : pairof int * bool) unpair a b = p in if b then a else 0 newpair(3,zero?(0)))",
        "3",
        "",
    ),
    ("rationals", "let half = [2/4] in +(half, +([1/3], 1))", "(rational-val 11 6)", ""),
    (
        "queues",
        "let q = push(push(empty-queue(),1),2) in list(peek(pop(q)), q)",
        "(2 (queue-val (1 2)))",
        "",
    ),
    (
        "vectors",
        "let a = newvector(2,7) in begin update-vector(a,1,3);"
        " -(read-vector(a,0),read-vector(a,1)) end",
        "4",
        "",
    ),
]


def settings(name):
    return {"rules": FOLDER / f"{name}.rules", **SETTINGS[name]}


def flags(name):
    return [word for key, value in settings(name).items() for word in (f"--{key}", value)]


@pytest.mark.parametrize(("name", "program", "value", "output"), ANSWERS)
def test_it_runs_and_has_each_view(eopl, name, program, value, output):
    result = eopl_repl.run(program, **settings(name))
    assert (result.value, result.output.split()) == (value, output.split())
    for more in ({}, {"detail": "full"}, {"style": "continuations"}):
        assert eopl_repl.trace(program, **settings(name), **more).value == value
    views = ["trace --view tree", "trace --view calls", "diagram", "parse --view contours"]
    if "refs" in SETTINGS[name].get("lang", "") or name == "statements":
        views.append("trace --view store")
    for view in views:
        shown = eopl(*view.split(), *flags(name), "-e", program)
        assert (shown.status, shown.err) == (0, "")
        assert "eopl_repl" not in shown.out
    assert eopl(*flags(name), stdin=":rules\n:set style continuations\n:rules\n").err == ""


@pytest.mark.parametrize(
    ("name", "program", "kind", "said"),
    [
        ("letmutable", "let a = 1 in set a = 2", "user", "immutable variable a"),
        ("statements", "{read x; read x; read x}", "user", "no more input"),
        ("statements", "call x(1)", "no-match", "enter"),
        ("pairs", "unpair a b = 1 in a", "ill-typed", "pairof"),
        ("rationals", "+([1/2], zero?(0))", "type", "expected a rational"),
        ("rationals", "-([1/2], 1)", "type", "(rational-val 1 2)"),
        ("queues", "peek(list(1))", "type", "expected a queue"),
    ],
)
def test_its_errors(eopl, name, program, kind, said):
    error = json.loads(eopl("run", "--json", *flags(name), "-e", program).out)["error"]
    assert error["kind"] == kind
    assert said in error["message"]


def test_an_assignment_waits_in_the_frame_that_the_exercise_names():
    trace = eopl_repl.trace("set x = 3", style="continuations", **settings("set-rhs-cont"))
    assert "(value-of/k <<3>> ρ0 (set-rhs-cont ρ0 x (end-cont)))" in [line.term for line in trace]
