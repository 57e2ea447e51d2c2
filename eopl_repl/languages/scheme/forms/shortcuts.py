"""What the rules come to for names and for calls of built-ins, for runs that nobody watches.

A call's shortcut holds only while its operator is a built-in with no effect. When it finds anything
else it has changed nothing, so it gives None, and the machine follows the rules from then on.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from eopl_repl.errors import EoplError, UnboundError
from eopl_repl.languages.scheme.data import UNASSIGNED
from eopl_repl.languages.scheme.environments import unbound
from eopl_repl.languages.scheme.forms.form import SPECIAL_FORMS, SchemeForm
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.syntax.source import Span

Shortcut: TypeAlias = Callable[[Environment, World], Value]


def look_up(var: str, span: Span | None) -> Shortcut:
    def shortcut(env: Environment, world: World) -> Value:
        frame: Any = env
        while var not in frame.bindings:
            frame = frame.parent
            if frame is None:
                raise unbound(var, span, env, list(SPECIAL_FORMS))
        value = frame.bindings[var]
        if value is UNASSIGNED:
            raise UnboundError(f"{var} is used before it is given a value", span)
        return value

    return shortcut


def primitive_call(call: SchemeForm) -> Shortcut:
    """Every part of the call has a shortcut that changes nothing."""
    rator, *rands = [operand.shortcut for operand in call.operands if operand.shortcut]

    def give_up() -> None:
        call.shortcut = None

    def any_call(env: Environment, world: World) -> Value:
        procedure = rator(env, world)
        if type(procedure) is not Primitive or procedure.needs:
            return give_up()
        arguments = []
        for rand in rands:
            if (argument := rand(env, world)) is None:
                return give_up()
            arguments.append(argument)
        try:
            return procedure.apply(arguments)
        except EoplError as error:
            error.span = error.span or call.span
            raise

    if len(rands) != 2:
        return any_call
    first, second = rands

    def binary_call(env: Environment, world: World) -> Value:
        procedure = rator(env, world)
        if type(procedure) is not Primitive or procedure.needs:
            return give_up()
        if (a := first(env, world)) is None or (b := second(env, world)) is None:
            return give_up()
        try:
            if type(a) is int and type(b) is int and procedure.on_integers:
                return procedure.on_integers(a, b)
            return procedure.apply((a, b))
        except EoplError as error:
            error.span = error.span or call.span
            raise

    return binary_call
