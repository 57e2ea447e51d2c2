"""The forms around a program: `declare`, `trace`, `time` and `exit`."""

from collections.abc import Sequence

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import BUILT_IN
from eopl_repl.languages.scheme.data import UNSPECIFIED, String
from eopl_repl.languages.scheme.datums import ListDatum
from eopl_repl.languages.scheme.environments import global_env
from eopl_repl.languages.scheme.forms.expansion import Derived, build
from eopl_repl.languages.scheme.forms.form import Analyzer, SchemeForm, special, word_of
from eopl_repl.languages.scheme.library.eopl import TRACED, UNTRACED
from eopl_repl.machine.shapes import Reason
from eopl_repl.machine.terms import Control, Result, Term
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import unparse


class Declaration(SchemeForm):
    """It is accepted and does nothing: the whole library is bound."""

    rule_cited, effect = Derived.equation.rule, "does nothing"

    def __init__(self, form: ListDatum) -> None:
        super().__init__(form)
        self.name = form.head or ""
        self.words = form.items[1:]

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Result:
        return UNSPECIFIED

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [explain.evaluation(self.rule_cited, f"{self.name} {self.effect}")]

    def abstract(self) -> Sequence[object]:
        return [f"{self.name}-exp", [unparse(word) for word in self.words]]


class ExitExp(Declaration):
    """It ends the program that it is written in, and never the session."""

    rule_cited, effect = BUILT_IN, "ends the program"

    def __init__(self, form: ListDatum, analyzer: Analyzer) -> None:
        super().__init__(form)
        self.analyzer = analyzer

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Control:
        self.analyzer.exited = True
        if global_env(env).number:  # a module ends the program that requires it
            world.extras["exited"] = True
        return Control(lambda _: (UNSPECIFIED, None))


@special("(exit)", 0, 1)
def _exit(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return ExitExp(form, analyzer)


@special("(declare option ...)", 0)
@special("(import library ...)", 0)
def _declare(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return Declaration(form)


@special("(untrace name ...)", 1)
@special("(trace name ...)", 1)
def _trace(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    assignments = []
    for name in form.items[1:]:
        change = [TRACED, String(word_of(name))] if form.head == "trace" else [UNTRACED]
        assignments.append(build(name, "set!", name, [*change, name]))
    return Derived(form, analyzer.sequence(assignments), "a set! of each name")


@special("(time exp)", 1, 1)
def _time(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return Derived(form, analyzer.expression(form.items[1]), "its expression: nothing is timed")
