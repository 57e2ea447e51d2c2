"""Productions or equations, found by how their patterns begin.

Each new one is compared with those that it could be confused with. Comparing it with all would
make the time to load a file grow with the square of its length.
"""

from collections.abc import Iterator
from itertools import count
from typing import Generic, Protocol, TypeVar

from eopl_repl.rules.syntax.patterns import Pattern, leading_words


class HasPattern(Protocol):
    @property
    def pattern(self) -> Pattern: ...


Entry = TypeVar("Entry", bound=HasPattern)
Words = tuple[str, ...]


class PatternIndex(Generic[Entry]):
    """Its order is the order in which they are tried: users' entries come before ours."""

    def __init__(self) -> None:
        self._ranks: dict[Entry, tuple[bool, int]] = {}
        self._numbers = count()
        self._exactly: dict[Words, list[Entry]] = {}  # by their leading words
        self._beginning: dict[Words, list[Entry]] = {}  # by each beginning of those words

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._in_order(list(self._ranks)))

    def add(self, entry: Entry, is_ours: bool) -> None:
        """One that is there already moves behind the others."""
        if entry not in self._ranks:
            words = leading_words(entry.pattern)
            self._exactly.setdefault(words, []).append(entry)
            for size in range(len(words) + 1):
                self._beginning.setdefault(words[:size], []).append(entry)
        self._ranks[entry] = is_ours, next(self._numbers)

    def is_among_users(self, entry: Entry) -> bool:
        return not self._ranks[entry][0]

    def near(self, pattern: Pattern) -> list[Entry]:
        """Those whose leading words do not contradict the pattern's."""
        return self._near(leading_words(pattern))

    def beginning_with(self, word: str | None) -> list[Entry]:
        return self._in_order(self._exactly.get((), [])) if word is None else self._near((word,))

    def _near(self, words: Words) -> list[Entry]:
        shorter = [one for size in range(len(words)) for one in self._exactly.get(words[:size], ())]
        return self._in_order([*shorter, *self._beginning.get(words, ())])

    def _in_order(self, entries: list[Entry]) -> list[Entry]:
        return sorted(entries, key=self._ranks.__getitem__)
