"""Room for the walks that recurse as deep as a source nests."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

_FRAMES = 5_000_000


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Lift Python's recursion limit.

    Only a plain call from Python to Python stays off the C stack. Inside this, never recurse
    through a generator, `map`, `__init__`, a property or `f(*args)`.
    """
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, _FRAMES))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
