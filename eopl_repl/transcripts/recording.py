"""What an entry prints, kept as the screen would show it."""

import io
from collections.abc import Iterable
from typing import NamedTuple

from eopl_repl.errors import LimitError
from eopl_repl.render.output import Output
from eopl_repl.settings import PLAIN_WIDTH, Settings
from eopl_repl.syntax.rows import Page, Row, plain, visible
from eopl_repl.syntax.source import MAX_SIZE
from eopl_repl.transcripts.format import printable

MAX_OUTPUT = 16 * MAX_SIZE  # characters from one entry
MAX_LINES = 1_000_000  # even an empty one takes memory
_PLAIN = Page(PLAIN_WIDTH)


class PrintedLine(NamedTuple):
    row: Row
    laid_out: bool  # We laid it out to fit a page. A value or a program's output is not laid out.
    is_record: bool = False  # it is our JSON, not text that a program printed

    @property
    def text(self) -> str:
        return printable(plain(self.row))


class Recorder(Output):
    """An output that keeps its rows. Its page does not depend on the terminal or the locale."""

    def __init__(self, page: Page = _PLAIN) -> None:
        super().__init__(io.StringIO())
        self._page = page
        self._printed: list[PrintedLine] = []
        self._emitted: list[str] = []
        self._size = self._lines = 0
        self.overflowed = False

    def take(self) -> list[PrintedLine]:
        """The lines printed since the last call, without any blank lines at the end."""
        self.end_line()
        printed, self._printed = self._printed, []
        self._size = self._lines = 0
        while printed and not printed[-1].text:
            printed.pop()
        return printed

    def page(self, settings: Settings) -> Page:
        return Page(settings.width or self._page.width, settings.ascii or self._page.ascii)

    def show(self, rows: Iterable[Row]) -> None:
        self.end_line()
        for row in rows:
            self._count(plain(row), ends_line=True)
            self._printed.append(PrintedLine(row, laid_out=True))

    def say(self, text: str, role: str = "") -> None:
        self.end_line()
        self._count(text, ends_line=True)
        self._printed.append(PrintedLine([(visible(text), role)], laid_out=False))

    def complain(self, rows: Iterable[Row]) -> None:
        self.end_line()
        self._printed += [PrintedLine(row, laid_out=True) for row in rows]

    def emit(self, text: str) -> None:
        self._count(text)
        self._emitted.append(text)

    def emit_json(self, data: object, indent: int | None = None) -> None:
        self.end_line()
        start = len(self._printed)
        super().emit_json(data, indent)
        self.end_line()
        self._printed[start:] = [line._replace(is_record=True) for line in self._printed[start:]]

    def end_line(self) -> None:
        if text := "".join(self._emitted):
            lines = text.removesuffix("\n").split("\n")
            self._printed += [
                PrintedLine([(printable(line), "")], laid_out=False) for line in lines
            ]
        self._emitted.clear()

    def _count(self, text: str, ends_line: bool = False) -> None:
        self._size += len(text) + 1
        self._lines += text.count("\n") + ends_line
        if self._size > MAX_OUTPUT or self._lines > MAX_LINES:
            self.overflowed = True
            most = f"{MAX_OUTPUT // MAX_SIZE} MB or {MAX_LINES:,} lines"
            raise LimitError(f"This is too much to replay: it prints over {most}")
