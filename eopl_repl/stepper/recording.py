"""A run kept as it goes, and read as the lines of either detail."""

import gc
import sys
from array import array
from bisect import bisect_left
from collections.abc import Iterator

from eopl_repl.derivation.chain import style_of
from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.run import Rewrite, Run, Start
from eopl_repl.errors import LimitError
from eopl_repl.machine.clock import out_of_time
from eopl_repl.machine.host import current_host
from eopl_repl.machine.terms import hole_of
from eopl_repl.settings import Settings

_FREEZE_EVERY = 10_000  # events
_ROOM = 2**28  # bytes for what max-steps does not bound: huge numbers, and very many operands


class Recording:
    """The events of a run so far. A place in the recording is a count of events."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.events: list[Start | Rewrite] = []
        self._live = iter(run)
        self._room = _ROOM if run.settings.max_steps else float("inf")
        self._timeout, self._spent = run.settings.timeout, 0.0  # only the machine's time counts
        self._now = current_host().now
        self._printed: list[str] = []
        self._print_places = array("q")
        self._print_totals = array("q", [0])  # characters, before and after each print

    def replay(self) -> Iterator[Start | Rewrite]:
        """The events from the first on. The machine runs only when the recorded ones run out."""
        place = 0
        while place < len(self.events) or self._record():
            yield self.events[place]
            place += 1

    def undo(self) -> None:
        self.run.undo()
        gc.unfreeze()

    @property
    def output(self) -> str:
        """All that the program has printed so far."""
        self._printed = ["".join(self._printed)]
        return self._printed[0]

    def printed_by(self, place: int) -> int:
        """The number of characters that had been printed at that place."""
        return self._print_totals[bisect_left(self._print_places, place)]

    def _record(self) -> bool:
        if self._room < 0:
            summary = f"Stopped after {len(self.events):,} steps: they are too big to keep"
            self.run.error = LimitError(summary, hint="To go further, set max-steps to 0.")
            return False
        if self._timeout and self._spent > self._timeout:
            self.run.error = out_of_time(self._timeout)
            return False
        since = self._now()
        event = next(self._live, None)
        self._spent += self._now() - since
        if event is None:
            return False
        if isinstance(event, Rewrite):
            self._weigh(event)
            if event.output:
                self._printed.append(event.output)
                self._print_places.append(len(self.events))
                self._print_totals.append(self._print_totals[-1] + len(event.output))
        self.events.append(event)
        if not len(self.events) % _FREEZE_EVERY:
            # Every event is kept, so a search for garbage among them would only stall the keys.
            gc.freeze()
        return True

    def _weigh(self, rewrite: Rewrite) -> None:
        computed = sys.getsizeof(rewrite.term) if rewrite.values else 0
        operands = 8 * hole_of(rewrite.before)[1] if rewrite.before else 0  # each link has a copy
        self._room -= computed + operands + len(rewrite.output)


class Steps:
    """The lines of one detail, numbered from 1. An error is one more step, after the last line."""

    def __init__(self, recording: Recording, settings: Settings) -> None:
        self.recording = recording
        self.settings = settings
        style = style_of(settings)
        self.writer = style.writer(recording.run, settings)
        self.lines: list[Line] = []  # those made so far
        self.total: int | None = None  # of steps, once the end has been seen
        self._places = array("q", [0])  # after each line
        self._coming = style.lines(recording.run, settings.detail, recording.replay())

    def has(self, number: int) -> bool:
        """Whether there is such a step. The program is run as far as is needed to tell."""
        while self.total is None and len(self.lines) < number:
            self._make_line()
        return 1 <= number <= (len(self.lines) if self.total is None else self.total)

    def is_error(self, number: int) -> bool:
        return self.has(number) and number > len(self.lines)

    def line(self, number: int) -> Line:
        """The line of a step. For the error's step, it is the line that led to the error."""
        self.has(number)
        return self.lines[min(number, len(self.lines)) - 1]

    def rewrites(self, number: int) -> list[Rewrite]:
        """A step's rewrites. There are none for an error, a new expression, or past the end."""
        found = self.has(number) and number <= len(self.lines)
        return list(self.lines[number - 1].rewrites) if found else []

    def place(self, number: int) -> int:
        return len(self.recording.events) + 1 if self.is_error(number) else self._places[number]

    def number_at(self, place: int) -> int:
        """The number of the step that reaches that place, or else of the latest step made."""
        return min(bisect_left(self._places, place), self.total or len(self.lines))

    def _make_line(self) -> None:
        line = next(self._coming, None)
        if line is None:
            self.total = len(self.lines) + bool(self.recording.run.error)
            return
        events, place = self.recording.events, self._places[-1]
        made = [rewrite for rewrite in line.rewrites if rewrite.is_made]
        while made and events[place] is not made[-1]:
            place += 1
        self.lines.append(line)
        self._places.append(place + bool(made or not line.rewrites))
