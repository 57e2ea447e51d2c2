"""A place in a derivation, and the ways to move from it."""

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import TypeAlias

from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.derivation.lines import Line, next_redex
from eopl_repl.derivation.run import Rewrite, Run
from eopl_repl.errors import EoplError, UsageError
from eopl_repl.languages.program import Program
from eopl_repl.machine.terms import ValueOf, depth_of, hole_of, is_value, links, operation_of
from eopl_repl.settings import SETTINGS, STEPPER_STEPS
from eopl_repl.stepper.breaks import Break
from eopl_repl.stepper.recording import Recording, Steps
from eopl_repl.syntax.layout import flat
from eopl_repl.syntax.rows import plain, to_ascii
from eopl_repl.syntax.source import Span

# A move may never end, so it is a generator that yields each line's number and can be dropped
# there. It returns a remark on where it stopped, if there is one.
Move: TypeAlias = Generator[int, None, str | None]

_AT_END = "This is the last step."
_AT_START = "This is the first line."
_NO_BRACKETS = str.maketrans("", "", "⌈⌉⌊⌋")
_NEARBY = 8  # rewrites and pending computations asked for a place in the source


class Walk:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.recording = Recording(run)
        self._details = {
            detail: Steps(self.recording, run.settings._replace(detail=detail))
            for detail in SETTINGS["detail"].choices
        }
        self.steps = self._details[run.settings.detail]
        self.number = 1
        self.breaks: list[Break] = []
        self._regrouped: dict[Steps, int] = {}  # the same place, in each detail

    @property
    def line(self) -> Line:
        return self.steps.line(self.number)

    @property
    def error(self) -> EoplError | None:
        return self.run.error if self.steps.is_error(self.number) else None

    @property
    def printed(self) -> int:
        """The number of characters that the program has printed by this step."""
        return self.recording.printed_by(self.steps.place(self.number))

    def focus(self) -> list[Span]:
        """The source the next line works on, or that the error points at. A result has none."""
        if self.error and isinstance(self.error.span, Span):
            return [self.error.span]
        coming = self.steps.rewrites(self.number + 1)
        redex = coming[0].redex if coming else next_redex(self.line)
        if redex is None:
            return []
        op = redex.exp if isinstance(redex, ValueOf) else redex.op
        # This operation is no form of the program, so we mark the form whose work it carries on.
        if op.span is None:
            context = coming[0].before if coming else self.line.context
            behind = (r.op for r in self.line.rewrites[::-1] if r.depth <= depth_of(context))
            around = map(operation_of, links(context))
            return [op.span for op in islice(chain(behind, around), _NEARBY) if op.span][:1]
        # Neighbouring operands may finish together.
        beside = {
            hole_of(rewrite.before): rewrite.op.span
            for rewrite in reversed(coming)
            if rewrite.before and rewrite.depth == coming[0].depth and rewrite.op.span
        }
        return sorted({op.span, *beside.values()}, key=lambda span: span is not op.span)

    def forward(self) -> Move:
        return self._until(1, lambda: True)

    def back(self) -> Move:
        return self._until(-1, lambda: True)

    def first(self) -> Move:
        return self.go_to(1)

    def last(self) -> Move:
        self.number = max(self.number, len(self.steps.lines))
        yield from self._until(1, lambda: False)
        return None

    def go_to(self, number: int) -> Move:
        self.number = max(1, min(number, len(self.steps.lines)))
        if self.number >= number:
            return None
        return (yield from self._until(1, lambda: self.number == number))

    def over(self) -> Move:
        """Move on until the expression in focus has its value."""
        coming = self.steps.rewrites(self.number + 1)
        return self._out_of(coming[0].depth) if coming else self.forward()

    def back_over(self) -> Move:
        """Move back to the start of the expression that has just got its value."""
        rewrites = self.steps.rewrites(self.number)
        values = [rewrite for rewrite in rewrites if is_value(rewrite.term)]
        if not values:
            return self.back()
        finished = min(values, key=lambda rewrite: rewrite.depth)
        if _leaves(rewrites[: rewrites.index(finished)], finished.depth):
            return self.back()
        return self._until(-1, lambda: not self.line.rewrites or self._has_left(finished.depth))

    def out(self) -> Move:
        """Move on until the innermost call that is under way has returned."""
        unfinished = depth_of(self.line.context)
        for number in range(self.line.number, 0, -1):
            yield number
            if not (rewrites := self.steps.rewrites(number)):
                break
            for rewrite in reversed(rewrites):
                unfinished = min(unfinished, _unfinished(rewrite))
                if rewrite.depth <= unfinished and rewrite.call:
                    return (yield from self._out_of(rewrite.depth))
        return "No call is under way."

    def toggle(self, point: Break) -> bool:
        """Set a break, or clear it if it is set. The result is True if it is now set."""
        if point in self.breaks:
            self.breaks.remove(point)
            return False
        self.breaks.append(point)
        return True

    def to_break(self, direction: int) -> Move:
        if not self.breaks:
            yield from self.last() if direction > 0 else self.first()
            return "No break is set; b sets one."
        edge = yield from self._until(direction, lambda: bool(self._hit()))
        return f"No more breaks. {edge}" if edge else f"Break: {self._hit()}."

    def search(self, text: str) -> Move:
        """Move to the next line that holds the text, going round from the end to the start."""
        wanted, number = _searchable(text), self.number
        while True:
            number = number + 1 if self.steps.has(number + 1) else 1
            if wanted in _searchable(self._text_of(number)):
                before, self.number = self.number, number
                return "The search went round to the start." if number <= before else None
            if number == self.number:
                return f"No line has {text}"
            yield number

    def change_detail(self) -> Move:
        """Move to the line of the other detail that has the present line's last rewrite."""
        if self._regrouped.get(self.steps) != self.number:
            self._regrouped = {self.steps: self.number}
        other = next(steps for steps in self._details.values() if steps is not self.steps)
        place, number = self.steps.place(self.number), max(1, len(other.lines))
        while other.has(number) and other.place(number) < place:
            yield (number := number + 1)
        self.steps, self.number = other, self._regrouped.setdefault(other, other.number_at(place))
        return None

    def _until(self, direction: int, arrived: Callable[[], bool]) -> Move:
        while self.steps.has(self.number + direction):
            self.number += direction
            if arrived():
                return None
            yield self.number
        return _AT_END if direction > 0 else _AT_START

    def _out_of(self, depth: int) -> Move:
        return self._until(1, lambda: self._has_left(depth))

    def _has_left(self, depth: int) -> bool:
        return _leaves(self.steps.rewrites(self.number), depth)

    def _hit(self) -> str | None:
        return next(filter(None, (p.hit(self.steps, self.number) for p in self.breaks)), None)

    def _text_of(self, number: int) -> str:
        if self.steps.is_error(number):
            return f"Error: {self.run.error}"
        return _as_text(self.steps.writer.write(self.steps.line(number)))


@contextmanager
def walking(program: Program) -> Iterator[Walk]:
    """A walk at the program's first line. Afterwards, all that the program did is undone."""
    # We undo and do not branch, since a continuation of an earlier entry acts on its own world.
    run = Run(program, STEPPER_STEPS)
    run.world.keep(None)  # so that an earlier line's diagram still has its dead frames
    walk = Walk(run)
    try:
        if not walk.steps.has(1) or not walk.steps.lines:
            raise walk.run.error or UsageError("There is no expression to step through")
        yield walk
    finally:
        walk.recording.undo()


def _unfinished(rewrite: Rewrite) -> int:
    """The depth of the innermost computation that still has no value after the rewrite."""
    return depth_of(rewrite.context) - is_value(rewrite.term)


def _leaves(rewrites: list[Rewrite], depth: int) -> bool:
    """Whether, after one of the rewrites, no computation is under way at that depth."""
    return any(_unfinished(rewrite) < depth for rewrite in rewrites)


def _as_text(line: WrittenLine) -> str:
    where = [f"where {name} = {plain(flat(doc))}" for name, doc in line.where]
    where += [f"store {name} = {plain(flat(doc))}" for name, doc in line.store or ()]
    reasons = [f"; {reason}" for reason in line.reasons]
    return "\n".join([plain(flat(line.term)), *reasons, *where, line.output])


def _searchable(text: str) -> str:
    """Few keyboards have ρ or ⌈, so rho1 finds ρ1, and x=6 finds x=⌈6⌉."""
    return to_ascii(text.translate(_NO_BRACKETS)).casefold()
