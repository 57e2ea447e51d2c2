"""Where everything goes. A frame stretches over its children, so their arrows go straight up."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.derivation.diagram.model import Bubble, Diagram, Fold, FrameBox
from eopl_repl.render.diagram import wording
from eopl_repl.render.diagram.children import absent_frames, children_of
from eopl_repl.render.diagram.picture.boxes import PictureBoxes
from eopl_repl.render.diagram.picture.figure import (
    CELL,
    COLUMNS,
    GAP,
    ROW,
    Element,
    Figure,
    Kind,
    Pointer,
    squares,
)
from eopl_repl.render.diagram.picture.parts import (
    Binding,
    double_bubble,
    folded,
    label,
    parent_pointer,
    write_binding,
)
from eopl_repl.syntax.rows import wrapped

_WIDEST = 260  # squares; children that need more go in several rows
_WRAPPED = 170  # the width of those rows
_DROP = 5  # from a frame down to its children
_HEAD = ROW + 1  # the height of a frame's title
_NARROWEST = 8
_LANES = 12  # between the frames and the store
_DISTANT = 6  # arrows to later rows; where there would be more, only procedures have them


class _Branch(NamedTuple):
    """A child with all that is below it, and the parent's bindings that point into it."""

    figure: Figure
    bindings: Sequence[Binding]
    reach: int  # how far across it the parent must stretch


def placed(diagram: Diagram) -> Figure:
    return _Placement(diagram).whole()


class _Placement:
    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self.children = children_of(diagram)
        self.boxes = PictureBoxes(diagram)
        self.unattached = {bubble.name: bubble for bubble in diagram.procedures if not bubble.env}
        # What points at no frame goes below the first that holds it, and a live one comes first.
        self.values: dict[str, list[Figure]] = defaultdict(list)
        for frame in sorted(diagram.frames, key=lambda frame: frame.state == "dead"):
            for _, slot in frame.bindings:
                if self.boxes.is_left(slot):
                    self.values[frame.name].append(self.boxes.structure(slot.text))
                elif slot.points and slot.text in self.unattached:
                    self.values[frame.name].append(double_bubble(self.unattached.pop(slot.text)))

    def whole(self) -> Figure:
        diagram = self.diagram
        parts = [self._frame(frame) for frame in diagram.frames if not frame.parent]
        for name in absent_frames(diagram):
            parts.append(self._frame(FrameBox(name, None, [], 0, "live", None, False), True))
        parts += map(double_bubble, self.unattached.values())
        if diagram.result and self.boxes.is_left(diagram.result):
            parts.append(self.boxes.structure(diagram.result.text))
        while self.boxes.left:
            parts.append(self.boxes.structure(next(iter(self.boxes.left))))
        figure = Figure()
        for part, x, y in _in_rows(parts):
            figure.paste(part, x, y)
        if diagram.store is not None:  # with a lane for each of the arrows that cross to it
            lanes = min(len(diagram.store), _LANES)
            figure.paste(self.boxes.store(diagram.store), figure.width + 2 * GAP + lanes, 0)
        if diagram.result:
            figure.write(
                "text", 0, figure.height + ROW, [label(wording.RESULT, diagram.result)], "live"
            )
        if notes := [line for note in diagram.notes for line in wrapped(note, 2 * COLUMNS)]:
            figure.write("remark", 0, figure.height + ROW, notes, "live")
        return figure

    def _frame(self, frame: FrameBox, is_stub: bool = False) -> Figure:
        branches = self._branches(frame)
        figures = [branch.figure for branch in branches]
        fits = sum(figure.width + GAP for figure in figures) <= _WIDEST
        places = _in_rows(figures, _WIDEST if fits else _WRAPPED)
        near = [(branch, x) for branch, (_, x, y) in zip(branches, places, strict=True) if y == 0]
        distant = [binding for branch in branches[len(near) :] for binding in branch.bindings]
        unmarked = [b for b in distant if len(distant) > _DISTANT and b[1].kind != "procedure"]
        # Arrows to and from the later rows need a way down the left side.
        margin = 0 if len(near) == len(branches) else GAP + ROW
        if lanes := len(distant) - len(unmarked):
            margin += _labels_end(distant) + lanes
        inside = _heading(frame, is_stub)
        # A binding stands above what it points at, if that is in the first row. Else on the left.
        above = [binding for branch, _ in near for binding in branch.bindings]
        for binding in frame.bindings:
            if binding not in above:
                write_binding(inside, frame, binding, 1, inside.height, binding not in unmarked)
        top = inside.height
        for branch, x in near:
            for row, binding in enumerate(branch.bindings):
                write_binding(inside, frame, binding, margin + x + 1, top + ROW * row)
        width = max(inside.width + 3, _NARROWEST, *(margin + x + b.reach for b, x in near))
        height = max(inside.height, _HEAD if is_stub else _HEAD + ROW) + 1
        figure = Figure()
        kind: Kind = "stub" if is_stub else "frame"
        box = figure.draw(Element(kind, frame.name, 0, 0, width, height, frame.state))
        figure.paste(inside, 0, 0)
        for part, x, y in places:
            first = len(figure.pointers)
            figure.paste(part, margin + x, row := height + _DROP + y)
            pasted = figure.pointers[first:]
            figure.pointers[first:] = [_led_up(p, box, row if y else None, margin) for p in pasted]
        if frame.parent:
            figure.pointers.append(parent_pointer(frame.name, frame.parent, frame.state))
        return figure

    def _branches(self, frame: FrameBox) -> list[_Branch]:
        branches = [_beside_labels(value, frame, CELL, 0) for value in self.values[frame.name]]
        bubbles = []
        for child in self.children[frame.name]:
            if isinstance(child, Bubble):
                bindings = _into({child.name}, frame)
                left = _labels_end(bindings)
                bubbles.append(_Branch(double_bubble(child, left), bindings, left + 2 * CELL))
            else:
                inner = folded(child) if isinstance(child, Fold) else self._frame(child)
                branches.append(_beside_labels(inner, frame, _NARROWEST, GAP))
        return bubbles + branches


def _heading(frame: FrameBox, is_stub: bool) -> Figure:
    figure = Figure()
    title = figure.write("title", 1, 1, [frame.name], frame.state)
    if remarks := [wording.NOT_DRAWN] if is_stub else wording.frame_remarks(frame):
        figure.write("remark", title.width + 2, 1, [", ".join(remarks)], frame.state)
    if frame.more:
        figure.write("remark", 1, _HEAD, [wording.earlier_bindings(frame)], frame.state)
    return figure


def _in_rows(parts: Sequence[Figure], room: int = _WRAPPED) -> list[tuple[Figure, int, int]]:
    places = []
    x = y = bottom = 0
    for part in parts:
        if x and x + part.width > room:
            x, y = 0, bottom + _DROP + ROW
        places.append((part, x, y))
        x, bottom = x + part.width + GAP, max(bottom, y + part.height)
    return places


def _led_up(pointer: Pointer, frame: Element, row: int | None, margin: int) -> Pointer:
    """Finish a child's arrow. From a later row it runs to a shared line on the left."""
    if pointer.target != frame.name or len(pointer.route) != 1:
        return pointer
    start = x, _ = pointer.route[0]
    if row is None:
        return pointer._replace(route=(start, (x, frame.height)))
    inset = GAP - 1 if pointer.state == "dead" else GAP
    trunk, y = margin - inset, row - inset
    return pointer._replace(route=(start, (x, y), (trunk, y), (trunk, frame.height)))


def _into(names: set[str], frame: FrameBox) -> list[Binding]:
    return [(name, slot) for name, slot in frame.bindings if slot.points and slot.text in names]


def _labels_end(bindings: Sequence[Binding]) -> int:
    return max((squares(label(*binding)) + 2 for binding in bindings), default=0)


def _beside_labels(inner: Figure, frame: FrameBox, reach: int, clearance: int) -> _Branch:
    """The figure moved right, so the arrows of the bindings above can come down on its left."""
    bindings = _into({shape.name for shape in inner.shapes}, frame)
    left = _labels_end(bindings) + clearance + ROW * (len(bindings) - 1) if bindings else 0
    figure = Figure()
    figure.paste(inner, left, 0)
    return _Branch(figure, bindings, left + reach)
