"""Going ahead of the machine, with Python's stack in the place of its context.

Each function here gives a value or a *tail*: a pair of an expression and its environment, which
is left to the caller so that tail calls take no space. `room` is how many more computations may be
pending before the machine must have them.
"""

import os
from collections.abc import Callable, Sequence
from typing import Any, Final, NamedTuple, TypeAlias

from eopl_repl.errors import EoplError
from eopl_repl.machine.meters import go_on
from eopl_repl.machine.terms import (
    Control,
    Expression,
    Operation,
    Pending,
    Term,
    ValueOf,
)
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World

# How often an expression is evaluated before it is compiled. None leaves all to the machine.
HOT: int | None = {"off": None, "all": 0}.get(os.environ.get("EOPL_COMPILE", ""), 60)

HEIGHT: Final = 12  # computations that one compiled function may have pending

Compiled: TypeAlias = Callable[[Expression, Environment, World, int], Any]


class Mode(NamedTuple):
    """What compiled code must know of a run."""

    world: type
    is_metered: bool  # If not, the code need not count its steps or its work.
    write: Callable[[Expression, Environment, World, bool], Compiled]


class Compilation:
    """What the compiler knows of one expression."""

    __slots__ = ("heat", "versions")

    def __init__(self) -> None:
        self.heat = 0  # how often it has been evaluated without a function of its own
        self.versions: dict[Mode, Compiled] = {}  # its function for each mode


def compilation_of(exp: Expression) -> Compilation:
    if not isinstance(exp.compilation, Compilation):
        exp.compilation = Compilation()
    return exp.compilation


class Unwind(Exception):
    """The machine must go on from `term`. On the way out, each pending computation adds itself."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self.waiting: list[tuple[Operation, Environment, Sequence[Term], list[Value]]] = []


class _Finished(Operation):
    """An error or a jump that a rule has already produced. The machine delivers it with the
    context.
    """

    def __init__(self, op: Operation, outcome: EoplError | Control) -> None:
        self.span = op.span
        self.outcome = outcome

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Control:
        if isinstance(self.outcome, EoplError):
            raise self.outcome
        return self.outcome


def _handing_back(op: Operation, env: Environment, outcome: EoplError | Control) -> Unwind:
    return Unwind(Pending(_Finished(op, outcome), env))


def settle(result: Any, world: World, room: int) -> Value:
    """Follow tails until there is a value."""
    while type(result) is tuple:
        exp, env = result
        if world.steps + world.frames_made > world.handing_back:
            raise Unwind(ValueOf(exp, env))
        result = (exp.compiled or cold)(exp, env, world, room)
    value: Value = result
    return value


def cold(exp: Expression, env: Environment, world: World, room: int) -> Any:
    """What stands in for an expression's function until it has one for this mode."""
    compilation = compilation_of(exp)
    if HOT is not None and compilation.heat >= HOT:
        if (function := compilation.versions.get(world.mode)) is None:
            function = world.mode.write(exp, env, world, HOT > 0)
            compilation.versions[world.mode] = function
        exp.compiled = function
        return function(exp, env, world, room)
    compilation.heat += 1
    return reduce(exp, env, exp.operands, world, room)


def by_rules(exp: Expression, env: Environment, world: World, room: int) -> Any:
    return reduce(exp, env, exp.operands, world, room)


def reduce(op: Operation, env: Environment, parts: Sequence[Any], world: World, room: int) -> Any:
    """Give each part its value, from left to right, and apply the rule. So on, up to a tail."""
    while room >= 0 and world.steps + world.frames_made < world.handing_back:
        values: list[Value] = []
        for part in parts:
            if values and op.guard is not None:
                attempt(op, env, op.guard, values)
            try:
                if type(part) is Pending:
                    part = reduce(part.op, part.env, part.parts, world, room - 1)
                elif type(part) is ValueOf:
                    part = (part.exp, part.env)
                elif isinstance(part, Expression):
                    part = (part, env)
                values.append(settle(part, world, room - 1) if type(part) is tuple else part)
            except Unwind as unwind:
                unwind.waiting.append((op, env, parts, values))
                raise
        if type(term := apply(op, env, values, world)) is not Pending:
            return term
        op, env, parts = term.op, term.env, term.parts
    raise Unwind(Pending(op, env, parts))


def apply(op: Operation, env: Environment, values: Sequence[Value], world: World) -> Any:
    """One rewrite. It may give a `Pending` too."""
    try:
        term = op.rule(values, env, world)
        if type(term) is ValueOf or type(term) is Pending:
            term = go_on(term, world)
    except EoplError as error:
        raise _handing_back(op, env, error) from None
    if type(term) is Control:
        raise _handing_back(op, env, term)
    return (term.exp, term.env) if type(term) is ValueOf else term


def tail(op: Operation, env: Environment, values: Sequence[Value], world: World, room: int) -> Any:
    """`reduce`, where every part has its value."""
    term = apply(op, env, values, world)
    return reduce(term.op, term.env, term.parts, world, room) if type(term) is Pending else term


def attempt(op: Operation, env: Environment, function: Callable[..., Any], *arguments: Any) -> Any:
    """Do a part of the work of `op` that may fail, and that evaluates nothing."""
    try:
        return function(*arguments)
    except EoplError as error:
        raise _handing_back(op, env, error) from None
