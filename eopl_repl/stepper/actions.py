"""All that a key or a button can ask of the stepper, and the state that goes with it."""

from collections.abc import Callable
from time import process_time
from typing import NamedTuple

from eopl_repl.errors import count
from eopl_repl.stepper.breaks import Break, ExpressionBreak, LineBreak, NameBreak
from eopl_repl.stepper.panes import Panes
from eopl_repl.stepper.typed_breaks import expression_break, is_name, location_break
from eopl_repl.stepper.walk import Move, Walk

# A move pauses for input after this many seconds. They are processor time, so that a busy
# machine does not turn a short move into one that the next key would stop.
_SLICE = 0.1
_LONGEST_NUMBER = 18


class Question(NamedTuple):
    prompt: str
    answer: Callable[[str], None]


class Actions:
    def __init__(self, walk: Walk) -> None:
        self.walk: Walk = walk
        self.panes = Panes(walk)
        self.move: Move | None = None  # the move under way
        self.question: Question | None = None
        self.remark: str | None = None
        self._sought = ""

    def work(self) -> None:
        """Carry on the move under way, for one slice of time."""
        until = process_time() + _SLICE
        try:
            while self.move:
                reached = next(self.move)
                if process_time() > until:
                    self.remark = f"Working, at line {reached:,}. Any key stops."
                    return
        except StopIteration as stop:
            self.move, self.remark = None, stop.value

    def step(self, move: Move) -> None:
        self.move = move
        self.work()

    def jump(self, move: Move) -> None:
        """Start a move, and let the panes follow it even if they were scrolled away."""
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
        """Set or clear the break that the text names. No text means the source line in focus."""
        spot = self.panes.listing.spot()
        number = _number(text) if text else spot.place().line
        lines = spot._replace(start=len(spot.source.text.rstrip())).place().line
        if number is not None and not 1 <= number <= lines:
            self.remark = f"The source has {count(lines, 'line')}."
        elif number is not None:
            self._toggle(LineBreak(spot.source, number))
        elif location := location_break(text, self.walk):
            self._toggle(location)
        elif is_name(text, self.walk.run.language):
            self._toggle(NameBreak(text))
        elif point := expression_break(text, self.walk):
            self._toggle(point)
        else:
            self.remark = f"The program has no expression {text}. Give a whole one, or one name."

    def _toggle(self, point: Break) -> None:
        done = "Set" if self.walk.toggle(point) else "Cleared"
        points = ", ".join(map(str, self.walk.breaks)) or "none"
        self.remark = f"{done} the break on {point}. Breaks: {points}."
        is_here = isinstance(point, ExpressionBreak) and point.hit(
            self.walk.steps, self.walk.number
        )
        if done == "Set" and is_here:  # c goes on from here, and so would not stop for this one
            self.remark += " It is next already."

    def follow(self) -> None:
        for pane in self.panes.in_use():
            pane.viewport.held = False


def _number(text: str) -> int | None:
    """Read a number with or without its commas. The result is None for any other text."""
    digits = text.replace(",", "")
    return int(digits[:_LONGEST_NUMBER]) if digits.isascii() and digits.isdigit() else None
