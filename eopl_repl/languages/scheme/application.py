"""Applying a procedure: steps 2 to 6 of the combination rule."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from eopl_repl.errors import EoplError, WrongTypeError
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.data import NUMBERS, UNSPECIFIED
from eopl_repl.languages.scheme.primitives import Effect, Primitive, is_procedure
from eopl_repl.languages.scheme.writing import brief
from eopl_repl.machine import costs
from eopl_repl.machine.pacing import SILENT
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import (
    Context,
    Operation,
    Pending,
    Term,
    ValueOf,
    evaluated_in,
    is_value,
    links,
    operation_of,
    outside_of,
)
from eopl_repl.machine.values import UNNAMED, Closure, Environment, Value
from eopl_repl.machine.world import World, charge
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

Mark = TypeVar("Mark")

BUILT_IN = "built-in"  # the rule that every step of a built-in procedure cites


class Application(Operation):
    """`(procedure argument ...)`."""

    name = "combination"

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        procedure = values[0]
        if type(procedure) is Closure:
            code = procedure.code
            bindings = code.bind(values)  # type: ignore[attr-defined]
            frame = Environment(bindings, procedure.env, UNNAMED, procedure)
            return ValueOf(code.body, world.new_frame(frame))
        if not isinstance(procedure, Primitive):
            raise _not_a_procedure(values)
        if procedure.on_integers is not None and len(values) == 3:
            _, left, right = values
            if type(left) is int and type(right) is int:
                return procedure.on_integers(left, right)
        if procedure.needs == "caller":
            return procedure.apply(values[1:], Caller(procedure, self.span, env, world))
        return procedure.apply(values[1:], procedure.needs and world)

    def call(self, values: Sequence[Value]) -> tuple[Closure, Sequence[Value]] | None:
        return (values[0], values[1:]) if type(values[0]) is Closure else None

    def built_in_call(self, values: Sequence[Value]) -> tuple[str, Sequence[Value]] | None:
        return (values[0].name, values[1:]) if isinstance(values[0], Primitive) else None

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form(*parts)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        procedure = values[0]
        if type(procedure) is Closure:
            return [
                explain.new_frame(self.name, evaluated_in(result), procedure, "'s environment, "),
                explain.frame_bindings(self.name, evaluated_in(result), "no parameters"),
            ]
        assert isinstance(procedure, Primitive)
        if effect := _worded(procedure.effect, result):
            return [explain.evaluation(BUILT_IN, procedure, f" {effect}")]
        if not is_value(result):
            return [explain.evaluation(BUILT_IN, procedure, " takes its next step")]
        if result is UNSPECIFIED:
            return [explain.evaluation(BUILT_IN, procedure, " is done")]
        return [
            explain.evaluation(BUILT_IN, procedure, " gives ", result, weight=explain.COMPUTING)
        ]


class Caller(Application):
    """A call of a built-in procedure that goes on through the machine, by returning a term.

    It is also the operation of the calls in that term, so that their errors have its place.
    """

    def __init__(self, callee: Primitive, span: Span | None, env: Environment, world: World):
        self.callee = callee
        self.span = span
        self.env = env
        self.world = world

    def built_in_call(self, values: Sequence[Value]) -> tuple[str, Sequence[Value]] | None:
        """Going on with its own work is no new call."""
        return None if values[0] is self.callee else super().built_in_call(values)

    def calls(self, *parts: Term) -> Pending:
        charge(costs.of_arguments(len(parts)))
        return Pending(self, self.env, parts)

    def again(self, *arguments: Term) -> Pending:
        """A call of the same built-in, on what is left to do."""
        return self.calls(self.callee, *arguments)

    def after(
        self,
        term: Term,
        proceed: Callable[[Value], Term],
        shape: Callable[[Shape], Shape],
        effect: Effect = None,
        mark: object = None,
    ) -> Pending:
        """Evaluate `term`, written inside `shape`, and go on with its value.

        While that is pending, `marks` finds the mark.
        """
        return _After(self, proceed, shape, effect, mark).awaiting(term)

    def choice(self, test: Term, yes: Term, no: Term) -> Pending:
        return self.after(
            test, lambda value: no if value is False else yes, lambda p: Form("if", p, yes, no)
        )

    def either(self, first: Term, second: Term) -> Pending:
        return _Or(self, second).awaiting(first)

    def both(self, first: Term, second: Term, silent: bool = False) -> Pending:
        step = _And(self, second)
        if silent:
            step.pacing = SILENT
        return step.awaiting(first)

    def in_turn(self, first: Term, second: Term) -> Pending:
        return _Begin(self, second).awaiting(first)


class BuiltInStep(Operation):
    """A built-in procedure that waits for one value.

    `Caller.after` makes one from functions. Those that a program may recurse through are classes,
    as a closure is many objects, and a deep context of them keeps Python's collector busy.
    """

    name = BUILT_IN
    caller: Caller

    @property
    def span(self) -> Span | None:  # type: ignore[override]
        return self.caller.span

    def proceed(self, value: Value) -> Term:
        raise NotImplementedError

    def shape(self, part: Shape) -> Shape:
        raise NotImplementedError

    def as_call(self, part: Term, most: int) -> Pending | None:
        """The same work as one combination, if there is one of no more operands than that."""
        return None

    def effect(self, value: Value) -> str | None:
        """What follows the procedure's name in the reason."""
        return None

    def awaiting(self, term: Term) -> Pending:
        return Pending(self, self.caller.env, (term,))

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        try:
            return self.proceed(values[0])
        except EoplError as error:
            raise self.caller.callee.blamed(error) from None

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return self.shape(parts[0])

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        effect = self.effect(values[0]) or ("is done" if is_value(result) else "goes on")
        weight = explain.TIDYING if self.pacing.silent else explain.NEWS
        return [explain.evaluation(self.name, self.caller.callee, f" {effect}", weight=weight)]


class _After(BuiltInStep):
    def __init__(
        self,
        caller: Caller,
        proceed: Callable[[Value], Term],
        shape: Callable[[Shape], Shape],
        effect: Effect,
        mark: object,
    ) -> None:
        self.caller = caller
        self._proceed = proceed
        self._shape = shape
        self._effect = effect
        self.mark = mark

    def proceed(self, value: Value) -> Term:
        return self._proceed(value)

    def shape(self, part: Shape) -> Shape:
        return self._shape(part)

    def effect(self, value: Value) -> str | None:
        return _worded(self._effect, value)


class _KeywordStep(BuiltInStep):
    """`(keyword first second)`, waiting for the first."""

    keyword: str

    def __init__(self, caller: Caller, second: Term) -> None:
        self.caller = caller
        self.second = second

    def shape(self, part: Shape) -> Shape:
        return Form(self.keyword, part, self.second)


class _Or(_KeywordStep):
    keyword = "or"

    def proceed(self, value: Value) -> Term:
        return self.second if value is False else value


class _And(_KeywordStep):
    keyword = "and"

    def proceed(self, value: Value) -> Term:
        return value is not False and self.second


class _Begin(_KeywordStep):
    keyword = "begin"
    pacing = SILENT

    def proceed(self, value: Value) -> Term:
        return self.second


def _worded(effect: Effect, outcome: Term) -> str | None:
    return effect(outcome) if callable(effect) else effect


def marks(context: Context, kind: type[Mark]) -> Iterator[tuple[Mark, Context]]:
    """The pending marks of a kind, innermost first, each with the context around it."""
    for link in links(context):
        charge(3)
        op = operation_of(link)
        if type(op) is _After and isinstance(op.mark, kind):
            yield op.mark, outside_of(link)


def _not_a_procedure(values: Sequence[Value]) -> WrongTypeError:
    operator, *operands = values
    if hasattr(operator, "expand"):
        hint = "This code was entered before the macro was defined. Enter it again."
    elif type(operator) in NUMBERS and operands and is_procedure(operands[0]):
        hint = "The operator comes first, as in (+ 1 2)."
    elif operands and operator is not UNSPECIFIED:
        hint = "The first part of a combination is applied. For a list, use quote or list."
    elif operands:
        hint = "To do one thing after another, write (begin first second)."
    else:
        hint = "Parentheses always make a call; they do not group."
    return WrongTypeError(f"Cannot call {brief(operator)}: it is not a procedure", hint=hint)
