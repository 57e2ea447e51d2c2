"""The machine's rules, applied at any place of a term. Each application is made only once."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from eopl_repl.derivation.run import Rewrite
from eopl_repl.derivation.substitution.changes import is_call, is_program, seen_in
from eopl_repl.derivation.substitution.dialect import Dialect, Seen, beyond
from eopl_repl.derivation.substitution.text import Names, flat_text
from eopl_repl.errors import EoplError
from eopl_repl.machine.terms import Control, Pending, Term, ValueOf, is_value
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World

_LOOKS = 8  # at work that has been done, for the price of one step
_GUESS = 2000  # steps


class NeverEnds(EoplError):
    """A call is made again before it has returned."""


class Reduction(NamedTuple):
    """A term's operands are brought to their values, and then its own rule is applied."""

    redex: ValueOf | Pending
    result: Term
    shows: bool  # whether that rule changes the text
    lines: int = 0  # that the trace takes for it all
    prints: bool = False


class Evaluated(NamedTuple):
    value: Value
    lines: int = 0
    prints: bool = False


class Reducer:
    """Call it inside `deep_recursion`, and the world's `runner`."""

    def __init__(self, dialect: Dialect, world: World) -> None:
        self.dialect = dialect
        self.world = world
        self._printed = False
        self._looks = 0
        # A term has no equality but its identity.
        self._steps: dict[ValueOf | Pending, Reduction] = {}
        self._finishes: dict[ValueOf | Pending, Evaluated] = {}
        self._rules: dict[Hashable, Reduction] = {}
        world.write = self._print

    def spend(self, looks: int = 1) -> None:
        self._looks += looks
        if self._looks >= _LOOKS:
            self._looks = 0
            self.world.steps += 1
            self.world.allow(self.world.steps)

    @contextmanager
    def briefly(self) -> Iterator[None]:
        """For a guess at what was meant, which may never end and is not worth much."""
        world = self.world
        settings, steps = world.settings, world.steps
        world.settings, world.steps = settings._replace(max_steps=_GUESS), 0
        try:
            yield
        finally:
            world.settings, world.steps = settings, steps + world.steps

    def step(self, term: ValueOf | Pending, calls: set[Hashable]) -> Reduction:
        """`calls` are those that this term is the result of."""
        self.spend()
        if term not in self._steps:
            self._steps[term] = self._step(term)
        step = self._steps[term]
        if is_call(redex := step.redex) and isinstance(redex, Pending):
            call = tuple([_identity(value) for value in redex.parts])
            if call in calls:
                raise NeverEnds("This call leads back to itself", redex.op.span)
            calls.add(call)
        return step

    def finish(self, term: Term) -> Evaluated:
        if is_value(term):
            return Evaluated(term)
        if term not in self._finishes:
            rest, lines, prints = term, 0, False
            calls: set[Hashable] = set()
            while not is_value(rest):
                step = self.step(rest, calls)
                rest, lines, prints = step.result, lines + step.lines, prints or step.prints
            self._finishes[term] = Evaluated(rest, lines, prints)
        return self._finishes[term]

    def next_step(self, term: ValueOf | Pending) -> tuple[Reduction, Term, Pending | None]:
        """The leftmost rule, the whole term after it, and what waits for its result."""
        path: list[tuple[Pending, int]] = []
        while isinstance(term, Pending) and (index := _unfinished(term)) is not None:
            path.append((term, index))
            term = term.parts[index]
        step = self.step(term, set())
        whole = step.result
        for outer, index in reversed(path):
            whole = Pending(
                outer.op, outer.env, (*outer.parts[:index], whole, *outer.parts[index + 1 :])
            )
        return step, whole, path[-1][0] if path else None

    def settled(self, term: Term) -> Term:
        """After the rewrites that come next and change nothing."""
        ahead = term
        try:
            while not is_value(ahead):
                step, ahead, waiting = self.next_step(ahead)
                if step.shows and not (waiting and self._is_spelling(step)):
                    break
                if is_program(ahead, self.dialect):
                    term = ahead
        except EoplError:  # it is met again by whoever goes on from here
            pass
        return term

    def _is_spelling(self, step: Reduction) -> bool:
        """Whether its redex is only the way that a program has of writing a boolean."""
        if type(step.result) is not bool:
            return False
        names = Names(self.dialect)
        return flat_text(step.redex, self.dialect, names) == flat_text(
            step.result, self.dialect, names
        )

    def _step(self, term: ValueOf | Pending) -> Reduction:
        if isinstance(term, ValueOf):
            if term.exp.operands:
                return Reduction(term, term.exp.unfold(term.env, self.world.settings), shows=False)
            return self._applied(term, (term.exp, term.env))
        values: list[Value] = []
        lines, prints = 0, False
        for part in term.parts:
            if values and term.op.guard:
                term.op.guard(values)
            done = self.finish(part)
            values.append(done.value)
            is_test = done.lines > 0 and self.dialect.is_test(done.value, term.op)
            lines += done.lines - (is_test and self.dialect.settings.detail == "lecture")
            prints |= done.prints
        redex = Pending(term.op, term.env, values)
        step = self._applied(redex, (term.op, term.env, *[id(value) for value in values]))
        return step._replace(lines=step.lines + lines, prints=step.prints or prints)

    def _applied(self, redex: ValueOf | Pending, key: Hashable) -> Reduction:
        if key not in self._rules:
            self.spend(_LOOKS)
            self._printed = False
            result = self._rule(redex)
            shows = is_program(redex, self.dialect)
            if shows and is_program(result, self.dialect):
                shows = seen_in(redex, result, self.dialect) is Seen.CHANGE
            elif shows:
                shows = is_call(redex) or self.dialect.seen(redex, result) is not Seen.NOTHING
            self._rules[key] = Reduction(redex, result, shows, int(shows), self._printed)
        return self._rules[key]

    def _rule(self, redex: ValueOf | Pending) -> Term:
        world, dialect = self.world, self.dialect
        assert world.journal is not None
        before = len(world.journal.changes)
        op, values = (redex.exp, ()) if isinstance(redex, ValueOf) else (redex.op, redex.parts)
        try:
            result = op.rule(values, redex.env, world)
        except EoplError as error:
            error.span = error.span or op.span
            raise
        if type(result) is Control:
            raise beyond("a jump here, so this step cannot be checked", op, "follows it")
        rewrite = Rewrite((redex, None, result, None), world.moment(), "")
        dialect.observe(rewrite)
        if obstacle := dialect.obstacle(rewrite, world.journal.changes[before:]):
            raise obstacle
        return dialect.spread(result)

    def _print(self, text: str) -> None:
        self._printed = True


def _unfinished(term: Pending) -> int | None:
    return next((index for index, part in enumerate(term.parts) if not is_value(part)), None)


def _identity(value: Value) -> Hashable:
    """A `letrec` makes a new closure at each look-up, though of the same code and environment."""
    if hasattr(value, "code"):
        return value.code, value.env
    return (int, value) if type(value) is int else id(value)
