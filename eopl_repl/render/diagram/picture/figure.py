"""Shapes and pointers on squared paper. Places are in squares, from the top left."""

from collections.abc import Sequence
from math import ceil
from typing import Literal, NamedTuple

from eopl_repl.derivation.diagram.model import Liveness
from eopl_repl.syntax.rows import cut, visible, width_of

SQUARE = 8  # points
FONT, SMALL_FONT = 12, 9.5
ROW = 2  # squares for a line of text
CELL = 4  # across a bubble, or half a pair
GAP = 4  # between neighbours: room for an arrow to pass
COLUMNS = 40  # characters of a body or a value

Point = tuple[int, int]
Step = tuple[Point, Point]  # a place, and the way that an arrow is going there
UP, DOWN, LEFT, RIGHT = (0, -1), (0, 1), (-1, 0), (1, 0)

Kind = Literal["frame", "stub", "bubble", "cell", "title", "text", "remark"]

_CHARACTER = 0.63  # of the font's size, in a monospaced font


class Element(NamedTuple):
    kind: Kind
    name: str  # empty where no pointer starts or ends at it
    x: int
    y: int
    width: int
    height: int
    state: Liveness
    lines: Sequence[str] = ()


class Pointer(NamedTuple):
    kind: Literal["parent", "environment", "binding", "cell", "code"]
    source: str  # the shape that it starts in
    target: str
    state: Liveness
    starts: tuple[Step, ...]  # each place and way that it may set out, if its route is to be found
    route: tuple[Point, ...] = ()  # its corners

    @property
    def bundle(self) -> tuple[str, bool]:
        """Arrows may join if they end at the same thing and are drawn alike."""
        return self.target, self.state == "dead"


class Figure:
    def __init__(self) -> None:
        self.shapes: list[Element] = []
        self.pointers: list[Pointer] = []
        self.width = self.height = 0

    def draw(self, shape: Element) -> Element:
        self.shapes.append(shape)
        self.width = max(self.width, shape.x + shape.width)
        self.height = max(self.height, shape.y + shape.height)
        return shape

    def write(
        self, kind: Kind, x: int, y: int, lines: Sequence[str], state: Liveness, name: str = ""
    ) -> Element:
        lines = [_printable(line) for line in lines]
        width = max(squares(line, SMALL_FONT if kind == "remark" else FONT) for line in lines)
        return self.draw(Element(kind, name, x, y, width, ROW * len(lines), state, lines))

    def paste(self, other: "Figure", x: int, y: int) -> None:
        for shape in other.shapes:
            self.draw(shape._replace(x=shape.x + x, y=shape.y + y))
        for pointer in other.pointers:
            starts = tuple(((a + x, b + y), way) for (a, b), way in pointer.starts)
            route = tuple((a + x, b + y) for a, b in pointer.route)
            self.pointers.append(pointer._replace(starts=starts, route=route))


def squares(text: str, font: float = FONT) -> int:
    return ceil(width_of(text) * font * _CHARACTER / SQUARE)


def shortened(text: str) -> str:
    return cut(_printable(text[: 2 * COLUMNS]), COLUMNS)


def _printable(text: str) -> str:
    """XML cannot hold every character that a terminal can."""
    return "".join([c if c.isprintable() else f"\\x{ord(c):x};" for c in visible(text)])
