"""Where a run stops: at a call, a change, an expression, or a line of the source."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.run import Rewrite, Start
from eopl_repl.machine.journal import ABSENT
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Expression, Operation, ValueOf, env_of, hole_of, is_value, links
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.rules.runtime.expval import location_of
from eopl_repl.stepper.recording import Steps
from eopl_repl.syntax.phrases import Phrase, unparse
from eopl_repl.syntax.source import Source

_NEAR = 200  # waiting computations whose variables are looked at
_SHOWN = 40  # characters of an expression, in a remark


class NameBreak(NamedTuple):
    """A break just after a procedure of this name is entered, or a variable gets a value."""

    name: str

    def __str__(self) -> str:
        return self.name

    def hit(self, steps: Steps, number: int) -> str | None:
        rewrites = steps.rewrites(number)
        if any(self._calls(rewrite) for rewrite in rewrites):
            return f"{self.name} is called"
        for old, new in self._changes(steps, number) if rewrites else ():
            if old is not ABSENT:
                return f"{self.name} changes"
            # For a procedure, the user wants its call and not its binding.
            if not isinstance(new, Closure):
                return f"{self.name} is bound"
        return None

    def _calls(self, rewrite: Rewrite) -> bool:
        """Whether it calls a procedure that was defined under this name, or is called by it."""
        if rewrite.call is None:
            return False
        closure, op = rewrite.call[0], rewrite.op
        operator = op.operands[0].span if isinstance(op, Expression) and op.operands else None
        return self.name in (closure.code.label, operator and operator.text)

    def _changes(self, steps: Steps, number: int) -> Iterator[tuple[object, Value]]:
        """Each old and new value that the line gives the variable."""
        run, line = steps.recording.run, steps.line(number)
        for _, target, key, old, new in _mutations(steps, number):
            is_binding = isinstance(target, dict) and key == self.name
            if is_binding or (type(target) is Location and self._denotes(target, line)):
                yield old, new
        if line.moment.frames > line.known:
            run.travel(line.moment)
            for rewrite in line.rewrites:
                frame = None if is_value(rewrite.term) else rewrite.term.env
                while frame and frame.number > line.known:
                    if self.name in frame.bindings:
                        value = frame.bindings[self.name]
                        yield ABSENT, value.content if type(value) is Location else value
                    frame = frame.parent

    def _denotes(self, location: Location, line: Line) -> bool:
        """Whether the name denotes the location here or in a waiting computation, as an alias
        would.
        """
        here = [rewrite.redex.env for rewrite in line.rewrites]
        waiting = map(env_of, islice(links(line.context), _NEAR))
        frames: list[Environment | None] = [*here, *waiting]
        seen = set()
        for frame in frames:
            while frame and frame not in seen:
                if location_of(frame.bindings.get(self.name)) is location:
                    return True
                seen.add(frame)
                frame = frame.parent
        return False


class LocationBreak(NamedTuple):
    """A break just after this location is allocated or changed."""

    location: int

    def __str__(self) -> str:
        return f"location {self.location}"

    def hit(self, steps: Steps, number: int) -> str | None:
        if any(location.number == self.location for location in _written(steps, number)):
            is_new = not any(one.number == self.location for one in _assigned(steps, number))
            return f"{self} {'is allocated' if is_new else 'changes'}"
        return None


class LineBreak(NamedTuple):
    """A break just before evaluation comes to this source line, from another line or by a call."""

    source: Source  # as it was given
    line: int

    def __str__(self) -> str:
        return f"source line {self.line}"

    def hit(self, steps: Steps, number: int) -> str | None:
        events = steps.recording.events
        arrives = any(self._arrives(events, place) for place in _coming(steps, number))
        return f"{self} is next" if arrives else None

    def _arrives(self, events: list[Start | Rewrite], place: int) -> bool:
        event = events[place]
        if isinstance(event, Start) or not isinstance(event.redex, ValueOf):
            return False
        if not self._has(event.op) or self._has(_whose_operand(event)):
            return False
        while isinstance(earlier := events[place := place - 1], Rewrite) and not earlier.call:
            if isinstance(earlier.redex, ValueOf):
                return not self._has(earlier.op)
        return True

    def _has(self, op: Operation | None) -> bool:
        """Whether the operation's text begins on this line."""
        if op is None or op.span is None:
            return False
        source, start, _ = op.span.given()
        return source is self.source and bisect_right(source.line_starts, start) == self.line


@dataclass(frozen=True)
class ExpressionBreak:
    """A break just before any expression with this text is evaluated."""

    text: str  # as a derivation writes it
    _seen: dict[Phrase, bool] = field(default_factory=dict, compare=False)

    def __str__(self) -> str:
        return self.text if len(self.text) <= _SHOWN else f"{self.text[: _SHOWN - 3]}..."

    def hit(self, steps: Steps, number: int) -> str | None:
        for place in _coming(steps, number):
            event = steps.recording.events[place]
            redex = event.redex if isinstance(event, Rewrite) else None
            if isinstance(redex, ValueOf) and self._is(redex.exp):
                return f"{self} is next"
        return None

    def _is(self, exp: Phrase) -> bool:
        if exp not in self._seen:
            self._seen[exp] = unparse(exp, len(self.text)) == self.text
        return self._seen[exp]


Break = NameBreak | LocationBreak | LineBreak | ExpressionBreak


def _written(steps: Steps, number: int) -> list[Location]:
    """The locations that a line allocates or assigns to."""
    if not steps.rewrites(number):
        return []
    since, until = (steps.line(n).moment.stores for n in (number - 1, number))
    return [location for location, _ in steps.recording.run.world.store.changes[since:until]]


def _assigned(steps: Steps, number: int) -> list[Location]:
    return [target for _, target, *_ in _mutations(steps, number) if type(target) is Location]


def _mutations(steps: Steps, number: int) -> list[tuple[Any, ...]]:
    journal = steps.recording.run.world.journal
    assert journal is not None
    since, until = (steps.line(n).moment.changes for n in (number - 1, number))
    return journal.changes[since:until]


def _coming(steps: Steps, number: int) -> range:
    """The places of the events that lead from this line to the next."""
    goes_on = steps.rewrites(number + 1)
    return range(steps.place(number), steps.place(number + 1)) if goes_on else range(0)


def _whose_operand(rewrite: Rewrite) -> Expression | None:
    if rewrite.before is None:
        return None
    form, index = hole_of(rewrite.before)
    if isinstance(form, Expression) and rewrite.op in form.operands[index : index + 1]:
        return form
    return None
