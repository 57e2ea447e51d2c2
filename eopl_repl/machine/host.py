"""All that we ask of the system that we run on: the time, a way to be stopped, and files.

`Host` itself suits an ordinary process. A web page has no threads, no Ctrl-C and no disk, so it
makes a subclass and does its work inside `running_on`.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from eopl_repl.machine.files import Files


class Host:
    files = Files()
    # With threads and signals, a run can be stopped from outside. Without them, the machine must
    # poll: every hundred steps it reads the clock and asks `is_interrupted`.
    must_poll = sys.platform in ("emscripten", "wasi")

    def now(self) -> float:
        """Seconds, on a clock that never goes back."""
        return time.monotonic()

    def is_interrupted(self) -> bool:
        """Whether the user has asked to stop since the last call. It has the effect of Ctrl-C."""
        return False


_PROCESS = Host()
_current: ContextVar[Host] = ContextVar("host", default=_PROCESS)


def current_host() -> Host:
    return _current.get()


@contextmanager
def running_on(host: Host) -> Iterator[None]:
    """A session takes its files from the host when it is made, so make it inside this too."""
    token = _current.set(host)
    try:
        yield
    finally:
        _current.reset(token)
