"""An inference tree, judged: each judgement must hold, and be one that the one below needs."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from eopl_repl.checker.document.chains import Chain
from eopl_repl.checker.document.gathering import judgements_of
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.terms.names import UndefinedError, spelled
from eopl_repl.checker.terms.nodes import Word, kind_written
from eopl_repl.checker.terms.stores import INITIAL_STORE, row_of
from eopl_repl.checker.value_of.chains import ChainJudge, failed
from eopl_repl.checker.value_of.evaluations import Evaluation, evaluation_of
from eopl_repl.checker.value_of.premises import Occurrence, PremiseFinder
from eopl_repl.checker.value_of.search import Nearest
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
        self._finder = PremiseFinder(judge.checker)
        self._found: list[Verdict] = []
        self._evaluations: dict[Chain, Evaluation] = {}
        self._jumps: dict[Chain, Jump | None] = {}  # of the judgements that were taken step by step
        self._rows: list[Word] = []  # the stores that are stated, and that no judgement uses
        self.used = 0  # premises that their conclusions use

    def verdict(self) -> Verdict:
        checker, most, root = self._checker, self._checker.max_skip, self._root
        judgements = judgements_of(root)
        faults = [one for part in judgements for one in part.faults]
        faults += self._judge.define(root.definitions)
        checker.max_skip = None  # what a judgement skips depends on its premises
        lines = [line for part in judgements for line in part.lines]
        self._rows = [row_of(one) for one in self._judge.stores.rows(root.definitions, lines)]
        names = checker.names
        try:
            self._name_values(judgements[1:])
            ending = self._climb()
            self._check_rows()
            complete = not faults and self._judge.is_complete(root)
        finally:
            checker.max_skip, checker.names = most, names  # val1 is this tree's own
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
            complete=complete,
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

    def _name_values(self, premises: list[Chain]) -> None:
        """A premise that ends in a new name, as in the book's rules, gives it to its value."""
        checker = self._checker
        for premise in sorted(premises, key=lambda one: one.first):
            words = [one.node for one in premise.lines[1:] if checker.lacks_meaning(one.node)]
            if not (words and isinstance(word := words[0], Word)):
                continue
            checker.names = checker.names.copy()
            if not self._judge.begin(premise.lines[0], is_set=False).valid:
                continue
            made, _ = evaluation_of(checker.position, checker.rewriter, checker.world, checker.run)
            for end in made.ends[:1]:
                checker.name_value(word, end.term)
                checker.note(f"{word.text} is taken for the value on line {premise.first}.")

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

    def _check_rows(self) -> None:
        """Each must be the store at some time."""
        whole = self._evaluations.get(self._root)
        if whole is None or not self._rows:
            return
        evaluations = (whole, *whole.within())
        states = (at.state for one in evaluations for at in (*one.positions, *one.ends))
        last = max(states, key=lambda state: state.changes)
        first = whole.positions[0].state
        for row in self._rows:
            problem: Mistake | EoplError | None
            try:
                problem = self._checker.never_the_store(row, [first, *last.back_to(first)])
            except EoplError as error:
                problem = error
            if problem:
                self._found.append(Verdict(problem, row.span.place().line))

    def _alone(self, judgement: Chain) -> bool:
        """Whether it holds, taking its term as given."""
        if not judgement.lines:
            return False
        first = judgement.lines[0]._replace(
            rows=[row for row in self._rows if spelled(row.text) == INITIAL_STORE]
        )
        found = self._judge.begin(first, is_set=judgement is self._root)
        if not found.valid:
            self._found += [found] * (judgement is self._root)
            return False
        checker = self._checker
        evaluation, limit = evaluation_of(
            checker.position, checker.rewriter, checker.world, checker.run
        )
        self._finder.limit = self._finder.limit or limit
        return self._holds(judgement, evaluation)

    def _premise(self, premise: Chain, below: _Below) -> bool:
        """Judge it, and say whether it is used."""
        line = premise.lines[0]
        self._checker.link(line, 0)
        if kind_written(line.node):  # a side condition, as in (expval->num ⌈0⌉) = 0
            self._glance_at(premise)
            return False
        try:
            found = self._finder.find(premise, _candidates(premise, below))
            if isinstance(found, Occurrence):
                self.used += 1
                if wrong := self._checker.take_up(line, found.position):
                    self._evaluations[premise] = found.evaluation
                    self._found.append(Verdict(wrong, line.number))
                else:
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
        stores = self._checker.stores
        first, meanings = stores.first, dict(stores.meanings)
        try:
            self._alone(premise)
        finally:
            stores.first, stores.meanings = first, meanings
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
            self._checker.take_store_of(judgement.lines[-1], evaluation.ends[0])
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

    def _unused(self, premise: Chain, below: _Below, nearest: Nearest | None) -> Mistake | None:
        """None where the fault may be the conclusion's alone."""
        conclusion, evaluation, is_sure = below
        node = premise.lines[0].node
        summary = f"The conclusion on line {conclusion.first} does not use this premise"
        is_known = evaluation and evaluation.ends and (is_sure or conclusion is self._root)
        if evaluation and is_known and not nearest and self._finder.is_part(node, evaluation):
            return Mistake(summary, node.span, "That part of the program is never evaluated there.")
        return self._finder.why_unused(summary, node, nearest) if is_sure else None

    def _is_upside_down(self, premise: Chain, conclusion: Chain) -> bool:
        with suppress(EoplError):
            if premise in self._evaluations and conclusion.lines:
                found = self._finder.find(conclusion, self._evaluations[premise].within())
                return isinstance(found, Occurrence)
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
    if not is_sure or _ends(premise) != _ends(conclusion):
        yield evaluation


def _ends(judgement: Chain) -> tuple[str, bool]:
    """Its first term, and whether it goes all the way from there."""
    return judgement.lines[0].node.span.text, judgement.is_finished


def _position(verdict: Verdict) -> tuple[int, int]:
    span = verdict.problem.span if verdict.problem else None
    return verdict.line or 0, span.place().column if span else 0
