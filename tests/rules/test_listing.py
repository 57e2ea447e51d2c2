"""What `:rules` prints is what runs."""

import json
import re

import pytest
from fuzzing import rounds
from hypothesis import given, settings
from programs import rule_settings, wild_programs

import eopl_repl
from eopl_repl.languages import language_for
from eopl_repl.settings import RulesFile, Settings

# These stay in Python.
KEPT = ("apply-env", "env applied", "procedure applied")


def outcome(program, **given):
    trace = eopl_repl.trace(program, max_steps=400, **given)
    error = trace.error and (trace.error.kind, trace.error.column)
    return [line.term for line in trace], trace.output, error


@settings(max_examples=rounds(20))
@given(wild_programs(), rule_settings())
def test_the_forms_restated_in_a_users_file_give_the_same_lines(program, chosen):
    """The file is the listing under these settings, and is loaded without them."""
    rep = chosen.pop("rep")
    chosen["truth"] = chosen["truth"].replace("bool-exp", "bool")
    listed = language_for(Settings(**chosen)).equations(Settings())
    text = "\n".join(f"{e.rule}: {e.left} = {e.right}" for e in listed if e.rule not in KEPT)
    restated = outcome(program, rep=rep, rules=RulesFile("again.rules", text))
    assert restated == outcome(program, rep=rep, **chosen)


INSTANCE = {
    "(extend-env-rec var1 var2 <<exp>> ρ)": "(extend-env-rec f n <<-(n,x)>> ρ0)",
    "({var}*)": "x",
    "{var=val}*": "x=val",
    "{val}*": "val",
    "<<exp>>": "<<-(n,x)>>",
    "<<body>>": "<<-(x,v)>>",
    "var1": "f",
    "var2": "n",
    "var": "x",
}


def instantiated(side):
    for metavariable, instance in INSTANCE.items():
        side = side.replace(metavariable, instance)
    bound, applied = re.match(r"(\(\(lambda.*\)\)(?= val\)))?(.*)", side).groups("")
    return re.sub(r"ρ(?!\d)", "ρ0", bound + re.sub(r"(?<![\w-])val\b", "⌈7⌉", applied))


@pytest.mark.parametrize("scope", ["lexical", "dynamic"])
@pytest.mark.parametrize("rep", ["data", "procedural", "circular"])
def test_each_rule_that_python_keeps_does_what_its_equation_says(eopl, rep, scope):
    flags = ("--rep", rep, "--scope", scope, "--detail", "full", "--max-skip", "0", "--json")
    listed = language_for(Settings(rep=rep, scope=scope)).equations(Settings())
    kept = [one for one in listed if one.rule in (*KEPT, "apply-procedure")]
    assert len(kept) == {"data": 5, "procedural": 7, "circular": 3}[rep]
    for before, equation in zip([None, *kept], kept, strict=False):
        right, _, where = instantiated(equation.right).partition(" where ")
        steps = [instantiated(equation.left), right]
        if equation.rule == "procedure applied":  # no derivation begins with a lambda
            steps.insert(0, instantiated(before.left))
        if equation.left.startswith("((extend"):
            where, steps[0] = f"ρ1 = {steps[0][1:-3]}", "(ρ1 x)"
        if equation.left.startswith("(ρ1") or (where and rep == "procedural"):
            steps.insert(0, f"(apply-env {steps[0][1:]}")
        text = "\n= ".join(steps) + (f"\nwhere {where}" if where else "")
        verdict = json.loads(eopl("check", *flags, "-", stdin=text).out)
        assert (verdict["valid"], verdict["steps"]) == (True, len(steps) - 1), text


def test_a_circular_frame_is_what_its_equation_says():
    (equation,) = [
        one
        for one in language_for(Settings(rep="circular")).equations(Settings())
        if one.left.startswith("(extend-env-rec")
    ]
    trace = eopl_repl.trace("letrec f(n) = -(n,x) in 1", rep="circular", detail="full")
    assert instantiated(equation.right) == f"ρ1 where ρ1 = {trace[1].where['ρ1']}"


# In both lists n is 1: the place of ⌈5⌉, and of the first c.
NAMELESS_INSTANCE = {
    "val0 val1 ...": "⌈1⌉ ⌈5⌉",
    "val0 ... valn ...": "⌈1⌉ ⌈5⌉ ⌈3⌉",
    "var0 var1 ...": "a b",
    "var0 ... varn ...": "a c c",
    "valn": "⌈5⌉",
    "val": "⌈7⌉",
    "var": "c",
    "n": "1",
}


@pytest.mark.parametrize(
    ("rule", "begun", "wrong"),
    [
        ("extend-nameless-env", "(value-of <<0>> {})", "(⌈1⌉ ⌈5⌉ ⌈7⌉)"),
        ("apply-nameless-env", "(value-of <<%lexref 1>> (⌈1⌉ ⌈5⌉ ⌈3⌉))\n= {}", "⌈1⌉"),
        (
            "extend-senv",
            "(translation-of <<proc (c) 0>> (a b))\n"
            "= (nameless-proc-exp (translation-of <<0>> {}))",
            "(a b c)",
        ),
        ("apply-senv", "(translation-of <<c>> (a c c))\n= (nameless-var-exp {})", "2"),
    ],
)
def test_each_rule_for_a_list_of_names_or_values_does_what_it_says(eopl, rule, begun, wrong):
    listed = language_for(Settings(lang="lexaddr")).equations(Settings())
    (equation,) = [one for one in listed if one.rule == rule]
    metavariable = rf"(?<![\w-])({'|'.join(map(re.escape, NAMELESS_INSTANCE))})(?![\w-])"
    left, right = (
        re.sub(metavariable, lambda found: NAMELESS_INSTANCE[found[0]], side)
        for side in (equation.left, equation.right.partition(" where ")[0])
    )

    def follows(result):
        text = f"{begun.format(left)}\n= {begun.rpartition('= ')[2].format(result)}"
        flags = ("--lang", "lexaddr", "--detail", "full", "--max-skip", "0", "--json")
        return json.loads(eopl("check", *flags, "-", stdin=text).out)["valid"]

    assert follows(right)
    assert not follows(wrong)


def test_each_equation_of_apply_env_is_a_step_that_the_machine_takes(verdict):
    """Python applies them, and no rules file. So each is checked with values for its names."""
    values = {"var1": "f", "var2": "n", "var": "a", "val": "7", "exp": "n", "ρ": "[a=2]"}
    lang, rule = "letrec", "apply-env"
    settings = Settings(lang=lang)
    equations = [one for one in language_for(settings).equations(settings) if one.rule == rule]
    assert len(equations) == 4
    for _, left, right, _ in equations:
        names = r"(?<![\w-])(var\d?|val|exp|ρ)(?![\w-])"
        text = re.sub(names, lambda name: values[name[0]], f"{left}\n= {right}")
        found = verdict(text, "--lang", lang, "--detail", "full", "--max-skip", 0)
        assert found["valid"], (text, found["message"])


@pytest.mark.parametrize(
    ("helper", "left", "right"),
    [
        ("extend-nameless-env", "(extend-nameless-env 7 ρ)", "(7 1 5 10)"),
        ("apply-nameless-env", "(apply-nameless-env ρ 2)", "10"),
        ("extend-senv", "(extend-senv a (extend-senv b (empty-env)))", "(a b)"),
        ("apply-senv", "(apply-senv (extend-senv a (extend-senv b (extend-senv b ρ))) b)", "1"),
    ],
)
def test_the_lists_of_section_3_7_are_as_their_equations_say(eopl, rules, helper, left, right):
    path = rules(f"(value-of <<it>> ρ) = {left}\n(translation-of <<it>> senv) = <<it>>")
    assert f"({helper} " in eopl("--lang", "lexaddr", stdin=f":rules {helper}").out
    last = list(eopl_repl.trace("it", "lexaddr", rules=path, envs="inline"))[-1].term
    assert re.sub("[⌈⌉]", "", last) == right
