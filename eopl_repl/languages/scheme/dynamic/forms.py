"""`with-handlers` and `parameterize`: pairs of operands, then a body that they bear on."""

from collections.abc import Callable, Sequence
from typing import TypeVar, cast

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import BUILT_IN, Caller
from eopl_repl.languages.scheme.datums import ListDatum
from eopl_repl.languages.scheme.dynamic.handlers import Handling
from eopl_repl.languages.scheme.dynamic.parameters import Parameter, parameterized
from eopl_repl.languages.scheme.forms.expansion import build
from eopl_repl.languages.scheme.forms.form import Analyzer, SchemeForm, parts_of, special
from eopl_repl.languages.scheme.primitives import Primitive, wrong_type
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings

Item = TypeVar("Item")
Rows = list[tuple[Value, Value]]


class DynamicExp(SchemeForm):
    """`(keyword ((a b) ...) body ...)`. `begin` gives the term in which the body is pending."""

    name = BUILT_IN

    def __init__(
        self,
        form: ListDatum,
        analyzer: Analyzer,
        row: str,
        begin: Callable[[Caller, Rows, Term], Term],
    ) -> None:
        keyword, rows, *body = form.items
        pairs = [parts_of(pair, row, 2, 2) for pair in parts_of(rows, f"a list of {row}")]
        super().__init__(form, *analyzer.expressions([part for pair in pairs for part in pair]))
        self.later = (
            analyzer.expression(body[0] if len(body) == 1 else build(form, "let", [], *body)),
        )
        self.callee = Primitive(keyword.name or "", "", begin)
        self.begin = begin

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        caller = Caller(self.callee, self.span, env, world)
        return self.begin(caller, _paired(values), ValueOf(self.later[0], env))

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        rows = Form(*[Form(*row) for row in _paired(parts)])
        return Form(self.callee.name, rows, ValueOf(self.later[0], env))

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [explain.evaluation(BUILT_IN, self.callee, " holds while its body is evaluated")]

    def abstract(self) -> Sequence[object]:
        return [f"{self.callee.name}-exp", [*map(list, _paired(self.operands))], *self.later]


def _paired(items: Sequence[Item]) -> list[tuple[Item, Item]]:
    return list(zip(items[::2], items[1::2], strict=True))


@special("(with-handlers* ((test handler) ...) body ...)", 2)
@special("(with-handlers ((test handler) ...) body ...)", 2)
def _with_handlers(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return DynamicExp(form, analyzer, "(test handler)", _handle)


def _handle(caller: Caller, clauses: Rows, body: Term) -> Term:
    return Handling(caller, clauses).awaiting(body)


@special("(parameterize ((parameter exp) ...) body ...)", 2)
def _parameterize(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return DynamicExp(form, analyzer, "(parameter exp)", _change)


def _change(caller: Caller, rows: Rows, body: Term, first: int = 0) -> Term:
    """Pass each value from `first` on through its parameter's guard, and then begin the body."""
    for index in range(first, len(rows)):
        parameter, value = rows[index]
        if not isinstance(parameter, Parameter):
            raise caller.callee.blamed(wrong_type("a parameter", parameter))
        if parameter.guard is not None:
            break
    else:
        return parameterized(caller, cast(dict[Parameter, Value], dict(rows)), body)

    def having(value: Item) -> list[tuple[Value, Value | Item]]:
        return [*rows[:index], (parameter, value), *rows[index + 1 :]]

    return caller.after(
        caller.calls(parameter.guard, value),
        lambda new: _change(caller, having(new), body, index + 1),
        lambda part: Form("parameterize", Form(*[Form(*row) for row in having(part)]), body),
    )
