"""What can go wrong, by kind, and where."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, Protocol


class Place(NamedTuple):
    """A stretch of one line of a text as it was given. Lines and columns count from 1."""

    file: str | None
    line: int
    column: int
    length: int
    text: str  # the whole line


class Located(Protocol):
    def place(self) -> Place: ...


class EoplError(Exception):
    """A fault in a program or in a request. `kind` is its name in JSON."""

    kind = "error"
    status = 1  # the exit status of a command that it ends
    raised: object = None  # the value that a program's own handler gets
    is_raise = False  # the program raised a value of its own, and nothing caught it
    places: Sequence[tuple[str, Located]] = ()  # shown in place of `span`, each under its clause

    def __init__(self, summary: str, span: Located | None = None, hint: str | None = None) -> None:
        super().__init__(summary)
        self.summary = summary
        self.span = span
        self.hint = hint

    @property
    def message(self) -> str:
        clauses = [
            f"{said}, at line {(place := span.place()).line}, column {place.column}."
            for said, span in self.places
        ]
        if not (self.hint or clauses):
            return self.summary
        return " ".join([f"{self.summary.removesuffix('.')}.", *clauses, self.hint or ""]).rstrip()

    @property
    def line(self) -> int | None:
        return self.span.place().line if self.span else None

    @property
    def column(self) -> int | None:
        return self.span.place().column if self.span else None

    def as_json(self) -> dict[str, object]:
        return {
            "kind": self.kind,
            "message": self.message,
            "line": self.line,
            "column": self.column,
        }

    def __str__(self) -> str:
        return self.message


class ParseError(EoplError):
    """The text is not a program of the language."""

    kind = "syntax"
    incomplete = False  # the text ended early, so more lines could mend it


class UnboundError(EoplError):
    """A variable has no binding."""

    kind = "unbound"


class WrongTypeError(EoplError):
    """A value is of the wrong type or out of range, or is called and is no procedure."""

    kind = "type"


class ArityError(EoplError):
    """There are more or fewer values than names for them."""

    kind = "arity"


class DivisionByZeroError(EoplError):
    """A number is divided by zero."""

    kind = "division-by-zero"


class NoMatchError(EoplError):
    """No clause of a `cond` applies."""

    kind = "no-match"


class UserError(EoplError):
    """The program called `error` or `eopl:error`."""

    kind = "user"


class IllTypedError(EoplError):
    """`type-of` finds that the program has no type."""

    kind = "ill-typed"


class UncaughtError(EoplError):
    """A `raise` has no handler."""

    kind = "uncaught"


class LimitError(EoplError):
    """A limit on size, depth, steps or memory was passed."""

    kind = "limit"


class InputError(EoplError):
    """A file cannot be read or written."""

    kind = "input"
    status = 2


class UsageError(EoplError):
    """A command, option or setting is wrong."""

    kind = "usage"
    status = 2


def bug_report(error: Exception) -> str:
    return f"{error!r}. This is a fault in eopl, not in your program. Please report it."


@contextmanager
def bugs_as_errors() -> Iterator[None]:
    """Around one source of several: even a fault of ours must leave the others their verdicts."""
    try:
        yield
    except (EoplError, OSError):
        raise
    except Exception as error:
        if os.environ.get("EOPL_DEBUG"):
            raise
        raise EoplError(f"Bug: {bug_report(error)}") from None


class RulesError(UsageError):
    """A rules file is faulty."""

    kind = "syntax"


def did_you_mean(word: str, candidates: Iterable[str], prefix: str = "") -> str | None:
    """A hint naming the candidate nearest to a mistyped word, if one is near."""
    from difflib import get_close_matches  # only errors pay for the import

    by_lower = {candidate.lower(): candidate for candidate in candidates if candidate != word}
    near = get_close_matches(word.lower()[:100], by_lower, n=1, cutoff=0.65)
    return f"Did you mean {prefix}{by_lower[near[0]]}?" if near else None


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def one_of(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last
