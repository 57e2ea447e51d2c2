"""A grid of characters to write on and draw wires across."""

from collections import defaultdict
from itertools import groupby, pairwise

from eopl_repl.syntax.rows import Page, Row, cut, to_ascii, visible, width_of

Point = tuple[int, int]  # column, row

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_JOINTS = " │││─╯╮┤─╰╭├─┴┬┼"  # by the directions that a wire leaves a cell in
_ASCII = str.maketrans(
    "│─╯╮┤╰╭├┴┬┼┌┐└┘╔╗╚╝═║╫╢╧╌╎▲▼◀▶●",
    "|-+++++++++++++####=####.:^v<>*",
)


class Canvas:
    def __init__(self, page: Page) -> None:
        self.page = page
        self._cells: dict[int, dict[int, tuple[str, str]]] = defaultdict(dict)
        self._wires: dict[Point, tuple[object, int]] = {}

    @property
    def height(self) -> int:
        return max(self._cells, default=-1) + 1

    def right_edge(self, top: int, bottom: int) -> int:
        """The first column from which these rows are clear of all but wires."""
        rows = (y for y in range(top, bottom + 1) if y in self._cells)
        used = (x for y in rows for x in self._cells[y] if (x, y) not in self._wires)
        return max(used, default=-1) + 1

    def safe(self, text: str) -> str:
        """A user's text as the page can show it."""
        text = visible(text)
        if self.page.ascii and not text.isascii():
            return "".join([c if c.isascii() else f"\\x{ord(c):x};" for c in text])
        return text

    def fitted(self, text: str, room: int) -> str:
        return cut(self.safe(text[: 4 * room + 4]), room)

    def name(self, name: str) -> str:
        """The name of a part of the diagram, in ASCII if the page needs that."""
        return to_ascii(name) if self.page.ascii else name

    def write(self, x: int, y: int, text: str, role: str = "") -> int:
        """Write text at a place, and return the column after it."""
        row = self._cells[y]
        last = x
        for character in text:
            size = 1 if character < "\u0300" else width_of(character)
            if size == 0 and last in row:
                row[last] = (row[last][0] + character, role)
            elif size:
                row[last := x] = (character, role)
                if size > 1:
                    row[x + 1] = ("", role)
                x += size
        return x

    def wire(self, owner: object, points: list[Point], role: str = "") -> None:
        """Wires of one owner join. Where others cross, the upright one is unbroken."""
        ways: dict[Point, int] = defaultdict(int)
        for start, end in pairwise(points):
            (x1, y1), (x2, y2) = sorted((start, end))
            for x in range(x1, x2):
                ways[x, y1] |= _RIGHT
                ways[x + 1, y1] |= _LEFT
            for y in range(y1, y2):
                ways[x1, y] |= _DOWN
                ways[x1, y + 1] |= _UP
        for (x, y), way in ways.items():
            other, there = self._wires.get((x, y), (owner, 0))
            if other == owner:
                way |= there
            elif there & (_UP | _DOWN):
                continue
            self._wires[x, y] = (owner, way)
            self._cells[y][x] = (_JOINTS[way], role)

    def rows(self) -> list[Row]:
        rows: list[Row] = []
        for y in range(self.height):
            row = self._cells[y]
            cells = [row.get(x, (" ", "")) for x in range(max(row, default=-1) + 1)]
            runs = groupby(cells, key=lambda cell: cell[1])
            rows.append([(self._drawn("".join([c for c, _ in run])), role) for role, run in runs])
        return rows

    def _drawn(self, text: str) -> str:
        return text.translate(_ASCII) if self.page.ascii else text
