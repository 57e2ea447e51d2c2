"""The `timeout` setting: a clock for the work on one source.

The machine looks at the clock as it goes, so a run ends between two steps and its error has a
place. Other work, such as parsing, is interrupted by an `Alarm` if the host has threads. If it has
none, that work ends at its next call of `check_time`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from eopl_repl.errors import LimitError
from eopl_repl.machine.alarm import Alarm, TimeUp
from eopl_repl.machine.host import current_host
from eopl_repl.settings import Settings

Answer = TypeVar("Answer")

_GRACE_TO_STOP = 0.1  # seconds in which the machine may stop by itself, before it is interrupted
_GRACE_TO_REPORT = 1.0  # seconds in which a view may then show how far the run came


class Clock:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.now = current_host().now
        self.deadline = self.now() + seconds  # infinite while the clock is paused
        self._grace = _GRACE_TO_STOP

    def is_overdue(self) -> bool:
        return self.now() > self.deadline + self._grace

    def stop(self) -> LimitError:
        self._grace = _GRACE_TO_REPORT
        return out_of_time(self.seconds)


def out_of_time(seconds: float) -> LimitError:
    unit = "second" if seconds == 1 else "seconds"
    hint = "To go further, raise timeout; 0 lifts the limit."
    return LimitError(f"Stopped after {seconds:g} {unit}", hint=hint)


# The outermost comes first. A replay has a clock, and each of its entries may have one too.
_clocks: ContextVar[tuple[Clock, ...]] = ContextVar("clocks", default=())


def must_check_time(settings: Settings) -> bool:
    """Whether a run has to call `check_time` as it goes. Compiled code is faster if it need not."""
    return bool(settings.timeout) or current_host().must_poll


def check_time() -> None:
    """Stop the work if its time is up, or if the user has asked the host to stop it."""
    if current_host().is_interrupted():
        raise KeyboardInterrupt
    for clock in _clocks.get():
        if clock.now() > clock.deadline:
            raise clock.stop()


def timed(seconds: float | None, action: Callable[[], Answer]) -> Answer:
    """The action's answer, or a `LimitError` if it takes longer than that."""
    if not seconds:
        return action()
    outer, clock = _clocks.get(), Clock(seconds)
    alarm = Alarm(clock.is_overdue)
    try:
        try:
            _clocks.set((*outer, clock))
            if not current_host().must_poll:
                alarm.start()
            return action()
        finally:
            alarm.cancel()
    except TimeUp:
        alarm.cancel()  # The interruption may have come during the first call of cancel.
    finally:
        _clocks.set(outer)
    check_time()
    raise clock.stop()


@contextmanager
def paused() -> Iterator[None]:
    """Stop the clocks while a language is loaded or a person is awaited."""
    left = {clock: clock.deadline - clock.now() for clock in _clocks.get()}
    for clock in left:
        clock.deadline = float("inf")
    try:
        yield
    finally:
        for clock, seconds in left.items():
            clock.deadline = clock.now() + seconds
