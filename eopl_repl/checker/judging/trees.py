"""An inference tree, judged: each judgement must hold, and be one that the one below needs."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from eopl_repl.checker.explaining.mistakes import Mistake
from eopl_repl.checker.judging.chains import ChainJudge, failed
from eopl_repl.checker.judging.evaluations import Evaluation, evaluation_of
from eopl_repl.checker.judging.premises import Finder, Match
from eopl_repl.checker.judging.search import Miss
from eopl_repl.checker.reading.derivation import Chain
from eopl_repl.checker.reading.gathering import judgements_of
from eopl_repl.checker.reading.names import UndefinedError
from eopl_repl.checker.verdict import Jump, Verdict
from eopl_repl.errors import EoplError, LimitError, count

_GLANCE = 2000  # rewrites
_UPSIDE_DOWN = "A conclusion goes below its bar, and its premises go above."


class _Below(NamedTuple):
    """What a premise stands on."""

    conclusion: Chain
    evaluation: Evaluation | None  # of the nearest judgement on the way down that has one
    # Its term is the one that was meant. If not, a premise is not to blame for being unused.
    is_sure: bool


class TreeJudge:
    def __init__(self, judge: ChainJudge, root: Chain) -> None:
        self._judge = judge
        self._checker = judge.checker
        self._root = root
        self._finder = Finder(judge.checker)
        self._found: list[Verdict] = []
        self._evaluations: dict[Chain, Evaluation] = {}
        self._jumps: dict[Chain, Jump | None] = {}  # of the judgements that were taken step by step
        self.used = 0  # premises that their conclusions use

    def verdict(self) -> Verdict:
        checker, most, root = self._checker, self._checker.max_skip, self._root
        judgements = judgements_of(root)
        faults = [one for part in judgements for one in part.faults]
        faults += self._judge.define(root.definitions)
        checker.max_skip = None  # what a judgement skips depends on its premises
        try:
            ending = self._climb()
        finally:
            checker.max_skip = most
        problems = [one for one in self._found if one.problem]
        if faults:  # what cannot be read may be the very definition that another line needs
            problems = [one for one in problems if not isinstance(one.problem, UndefinedError)]
        problems += [Verdict(fault, fault.line) for fault in faults]
        jumps = {part: jump for part in judgements if (jump := self._jump(part))}
        if most is not None and not problems:
            problems = [
                Verdict(checker.too_hasty(part.lines[-1].node, jump.skipped, most), jump.line)
                for part, jump in jumps.items()
                if jump.skipped > most
            ]
        size = count(sum(not one.proof for one in judgements), "judgement")
        return min(problems, key=_position, default=Verdict())._replace(
            complete=not faults and self._judge.is_complete(root),
            steps=sum(one.steps for one in self._found),
            jump=max(sorted(jumps.values()), key=lambda jump: jump.skipped, default=None),
            ending=f"It is a tree of {size}. {ending}",
            first=min(one.first for one in judgements),
            notes=checker.notes,
        )

    def has_only_parts(self) -> bool:
        """Whether every premise of the root is about some part of its expression."""
        whole = self._evaluations.get(self._root)
        nodes = [premise.lines[0].node for premise in self._root.premises]
        return whole is not None and all(self._finder.is_part(node, whole) for node in nodes)

    def _climb(self) -> str:
        """Judge from the root up, and say where the root ends."""
        root = self._root
        holds = self._alone(root)
        ending = self._judge.ending(root, self._judge.is_complete(root)) if holds else ""
        is_set = self._judge.assignment.program is not None and root in self._evaluations
        waiting = [_Below(root, self._evaluations.get(root), holds or is_set)]
        for below in waiting:  # it grows
            for part in filter(None, (*below.conclusion.premises, below.conclusion.proof)):
                is_used = bool(part.lines) and self._premise(part, below)
                waiting.append(_Below(part, self._evaluations.get(part, below.evaluation), is_used))
        return ending

    def _alone(self, judgement: Chain) -> bool:
        """Whether it holds, taking its term as given."""
        if not judgement.lines:
            return False
        found = self._judge.begin(judgement.lines[0], is_set=judgement is self._root)
        if not found.valid:
            self._found += [found] * (judgement is self._root)
            return False
        term = self._checker.term
        evaluation, limit = evaluation_of(term, self._checker.rewriter, self._checker.run)
        self._finder.limit = self._finder.limit or limit
        return self._holds(judgement, evaluation)

    def _premise(self, premise: Chain, below: _Below) -> bool:
        """Judge it, and say whether it is used."""
        line = premise.lines[0]
        try:
            found = self._finder.find(premise, _candidates(premise, below))
            if isinstance(found, Match):
                self.used += 1
                self._checker.take_up(line.node, found.term)
                self._holds(premise, found.evaluation)
                return True
            mistake = self._unused(premise, below, found)
        except EoplError as error:
            self._found.append(failed(error, line))
            return False
        known = len(self._found)
        self._glance_at(premise)
        if all(one.valid for one in self._found[known:]):  # or its being false is the plainer fault
            if mistake and self._is_upside_down(premise, below.conclusion):
                mistake = mistake._replace(hint=_UPSIDE_DOWN)
            self._found[known:] = [Verdict(mistake, line.number)] if mistake else []
        return False

    def _glance_at(self, premise: Chain) -> None:
        """Judge one that nothing uses, unless that takes long."""
        rewriter, known, limit = self._checker.rewriter, len(self._found), self._finder.limit
        most, rewriter.limit = rewriter.limit, min(rewriter.limit, _GLANCE)
        try:
            self._alone(premise)
        finally:
            rewriter.limit, self._finder.limit = most, limit
        if any(isinstance(one.problem, LimitError) for one in self._found[known:]):
            del self._found[known:]
            self._evaluations.pop(premise, None)

    def _holds(self, judgement: Chain, evaluation: Evaluation) -> bool:
        self._evaluations[judgement] = evaluation
        self._checker.rewriter.used = 0
        is_short = len(judgement.lines) == 2 and self._judge.is_complete(judgement)
        is_inferred = judgement.premises or judgement.proof
        if is_inferred and is_short and self._finder.has_value(judgement, evaluation):
            found = Verdict(steps=1)  # with no second evaluation of all that is above it
        else:
            found = self._judge.steps(judgement.lines)
            self._jumps[judgement] = found.jump
        if is_short and isinstance(mistake := found.problem, Mistake):
            found = found._replace(problem=mistake._replace(summary="This judgement is false"))
        self._found.append(found)
        return found.valid

    def _jump(self, judgement: Chain) -> Jump | None:
        """The judgements that are left out above it, unless its own steps make up for them."""
        known = self._evaluations
        if judgement not in known or len(judgement.lines) < 2 or judgement.proof:
            return None
        shown = {known[one] for one in judgement.premises if one in known}
        left_out = sum(one.size for one in known[judgement].inner) - sum(one.size for one in shown)
        jump = Jump(judgement.lines[-1].number, left_out)
        own = self._jumps.get(judgement, jump)
        return min(jump, own, key=lambda one: one.skipped) if own and left_out > 0 else None

    def _unused(self, premise: Chain, below: _Below, nearest: Miss | None) -> Mistake | None:
        """None where the fault may be the conclusion's alone."""
        conclusion, evaluation, is_sure = below
        node = premise.lines[0].node
        summary = f"The conclusion on line {conclusion.first} does not use this premise"
        is_known = evaluation and evaluation.values and (is_sure or conclusion is self._root)
        if evaluation and is_known and not nearest and self._finder.is_part(node, evaluation):
            return Mistake(summary, node.span, "That part of the program is never evaluated there.")
        return self._finder.why_unused(summary, node, nearest) if is_sure else None

    def _is_upside_down(self, premise: Chain, conclusion: Chain) -> bool:
        with suppress(EoplError):
            if premise in self._evaluations and conclusion.lines:
                found = self._finder.find(conclusion, self._evaluations[premise].within())
                return isinstance(found, Match)
        return False


def _candidates(premise: Chain, below: _Below) -> Iterator[Evaluation]:
    conclusion, evaluation, is_sure = below
    if evaluation is None:
        return
    if premise is conclusion.proof:  # it states the conclusion again
        yield evaluation
        if is_sure:
            return
    yield from evaluation.within()
    # A term may stand on another way to write it, as (value-of-program ...) does.
    if not is_sure or premise.lines[0].node.span.text != conclusion.lines[0].node.span.text:
        yield evaluation


def _position(verdict: Verdict) -> tuple[int, int]:
    span = verdict.problem.span if verdict.problem else None
    return verdict.line or 0, span.place().column if span else 0
