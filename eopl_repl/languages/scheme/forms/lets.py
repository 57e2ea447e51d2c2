"""The let rule and its relatives: a new frame, and no procedure unless the let is named."""

from collections.abc import Sequence
from typing import cast

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import Application
from eopl_repl.languages.scheme.data import UNASSIGNED
from eopl_repl.languages.scheme.datums import Datum, ListDatum
from eopl_repl.languages.scheme.forms.definitions import defined_names
from eopl_repl.languages.scheme.forms.expansion import Derived, build
from eopl_repl.languages.scheme.forms.form import (
    Analyzer,
    BindingForm,
    Malformed,
    SchemeForm,
    distinct_names,
    name_of,
    parts_of,
    special,
)
from eopl_repl.languages.scheme.forms.procedures import LambdaExp
from eopl_repl.languages.scheme.forms.scopes import Scope
from eopl_repl.languages.scheme.thunks import delayed
from eopl_repl.machine.shapes import At, Equation, Form, Reason, Shape
from eopl_repl.machine.terms import Pending, Term, ValueOf, evaluated_in
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


class LetExp(BindingForm):
    name = "let"
    first = delays = "each initial value"
    may_delay = False
    datum: ListDatum
    heading: tuple[str, ...] = ("let",)

    def __init__(
        self, datum: ListDatum, names: tuple[str, ...], inits: list[SchemeForm], body: SchemeForm
    ) -> None:
        super().__init__(datum, *inits)
        self.names = names
        self.body = body
        self.later = (body,)
        for name, init in zip(names, inits, strict=False):
            if isinstance(init, LambdaExp):
                init.label = init.label or name
                init.let_names = names

    def unfold(self, env: Environment, settings: Settings) -> Pending:
        if settings.delays_operands and self.may_delay:  # A let is short for a call of a lambda.
            return Pending(self, env, delayed(self.operands, env))
        return super().unfold(env, settings)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        bindings = dict(zip(self.names, values))  # noqa: B905
        return ValueOf(self.body, world.new_frame(Environment(bindings, env)))

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        bindings = Form(*[Form(name, part) for name, part in zip(self.names, parts, strict=True)])
        body = explain.first_few(self.datum.items, len(self.heading) + 1)
        return At(Form(*self.heading, bindings, *body), env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [
            explain.new_frame(self.name, evaluated_in(result)),
            explain.frame_bindings(self.name, evaluated_in(result)),
        ]

    def abstract(self) -> Sequence[object]:
        return ["let-exp", *self.heading[1:], list(self.names), list(self.operands), self.body]


class NamedLetExp(LetExp):
    """Its procedure lives in a frame of its own, and is called on the initial values."""

    name = "named let"
    equation = Equation(
        name,
        "(let name ((x exp) ...) body ...)|E",
        "(P exp|E ...), where the new frame A binds name to P = (lambda (x ...) body ...)|A, and "
        "its parent is E",
    )

    def __init__(
        self, datum: ListDatum, names: tuple[str, ...], inits: list[SchemeForm], body: SchemeForm
    ) -> None:
        super().__init__(datum, names, inits, body)
        self.heading = ("let", name_of(datum.items[1]))
        source = build(datum, "lambda", list(names), *datum.items[3:])
        self.code = LambdaExp(source, names, False, body)
        self.code.label = self.heading[1]
        self.application = Application()
        self.application.span = self.span

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        frame = world.new_frame(Environment({}, env))
        closure = frame.bindings[self.heading[1]] = world.new_closure(self.code, frame)
        return Pending(self.application, frame, (closure, *values))

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [
            explain.new_frame(self.name, evaluated_in(result)),
            explain.new_procedure(self.name, cast(Pending, result).parts[0], evaluated_in(result)),
            explain.frame_bindings(self.name, evaluated_in(result)),
        ]


class LetrecExp(LetExp):
    """Its frame comes first. Its body begins by giving the names their values."""

    name = "letrec"

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return super().rule([UNASSIGNED] * len(self.names), env, world)

    def abstract(self) -> Sequence[object]:
        return ["letrec-exp", list(self.names), self.body]


def bindings_of(datum: Datum) -> list[Sequence[Datum]]:
    """The name and the expression of each in `((name exp) ...)`."""
    items = parts_of(datum, "a list of bindings")
    if items and items[0].name:
        raise Malformed("a list of bindings, each in parentheses of its own", datum)
    return [parts_of(item, "a binding (name exp)", 2, 2) for item in items]


@special(
    "(let ((x exp) ...) body ...)",
    2,
    None,
    "body|A, where the new frame A binds each x to its exp|E, and its parent is E",
)
def _let(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    label = [name_of(form.items[1])] if form.items[1].name else []
    specs, *body = parts_of(form, "a body after the bindings", 3 + len(label))[1 + len(label) :]
    bindings = bindings_of(specs)
    names = distinct_names([name for name, _ in bindings])
    inits = analyzer.expressions([init for _, init in bindings])
    exp: LetExp
    if label:
        outer, analyzer.scope = analyzer.scope, Scope(analyzer.scope)
        analyzer.scope.declare(label[0])
        exp = NamedLetExp(form, names, inits, analyzer.body(body, names))
        analyzer.scope = outer
    else:
        exp = LetExp(form, names, inits, analyzer.body(body, names))
    exp.may_delay = analyzer.is_users(form)
    return exp


@special("(let* ((x exp) ...) body ...)", 2, None, "a let for each x, one inside another")
def _let_star(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    *outer, last = [[list(binding)] for binding in bindings_of(form.items[1])] or [[]]
    nested = build(form, "let", last, *form.items[2:])
    nested.is_built_in = form.is_built_in  # The user's let* is short for the user's lets.
    for binding in reversed(outer):
        nested = build(form, "let", binding, nested)
        nested.is_built_in = form.is_built_in
    return Derived(form, analyzer.expression(nested), "nested lets" if outer else "a let")


@special("(letrec* ((x exp) ...) body ...)", 2)
@special(
    "(letrec ((x exp) ...) body ...)",
    2,
    None,
    "(begin (set! x exp) ... body ...)|A, where the new frame A has each x, and its parent is E",
)
def _letrec(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    bindings = bindings_of(form.items[1])
    names = distinct_names([name for name, _ in bindings])
    assignments = [build(name, "set!", name, init) for name, init in bindings]
    body = form.items[2:]
    # The body's own definitions must not replace what the procedures above refer to.
    if set(defined_names(body)) & set(names):
        body = [build(form, "let", [], *body)]
    return LetrecExp(form, names, [], analyzer.body([*assignments, *body], names))
