"""What the judges of chains and of trees, and the quiz, need of a notation."""

from abc import ABC, abstractmethod
from enum import IntEnum
from typing import Generic, NamedTuple, TypeVar

from eopl_repl.checker.mistakes import Mistake
from eopl_repl.errors import EoplError
from eopl_repl.syntax.source import Span

Written = TypeVar("Written")  # a term as the document has it
Pattern = TypeVar("Pattern")  # the same term, ready to be matched; dots are its holes
Position = TypeVar("Position")  # where a line leaves the machine
Nearest = TypeVar("Nearest")  # how near the rules come to a line that they do not lead to


class Link(IntEnum):
    """What joins a term to the one above it, from the surest to the least sure."""

    SIGN = 0
    NEXT_ROW = 1
    EMPTY_ROW = 2
    WORDS = 3


class WrittenStep(NamedTuple, Generic[Written]):
    line: int
    span: Span
    term: Written | EoplError  # an error where it could not be parsed
    link: Link = Link.SIGN


class Hit(NamedTuple, Generic[Position]):
    position: Position
    lines: int  # that the trace takes to get there; 0 where no rule was used


class Miss(NamedTuple, Generic[Position, Pattern, Nearest]):
    position: Position  # of the line above
    pattern: Pattern
    nearest: Nearest


class Notation(ABC, Generic[Written, Pattern, Position, Nearest]):
    """A method raises an `EoplError` where it cannot tell, and the line is then `unread`."""

    notes: list[str]  # sentences on what it has assumed

    @abstractmethod
    def read(self, written: Written) -> Pattern: ...

    @abstractmethod
    def start(self, pattern: Pattern, near: Nearest | None = None) -> Position:
        """Take a line as given. After a slip, `near` supplies what the line leaves unsaid."""

    @abstractmethod
    def start_as_set(self, pattern: Pattern) -> Position | Mistake:
        """The same for a first line that has to be the set program."""

    @abstractmethod
    def reach(
        self, position: Position, pattern: Pattern
    ) -> Hit[Position] | Miss[Position, Pattern, Nearest]:
        """Whether the rules lead there. Nothing is settled until `accept`."""

    @abstractmethod
    def accept(self, pattern: Pattern, position: Position) -> None:
        """Keep the names that a right line has given."""

    @abstractmethod
    def explain(self, miss: Miss[Position, Pattern, Nearest], above: str) -> Mistake:
        """`above` names the line that it should have followed from."""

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

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)
