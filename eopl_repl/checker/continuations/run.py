"""The lines of a run in this style, made only as far as a derivation asks for them."""

from collections.abc import Iterator, Sequence

from eopl_repl.checker.value_of.loops import Endless, LoopWatch
from eopl_repl.checker.value_of.rewriting import Rewriter
from eopl_repl.checker.value_of.stages import Position
from eopl_repl.checker.value_of.worlds import StoreState, UndoableWorld
from eopl_repl.derivation.continuations.states import APPLY_HANDLER, LineFacts, facts_of, lines_of
from eopl_repl.derivation.run import Rewrite, Run, Start
from eopl_repl.errors import EoplError
from eopl_repl.languages.program import Program
from eopl_repl.machine.terms import Control, Expression, ValueOf, evaluated_in
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.syntax.source import Source


class _Resumption(Expression):
    """A program whose one step is to put the machine in a position."""

    def __init__(self, position: Position) -> None:
        self._position = position

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Control:
        return Control(lambda _: (self._position.term, self._position.context))


class StateRun:
    def __init__(self, first: Position, rewriter: Rewriter, world: UndoableWorld) -> None:
        self.first = first
        self.lines: list[tuple[LineFacts, StoreState]] = []  # so far, each with its store
        # Each handler's environment, with that of the `raise` that led to it.
        self.raisers: dict[Environment, Environment] = {}
        self.round = 0  # Once the run is seen to loop, so many lines hold a whole round.
        self._rewriter = rewriter
        self._world = world
        world.begin(rewriter.settings)
        exp = _Resumption(first)
        self._run = Run(Program(rewriter.language, Source(""), [exp], Environment({}, None), world))
        self._coming = self._all_lines(first.state)

    @property
    def error(self) -> EoplError | None:
        return self._run.error

    @property
    def has_ended(self) -> bool:
        return self._run.ended

    def line(self, index: int) -> LineFacts | None:
        while len(self.lines) <= index and (found := next(self._coming, None)):
            self.lines.append(found)
        return self.lines[index][0] if index < len(self.lines) else None

    def _all_lines(self, store: StoreState) -> Iterator[tuple[LineFacts, StoreState]]:
        stores: dict[Start | Rewrite, StoreState] = {}
        lines = lines_of(self._run, None, self._events(store, stores))
        next(lines)  # The first is the resumption's own.
        for number, line in enumerate(lines):
            for rewrite in line.rewrites:
                store = stores.pop(rewrite, store)
            above = facts_of(line).above if number else None
            if above and above.head == APPLY_HANDLER and isinstance(line.term, ValueOf):
                self.raisers[line.term.env] = evaluated_in(above.term)
            yield facts_of(line)._replace(above=above), store

    def _events(
        self, latest: StoreState, stores: dict[Start | Rewrite, StoreState]
    ) -> Iterator[Start | Rewrite]:
        """It notes in `stores` the store that each event leaves."""
        world, watch = self._world, LoopWatch(self._rewriter.fingerprints)
        world.go_to(latest)
        for event in self._run:
            if world.effect:
                world.effect, watch = None, LoopWatch(self._rewriter.fingerprints)
            elif isinstance(event, Rewrite) and not self.round:
                try:
                    watch.see(event.term, event.context)
                except Endless:
                    self.round = len(self.lines)
            latest = stores[event] = world.state
            yield event
            world.go_to(latest)  # A written store may have been compared in the meantime.
