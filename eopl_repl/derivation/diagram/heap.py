"""What exists at one moment of a computation, and which of it is live."""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from eopl_repl.derivation.diagram.model import Bounds, Liveness
from eopl_repl.languages.language import Language
from eopl_repl.machine.reach import held_by, search
from eopl_repl.machine.store import Location
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.machine.world import Moment, World

Numbered = TypeVar("Numbered", Environment, Closure)


class Snapshot(NamedTuple):
    language: Language
    world: World
    moment: Moment
    top: Environment  # where top-level expressions are evaluated
    current: Environment
    pending: Sequence[object] = ()  # the term and its context
    result: Value | None = None
    stored: int = 0  # the changes to the store that earlier lines made


class Heap:
    def __init__(self, snapshot: Snapshot, bounds: Bounds, live_only: bool) -> None:
        self.snapshot = snapshot
        self.lexical = snapshot.language.lexical
        # Scheme keeps its built-in procedures behind GE, and no diagram shows them.
        self.builtins = snapshot.top.parent if snapshot.language.keeps_state else None
        hidden = {id(self.builtins)}
        roots = [snapshot.current, snapshot.top, snapshot.result, *snapshot.pending]
        self.live, self.complete = search(roots, self._held, bounds.pointers, hidden)
        found = list(self.live.values())
        # After a cut-short search, nothing is known to be dead.
        if self.complete and not live_only:
            recent = bounds.dead_frames if bounds.pointers else None
            kept = [
                *_made_by(snapshot.world.frames, snapshot.moment.frames, recent),
                *_made_by(snapshot.world.procedures, snapshot.moment.procedures, recent),
                *written(snapshot, 0, bounds.containers if bounds.pointers else None),
            ]
            others = search(kept, self._held, bounds.pointers, hidden.union(self.live))
            found += others.found.values()
        # Live things come first in each list, and the nearest first among them.
        self.frames = [item for item in found if isinstance(item, Environment)]
        self.closures = [item for item in found if isinstance(item, Closure)]
        self.locations = [item for item in found if type(item) is Location]

    def state(self, item: object) -> Liveness:
        if item is self.snapshot.current:
            return "current"
        # If the search was cut short, only things reached from live roots are drawn.
        return "dead" if self.complete and id(item) not in self.live else "live"

    def parent(self, frame: Environment) -> Environment | None:
        return None if frame.parent is self.builtins else frame.parent

    def _held(self, item: object) -> Iterable[object]:
        return held_by(item) if self.lexical or not isinstance(item, Closure) else ()


def written(snapshot: Snapshot, since: int, most: int | None) -> list[Location]:
    """The locations of the latest changes to the store, the newest first."""
    end = snapshot.moment.stores
    start = since if most is None else max(since, end - most)
    return [location for location, _ in reversed(snapshot.world.store.changes[start:end])]


def _made_by(kept: deque[Numbered], last: int, most: int | None) -> list[Numbered]:
    """The newest items numbered up to `last`. The run may have made more since then."""
    if most is None:
        return [item for item in kept if item.number <= last]
    end = last + 1 - kept[0].number if kept else 0
    return [kept[index] for index in range(max(end - most, 0), end)]
