"""A program's output, kept in memory. It has a limit, since a program may print for ever."""

import io

from eopl_repl.errors import LimitError

MOST_TEXT = 16_000_000  # characters of kept output, and of one printed value


class Capture:
    def __init__(self) -> None:
        self._text = io.StringIO(newline="")
        self._room = MOST_TEXT

    def write(self, text: str) -> None:
        self._room -= len(text)
        if self._room < 0:
            raise LimitError(
                f"The program prints over {MOST_TEXT:,} characters, too much to keep",
                hint="Does it print in a loop that never ends?",
            )
        self._text.write(text)

    def take(self) -> str:
        """The text printed since the last call. It still counts toward the limit."""
        if text := self._text.getvalue():
            self._text = io.StringIO(newline="")
        return text
