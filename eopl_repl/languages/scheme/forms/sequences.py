"""`begin`, `and` and `or`: one expression, then perhaps the rest, the last in tail position."""

from collections.abc import Sequence

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.data import UNSPECIFIED
from eopl_repl.languages.scheme.datums import Atom, Datum, ListDatum, Remainder
from eopl_repl.languages.scheme.forms.expansion import Derived
from eopl_repl.languages.scheme.forms.form import Analyzer, SchemeForm, special
from eopl_repl.languages.scheme.forms.variables import ConstExp
from eopl_repl.machine.pacing import EAGER, Pacing
from eopl_repl.machine.shapes import Bare, Form, Reason, Shape
from eopl_repl.machine.terms import Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


class SeriesExp(SchemeForm):
    """Two or more expressions: those of `exps` from `index` on."""

    first = "the first expression"

    def __init__(self, datum: Datum, exps: Sequence[SchemeForm], index: int, rest: SchemeForm):
        super().__init__(datum, exps[index])
        self.exps = exps
        self.index = index
        self.rest = rest
        self.later = (rest,)

    @classmethod
    def of(cls, exps: Sequence[SchemeForm]) -> SchemeForm:
        datums = [exp.datum for exp in exps]
        rest = exps[-1]
        for index in reversed(range(len(exps) - 1)):
            rest = cls(Remainder(cls.name, datums, index), exps, index, rest)
        return rest

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        rest = explain.first_few(self.exps, self.index + 1)
        return Form(
            self.name, *parts, *[e if isinstance(e, str) else ValueOf(e, env) for e in rest]
        )

    def abstract(self) -> Sequence[object]:
        return [f"{self.name}-exp", list(self.exps[self.index :])]


class BeginExp(SeriesExp):
    name = "begin"
    pacing = Pacing(silent=True, runs_on=True)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return ValueOf(self.rest, env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [explain.evaluation(self.name, "drop the value, and go on", weight=explain.TIDYING)]


class AndExp(SeriesExp):
    name = "and"
    pacing = EAGER

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return False if values[0] is False else ValueOf(self.rest, env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        outcome = ", so go on" if type(result) is ValueOf else ", so stop"
        return [tested(self, values[0], outcome)]


class OrExp(AndExp):
    name = "or"

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return ValueOf(self.rest, env) if values[0] is False else values[0]


def tested(exp: SchemeForm, value: Value, *outcome: Shape) -> Reason:
    """What a form's test came to."""
    test = exp.operands[0]
    if type(value) is bool:
        found: list[Shape] = ["the test" if test.literal else Bare(test), " is ", value]
    else:
        found = [value, " is not #f"]
    return explain.evaluation(exp.name, *found, *outcome)


sequence = BeginExp.of


def _series(
    kind: type[SeriesExp], empty: Value, form: ListDatum, exps: list[SchemeForm]
) -> SchemeForm:
    if len(exps) == 1:
        return Derived(form, exps[0], "its one expression")
    if not exps:
        return Derived(form, ConstExp(Atom(form.span, empty), empty), "a constant")
    exp = kind.of(exps)
    exp.span = form.span
    return exp


@special("(begin exp ...)", 0, None, "each exp|E in turn; the last gives the value")
def _begin(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return _series(BeginExp, UNSPECIFIED, form, analyzer.expressions(form.items[1:]))


@special("(and exp ...)", 0, None, "each exp|E in turn, until one is #f")
def _and(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return _series(AndExp, True, form, analyzer.expressions(form.items[1:]))


@special("(or exp ...)", 0, None, "each exp|E in turn, until one is not #f")
def _or(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return _series(OrExp, False, form, analyzer.expressions(form.items[1:]))
