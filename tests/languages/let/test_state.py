"""The languages of chapter 4. Answers and locations are those of the authors' interpreters."""

import gc
import sys

import pytest
from fuzzing import rounds
from hypothesis import given, settings
from hypothesis import strategies as st

import eopl_repl
from eopl_repl.errors import LimitError, UnboundError, UsageError, WrongTypeError
from eopl_repl.machine import store
from tests.support.programs import CALLS, STATE, programs, programs_with_effects

SWAP = """let swap = proc (x) proc (y) let t = x in begin set x = y; set y = t end
in let a = 33 in let b = 44 in begin ((swap a) b); -(a,b) end"""
COUNTED = "let n = 0 in begin (proc (y) {} set n = -(n,-1)); n end"
ALIASED = "let a = 1 in let f = proc (y) begin set y = 5; a end in let b = (f a) in -(b,-(0,a))"


@pytest.mark.parametrize(
    ("lang", "program", "value"),
    [
        ("explicit-refs", "newref(newref(0))", "(ref-val 1)"),
        ("explicit-refs", "setref(newref(0),1)", "23"),
        ("explicit-refs", "let r = newref(1) in let s = r in begin setref(s,7); deref(r) end", "7"),
        ("explicit-refs", "let r = newref(1) in -(begin setref(r,5); 0 end, deref(r))", "-5"),
        ("implicit-refs", "set x = 1", "27"),
        ("implicit-refs", "let a = x in begin set a = 0; x end", "10"),
        ("implicit-refs", "letrec f(n) = 1 in begin set f = proc (n) 2; (f 0) end", "1"),
        ("mutable-pairs", "pair(1,2)", "(mutpair-val (a-pair 3 4))"),
        ("mutable-pairs", "setleft(pair(1,2),0)", "82"),
        ("mutable-pairs", "setright newpair(1,2) = 0", "83"),
        ("mutable-pairs", "let p = pair(1,2) in let q = p in begin setleft(q,7); left(p) end", "7"),
        # The rest follow the exercises' text.
        (
            "explicit-refs+",
            "let a = newarray(2,9) in begin arrayset(a,0,1); arrayref(a,1) end",
            "9",
        ),
        ("implicit-refs+", "arraylength(newarray(0,1))", "0"),
        ("implicit-refs+", "let f = proc () x in -(setdynamic x = 3 during (f), (f))", "-7"),
    ],
)
def test_answers(lang, program, value):
    assert eopl_repl.run(program, lang) == value == eopl_repl.trace(program, lang).value


@pytest.mark.parametrize(
    ("lang", "program", "kind"),
    [
        ("explicit-refs", "deref(1)", WrongTypeError),
        ("implicit-refs", "set nope = 1", UnboundError),
        ("mutable-pairs", "left(1)", WrongTypeError),
        ("explicit-refs+", "arrayref(newarray(2,0),2)", WrongTypeError),
        ("explicit-refs+", "arrayset(newarray(2,0),-1,0)", WrongTypeError),
        ("explicit-refs+", "newarray(2000000,0)", LimitError),
    ],
)
def test_errors(lang, program, kind):
    with pytest.raises(kind):
        eopl_repl.run(program, lang)


@pytest.mark.parametrize(
    ("program", "values"),
    [  # by value, reference, name, need and value-result
        (SWAP, [-11, 11, 11, 11, 0]),  # curried, so x is copied back before y is passed
        (ALIASED, [2, 10, 10, 10, 6]),
        (COUNTED.format("0"), [1, 1, 0, 0, 1]),
        (COUNTED.format("-(y,y)"), [1, 1, 2, 1, 1]),
    ],
)
def test_each_way_of_passing_an_operand(program, values):
    assert [eopl_repl.run(program, "implicit-refs", call=call) for call in CALLS] == values


def test_call_by_reference_needs_a_language_that_has_set():
    with pytest.raises(UsageError, match="implicit-refs"):
        eopl_repl.run("1", "explicit-refs", call="reference")


@settings(max_examples=rounds(20))
@given(programs().filter(lambda program: "print" not in program))
def test_call_changes_no_answer_of_a_program_without_effects(program):
    expected = eopl_repl.run(program, "letrec+")
    for call in CALLS:
        assert eopl_repl.run(program, "implicit-refs+", call=call) == expected


@settings(max_examples=rounds(20))
@given(st.data(), st.sampled_from(STATE), st.sampled_from(CALLS))
def test_a_trace_has_the_effects_of_a_plain_run(data, lang, call):
    program = data.draw(programs_with_effects(lang))
    changes = {} if "explicit" in lang else {"call": call}
    result, trace = (
        eopl_repl.run(program, lang, **changes),
        eopl_repl.trace(program, lang, **changes),
    )
    assert (trace.value, trace.output) == (result.value, result.output)


def test_only_the_locations_that_a_loop_keeps_count_against_the_limit(monkeypatch):
    gc.collect()
    monkeypatch.setattr(store, "MOST_IN_USE", sys.getrefcount(store.Location) + 2000)
    monkeypatch.setattr(store, "_BETWEEN_COUNTS", 500)
    loop = "letrec f(n,a) = if zero?(n) then 0 else (f -(n,1) newarray(2,{})) in (f 1500 0)"
    assert eopl_repl.run(loop.format("n"), "implicit-refs+") == 0
    with pytest.raises(LimitError, match="store is full"):
        eopl_repl.run(loop.format("a"), "implicit-refs+")


def test_each_entry_starts_from_the_sessions_store_and_only_let_changes_it(eopl):
    entries = [":let r = newref(4)", "setref(r,9)", ":env", ":let d = setref(r,7)", "deref(r)"]
    out = eopl("--lang", "explicit-refs", stdin="\n".join(entries)).out.splitlines()
    assert [row for row in out if row.startswith("σ0")] == [f"σ0 = [0=⌈{n}⌉]" for n in (4, 4, 7)]
    assert out[-1] == "7"
