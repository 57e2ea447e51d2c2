"""The one loop. It knows no language: it finds the next redex and applies that redex's rule."""

import sys
from collections.abc import Callable, Generator, Sequence
from typing import TypeAlias

from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.depth import too_deep
from eopl_repl.machine.limits import rare_collections
from eopl_repl.machine.terms import (
    Context,
    Control,
    Expression,
    Operation,
    Pending,
    Term,
    ValueOf,
    depth_of,
    links,
    unfold,
)
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World
from eopl_repl.syntax.source import Span

# A redex and its context, then what they became. Only a `Control` changes the context.
Event: TypeAlias = tuple[ValueOf | Pending, Context, Term, Context]
Hook: TypeAlias = Callable[[Event], object]


def evaluate(term: Term, world: World, hook: Hook | None = None) -> Value:
    """The term's value. The hook is told of every rewrite on the way."""
    events = rewrite(term, world, watched=hook is not None)
    run = world.runner()
    with rare_collections():
        while True:
            try:
                event = run(next, events)
            except StopIteration as stop:
                return stop.value
            if hook:
                hook(event)


def rewrite(
    term: Term, world: World, watched: bool, context: Context = None
) -> Generator[Event, None, Value]:
    """Rewrite a term to its value, pausing after each rewrite if it is watched.

    Unwatched, it applies the same rules but builds no term that nobody would see: an operand is
    entered without its `ValueOf`, and a form with a shortcut takes it. That gives a term further
    on, or None if the rules must be followed after all.
    """
    while True:
        try:
            return (yield from _until_error(term, context, world, watched))
        except _Caught as caught:
            term, context = caught.args


class _Caught(Exception):
    """A pending operation has taken an error. It holds the term and the context to go on with."""


def _until_error(
    term: Term, context: Context, world: World, watched: bool
) -> Generator[Event, None, Value]:
    max_depth = world.settings.max_depth or sys.maxsize
    steps = allowed = world.steps
    depth = depth_of(context)
    op = Operation()
    parts: Sequence[Term]
    values: list[Value]
    try:
        while True:
            # Take up an operation: the term's own, or the one that waited for this value.
            kind = type(term)
            if kind is ValueOf:
                op = exp = term.exp
                env = term.env
                if not watched:
                    shortcut = exp.shortcut
                    if shortcut is not None and (term := shortcut(env, world)) is not None:
                        steps += 1
                        if steps > allowed:
                            allowed = world.allow(steps)
                        continue
                elif exp.operands:
                    redex, term = term, unfold(exp, env)
                    steps += 1
                    if steps > allowed:
                        allowed = world.allow(steps)
                    yield redex, context, term, context
                    continue
                parts, values, hole = exp.operands, [], 0
            elif kind is Pending:
                op, env, parts, values, hole = term.op, term.env, term.parts, [], 0
            elif context is None:
                return term
            else:
                op, env, parts, values, context, depth, hole = context
                if len(values) != hole:  # a saved context, resumed again
                    values = values[:hole]
                values.append(term)
                hole += 1
                depth -= 1

            # Find its leftmost part that has no value yet, and go into that.
            while hole < len(parts):
                part = parts[hole]
                if hole and op.guard is not None:
                    op.guard(values)
                if not isinstance(part, Expression):
                    inner = part
                elif watched:
                    inner = ValueOf(part, env)
                else:
                    shortcut = part.shortcut
                    inner = None if shortcut is None else shortcut(env, world)
                kind = type(inner)
                if kind is not ValueOf and kind is not Pending and inner is not None:
                    values.append(inner)
                    hole += 1
                    continue
                depth += 1
                context = (op, env, parts, values, context, depth, hole)
                if depth > max_depth:
                    raise too_deep(context, world.settings)
                if inner is not None:
                    term = inner
                    break
                op, parts, values, hole = part, part.operands, [], 0

            # With every part a value, apply its rule.
            else:
                steps += 1
                if steps > allowed:
                    allowed = world.allow(steps)
                if watched:
                    redex = Pending(op, env, values) if parts else term
                    before = context
                term = op.rule(values, env, world)
                if type(term) is Control:
                    world.will_jump()
                    term, context = term.transfer(context)
                    depth = depth_of(context)
                if watched:
                    yield redex, before, term, context
    except EoplError as error:
        error.span = error.span or op.span or _nearest_span(context)
        if not isinstance(error, LimitError):
            for link in links(context):
                if link[0].catch is not None:
                    raise _Caught(link[0].catch(error), context) from None
        raise
    except MemoryError:
        context = term = None
        raise LimitError("The program ran out of memory", op.span) from None
    finally:
        world.steps = steps


def _nearest_span(context: Context) -> Span | None:
    return next((link[0].span for link in links(context) if link[0].span), None)
