"""The panes arranged to fill a terminal of any size."""

from collections.abc import Sequence

from eopl_repl.stepper.cells import fitted, padded
from eopl_repl.stepper.panes import Pane, Panes
from eopl_repl.stepper.viewport import View
from eopl_repl.syntax.rows import Page, Piece, Row, plain, width_of

_WIDE = 120  # columns from which the environments have the whole height
_NARROW = 64  # and below which nothing stands side by side
_LEAST_WIDTH, _LEAST_HEIGHT = 24, 13  # below either, one pane is shown at a time
_READABLE = 110  # columns; a wider derivation would be no easier to read

# Between two panes, by whether each has its title bar on that row.
_DIVIDERS = {(False, False): "│ ", (True, False): "┤ ", (False, True): "├─", (True, True): "┬─"}
_GAP = 2
_ASCII = str.maketrans("↑↓─│┤├┬", "^v-|+++")


class Screen:
    def __init__(self, panes: Panes, ascii: bool) -> None:
        self.panes = panes
        self.ascii = ascii
        self.chosen = panes.derivation  # the pane that scrolls
        self.zoomed = False
        self.overlay: Pane | None = None  # shown in place of all the others

    @property
    def selected(self) -> Pane:
        if self.overlay:
            return self.overlay
        return self.chosen if self.chosen in self.panes.in_use() else self.panes.derivation

    def select(self, by: int) -> None:
        panes = self.panes.in_use()
        self.chosen = panes[(panes.index(self.selected) + by) % len(panes)]

    def rows(self, width: int, height: int) -> list[Row]:
        """Exactly so many rows, each of exactly that width."""
        if self.overlay or self.zoomed or width < _LEAST_WIDTH or height < _LEAST_HEIGHT:
            return self._framed(self.selected, width, height)
        panes = self.panes
        if width >= _WIDE:
            left = min(width * 5 // 8, _READABLE)
            above = self._shrunk(panes.source, left, height // 3)
            right = width - left - _GAP
            stack = self._stack(right, height // 3)
            return self._beside(
                [*above, *self._chain(left, height - len(above))],
                [*stack, *self._over_output(panes.environments, right, height - len(stack))],
            )
        if width >= _NARROW:
            left = max(width * 2 // 5, min(panes.listing.width, width * 11 // 20))
            top = height * 9 // 20
            if panes.stack:  # The stack gets what the source can spare, and some more.
                left, top = max(left, width // 2), height // 2
                side = self._shrunk(panes.source, left, top // 3)
                side += self._over_output(panes.stack, left, top - len(side))
            else:
                side = self._over_output(panes.source, left, top)
            above = self._beside(side, self._framed(panes.environments, width - left - _GAP, top))
            return [*above, *self._chain(width, height - top)]
        above = self._shrunk(panes.source, width, height // 5)
        stack = self._stack(width, height // 6)
        below = [
            *stack,
            *self._over_output(panes.environments, width, height // 3 - len(stack) // 2),
        ]
        return [*above, *self._chain(width, height - len(above) - len(below)), *below]

    def _stack(self, width: int, height: int) -> list[Row]:
        return self._framed(self.panes.stack, width, height) if self.panes.stack else []

    def _chain(self, width: int, height: int) -> list[Row]:
        rule = self._shrunk(self.panes.rule, width, max(height * 2 // 5, 2), least=3)
        return [*self._framed(self.panes.derivation, width, height - len(rule)), *rule]

    def _over_output(self, pane: Pane, width: int, height: int) -> list[Row]:
        output = self.panes.output
        below = self._shrunk(output, width, max(height // 3, 2)) if self.panes.walk.printed else []
        return [*self._framed(pane, width, height - len(below)), *below]

    def _shrunk(self, pane: Pane, width: int, most: int, least: int = 2) -> list[Row]:
        """A pane no taller than it needs to be. Each of its blocks must be one row."""
        needed = 1 + pane.content(Page(width, self.ascii)).size
        return self._framed(pane, width, min(max(needed, least), most))

    def _framed(self, pane: Pane, width: int, height: int) -> list[Row]:
        page = Page(width, self.ascii)
        view = pane.viewport.view(pane.content(page), max(height - 1, 1))
        body = [fitted(row, page)[0] for row in view.rows] + [[]] * height
        return [padded(row, width) for row in [self._bar(pane, view, width), *body][:height]]

    def _bar(self, pane: Pane, view: View, width: int) -> Row:
        """The title, and signs that there is more to scroll to."""
        line = self._line("─")
        arrows = ("↑" if view.above else "") + ("↓" if view.below else "")
        more = f"held {arrows}".strip() if pane.viewport.held else arrows
        ending = [self._line(f" {more} ", "heading"), line] if more and width > _LEAST_WIDTH else []
        room = width - width_of(plain(ending))
        title = (f" {pane.title()} ", "")
        if pane is self.selected:
            title = (f"[{pane.title()}]", "heading")
        return [*padded(fitted([line, title], Page(room, self.ascii))[0], room, *line), *ending]

    def _beside(self, left: Sequence[Row], right: Sequence[Row]) -> list[Row]:
        line = self._line("─")
        return [
            [*one, self._line(_DIVIDERS[one[0] == line, other[0] == line]), *other]
            for one, other in zip(left, right, strict=True)
        ]

    def _line(self, text: str, role: str = "reason") -> Piece:
        return text.translate(_ASCII) if self.ascii else text, role
