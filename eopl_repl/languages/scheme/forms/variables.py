"""Constants and names: the name, define and set! rules."""

from collections.abc import Sequence

from eopl_repl.errors import ParseError, UnboundError
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.data import UNASSIGNED, UNSPECIFIED
from eopl_repl.languages.scheme.datums import Datum, ListDatum
from eopl_repl.languages.scheme.environments import (
    TopFrame,
    define_in,
    frame_of,
    global_env,
    imported,
    is_library,
    unbound,
    value_in,
)
from eopl_repl.languages.scheme.forms.expansion import build
from eopl_repl.languages.scheme.forms.form import (
    SPECIAL_FORMS,
    Analyzer,
    BindingForm,
    Malformed,
    SchemeForm,
    name_of,
    special,
    word_of,
)
from eopl_repl.languages.scheme.forms.procedures import LambdaExp
from eopl_repl.languages.scheme.forms.scopes import Alias, Macro, Scope, resolve
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.languages.scheme.thunks import forced
from eopl_repl.languages.scheme.writing import write
from eopl_repl.machine.shapes import At, Equation, Form, Reason, Shape
from eopl_repl.machine.terms import Term, is_value
from eopl_repl.machine.values import Environment, Thunk, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


class ConstExp(SchemeForm):
    name = "constant"
    equation = Equation(name, "constant|E", "itself: a number, #t, #f, a string or a character")
    literal = True
    operators = frozenset()

    def __init__(self, datum: Datum, value: Value) -> None:
        super().__init__(datum)
        self.value = value

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return self.value

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        if isinstance(self.datum, ListDatum):
            return [
                explain.evaluation("quote", "quoted data are not evaluated", weight=explain.TIDYING)
            ]
        return [explain.evaluation(self.name, result, " is its own value", weight=explain.TIDYING)]

    def abstract(self) -> Sequence[object]:
        return [
            "quote-exp" if isinstance(self.datum, ListDatum) else "const-exp",
            write(self.value),
        ]


class VarExp(SchemeForm):
    name = "name"
    operators: frozenset[str] | None = frozenset()
    equation = Equation(name, "name|E", "its value in the first frame that binds it, from E up")

    def __init__(self, datum: Datum, var: str) -> None:
        super().__init__(datum)
        self.var = var

    def origin(self, env: Environment) -> Environment:
        """The frame that the search for it begins in."""
        return env

    def is_simple(self, env: Environment) -> bool:
        return type(value_in(self.var, self.origin(env))) is not Thunk

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        env = self.origin(env)
        if (frame := frame_of(self.var, env)) is None:
            raise unbound(self.var, self.span, env, list(SPECIAL_FORMS))
        if (value := frame.bindings[self.var]) is UNASSIGNED:
            raise UnboundError(f"{self.var} is used before it is given a value", self.span)
        if type(value) is Thunk:
            return forced(value, self.var, frame, world)
        return value

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        frame = frame_of(self.var, env)
        assert frame is not None
        if not is_value(result):
            return [
                explain.binding(self.name, self.var, " is a thunk, in ", frame, ", so force it")
            ]
        if isinstance(result, Primitive) and result.in_term() == self.var:
            effect = (self.var, " is a built-in procedure, in ", frame)
            return [explain.binding(self.name, *effect, weight=explain.FINDING)]
        return [explain.binding(self.name, self.var, " is ", result, ", in ", frame)]

    def abstract(self) -> Sequence[object]:
        return ["var-exp", self.var]


class OuterVarExp(VarExp):
    """A name of a macro's template, to be looked up from where the macro was defined."""

    operators = None

    def __init__(self, datum: Datum, var: str, start: Environment | int) -> None:
        super().__init__(datum, var)
        self.start = start  # a top-level frame, or how many frames up

    def origin(self, env: Environment) -> Environment:
        return env.frames()[self.start] if isinstance(self.start, int) else self.start

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        origin, shown = self.origin(env), self.datum.shown() or self.var
        if shown == self.var or not is_value(result):
            return super().reasons(values, origin, result, settings)
        effect = (shown, " is the macro's ", self.var, ", which is ", result)
        return [explain.binding(self.name, *effect, ", in ", frame_of(self.var, origin) or origin)]


def reference(datum: Datum, scope: Scope) -> VarExp:
    """The variable that an identifier means in a scope."""
    var, home = resolve(datum, scope)
    if not isinstance(datum, Alias):
        return VarExp(datum, var)
    here, there = scope.top.frame, home.top.frame
    is_hidden = scope.binding(var) not in (None, home)
    datum.is_renamed = is_hidden or var != datum.name
    if here is there and not is_hidden:
        return VarExp(datum, var)
    if home.parent or there is None:
        return OuterVarExp(datum, var, scope.depth - home.depth)
    datum.is_renamed |= value_in(var, here) is not value_in(var, there)
    return OuterVarExp(datum, var, there)


class DefineExp(BindingForm):
    name = "define"
    first = "the expression"

    def __init__(self, datum: Datum, var: str, exp: SchemeForm) -> None:
        super().__init__(datum, exp)
        self.var = var
        if isinstance(exp, LambdaExp):
            exp.label = exp.label or self.var

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        define_in(env, self.var, values[0], world)
        return UNSPECIFIED

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        return At(Form(self.name, self.var, parts[0]), env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [explain.binding(self.name, env, " now binds ", self.var, " to ", values[0])]

    def abstract(self) -> Sequence[object]:
        return [f"{self.name}-exp", self.var, *self.operands]


class SetExp(DefineExp):
    name = "set!"

    def __init__(self, datum: Datum, target: VarExp, exp: SchemeForm) -> None:
        super().__init__(datum, target.var, exp)
        self.target = target

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        return At(Form(self.name, self.target.datum.shown() or self.var, parts[0]), env)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        env = self.target.origin(env)
        frame = frame_of(self.var, env)
        if frame is None:
            error = unbound(self.var, self.target.span, env, [])
            error.hint = error.hint or "set! changes a binding that exists; define makes one."
            raise error
        if is_library(frame):  # every session shares that frame
            define_in(global_env(env), self.var, values[0], world)
            return UNSPECIFIED
        if type(frame) is TopFrame:
            if imported(frame, self.var):
                summary = f"set!: {self.var} is imported, and only its own module can change it"
                hint = "Have that module provide a procedure that changes it."
                raise ParseError(summary, self.target.span, hint)
            for other, name in frame.sharers(self.var):
                world.set_item(other.bindings, name, values[0])
        world.set_item(frame.bindings, self.var, values[0])
        return UNSPECIFIED

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        frame = frame_of(self.var, self.target.origin(env))
        assert frame is not None
        effect: list[Shape] = [self.var, " in ", frame, " becomes ", values[0]]
        if type(frame) is TopFrame and frame.sharers(self.var):
            effect.append(", and so wherever it is imported")
        return [explain.binding(self.name, *effect)]


@special("(define name exp)", 1, None, "bind name to exp|E in E's own frame")
def _define(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    _, target, *body = form.items
    usage = "(define (name parameter ...) body ...)"
    if not body and isinstance(target, ListDatum):
        raise ParseError("define: the procedure has no body", form.span, f"Write it as {usage}.")
    while isinstance(target, ListDatum) and target.items:  # more than once if it is curried
        parameters: Datum = ListDatum(target.span, target.items[1:], target.tail)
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
    return DefineExp(form, name_of(target), exp)


@special("(set! name exp)", 2, 2, "change the first binding of name, from E up, to exp|E")
def _set(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    _, target, _ = form.items
    if isinstance(macro := analyzer.meaning(target), Macro) and not macro.built_in:
        raise ParseError(f"set!: {target.name} is a macro, not a variable", target.span)
    word_of(target)
    return SetExp(form, reference(target, analyzer.scope), analyzer.expression(form.items[2]))


@special("(quote datum)", 1, 1, "the datum itself")
def _quote(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return ConstExp(form, form.items[1].value())
