"""What keys can ask for on a full screen, besides the stepper's own actions."""

from eopl_repl.render.tables import definitions
from eopl_repl.repl.stepper.screen import Screen
from eopl_repl.stepper.actions import Actions
from eopl_repl.stepper.panes import Pane, all_fitted
from eopl_repl.stepper.viewport import PaneContent, Viewport, listed
from eopl_repl.stepper.walk import Walk
from eopl_repl.syntax.rows import Page


class ScreenActions(Actions):
    def __init__(self, walk: Walk, ascii: bool) -> None:
        super().__init__(walk)
        self.screen: Screen = Screen(self.panes, ascii)
        self.left = self.interrupted = False

    def scroll(self, rows: int = 0, pages: int = 0) -> None:
        self.screen.selected.viewport.scroll(rows, pages)

    def zoom(self) -> None:
        self.screen.zoomed = not self.screen.zoomed

    def show_help(self, keys: list[tuple[str, str]]) -> None:
        def content(page: Page) -> PaneContent:
            return listed(all_fitted(definitions(keys, page), page))

        self.screen.overlay = Pane(lambda: "Keys", content, Viewport())

    def leave(self, interrupted: bool = False) -> None:
        self.left, self.interrupted = True, interrupted
