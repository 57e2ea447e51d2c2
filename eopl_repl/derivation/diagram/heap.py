"""What exists at one moment of a computation, and which of it is live."""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from eopl_repl.derivation.diagram.model import Bounds, State
from eopl_repl.languages.language import Language
from eopl_repl.machine.reach import held_by, search
from eopl_repl.machine.store import Location
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.machine.world import Moment, World

Numbered = TypeVar("Numbered", Environment, Closure)


class Scene(NamedTuple):
    language: Language
    world: World
    moment: Moment
    top: Environment  # where top-level expressions are evaluated
    current: Environment
    pending: Sequence[object] = ()  # the term and its context
    result: Value = None
    stored: int = 0  # the changes to the store that earlier lines made


class Census:
    def __init__(self, scene: Scene, bounds: Bounds, live_only: bool) -> None:
        self.scene = scene
        self.lexical = scene.language.lexical
        # Scheme keeps its built-in procedures behind GE, and no diagram shows them.
        self.builtins = scene.top.parent if scene.language.keeps_state else None
        hidden = {id(self.builtins)}
        roots = [scene.current, scene.top, scene.result, *scene.pending]
        self.live, self.complete = search(roots, self._held, bounds.pointers, hidden)
        found = list(self.live.values())
        if self.complete and not live_only:  # else none of the others is known to be dead
            recent = bounds.dead_frames if bounds.pointers else None
            kept = [
                *_made_by(scene.world.frames, scene.moment.frames, recent),
                *_made_by(scene.world.procedures, scene.moment.procedures, recent),
                *written(scene, 0, bounds.containers if bounds.pointers else None),
            ]
            others = search(kept, self._held, bounds.pointers, hidden.union(self.live))
            found += others.found.values()
        # The live ones come first, and of those the nearest.
        self.frames = [item for item in found if isinstance(item, Environment)]
        self.closures = [item for item in found if isinstance(item, Closure)]
        self.locations = [item for item in found if type(item) is Location]

    def state(self, item: Value) -> State:
        if item is self.scene.current:
            return "current"
        # After a search that was cut short, all that is drawn was come to from what is live.
        return "dead" if self.complete and id(item) not in self.live else "live"

    def parent(self, frame: Environment) -> Environment | None:
        return None if frame.parent is self.builtins else frame.parent

    def _held(self, item: Value) -> Iterable[Value]:
        return held_by(item) if self.lexical or not isinstance(item, Closure) else ()


def written(scene: Scene, since: int, most: int | None) -> list[Location]:
    """The locations of the latest changes to the store, the newest first."""
    end = scene.moment.stores
    start = since if most is None else max(since, end - most)
    return [location for location, _ in reversed(scene.world.store.changes[start:end])]


def _made_by(kept: deque[Numbered], last: int, most: int | None) -> list[Numbered]:
    """The newest of those numbered up to `last`. The run may have gone on since."""
    if most is None:
        return [item for item in kept if item.number <= last]
    end = last + 1 - kept[0].number if kept else 0
    return [kept[index] for index in range(max(end - most, 0), end)]
