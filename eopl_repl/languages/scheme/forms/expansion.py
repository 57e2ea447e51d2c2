"""Forms that are short for other forms."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import cast

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.data import symbol
from eopl_repl.languages.scheme.datums import Atom, Datum, Keyword, ListDatum
from eopl_repl.languages.scheme.environments import global_env
from eopl_repl.languages.scheme.forms.form import SPECIAL_FORMS, SchemeForm
from eopl_repl.languages.scheme.forms.scopes import Macro
from eopl_repl.machine.pacing import INVISIBLE
from eopl_repl.machine.shapes import Equation, Reason
from eopl_repl.machine.terms import Result, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


def build(at: Datum, *parts: object) -> ListDatum:
    """A list datum with the place of `at`. A `str` is a keyword, a `list` nests, and a value is
    itself.
    """
    items: list[Datum] = []
    for part in parts:
        if isinstance(part, str):
            part = Keyword(at.span, symbol(part))
        elif isinstance(part, list):
            part = build(at, *part)
        items.append(part if isinstance(part, Datum) else Atom(at.span, cast(Value, part)))
    return ListDatum(at.span, items, is_built_in=True)


class Derived(SchemeForm):
    """Rewrites to its expansion, so that the trace shows what it is short for."""

    # Cited by the forms that have no equation of their own.
    equation = Equation("shorthand", "(keyword part ...)|E", "the forms that it is short for, in E")

    def __init__(self, form: ListDatum, expansion: SchemeForm, short_for: str) -> None:
        super().__init__(form)
        self.name = form.head or ""
        self.later = (expansion,)
        self.short_for = short_for

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return ValueOf(self.later[0], env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        if SPECIAL_FORMS[self.name].meaning:
            return [explain.evaluation(self.name, f"it is short for {self.short_for}")]
        return [
            explain.evaluation(self.equation.rule, f"{self.name} is short for {self.short_for}")
        ]


class Expansion(Derived):
    """A use of a macro."""

    equation = Equation(
        "macro",
        "(macro part ...)|E",
        "the template of the first pattern that fits, in E; a name that it binds becomes name.1",
    )

    def __init__(self, form: ListDatum, expansion: SchemeForm, macro: Macro) -> None:
        super().__init__(form, expansion, "its expansion")
        self.name = self.equation.rule
        self.keyword = form.head
        self.macro = macro

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [explain.evaluation(self.name, f"{self.keyword} is a macro, so expand it")]

    def abstract(self) -> Sequence[object]:
        return ["macro-exp", self.keyword, *self.later]


class TentativeName(SchemeForm):
    """A built-in macro's name as a variable, in a procedure. A later entry may yet define it."""

    pacing = INVISIBLE

    def __init__(self, variable: SchemeForm, error: ParseError) -> None:
        super().__init__(variable.datum)
        self.later = (variable,)
        self.error = error

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        if not _is_defined(self.datum.name or "", env):
            raise self.error
        return ValueOf(self.later[0], env)

    def abstract(self) -> Sequence[object]:
        return self.later[0].abstract()


def _is_defined(name: str, env: Environment) -> bool:
    bindings = global_env(env).bindings
    return name in bindings and not isinstance(bindings[name], Macro)


class Tentative(SchemeForm):
    """A use of a built-in macro in a procedure. A later entry may yet define the name itself."""

    def __init__(self, form: ListDatum, use: SchemeForm, as_call: Callable[[], SchemeForm]) -> None:
        super().__init__(form)
        self.keyword = form.head or ""
        self.name, self.later = use.name, use.later
        self.use = use
        self.as_call = cache(as_call)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Result:
        if _is_defined(self.keyword, env):
            return ValueOf(self.as_call(), env)
        return self.use.rule(values, env, world)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        if _is_defined(self.keyword, env):
            return [
                explain.evaluation(Expansion.equation.rule, f"{self.keyword} is no macro any more")
            ]
        return self.use.reasons(values, env, result, settings)

    def abstract(self) -> Sequence[object]:
        return self.use.abstract()
