"""The `timeout` setting: a clock for the work on one source, in any thread on any system.

The machine looks at the clock as it goes, so a run ends between two steps and its error has a
place. All other work, such as parsing or checking, is interrupted from outside, as by Ctrl-C.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from types import FrameType
from typing import TypeVar

from eopl_repl.errors import LimitError

Answer = TypeVar("Answer")

_GRACE = 0.1  # seconds in which the machine may stop by itself, before it is interrupted
_LAST_WORDS = 1.0  # seconds in which a view may then show how far the run came


class _TimeUp(BaseException):
    """No `Exception`, so that nothing on the way out takes it for a fault in the program."""


class Clock:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.deadline = monotonic() + seconds  # infinite while it is paused
        self.grace = _GRACE

    def stop(self) -> LimitError:
        self.grace = _LAST_WORDS
        return out_of_time(self.seconds)


def out_of_time(seconds: float) -> LimitError:
    return LimitError(
        f"Stopped after {seconds:g} second{'s' * (seconds != 1)}",
        hint="To go further, raise timeout; 0 lifts the limit.",
    )


class _Alarm(threading.Thread):
    """Interrupts the thread that made it. A signal could reach only the main one."""

    def __init__(self, clock: Clock) -> None:
        super().__init__(name="eopl timeout", daemon=True)
        self._clock = clock
        self._worker = threading.get_ident()
        self._cancelled = threading.Event()
        self._ringing = threading.Lock()

    def cancel(self) -> None:
        with self._ringing:
            self._cancelled.set()

    def run(self) -> None:
        while not self._cancelled.wait(_GRACE):
            if monotonic() > self._clock.deadline + self._clock.grace:
                self._ring()

    def _ring(self) -> None:
        import ctypes

        interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
        with self._ringing:
            frame = sys._current_frames().get(self._worker)
            if not (self._cancelled.is_set() or _is_importing(frame)):
                interrupt(ctypes.c_ulong(self._worker), ctypes.py_object(_TimeUp))


def _is_importing(frame: FrameType | None) -> bool:
    """A module that is left half made would spoil the next source too."""
    while frame and "importlib._bootstrap" not in frame.f_code.co_filename:
        frame = frame.f_back
    return frame is not None


# Outermost first: a replay has a clock, and each of its entries may have one too.
_clocks: ContextVar[tuple[Clock, ...]] = ContextVar("clocks", default=())


def check_time() -> None:
    for clock in _clocks.get():
        if monotonic() > clock.deadline:
            raise clock.stop()


def timed(seconds: float | None, action: Callable[[], Answer]) -> Answer:
    """The action's answer, or a `LimitError` if it takes longer than that."""
    if not seconds:
        return action()
    outer, clock = _clocks.get(), Clock(seconds)
    alarm = _Alarm(clock)
    try:
        try:
            _clocks.set((*outer, clock))
            alarm.start()
            return action()
        finally:
            alarm.cancel()
    except _TimeUp:
        alarm.cancel()  # the interruption may have hit the first try
    finally:
        _clocks.set(outer)
    check_time()
    raise clock.stop()


@contextmanager
def paused() -> Iterator[None]:
    """For time that is not the source's: loading a language, or waiting for a person."""
    left = {clock: clock.deadline - monotonic() for clock in _clocks.get()}
    for clock in left:
        clock.deadline = float("inf")
    try:
        yield
    finally:
        for clock, seconds in left.items():
            clock.deadline = monotonic() + seconds
