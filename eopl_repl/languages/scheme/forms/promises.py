"""`delay` and `cons-stream`: an expression is kept, with its environment, until it is forced."""

from collections.abc import Sequence

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.data import Promise
from eopl_repl.languages.scheme.datums import ListDatum
from eopl_repl.languages.scheme.forms.form import Analyzer, BindingForm, SchemeForm, special
from eopl_repl.machine.shapes import At, Form, Reason, Shape
from eopl_repl.machine.terms import Term, ValueOf
from eopl_repl.machine.values import Environment, Pair, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


class DelayExp(BindingForm):
    """With an operand, the promise is the cdr of a pair."""

    first = "only the first part"

    def __init__(self, form: ListDatum, exps: Sequence[SchemeForm]) -> None:
        super().__init__(form, *exps[:-1])
        self.name = "cons-stream" if self.operands else "delay"
        self.keyword = form.head or ""
        self.later = exps[-1:]

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        promise = Promise(ValueOf(self.later[0], env))
        return Pair(values[0], promise) if values else promise

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        return At(Form(self.keyword, *parts, *self.later), env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [explain.evaluation(self.name, "a promise keeps ", At(self.later[0], env))]


@special("(stream-cons first rest)", 2, 2)
@special("(cons-stream first rest)", 2, 2, "(cons first (delay rest))|E")
@special("(delay exp)", 1, 1, "a promise of exp|E, which force evaluates once")
def _delay(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return DelayExp(form, analyzer.expressions(form.items[1:]))
