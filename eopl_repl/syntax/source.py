"""A text, and stretches of it that remember where they were."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from eopl_repl.errors import Place

MAX_SIZE = 2**20
MAX_NESTING = 5000

LINE_END = re.compile("\r\n|[\n\r\x85\u2028\u2029]")


class Source:
    """`text` is what a parser reads. Places point into the text as it was given."""

    def __init__(self, text: str, name: str | None = None) -> None:
        self.text = text
        self.name = name
        self._original: Source | None = None
        self._offsets: list[int] = []  # where each run of `text` starts
        self._origins: list[int] = []  # and where it was before the edits

    def edited(self, edits: Iterable[tuple[int, int, str]]) -> "Source":
        """A copy with each (start, end, replacement) made. Edits come in order, not overlapping."""
        pieces: list[str] = []
        offsets, origins = [0], [0]
        for start, end, replacement in edits:
            pieces += (self.text[origins[-1] : start], replacement)
            offsets.append(offsets[-1] + start - origins[-1] + len(replacement))
            origins.append(end)
        if not pieces:
            return self
        copy = Source("".join(pieces) + self.text[origins[-1] :], self.name)
        copy._original, copy._offsets, copy._origins = self, offsets, origins
        return copy

    @property
    def given(self) -> "Source":
        """The source before any edit."""
        return self._original.given if self._original else self

    def given_offset(self, offset: int) -> int:
        if self._original is None:
            return offset
        run = bisect_right(self._offsets, offset) - 1
        origin = self._origins[run] + offset - self._offsets[run]
        if run + 1 < len(self._origins):  # a replacement may be longer than what it replaced
            origin = min(origin, self._origins[run + 1] - 1)
        return self._original.given_offset(origin)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(end.end() for end in LINE_END.finditer(self.text))]

    def line_span(self, line: int) -> "Span":
        """A whole line, without its end. The first is line 1."""
        first, *later = self.line_starts[line - 1 : line + 1]
        # No line's end has more than two characters, so a long line need not be searched.
        line_end = LINE_END.search(self.text, max(first, later[0] - 2)) if later else None
        return Span(self, first, line_end.start() if line_end else len(self.text))


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def given(self) -> "Span":
        """The same stretch of the text as it was given."""
        start = self.source.given_offset(self.start)
        end = self.source.given_offset(self.end - 1) + 1 if self.end > self.start else start
        return Span(self.source.given, start, end)

    def alone(self) -> Source:
        """Its text as a source of its own, with the places kept."""
        return self.source.edited([(0, self.start, ""), (self.end, len(self.source.text), "")])

    def to(self, other: "Span") -> "Span":
        return Span(self.source, self.start, other.end)

    def position(self) -> tuple[int, int]:
        """The line and the column where it starts, in the text as it was given."""
        source, start, _ = self.given()
        line = bisect_right(source.line_starts, start)
        return line, start - source.line_starts[line - 1] + 1

    def place(self) -> Place:
        source, start, end = given = self.given()
        line, column = given.position()
        _, first, last = source.line_span(line)
        length = max(1, min(end, last) - start)
        return Place(source.name, line, column, length, source.text[first:last])
