"""The checker's two worlds: one that allows no effect, and one that can take any back."""

from collections.abc import Iterator
from copy import copy
from enum import Enum
from typing import NoReturn

from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.store import Location, Store
from eopl_repl.machine.values import NIL, Thunk, Value
from eopl_repl.machine.world import Moment, World
from eopl_repl.settings import Settings

_REMEMBERED = "remembered"  # among the extras: each thunk that has kept a value, with that value
MOST_CHANGES = 1_200_000  # each is kept, and one array can make a million


class OrderedEffect(Enum):
    """What makes a rewrite wait for its turn."""

    READ = "reads the store"
    CHANGE = "changes the store"
    JUMP = "works on the pending context"
    PRINT = "prints"


class OutOfTurn(EoplError):
    def __init__(self, effect: OrderedEffect) -> None:
        super().__init__(f"It {effect.value}, so it waits until all that comes before it is done")


class PureWorld(World):
    """What can be rewritten here can be rewritten at any time, and out of its context."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.write = self._write
        self.has_refused = False

    def allocate(self, value: Value) -> NoReturn:
        self._refuse(OrderedEffect.CHANGE)

    def assign(self, location: Location, value: Value) -> NoReturn:
        self._refuse(OrderedEffect.CHANGE)

    def will_read(self) -> NoReturn:
        self._refuse(OrderedEffect.READ)

    def will_jump(self) -> NoReturn:
        self._refuse(OrderedEffect.JUMP)

    def _write(self, text: str) -> NoReturn:
        self._refuse(OrderedEffect.PRINT)

    def _refuse(self, effect: OrderedEffect) -> NoReturn:
        self.has_refused = True
        raise OutOfTurn(effect)


class StoreState:
    """The store `[location=content]parent`. With no parent, it is the empty one."""

    __slots__ = ("changes", "content", "earlier", "extras", "location", "parent", "size")

    def __init__(
        self,
        parent: "StoreState | None",
        location: Location,
        content: Value,
        earlier: "StoreState | None",
    ) -> None:
        self.parent = parent
        self.location = location
        self.content = content
        self.earlier = earlier  # the state that gave this location its content before
        self.extras: dict[str, object] = parent.extras if parent else {}  # the world's
        self.changes: int = parent.changes + 1 if parent else 0
        self.size: int = max(parent.size, location.number + 1) if parent else 0

    def back_to(self, floor: "StoreState | None" = None) -> Iterator["StoreState"]:
        """It and the states that led to it, newest first, while they are later than `floor`."""
        state = self
        while state.parent and not (floor and state.changes <= floor.changes):
            yield state
            state = state.parent

    def history(self) -> Iterator["StoreState"]:
        """Each that gave its location a content, newest first."""
        state: StoreState | None = self
        while state:
            yield state
            state = state.earlier


EMPTY = StoreState(None, Location(-1, NIL), NIL, None)


class UndoableWorld(World):
    """Its store can be put in any state that it has had, on any line of trials."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._state = EMPTY
        self.most_changes = MOST_CHANGES
        self._given = 0  # the changes that made σ0
        self.cells: dict[int, StoreState] = {}  # what gave each location its present content
        self.effect: OrderedEffect | None = None  # the latest, until somebody clears it

    @property
    def state(self) -> StoreState:
        if self.extras != self._state.extras:  # as when a continuation has got its number
            self._state = copy(self._state)
            self._state.extras = dict(self.extras)
        return self._state

    def adopt(self, store: Store) -> StoreState:
        """Begin with the store that programs start with."""
        for location, content in store.initial:
            self.assign(location, content)
        if store.size > self.state.size:  # the last is out of reach, but keeps its number
            self.assign(Location(store.size - 1, 0), 0)
        self._given = self.state.changes
        return self.state

    def moment(self) -> Moment:
        return super().moment()._replace(stores=self._state.changes - self._given)

    def allocate(self, value: Value) -> Location:
        location = Location(self.state.size, value)
        self.assign(location, value)
        return location

    def assign(self, location: Location, value: Value) -> None:
        if self.state.changes >= self.most_changes:
            raise LimitError("The store changes too often to check")
        self._state = StoreState(self.state, location, value, self.cells.get(location.number))
        self._set(self._state)
        self.effect = OrderedEffect.CHANGE

    def will_read(self) -> None:
        self.effect = OrderedEffect.READ

    def remember(self, thunk: Thunk, value: Value) -> None:
        super().remember(thunk, value)
        self.extras[_REMEMBERED] = (*self.extras.get(_REMEMBERED, ()), (thunk, value))

    def will_jump(self) -> None:
        self.effect = OrderedEffect.JUMP

    def printed(self, text: str) -> None:
        self.effect = OrderedEffect.PRINT

    def go_to(self, state: StoreState) -> None:
        undone, redone = self.route(state)
        for step in undone:
            if step.earlier:
                self._set(step.earlier)
            else:
                del self.cells[step.location.number]
        for step in reversed(redone):
            self._set(step)
        for thunk, _ in self.extras.get(_REMEMBERED, ()):
            thunk.value = None
        self._state, self.extras = state, dict(state.extras)
        for thunk, value in self.extras.get(_REMEMBERED, ()):
            thunk.value = value

    def route(self, state: StoreState) -> tuple[list[StoreState], list[StoreState]]:
        """The changes that only the present state has, and those that only that one has."""
        here, there = [self.state], [state]
        while here[-1] is not there[-1] and (here[-1].parent or there[-1].parent):
            later = here if here[-1].changes >= there[-1].changes else there
            assert later[-1].parent
            later.append(later[-1].parent)
        return here[:-1], there[:-1]

    def _set(self, state: StoreState) -> None:
        self.cells[state.location.number] = state
        state.location.content = state.content
