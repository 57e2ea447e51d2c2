"""The figure in Graphviz's language, with every place and route already chosen."""

from collections.abc import Iterator
from math import dist

from eopl_repl.derivation.diagram.model import Diagram
from eopl_repl.render.diagram.picture.figure import FONT, SMALL_FONT, SQUARE, Element, Pointer
from eopl_repl.render.diagram.picture.placement import placed
from eopl_repl.render.diagram.picture.routing import routed

ENGINE = "nop2"  # it draws what it is given, where it is given

_INK, _FADED, _CURRENT, _VALUE = "#1a1a1a", "#707070", "#0b57d0", "#b3470a"
_FILLS = {"frame": "#f1f4f9", "bubble": "#ffe7a8", "cell": "#e0f2dd", "stub": "white"}
_OUTLINES = {("frame", True): "dashed", ("stub", True): "dotted", ("stub", False): "dotted"}
_CURRENT_FILL = "#dce9ff"
_TYPEFACE = "DejaVu Sans Mono,Menlo,Consolas,monospace"
_HEAD, _CORNER, _DOT = 1.0, 0.75, 0.35  # in squares
_INCH = 72  # points

Place = tuple[float, float]


def dot_text(diagram: Diagram) -> str:
    figure = placed(diagram)
    pointers = routed(figure)
    wired = {pointer.source for pointer in pointers if pointer.kind == "cell"}
    lines = [
        f"graph [layout={ENGINE}, outputorder=nodesfirst, pad=0.25]",
        f'node [shape=box, margin=0, fontname="{_TYPEFACE}", fontsize={FONT}]',
        "edge [arrowsize=0.7, penwidth=1.2]",
    ]
    for number, shape in enumerate(figure.shapes):
        look = _look(shape._replace(lines=()) if shape.name in wired else shape)
        lines.append(f"{_quoted(shape.name or f'text {number}')} [{', '.join(look)}]")
    for pointer in pointers:
        look = _arrow(pointer)
        lines.append(f"{_quoted(pointer.source)} -> {_quoted(pointer.target)} [{', '.join(look)}]")
    return "".join(["digraph environments {\n", *(f"  {line};\n" for line in lines), "}\n"])


def _look(shape: Element) -> Iterator[str]:
    is_current, is_dead = shape.state == "current", shape.state == "dead"
    ink = _CURRENT if is_current and shape.kind != "text" else _INK
    if is_dead:
        ink = _FADED
    yield f'pos="{_at((shape.x + shape.width / 2, shape.y + shape.height / 2))}"'
    yield f"width={shape.width * SQUARE / _INCH:.3f}, height={shape.height * SQUARE / _INCH:.3f}"
    if shape.kind in _FILLS:
        fill = _CURRENT_FILL if is_current else _FILLS[shape.kind]
        if is_dead:
            fill = "white"
        line = _OUTLINES.get((shape.kind, is_dead), "solid")
        yield f'fixedsize=shape, color="{ink}", fillcolor="{fill}", style="filled,{line}"'
        if shape.kind == "bubble":
            yield "shape=circle"
        if is_current:
            yield "penwidth=2.5"
        yield f"label={_quoted(''.join(shape.lines))}"
    elif shape.kind == "title":  # a name such as E1, which needs no escapes
        yield f"shape=none, label=<<b>{shape.lines[0]}</b>>"
    else:
        text = "".join([f"{_escaped(line)}\\l" for line in shape.lines])
        yield f'shape=none, label="{text}"'
        if shape.kind == "remark":
            yield f"fontsize={SMALL_FONT}"
    yield f'fontcolor="{ink}"'


def _arrow(pointer: Pointer) -> Iterator[str]:
    """Graphviz takes a run of cubic curves, which stops short of the arrow's head."""
    ink = _VALUE if pointer.kind in ("binding", "cell") else _INK
    yield f'color="{_FADED if pointer.state == "dead" else ink}"'
    corners = pointer.route
    points: list[Place] = [corners[0]]
    for before, corner, after in zip(corners, corners[1:], corners[2:], strict=False):
        into, out = _toward(corner, before, _CORNER), _toward(corner, after, _CORNER)
        points += [points[-1], into, into, corner, corner, out]
    end = _toward(corners[-1], corners[-2], _HEAD)
    points += [points[-1], end, end]
    curve = " ".join(map(_at, points))
    ends = f"e,{_at(corners[-1])}"
    if pointer.kind != "parent":
        yield "dir=both, arrowtail=dot"
        ends = f"s,{_at(_toward(corners[0], corners[1], -_DOT))} {ends}"
    yield f'pos="{ends} {curve}"'


def _toward(start: Place, end: Place, length: float) -> Place:
    share = min(length / dist(start, end), 0.5)
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def _at(place: Place) -> str:
    return f"{place[0] * SQUARE:g},{0 - place[1] * SQUARE:g}"


def _quoted(text: str) -> str:
    return f'"{_escaped(text)}"'


def _escaped(text: str) -> str:
    """Graphviz reads both backslashes and entities in a label."""
    text = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return text.replace("charset", "&#99;harset")  # pygraphviz searches the whole text for it
