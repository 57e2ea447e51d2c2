"""An inference tree, judged: each judgement must hold, and be one that the one below needs."""

from collections.abc import Iterator
from itertools import chain as joined
from typing import NamedTuple

from eopl_repl.checker.explaining.mistakes import Mistake
from eopl_repl.checker.judging.chains import ChainJudge, failed
from eopl_repl.checker.judging.evaluations import Evaluation, evaluation_of
from eopl_repl.checker.judging.search import Miss
from eopl_repl.checker.reading.derivation import Chain
from eopl_repl.checker.reading.gathering import judgements_of
from eopl_repl.checker.reading.names import UndefinedError, looks_like_environment, undefined
from eopl_repl.checker.reading.terms import Node, Quote, Word, kind_written, nodes_of, peeled
from eopl_repl.checker.verdict import Jump, Verdict
from eopl_repl.errors import EoplError, LimitError, count
from eopl_repl.machine.terms import Term, ValueOf
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.phrases import Phrase

_UNUSED = "The conclusion on line {} does not use this premise"
_UPSIDE_DOWN = "A conclusion goes below its bar, and its premises go above."


class _Place(NamedTuple):
    """Where a judgement stands."""

    conclusion: Chain
    evaluation: Evaluation | None  # of the nearest judgement below that has one
    is_sound: bool  # nothing is wrong with the conclusion, so it decides what a premise may be
    is_proof: bool = False  # it is the conclusion again, at the foot of a numbered tree


class TreeJudge:
    def __init__(self, judge: ChainJudge) -> None:
        self._judge = judge
        self._checker = judge.checker
        self._found: list[Verdict] = []
        self._matched: dict[Chain, Evaluation] = {}
        self._chain_jumps: dict[Chain, Jump | None] = {}
        self._taken: set[Evaluation] = set()
        self._limit: LimitError | None = None
        self.used = 0  # premises that their conclusions use

    def verdict(self, root: Chain) -> Verdict:
        checker, most = self._checker, self._checker.max_skip
        judgements = judgements_of(root)
        faults = [one for part in judgements for one in part.faults]
        faults += self._judge.define(root.definitions)
        checker.max_skip = None  # what a judgement skips depends on its premises
        try:
            ending = self._climb(root)
        finally:
            checker.max_skip = most
        jumps = [jump for part in judgements if (jump := self._jump(part))]
        problems = [one for one in self._found if one.problem]
        if faults:  # what cannot be read may be the very definition that another line needs
            problems = [one for one in problems if not isinstance(one.problem, UndefinedError)]
        problems += [Verdict(fault, fault.line) for fault in faults]
        if most is not None and not problems:
            hasty = [(part, jump) for part in judgements if (jump := self._jump(part))]
            problems = [
                Verdict(checker.too_hasty(part.lines[-1].node, jump.skipped, most), jump.line)
                for part, jump in hasty
                if jump.skipped > most
            ]
        size = count(sum(not one.proof for one in judgements), "judgement")
        return min(problems, key=_position, default=Verdict())._replace(
            complete=not faults and self._judge.is_complete(root),
            steps=sum(one.steps for one in self._found),
            jump=max(sorted(jumps), key=lambda jump: jump.skipped, default=None),
            ending=f"They make a tree of {size}. {ending}",
            first=min(one.first for one in judgements),
            notes=checker.notes,
        )

    def _climb(self, root: Chain) -> str:
        """Judge from the root up, and say where the root ends."""
        is_sound = self._alone(root, is_root=True)
        ending = self._judge.ending(root, self._judge.is_complete(root)) if is_sound else ""
        waiting = [(root, self._matched.get(root), is_sound)]
        for below, evaluation, is_sound in waiting:  # it grows
            for part in (*below.premises, *([below.proof] if below.proof else [])):
                holds = self._premise(
                    part, _Place(below, evaluation, is_sound, part is below.proof)
                )
                waiting.append((part, self._matched.get(part, evaluation), holds))
        return ending

    def _alone(self, judgement: Chain, is_root: bool = False) -> bool:
        """Whether it holds, taking its term as given."""
        if not judgement.lines:
            return False
        found = self._judge.begin(judgement.lines[0], is_set=is_root)
        if not found.valid:
            self._found += [found] * is_root
            return False
        term = self._checker.term
        evaluation, limit = evaluation_of(term, self._checker.rewriter, self._checker.run)
        self._limit = self._limit or limit
        return self._holds(judgement, evaluation, term)

    def _premise(self, premise: Chain, place: _Place) -> bool:
        """Whether it is used and holds."""
        if not premise.lines:
            return False
        line = premise.lines[0]
        try:
            self._checker.prepare(line.node)
            found = self._find(premise, place)
            if isinstance(found, tuple) and not isinstance(found, Miss):
                self.used += 1
                self._checker.take_up(line.node, found[1])
                return self._holds(premise, *found)
            mistake = self._unused(line.node, place, found)
        except EoplError as error:
            self._found.append(failed(error, line))
            return False
        known = len(self._found)
        if not self._alone(premise) and any(one.problem for one in self._found[known:]):
            return False  # that it is false is the plainer fault
        if mistake and self._is_upside_down(premise, place):
            mistake = mistake._replace(hint=_UPSIDE_DOWN)
        self._found[known:] = [Verdict(mistake, line.number)] if mistake else []
        return False

    def _find(self, premise: Chain, place: _Place) -> tuple[Evaluation, Term] | Miss | None:
        """The evaluation that it speaks of, or else the nearest to it."""
        node, checker = premise.lines[0].node, self._checker
        nearest: Miss | None = None
        checker.comparer.begin()
        for is_lenient in (False, True):
            fitting = []
            for evaluation, term in self._candidates(node, place):
                checker.rewriter.used = 0
                if miss := checker.difference(node, term, is_lenient):
                    nearest = nearest or (miss if _is_about_an_environment(miss, node) else None)
                    continue
                fitting.append((evaluation, term))
                # Dots can make two expressions look alike.
                is_new = place.is_proof or evaluation not in self._taken
                if is_new and self._has_value(premise, evaluation):
                    return fitting[-1]
            if fitting:
                return next(
                    (one for one in fitting if self._has_value(premise, one[0])), fitting[0]
                )
        return nearest

    def _candidates(self, node: Node, place: _Place) -> Iterator[tuple[Evaluation, Term]]:
        if (below := place.evaluation) is None:
            return
        is_reworded = any(
            line.node.span.text != node.span.text for line in place.conclusion.lines[:1]
        )
        if place.is_proof and place.conclusion in self._matched:
            found: Iterator[Evaluation] = iter([below])
        else:  # a term may stand on another way to write it, as (value-of-program ...) does
            found = joined(below.within(), [below] * (is_reworded or not place.is_sound))
        for evaluation in found:
            for term in evaluation.terms:
                yield evaluation, term

    def _has_value(self, judgement: Chain, evaluation: Evaluation) -> bool:
        """Whether the value that it ends in, if it ends in one, is the evaluation's."""
        last = judgement.lines[-1].node
        self._checker.names.link(last, 0)
        if not kind_written(last):
            return True
        return any(not self._checker.difference(last, one, False) for one in evaluation.values)

    def _holds(self, judgement: Chain, evaluation: Evaluation, term: Term) -> bool:
        self._matched[judgement] = evaluation
        self._taken.add(evaluation)
        self._checker.rewriter.used = 0
        lines, is_inferred = judgement.lines, bool(judgement.premises or judgement.proof)
        is_short = len(lines) == 2 and self._judge.is_complete(judgement)
        if is_inferred and is_short and self._has_value(judgement, evaluation):
            found = Verdict(steps=1)  # and no second evaluation of all that is above it
        else:
            found = self._judge.steps(lines)
            self._chain_jumps[judgement] = found.jump
        if is_short and isinstance(found.problem, Mistake):
            found = found._replace(
                problem=found.problem._replace(summary="This judgement is false")
            )
        self._found.append(found)
        return found.valid

    def _jump(self, judgement: Chain) -> Jump | None:
        """The judgements that are left out above it, unless its own steps make up for them."""
        if judgement not in self._matched or len(judgement.lines) < 2 or judgement.proof:
            return None
        evaluation = self._matched[judgement]
        shown = {self._matched[one] for one in judgement.premises if one in self._matched}
        left_out = sum(one.size for one in evaluation.inner) - sum(one.size for one in shown)
        jump = Jump(judgement.lines[-1].number, left_out)
        own = self._chain_jumps.get(judgement, jump)
        return min(jump, own, key=lambda one: one.skipped) if own and left_out > 0 else None

    def _unused(self, node: Node, place: _Place, nearest: Miss | None) -> Mistake | None:
        """None where the fault may be the conclusion's alone."""
        summary = _UNUSED.format(place.conclusion.first)
        if (
            place.conclusion in self._matched
            and not nearest
            and self._is_never_reached(node, place)
        ):
            return Mistake(summary, node.span, "That part of the program is never evaluated there.")
        if not place.is_sound:
            return None
        if nearest:
            return self._checker.explained(summary, nearest._replace(step=None), 0)
        for word in nodes_of(node):
            if type(word) is Word and not word.definition and looks_like_environment(word):
                raise undefined(word)
        if self._limit:
            raise LimitError(self._limit.summary, node.span, self._limit.hint)
        return Mistake(
            summary, node.span, "It is none of the evaluations that the conclusion makes."
        )

    def _is_never_reached(self, node: Node, place: _Place) -> bool:
        term = place.evaluation.terms[0] if place.evaluation else None
        if self._limit or place.is_proof or type(term) is not ValueOf:
            return False
        return any(self._is_part(node, one) for one in term.exp.inner_phrases())

    def has_only_parts(self, root: Chain) -> bool:
        """Whether every premise is about some part of the root's expression."""
        term = self._matched[root].terms[0] if root in self._matched else None
        return type(term) is ValueOf and all(
            self._is_part(one.lines[0].node, term.exp) for one in root.premises
        )

    def _is_part(self, node: Node, whole: Phrase) -> bool:
        """Whether the expression that a term quotes is somewhere in that phrase."""
        quotes = [one for one in peeled(node).core.inner() if type(one) is Quote]
        phrases = [whole]
        for phrase in phrases:  # it grows
            if any(self._checker.comparer.quotes.fits(quote, phrase) for quote in quotes):
                return True
            phrases += phrase.inner_phrases()
        return False

    def _is_upside_down(self, premise: Chain, place: _Place) -> bool:
        if premise not in self._matched or not place.conclusion.lines:
            return False
        try:
            found = self._find(place.conclusion, _Place(premise, self._matched[premise], True))
        except EoplError:
            return False
        return isinstance(found, tuple) and not isinstance(found, Miss)


def _is_about_an_environment(miss: Miss, node: Node) -> bool:
    """Whether the expression is the right one, and the difference comes after it."""
    marked = miss.difference.use or miss.difference.node
    earlier = [one for one in peeled(node).core.inner() if type(one) is Quote]
    is_later = not any(marked is one for one in (node, peeled(node).core, *earlier))
    return bool(earlier) and (is_later or isinstance(miss.difference.expected, Environment))


def _position(verdict: Verdict) -> tuple[int, int]:
    span = verdict.problem.span if verdict.problem else None
    return verdict.line or 0, span.place().column if span else 0
