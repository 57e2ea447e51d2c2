"""Which of the things that exist are drawn, when there are too many."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import cast

from eopl_repl.derivation.diagram.heap import Heap, written
from eopl_repl.derivation.diagram.model import Bounds
from eopl_repl.machine.printer import CompoundValue
from eopl_repl.machine.reach import held_by, search
from eopl_repl.machine.store import Location
from eopl_repl.machine.values import UNNAMED, Closure, Environment, Pair, Value
from eopl_repl.rules.runtime.expval import Array, DatatypeValue, location_of, record_of
from eopl_repl.syntax.phrases import Phrase

_DRAWN = (Environment, Closure, Pair, CompoundValue, Location, Array)
_OLDEST = 3  # The oldest frames are always drawn, since they show how the run began.
_ENCLOSING = 2  # enclosing frames that are drawn with a chosen one
_INSIDE = 400  # pointers followed inside a promise or a continuation
_CHANGED = 4  # of the locations that one line changes, those that stand out
_GROUPED = 1000  # the newest bindings of a frame, among which a type's procedures are looked for


class Selection:
    def __init__(self, heap: Heap, bounds: Bounds) -> None:
        self.heap = heap
        self.bounds = bounds
        self.containers: dict[int, Value] = {}  # by id, in the order of their names
        self.locations: set[Location] = set()
        self.duplicates: dict[Closure, list[Closure]] = defaultdict(list)
        self._array_ends: list[range] = []  # the locations that long arrays leave out
        self._referred: dict[Closure, None] = {}
        self._insides: dict[int, Sequence[Value]] = {}
        self._members: dict[Environment, dict[int, list[str]]] = {}
        self.frames = self.in_order(self._frames())
        snapshot = heap.snapshot
        self.changed = set(written(snapshot, snapshot.stored, _CHANGED))
        self._take_named()
        # Live frames are followed first, so that their values are the ones that fit the bounds.
        for frame in sorted(self.frames, key=lambda frame: heap.state(frame) == "dead"):
            self._follow(value for _, value in self.bindings(frame))
            if frame is snapshot.top:
                self._follow([snapshot.result])
        self._follow([snapshot.result, *self._nearest_drawn(snapshot.pending)])
        self._follow(one for one in heap.locations if not self._is_far_in_array(one))
        self.closures = sorted(self._closures(), key=lambda closure: closure.number)

    def in_order(self, frames: Iterable[Environment]) -> list[Environment]:
        """The frames in order of creation. Those behind ρ0 get negative numbers."""
        return sorted(frames, key=self.number)

    def number(self, frame: Environment) -> int:
        if frame.number != UNNAMED:
            return frame.number
        chain = self.heap.snapshot.top.frames()
        first = next(index for index, outer in enumerate(chain) if outer.number == 0)
        return first - chain.index(frame)

    def bindings(self, frame: Environment) -> list[tuple[str, Value]]:
        """The bindings to draw: the newest, if there are too many."""
        folded = {name for names in self.members(frame).values() for name in names}
        shown = (row for row in reversed(frame.bindings.items()) if row[0] not in folded)
        return list(islice(shown, self.bounds.bindings))[::-1]

    def members(self, frame: Environment) -> dict[int, list[str]]:
        """For each type in the frame, by id: the names of its procedures, which share its row."""
        if frame not in self._members:
            found: dict[int, list[str]] = {}
            rows = [*islice(reversed(frame.bindings.items()), _GROUPED)][::-1]
            for name, value in rows if self.bounds.gathers_types else ():
                found[id(value)] = found.get(id(value), [])
                if id(owner := self.heap.snapshot.language.owner(value)) in found and owner:
                    found[id(owner)].append(name)
            self._members[frame] = {key: names for key, names in found.items() if names}
        return self._members[frame]

    def inside(self, value: Value) -> Sequence[Value]:
        """The cells of a value that is neither a pair nor a procedure."""
        if isinstance(value, CompoundValue):
            return value.written_parts()[1]
        if record := record_of(value):
            return record[1]
        if id(value) not in self._insides:
            self._insides[id(value)] = self._nearest_drawn([value])
        return self._insides[id(value)]

    def is_container(self, value: Value) -> bool:
        if isinstance(value, (int, Closure, Environment, Phrase)) or location_of(value):
            return False
        if self.bounds.gathers_types and self.heap.snapshot.language.owner(value):
            return False
        if type(value) is DatatypeValue and not value.fields:
            return False
        return isinstance(value, (Pair, CompoundValue)) or bool(self.inside(value))

    def _nearest_drawn(self, roots: Sequence[object]) -> list[Value]:
        def held(item: object) -> Iterable[object]:
            return () if isinstance(item, _DRAWN) else held_by(item)

        found = search(roots, held, _INSIDE, {id(self.heap.builtins)}).found
        return [item for item in found.values() if isinstance(item, _DRAWN)]

    def _frames(self) -> set[Environment]:
        heap, bounds = self.heap, self.bounds
        live = [frame for frame in heap.frames if id(frame) in heap.live]
        rest = self.in_order(frame for frame in heap.frames if id(frame) not in heap.live)
        if bounds.live_frames is not None and len(live) > bounds.live_frames:
            oldest = self.in_order(live)[:_OLDEST] if heap.complete else []
            live = self._with_enclosing(oldest + live[: bounds.live_frames // 3])
        if bounds.dead_frames is not None and len(rest) > bounds.dead_frames:
            oldest = [] if bounds.pointers else rest[:_OLDEST]
            rest = self._with_enclosing(oldest + rest[-max(bounds.dead_frames // 4, _OLDEST) :])
        return {*live, *rest}

    def _with_enclosing(self, frames: list[Environment]) -> list[Environment]:
        for _ in range(_ENCLOSING):
            frames += [parent for frame in frames if (parent := self.heap.parent(frame))]
        return frames

    def _follow(self, values: Iterable[Value | None]) -> None:
        """Take the containers that these values lead to, a list's own pairs in a row."""
        waiting = deque(value for value in values if value is not None)
        while waiting:
            value = waiting.popleft()
            if isinstance(value, Closure):
                self._referred[value] = None
            elif location := location_of(value):
                waiting += self._take_location(location)
            elif isinstance(value, Pair):
                length = 0
                while isinstance(value, Pair) and length != self.bounds.length:
                    if not self._take(value):
                        break
                    waiting.append(value.car)
                    value, length = value.cdr, length + 1
                if not isinstance(value, Pair):
                    waiting.append(value)
            elif self.is_container(value) and self._take(value):
                waiting += self._first_cells(value)

    def _take_named(self) -> None:
        """Choose first the locations that have just changed, and those the drawn frames name."""
        found, drawn = set(self.heap.locations), set(self.frames)
        frames = [frame for frame in self.heap.frames if frame in drawn]
        named = [location_of(value) for frame in frames for _, value in self.bindings(frame)]
        changed = sorted(self.changed & found, key=lambda location: location.number)
        held = [self._take_location(location) for location in [*changed, *named] if location]
        self._follow(value for values in held for value in values)

    def _is_far_in_array(self, location: Location) -> bool:
        return any(location.number in rest for rest in self._array_ends)

    def _take_location(self, location: Location) -> Sequence[Value]:
        """Choose a location, and return the values that its content leads to."""
        if location in self.locations or len(self.locations) == self.bounds.containers:
            return ()
        self.locations.add(location)
        content = location.content
        return self._first_cells(content) if record_of(content) else [content]

    def _first_cells(self, value: Value) -> Sequence[Value]:
        cells = self.inside(value)
        first = cells[: self.bounds.length]
        if len(first) < len(cells) and type(value) is Array:
            rest = cast(Sequence[Location], cells[len(first) :])
            self._array_ends.append(range(rest[0].number, rest[-1].number + 1))
        return first

    def _take(self, value: Value) -> bool:
        if id(value) in self.containers or len(self.containers) == self.bounds.containers:
            return False
        self.containers[id(value)] = value
        return True

    def _closures(self) -> list[Closure]:
        heap, most = self.heap, self.bounds.procedures
        if most is None:
            return heap.closures
        frames = set(self.frames)
        chosen = dict(self._referred)
        firsts: dict[tuple[int, Environment | None], Closure] = {}
        for closure in heap.closures:
            env = closure.env if heap.lexical else None
            if closure in chosen or (env is not None and env not in frames):
                continue
            if heap.state(closure) == "dead":
                first = firsts.setdefault((id(closure.code), env), closure)
                if first is not closure:
                    self.duplicates[first].append(closure)
                    continue
            chosen[closure] = None
        return list(chosen)[:most]
