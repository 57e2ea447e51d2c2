"""The rows that a trace has left. One line may take many, so `max-lines` counts rows as well."""

import sys

from eopl_repl.errors import count
from eopl_repl.settings import FEWEST_ROWS, SCREEN_ROWS, Settings
from eopl_repl.syntax.rows import Row

_SHARE = 8  # rows kept back for each of: a line that runs over, the gap, and the last line


class Room:
    def __init__(self, rows: int = 0) -> None:
        """0 is no limit."""
        self._left = rows or sys.maxsize

    @classmethod
    def for_text(cls, settings: Settings, max_lines: int) -> "Room":
        """`max_lines` is the setting, or what the command has made of `auto`."""
        if not max_lines:
            return cls()
        return cls(SCREEN_ROWS if settings.max_lines is None else max(max_lines, FEWEST_ROWS))

    def is_full(self) -> bool:
        """From now on a view shows only what it has left out, and its last line."""
        return self._left <= 3 * _SHARE

    def fitted(self, rows: list[Row], is_gap: bool = False) -> list[Row]:
        """As many of the rows as there is room for."""
        kept_back = _SHARE if is_gap else 0 if self.is_full() else 2 * _SHARE
        most = max(self._left - kept_back, 2)
        if len(rows) > most:
            note = f"  ...  ; and {count(len(rows) - most + 1, 'more row')}"
            rows = [*rows[: most - 1], [(note, "note")]]
        self._left -= len(rows)
        return rows
