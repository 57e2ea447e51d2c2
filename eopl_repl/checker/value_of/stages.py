"""A run cut at its effects. Between two of them, the order of rewriting does not matter.

So the rules lead to a term just where, from one of these stages, rules with no effect do.
"""

from collections.abc import Iterator
from typing import NamedTuple

from eopl_repl.checker.value_of.loops import LoopWatch
from eopl_repl.checker.value_of.rewriting import Rewriter, Rewriting
from eopl_repl.checker.value_of.worlds import EMPTY, OrderedEffect, StoreState, UndoableWorld
from eopl_repl.errors import EoplError
from eopl_repl.machine.terms import Context, Pending, Term, depth_of, is_value, links, plug


class Position(NamedTuple):
    """Where a line leaves the computation."""

    term: Term
    state: StoreState = EMPTY
    context: Context = None  # that the line does not show, as for a premise of a tree


class Abandoned(EoplError):
    def __init__(self) -> None:
        super().__init__("Control jumps out of it, so it is abandoned")


class AfterEffect(NamedTuple):
    """The machine after `cost` rewrites. The last that is worth showing is `cause`."""

    focus: Term
    context: Context
    state: StoreState
    cause: Rewriting | None
    cost: int

    def term(self, outside: Context) -> Term:
        return plugged(self.focus, self.context, outside)


def plugged(term: Term, context: Context, outside: Context = None) -> Term:
    """The term in as much of its context as lies within `outside`."""
    for link in links(context):
        if link is outside:
            break
        term = plug(link, term)
    return term


def stages(start: Position, rewriter: Rewriter, world: UndoableWorld) -> Iterator[AfterEffect]:
    """The start, the machine after each effect, and its value. A program's fault is raised.

    The world is in each stage's state when that is given.
    """
    term, state, outside = start
    world.go_to(state)
    yield AfterEffect(term, outside, state, None, 0)
    if is_value(term):
        return
    world.go_to(state)
    world.effect, cause = None, None
    watch = LoopWatch(rewriter.fingerprints)
    events = rewriter.events(term, outside, world)
    for cost, (redex, _, term, context) in enumerate(events, 1):
        rewriter.count(term)
        effect: OrderedEffect | None = world.effect
        if effect is OrderedEffect.JUMP and not _is_within(context, outside):
            raise Abandoned
        if effect or not (cause and type(redex) is Pending and redex.op.pacing.silent):
            cause = Rewriting(redex, term, 1)
        is_last = context is outside and is_value(term)
        if effect or is_last:
            yield (stage := AfterEffect(term, context, world.state, cause, cost))
            if is_last:
                return
            world.go_to(stage.state)
            world.effect, watch = None, LoopWatch(rewriter.fingerprints)
        else:
            watch.see(term, context)


def finish(start: Position, rewriter: Rewriter, world: UndoableWorld) -> None:
    """Run to the end, for the fault that may come first."""
    for _ in stages(start, rewriter, world):
        pass


def _is_within(context: Context, outside: Context) -> bool:
    if outside is None:
        return True
    return next((k for k in links(context) if depth_of(k) <= depth_of(outside)), None) is outside
