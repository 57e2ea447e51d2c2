"""A derivation made one line at a time, by the student or, on request, by the tracer."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, NamedTuple

from eopl_repl.checker.mistakes import Mistake, Where
from eopl_repl.checker.notation import CheckedNotation, Miss, Nearest, Pattern, Position, Written
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.machine.shapes import Equation
from eopl_repl.syntax.layout import Doc
from eopl_repl.syntax.source import Source, Span


class Hint(NamedTuple):
    redex: Doc  # the part that is rewritten first
    where: Where
    rule: str
    equations: list[Equation]
    advice: str = ""  # what to do, where that is not to rewrite the redex


class Tutor(ABC):
    """What the quiz needs: the first line, and a judge and a helper for each next one."""

    first: WrittenLine
    where: Where = ()  # the trace's names that the last answer first used
    notes: Sequence[str] = ()  # on what was assumed in reading the last answer
    symbols = ""  # a sentence on how to type them

    @property
    def question(self) -> Sequence[str]:
        """Rows that say what is asked next, where that is not simply the next line."""
        return ()

    @property
    @abstractmethod
    def is_done(self) -> bool: ...

    @property
    @abstractmethod
    def moved(self) -> bool:
        """Whether the last right answer used a rule."""

    @abstractmethod
    def goes_on(self, text: str) -> bool:
        """Whether an answer is unfinished, so that Enter only begins another row."""

    @abstractmethod
    def answer(self, source: Source) -> Mistake | int | None:
        """A mistake, or the lines that a right answer skips. None where it only defines names."""

    @abstractmethod
    def hint(self) -> Hint | None:
        """None where the next step is an error."""

    @abstractmethod
    def reveal(self) -> WrittenLine:
        """Take the tracer's line as the answer. If that is an error, it is raised."""

    def close(self) -> None:  # noqa: B027
        """Undo what the program did."""


class ChainTutor(Tutor, Generic[Written, Pattern, Position, Nearest]):
    """The quiz of a chain, in any notation. A wrong answer is asked for again."""

    def __init__(
        self,
        notation: CheckedNotation[Written, Pattern, Position, Nearest],
        position: Position,
        max_skip: int | None,
    ) -> None:
        self.position = position
        self.steps = 0
        self.has_failed = False  # A line has rightly said that the program fails.
        self._notation = notation
        self._max_skip = max_skip
        self._moved = False

    @property
    def moved(self) -> bool:
        return self._moved

    def judge(self, written: Written, span: Span) -> Mistake | int:
        notation = self._notation
        self.notes = notation.notes = []
        pattern = notation.read(written)
        found = notation.reach(self.position, pattern)
        if isinstance(found, Miss):
            return notation.explain(found, "This does not follow from the line above")
        skipped = max(found.lines - 1, 0)
        if self._max_skip is not None and notation.is_only_dots(pattern):
            finding = "Write out the part that the rule changes."
            return Mistake("Dots are no work", span, finding, is_demand=True)
        if self._max_skip is not None and skipped > self._max_skip:
            return notation.too_hasty(span, skipped, self._max_skip)
        notation.accept(pattern, found.position)
        self.position, self.steps = found.position, self.steps + 1
        self.has_failed, self._moved = notation.claims_error(pattern), found.lines > 0
        return skipped
