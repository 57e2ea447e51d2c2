"""Raising and handling. As in Racket, the tests and handlers run after the jump out of the body."""

from collections.abc import Sequence
from functools import partial

from eopl_repl.errors import EoplError, UserError
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import BUILT_IN, BuiltInStep, Caller
from eopl_repl.languages.scheme.dynamic.exns import Exn, raised_by
from eopl_repl.languages.scheme.dynamic.winds import Destination, jump
from eopl_repl.languages.scheme.writing import brief
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import (
    Context,
    Control,
    Operation,
    Pending,
    Term,
    links,
    operation_of,
    outside_of,
)
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


class Handling(BuiltInStep):
    """`(with-handlers ((test handler) ...) body)`, waiting for the body."""

    def __init__(self, caller: Caller, clauses: Sequence[tuple[Value, Value]]) -> None:
        self.caller = caller
        self.clauses = clauses
        self.dynamic = caller.world.dynamic

    def proceed(self, value: Value) -> Term:
        return value

    def shape(self, part: Shape) -> Shape:
        return Form("with-handlers", Form(*[Form(*clause) for clause in self.clauses]), part)

    def catch(self, error: EoplError) -> Term:
        return _Raising(error.with_traceback(None), is_news=True).term(self.caller.env)

    def choice(self, value: Value, otherwise: Term) -> Term:
        """The first handler whose test the value passes."""
        calls = self.caller.calls
        for test, handler in reversed(self.clauses):
            otherwise = self.caller.choice(calls(test, value), calls(handler, value), otherwise)
        return otherwise


class _Raising(Operation):
    """`(raise value)`, on its way to the nearest handlers."""

    name = BUILT_IN

    def __init__(self, error: EoplError, is_news: bool = False) -> None:
        self.error = error
        self.is_news = is_news

    def term(self, env: Environment) -> Pending:
        return Pending(self, env, (raised_by(self.error),))

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Control:
        onward = _Raising(self.error).term(env)

        def transfer(context: Context) -> tuple[Term, Context]:
            for link in links(context):
                if isinstance(handling := operation_of(link), Handling):
                    to = Destination(outside_of(link), handling.dynamic)
                    choice = partial(handling.choice, values[0], onward)
                    return jump(handling.caller, context, to, choice, onward)
            raise self.error

        return Control(transfer)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form("raise", *parts)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        (value,) = values
        what: list[Shape] = [value]
        if self.is_news and isinstance(value, Exn):
            what += (", which says ", value.message, ",")
        return [
            explain.evaluation(self.name, *what, " is raised, and jumps out towards its handler")
        ]


def raise_value(value: Value) -> EoplError:
    """The error that carries a raised value. One that is raised again keeps its kind and place."""
    if isinstance(value, Exn) and value.error:
        return value.error
    said = value.message.text if isinstance(value, Exn) else f"Uncaught exception: {brief(value)}"
    error = UserError(said)
    error.raised, error.is_raise = value, not isinstance(value, Exn)
    return error
