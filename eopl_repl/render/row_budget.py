"""How many more rows a view may print. One line may take many, so `max-lines` bounds rows too."""

import sys

from eopl_repl.errors import count
from eopl_repl.settings import Settings
from eopl_repl.syntax.rows import Row

_FEWEST_ROWS = 120  # however low max-lines is set
_TYPE_ROWS = 5000  # of a view of types, unless it is set
_SHARE = 8  # rows kept back for each of: a line that runs over, the gap, and the last line


class RowBudget:
    def __init__(self, rows: int = 0) -> None:
        """0 is no limit."""
        self._left = rows or sys.maxsize

    @classmethod
    def asked_for(cls, settings: Settings) -> "RowBudget":
        """The budget that `max-lines` sets. With `auto` there is no limit on rows."""
        return cls(max(settings.max_lines, _FEWEST_ROWS) if settings.max_lines else 0)

    @classmethod
    def for_types(cls, settings: Settings, max_lines: int) -> "RowBudget":
        """The budget for a view of types, whose tables only rows can bound.

        `max_lines` is the number that the command chose for `auto`.
        """
        if not max_lines:
            return cls()
        return cls(_TYPE_ROWS) if settings.max_lines is None else cls.asked_for(settings)

    def is_full(self) -> bool:
        """Whether the view should now show only a count of what is left out, and its last line."""
        return self._left <= 3 * _SHARE

    def fitted(self, rows: list[Row], is_gap: bool = False) -> list[Row]:
        """As many of the rows as there is room for."""
        for_the_end = 0 if self.is_full() else 2 * _SHARE
        kept_back = _SHARE if is_gap else for_the_end
        most = max(self._left - kept_back, 2)
        if len(rows) > most:
            note = f"  ...  ; and {count(len(rows) - most + 1, 'more row')}"
            rows = [*rows[: most - 1], [(note, "note")]]
        self._left -= len(rows)
        return rows
