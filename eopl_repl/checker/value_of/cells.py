"""Which location each cell of a written store speaks of, and whether it holds what is written."""

from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.checker.terms.nodes import Node, WordNode, peeled
from eopl_repl.checker.terms.stores import Cell
from eopl_repl.checker.value_of.comparing import ShapeComparer
from eopl_repl.checker.value_of.locations import Naming, name_of
from eopl_repl.checker.value_of.worlds import StoreState, UndoableWorld
from eopl_repl.errors import one_of
from eopl_repl.languages.checkable import Checkable
from eopl_repl.machine.shapes import Shape, Wrap
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.kinds import REF


class StoreFault(NamedTuple):
    node: Node
    finding: Sequence[Shape]  # written with nothing between the pieces
    summary: str | None = None  # for a fault that lies in the term
    undefined: WordNode | None = None  # a name that keeps the store from being judged


class CellLocations(NamedTuple):
    numbers: set[int]  # of the locations that the cells speak of
    candidates: dict[str, set[int]]  # for each name that more than one location would fit


class CellComparer:
    def __init__(self, comparer: ShapeComparer, world: UndoableWorld) -> None:
        self._comparer = comparer
        self._names = comparer.locations
        self._world = world

    def likeliest(self, name: WordNode) -> int | None:
        known = self._names.number(name)
        return self._names.expected(name) if known is None else known

    def locate(self, cells: Sequence[Cell], base: StoreState | None) -> CellLocations | StoreFault:
        """The cells come newest first, so a location's second cell has an earlier content."""
        located = CellLocations(set(), {})
        newest: dict[str, Cell] = {}
        for cell in cells:
            newest.setdefault(name_of(cell.name), cell)
        oldest_first = cells[::-1]
        for cell in sorted(oldest_first, key=self._turn):
            is_shadowed = newest[name_of(cell.name)] is not cell
            if not self._is_known(cell):
                self._name(newest[name_of(cell.name)], base, located)
            if fault := self._wrong_cell(cell, is_shadowed):
                return fault
            located.numbers.add(self._names.number(cell.name) or 0)
        return located

    def _turn(self, cell: Cell) -> tuple[bool, bool]:
        """A cell that says more goes first, since its content may name what it refers to."""
        return not self._is_known(cell), _is_number(cell)

    def _is_known(self, cell: Cell) -> bool:
        return self._names.number(cell.name) is not None

    def _name(self, cell: Cell, base: StoreState | None, located: CellLocations) -> None:
        """Try a new name for the location that the cell fits best, if it fits any."""
        names, cells = self._names, self._world.cells
        expected = names.expected(cell.name)
        if expected in cells and expected >= names.given and self._holds(cell, expected):
            return
        mark, fitting = names.mark(), []
        for number in cells:
            self._comparer.spend()
            if self._holds(cell, number):
                fitting.append(number)
            names.undo(mark)
        # The locations that another open name has just taken would have fitted this one too.
        alike = (others for others in located.candidates.values() if others.intersection(fitting))
        if len(candidates := set(fitting).union(*alike)) > 1:
            located.candidates[name_of(cell.name)] = candidates
        if fitting:
            since = max(base.changes if base else 0, names.given)
            changed = [number for number in fitting if cells[number].changes > since]
            self._holds(cell, min(changed or fitting))

    def _holds(self, cell: Cell, number: int) -> bool:
        mark, content = self._names.mark(), self._world.cells[number].content
        is_named = self._names.fits(cell.name, number)
        if is_named and not self._comparer.compare(cell.content, content, []):
            return True
        self._names.undo(mark)
        return False

    def _wrong_cell(self, written: Cell, is_shadowed: bool) -> StoreFault | None:
        number = self._names.number(written.name)
        cell = None if number is None else self._world.cells.get(number)
        if cell is None:
            return self._misplaced(written)
        mark = self._names.mark()
        for time in cell.history() if is_shadowed else [cell]:
            if not self._comparer.compare(written.content, time.content, []):
                return None
            self._names.undo(mark)
        name = written.name.text
        if is_shadowed:
            return StoreFault(written.content, [f"Location {name} has never held this"])
        return StoreFault(written.content, [f"Location {name} holds ", cell.content])

    def _misplaced(self, written: Cell) -> StoreFault:
        """The fault of a cell whose name no location has."""
        names, cells = self._names, self._world.cells
        unnamed = [number for number in cells if not names.is_named(number)]
        new = [number for number in unnamed if number >= names.given]
        meant = self.likeliest(written.name)
        if meant not in new and new and not self._is_known(written):
            meant = max(new)
        if meant in unnamed:
            name = written.name.text
            if name.isdigit() and meant != names.expected(written.name):
                name = names.name(meant)
            return StoreFault(written.content, [f"Location {name} holds ", cells[meant].content])
        if meant in cells:
            return StoreFault(written.name, [f"This location is called {names.name(meant)} above"])
        finding = "This location is not yet allocated"
        if name_of(written.name).isdigit():
            finding += f". The next new one is {names.name(self._world.state.size)}"
        return StoreFault(written.name, [finding])

    def value_for_location(self, tried: Sequence[Naming], stated: set[int]) -> StoreFault | None:
        """A word that could be a value names a location only if something shows that it does."""
        for naming in tried:
            cell, word = self._world.cells.get(naming.number), naming.word
            if naming.is_plain or naming.number in stated or cell is None:
                continue
            held = (time.content for time in cell.history())
            is_content = any(type(one) is int and str(one) == word.text for one in held)
            if naming.is_in_place and not is_content:
                continue
            if not word.text.isdigit():
                return StoreFault(word, [], undefined=word)
            self._names.end_trial()
            expected: Shape = self._names.name(naming.number)
            if not naming.is_in_place:
                expected = Wrap(REF, expected, done=True)
            finding = ["Expected ", expected, " here"]
            if is_content:
                finding += [". ", location_or_content(self._comparer.language)]
            return StoreFault(word, finding, "This has a value where a location belongs")
        return None

    def notes_on(self, namings: Sequence[Naming]) -> list[str]:
        """One note, on the first number that is not the book's."""
        if self._names.is_renumbered:
            return []
        for one in namings:
            if one.is_renumbering:
                taken = f"Your location {one.word.text} is taken for the book's {one.number}."
                return [f"{taken} {numbering(self._comparer)}"]
        return []


def location_or_content(language: Checkable) -> str:
    """Advice for one who has written what a location holds in place of the location."""
    if language.binds_locations:
        return (
            "In this language a variable denotes a location. The environment has the location, "
            "and the store has the value"
        )
    return "A reference is a location, and not the value that it holds. Only deref gives that value"


def numbering(comparer: ShapeComparer) -> str:
    """How the book numbers locations."""
    language, given = comparer.language, comparer.locations.given
    if not given:
        return "The book numbers locations from 0, in the order in which they are allocated."
    env = language.initial_env(World(comparer.settings))
    variables = [name for frame in env.frames() for name in frame.names()]
    owners = "The first store has"
    if language.binds_locations and len(variables) == given > 1:
        owners = f"In ρ0, {one_of(variables).replace(' or ', ' and ')} have"
    places = f"locations 0 to {given - 1}" if given > 1 else "location 0"
    return f"{owners} {places}, so the book's first new one is {given}."


def _is_number(cell: Cell) -> bool:
    core, coercions, _ = peeled(cell.content)
    return type(core) is WordNode and not any(REF.constructor in one.names for one in coercions)
