"""The judge of a chain, in any notation. After a slip it goes on from the student's own line."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Generic, NamedTuple

from eopl_repl.checker.marks import Mark, Verdict, mark_of
from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.checker.notation import (
    CheckedNotation,
    Hit,
    Miss,
    Nearest,
    Pattern,
    Position,
    Written,
    WrittenStep,
)
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.syntax.source import Span

_LONGEST_ANSWER = 60  # characters of a value that a verdict repeats
_MOST_EXTRA_LINES = 6  # that a student may put inside one step, and be sure of no loss


class KnownLine(NamedTuple, Generic[Pattern, Position]):
    """A line that was read, and from which the next can be judged."""

    mark: int  # the index of its own
    span: Span
    pattern: Pattern
    position: Position


class ChainJudge(Generic[Written, Pattern, Position, Nearest]):
    """It gives one mark to each step that it takes."""

    def __init__(self, notation: CheckedNotation[Written, Pattern, Position, Nearest]) -> None:
        self._notation = notation
        self.marks: list[Mark] = []
        self.lines: list[KnownLine[Pattern, Position]] = []
        self._last: tuple[Pattern, Span] | None = None  # unless the last line is unreadable
        self._hidden = 0  # lines of the trace that only dots have stood for

    def begin(
        self, step: WrittenStep[Written], is_set: bool = False, above: Position | None = None
    ) -> None:
        """`is_set` says that it has to be the set program. An aside has a position `above` it."""
        notation = self._notation
        try:
            pattern = self._read(step)
            position = notation.start_as_set(pattern) if is_set else notation.start(pattern, above)
        except EoplError as error:
            self._refuse(step, error)
            return
        if isinstance(position, Mistake):
            self.marks.append(mark_of(position._replace(is_demand=True), step.line))
            self._go_on_from(step, pattern, None)
        else:
            self.begin_at(step, pattern, position)

    def begin_at(self, step: WrittenStep[Written], pattern: Pattern, position: Position) -> None:
        """For a first line whose position is known already."""
        self._last = pattern, step.span
        self.lines.append(KnownLine(len(self.marks), step.span, pattern, position))
        self.marks.append(Mark(step.line, "given"))

    def follow(self, step: WrittenStep[Written], is_sure: bool = True) -> bool:
        """Judge a step. One that is not surely a step is taken only if the rules lead to it."""
        last, pattern = self._last, None
        found: Hit[Position] | Miss[Position, Pattern, Nearest] | EoplError
        try:
            pattern = self._read(step)
            if not self.lines:
                raise self._unjudged(step)
            found = self._notation.reach(self.lines[-1].position, pattern)
        except EoplError as error:
            found = error
        if isinstance(found, Hit) and pattern is not None:
            is_repeated = not (found.lines or self._notation.is_answer(pattern, None))
            if is_sure or not is_repeated:
                self._accept(step, pattern, found)
                return True
        if not is_sure:
            self._last = last
            return False
        if isinstance(found, Miss):
            self.marks.append(self._blame(step, found))
            if not step.is_guess:
                self._go_on_from(step, found.pattern, found.nearest)
        elif isinstance(found, EoplError):
            self._refuse(step, found)
            if pattern is not None:
                self._go_on_from(step, pattern, None)
        return True

    def verdict(self, max_skip: int | None = None) -> Verdict:
        if max_skip is not None:
            self._demand_pace(max_skip)
        notation, marks = self._notation, self.marks
        if self._last is None:
            return Verdict(marks, notes=notation.notes)
        pattern, span = self._last
        position = self.lines[-1].position if self._is_at_last_line else None
        if notation.is_answer(pattern, position):
            return Verdict(marks, True, notation.ending(pattern, _short(span)), notation.notes)
        is_claimed = notation.claims_error(pattern)
        error = None if position is None else notation.error_at(position, is_claimed)
        if error is None:
            return Verdict(marks, False, "It does not reach a value yet.", notation.notes)
        ending = f"It ends in the program's error: {error.summary}."
        return Verdict(marks, False, ending, notation.notes, ends_in_error=True)

    @property
    def _is_at_last_line(self) -> bool:
        return bool(self.lines) and self.lines[-1].mark == len(self.marks) - 1

    def _read(self, step: WrittenStep[Written]) -> Pattern:
        self._last = None
        if isinstance(step.term, EoplError):
            raise step.term
        pattern = self._notation.read(step.term)
        self._last = pattern, step.span
        return pattern

    def _accept(self, step: WrittenStep[Written], pattern: Pattern, hit: Hit[Position]) -> None:
        remark = self._notation.accept(pattern, hit.position)
        lines, self._hidden = self._hidden + hit.lines, 0
        if self._notation.is_only_dots(pattern):
            lines, self._hidden = 0, lines
        self.lines.append(KnownLine(len(self.marks), step.span, pattern, hit.position))
        mark = Mark(step.line, "right", remark=remark, skipped=max(lines - 1, 0))
        self.marks.append(mark._replace(is_restated=not hit.lines))

    def _refuse(self, step: WrittenStep[Written], error: EoplError) -> None:
        error.span = error.span or step.span
        is_placed = isinstance(error, ParseError) and error.line is not None
        self.marks.append(Mark(step.line, "unread", error, place=error.line if is_placed else None))

    def _unjudged(self, step: WrittenStep[Written]) -> Doubt:
        line = self.marks[-1].line
        summary = f"There is nothing to judge this by, as the rules cannot go on from line {line}"
        return Doubt(summary, step.span, f"Mend line {line} first.")

    def _blame(self, step: WrittenStep[Written], miss: Miss[Position, Pattern, Nearest]) -> Mark:
        if not self._is_at_last_line:
            return mark_of(self._unjudged(step), step.line)
        if step.is_guess:
            hint = "If it is a step, write it on a row of its own, after =."
            return mark_of(Doubt("This may be a step, or a remark", step.span, hint), step.line)
        line = self.marks[-1].line
        above = f"line {line}" if line < step.line else "the term before it"
        try:
            mistake = self._notation.explain(miss, f"This does not follow from {above}")
        except EoplError as error:
            error.span = error.span or step.span
            return mark_of(error, step.line)
        if self.marks[-1].problem and self.lines[1:] and self._lines_to(-2, miss.pattern):
            hint = f"It goes on as if line {line} were right, so mending that line mends it too."
            mistake = mistake._replace(hint=hint)
        return mark_of(mistake, step.line)

    def _go_on_from(
        self, step: WrittenStep[Written], pattern: Pattern, near: Nearest | None
    ) -> None:
        """If no term can be made of the line, the next is sought from the last one that had one."""
        with suppress(EoplError):
            above = self.lines[-1].position if self.lines else None
            position = self._notation.start(pattern, above, near)
            self.lines.append(KnownLine(len(self.marks) - 1, step.span, pattern, position))
            self._hidden = 0

    def _lines_to(self, start: int, pattern: Pattern) -> int | None:
        """How many lines the trace takes from one of the known lines, if it gets there."""
        with suppress(EoplError):
            found = self._notation.reach(self.lines[start].position, pattern)
            if isinstance(found, Hit):
                return max(found.lines, 1)
        return None

    def _demand_pace(self, max_skip: int) -> None:
        for at, line in enumerate(self.lines):
            mark = self.marks[line.mark]
            if mark.skipped is None or mark.skipped <= max_skip:
                continue
            if self._is_part_of_a_fair_step(at, max_skip):
                self.marks[line.mark] = mark._replace(skipped=max_skip)
            else:
                mistake = self._notation.too_hasty(line.span, mark.skipped, max_skip)
                self.marks[line.mark] = mark_of(mistake, mark.line)

    def _is_part_of_a_fair_step(self, at: int, max_skip: int) -> bool:
        """Whether it would pass if some lines around it were left out. More work never costs."""
        for start in range(at - 1, max(at - _MOST_EXTRA_LINES, 0) - 1, -1):
            for end in range(at, min(start + _MOST_EXTRA_LINES + 2, len(self.lines))):
                between = self.lines[start + 1 : end + 1]
                if any(self.marks[line.mark].name != "right" for line in between):
                    break
                if self._notation.is_only_dots(self.lines[start].pattern) and start:
                    break
                lines = self._lines_to(start, self.lines[end].pattern)
                if lines and lines - 1 <= max_skip and self._shows_work(start, end):
                    return True
        return False

    def _shows_work(self, start: int, end: int) -> bool:
        """In a loop, a later line may only look like an earlier one."""
        texts = {line.span.text for line in self.lines[start : end + 1]}
        is_only_dots = self._notation.is_only_dots(self.lines[end].pattern)
        return len(texts) == end + 1 - start and not is_only_dots


def judge_chain(
    notation: CheckedNotation[Written, Pattern, Position, Nearest],
    steps: Sequence[WrittenStep[Written]],
    is_set: bool = False,
) -> ChainJudge[Written, Pattern, Position, Nearest]:
    judge = ChainJudge(notation)
    judge.begin(steps[0], is_set)
    for step in steps[1:]:
        judge.follow(step)
    return judge


def _short(span: Span) -> str | None:
    text = " ".join(span.text.split())
    return text if len(text) <= _LONGEST_ANSWER else None
