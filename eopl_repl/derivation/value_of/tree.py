"""A run as inference trees: each `value-of` follows from those on the way to its value."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from eopl_repl.derivation.nesting import Nesting
from eopl_repl.derivation.notation import ALL_ATOMS
from eopl_repl.derivation.run import Rewrite, Run, Start
from eopl_repl.derivation.value_of.term_writer import TermDoc, TermWriter
from eopl_repl.machine.shapes import InStore, Shape, StoreName
from eopl_repl.machine.terms import Expression, Pending, Term, ValueOf


class Judgement:
    """`term = value`, by `rule` from `premises`."""

    __slots__ = ("escapes", "left_out", "premises", "remark", "rule", "term", "value")

    def __init__(self, term: TermDoc, rule: str) -> None:
        self.term = term
        self.rule = rule
        self.value: TermDoc | None = None  # if the evaluation ever ends
        self.remark = ""  # says if a jump gave the value
        self.escapes = False  # a continuation jumped out of it
        self.premises: list[Judgement] = []
        self.left_out = 0  # the number of further premises that are not shown


class Tree(NamedTuple):
    """The derivation of one top-level expression."""

    root: Judgement
    output: str
    left_out: int  # judgements in it, and in the trees skipped just before it
    stores: Sequence[range]  # the changes to the store that its judgements need explained


class _RoutineFilter:
    """Hides the work that the lecture passes over, such as a module's definitions, up to a call."""

    def __init__(self, is_lecture: bool) -> None:
        self._is_lecture = is_lecture
        self._depth: int | None = None  # the depth of the operation that waits for the routine
        self._sequel: Term | None = (
            None  # the term that this operation gave, which finishes the routine
        )

    def hides(self, rewrite: Rewrite) -> bool:
        is_inside = self._depth is not None and rewrite.depth > self._depth
        if not is_inside or rewrite.call or rewrite.context is not rewrite.before:
            self._depth = None
        begins = type(rewrite.term) is Pending and rewrite.term.op.pacing.routine
        if begins and self._is_lecture and self._depth is None:
            self._depth = rewrite.depth
        is_sequel = rewrite.redex is self._sequel
        self._sequel = rewrite.term if rewrite.op.pacing.routine and self._is_lecture else None
        return is_inside or is_sequel


class _StoreNumbering:
    """Puts each side of a judgement in its store, where the language has one."""

    def __init__(self, run: Run) -> None:
        self._has_store = run.language.has_store
        self.now = 0
        self.named: list[range] = []

    def around(self, term: Term, skipping: bool) -> Shape:
        if not self._has_store:
            return term
        last = self.named[-1].stop if self.named else 0
        if self.now > last:  # Of the changes in omitted judgements, only the last is named.
            self.named.append(range(self.now - 1 if skipping else last, self.now))
        return InStore(term, StoreName(self.now))


def trees_of(
    run: Run, writer: TermWriter, max_lines: int, is_full: Callable[[], bool]
) -> Iterator[Tree]:
    """The trees, with the first `max_lines` judgements, or all for 0. The rest are only counted."""
    waiting: Nesting[Judgement] = Nesting()
    room = max_lines or float("inf")
    root: Judgement | None = None
    routine = _RoutineFilter(run.settings.detail == "lecture")
    stores = _StoreNumbering(run)
    output: list[str] = []
    left_out = 0
    is_late = False  # A root that is past the limit is shown only if it is the last.
    for event in run:
        if isinstance(event, Start):
            writer.notation.abbreviations.learn(event.term.exp)
            left_out += root is not None
            room = 0 if is_full() else room
            root, is_late = None, room <= 0
            continue
        if not routine.hides(event) and is_judged(event, run):
            room -= 1
            if root is None or room >= 0:
                redex = stores.around(event.redex, writer.skipping)
                term = writer.write(redex, whole=None if root else run.expressions[-1])
                judgement = Judgement(term, event.op.name)
                if root:
                    waiting.innermost.premises.append(judgement)
                root = root or judgement
                waiting.begin(event.before, judgement)
            else:
                writer.skipping = True
                waiting.innermost.left_out += 1
                left_out += 1
        stores.now = event.moment.stores
        if event.output:
            output.append(event.output)
        for judgement in waiting.abandoned(event):
            judgement.escapes = True
        for judgement, remark in waiting.finished(event):
            judgement.remark = remark
            value = stores.around(event.term, writer.skipping)
            judgement.value = writer.write(value, budget=ALL_ATOMS if judgement is root else 0)
        if root and not waiting and not is_late:
            yield Tree(root, "".join(output), left_out, stores.named)
            root, output, left_out = None, [], 0
    if root:
        yield Tree(root, "".join(output), left_out, stores.named)


def is_judged(rewrite: Rewrite, run: Run) -> bool:
    """Whether the rewrite begins a judgement. In full detail, `apply-env` has one too."""
    if isinstance(rewrite.redex, ValueOf) or rewrite.op.pacing.is_judgement:
        return True
    op = rewrite.op
    return run.settings.detail == "full" and not (isinstance(op, Expression) or op.pacing.silent)
