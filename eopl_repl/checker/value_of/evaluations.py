"""The evaluations that a term really makes, each inside the one that needs it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import cast

from eopl_repl.checker.tree import Evaluation
from eopl_repl.checker.value_of.rewriting import Rewriter
from eopl_repl.checker.value_of.stages import Position, finish
from eopl_repl.checker.value_of.worlds import UndoableWorld
from eopl_repl.derivation.nesting import Nesting
from eopl_repl.derivation.run import Rewrite, Run
from eopl_repl.derivation.value_of.tree import is_judged
from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.loop import Event, rewrite
from eopl_repl.machine.terms import Context, Pending, Term, is_value

_AFTER_A_SLIP = 2000  # more rewrites than the true run takes


def evaluation_of(
    start: Position,
    rewriter: Rewriter,
    world: UndoableWorld,
    run: Run,
    instead: Callable[[Term], Term | None] | None = None,
) -> tuple[Evaluation[Position], LimitError | None]:
    """With any limit that cut it short. `instead` gives the value that a student has for a term."""
    term, whole, limit = start.term, Evaluation(start, is_shown=False), None
    if is_value(term):
        return whole, None
    rewriter.forget()
    rewriter.used = 0
    try:
        finish(start, rewriter, world)  # This finds how far the run is worth following.
    except EoplError as error:
        limit = error if isinstance(error, LimitError) else None
    # One rewrite more finds the redex at which the program fails.
    events = islice(rewrite(term, world), rewriter.used + 1)
    if instead:
        events = islice(_misled(term, world, instead), rewriter.used + _AFTER_A_SLIP)
    waiting: Nesting[Evaluation[Position]] = Nesting()
    waiting.begin(None, whole)
    world.go_to(state := start.state)
    with suppress(EoplError):
        for event in events:
            step = Rewrite(event, world.moment(), "")
            passed = waiting.innermost.positions
            if len(passed) > 1 and all(map(is_value, cast(Pending, passed[-1].term).parts)):
                passed.pop()  # That term is this redex, which is an evaluation of its own.
            if step.redex is not term:
                made = Evaluation(Position(step.redex, state, step.before), is_judged(step, run))
                waiting.innermost.inner.append(made)
                waiting.begin(step.before, made)
            after = Position(step.term, state := world.state, step.context)
            if type(step.term) is Pending and step.context is step.before:
                waiting.innermost.positions.append(after)
            waiting.abandoned(step)
            for evaluation, _ in waiting.finished(step):
                evaluation.ends.append(after)
    whole.add_sizes()
    return whole, limit


def _misled(
    term: Term, world: UndoableWorld, instead: Callable[[Term], Term | None]
) -> Iterator[Event]:
    """The true rewrites, but for the value that each misjudged term ends in."""
    context: Context = None
    awaited: list[tuple[Context, Term]] = []
    while context or not is_value(term):
        redex, before, term, context = next(rewrite(term, world, context=context))
        if (claimed := instead(redex)) is not None:
            awaited.append((before, claimed))
        while awaited and is_value(term) and context is awaited[-1][0]:
            term = awaited.pop()[1]
        yield redex, before, term, context
