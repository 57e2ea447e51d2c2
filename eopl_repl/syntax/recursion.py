"""Room for the walks that recurse as deep as a source nests."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

_FRAMES = 5_000_000

_lock = Lock()
_limits: list[int] = []  # as each walk under way found it


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Lift Python's recursion limit.

    Only a plain call from Python to Python stays off the C stack. Inside this, never recurse
    through a generator, `map`, `__init__`, a property or `f(*args)`.
    """
    # Threads share the limit, so the last walk to end restores what the first one found.
    with _lock:
        _limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_limits[-1], _FRAMES))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_limits.pop())
