"""A thread that interrupts work which has run past its time and does not look at the clock."""

import sys
import threading
from collections.abc import Callable
from types import FrameType

_INTERVAL = 0.1  # seconds between two checks


class TimeUp(BaseException):
    """It is no `Exception`, so that nothing on the way out takes it for a fault in the program."""


class Alarm(threading.Thread):
    """Raises `TimeUp` in the thread that made it. A signal could reach only the main thread."""

    def __init__(self, is_due: Callable[[], bool]) -> None:
        super().__init__(name="eopl timeout", daemon=True)
        self._is_due = is_due
        self._worker = threading.get_ident()
        self._cancelled = threading.Event()
        self._lock = threading.Lock()

    def cancel(self) -> None:
        with self._lock:
            self._cancelled.set()

    def run(self) -> None:
        while not self._cancelled.wait(_INTERVAL):
            if self._is_due():
                self._interrupt()

    def _interrupt(self) -> None:
        import ctypes

        raise_in_thread = ctypes.pythonapi.PyThreadState_SetAsyncExc
        with self._lock:
            frame = sys._current_frames().get(self._worker)
            if not (self._cancelled.is_set() or _is_importing(frame)):
                raise_in_thread(ctypes.c_ulong(self._worker), ctypes.py_object(TimeUp))


def _is_importing(frame: FrameType | None) -> bool:
    """An import is never interrupted, since a half-made module would spoil the next source too."""
    while frame and "importlib._bootstrap" not in frame.f_code.co_filename:
        frame = frame.f_back
    return frame is not None
