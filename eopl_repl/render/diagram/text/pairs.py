"""Box-and-pointer drawings in text: a list runs across, and what its cars hold hangs below."""

from collections import deque
from typing import NamedTuple

from eopl_repl.derivation.diagram.model import Diagram, DiagramSlot, ObjectBox, PairBox
from eopl_repl.machine.shapes import dots_if
from eopl_repl.render.diagram.text.arrows import ArrowCanvas, role_for
from eopl_repl.render.diagram.text.canvas import Point
from eopl_repl.render.diagram.wording import held, title
from eopl_repl.syntax.rows import width_of

Box = PairBox | ObjectBox

_DOT = "●"
_GAP = 2  # columns between the pairs of a list
_LONGEST_CELL = 24


class _Placed(NamedTuple):
    box: Box
    x: int
    texts: list[str]  # of its cells; a dot where a wire starts

    @property
    def walls(self) -> list[int]:
        """The column of each upright line, the outer two included."""
        walls = [self.x]
        for text in self.texts:
            walls.append(walls[-1] + width_of(text) + 3)
        return walls


def _width(cells: list[str]) -> int:
    return sum(width_of(text) + 3 for text in cells)


class TextBoxes:
    def __init__(self, diagram: Diagram, canvas: ArrowCanvas) -> None:
        self.canvas = canvas
        boxes = diagram.boxes
        self.left = {box.name: box for box in boxes}  # those that have no place yet
        inner = {slot.text for box in boxes for slot in box.cells if slot.points}
        # Starting from what nothing else holds keeps each structure in one piece.
        self.waiting = deque(sorted(self.left, key=lambda name: name in inner))

    def draw(self) -> None:
        while self.waiting:
            if box := self.left.pop(self.waiting.popleft(), None):
                if box.name not in self.canvas.pointed_at:
                    self.canvas.y += 1
                self._row(box, 0, None)

    def _row(self, first: Box, x: int, hung_from: Point | None) -> None:
        """A box with as much of its list as fits. A wire comes down to it from `hung_from`."""
        canvas = self.canvas
        row = self._across(first, x)
        bend = canvas.y
        if hung_from and hung_from[0] != x + 2:
            canvas.y += 1
        entered = [placed for placed in row if placed.box.name in canvas.pointed_at]
        top = canvas.y + len(entered) + bool(entered or hung_from)
        for y, placed in enumerate(entered, canvas.y):
            column = placed.walls[-1] - 2
            canvas.targets[placed.box.name] = [(column, y), (column, top - 1)]
        if hung_from:
            role = role_for(first.state, "")
            turn = [(hung_from[0], bend), (x + 2, bend)]
            canvas.wire(
                first.name, [(hung_from[0], hung_from[1] - 1), *turn, (x + 2, top - 1)], role
            )
            canvas.write(hung_from[0], hung_from[1] - 1, "┼", role)
            canvas.write(x + 2, top - 1, "▼", role)
        places = {placed.box.name: placed for placed in row}
        loops: list[tuple[int, _Placed]] = []
        hanging: list[tuple[int, Box, int]] = []  # from a column, to a box at a column
        for number, placed in enumerate(row):
            for index, slot in enumerate(placed.box.cells[: len(placed.texts)]):
                column = placed.walls[index] + 2
                if not slot.points or placed.texts[index].strip() in (_DOT, "..."):
                    continue
                # The rest of a list goes on below its start, unless that would cut off a car.
                is_rest = isinstance(placed.box, PairBox) and index == 1
                left = x if is_rest else column - 2
                box = None if is_rest and hanging else self.left.get(slot.text)
                if slot.text in places:
                    loops.append((column, places[slot.text]))
                elif box and self._fits(box, left):
                    hanging.append((column, self.left.pop(slot.text), left))
                else:
                    self.waiting.appendleft(slot.text)
                    continue
                placed.texts[index] = _DOT.ljust(len(placed.texts[index]))
            self._box(placed, top, goes_on=number + 1 < len(row))
        canvas.y = top + 3
        self._loops(loops)
        for column, box, left in reversed(hanging):  # so that no wire has to cross a row
            self._row(box, left, (column, top + 3))

    def _across(self, box: Box, x: int) -> list[_Placed]:
        row = [_Placed(box, x, self._texts(box, x))]
        while isinstance(box, PairBox) and box.cdr.points and box.cdr.text in self.left:
            last = row[-1]._replace(texts=[row[-1].texts[0], _DOT])
            x = last.walls[-1] + 1 + _GAP
            if not self._fits(self.left[box.cdr.text], x):
                break
            box = self.left.pop(box.cdr.text)
            row[-1:] = [last, _Placed(box, x, self._texts(box, x))]
        return row

    def _fits(self, box: Box, x: int) -> bool:
        return _Placed(box, x, self._texts(box, 0)).walls[-1] < self.canvas.room

    def _texts(self, box: Box, x: int) -> list[str]:
        room = self.canvas.room - x - 1
        longest = max(min(_LONGEST_CELL, room // 2 - 3), 4)
        texts = [self._text(slot, longest) for slot in box.cells]
        if isinstance(box, PairBox):
            return [texts[0].ljust(len(box.name) - 2), texts[1]]
        more = bool(box.more)
        while texts and _width([*texts, *dots_if(more)]) > room:
            texts, more = texts[:-1], True
        texts = [*texts, *dots_if(more)] or [""]
        spare = min(len(self._title(box)) + 1, room) - _width(texts)
        return [*texts[:-1], texts[-1] + " " * spare]

    def _text(self, slot: DiagramSlot, longest: int) -> str:
        if slot.points:
            return self.canvas.name(slot.text)
        return self.canvas.fitted(held(slot, "/"), longest)

    def _title(self, box: Box) -> str:
        return self.canvas.fitted(title(box), _LONGEST_CELL)

    def _box(self, placed: _Placed, top: int, goes_on: bool) -> None:
        canvas, box, walls = self.canvas, placed.box, placed.walls
        role = role_for(box.state, "")
        across, side = ("╌", "╎") if box.state == "dead" else ("─", "│")
        edges = [across * (width_of(text) + 2) for text in placed.texts]
        canvas.write(placed.x, top, f"┌{'┬'.join(edges)}┐", role)
        canvas.write(placed.x, top + 2, f"└{'┴'.join(edges)}┘", role)
        name = canvas.fitted(self._title(box), walls[-1] - placed.x - 1)
        canvas.write(placed.x + 1, top, name, role_for(box.state, "heading"))
        for wall in walls:
            canvas.write(wall, top + 1, side, role)
        for index, (wall, text) in enumerate(zip(walls, placed.texts, strict=False)):
            is_wire = text.strip() == _DOT
            canvas.write(wall + 2, top + 1, text, role if is_wire else role_for(box.state, "value"))
            if is_wire and goes_on and index:
                canvas.write(wall + 3, top + 1, "─┼─▶", role)
            elif is_wire:
                canvas.write(wall + 2, top + 2, "┼", role)

    def _loops(self, loops: list[tuple[int, _Placed]]) -> None:
        """Pointers to a box of the same row go down, along, and up into it."""
        canvas, top = self.canvas, self.canvas.y
        lanes: dict[str, int] = {}
        for column, target in sorted(loops, key=lambda loop: abs(loop[0] - loop[1].x)):
            name, end = target.box.name, target.x + 1
            lane = lanes.setdefault(name, top + 1 + len(lanes))
            role = role_for(target.box.state, "")
            canvas.wire(name, [(column, top), (column, lane), (end, lane), (end, top)], role)
            canvas.write(end, top, "▲", role)
            canvas.y = max(canvas.y, lane + 1)
