"""What the judges of chains and of trees, and the quiz, need of a notation."""

from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, TypeVar

from eopl_repl.checker.mistakes import Mistake
from eopl_repl.errors import EoplError, count
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

Written = TypeVar("Written")  # a term as the document has it
Pattern = TypeVar("Pattern")  # the same term, ready to be matched; dots are its holes
Position = TypeVar("Position")  # where a line leaves the machine
Nearest = TypeVar("Nearest")  # how near the rules come to a line that they do not lead to


class WrittenStep(NamedTuple, Generic[Written]):
    line: int
    span: Span
    term: Written | EoplError  # an error where it could not be parsed
    is_guess: bool = False  # It is our reading of a sentence, which may speak of something else.


class Hit(NamedTuple, Generic[Position]):
    position: Position
    lines: int  # that the trace takes to get there; 0 where no rule was used


class Miss(NamedTuple, Generic[Position, Pattern, Nearest]):
    position: Position  # of the line above
    pattern: Pattern
    nearest: Nearest


class CheckedNotation(ABC, Generic[Written, Pattern, Position, Nearest]):
    """A method raises an `EoplError` where it cannot tell, and the line is then `unread`."""

    settings: Settings
    notes: list[str]  # sentences on what it has assumed

    @abstractmethod
    def read(self, written: Written) -> Pattern: ...

    @abstractmethod
    def start(
        self, pattern: Pattern, above: Position | None = None, near: Nearest | None = None
    ) -> Position:
        """Take a line as given. After a slip, `above` and `near` supply what it leaves unsaid."""

    @abstractmethod
    def start_as_set(self, pattern: Pattern) -> Position | Mistake:
        """The same for a first line that has to be the set program."""

    @abstractmethod
    def reach(
        self, position: Position, pattern: Pattern
    ) -> Hit[Position] | Miss[Position, Pattern, Nearest]:
        """Whether the rules lead there. Nothing is settled until `accept`."""

    @abstractmethod
    def accept(self, pattern: Pattern, position: Position) -> str:
        """Keep the names that the line just reached has given. It returns any remark on it."""

    @abstractmethod
    def explain(self, miss: Miss[Position, Pattern, Nearest], summary: str) -> Mistake: ...

    @abstractmethod
    def is_answer(self, pattern: Pattern, position: Position | None) -> bool:
        """Whether no work is left in it. Its position helps to tell, where it has one."""

    @abstractmethod
    def claims_error(self, pattern: Pattern) -> bool: ...

    @abstractmethod
    def error_at(self, position: Position, is_claimed: bool) -> EoplError | None:
        """The program's error, if it comes next or a right line has claimed it."""

    @abstractmethod
    def is_only_dots(self, pattern: Pattern) -> bool:
        """Whether dots stand for all the work that it could have shown."""

    def ending(self, pattern: Pattern, text: str | None) -> str:
        """A sentence on a last line that is an answer. Its `text` is given if that is short."""
        return f"It reaches the value {text}." if text else "It reaches a value."

    def too_hasty(self, span: Span, skipped: int, max_skip: int) -> Mistake:
        summary = f"This step is right, but skips {count(skipped, 'line')}"
        allowed = f"more than {count(max_skip, 'line')}" if max_skip else "a line"
        finding = f"No step may skip {allowed} of the trace in {self.settings.detail} detail."
        return Mistake(summary, span, finding, is_demand=True)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)
