"""A step measured against the tracer: how many of its lines would do the same work."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from eopl_repl.checker.value_of.worlds import StoreState, UndoableWorld
from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.run import Rewrite, Run
from eopl_repl.derivation.value_of.lines import lines_of
from eopl_repl.errors import EoplError
from eopl_repl.languages.checkable import Checkable
from eopl_repl.machine.loop import rewrite
from eopl_repl.machine.terms import Context, Link, Operation, Term, depth_of, hole_of
from eopl_repl.machine.values import Environment

_NOWHERE = Environment({}, None)


class Move(NamedTuple):
    """The machine's first `cost` rewrites of `term`, which stands in `context`."""

    term: Term
    context: Context
    cost: int


def inside(op: Operation, index: int, context: Context, depth: int = 1) -> Link:
    """A part of `op`, `depth` links into `context`. It holds only what lines ask of a context."""
    return (op, _NOWHERE, (), [], None, depth_of(context) + depth, index)


def lines_skipped(moves: Iterable[Move], run: Run) -> int:
    events = (event for move in moves for event in islice(_rewrites(move, run), move.cost))
    lines = lines_of(run, events=(event for event in events if not _is_unseen(event, run)))
    return max(sum(1 for _ in lines) - 1, 0)


def next_line(term: Term, run: Run, world: UndoableWorld) -> Line | EoplError | None:
    """The line that the tracer would write under a term. None under a value.

    It leaves the run's `world` as that line does.
    """
    faults: list[EoplError] = []
    states: dict[Rewrite, StoreState] = {}

    def events() -> Iterator[Rewrite]:
        try:
            for event in _rewrites(Move(term, None, 0), run):
                states[event] = world.state
                yield event
        except EoplError as error:
            faults.append(error)

    if line := next(lines_of(run, events=events()), None):
        world.go_to(states[line.rewrites[-1]])  # the tracer has looked one rewrite further
    return line or next(iter(faults), None)


def _rewrites(move: Move, run: Run) -> Iterator[Rewrite]:
    for redex, before, term, after in rewrite(move.term, run.world):
        event = (redex, _within(before, move.context), term, _within(after, move.context))
        yield Rewrite(event, run.world.moment(), "")


def _is_unseen(event: Rewrite, run: Run) -> bool:
    return isinstance(run.language, Checkable) and run.language.is_unseen(event.op, event.redex.env)


def _within(inner: Context, outer: Context) -> Context:
    if inner is None or outer is None:
        return inner or outer
    return inside(*hole_of(inner), outer, depth_of(inner))
