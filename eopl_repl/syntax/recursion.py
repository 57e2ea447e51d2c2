"""A higher recursion limit, for the walks that recurse as deep as a source nests."""

import sys
from threading import Lock

_FRAMES = 5_000_000

_lock = Lock()
_limits: list[int] = []  # as each walk under way found it


class deep_recursion:  # a class for speed alone: each line of a trace enters it several times
    """Lift Python's recursion limit.

    Only a plain call from Python to Python stays off the C stack. Inside this, never recurse
    through a generator, `map`, `__init__`, a property or `f(*args)`.
    """

    def __enter__(self) -> None:
        # Threads share the limit, so the last walk to end restores what the first one found.
        with _lock:
            _limits.append(found := sys.getrecursionlimit())
            if found < _FRAMES:
                sys.setrecursionlimit(_FRAMES)

    def __exit__(self, *exception: object) -> None:
        with _lock:
            sys.setrecursionlimit(_limits.pop())
