"""The evaluations that a term really makes, each inside the one that needs it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from eopl_repl.checker.value_of.rewriting import Rewriter
from eopl_repl.checker.value_of.stages import Position, finish
from eopl_repl.checker.value_of.worlds import UndoableWorld
from eopl_repl.derivation.nesting import Nesting
from eopl_repl.derivation.run import Rewrite, Run
from eopl_repl.derivation.value_of.tree import is_judged
from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.loop import rewrite
from eopl_repl.machine.terms import Pending, is_value


class Evaluation:
    __slots__ = ("ends", "inner", "is_shown", "positions", "size")

    def __init__(self, start: Position, is_shown: bool) -> None:
        self.positions = [start]  # and the pending terms that it goes through
        self.is_shown = is_shown  # the tracer's tree has a judgement for it
        self.size = int(is_shown)  # of that tree
        self.ends: list[Position] = []  # with its value, if it ever has one
        self.inner: list[Evaluation] = []

    def within(self) -> Iterator["Evaluation"]:
        """Those that it makes, nearest first."""
        found = list(self.inner)
        for evaluation in found:  # it grows
            yield evaluation
            found += evaluation.inner


def _is_ready(term: Pending) -> bool:
    return all(map(is_value, term.parts))


def evaluation_of(
    start: Position, rewriter: Rewriter, world: UndoableWorld, run: Run
) -> tuple[Evaluation, LimitError | None]:
    """With the limit that cut it short, if one did."""
    term, whole, limit = start.term, Evaluation(start, False), None
    if is_value(term):
        return whole, None
    rewriter.forget()
    rewriter.used = 0
    try:
        finish(start, rewriter, world)  # it knows where to give up
    except EoplError as error:
        limit = error if isinstance(error, LimitError) else None
    waiting: Nesting[Evaluation] = Nesting()
    waiting.begin(None, whole)
    world.go_to(state := start.state)
    with suppress(EoplError):
        # One rewrite more finds the redex at which the program fails.
        for event in islice(rewrite(term, world), rewriter.used + 1):
            step = Rewrite(event, world.moment(), "")
            if len(passed := waiting.innermost.positions) > 1 and _is_ready(passed[-1].term):
                passed.pop()  # it is this redex, which is an evaluation of its own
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
    for evaluation in reversed([whole, *whole.within()]):
        evaluation.size += sum(one.size for one in evaluation.inner)
    return whole, limit
