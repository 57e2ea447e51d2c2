"""A canvas that knows where pointers start and end, and joins them down its right side."""

from collections import defaultdict

from eopl_repl.derivation.diagram.model import Liveness
from eopl_repl.render.diagram.text.canvas import Canvas, Point
from eopl_repl.syntax.rows import Page

_LANE = 2  # columns


class ArrowCanvas(Canvas):
    def __init__(self, page: Page, pointed_at: set[str]) -> None:
        """Arrows go to the things named in `pointed_at`. Other pointers go by their names alone."""
        super().__init__(page)
        self.pointed_at = pointed_at
        margin = min(_LANE * len(pointed_at) + 1, page.width // 4) if pointed_at else 0
        self.room = page.width - margin
        self.y = 0  # the first free row
        self.sources: dict[str, list[tuple[Point, Liveness]]] = defaultdict(list)
        # The way in to each thing: from a point with nothing to its right, to the arrow's head.
        self.targets: dict[str, list[Point]] = {}

    def connect(self) -> bool:
        """Draw every arrow. False if there is no room for them all."""
        spans = []
        for name, way_in in self.targets.items():
            rows = [way_in[0][1], *(y for (_, y), _ in self.sources.get(name, ()))]
            if len(rows) > 1:
                spans.append((min(rows), max(rows), name))
        spans.sort(key=lambda span: span[1] - span[0])
        lanes: list[tuple[int, int, int]] = []
        for top, bottom, name in spans:
            taken = {x for x, first, last in lanes if first <= bottom and top <= last}
            ends = (x for way in self.targets.values() for x, y in way if top <= y <= bottom)
            lane = max(self.right_edge(top, bottom), *ends) + _LANE
            while taken & {lane - 1, lane, lane + 1}:
                lane += 1
            if lane >= self.page.width:
                return False
            lanes.append((lane, top, bottom))
            self._arrow(name, lane)
        return True

    def _arrow(self, name: str, lane: int) -> None:
        way_in = self.targets[name]
        for (x, y), state in sorted(self.sources[name], key=lambda source: source[1] != "dead"):
            role = role_for(state, "")
            self.wire(name, [(x, y), (lane, y), (lane, way_in[0][1]), *way_in], role)
        self.write(*way_in[-1], "◀" if len(way_in) == 1 else "▼", role)


def role_for(state: Liveness, role: str) -> str:
    return "dead" if state == "dead" else role
