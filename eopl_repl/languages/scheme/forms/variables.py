"""Constants and names: the name, define and set! rules."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme import hats
from eopl_repl.languages.scheme.data import UNASSIGNED, UNSPECIFIED
from eopl_repl.languages.scheme.datums import Datum, Listing
from eopl_repl.languages.scheme.environments import frame_of, global_env, is_library, unbound
from eopl_repl.languages.scheme.forms.expansion import build
from eopl_repl.languages.scheme.forms.form import Binder, Malformed, SchemeForm, name_of, special
from eopl_repl.languages.scheme.forms.procedures import LambdaExp
from eopl_repl.languages.scheme.forms.shortcuts import look_up
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.languages.scheme.writing import write
from eopl_repl.machine.shapes import At, Equation, Form, Reason, Shape
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings

if TYPE_CHECKING:
    from eopl_repl.languages.scheme.forms.analysis import Analyzer


class ConstExp(SchemeForm):
    name = "constant"
    equation = Equation(name, "constant|E", "itself: a number, #t, #f, a string or a character")
    literal = True
    operators = frozenset()
    height = 1

    def __init__(self, datum: Datum, value: Value) -> None:
        super().__init__(datum)
        self.value = value

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return self.value

    def shortcut(self, env: Environment, world: World) -> Value:
        return self.value

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        if isinstance(self.datum, Listing):
            return [hats.evaluator("quote", "quoted data are not evaluated", weight=hats.TIDYING)]
        return [hats.evaluator(self.name, result, " is its own value", weight=hats.TIDYING)]

    def abstract(self) -> Sequence[object]:
        return ["quote-exp" if isinstance(self.datum, Listing) else "const-exp", write(self.value)]


class VarExp(SchemeForm):
    name = "name"
    operators = frozenset()
    height = 1
    equation = Equation(name, "name|E", "its value in the first frame that binds it, from E up")

    def __init__(self, datum: Datum, var: str) -> None:
        super().__init__(datum)
        self.var = var
        self.shortcut = self.look_up = look_up(var, self.span)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return self.look_up(env, world)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        frame = frame_of(self.var, env)
        if isinstance(result, Primitive) and result.in_term() == self.var:
            kind = "built-in" if frame and is_library(frame) else "primitive"  # as constructors are
            effect = (self.var, f" is a {kind} procedure, in ", frame)
            return [hats.bind(self.name, *effect, weight=hats.FINDING)]
        return [hats.bind(self.name, self.var, " is ", result, ", in ", frame)]

    def abstract(self) -> Sequence[object]:
        return ["var-exp", self.var]


class DefineExp(Binder):
    name = "define"
    first = "the expression"

    def __init__(self, datum: Datum, target: Datum, exp: SchemeForm) -> None:
        super().__init__(datum, exp)
        self.target = target
        self.var = name_of(target)
        if isinstance(exp, LambdaExp):
            exp.label = exp.label or self.var

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        world.set_item(env.bindings, self.var, values[0])
        return UNSPECIFIED

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        return At(Form(self.name, self.var, parts[0]), env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [hats.bind(self.name, env, " now binds ", self.var, " to ", values[0])]

    def abstract(self) -> Sequence[object]:
        return [f"{self.name}-exp", self.var, *self.operands]


class SetExp(DefineExp):
    name = "set!"

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        frame = frame_of(self.var, env)
        if frame is None:
            error = unbound(self.var, self.target.span, env, [])
            error.hint = error.hint or "set! changes a binding that exists; define makes one."
            raise error
        if is_library(frame):  # every session shares that frame
            frame = global_env(env)
        world.set_item(frame.bindings, self.var, values[0])
        return UNSPECIFIED

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        frame = frame_of(self.var, env)
        return [hats.bind(self.name, self.var, " in ", frame, " becomes ", values[0])]


@special("(define name exp)", 1, None, "bind name to exp|E in E's own frame")
def _define(form: Listing, analyzer: "Analyzer") -> SchemeForm:
    _, target, *body = form.items
    usage = "(define (name parameter ...) body ...)"
    if not body and isinstance(target, Listing):
        raise ParseError("define: the procedure has no body", form.span, f"Write it as {usage}.")
    while isinstance(target, Listing) and target.items:  # more than once if it is curried
        parameters: Datum = Listing(target.span, target.items[1:], target.tail)
        if target.tail and len(target.items) == 1:
            parameters = target.tail
        target, body = target.items[0], [build(form, "lambda", parameters, *body)]
    if len(body) > 1:
        summary = f"define: expected one expression after the name, but found {len(body)}"
        raise ParseError(summary, body[1].span, f"For a procedure, write {usage}.")
    try:
        exp = analyzer.expression(body[0] if body else build(form, "quote", UNASSIGNED))
    except Malformed as error:  # in the parameters
        error.hint = f"Write it as {usage}."
        raise
    return DefineExp(form, target, exp)


@special("(set! name exp)", 2, 2, "change the first binding of name, from E up, to exp|E")
def _set(form: Listing, analyzer: "Analyzer") -> SchemeForm:
    return SetExp(form, form.items[1], analyzer.expression(form.items[2]))


@special("(quote datum)", 1, 1, "the datum itself")
def _quote(form: Listing, analyzer: "Analyzer") -> SchemeForm:
    return ConstExp(form, form.items[1].value())
