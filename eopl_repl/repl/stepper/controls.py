"""The stepper as a terminal sees it: keys and answers go in, and rows come out."""

from eopl_repl.render.errors import prose_rows
from eopl_repl.repl.stepper.keys import BY_NAME, KEYS
from eopl_repl.repl.stepper.screen_actions import ScreenActions
from eopl_repl.stepper.cells import fitted, padded
from eopl_repl.stepper.panes import all_fitted
from eopl_repl.syntax.rows import Page, Row, width_of

_REMARK_ROWS = 3


class Stepper(ScreenActions):
    def press(self, name: str) -> None:
        """Any key stops a move under way, and does nothing else."""
        key = BY_NAME.get(name)
        self.remark = None
        if self.move:
            self.move, self.remark = None, "Stopped."
        elif self.screen.overlay and not (key and key.in_help):
            self.screen.overlay = None
        elif key:
            key.action(self)

    def reply(self, text: str | None) -> None:
        """None withdraws the question."""
        question, self.question = self.question, None
        if question and text is not None:
            question.answer(text.strip())

    def rows(self, width: int, height: int) -> list[Row]:
        """The whole screen. A long remark covers the foot of the panes, so that they stay put."""
        page = Page(width, self.screen.ascii)
        foot = prose_rows(self.remark, page, "heading") if self.remark else [self._reminder(page)]
        foot = [padded(row, width) for row in all_fitted(foot, page)[:_REMARK_ROWS]]
        return [*self.screen.rows(width, height - 1)[: max(height - len(foot), 0)], *foot][:height]

    def _reminder(self, page: Page) -> Row:
        """A row with as many of the keys as fit. Help and quit are the last to be dropped."""
        if self.screen.overlay:
            items = [("Up Down", "scroll"), ("other keys", "close")]
        else:
            items = [("<- ->" if page.ascii else "← →", "step")]
            items += [(key.label.partition(",")[0], key.reminder) for key in KEYS if key.reminder]
        while len(items) > 2 and width_of("  ".join(map(" ".join, items))) > page.width:
            del items[-3]
        row = [piece for key, what in items for piece in ((key, "name"), (f" {what}  ", "reason"))]
        return fitted(row, page)[0]
