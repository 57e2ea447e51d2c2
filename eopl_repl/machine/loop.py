"""The one loop. It knows no language: it finds the next redex and applies that redex's rule."""

from collections.abc import Callable, Generator, Sequence
from typing import TypeAlias

from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.limits import program_too_big, rare_collections
from eopl_repl.machine.meters import UNWATCHED, WATCHED, Meter
from eopl_repl.machine.terms import (
    Context,
    Control,
    Expression,
    Operation,
    Pending,
    Term,
    ValueOf,
    depth_of,
    is_value,
    links,
    operation_of,
)
from eopl_repl.machine.values import NIL, Environment, Value
from eopl_repl.machine.world import World

# One rewrite: (redex, its context, what it became, the new context). Only a `Control` changes the
# context.
Event: TypeAlias = tuple[ValueOf | Pending, Context, Term, Context]
Hook: TypeAlias = Callable[[Event], object]

_NO_OPERATION = Operation()


def step(term: Term, context: Context, world: World, meter: Meter) -> Event:
    """Find the next redex and rewrite it. The term must not be a value with no context."""
    op = _NO_OPERATION
    parts: Sequence[Term]
    values: list[Value]
    while True:
        try:
            # Take up an operation: the term's own, or the one that waited for this value.
            if isinstance(term, ValueOf) and term.exp.operands:
                op = term.exp
                meter.rewriting(world)
                return term, context, term.exp.unfold(term.env, world.settings), context
            if isinstance(term, ValueOf):
                op, env, parts, values = term.exp, term.env, (), []
            elif isinstance(term, Pending):
                op, env, parts, values = term.op, term.env, term.parts, []
            else:
                assert context
                op, env, parts, earlier, context, _, hole = context
                # A continuation may resume this link again, after the shared list has grown.
                values = earlier if len(earlier) == hole else earlier[:hole]
                values.append(term)

            # Go into its leftmost part that has no value yet.
            if part := _next_part(op, env, parts, values):
                term = part
                context = (op, env, parts, values, context, depth_of(context) + 1, len(values))
                meter.descended(context, world)
                continue

            # With none left, apply its rule.
            redex = term if isinstance(term, ValueOf) else Pending(op, env, values)
            before = context
            meter.rewriting(world)
            result = op.rule(values, env, world)
            if isinstance(result, Control):
                world.will_jump()
                result, context = result.transfer(context)
            return redex, before, meter.rewritten(result, context, world), context
        except EoplError as error:
            term = _handled(error, op, context)
        except MemoryError:
            context, term = None, NIL  # Let go of what filled the memory.
            raise program_too_big(op.span) from None


def rewrite(
    term: Term, world: World, watched: bool = True, context: Context = None
) -> Generator[Event, None, Value]:
    """Rewrite a term to its value, pausing after each rewrite."""
    meter = WATCHED if watched else UNWATCHED
    world.allowed = world.steps
    while context or not is_value(term):
        _, _, term, context = event = step(term, context, world, meter)
        yield event
    return term


def evaluate(term: Term, world: World, hook: Hook | None = None) -> Value:
    """The term's value. The hook is told of every rewrite on the way."""
    events = rewrite(term, world, watched=hook is not None)
    run = world.runner()
    with rare_collections():
        while True:
            try:
                event = run(next, events)
            except StopIteration as stop:
                value: Value = stop.value
                return value
            if hook:
                hook(event)


def _next_part(
    op: Operation, env: Environment, parts: Sequence[Term], values: list[Value]
) -> ValueOf | Pending | None:
    """The first part that still needs evaluating. Values before it are added to `values`."""
    while len(values) < len(parts):
        if values and op.guard is not None:
            op.guard(values)
        if isinstance(part := parts[len(values)], (ValueOf, Pending)):
            return part
        if isinstance(part, Expression):
            return ValueOf(part, env)
        values.append(part)
    return None


def _handled(error: EoplError, op: Operation, context: Context) -> Term:
    """What the nearest pending handler offers in place of the redex that failed."""
    nearest = (outer.span for outer in map(operation_of, links(context)) if outer.span)
    error.span = error.span or op.span or next(nearest, None)
    if not isinstance(error, LimitError):
        for outer in map(operation_of, links(context)):
            if outer.catch is not None:
                return outer.catch(error)
    raise error
