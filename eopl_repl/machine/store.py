"""The store (chapter 4). A location holds its own content, so one out of reach takes no space."""

import gc
import sys
from collections.abc import Iterable
from copy import copy

from eopl_repl.errors import LimitError
from eopl_repl.machine.values import HeapValue, Value

MOST_IN_USE = 4_000_000  # locations
_BETWEEN_COUNTS = 100_000


class Location(HeapValue):
    __slots__ = ("content", "number")

    def __init__(self, number: int, content: Value) -> None:
        self.number = number  # from 0, and never used again
        self.content = content


class Store:
    def __init__(self) -> None:
        self.size = 0
        self.initial: list[tuple[Location, Value]] = []  # σ0
        # These are kept only while the run is watched. σn is σ0 after the first n of them.
        self.changes: list[tuple[Location, Value]] = []

    def __copy__(self) -> "Store":
        store = Store()
        store.size = self.size
        store.initial = self.initial
        store.changes = copy(self.changes)
        return store

    def new_location(self, content: Value) -> Location:
        self.size += 1
        if not self.size % _BETWEEN_COUNTS and _is_full():
            summary = f"The store is full: over {MOST_IN_USE:,} locations are still in use"
            raise LimitError(summary, hint="Is there a loop that keeps all that it allocates?")
        return Location(self.size - 1, content)

    def set_initial(self, locations: Iterable[Location]) -> None:
        """Make these locations, with their present contents, the σ0 of every later program."""
        ordered = sorted(locations, key=lambda location: location.number)
        self.initial = [(location, location.content) for location in ordered]
        self.changes = []

    def restore(self) -> None:
        """Put σ0 back, whatever the last program did to it."""
        for location, content in self.initial:
            location.content = content

    def branch(self) -> "Store":
        self.restore()
        return copy(self)


def _is_full() -> bool:
    """Each `Location` holds one reference to its class, so Python has counted them already."""
    if sys.getrefcount(Location) > MOST_IN_USE:
        gc.collect()  # some may be out of reach, in cycles
    return sys.getrefcount(Location) > MOST_IN_USE
