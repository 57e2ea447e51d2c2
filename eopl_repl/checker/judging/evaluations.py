"""The evaluations that a term really makes, each inside the one that needs it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from eopl_repl.checker.judging.rewriting import Rewriter
from eopl_repl.derivation.nesting import Nesting
from eopl_repl.derivation.run import Rewrite, Run
from eopl_repl.derivation.tree import is_judged
from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.loop import rewrite
from eopl_repl.machine.terms import Pending, Term, is_value
from eopl_repl.machine.values import Value


class Evaluation:
    __slots__ = ("inner", "is_shown", "size", "terms", "values")

    def __init__(self, term: Term, is_shown: bool) -> None:
        self.terms = [term]  # and the pending terms that it goes through
        self.is_shown = is_shown  # the tracer's tree has a judgement for it
        self.size = int(is_shown)  # of that tree
        self.values: list[Value] = []  # its value, if it ever ends
        self.inner: list[Evaluation] = []

    def within(self) -> Iterator["Evaluation"]:
        """Those that it makes, nearest first."""
        found = list(self.inner)
        for evaluation in found:  # it grows
            yield evaluation
            found += evaluation.inner


def _is_ready(term: Pending) -> bool:
    return all(map(is_value, term.parts))


def evaluation_of(term: Term, rewriter: Rewriter, run: Run) -> tuple[Evaluation, LimitError | None]:
    """With the limit that cut it short, if one did."""
    whole, limit = Evaluation(term, False), None
    if is_value(term):
        return whole, None
    rewriter.forget()
    rewriter.used = 0
    try:
        rewriter.finish(term)  # it knows where to give up
    except EoplError as error:
        limit = error if isinstance(error, LimitError) else None
    waiting: Nesting[Evaluation] = Nesting()
    waiting.begin(None, whole)
    with suppress(EoplError):
        # One rewrite more finds the redex at which the program fails.
        for event in islice(rewrite(term, rewriter.world, watched=True), rewriter.used + 1):
            step = Rewrite(event, rewriter.world.moment(), "")
            if len(terms := waiting.innermost.terms) > 1 and _is_ready(terms[-1]):
                terms.pop()  # it is this redex, which is an evaluation of its own
            if step.redex is not term:
                made = Evaluation(step.redex, is_judged(step, run))
                waiting.innermost.inner.append(made)
                waiting.begin(step.before, made)
            if type(step.term) is Pending:
                waiting.innermost.terms.append(step.term)
            waiting.abandoned(step)
            for evaluation, _ in waiting.finished(step):
                evaluation.values.append(step.term)
    for evaluation in reversed([whole, *whole.within()]):
        evaluation.size += sum(one.size for one in evaluation.inner)
    return whole, limit
