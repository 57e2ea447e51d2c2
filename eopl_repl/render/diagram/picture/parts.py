"""The small figures: a binding, a double-bubble, a fold."""

from eopl_repl.derivation.diagram.model import (
    Bubble,
    DiagramSlot,
    Fold,
    FrameBox,
    Liveness,
    ProcedureText,
)
from eopl_repl.render.diagram import wording
from eopl_repl.render.diagram.picture.figure import (
    CELL,
    COLUMNS,
    LEFT,
    RIGHT,
    ROW,
    Element,
    Figure,
    Pointer,
    shortened,
    squares,
)
from eopl_repl.syntax.rows import cut

Binding = tuple[str, DiagramSlot]

_BODY = 32  # characters


def label(name: str, slot: DiagramSlot) -> str:
    return f"{shortened(name)}: {shortened(wording.held(slot))}"


def write_binding(
    figure: Figure, frame: FrameBox, binding: Binding, x: int, y: int, has_arrow: bool = True
) -> None:
    name, slot = binding
    lines = _headed(wording.heading(name, slot.code), slot.code) if slot.code else [label(*binding)]
    written = figure.write("text", x, y, lines, frame.state)
    if slot.points and has_arrow:
        middle = y + ROW // 2
        rightwards = (x + written.width + 1, middle), RIGHT
        starts = (rightwards, ((0, middle), LEFT)) if x == 1 else (rightwards,)
        figure.pointers.append(Pointer("binding", frame.name, slot.text, frame.state, starts))


def double_bubble(bubble: Bubble, left: int = 0) -> Figure:
    figure, name, state, radius = Figure(), bubble.name, bubble.state, CELL // 2
    figure.draw(Element("bubble", name, left, 0, CELL, CELL, state))
    if bubble.env:
        figure.draw(Element("bubble", f"{name}.env", left + CELL, 0, CELL, CELL, state))
        route = ((left + CELL + radius, radius),)
        figure.pointers.append(Pointer("environment", f"{name}.env", bubble.env, state, (), route))
    figure.write("title", figure.width + 1, 1, [name], state)
    if remarks := wording.bubble_remarks(bubble):
        figure.write("remark", figure.width + 1, 1, [", ".join(remarks)], state)
    names = shortened(wording.parameters(bubble.code))
    lines = [f"parameters: {names}", *_headed("body:", bubble.code)]
    x = max(0, left + radius - squares(lines[0]) + ROW)
    code = figure.write("text", x, CELL + ROW, lines, state, f"{name}.code")
    down = ((left + radius, radius), (left + radius, code.y))
    figure.pointers.append(Pointer("code", name, code.name, state, (), down))
    return figure


def folded(fold: Fold) -> Figure:
    inside, figure = Figure(), Figure()
    inside.write("remark", 1, 1, fold.text.replace(": ", ":\n").split("\n"), fold.state)
    figure.draw(Element("stub", fold.text, 0, 0, inside.width + 1, inside.height + 1, fold.state))
    figure.paste(inside, 0, 0)
    figure.pointers.append(parent_pointer(fold.text, fold.within, fold.state))
    return figure


def parent_pointer(source: str, parent: str, state: Liveness) -> Pointer:
    """An arrow to a parent frame. Only its start is known until the parent is placed."""
    return Pointer("parent", source, parent, state, (), ((CELL, 0),))


def _headed(head: str, code: ProcedureText) -> list[str]:
    head = shortened(head)
    first, *rest = (cut(line, 2 * COLUMNS) for line in wording.body_lines(code, _BODY))
    return [f"{head} {first}", *(" " * (len(head) + 1) + line for line in rest)]
