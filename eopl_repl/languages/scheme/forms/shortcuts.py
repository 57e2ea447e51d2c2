"""What the rules come to in the commonest cases, for runs that nobody watches.

A shortcut rests on a guess: that an operator is a built-in with no effect, or else a closure. When
the guess is wrong it has changed nothing yet, so it gives None, and the rules take over from there.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from eopl_repl.errors import EoplError, UnboundError
from eopl_repl.languages.scheme.data import UNASSIGNED
from eopl_repl.languages.scheme.environments import unbound
from eopl_repl.languages.scheme.forms.form import SPECIAL_FORMS, SchemeForm
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.syntax.source import Span

Shortcut: TypeAlias = Callable[[Environment, World], Term]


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


def _shortcuts(exp: SchemeForm) -> list[Shortcut]:
    """Of its operands, which all have one that changes nothing."""
    return [operand.shortcut for operand in exp.operands if operand.shortcut]


def branch(exp: SchemeForm) -> Shortcut:
    """Straight to the branch that the test chooses."""
    (test,), rule = _shortcuts(exp), exp.rule

    def shortcut(env: Environment, world: World) -> Term:
        if (value := test(env, world)) is None:
            exp.shortcut = None
            return None
        return rule((value,), env, world)

    return shortcut


def closure_call(call: SchemeForm) -> Shortcut:
    """Straight to the procedure's body."""
    parts, rule = _shortcuts(call), call.rule

    def shortcut(env: Environment, world: World) -> Term:
        values = []
        for part in parts:
            if (value := part(env, world)) is None:
                break
            values.append(value)
        if value is None or type(values[0]) is not Closure:
            call.shortcut = None
            return None
        try:
            return rule(values, env, world)
        except EoplError as error:
            error.span = call.span
            raise

    return shortcut


def primitive_call(call: SchemeForm) -> Shortcut:
    """Straight to the value. The shortcuts of the forms around it keep this one."""
    rator, *rands = _shortcuts(call)
    second_guess = closure_call(call)

    def give_up() -> None:
        call.shortcut = second_guess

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
            error.span = call.span
            raise

    if len(rands) != 2:
        return any_call
    first, second = rands
    constant = call.operands[2].value if call.operands[2].literal else None  # as in (- n 1)

    def binary_call(env: Environment, world: World) -> Value:
        procedure = rator(env, world)
        if type(procedure) is not Primitive or procedure.needs:
            return give_up()
        a = first(env, world)
        b = second(env, world) if constant is None and a is not None else constant
        try:
            if type(a) is int and type(b) is int and procedure.on_integers:
                return procedure.on_integers(a, b)
            return give_up() if a is None or b is None else procedure.apply((a, b))
        except EoplError as error:
            error.span = call.span
            raise

    return binary_call
