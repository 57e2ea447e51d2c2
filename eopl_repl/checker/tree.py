"""The judge of a tree, in any notation. Each judgement must hold, and be used by the one below."""

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import Generic, NamedTuple

from eopl_repl.checker.chain import ChainJudge, judge_chain
from eopl_repl.checker.marks import Mark, Verdict, mark_of
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.notation import (
    CheckedNotation,
    Nearest,
    Pattern,
    Position,
    Written,
    WrittenStep,
)
from eopl_repl.errors import EoplError, count
from eopl_repl.syntax.recursion import deep_recursion

_FALSE = "This judgement is false"
_UPSIDE_DOWN = "A conclusion goes below its bar, and its premises go above."
_BY_PREMISES = "It follows from its premises, though one of them is wrong."


class WrittenJudgement(Generic[Written]):
    """A chain, which most often has only a term and its value, and the premises above it."""

    def __init__(self, steps: Sequence[WrittenStep[Written]]) -> None:
        self.steps = steps
        self.premises: list[WrittenJudgement[Written]] = []
        self.proof: WrittenJudgement[Written] | None = None  # the numbered tree that it refers to

    @property
    def line(self) -> int:
        return self.steps[0].line

    def all(self) -> list["WrittenJudgement[Written]"]:
        """It and each judgement above it, nearest first."""
        found = [self]
        for judgement in found:  # The list grows as it is read.
            found += judgement.premises
            found += [judgement.proof] if judgement.proof else []
        return found


class Evaluation(Generic[Position]):
    """What the rules really do from a position, with each evaluation that they make on the way."""

    def __init__(self, start: Position, is_shown: bool = True) -> None:
        self.positions = [start]  # It may go through others that a premise can speak of.
        self.ends: list[Position] = []  # Its answer, if it ever has one.
        self.inner: list[Evaluation[Position]] = []
        self.size = int(is_shown)  # The judgements that the tracer's tree has for it.

    def within(self) -> list["Evaluation[Position]"]:
        """Those that it makes, nearest first."""
        found = list(self.inner)
        for evaluation in found:  # The list grows as it is read.
            found += evaluation.inner
        return found

    def add_sizes(self) -> None:
        for evaluation in reversed([self, *self.within()]):
            evaluation.size += sum(one.size for one in evaluation.inner)


class Occurrence(NamedTuple, Generic[Position]):
    evaluation: Evaluation[Position]
    position: Position


class Conclusion(NamedTuple, Generic[Written, Position]):
    """What a premise stands on."""

    judgement: WrittenJudgement[Written]
    evaluation: Evaluation[Position] | None  # None where no term can be made of it
    others: Sequence[Evaluation[Position]] = ()  # After a slip, a premise may belong to these.
    is_sure: bool = True  # If its own term may be the slip, an unused premise is not blamed.

    def candidates(
        self, premise: WrittenJudgement[Written], taken: Sequence[Occurrence[Position]]
    ) -> list[Evaluation[Position]]:
        """Those that no other premise has taken come first."""
        wholes = [*filter(None, [self.evaluation]), *self.others]
        if premise is self.judgement.proof and self.is_sure:
            return wholes
        used = {occurrence.evaluation for occurrence in taken}
        among = [evaluation for whole in wholes for evaluation in whole.within()]
        among.sort(key=lambda evaluation: evaluation in used)
        # A judgement may stand on another way to write it, or on its own first step.
        texts = [[step.span.text for step in one.steps] for one in (premise, self.judgement)]
        return among if texts[0] == texts[1] and self.is_sure else among + wholes


class TreeNotation(CheckedNotation[Written, Pattern, Position, Nearest]):
    """A `claim` is the patterns of one judgement."""

    counts_restated = True  # Whether a judgement that a numbered tree proves is a step too.

    @abstractmethod
    def evaluation(
        self, position: Position, assumed: Sequence[Sequence[Pattern]] = ()
    ) -> Evaluation[Position]:
        """What the rules do from there, if the `assumed` claims are taken to be true."""

    @abstractmethod
    def find(
        self, claim: Sequence[Pattern], among: Sequence[Evaluation[Position]]
    ) -> Occurrence[Position] | None:
        """The first that the claim is about, though one of which it is true is preferred."""

    @abstractmethod
    def take_up(self, claim: Sequence[Pattern], position: Position) -> Position | Mistake:
        """Begin from the position that `find` has given."""

    @abstractmethod
    def holds(self, claim: Sequence[Pattern], evaluation: Evaluation[Position]) -> bool:
        """Whether it ends in the evaluation's answer. Nothing is evaluated again."""

    @abstractmethod
    def why_unused(
        self, claim: Sequence[Pattern], below: Evaluation[Position], line: int, is_sure: bool
    ) -> Mistake | None:
        """Why it is no premise of the conclusion on that line. None if that may be to blame."""

    @abstractmethod
    def is_part(self, claim: Sequence[Pattern], below: Evaluation[Position]) -> bool:
        """Whether it is about some part of the expression below."""

    def is_side_condition(self, claim: Sequence[Pattern]) -> bool:
        """Whether it is no evaluation, and so only has to be true."""
        return False

    def judge_briefly(
        self, steps: Sequence[WrittenStep[Written]]
    ) -> ChainJudge[Written, Pattern, Position, Nearest]:
        """For a premise that nothing uses, which is not worth a long search."""
        return judge_chain(self, steps)


class TreeJudge(Generic[Written, Pattern, Position, Nearest]):
    def __init__(self, notation: TreeNotation[Written, Pattern, Position, Nearest]) -> None:
        self._notation = notation
        self._marks: dict[WrittenJudgement[Written], list[Mark]] = {}
        self.evaluation: Evaluation[Position] | None = None  # of the root
        self.used = 0  # premises that their conclusions use

    def verdict(
        self, root: WrittenJudgement[Written], is_set: bool, max_skip: int | None
    ) -> Verdict:
        chain = ChainJudge(self._notation)
        chain.begin(root.steps[0], is_set)
        if chain.lines:
            self.evaluation = self._notation.evaluation(chain.lines[0].position)
        for step in root.steps[1:]:
            chain.follow(step)
        whole = chain.verdict()
        with deep_recursion():
            self._climb(Conclusion(root, self.evaluation, is_sure=whole.valid), chain)
        judgements = root.all()
        marks = [mark for judgement in judgements for mark in self._marks[judgement]]
        if max_skip is not None and not any(mark.problem for mark in marks):
            marks = [mark for one in judgements for mark in self._paced(one, max_skip)]
        size = count(sum(not one.proof for one in judgements), "judgement")
        ending = f"It is a tree of {size}. {whole.ending}"
        return whole._replace(marks=marks, ending=ending)

    def has_only_parts(self, root: WrittenJudgement[Written]) -> bool:
        """Whether every premise of the root is about some part of its expression."""
        claims = [self._claim(premise) for premise in root.premises]
        below = self.evaluation
        return all(one and below and self._notation.is_part(one, below) for one in claims)

    def _claim(self, judgement: WrittenJudgement[Written]) -> list[Pattern]:
        """As much of it as can be read."""
        patterns = []
        with suppress(EoplError):
            for step in judgement.steps:
                if isinstance(step.term, EoplError):
                    break
                patterns.append(self._notation.read(step.term))
        return patterns

    def _climb(
        self,
        conclusion: Conclusion[Written, Position],
        chain: ChainJudge[Written, Pattern, Position, Nearest],
        is_inferred: bool = False,
    ) -> None:
        """Judge the premises, and then give the conclusion its marks in the light of them."""
        judgement, evaluation = conclusion.judgement, conclusion.evaluation
        marks = self._marks[judgement] = chain.marks
        left_out = sum(one.size for one in evaluation.inner) if evaluation else 0
        taken: list[Occurrence[Position]] = []
        assumed: list[list[Pattern]] = []
        for premise in [*judgement.premises, *filter(None, [judgement.proof])]:
            if self._premise(premise, conclusion, taken) and evaluation:
                assumed.append(self._claim(premise))
                after_slips = self._notation.evaluation(evaluation.positions[0], assumed)
                conclusion = conclusion._replace(others=[after_slips, *conclusion.others])
        left_out -= sum(one.size for one in {occurrence.evaluation for occurrence in taken})
        last = marks[-1]
        if isinstance(last.problem, Mistake) and len(marks) == 2:
            marks[-1] = last._replace(problem=last.problem._replace(summary=_FALSE))
            if assumed and self._notation.holds(self._claim(judgement), conclusion.others[0]):
                marks[-1] = Mark(last.line, "right", remark=_BY_PREMISES)
        elif last.skipped is not None and judgement.proof:
            marks[-1] = last._replace(skipped=0 if self._notation.counts_restated else None)
        elif last.skipped is not None:
            # Its own steps may make up for the premises that it lacks.
            own = left_out if is_inferred else max(mark.skipped or 0 for mark in marks)
            marks[1:] = [mark._replace(skipped=0) if mark.skipped else mark for mark in marks[1:]]
            marks[-1] = last._replace(skipped=max(min(own, left_out), 0))

    def _premise(
        self,
        premise: WrittenJudgement[Written],
        below: Conclusion[Written, Position],
        taken: list[Occurrence[Position]],
    ) -> bool:
        """Judge it and all above it, and say whether it is false."""
        notation, claim = self._notation, self._claim(premise)
        problem: Mistake | EoplError | None = None
        if claim and not notation.is_side_condition(claim):
            try:
                if found := notation.find(claim, below.candidates(premise, taken)):
                    self.used += 1
                    return self._used_premise(premise, claim, found, taken)
                if below.evaluation:
                    line = below.judgement.line
                    problem = notation.why_unused(claim, below.evaluation, line, below.is_sure)
            except EoplError as error:
                problem = error
        chain = notation.judge_briefly(premise.steps)
        own = notation.evaluation(chain.lines[0].position) if chain.lines else None
        is_false = any(mark.name == "wrong" for mark in chain.marks)
        others = [*filter(None, [below.evaluation]), *below.others]
        self._climb(Conclusion(premise, own, others, is_sure=False), chain)
        if problem and not is_false:  # Otherwise its being false is the plainer fault.
            if isinstance(problem, Mistake) and own and self._is_above(below.judgement, own):
                problem = problem._replace(hint=_UPSIDE_DOWN)
            self._marks[premise] = [mark_of(problem, premise.line)]
            self._marks[premise] += [Mark(step.line, "given") for step in premise.steps[1:]]
        return is_false

    def _used_premise(
        self,
        premise: WrittenJudgement[Written],
        claim: Sequence[Pattern],
        found: Occurrence[Position],
        taken: list[Occurrence[Position]],
    ) -> bool:
        notation, (first, *rest) = self._notation, premise.steps
        position = notation.take_up(claim, found.position)
        chain = ChainJudge(notation)
        chain.begin_at(
            first, claim[0], found.position if isinstance(position, Mistake) else position
        )
        if any(found.position is one.position for one in taken):
            finding = "The conclusion makes this evaluation only once."
            position = Mistake("This premise is given twice", first.span, finding)
        if isinstance(position, Mistake):
            chain.marks[0] = mark_of(position, first.line)
        taken.append(found)
        is_short = len(claim) == len(premise.steps) == 2 and notation.is_answer(claim[1], None)
        has_premises = bool(premise.premises or premise.proof)
        is_inferred = is_short and has_premises and notation.holds(claim, found.evaluation)
        if is_inferred:
            chain.marks.append(Mark(rest[0].line, "right", skipped=0))
        else:
            for step in rest:
                chain.follow(step)
        is_false = chain.marks[-1].name == "wrong" and bool(rest)
        self._climb(Conclusion(premise, found.evaluation), chain, is_inferred)
        return is_false

    def _is_above(self, conclusion: WrittenJudgement[Written], own: Evaluation[Position]) -> bool:
        """Whether the conclusion would be a premise of its own premise."""
        with suppress(EoplError):
            claim = self._claim(conclusion)
            return bool(claim and self._notation.find(claim, own.within()))
        return False

    def _paced(self, judgement: WrittenJudgement[Written], max_skip: int) -> list[Mark]:
        *marks, last = self._marks[judgement]
        if last.skipped is not None and last.skipped > max_skip:
            span = judgement.steps[-1].span
            last = mark_of(self._notation.too_hasty(span, last.skipped, max_skip), last.line)
        return [*marks, last]
