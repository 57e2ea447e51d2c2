"""The equations in grammars/misconceptions, applied to a term of the true language."""

import re
from functools import partial
from pathlib import Path
from typing import cast

from eopl_repl.catalog import LANGUAGES
from eopl_repl.errors import EoplError
from eopl_repl.languages.checkable import Misconception
from eopl_repl.machine.loop import evaluate
from eopl_repl.machine.terms import Pending, Term, ValueOf
from eopl_repl.machine.world import World
from eopl_repl.rules.forms import EquationForm
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime.environments import EnvCall, Lookup
from eopl_repl.rules.runtime.form import Word
from eopl_repl.rules.syntax.nodes import VALUE_OF
from eopl_repl.rules.syntax.reading import built_in
from eopl_repl.rules.templates.procedures import APPLY, Apply, chosen
from eopl_repl.rules.templates.template import Step
from eopl_repl.settings import Settings
from eopl_repl.syntax.scanner import grammar_path

_FOLDER = "misconceptions"

# What each value of `call` does, and those that it is taken for, the likeliest first.
_CALLS = {
    "value": (
        "By value, the operand is evaluated first, and the parameter gets a new location.",
        ("reference", "need", "name", "value-result"),
    ),
    "reference": (
        "By reference, a variable is passed as its location, which the parameter then shares.",
        ("value", "value-result", "need", "name"),
    ),
    "name": (
        "By name, an operand's thunk is forced each time that the parameter is evaluated.",
        ("need", "reference", "value"),
    ),
    "need": (
        "By need, an operand's thunk is forced when first needed, and its value takes its place.",
        ("name", "reference", "value"),
    ),
    "value-result": (
        "By value-result, the body works on a copy, which is copied back when it returns.",
        ("value", "reference"),
    ),
}
_SLIPS = {("need", "name"): "This forces a thunk twice, as call by name would."}


def other_calls(settings: Settings) -> list[tuple[str, Settings]]:
    """The equations in grammars/variants, as misconceptions of each other."""
    truth, likely = _CALLS[settings.call]
    others = [call for call in likely if LANGUAGES[settings.lang].allows_call(call)]
    slips = [
        _SLIPS.get((settings.call, call), f"This is what call by {call} would give.")
        for call in others
    ]
    return [
        (f"{slip} {truth}", settings._replace(call=call))
        for slip, call in zip(slips, others, strict=True)
    ]


def misconceptions_in(book: Rulebook) -> list[Misconception]:
    """In the order of their files. A file's opening comment is its advice."""
    found = []
    for path in sorted(Path(grammar_path(_FOLDER)).glob("*.rules")):
        comment = path.read_text(encoding="utf-8").partition("\n\n")[0]
        advice = " ".join(re.sub("(?m)^%", "", comment).split())
        believed = book.with_helpers_apart()
        rules = [
            Rule(one.name or one.head or "", one, believed, True, is_helper=one.head != VALUE_OF)
            for one in built_in(f"{_FOLDER}/{path.stem}")
        ]
        main, *helpers = rules
        for helper in helpers:
            believed.helpers.setdefault(helper.name, []).append(helper)
        try:
            _ = [rule.template for rule in rules]
        except EoplError:  # it speaks of a form that this language lacks
            continue
        apply = {APPLY: _entering, Lookup.name: _looking_up}.get(main.name, _rewriting)
        found.append(Misconception(advice, partial(apply, main), early=apply is _rewriting))
    return found


def _rewriting(rule: Rule, redex: ValueOf | Pending, world: World) -> Term | None:
    """A form that is under way is begun again."""
    form = redex.exp if isinstance(redex, ValueOf) else redex.op
    if isinstance(form, EquationForm) and (believed := form.by([rule])).equation:
        return cast("Term", believed.template.enter(believed.names, redex.env, world))
    return None


def _entering(rule: Rule, redex: ValueOf | Pending, world: World) -> Term | None:
    if not isinstance(redex, Pending):
        return None
    step = redex.op.step if isinstance(redex.op, EquationForm) else redex.op
    if not (isinstance(step, Step) and isinstance(step.template, Apply)):
        return None
    values = step.checked(redex.values) if len(step.slots) == len(redex.parts) else None
    if values is None:
        return None
    clause, names, saved = step.template.entry(values, step.names, redex.env, [rule])
    return cast("Term", clause.template.enter(names, saved, world))


def _looking_up(rule: Rule, redex: ValueOf | Pending, world: World) -> Term | None:
    """All the way, since the search on its right side is the true one."""
    op = redex.op if isinstance(redex, Pending) else None
    lookup = op.lookup if isinstance(op, EnvCall) else op
    if not isinstance(lookup, Lookup) or lookup.var not in redex.env.names():
        return None
    _, names = chosen(
        rule.name, [rule], [lookup.origin, Word(lookup.var, lookup.span)], lookup.span
    )
    return evaluate(rule.template.term(names, redex.env), world)
