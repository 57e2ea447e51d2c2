"""The world: all that a rule can read or change besides its own term."""

import sys
from collections import deque
from collections.abc import Callable, Mapping
from contextvars import ContextVar, copy_context
from copy import copy
from typing import Any, NamedTuple, TypeVar

from eopl_repl.errors import EoplError
from eopl_repl.machine import costs
from eopl_repl.machine.clock import check_time, must_check_time
from eopl_repl.machine.host import current_host
from eopl_repl.machine.journal import ABSENT, Journal, set_item
from eopl_repl.machine.limits import too_long, too_much_work, work_allowed
from eopl_repl.machine.store import Location, Store
from eopl_repl.machine.values import Abstraction, Closure, Environment, Thunk, Value
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source

KEPT = 200  # This many of the newest frames and procedures are kept, for diagrams.
_STEPS_UNTIMED, _WORK_UNTIMED = 100, 10_000  # between two looks at the clock

Item = TypeVar("Item")
Frame = TypeVar("Frame", bound=Environment)


class Moment(NamedTuple):
    """A point in a watched run, given by how many of each thing had been made by then."""

    changes: int
    frames: int
    procedures: int
    stores: int = 0  # changes to the store: the 2 of σ2


class World:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.write: Callable[[str], object] = lambda text: None
        self.report: Callable[[EoplError], object] = lambda error: None  # for a failed check
        self.read: Callable[[str], Source] = current_host().files.read  # for `load` and `require`
        self.journal: Journal | None = None  # present while the run is watched
        self.steps = 0  # since the program began
        self.allowed = 0  # The limits need no check until this step.
        # For `languages/compiler/`: which functions fit this run, and when they must return.
        self.mode: Any = None
        self.may_compile = True
        self.handing_back = 0
        self.work = 0  # done by built-in operations
        self._work_cleared = 0  # The limits need no check until this much work is done.
        self.frames_made = 0
        self.procedures_made = 0
        self.frames: deque[Environment] = deque(maxlen=KEPT)
        self.procedures: deque[Closure] = deque(maxlen=KEPT)
        self.store = Store()
        self.extras: dict[str, Any] = {}  # a language's own state
        self.dynamic: Mapping[object, list[Value]] = {}  # cells that the pending context binds
        self._moment = Moment(0, 0, 0)

    def begin(self, settings: Settings) -> None:
        """Start a new program, with its counts of steps and work at zero."""
        self.settings = settings
        self.steps = self.work = self._work_cleared = 0
        self.dynamic = {}  # An error may have ended the last program inside `parameterize`.

    @property
    def effort(self) -> int:
        """Roughly how much the run has done. With no limit, compiled code counts only frames."""
        return self.steps + self.frames_made + self.work

    def step(self) -> None:
        self.steps += 1
        if self.steps > self.allowed:
            self.allowed = self.allow(self.steps)

    def allow(self, steps: int) -> int:
        """Raise an error if this step passes a limit. Else give the step at which to ask again."""
        most = self.settings.max_steps or sys.maxsize
        if steps > most:
            raise too_long(self.settings)
        if not must_check_time(self.settings):
            return most
        check_time()
        return min(most, steps + _STEPS_UNTIMED)

    def charge(self, work: int) -> None:
        """Pay for work that grows with its operands, before doing it. `costs` has the unit."""
        self.work += work
        if self.work > self._work_cleared:
            most = work_allowed(self.settings)
            if self.work > most:
                raise too_much_work(self.settings)
            check_time()
            self._work_cleared = min(most, self.work + _WORK_UNTIMED)

    def runner(self) -> Callable[..., Any]:
        """A function `run(f, *args)` that calls `f` so the module's `charge` bills this world."""
        context = copy_context()
        context.run(_running.set, self)
        return context.run

    def branch(self) -> "World":
        """A copy for one program to run in, which leaves this world as it is."""
        branch = World(self.settings)
        branch.frames_made, branch.procedures_made = self.frames_made, self.procedures_made
        branch.frames, branch.procedures = self.frames.copy(), self.procedures.copy()
        branch.store = self.store.branch()
        return branch

    def checkpoint(self) -> Callable[[], None]:
        """A function that restores the present counts and extras. The journal restores values."""
        state = vars(self) | {
            "frames": self.frames.copy(),
            "procedures": self.procedures.copy(),
            "store": copy(self.store),
            # Not a deep copy: a value that an extra holds must stay the same object.
            "extras": {name: copy(extra) for name, extra in self.extras.items()},
        }
        return lambda: vars(self).update(state)

    def new_frame(self, frame: Frame) -> Frame:
        self.frames_made = frame.number = self.frames_made + 1
        self.frames.append(frame)
        return frame

    def new_closure(self, code: Abstraction, env: Environment) -> Closure:
        self.procedures_made += 1
        closure = Closure(code, env, self.procedures_made)
        self.procedures.append(closure)
        return closure

    def allocate(self, value: Value) -> Location:
        location = self.store.new_location(value)
        if self.journal is not None:
            self.store.changes.append((location, value))
        return location

    def assign(self, location: Location, value: Value) -> None:
        self.set_field(location, "content", value)
        if self.journal is not None:
            self.store.changes.append((location, value))

    def remember(self, thunk: Thunk, value: Value) -> None:
        self.will_read()  # Like a use of the store, it must wait for its turn.
        self.set_field(thunk, "value", value)

    def will_read(self) -> None:
        """A rule is about to read the store. The checker's worlds override this to note when."""

    def will_jump(self) -> None:
        """A rule is about to replace its context. Jumps cost work, or a loop of them would never
        stop.
        """
        self.charge(costs.JUMP)

    def keep(self, number: int | None) -> None:
        """Remember this many frames and procedures from now on; None remembers all."""
        self.frames = deque(self.frames, number)
        self.procedures = deque(self.procedures, number)

    def set_item(self, container: dict[Any, Item] | list[Item], key: Any, value: Item) -> None:
        """Every mutation goes through here or `set_field`, so that it can be undone."""
        if self.journal is not None:
            old = container.get(key, ABSENT) if isinstance(container, dict) else container[key]
            self.journal.record(set_item, container, key, old, value)
        container[key] = value

    def set_field(self, target: object, field: str, value: object) -> None:
        if self.journal is not None:
            self.journal.record(setattr, target, field, getattr(target, field), value)
        setattr(target, field, value)

    def moment(self) -> Moment:
        changes = len(self.journal.changes) if self.journal else 0
        now = (changes, self.frames_made, self.procedures_made, len(self.store.changes))
        # Most steps share one object, which saves memory in a long recording.
        if now != self._moment:
            self._moment = Moment(*now)
        return self._moment


_running: ContextVar[World | None] = ContextVar("running", default=None)


def charge(work: int) -> None:
    """`World.charge`, for code that is given no world. Outside a run, work is free."""
    if work and (world := _running.get()):
        world.charge(work)
