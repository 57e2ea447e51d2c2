"""The panes arranged to fill a terminal of any size."""

from collections.abc import Sequence

from eopl_repl.repl.stepper.cells import fitted, padded
from eopl_repl.repl.stepper.panes import Pane, Panes
from eopl_repl.syntax.rows import Page, Row, plain, width_of

_WIDE = 120  # columns from which the environments have the whole height
_NARROW = 64  # and below which nothing stands side by side
_LEAST_WIDTH, _LEAST_HEIGHT = 24, 13  # below either, one pane is shown at a time


class Screen:
    def __init__(self, panes: Panes, ascii: bool) -> None:
        self.panes = panes
        self.ascii = ascii
        self.chosen = panes.derivation  # the pane that scrolls
        self.zoomed = False
        self.cover: Pane | None = None  # shown in place of all the others

    @property
    def selected(self) -> Pane:
        if self.cover:
            return self.cover
        return self.chosen if self.chosen in self.panes.in_use() else self.panes.derivation

    def select(self, by: int) -> None:
        panes = self.panes.in_use()
        self.chosen = panes[(panes.index(self.selected) + by) % len(panes)]

    def rows(self, width: int, height: int) -> list[Row]:
        """Exactly so many rows, each of exactly that width."""
        if self.cover or self.zoomed or width < _LEAST_WIDTH or height < _LEAST_HEIGHT:
            return self._framed(self.selected, width, height)
        panes = self.panes
        if width >= _WIDE:
            right = width * 3 // 8
            left = width - right - 1
            above = self._snug(panes.source, left, height // 3)
            return self._beside(
                [*above, *self._chain(left, height - len(above))],
                self._over_output(panes.environments, right, height),
            )
        if width >= _NARROW:
            left, top = width // 2, height * 9 // 20
            above = self._beside(
                self._over_output(panes.source, left, top),
                self._framed(panes.environments, width - left - 1, top),
            )
            return [*above, *self._chain(width, height - top)]
        above = self._snug(panes.source, width, height // 5)
        below = self._over_output(panes.environments, width, height // 3)
        return [*above, *self._chain(width, height - len(above) - len(below)), *below]

    def _chain(self, width: int, height: int) -> list[Row]:
        rule = self._snug(self.panes.rule, width, max(height * 2 // 5, 2), least=3)
        return [*self._framed(self.panes.derivation, width, height - len(rule)), *rule]

    def _over_output(self, pane: Pane, width: int, height: int) -> list[Row]:
        output = self.panes.output
        below = self._snug(output, width, max(height // 3, 2)) if self.panes.walk.printed else []
        return [*self._framed(pane, width, height - len(below)), *below]

    def _snug(self, pane: Pane, width: int, most: int, least: int = 2) -> list[Row]:
        """A pane no taller than it needs to be. Each of its blocks must be one row."""
        needed = 1 + pane.content(Page(width, self.ascii)).size
        return self._framed(pane, width, min(max(needed, least), most))

    def _framed(self, pane: Pane, width: int, height: int) -> list[Row]:
        page = Page(width, self.ascii)
        view = pane.viewport.view(pane.content(page), max(height - 1, 1))
        up, down, line = "^v-" if self.ascii else "↑↓─"
        more = f"{'held ' * pane.viewport.held}{up * view.above}{down * view.below}".strip()
        ending = [(f" {more} ", "heading"), (line, "reason")] if more and width > 16 else []
        title = (f"[{pane.title()}]", "heading") if pane is self.selected else None
        room = width - width_of(plain(ending))
        bar = fitted(
            [(line, "reason"), title or (f" {pane.title()} ", "")], page._replace(width=room)
        )
        body = [fitted(row, page)[0] for row in view.rows] + [[]] * height
        rows = [[*padded(bar[0], room, line, "reason"), *ending], *body]
        return [padded(row, width) for row in rows[:height]]

    def _beside(self, left: Sequence[Row], right: Sequence[Row]) -> list[Row]:
        divider = ("|" if self.ascii else "│", "reason")
        return [[*one, divider, *other] for one, other in zip(left, right, strict=True)]
