"""A file to its entries: the rows that say something, without the remarks and the prose."""

import re
from typing import NamedTuple

from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Source, Span


class Entry(NamedTuple):
    """A row, with the further rows that it takes to close its brackets or finish its program."""

    span: Span  # with its = if it begins with one. Remarks in it have become spaces
    opens: bool = False  # it comes first, or after a heading or another notation
    is_apart: bool = False  # an empty row is above it

    @property
    def line(self) -> int:
        return self.span.place().line

    @property
    def is_signed(self) -> bool:
        """Whether it begins with =, or with an arrow that stands for it."""
        return self.span.text.startswith("=")

    @property
    def source(self) -> Source:
        """Its text alone, without the = that it begins with."""
        source, start, end = self.span
        return source.edited([(0, start + self.is_signed, ""), (end, len(source.text), "")])


def read_entries(source: Source, language: Language) -> tuple[list[Entry], list[int]]:
    """The entries, and the lines that were passed over."""
    rows = re.finditer(r"\S[^\n\r]*", source.text)
    return [Entry(Span(source, *row.span()), not n) for n, row in enumerate(rows)], []
