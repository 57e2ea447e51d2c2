"""Box-and-pointer figures: a list runs across, and what its cars hold hangs below."""

from collections.abc import Sequence

from eopl_repl.derivation.diagram.model import Diagram, DiagramSlot, ObjectBox, PairBox, StoreCell
from eopl_repl.render.diagram import wording
from eopl_repl.render.diagram.picture.figure import (
    CELL,
    DOWN,
    GAP,
    RIGHT,
    ROW,
    UP,
    Element,
    Figure,
    Pointer,
    shortened,
    squares,
)

Box = PairBox | ObjectBox

_FEW = 20  # locations, between which arrows can still be followed
_TALLEST = 100  # squares; a longer store goes on in a new column
_WIDEST = 90  # squares; a longer list goes on in a new row


class PictureBoxes:
    def __init__(self, diagram: Diagram) -> None:
        self.left = {box.name: box for box in diagram.boxes}  # those that have no place yet

    def structure(self, name: str) -> Figure:
        """A box, and all that it leads to which is not drawn elsewhere."""
        spine = [self.left.pop(name)]
        while isinstance(last := spine[-1], PairBox) and self.is_left(last.cdr):
            spine.append(self.left.pop(last.cdr.text))
        figure, x, y = Figure(), 0, 0
        for box in spine:
            element = self._element(box)
            if x and x + element.width > _WIDEST:
                x, y = 0, figure.height + GAP
            figure.paste(element, x, y)
            x += element.width + GAP
        return figure

    def store(self, cells: Sequence[StoreCell]) -> Figure:
        """The locations in order, down as many columns as they need."""
        figure, x, y = Figure(), 0, 2 * ROW
        figure.write("title", 0, 0, [wording.STORE], "live")
        if not cells:
            figure.write("remark", 0, y, [wording.EMPTY_STORE], "live")
        # Arrows back to the frames would cross all that come from there, and many would tangle.
        by_name = ["procedure", "frame"]
        if len(cells) > _FEW:
            by_name.append("location")
        for cell in cells:
            if y > _TALLEST:
                x, y = figure.width + 3 * GAP, 2 * ROW
            if cell.follows_gap:
                y += figure.write("remark", x, y, ["..."], "live").height + 1
            slots = [
                s._replace(kind="left out") if s.kind in by_name else s for s in cell.box.cells
            ]
            element = self._element(cell.box._replace(cells=slots))
            figure.paste(element, x, y)
            y += element.height + ROW
        return figure

    def is_left(self, slot: DiagramSlot) -> bool:
        return slot.points and slot.text in self.left

    def _element(self, box: Box) -> Figure:
        figure, x, below = Figure(), 0, 0
        texts = [shortened(wording.held(slot, "/")) for slot in box.cells]
        if isinstance(box, ObjectBox) and box.more:
            texts.append(f"... {box.more:,} more")
        for index, text in enumerate(texts or [""]):
            name = f"{box.name}.{index}" if index else box.name
            slot = box.cells[index] if index < len(box.cells) else None
            width = CELL if slot and slot.points else max(CELL, squares(text) + 1)
            if index and x + width > _WIDEST:
                text, width, slot = "...", CELL, None
            figure.draw(Element("cell", name, x, ROW, width, CELL, box.state, [text]))
            if slot and slot.points:
                ways = (DOWN, UP, RIGHT) if index == len(texts) - 1 else (DOWN, UP)
                middle = (x + CELL // 2, ROW + CELL // 2)
                starts = tuple((middle, way) for way in ways)
                figure.pointers.append(Pointer("cell", name, slot.text, box.state, starts))
                if self.is_left(slot):
                    inner = self.structure(slot.text)
                    wraps = below > _WIDEST
                    top = figure.height + GAP if wraps else ROW + CELL + ROW
                    left = x if wraps else max(x, below)
                    figure.paste(inner, left, top)
                    below = max(below, left + inner.width + GAP)
            x += width
            if x > _WIDEST:
                break
        figure.write("remark", CELL, 0, [shortened(wording.title(box))], box.state)
        return figure
