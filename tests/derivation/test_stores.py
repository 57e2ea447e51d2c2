"""The store in the chain, the tree, the calls, the log and the exports."""

import pickle
import re

import pytest
from fuzzing import rounds
from hypothesis import given, settings
from hypothesis import strategies as st

import eopl_repl
from tests.support.programs import CALLS, STATE, programs, programs_with_effects
from tests.support.views import viewed

EXPLICIT, IMPLICIT = ("--lang", "explicit-refs"), ("--lang", "implicit-refs")
ASSIGN = "let r = newref(4) in begin setref(r,9); deref(r) end"


def test_a_change_is_stated_under_the_line_that_makes_it():
    lines = eopl_repl.trace(ASSIGN, "explicit-refs")
    assert [(line.term, line.store) for line in lines] == [
        (f"(value-of <<{ASSIGN}>> ρ0)", {"σ0": "[]"}),
        ("(value-of <<begin setref(r,9); deref(r) end>> [r=(newref ⌈4⌉)]ρ0)", {}),
        ("(value-of <<begin setref(r,9); deref(r) end>> ρ1)", {"σ1": "[0=⌈4⌉]σ0"}),
        ("(begin (setref! 0 ⌈9⌉) (value-of <<deref(r)>> ρ1))", {}),
        ("(value-of <<deref(r)>> ρ1)", {"σ2": "[0=⌈9⌉]σ1"}),
        ("⌈9⌉", {}),
    ]
    assert "deref: location 0 in σ2" in lines[-1].reasons[0]


def test_a_line_of_the_api_still_has_six_fields_and_pickles_with_its_store():
    line = eopl_repl.trace("x", "implicit-refs")[0]
    assert len(line) == 6
    assert pickle.loads(pickle.dumps(line)).store == {"σ0": "[0=⌈1⌉,1=⌈5⌉,2=⌈10⌉]"}


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--ascii"], "store sigma2 = [0=(num-val 9)]sigma1"),
        (["--format", "jsonl"], '"store": {"σ2": "[0=⌈9⌉]σ1"}'),
        (["--format", "latex"], r"store \Cells{2}{\Letters\symbol{27}"),
        (["--format", "html"], "σ2"),
        (["--view", "tree"], "(value-of <<setref(r,9)>> ρ1 σ1) = (⌈23⌉,σ2)"),
        (["--view", "tree"], "store σ2 = [0=⌈9⌉]σ1"),
    ],
)
def test_each_format_shows_the_store(eopl, flags, expected):
    assert expected in eopl("trace", *EXPLICIT, *flags, "-e", ASSIGN).out


def test_a_language_without_a_store_says_nothing_of_one(eopl):
    assert "store" not in eopl("trace", "--format", "jsonl", "-e", "x").out
    status, _, err = eopl("trace", "--view", "store", "-e", "x")
    assert (status, "explicit-refs" in err) == (2, True)


def test_a_long_array_is_one_row():
    made = eopl_repl.trace("newarray(5000,7)", "explicit-refs+")[-1]
    assert made.store == {"σ5000": "[0=⌈7⌉,...,4999=⌈7⌉]σ0"}
    assert made.term == "(an-array 0 ... 4999)"


@settings(max_examples=rounds(20))
@given(st.data(), st.sampled_from(STATE), st.sampled_from(CALLS), st.booleans())
def test_every_name_is_defined_and_each_store_extends_the_one_before(data, lang, call, is_full):
    changes = {"call": "value" if "explicit" in lang else call, "max_lines": 0}
    program = data.draw(programs_with_effects(lang))
    defined, latest = set(), "]"
    for line in eopl_repl.trace(program, lang, detail="full" if is_full else "lecture", **changes):
        for name, cells in line.store.items():
            assert cells.endswith(latest)
            latest = name
        defined |= {*line.where, *line.store}
        said = " ".join([line.term, *line.where.values(), *line.store.values()])
        assert set(re.findall(r"[ρσ]\d+", said)) <= defined


def test_a_tree_that_is_cut_short_says_what_its_last_store_is(eopl):
    loop = "letrec f(n) = if zero?(n) then 0 else (f -(n,1)) in (f 100)"
    tree = viewed(eopl, "tree", loop, *IMPLICIT, "--max-lines", "4")
    assert "(⌈0⌉,σ202)" in tree  # a cell for f and one for n, in each of 101 calls
    assert "store σ202 = [204=⌈0⌉]σ201" in tree
    assert tree.count("store σ") < 10


def test_a_call_says_what_a_location_that_it_is_given_holds(eopl):
    calls = viewed(eopl, "calls", "let f = proc (y) y in (f v)", *IMPLICIT, "--call", "reference")
    assert calls.startswith("(f 1)  ; location 1 holds ⌈5⌉\n= ⌈5⌉")


def test_a_variable_that_is_only_assigned_is_free(eopl):
    program = "let a = 1 in begin set a = b; set c = 2 end"
    assert eopl("free", *IMPLICIT, "-e", program).out.split() == ["b", "c"]


def test_the_log_is_the_books(eopl):
    program = "let x = newref(22) in (proc (z) deref(x) 66)"
    assert viewed(eopl, "store", program, *EXPLICIT, "--env", "[]").splitlines() == [
        "entering let x",
        "newref: allocating location 0",
        "entering body of let x with env =",
        "((x #(struct:ref-val 0)))",
        "store =",
        "((0 #(struct:num-val 22)))",
        "",
        "entering body of proc z with env =",
        "((z #(struct:num-val 66)) (x #(struct:ref-val 0)))",
        "store =",
        "((0 #(struct:num-val 22)))",
        "",
        "#(struct:num-val 22)",
    ]


def test_the_log_has_a_cell_for_each_lookup_of_a_letrec_name(eopl):
    log = viewed(eopl, "store", "letrec f(n) = n in (f (f 1))", *IMPLICIT, "--env", "[]")
    assert re.findall(r"allocating location (\d)", log) == list("0123")
    assert "((n 2) (letrec (f) ...))" in log
    assert "(1 (procedure n ... ((letrec (f) ...))))" in log


def test_a_long_log_is_cut_and_still_ends_in_the_answer(eopl):
    program = (
        "let a = newarray(900,0) in letrec f(n) = if zero?(n) then 3 else (f -(n,1)) in (f 50)"
    )
    log = viewed(eopl, "store", program, "--lang", "implicit-refs+", "--max-lines", "8")
    assert "allocating locations 3 to 902" in log
    assert "... 874 more" in log
    assert "left out" in log and log.endswith("#(struct:num-val 3)\n")


def test_the_log_of_a_procedure_that_holds_itself_ends(eopl):
    program = "letrec f(n) = n in let a = 1 in a"
    assert "..." in viewed(eopl, "store", program, *EXPLICIT, "--rep", "circular")


@settings(max_examples=rounds(15))
@given(st.data(), st.sampled_from(STATE), st.sampled_from(CALLS), st.booleans())
def test_each_line_by_substitution_has_the_programs_value(data, lang, call, is_pure):
    changes = {"call": "value" if "explicit" in lang else call}
    program = data.draw(programs("letrec") if is_pure else programs_with_effects(lang))
    value = eopl_repl.run(program, lang, **changes).value
    trace = eopl_repl.trace(program, lang, style="substitution", **changes)
    assert trace.error is None or "cannot explain" in trace.error.summary
    for line in trace:
        if "..." not in line.term and not re.search(r"\(p[io]ng", line.term):  # defined above
            assert eopl_repl.run(line.term, lang, **changes).value == value


@settings(max_examples=rounds(13))
@given(programs(), st.sampled_from(["data", "procedural", "circular"]))
def test_without_assignment_substitution_takes_no_notice_of_locations(program, rep):
    traces = [
        eopl_repl.trace(program, lang, style="substitution", rep=rep)
        for lang in ("letrec+", "implicit-refs+")
    ]
    assert repr(traces[0]) == repr(traces[1])


@pytest.mark.parametrize(
    ("program", "call", "reason"),
    [
        ("let a = 1 in begin set a = 2; a end", "value", "a has no one value"),
        ("(proc (y) 1 -(2,1))", "name", "call by name"),
        ("pair(1,2)", "value", "changes the store"),
    ],
)
def test_substitution_says_why_it_cannot_go_on(program, call, reason):
    trace = eopl_repl.trace(program, "mutable-pairs", style="substitution", call=call)
    assert len(trace) == 1 and reason in trace.error.summary
