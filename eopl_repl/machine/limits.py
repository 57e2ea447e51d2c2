"""The errors that stop a run which is too long or too big, and tuning for long runs."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock

from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.clock import Answer, timed
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

_BETWEEN_COLLECTIONS = 20_000  # new objects; Python's own figure is 700 to 2,000
# Work is counted beside the steps, so that no program takes more steps for using a built-in.
_FREE_WORK, _WORK_PER_STEP = 8_000_000, 12

_lock = Lock()
_thresholds: list[tuple[int, int, int]] = []  # as each run under way found them


@contextmanager
def rare_collections() -> Iterator[None]:
    """Make Python search for cycles less often, since each search walks a deep context in vain."""
    # Threads share the collector, so the last run to end restores what the first one found.
    with _lock:
        _thresholds.append(before := gc.get_threshold())
        gc.set_threshold(before[0] and max(before[0], _BETWEEN_COLLECTIONS), *before[1:])
    try:
        yield
    finally:
        with _lock:
            gc.set_threshold(*_thresholds.pop())


def within(settings: Settings, action: Callable[[], Answer]) -> Answer:
    """Do the work on one source. Running out of time or memory becomes a `LimitError`."""
    try:
        return timed(settings.timeout, action)
    except EoplError as error:
        raise without_frames(error) from None
    except MemoryError:
        pass  # raised below, once the traceback has let go of what filled the memory
    raise out_of_memory()


def out_of_memory() -> LimitError:
    return LimitError("There is not enough memory for this")


def program_too_big(span: Span | None = None) -> LimitError:
    return LimitError("The program ran out of memory", span)


def without_frames(error: EoplError) -> EoplError:
    """Drop the traceback, or whoever keeps the error would keep the whole run alive."""
    error.__context__ = None
    return error.with_traceback(None)


def work_allowed(settings: Settings) -> int:
    """What the built-in operations of one program may do, in the unit of `costs`."""
    return _FREE_WORK + _WORK_PER_STEP * settings.max_steps if settings.max_steps else sys.maxsize


def too_long(settings: Settings) -> LimitError:
    return LimitError(
        f"Stopped after {settings.max_steps:,} steps",
        hint="The program may never end. To go further, raise max-steps; 0 lifts the limit.",
    )


def too_much_work(settings: Settings) -> LimitError:
    return LimitError(
        f"Stopped at more work than {settings.max_steps:,} steps allow",
        hint="Long lists, strings and numbers count by their size. "
        "If the program does end, raise max-steps; 0 lifts the limit.",
    )
