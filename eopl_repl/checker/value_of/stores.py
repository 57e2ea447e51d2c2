"""Whether a written store is the store of the moment."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from eopl_repl.checker.mistakes import Doubt
from eopl_repl.checker.terms.names import looks_like_environment, spelled
from eopl_repl.checker.terms.nodes import (
    Definition,
    Extended,
    Node,
    WordNode,
    WrittenTerm,
    kind_written,
)
from eopl_repl.checker.terms.stores import INITIAL_STORE, Cell, cells_of
from eopl_repl.checker.value_of.cells import CellComparer, StoreFault
from eopl_repl.checker.value_of.comparing import ShapeComparer
from eopl_repl.checker.value_of.locations import LocationNames, Naming, name_of
from eopl_repl.checker.value_of.loops import Fingerprints
from eopl_repl.checker.value_of.worlds import EMPTY, StoreState, UndoableWorld
from eopl_repl.errors import count
from eopl_repl.machine.values import Value
from eopl_repl.rules.runtime.kinds import NUM

__all__ = ["NO_STORE", "StoreCells", "StoreFacts", "StoreFault", "Stores"]

NO_STORE = "Expected a store, such as σ0 or [0=⌈6⌉]σ0"

Name = Definition | str  # one that is never defined goes by its spelling
# The store that each name stands for. It is None where dots, or another run, leave that unknown.
Meanings = dict[Name, StoreState | None]


class Extending(NamedTuple):
    """A store that is built on a name which a judgement has yet to give its meaning."""

    base: Name
    node: Node
    state: StoreState


@dataclass
class StoreFacts:
    """What a line settles about the store, once it is accepted."""

    meanings: Meanings = field(default_factory=dict)
    left_out: list[int] = field(default_factory=list)  # locations that its rows do not mention
    stated: set[int] = field(default_factory=set)  # locations that they do
    namings: list[Naming] = field(default_factory=list)
    candidates: dict[str, set[int]] = field(default_factory=dict)  # of names that are left open
    waiting: list[Extending] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class StoreCells(NamedTuple):
    """A written store, with its names followed down to one that has a meaning or no definition."""

    bindings: list[Cell]  # newest first
    base: StoreState | None  # None where nothing says
    names: LocationNames
    stray: Node | None = None  # what stands where a store should
    unknown: WordNode | None = None  # the name of its base, if that is never defined


class Stores:
    def __init__(self, comparer: ShapeComparer, world: UndoableWorld) -> None:
        self._comparer = comparer
        self._world = world
        self._cells = CellComparer(comparer, world)
        self._fingerprints = Fingerprints(comparer.language, comparer.settings)
        self.first = EMPTY
        self.meanings: Meanings = {}
        self.judged_names: set[str] = set()  # that stand alone in a judgement, as in (27,σ1)
        self._stated: set[int] = set()
        self._waiting: list[Extending] = []
        # The file's last derivation leaves these, and the next one may begin where it ended.
        self._earlier: Meanings = {}
        self._earlier_namings: list[Naming] = []

    def restart(self, initial: StoreState) -> None:
        names = self._comparer.locations
        names.end_trial()
        self._earlier, self._earlier_namings = self.meanings, names.since(0)
        names.restart(initial.size)
        self.first, self.meanings = initial, {INITIAL_STORE: initial}
        self._stated, self._waiting = set(), []

    def given_by(self, line: WrittenTerm) -> StoreCells:
        """The store that a first line spells out, which may be where another derivation ended."""
        names = self._comparer.locations
        names.end_trial()
        node = _first_store(line)
        if node is None:
            return StoreCells([], None, names)
        written = self.unfolded(node, self._earlier | self.meanings)
        if written.base not in (None, EMPTY, *self.meanings.values()):
            names.settle(self._earlier_namings)
        return written

    def take_as_given(self, line: WrittenTerm, state: StoreState) -> None:
        """The first line's store is whatever it says."""
        locations = self._comparer.locations
        locations.settle(locations.since(locations.settled))
        locations.given = min(locations.given, state.size)
        nodes = [node for node in (_first_store(line), line.store) if node]
        names = [name for node in nodes for name in _names(node)]
        meanings: Meanings = dict.fromkeys(names or [INITIAL_STORE], state)
        for node in nodes:
            if base := self.unfolded(node, meanings).unknown:
                meanings[_name(base)] = self.first
        self.first, self.meanings = state, self.meanings | meanings
        if line.rows and line.rows[-1] not in nodes:
            stated = self.check(line._replace(store=None), state)
            if isinstance(stated, StoreFault):
                raise Doubt("The first line has a store, and this is another", stated.node.span)
            self.accept(stated)

    def names(self) -> dict[int, str]:
        """Those that have a meaning, by the number of changes since the first line."""
        found = {}
        for name, state in self.meanings.items():
            if state:
                spelling = name if isinstance(name, str) else spelled(name.name)
                found[state.changes - self.first.changes] = spelling
        return found

    def check(self, line: WrittenTerm, floor: StoreState) -> StoreFacts | StoreFault:
        """`floor` is the store of the line above. Only a line's last row must be the latest.

        The names that the line's term has just tried for locations must suit its stores too.
        """
        names, facts = self._comparer.locations, StoreFacts()
        mark = names.mark()
        try:
            if fault := self._wrong_store(line, floor, facts):
                return fault
            tried = names.since(names.settled)
            if fault := self._cells.value_for_location(tried, facts.stated):
                return fault
            facts.namings = [one for one in tried if name_of(one.word) not in facts.candidates]
            facts.notes += self._cells.notes_on(facts.namings)
            return facts
        finally:
            names.undo(mark)

    def accept(self, facts: StoreFacts) -> None:
        self.meanings.update(facts.meanings)
        self._stated |= facts.stated
        self._waiting += facts.waiting
        self._comparer.locations.settle(facts.namings)
        self._comparer.locations.candidates.update(facts.candidates)

    def at_some_time(
        self, row: Node, states: Sequence[StoreState], facts: StoreFacts
    ) -> StoreFault | None:
        """For a row that speaks of any one of these states."""
        now, names, faults = self._world.state, self._comparer.locations, []
        newest = None
        if bindings := self.unfolded(row, facts.meanings).bindings:
            newest = self._cells.likeliest(bindings[0].name)
        try:
            for state in sorted(states, key=lambda one: one.location.number != newest):
                self._world.go_to(state)
                mark = names.mark()
                if not (fault := self._fault(row, facts)):
                    return None
                names.undo(mark)
                faults.append(fault)
            return next((fault for fault in faults if fault.undefined), faults[0])
        finally:
            self._world.go_to(now)

    def unfolded(self, node: Node | None, more: Meanings) -> StoreCells:
        bindings: list[Cell] = []
        seen: set[Name] = set()
        base: StoreState | None = EMPTY
        unknown, is_whole = None, True
        while isinstance(node, (WordNode, Extended)):
            if isinstance(node, Extended):
                cells, has_all = cells_of(node)
                bindings += reversed(cells)
                node, is_whole = node.parent, is_whole and has_all
                continue
            if looks_like_environment(node) or kind_written(node) is NUM:
                break
            name = _name(node)
            if name in more or name in self.meanings:
                base, node = more.get(name, self.meanings.get(name)), None
            elif name in seen:  # In σ = [0=4]σ, the second σ is the first store.
                base, node = self.first, None
            elif node.definition:
                seen.add(name)
                node = node.definition.node
            else:
                base, unknown, node = None, node, None
        names = self._comparer.locations
        return StoreCells(bindings, base if is_whole else None, names, node, unknown)

    def _wrong_store(
        self, line: WrittenTerm, floor: StoreState, facts: StoreFacts
    ) -> StoreFault | None:
        if line.store and (fault := self._fault(line.store, facts, is_exact=True)):
            return fault
        if not line.rows:
            return None
        *earlier, last = line.rows
        if fault := self._fault(last, facts):
            return fault
        left_out = set(facts.left_out)
        states = [floor, *reversed([*self._world.state.back_to(floor)])] if earlier else []
        for row in earlier:
            if fault := self.at_some_time(row, states, facts):
                return fault
        # A row may lack a new location only if the line that allocated it has no row at all.
        cells, stated = self._world.cells, self._stated | facts.stated
        lost = [one for one in left_out if one in stated or cells[one].changes > floor.changes]
        if lost and _has_base(last):
            return self._lacking(last, min(lost), "It lacks a new location")
        return None

    def _fault(self, node: Node, facts: StoreFacts, is_exact: bool = False) -> StoreFault | None:
        """Why a written store is not the present one. If it is, `facts` gain what follows."""
        now = self._world.state
        bindings, base, _, stray, unknown = self.unfolded(node, facts.meanings)
        if stray:
            return StoreFault(stray, [NO_STORE])
        located = self._cells.locate(bindings, base)
        if isinstance(located, StoreFault):
            return located
        is_assumed = False
        if unknown and is_exact and not bindings:
            if fault := self._spoils(_name(unknown)):
                return fault
        elif unknown and _name(unknown) in self.judged_names:
            facts.waiting.append(Extending(_name(unknown), node, now))
        elif unknown:
            base, is_assumed = self._traced(unknown), True
        left_out = self._left_out(node, base, located.numbers, is_exact or not bindings)
        if unknown and is_assumed:
            if base is None or left_out:
                return StoreFault(unknown, [], undefined=unknown)
            since = count(base.changes - self.first.changes, "change")
            facts.notes.append(
                f"{unknown.text} is not defined, so it is taken for the store after {since}."
            )
        if isinstance(left_out, StoreFault):
            return left_out
        facts.left_out += left_out
        facts.stated |= located.numbers
        facts.candidates |= located.candidates
        for name in _names(node):
            if name not in self.meanings:
                facts.meanings.setdefault(name, now if base or unknown or is_exact else None)
        return None

    def _traced(self, name: WordNode) -> StoreState | None:
        """In a trace, σ2 is the store after two changes, even where its own row is left out."""
        digits = "".join(filter(str.isdigit, spelled(name.text)))[:9]
        changes = self.first.changes + int(digits or 0)
        states = chain(self._world.state.back_to(self.first), [self.first])
        return next((state for state in states if state.changes == changes), None)

    def _spoils(self, name: Name) -> StoreFault | None:
        """Why a name cannot mean the present store, given what has been built on it."""
        now = self._world.state
        try:
            for base, node, state in self._waiting:
                self._world.go_to(state)
                if base == name and (
                    fault := self._fault(_own_text(node), StoreFacts({name: now}))
                ):
                    return fault
        finally:
            self._world.go_to(now)
        return None

    def _left_out(
        self, node: Node, base: StoreState | None, written: set[int], is_exact: bool
    ) -> list[int] | StoreFault:
        """The new locations that a row does not mention. It must mention every other change."""
        left_out = []
        for number, was in self._differences(base) if base else ():
            if number in written:
                continue
            cell = self._world.cells.get(number)
            if cell is None:
                name = self._comparer.locations.name(number)
                return StoreFault(node, [f"It has location {name}, which is not yet allocated"])
            if was:
                return self._lacking(node, number, "It misses a change")
            if cell.changes <= self.first.changes:  # It is given, as i, v and x are.
                continue
            if is_exact:
                return self._lacking(node, number, "It lacks a new location")
            left_out.append(number)
        return left_out

    def _lacking(self, node: Node, number: int, lead: str) -> StoreFault:
        cell = self._world.cells[number]
        name = self._comparer.locations.name(number)
        return StoreFault(node, [f"{lead}: location {name} holds ", cell.content])

    def _differences(self, base: StoreState) -> Iterable[tuple[int, StoreState | None]]:
        """Each location that is not as it was then, with what gave it its content then."""
        since, lost = self._world.route(base)
        then = {one.location.number: one.earlier for one in since}  # The oldest change stays.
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


def _first_store(line: WrittenTerm) -> Node | None:
    """The one in the term, unless that is only a name for the row under it."""
    is_only_a_name = isinstance(line.store, WordNode) and not line.store.definition
    return line.rows[-1] if line.rows and (line.store is None or is_only_a_name) else line.store


def _name(word: WordNode) -> Name:
    return word.definition or spelled(word.text)


def _own_text(node: Node) -> Node:
    return node.definition.node if isinstance(node, WordNode) and node.definition else node


def _has_base(row: Node) -> bool:
    """A row with no base may list only some of the cells."""
    node: Node | None = _own_text(row)
    while isinstance(node, Extended):
        node = node.parent
    return node is not None


def _names(node: Node) -> Iterator[Name]:
    """Its name if it is one, and any that this is only another name for."""
    seen = set()
    while isinstance(node, WordNode) and (name := _name(node)) not in seen:
        seen.add(name)
        yield name
        node = _own_text(node)
