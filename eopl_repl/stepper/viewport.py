"""Scrolling. Only the rows in sight are ever made, so a pane's cost does not grow with its text."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from eopl_repl.syntax.rows import Row

Spot = tuple[int, int]  # a block, and a row of it
TOP: Spot = (0, 0)
_LEAD = 2  # rows shown before those that are wanted, where there is room


class PaneContent(NamedTuple):
    """What a pane could show: numbered blocks, each of one row or more."""

    size: int
    block: Callable[[int], Sequence[Row]]
    # The first and last rows that this step wants in sight. None wants the end.
    wanted: tuple[Spot, Spot] | None = None
    steady: bool = False  # A steady pane does not scroll while the wanted rows are in sight.
    from_foot: bool = False  # When a steady pane scrolls, the wanted rows go to its foot.

    @property
    def end(self) -> Spot:
        return self.size, 0

    def moved(self, spot: Spot, rows: int) -> Spot:
        index, row = spot[0], spot[1] + rows
        while row < 0 and index > 0:
            index -= 1
            row += len(self.block(index))
        while index < self.size and row >= (length := len(self.block(index))):
            index, row = index + 1, row - length
        return (index, max(row, 0)) if index < self.size else self.end

    def rows(self, top: Spot, height: int) -> list[Row]:
        rows: list[Row] = []
        index, skipped = top
        while index < self.size and len(rows) < height:
            rows += self.block(index)[skipped : skipped + height - len(rows)]
            index, skipped = index + 1, 0
        return rows


def listed(rows: Sequence[Row]) -> PaneContent:
    return PaneContent(len(rows), lambda index: [rows[index]], (TOP, TOP), steady=True)


class View(NamedTuple):
    rows: list[Row]
    above: bool  # There is more to scroll to.
    below: bool


class Viewport:
    """The rows in sight. A viewport follows the steps until the user scrolls it, then is held."""

    def __init__(self) -> None:
        self.held = False
        self._top = TOP
        self._content = listed([])
        self._height = 1

    def view(self, content: PaneContent, height: int) -> View:
        self._content, self._height = content, height
        if not self.held:
            self._top = self._following()
        top = self._within(self._top)  # a held place outlasts a step that has less to show
        return View(content.rows(top, height), top > TOP, content.moved(top, height) < content.end)

    def scroll(self, rows: int = 0, pages: int = 0) -> None:
        rows += pages * max(self._height - 1, 1)
        before = self._within(self._top)
        top = self._within(self._content.moved(before, rows))
        if top != before:
            self._top = top
            # Scrolling back to the end of a pane that grows there lets it grow again.
            self.held = self._content.steady or top != self._following()

    def _within(self, top: Spot) -> Spot:
        return min(top, self._content.moved(self._content.end, -self._height))

    def _following(self) -> Spot:
        content, height = self._content, self._height
        first, last = content.wanted or (content.end, content.end)
        highest = content.moved(last, 1 - height)  # the highest top that shows the last wanted row
        if not content.steady:
            return self._within(max(first, highest))
        if content.from_foot:
            first, top = max(first, highest), highest
        else:
            if highest > first:  # they do not all fit, so their start will do
                highest = min(first, content.moved(first, _LEAD + 1 - height))
            top = max(content.moved(first, -_LEAD), highest)
        return self._within(self._top if highest <= self._top <= first else top)
