"""Whether a written store is the store of the moment."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from eopl_repl.checker.terms.names import looks_like_environment, spelled
from eopl_repl.checker.terms.nodes import Definition, Extended, Line, Node, Word, kind_written
from eopl_repl.checker.terms.stores import INITIAL_STORE, Cell, cells_of
from eopl_repl.checker.value_of.comparing import ShapeComparer
from eopl_repl.checker.value_of.loops import Fingerprints
from eopl_repl.checker.value_of.worlds import EMPTY, StoreState, UndoableWorld
from eopl_repl.machine.shapes import Shape
from eopl_repl.machine.values import Value
from eopl_repl.rules.runtime.kinds import NUM

NO_STORE = "Expected a store, such as σ0 or [0=⌈6⌉]σ0"
_UNNUMBERED = "Locations are numbered from 0, in the order in which they are allocated"

Name = Definition | str  # one that is never defined goes by its spelling
# What each name has been found to stand for. None: a row was right, but rests on an unknown store.
Meanings = dict[Name, StoreState | None]


class StoreFault(NamedTuple):
    node: Node
    finding: Sequence[Shape]  # written with nothing between the pieces


class StoreFacts(NamedTuple):
    """What comes of stores that are right."""

    meanings: Meanings
    left_out: list[int]  # locations that they should have mentioned


class StoreCells(NamedTuple):
    """A written store, with its names followed down to one that has a meaning or no definition."""

    bindings: list[Cell]  # newest first
    base: StoreState | None  # None where nothing says
    stray: Node | None = None  # what stands where a store should


class Stores:
    def __init__(self, comparer: ShapeComparer, world: UndoableWorld) -> None:
        self._comparer = comparer
        self._world = world
        self._fingerprints = Fingerprints(comparer.language, comparer.settings)
        self.first = EMPTY
        self.meanings: Meanings = {}
        self._earlier: Meanings = {}  # from the file's last derivation

    def restart(self, initial: StoreState) -> None:
        self._earlier = self.meanings
        self.first, self.meanings = initial, {INITIAL_STORE: initial}

    def given_by(self, line: Line) -> StoreCells:
        """The store that a first line spells out, which may be where another derivation ended."""
        node = line.store
        if node is None or (line.rows and isinstance(node, Word) and not node.definition):
            node = line.rows[-1] if line.rows else None
        return self.unfolded(node, self._earlier | self.meanings) if node else StoreCells([], None)

    def take_as_given(self, line: Line, state: StoreState) -> None:
        """The first line's store is whatever it says."""
        self.first = state
        nodes = [node for node in (*line.rows[-1:], line.store) if node]
        names = [name for node in nodes for name in _names(node)]
        self.meanings = self.meanings | dict.fromkeys(names or [INITIAL_STORE], state)

    def names(self) -> dict[int, str]:
        """Those that have a meaning, by the number of changes since the first line."""
        return {
            state.changes - self.first.changes: name
            if isinstance(name, str)
            else spelled(name.name)
            for name, state in self.meanings.items()
            if state
        }

    def check(self, line: Line, floor: StoreState) -> StoreFacts | StoreFault:
        """`floor` is the store of the line above. Only a line's last row must be the latest."""
        stated, now = StoreFacts({}, []), self._world.state
        fault = line.store and self._fault(line.store, floor, stated, is_exact=True)
        if fault or not line.rows:
            return fault or stated
        *earlier, last = line.rows
        if fault := self._fault(last, floor, stated):
            return fault
        states = [floor, *reversed([*now.back_to(floor)])] if earlier else []
        faults = (self.at_some_time(row, states, stated) for row in earlier)
        return next(filter(None, faults), stated)

    def at_some_time(
        self, row: Node, states: Sequence[StoreState], stated: StoreFacts
    ) -> StoreFault | None:
        """For a row that speaks of any one of these states."""
        now, faults = self._world.state, []
        bindings = self.unfolded(row, stated.meanings).bindings
        newest = bindings[0].number if bindings else None
        try:
            for state in sorted(states, key=lambda one: one.location.number != newest):
                self._world.go_to(state)
                if not (fault := self._fault(row, state, stated)):
                    return None
                faults.append(fault)
            return faults[0]
        finally:
            self._world.go_to(now)

    def unfolded(self, node: Node | None, more: Meanings) -> StoreCells:
        bindings: list[Cell] = []
        seen: set[Name] = set()
        while isinstance(node, (Word, Extended)):
            if isinstance(node, Extended):
                cells, is_whole = cells_of(node)
                bindings += reversed(cells)
                if not is_whole:
                    return StoreCells(bindings, None)
                node = node.parent
                continue
            if looks_like_environment(node) or kind_written(node) is NUM:
                break
            name = _name(node)
            if name in more or name in self.meanings:
                return StoreCells(bindings, more.get(name, self.meanings.get(name)))
            if name in seen or not node.definition:  # in σ = [0=4]σ, that is the first store
                return StoreCells(bindings, self.first if name in seen else None)
            seen.add(name)
            node = node.definition.node
        return StoreCells(bindings, EMPTY, node)

    def _fault(
        self, node: Node, floor: StoreState, stated: StoreFacts, is_exact: bool = False
    ) -> StoreFault | None:
        """A row may leave out a new location, and a change that an earlier line made."""
        world = self._world
        bindings, base, stray = self.unfolded(node, stated.meanings)
        if stray:
            return StoreFault(stray, [NO_STORE])
        written: set[int | None] = set()
        for one in bindings:
            if fault := self._wrong_cell(one, one.number in written):
                return fault
            written.add(one.number)
        recent = {one.location.number for one in world.state.back_to(floor)} if base else ()
        left_out = []
        for number, was in self._differences(base) if base else ():
            if number in written:
                continue
            if (cell := world.cells.get(number)) is None:
                return StoreFault(node, [f"It has location {number}, which is not yet allocated"])
            is_given = not was and cell.changes <= self.first.changes  # as i, v and x are
            is_stale = was and number in recent
            if not bindings or is_stale or (is_exact and not is_given):
                lead = (
                    "It misses a change: location" if was else "It lacks a new location: location"
                )
                return StoreFault(node, [f"{lead} {number} holds ", cell.content])
            left_out += [number] * (not is_given)
        stated.left_out.extend(left_out)
        meaning = world.state if base or is_exact else None
        for name in _names(node):
            if name not in self.meanings:
                stated.meanings.setdefault(name, meaning)
        return None

    def _wrong_cell(self, written: Cell, is_shadowed: bool) -> StoreFault | None:
        number, name, part = written
        cell = None if number is None else self._world.cells.get(number)
        if cell is None:
            size = self._world.state.size
            said = f"This location is not yet allocated. The next new one is {size}"
            return StoreFault(Word(name), [_UNNUMBERED if number is None else said])
        times = cell.history() if is_shadowed else [cell]
        if any(not self._comparer.compare(part, time.content, []) for time in times):
            return None
        if is_shadowed:
            return StoreFault(part, [f"Location {number} has never held this"])
        return StoreFault(part, [f"Location {number} holds ", cell.content])

    def _differences(self, base: StoreState) -> Iterable[tuple[int, StoreState | None]]:
        """Each location that is not as it was then, with what gave it its content then."""
        since, lost = self._world.route(base)
        then = {one.location.number: one.earlier for one in since}  # the oldest stays
        then |= {one.location.number: one for one in reversed(lost)}
        cells = self._world.cells
        return [
            (number, was)
            for number, was in sorted(then.items())
            if not (was and number in cells and self._is_same(was.content, cells[number].content))
        ]

    def _is_same(self, one: Value, other: Value) -> bool:
        """Two trials of the same work make values that are only built alike."""
        return one is other or self._fingerprints.of(one) == self._fingerprints.of(other)


def _name(word: Word) -> Name:
    return word.definition or spelled(word.text)


def _names(node: Node) -> Iterator[Name]:
    """Its name if it is one, and any that this is only another name for."""
    seen = set()
    while isinstance(node, Word) and (name := _name(node)) not in seen:
        seen.add(name)
        yield name
        node = node.definition.node if node.definition else node
