"""The stepper as its keys see it: the move under way, the question asked, the last remark."""

from collections.abc import Callable
from time import process_time
from typing import NamedTuple

from eopl_repl.errors import count
from eopl_repl.render.errors import prose_rows
from eopl_repl.render.tables import definitions
from eopl_repl.repl.stepper.breaks import Break, LineBreak, NameBreak
from eopl_repl.repl.stepper.cells import fitted, padded
from eopl_repl.repl.stepper.keys import BY_NAME, KEYS, explained
from eopl_repl.repl.stepper.panes import Pane, Panes, all_fitted
from eopl_repl.repl.stepper.screen import Screen
from eopl_repl.repl.stepper.viewport import Content, Viewport, listed
from eopl_repl.repl.stepper.walk import Move, Walk
from eopl_repl.syntax.rows import Page, Row, width_of

# Seconds of a move between looks at the keyboard. They are the processor's, so that a busy
# machine does not turn a short move into one that the next key would stop.
_SLICE = 0.1
_REMARK_ROWS = 3
_LONGEST_NUMBER = 18


class Question(NamedTuple):
    prompt: str
    answer: Callable[[str], None]


class Stepper:
    def __init__(self, walk: Walk, ascii: bool) -> None:
        self.walk: Walk = walk
        self.panes = Panes(walk)
        self.screen: Screen = Screen(self.panes, ascii)
        self.move: Move | None = None  # under way
        self.question: Question | None = None
        self.remark: str | None = None
        self.left = self.interrupted = False
        self._sought = ""

    def press(self, name: str) -> None:
        """Any key stops a move under way, and does nothing else."""
        key = BY_NAME.get(name)
        self.remark = None
        if self.move:
            self.move, self.remark = None, "Stopped."
        elif self.screen.cover and not (key and key.in_help):
            self.screen.cover = None
        elif key:
            key.action(self)

    def reply(self, text: str | None) -> None:
        """None withdraws the question."""
        question, self.question = self.question, None
        if question and text is not None:
            question.answer(text.strip())

    def work(self) -> None:
        """One slice of the move under way."""
        until = process_time() + _SLICE
        try:
            while self.move:
                reached = next(self.move)
                if process_time() > until:
                    self.remark = f"Working, at line {reached:,}. Any key stops."
                    return
        except StopIteration as stop:
            self.move, self.remark = None, stop.value

    def rows(self, width: int, height: int) -> list[Row]:
        """The whole screen. A long remark covers the foot of the panes, so that they stay put."""
        page = Page(width, self.screen.ascii)
        foot = prose_rows(self.remark, page, "heading") if self.remark else [self._reminder(page)]
        foot = [padded(row, width) for row in all_fitted(foot, page)[:_REMARK_ROWS]]
        return [*self.screen.rows(width, height - 1)[: max(height - len(foot), 0)], *foot][:height]

    def step(self, move: Move) -> None:
        self.move = move
        self.work()

    def jump(self, move: Move) -> None:
        """Whoever jumps wants to see where to."""
        self.panes.derivation.viewport.held = self.panes.source.viewport.held = False
        self.step(move)

    def ask(self, prompt: str, answer: Callable[[str], None]) -> None:
        self.question = Question(prompt, answer)

    def go_to(self, text: str) -> None:
        if number := _number(text):
            self.jump(self.walk.go_to(number))
        elif text:
            self.remark = f"Lines are numbered from 1; there is no line {text}"

    def search(self, text: str) -> None:
        self._sought = text or self._sought
        if self._sought:
            self.jump(self.walk.search(self._sought))

    def toggle_break(self, text: str) -> None:
        """With no text, on the source line in focus."""
        spot = self.panes.listing.spot()
        number = _number(text) if text else spot.place().line
        lines = spot._replace(start=len(spot.source.text.rstrip())).place().line
        if number is not None and not 1 <= number <= lines:
            self.remark = f"The source has {count(lines, 'line')}."
        elif len(text.split()) > 1:
            self.remark = "Give one name, of a procedure or a variable, or a line's number."
        else:
            point: Break = NameBreak(text) if number is None else LineBreak(spot.source, number)
            done = "Set" if self.walk.toggle(point) else "Cleared"
            points = ", ".join(map(str, self.walk.breaks)) or "none"
            self.remark = f"{done} the break on {point}. Breaks: {points}."

    def scroll(self, rows: int = 0, pages: int = 0) -> None:
        self.screen.selected.viewport.scroll(rows, pages)

    def follow(self) -> None:
        for pane in self.panes.in_use():
            pane.viewport.held = False

    def zoom(self) -> None:
        self.screen.zoomed = not self.screen.zoomed

    def show_help(self) -> None:
        self.screen.cover = Pane(lambda: "Keys", _help, Viewport())

    def leave(self, interrupted: bool = False) -> None:
        self.left, self.interrupted = True, interrupted

    def _reminder(self, page: Page) -> Row:
        """As many of the keys as fit. Those at the end, help and quit, stay longest."""
        if self.screen.cover:
            items = [("Up Down", "scroll"), ("other keys", "close")]
        else:
            items = [("<- ->" if page.ascii else "← →", "step")]
            items += [(key.label.partition(",")[0], key.reminder) for key in KEYS if key.reminder]
        while len(items) > 2 and width_of("  ".join(map(" ".join, items))) > page.width:
            del items[-3]
        row = [piece for key, what in items for piece in ((key, "name"), (f" {what}  ", "reason"))]
        return fitted(row, page)[0]


def _help(page: Page) -> Content:
    return listed(all_fitted(definitions(explained(), page), page))


def _number(text: str) -> int | None:
    """As the screen writes one, or without its commas."""
    digits = text.replace(",", "")
    return int(digits[:_LONGEST_NUMBER]) if digits.isascii() and digits.isdigit() else None
