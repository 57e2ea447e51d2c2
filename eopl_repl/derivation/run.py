"""One watched evaluation: its rewrites as they happen, then its value or its error."""

from collections.abc import Generator, Iterator, Sequence
from typing import Self

from eopl_repl.errors import EoplError
from eopl_repl.languages.program import Program
from eopl_repl.machine.capture import Capture
from eopl_repl.machine.journal import Journal
from eopl_repl.machine.loop import Event, rewrite
from eopl_repl.machine.shapes import Reason
from eopl_repl.machine.terms import Expression, Operation, Pending, ValueOf, depth_of, is_value
from eopl_repl.machine.values import Closure, Value
from eopl_repl.machine.world import Moment
from eopl_repl.settings import TRACE_STEPS, Settings


class Rewrite:
    """`redex`, in the context `before`, became `term` in `context`."""

    __slots__ = ("before", "context", "depth", "moment", "op", "output", "redex", "term", "unfolds")
    is_made = True  # False for a step that a style adds, which is not one of the run's events.

    def __init__(self, event: Event, moment: Moment, output: str) -> None:
        self.redex, self.before, self.term, self.context = event
        self.moment = moment  # the moment just after the rewrite
        self.output = output  # what its rule printed
        self.depth = depth_of(self.before)
        redex = self.redex
        self.op: Operation = redex.exp if isinstance(redex, ValueOf) else redex.op
        # True if the rewrite only laid out a form's operands, and the form's rule is still to come.
        self.unfolds = isinstance(redex, ValueOf) and bool(redex.exp.operands)

    @property
    def values(self) -> Sequence[Value]:
        """The values that the rule was given."""
        return () if isinstance(self.redex, ValueOf) else self.redex.values

    @property
    def call(self) -> tuple[Closure, Sequence[Value]] | None:
        """The closure and the arguments, if this rewrite enters a procedure's body."""
        return None if self.unfolds else self.op.call(self.values)

    def reasons(self, settings: Settings) -> Sequence[Reason]:
        if self.unfolds and isinstance(self.redex, ValueOf):
            if isinstance(self.term, Pending):  # The checker may have gone further.
                return self.redex.exp.unfolding(self.term)
            return [Reason(self.op.name)]
        return self.op.reasons(self.values, self.redex.env, self.term, settings)


class Start:
    """A top-level expression is about to be evaluated."""

    __slots__ = ("moment", "term")

    def __init__(self, term: ValueOf, moment: Moment) -> None:
        self.term = term
        self.moment = moment


class Run:
    """Iterate over it once, inside `with`. A fault in the program ends it and is kept in `error`.

    Between events a reader may `travel` to any moment so far, and see the values of that time.
    """

    def __init__(self, program: Program, max_steps: int = TRACE_STEPS) -> None:
        """`max_steps` is the limit unless the settings give one."""
        self.program = program
        self.language = program.language
        self.world = world = program.world
        self._restore = world.checkpoint()
        if world.settings.max_steps is None:
            world.settings = world.settings._replace(max_steps=max_steps)
        self.settings = world.settings
        self.expressions: list[Expression] = []  # the top-level ones that have begun
        self.value: Value | None = None  # the value of the last one that finished
        self.error: EoplError | None = None
        self.ended = False
        self._printed = Capture()
        self._journal = world.journal = Journal()
        world.write = self._printed.write
        self._events = self._watch()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __iter__(self) -> Iterator[Start | Rewrite]:
        return self._events

    def close(self) -> None:
        """Stop, and leave the world as the last rewrite left it."""
        self.travel(None)
        self._events.close()
        self.world.journal = None

    def undo(self) -> None:
        """Stop, and leave the world as if the run had never begun."""
        self.close()
        self._journal.take_back()
        self._restore()

    def travel(self, moment: Moment | None) -> None:
        """Put every binding and pair back as it was at that moment. None is the latest moment."""
        if changes := self._journal.changes:
            self._journal.travel(len(changes) if moment is None else moment.changes)

    def result(self) -> str | None:
        """The value as it is printed, if the run has ended with one."""
        if self.error or not self.ended or self.value is None:
            return None
        self.travel(None)
        return self.program.write(self.value)

    def _watch(self) -> Generator[Start | Rewrite, None, None]:
        world, printed = self.world, self._printed
        run = world.runner()
        try:
            for exp in self.program.expressions:
                self.expressions.append(exp)
                term = ValueOf(exp, self.program.env)
                yield Start(term, world.moment())
                self.travel(None)
                events = rewrite(term, world)
                while event := run(next, events, None):
                    made = Rewrite(event, world.moment(), printed.take())
                    if not made.op.pacing.invisible:
                        yield made
                        self.travel(None)
                if is_value(made.term) and not exp.is_epilogue:
                    self.value = made.term
        except EoplError as error:
            self.error = error
        self.ended = True
