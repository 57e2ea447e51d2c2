"""What the quiz needs of a style: the first line, and a judge and a helper for each next one."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.checker.mistakes import Mistake
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.machine.shapes import Equation
from eopl_repl.syntax.layout import Doc
from eopl_repl.syntax.source import Source


class Hint(NamedTuple):
    redex: Doc  # the part that is rewritten first
    where: Sequence[tuple[str, Doc]]
    rule: str
    equations: list[Equation]
    advice: str = ""  # what to do, where that is not to rewrite the redex


class Tutor(ABC):
    first: WrittenLine
    where: Sequence[tuple[str, Doc]] = ()  # the trace's names that the last answer first used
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
