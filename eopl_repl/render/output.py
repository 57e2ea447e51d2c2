"""Where results and errors go: a pair of streams, in colour if they lead to a terminal."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

from eopl_repl.errors import UsageError
from eopl_repl.render.theme import segments
from eopl_repl.settings import NARROWEST, PLAIN_WIDTH, Settings
from eopl_repl.syntax.rows import Page, Row, plain, visible, visible_but_tabs

if TYPE_CHECKING:
    from rich.console import Console


class Output:
    def __init__(self, results: TextIO | None = None) -> None:
        """With a stream, errors go to it too. With none, this is the process's own output."""
        self.results = results or sys.stdout
        self.errors = results or sys.stderr
        self._mid_line = False
        self._consoles: dict[TextIO, Console] = {}

    @property
    def is_terminal(self) -> bool:
        return self.results.isatty()

    @property
    def has_symbols(self) -> bool:
        return (self.results.encoding or "utf").lower().startswith("utf")

    def page(self, settings: Settings) -> Page:
        """What a view must fit: as the settings say, or else as the stream allows."""
        return Page(settings.width or self._columns(), settings.ascii or not self.has_symbols)

    def show(self, rows: Iterable[Row]) -> None:
        """Rows are drawn as they come."""
        self.end_line()
        self._draw(rows, self.results)

    def show_long(self, rows: Iterable[Row]) -> None:
        """Show rows that may not fit the screen. The REPL pages them."""
        self.show(rows)

    def say(self, text: str, role: str = "") -> None:
        self.show([[(visible(text), role)]])

    def complain(self, rows: Iterable[Row]) -> None:
        self.end_line()
        self.results.flush()  # so that the two streams stay in order
        self._draw(rows, self.errors)

    def emit(self, text: str) -> None:
        """Write a program's output or other raw text. On a terminal, controls are spelled out."""
        if not text:
            return
        self._mid_line = not text.endswith("\n")
        if self.is_terminal:
            self.results.write("\n".join(map(visible_but_tabs, text.split("\n"))))
            self.results.flush()
        else:
            self.results.write(text)

    def emit_document(self, text: str) -> None:
        """Text for another program. In a redirect it is UTF-8, whatever the code page."""
        if self.is_terminal or not hasattr(self.results, "buffer"):
            self.emit(text)
        else:
            self.emit_bytes(text.encode(errors="backslashreplace"))

    def emit_bytes(self, data: bytes) -> None:
        if self.is_terminal or not hasattr(self.results, "buffer"):
            raise UsageError("This format is not text", hint="Save it with -o FILE.")
        self.results.flush()
        self.results.buffer.write(data)

    def emit_json(self, data: object, indent: int | None = None) -> None:
        self.emit(json_text(data, indent, escaped=not self.has_symbols))

    def end_line(self) -> None:
        if self._mid_line:
            self.emit("\n")

    def _draw(self, rows: Iterable[Row], stream: TextIO) -> None:
        if not in_colour(stream):
            for row in rows:
                stream.write(f"{plain(row).rstrip()}\n")
            return
        if stream not in self._consoles:
            from rich.console import Console

            self._consoles[stream] = Console(file=stream, force_terminal=True)
        for row in rows:
            self._consoles[stream].print(segments([row]), crop=False, end="")

    def _columns(self) -> int:
        columns = 0
        if self.is_terminal:  # A page has no terminal, and its Python cannot ask for a size.
            with suppress(OSError, ValueError):
                columns = os.get_terminal_size(self.results.fileno()).columns
        return max(columns or PLAIN_WIDTH, NARROWEST)


def in_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def json_text(data: object, indent: int | None = None, escaped: bool = False) -> str:
    import json  # which a trace need not wait for

    text = json.dumps(data, indent=indent, ensure_ascii=escaped)
    # Some characters that JSON allows raw would end a line, or drive a terminal.
    if not text.replace("\n", "").isprintable():
        text = json.dumps(data, indent=indent)
    return f"{text}\n"
