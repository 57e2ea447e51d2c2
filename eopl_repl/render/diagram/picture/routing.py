"""A route for each arrow along the grid, found by A*: short, with few bends and few crossings."""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import pairwise, product
from math import inf

from eopl_repl.render.diagram.picture.distances import distances, extent
from eopl_repl.render.diagram.picture.figure import (
    CELL,
    DOWN,
    RIGHT,
    UP,
    Element,
    Figure,
    Point,
    Pointer,
    Step,
)

# Costs, in squares of length.
_BEND, _CROSSING, _CLOSE, _CLOSE_BEND = 4, 10, 2, 12
_SHARED = 6  # for running along another arrow, where there is no other way
_MARGIN = 4  # around the figure
# The heuristic's weight. Above 1, a route is found much sooner and may be a bit longer.
_WEIGHT = 1.2
_GUIDED_WEIGHT = 2
# Steps of search. Past them, a pointer to data gets no arrow.
_EFFORT_EACH, _EFFORT = 30_000, 150_000
_EFFORT_UNGUIDED = 2000  # for a procedure, before the way to it is measured
_EFFORT_LEAST = 200  # however little is left, a short arrow is still found


def routed(figure: Figure) -> list[Pointer]:
    """The pointers that could be routed, each with its route. A procedure's binding always is."""
    router = _Router(figure)
    done = [router.take(pointer) for pointer in figure.pointers if pointer.route]
    loose = [p for p in figure.pointers if not p.route and p.target in router.shapes]
    for pointer in sorted(loose, key=lambda p: (not router.is_needed(p), router.distance(p))):
        if route := router.route(pointer):
            done.append(router.take(pointer._replace(route=route)))
    return done


class _Router:
    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self.shapes = {shape.name: shape for shape in figure.shapes if shape.name}
        self.covered: dict[Point, str] = {}  # by the name of the shape on top
        self.close: set[Point] = set()  # to an outline
        # Each place and axis that an arrow runs along, with its bundle and its way.
        self.taken: dict[tuple[Point, bool], tuple[tuple[str, bool], Point]] = {}
        self.effort = _EFFORT
        for shape in figure.shapes:
            xs, ys = extent(shape)
            self.covered.update(dict.fromkeys(product(xs, ys), shape.name))
            around = range(xs[0] - 1, xs[-1] + 2), range(ys[0] - 1, ys[-1] + 2)
            self.close.update(product(around[0], (ys[0] - 1, ys[0], ys[-1], ys[-1] + 1)))
            self.close.update(product((xs[0] - 1, xs[0], xs[-1], xs[-1] + 1), around[1]))

    def distance(self, pointer: Pointer) -> int:
        target, ((x, y), _) = self.shapes[pointer.target], pointer.starts[0]
        return abs(x - target.x) + abs(y - target.y)

    def is_needed(self, pointer: Pointer) -> bool:
        """Whether the arrow binds a name to a procedure, which is what a diagram is for."""
        return pointer.kind == "binding" and self.shapes[pointer.target].kind == "bubble"

    def route(self, pointer: Pointer) -> tuple[Point, ...] | None:
        endings = _endings(self.shapes[pointer.target])
        goals = [place for place, _ in endings]
        xs, ys = [x for x, _ in goals], [y for _, y in goals]
        left, right, top, bottom = min(xs), max(xs), min(ys), max(ys)

        def straight(place: Point) -> int:
            x, y = place
            return max(left - x, x - right, 0) + max(top - y, y - bottom, 0)

        if not self.is_needed(pointer):
            effort = max(min(_EFFORT_EACH, self.effort), _EFFORT_LEAST)
            return self._search(pointer, straight, _WEIGHT, effort)
        if route := self._search(pointer, straight, _WEIGHT, _EFFORT_UNGUIDED):
            return route
        around = distances(self.figure, _MARGIN, pointer.source, pointer.starts[0][0], goals)
        return self._search(pointer, around, _GUIDED_WEIGHT, _EFFORT_EACH) or self._search(
            pointer, around, _SHARED + _GUIDED_WEIGHT, inf, may_share=True
        )

    def _search(
        self,
        pointer: Pointer,
        still_to_go: Callable[[Point], int | None],
        weight: float,
        effort: float,
        may_share: bool = False,
    ) -> tuple[Point, ...] | None:
        endings = _endings(self.shapes[pointer.target])
        came: dict[Step, Step | None] = {}
        waiting: list[tuple[float, int, Step, Step | None]] = []
        waiting += [(0, 0, start, None) for start in sorted(pointer.starts)]
        while waiting and len(came) < effort:
            _, cost, step, before = heappop(waiting)
            if step in came:
                continue
            came[step] = before
            if not self.is_needed(pointer):
                self.effort -= 1
            if step in endings:
                return _corners(came, step)
            for after, price in self._onward(step, pointer, endings, before is None, may_share):
                if after not in came and (still := still_to_go(after[0])) is not None:
                    heappush(waiting, (cost + price + weight * still, cost + price, after, step))
        return None

    def _onward(
        self, step: Step, pointer: Pointer, endings: set[Step], is_first: bool, may_share: bool
    ) -> list[tuple[Step, int]]:
        here, (dx, dy) = step
        crossed = self.taken.get((here, not dx))
        # It may roam in the frame that it starts in, but leaves any other shape straight.
        may_bend = not is_first and (pointer.kind == "binding" or here not in self.covered)
        may_bend &= may_share or crossed is None or crossed[0] == pointer.bundle
        found = []
        for way in ((dx, dy), (dy, dx), (-dy, -dx))[: 3 if may_bend else 1]:
            x, y = there = (here[0] + way[0], here[1] + way[1])
            cover = self.covered.get(there)
            if (there, way) not in endings and not (
                cover is None or (cover == pointer.source and here in self.covered)
            ):
                continue
            if not (-_MARGIN <= x <= self.figure.width + _MARGIN):
                continue
            if not (-_MARGIN <= y <= self.figure.height + _MARGIN):
                continue
            along = self.taken.get((there, bool(way[0])))
            shares = along not in (None, (pointer.bundle, way))
            if shares and not may_share:
                continue
            price = 1 + _CLOSE if there in self.close else 1
            if shares:
                price += _SHARED
            if along is None and (there, not way[0]) in self.taken:
                price += _CROSSING
            if way != (dx, dy):
                price += _BEND + _CLOSE_BEND if here in self.close else _BEND
            found.append(((there, way), price))
        return found

    def take(self, pointer: Pointer) -> Pointer:
        for (x1, y1), (x2, y2) in pairwise(pointer.route):
            dx, dy = way = (x2 > x1) - (x2 < x1), (y2 > y1) - (y2 < y1)
            for n in range(abs(x2 - x1) + abs(y2 - y1) + 1):
                self.taken[(x1 + n * dx, y1 + n * dy), bool(dx)] = (pointer.bundle, way)
        return pointer


def _endings(shape: Element) -> set[Step]:
    """Where an arrow may end, and from which way."""
    x, y, half = shape.x, shape.y, CELL // 2
    if shape.kind in ("frame", "stub"):
        return {((x + across, y + shape.height), UP) for across in range(2, shape.width - 1)}
    endings = {((x, y + half), RIGHT), ((x + half, y), DOWN)}
    if shape.kind == "cell":
        endings |= {((x + across, y + CELL), UP) for across in (1, 2, 3)} | {((x + 1, y), DOWN)}
    return endings


def _corners(came: dict[Step, Step | None], step: Step) -> tuple[Point, ...]:
    corners = [step[0]]
    while before := came[step]:
        if before[1] != step[1]:
            corners.append(before[0])
        step = before
    return (step[0], *reversed(corners))
