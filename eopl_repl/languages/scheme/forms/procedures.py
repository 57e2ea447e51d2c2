"""The lambda rule."""

from collections.abc import Sequence

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.datums import Datum, ListDatum
from eopl_repl.languages.scheme.forms.form import (
    Analyzer,
    Malformed,
    SchemeForm,
    distinct_names,
    special,
    word_of,
)
from eopl_repl.languages.scheme.forms.optionals import is_rackets, with_defaults
from eopl_repl.languages.scheme.primitives import wrong_count
from eopl_repl.machine.shapes import Reason
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Environment, Value, make_list
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


class LambdaExp(SchemeForm):
    name = "lambda"
    operators = frozenset()

    def __init__(self, datum: Datum, names: tuple[str, ...], rest: bool, body: SchemeForm) -> None:
        super().__init__(datum)
        self.required = names[:-1] if rest else names
        self.rest = names[-1] if rest else None
        self.parameters = (*self.required, ".", names[-1]) if rest else names
        self.size = None if rest else len(names) + 1  # the length of a combination that calls it
        self.most = None if rest else len(names)  # arguments
        self.body = body
        self.later = (body,)
        self.label: str | None = None  # set by the form that binds it
        # the names of a let that binds it, which it cannot see
        self.let_names: tuple[str, ...] = ()

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return world.new_closure(self, env)

    def bind(self, values: Sequence[Value]) -> dict[str, Value]:
        """The bindings of a call's frame. `values` are the procedure, then its arguments."""
        names, size = self.required, len(values)
        if size == self.size:
            if size == 2:  # the commonest sizes are spelt out, as zip is four times slower
                return {names[0]: values[1]}
            if size == 3:
                return {names[0]: values[1], names[1]: values[2]}
        elif size <= len(names) or (self.most is not None and size > self.most + 1):
            name = self.label or f"(lambda ({' '.join(explain.first_few(self.parameters))}) ...)"
            raise wrong_count(name, len(names), self.most, size - 1)
        bindings = dict(zip(names, values[1:]))  # noqa: B905
        if self.rest is not None:
            bindings[self.rest] = make_list(list(values[len(names) + 1 :]))
        return bindings

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [explain.new_procedure(self.name, result, env)]

    def abstract(self) -> Sequence[object]:
        return ["lambda-exp", list(self.parameters), self.body]


def procedure(form: ListDatum, parameters: Datum, analyzer: Analyzer) -> LambdaExp:
    """The procedure whose body is the form's third part and all after it."""
    if isinstance(parameters, ListDatum):
        required, rest = parameters.items, parameters.tail
    else:
        required, rest = (), parameters
    body = form.items[2:]
    most = None if rest else len(required)
    first = next((at for at, one in enumerate(required) if isinstance(one, ListDatum)), None)
    if first is not None and is_rackets(form):
        required, optional = required[:first], required[first:]
        rest, inner = with_defaults(form, required, optional, rest)
        body = [inner]
    names = distinct_names([*required, rest] if rest else required)
    code = LambdaExp(form, names, rest is not None, analyzer.body(body, names))
    code.most = most
    return code


@special("(λ (x ...) body ...)", 2)
@special("(lambda (x ...) body ...)", 2, None, "a new procedure, whose environment is E")
def _lambda(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return procedure(form, form.items[1], analyzer)


@special("(named-lambda (name x ...) body ...)", 2)
def _named_lambda(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    heading = form.items[1]
    if not isinstance(heading, ListDatum) or not heading.items:
        raise Malformed("(name parameter ...)", heading)
    code = procedure(form, ListDatum(heading.span, heading.items[1:], heading.tail), analyzer)
    code.label = word_of(heading.items[0])
    return code
