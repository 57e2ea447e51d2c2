"""A way for each arrow along the paper's lines: short, with few bends and few crossings."""

from heapq import heappop, heappush
from itertools import pairwise, product

from eopl_repl.render.diagram.picture.figure import (
    CELL,
    DOWN,
    RIGHT,
    UP,
    Figure,
    Point,
    Pointer,
    Shape,
    Step,
)

# Costs, in squares of length.
_BEND, _CROSSING, _CLOSE, _CLOSE_BEND = 4, 10, 2, 12
_MARGIN = 4  # around the figure
_HASTE = 1.2  # above 1, a route is found much sooner and may be slightly longer
_EFFORT_EACH, _EFFORT = 30_000, 400_000  # steps tried; past them, a pointer goes by name alone


def routes_of(figure: Figure) -> dict[Pointer, list[Point]]:
    """The corners of each pointer that could be drawn."""
    paper = _Paper(figure)
    pointers = [pointer for pointer in figure.pointers if pointer.target in paper.shapes]
    pointers.sort(key=lambda p: (p.kind in ("binding", "cell"), paper.distance(p)))
    return {pointer: route for pointer in pointers if (route := paper.route(pointer))}


class _Paper:
    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self.shapes = {shape.name: shape for shape in figure.shapes if shape.name}
        self.covered: dict[Point, str] = {}  # by the name of the shape on top
        self.close: set[Point] = set()  # to an outline
        # Each place and axis that an arrow runs along, with its bundle and its way.
        self.taken: dict[tuple[Point, bool], tuple[tuple[str, bool], Point]] = {}
        self.effort = _EFFORT
        for shape in figure.shapes:
            is_text = shape.kind in ("title", "text", "remark")
            xs = range(shape.x, shape.x + shape.width + 1)
            ys = range(shape.y + is_text, shape.y + shape.height + 1 - is_text)
            self.covered.update(dict.fromkeys(product(xs, ys), shape.name))
            around = range(xs[0] - 1, xs[-1] + 2), range(ys[0] - 1, ys[-1] + 2)
            self.close.update(product(around[0], (ys[0] - 1, ys[0], ys[-1], ys[-1] + 1)))
            self.close.update(product((xs[0] - 1, xs[0], xs[-1], xs[-1] + 1), around[1]))

    def distance(self, pointer: Pointer) -> int:
        target, ((x, y), _) = self.shapes[pointer.target], pointer.starts[0]
        return abs(x - target.x) + abs(y - target.y)

    def route(self, pointer: Pointer) -> list[Point] | None:
        if pointer.kind == "code":
            start = pointer.starts[0][0]
            return [start, (start[0], self.shapes[pointer.target].y)]
        doors = _doors(self.shapes[pointer.target])
        xs, ys = [x for (x, _), _ in doors], [y for (_, y), _ in doors]
        left, right, top, bottom = min(xs), max(xs), min(ys), max(ys)
        came: dict[Step, Step | None] = {}
        waiting: list[tuple[float, int, Step, Step | None]] = []
        waiting += [(0, 0, start, None) for start in sorted(pointer.starts)]
        # However little effort is left, a short arrow is still found.
        while waiting and len(came) < max(min(_EFFORT_EACH, self.effort), 200):
            _, cost, step, before = heappop(waiting)
            if step in came:
                continue
            came[step] = before
            if step in doors:
                self.effort -= len(came)
                return self._take(_path(came, step), pointer)
            for after, price in self._onward(step, pointer, doors, before is None):
                if after not in came:
                    x, y = after[0]
                    still = max(left - x, x - right, 0) + max(top - y, y - bottom, 0)
                    heappush(waiting, (cost + price + _HASTE * still, cost + price, after, step))
        self.effort -= len(came)
        return None

    def _onward(
        self, step: Step, pointer: Pointer, doors: set[Step], is_first: bool
    ) -> list[tuple[Step, int]]:
        here, (dx, dy) = step
        crossed = self.taken.get((here, not dx))
        # It may roam in the frame that it starts in, but leaves any other shape straight.
        may_bend = not is_first and (pointer.kind == "binding" or here not in self.covered)
        may_bend &= crossed is None or crossed[0] == pointer.bundle
        found = []
        for way in ((dx, dy), (dy, dx), (-dy, -dx))[: 3 if may_bend else 1]:
            x, y = there = (here[0] + way[0], here[1] + way[1])
            cover = self.covered.get(there)
            if (there, way) not in doors and not (
                cover is None or (cover == pointer.source and here in self.covered)
            ):
                continue
            if not (-_MARGIN <= x <= self.figure.width + _MARGIN):
                continue
            if not (-_MARGIN <= y <= self.figure.height + _MARGIN):
                continue
            along = self.taken.get((there, bool(way[0])))
            if along not in (None, (pointer.bundle, way)):
                continue
            price = 1 + _CLOSE * (there in self.close)
            if along is None and (there, not way[0]) in self.taken:
                price += _CROSSING
            if way != (dx, dy):
                price += _BEND + _CLOSE_BEND * (here in self.close)
            found.append(((there, way), price))
        return found

    def _take(self, path: list[Step], pointer: Pointer) -> list[Point]:
        corners = [path[0][0]]
        for (here, way), (there, onward) in pairwise(path):
            for place in (here, there):
                self.taken[place, bool(onward[0])] = (pointer.bundle, onward)
            if way != onward:
                corners.append(here)
        return [*corners, path[-1][0]]


def _doors(shape: Shape) -> set[Step]:
    """Where an arrow may end, and from which way."""
    x, y, half = shape.x, shape.y, CELL // 2
    if shape.kind in ("frame", "stub"):
        return {((x + across, y + shape.height), UP) for across in range(2, shape.width - 1)}
    doors = {((x, y + half), RIGHT), ((x + half, y), DOWN)}
    if shape.kind == "cell":
        doors |= {((x + across, y + CELL), UP) for across in (1, 2, 3)} | {((x + 1, y), DOWN)}
    return doors


def _path(came: dict[Step, Step | None], last: Step) -> list[Step]:
    path = [last]
    while before := came[path[-1]]:
        path.append(before)
    return path[::-1]
