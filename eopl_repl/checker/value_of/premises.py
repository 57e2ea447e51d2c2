"""Which evaluation a premise speaks of, and why it is none that its conclusion makes."""

from collections.abc import Iterable
from typing import NamedTuple

from eopl_repl.checker.document.chains import Chain
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.terms.names import looks_like_environment, undefined
from eopl_repl.checker.terms.nodes import Node, Quote, Word, kind_written, nodes_of, peeled
from eopl_repl.checker.value_of.evaluations import Evaluation
from eopl_repl.checker.value_of.search import Nearest
from eopl_repl.checker.value_of.stages import Position
from eopl_repl.checker.value_of.steps import Checker
from eopl_repl.errors import LimitError
from eopl_repl.machine.terms import Pending, Term, ValueOf
from eopl_repl.syntax.phrases import Phrase

_MOST_TRIES = 300_000  # for all the premises of a tree


class Occurrence(NamedTuple):
    evaluation: Evaluation
    position: Position


class PremiseFinder:
    def __init__(self, checker: Checker) -> None:
        self._checker = checker
        self._tries = 0
        self._taken: set[Evaluation] = set()
        self.limit: LimitError | None = None  # that kept some evaluations from being known

    def find(self, premise: Chain, among: Iterable[Evaluation]) -> Occurrence | Nearest | None:
        """Its evaluation, or else how it differs from one of the same expression."""
        line, checker = premise.lines[0], self._checker
        node = line.node
        checker.prepare(line)
        checker.comparer.begin()
        fitting: list[Occurrence] = []
        missed: list[Occurrence] = []
        nearest = None
        for match in (
            Occurrence(one, at) for one in among for at in one.positions if _is_seen(at.term)
        ):
            self._tries += 1
            if self._tries > _MOST_TRIES:
                hint = "Write some of the judgements in between."
                raise LimitError("Stopped a long search for this premise", node.span, hint)
            checker.rewriter.used = 0
            if miss := checker.difference(node, match.position.term, lenient=False):
                missed.append(match)
                nearest = nearest or (miss if _has_its_expression(miss, node) else None)
                continue
            fitting.append(match)
            # Dots can make two expressions look alike.
            if all(self._merits(premise, match)):
                break
        fitting = fitting or [
            m for m in missed if not checker.difference(node, m.position.term, True)
        ]
        if not fitting:
            return nearest
        best = max(fitting, key=lambda one: self._merits(premise, one))
        self._taken.add(best.evaluation)
        return best

    def _merits(self, premise: Chain, match: Occurrence) -> tuple[bool, ...]:
        line, checker = premise.lines[0], self._checker
        checker.difference(line.node, match.position.term, lenient=True)
        return (
            checker.has_store_of(line, match.position),
            checker.comparer.locations.is_trial_expected(),
            self.has_value(premise, match.evaluation),
            match.evaluation not in self._taken,
        )

    def has_value(self, judgement: Chain, evaluation: Evaluation) -> bool:
        """Whether the value that it ends in, if it ends in one, is the evaluation's."""
        last, checker = judgement.lines[-1], self._checker
        checker.link(last, 0)
        return not kind_written(last.node) or any(
            not checker.difference(last.node, end.term, False) and checker.has_store_of(last, end)
            for end in evaluation.ends
        )

    def is_part(self, node: Node, evaluation: Evaluation) -> bool:
        """Whether a term quotes some part of the expression that is evaluated."""
        whole, fits = evaluation.positions[0].term, self._checker.comparer.quotes.fits
        phrases: list[Phrase] = list(whole.exp.inner_phrases()) if type(whole) is ValueOf else []
        for phrase in phrases:  # it grows
            if any(fits(quote, phrase) for quote in _quotes(node)):
                return True
            phrases += phrase.inner_phrases()
        return False

    def why_unused(self, summary: str, node: Node, nearest: Nearest | None) -> Mistake:
        if nearest:
            return self._checker.explained(summary, nearest._replace(step=None), 0)
        for word in nodes_of(node):
            if type(word) is Word and not word.definition and looks_like_environment(word):
                raise undefined(word)
        if self.limit:
            raise LimitError(self.limit.summary, node.span, self.limit.hint)
        return Mistake(summary, node.span, "The conclusion makes no such evaluation.")


def _is_seen(term: Term) -> bool:
    """One that only waits to be tidied looks just like the evaluation that comes of it."""
    return not (type(term) is Pending and term.op.silent)


def _quotes(node: Node) -> list[Quote]:
    return [one for one in peeled(node).core.inner() if type(one) is Quote]


def _has_its_expression(miss: Nearest, node: Node) -> bool:
    """Whether the difference lies past the quote."""
    marked = miss.difference.use or miss.difference.node
    return bool(quotes := _quotes(node)) and marked not in (node, peeled(node).core, *quotes)
