"""Where everything goes. A frame is as wide as what points at it, so those arrows go straight up."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.derivation.diagram.model import Bubble, Code, Diagram, Fold, FrameBox, Slot, State
from eopl_repl.render.diagram import wording
from eopl_repl.render.diagram.family import Child, absent_frames, children_of
from eopl_repl.render.diagram.picture.boxes import Boxes
from eopl_repl.render.diagram.picture.figure import (
    CELL,
    COLUMNS,
    DOWN,
    GAP,
    LEFT,
    RIGHT,
    ROW,
    UP,
    Figure,
    Pointer,
    Shape,
    printable,
    squares,
)
from eopl_repl.syntax.rows import wrapped

_WIDEST, _WRAPPED = (
    230,
    170,
)  # squares; children that are wider than the one go in rows of the other
_DROP = 5  # from a frame down to its children
_HEAD = ROW + 1  # the height of a frame's title
_NARROWEST = 8
_LANES = 10
_BODY = 32  # characters

Binding = tuple[str, Slot]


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
        self.boxes = Boxes(diagram)
        # Data go below the first frame that holds them, and a live frame comes first.
        self.data: dict[str, list[Figure]] = defaultdict(list)
        for frame in sorted(diagram.frames, key=lambda frame: frame.state == "dead"):
            for _, slot in frame.bindings:
                if self.boxes.is_left(slot):
                    self.data[frame.name].append(self.boxes.structure(slot.text))

    def whole(self) -> Figure:
        diagram, roots = self.diagram, self.children[None]
        parts = [self._frame(root) for root in roots if isinstance(root, FrameBox)]
        for name in absent_frames(diagram):
            parts.append(self._frame(FrameBox(name, None, [], 0, "unknown", None, False), True))
        parts += [_bubble(root, 0) for root in roots if isinstance(root, Bubble)]
        if diagram.result and self.boxes.is_left(diagram.result):
            parts.append(self.boxes.structure(diagram.result.text))
        while self.boxes.left:
            parts.append(self.boxes.structure(next(iter(self.boxes.left))))
        figure = Figure()
        _in_rows(figure, parts, 0, 0)
        if diagram.result:
            line = f"{wording.RESULT}: {_shown(diagram.result)}"
            figure.write("text", 0, figure.height + ROW, [line], "live")
        if notes := [line for note in diagram.notes for line in wrapped(note, 2 * COLUMNS)]:
            figure.write("remark", 0, figure.height + ROW, notes, "live")
        return figure

    def _frame(self, frame: FrameBox, is_stub: bool = False) -> Figure:
        branches = self._branches(frame)
        widths = [branch.figure.width + GAP for branch in branches]
        room = _WIDEST if sum(widths) <= _WIDEST else _WRAPPED
        first = next((n for n in range(1, len(widths)) if sum(widths[: n + 1]) > room), None)
        near, far = branches[:first], branches[len(branches[:first]) :]
        # A binding stands above what it points at, if that is in the first row. Else on the left.
        above = [binding for branch in near for binding in branch.bindings]
        inside = Figure()
        title = inside.write("title", 1, 1, [frame.name], frame.state)
        if remarks := [wording.NOT_DRAWN] if is_stub else wording.frame_remarks(frame):
            inside.write("remark", title.width + 2, 1, [", ".join(remarks)], frame.state)
        if frame.more:
            inside.write("remark", 1, _HEAD, [wording.earlier_bindings(frame)], frame.state)
        for binding in frame.bindings:
            if binding not in above:
                _binding(inside, frame, binding, 1, inside.height)
        # Arrows to and from the later rows need a way down the left side.
        distant = [binding for branch in far for binding in branch.bindings]
        x = margin = _labels_end(distant) + GAP + min(len(distant), _LANES) if far else 0
        top, width, below = inside.height, _NARROWEST, Figure()
        for branch in near:
            for row, binding in enumerate(branch.bindings):
                _binding(inside, frame, binding, x + 1, top + ROW * row)
            below.paste(branch.figure, x, 0)
            width = x + branch.reach
            x += branch.figure.width + GAP
        _in_rows(below, [branch.figure for branch in far], margin, below.height + _DROP + ROW)
        width = max(width, inside.width + 3, _NARROWEST)
        height = max(inside.height, _HEAD + ROW * (not is_stub)) + 1
        figure = Figure()
        figure.draw(
            Shape("stub" if is_stub else "frame", frame.name, 0, 0, width, height, frame.state)
        )
        figure.paste(inside, 0, 0)
        figure.paste(below, 0, height + _DROP)
        if frame.parent:
            figure.pointers.append(_upward(frame.name, frame.parent, frame.state))
        return figure

    def _branches(self, frame: FrameBox) -> list[_Branch]:
        children = self.children[frame.name]
        bubbles = [child for child in children if isinstance(child, Bubble)]
        branches = []
        for bubble in bubbles:
            bindings = _into({bubble.name}, frame)
            left = _labels_end(bindings)
            branches.append(_Branch(_bubble(bubble, left), bindings, left + 2 * CELL))
        others = [self._child(child) for child in children[len(bubbles) :]]
        for inner in self.data[frame.name]:
            branches.append(_beside_labels(inner, frame, CELL, 0))
        return branches + [_beside_labels(inner, frame, _NARROWEST, GAP) for inner in others]

    def _child(self, child: Child) -> Figure:
        if isinstance(child, FrameBox):
            return self._frame(child)
        assert isinstance(child, Fold)
        inside, figure = Figure(), Figure()
        inside.write("remark", 1, 1, child.text.replace(": ", ":\n").split("\n"), child.state)
        figure.draw(
            Shape("stub", child.text, 0, 0, inside.width + 1, inside.height + 1, child.state)
        )
        figure.paste(inside, 0, 0)
        figure.pointers.append(_upward(child.text, child.within, child.state))
        return figure


def _in_rows(figure: Figure, parts: Sequence[Figure], left: int, y: int) -> None:
    x = left
    for part in parts:
        if x > left and x + part.width > left + _WRAPPED:
            x, y = left, figure.height + _DROP + ROW
        figure.paste(part, x, y)
        x += part.width + GAP


def _into(names: set[str], frame: FrameBox) -> list[Binding]:
    return [(name, slot) for name, slot in frame.bindings if slot.points and slot.text in names]


def _labels_end(bindings: Sequence[Binding]) -> int:
    return max((squares(_label(binding)) + 2 for binding in bindings), default=0)


def _beside_labels(inner: Figure, frame: FrameBox, reach: int, clearance: int) -> _Branch:
    """Moved right, so that the arrows of the bindings above it can come down on its left."""
    bindings = _into({shape.name for shape in inner.shapes}, frame)
    left = _labels_end(bindings) + clearance + ROW * (len(bindings) - 1) if bindings else 0
    figure = Figure()
    figure.paste(inner, left, 0)
    return _Branch(figure, bindings, left + reach)


def _label(binding: Binding) -> str:
    name, slot = binding
    return f"{wording.cut(printable(name), COLUMNS)}: {_shown(slot)}"


def _shown(slot: Slot) -> str:
    return wording.cut(printable(wording.held(slot)[: 4 * COLUMNS]), COLUMNS)


def _binding(figure: Figure, frame: FrameBox, binding: Binding, x: int, y: int) -> None:
    name, slot = binding
    lines = _headed(wording.heading(name, slot.code), slot.code) if slot.code else [_label(binding)]
    label = figure.write("text", x, y, lines, frame.state)
    if slot.points:
        middle = y + ROW // 2
        starts = [((x + label.width + 1, middle), RIGHT), *[((0, middle), LEFT)] * (x == 1)]
        figure.pointers.append(Pointer("binding", frame.name, starts, slot.text, frame.state))


def _bubble(bubble: Bubble, left: int) -> Figure:
    figure, name, state, radius = Figure(), bubble.name, bubble.state, CELL // 2
    figure.draw(Shape("bubble", name, left, 0, CELL, CELL, state))
    if bubble.env:
        figure.draw(Shape("bubble", f"{name}.env", left + CELL, 0, CELL, CELL, state))
        start = ((left + CELL + radius, radius), UP)
        figure.pointers.append(Pointer("environment", f"{name}.env", [start], bubble.env, state))
    figure.write("title", figure.width + 1, 1, [name], state)
    if remarks := wording.bubble_remarks(bubble):
        figure.write("remark", figure.width + 1, 1, [", ".join(remarks)], state)
    names = wording.cut(wording.parameters(bubble.code), COLUMNS)
    lines = [f"parameters: {names}", *_headed("body:", bubble.code)]
    x = max(0, left + radius - squares(lines[0]) + 1)
    figure.write("text", x, CELL + ROW, lines, state, f"{name}.code")
    figure.pointers.append(
        Pointer("code", name, [((left + radius, radius), DOWN)], f"{name}.code", state)
    )
    return figure


def _upward(source: str, frame: str, state: State) -> Pointer:
    return Pointer("parent", source, [((CELL, 0), UP)], frame, state)


def _headed(head: str, code: Code) -> list[str]:
    head = wording.cut(head, COLUMNS)
    first, *rest = (wording.cut(line, 2 * COLUMNS) for line in wording.body_lines(code, _BODY))
    return [f"{head} {first}", *(" " * (len(head) + 1) + line for line in rest)]
