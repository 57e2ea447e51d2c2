"""Call by name and by need where variables have no locations, in every view."""

import json
import random

import pytest
from fuzzing import SEED, rounds
from pure_programs import DEFINITIONS, FORMS, after, pure_program

from eopl_repl import run, trace
from eopl_repl.catalog import LANGUAGES

LAZY = ["name", "need"]
TWICE = "(proc (y) -(y,y) -(-(x,2),1))"
OMEGA = "((lambda (x) (x x)) (lambda (x) (x x)))"
# By value, each of these never ends or fails.
UNUSED = {
    "proc": ("(proc (y) 11 (proc (f) (f f) proc (f) (f f)))", "11"),
    "proc+": ("(proc (a,b) b /(1,0) 11)", "11"),
    "letrec": ("letrec loop(n) = (loop -(n,-1)) in let f = proc (z) 11 in (f (loop 0))", "11"),
    "lexaddr": ("(proc (y) x (proc (f) (f f) proc (f) (f f)))", "10"),
    "lc": (f"((lambda (x) (lambda (y) y)) {OMEGA})", "(procedure y <<y>> ρ1)"),
    "explicit-refs": ("let r = newref(1) in (proc (y) deref(r) setref(r,2))", "1"),
    "exceptions": ("(proc (y) 11 raise 5)", "11"),
    "checked": ("letrec int loop(n : int) = (loop n) in (proc (z : int) 11 (loop 0))", "11"),
    "inferred+": ("(proc (z : ?) 11 /(1,0))", "11"),
}


@pytest.mark.parametrize("call", LAZY)
@pytest.mark.parametrize("lang", UNUSED)
def test_an_operand_that_is_not_used_is_not_evaluated(lang, call):
    program, value = UNUSED[lang]
    assert run(program, lang, call=call, max_steps=1000).value == value


@pytest.mark.parametrize(("call", "value"), [("value", "0"), ("name", "-1"), ("need", "0")])
def test_only_an_effect_tells_name_from_need(call, value):
    count = "begin setref(r,-(deref(r),-1)); deref(r) end"
    program = f"let r = newref(0) in (proc (y) -(y,y) {count})"
    assert run(program, "explicit-refs", call=call).value == value


@pytest.mark.parametrize("call", LAZY)
def test_a_let_evaluates_its_expression_at_once(call):
    assert run("let y = print(7) in 3", call=call).output == "7\n"


@pytest.mark.parametrize("call", LAZY)
def test_an_operand_raises_where_it_is_forced(call):
    program = "try (proc (y) try y catch (e) 1 raise 5) catch (e) 2"
    assert run(program, "exceptions", call=call).value == "1"


@pytest.mark.parametrize(
    ("call", "terms"),
    [
        ("name", ["-(-(8,1), -(-(10,2), 1))", "-(7, -(-(10,2), 1))", "-(7, -(8,1))", "-(7,7)"]),
        ("need", ["-(-(8,1), -(8,1))", "-(7,7)"]),
    ],
)
def test_by_need_substitution_reduces_every_copy_at_once(call, terms):
    lines = [line.term for line in trace(TWICE, style="substitution", call=call)]
    assert lines[2:] == ["-(-(-(10,2), 1), -(-(10,2), 1))", *terms, "0"]


@pytest.mark.parametrize("lang", FORMS)
def test_a_pure_program_that_ends_has_one_value_and_so_has_each_line(lang):
    for seed in range(SEED, SEED + rounds(8)):
        program = DEFINITIONS[lang] + pure_program(lang, random.Random(seed))
        value = run(program, lang)
        for call in LAZY:
            assert run(program, lang, call=call) == value, program
            lines = list(trace(program, lang, style="substitution", call=call, fold=0))
            named = {}
            for line in lines[bool(DEFINITIONS[lang]) :][:30]:
                named |= line.where
                assert run(after(lang, named, line.term), lang) == value, (program, line.term)


@pytest.mark.parametrize("call", LAZY)
@pytest.mark.parametrize("style", ["value-of", "continuations"])
@pytest.mark.parametrize("lang", ["proc", "lexaddr", "explicit-refs", "exceptions+"])
def test_our_own_trace_checks_as_right(eopl, lang, style, call):
    flags = ("--lang", lang, "--call", call)
    text = eopl("trace", "--style", style, *flags, "-e", f"(proc (v) -(v,v) {TWICE})").out
    verdict = json.loads(eopl("check", "--json", *flags, "-", stdin=text).out)
    assert verdict["valid"] and verdict["complete"], verdict["message"]


@pytest.mark.parametrize("lang", LANGUAGES)
@pytest.mark.parametrize("call", ["name", "reference"])
def test_a_language_says_what_it_lacks(eopl, lang, call):
    err = eopl("run", "--lang", lang, "--call", call, "-e", "1").err
    has_set = lang.startswith(("implicit", "mutable", "statements", "lexaddr+"))
    assert ("have procedures" in err) == (call == "name" and lang in ("let", "let+", "prefix"))
    assert ("has no `set`" in err) == (call == "reference" and not has_set)


def test_a_change_of_language_keeps_normal_order_where_it_can(eopl):
    entries = ":set call name\n:lang scheme\n((lambda (a) 7) (/ 1 0))\n:lang let"
    out = eopl(stdin=entries).out
    assert "7" in out.split() and "It has no procedures, so call is value again." in out


def test_check_names_the_way_of_calling_that_a_slip_follows(eopl):
    slip = "(value-of <<try (proc (y) 3 raise 1) catch (e) 7>> ρ0)\n= 7\n"
    out = eopl("check", "--lang", "exceptions", "--call", "name", "-", stdin=slip).out
    assert "This is what call by value would give." in out
