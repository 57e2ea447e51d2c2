"""The judge of one line after another. No step has a choice, so each must be a line of the run."""

from collections.abc import Iterator
from contextlib import closing
from itertools import count

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.continuations.explaining import StateExplainer
from eopl_repl.checker.continuations.lines import UnnamedError, WrittenState, is_end, state_of
from eopl_repl.checker.continuations.matching import StateComparer
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.terms.names import trust
from eopl_repl.checker.terms.nodes import Failure, Line, Listed, Word
from eopl_repl.checker.value_of.loops import Endless, LoopWatch
from eopl_repl.checker.value_of.stages import Position
from eopl_repl.checker.value_of.steps import Checker
from eopl_repl.checker.value_of.stores import StoreFault
from eopl_repl.checker.value_of.worlds import StoreState
from eopl_repl.derivation.continuations.states import APPLY_HANDLER, LineFacts, lines_of
from eopl_repl.derivation.continuations.waiting import END
from eopl_repl.derivation.run import Rewrite, Run, Start
from eopl_repl.errors import EoplError, LimitError, ParseError
from eopl_repl.languages.program import Program
from eopl_repl.machine.terms import Expression, ValueOf
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

_NEAR = 200  # lines after the last right one, among which a wrong one is taken to be meant


class ContinuationChecker(Checker):
    """`at` is the index, among the lines of the run, of the last right one."""

    def __init__(self, assignment: Assignment) -> None:
        super().__init__(assignment.settings, assignment.env, assignment.store, assignment.max_skip)
        locations = self.comparer.locations
        self.comparer: StateComparer = StateComparer(self.language, self.settings)
        self.comparer.locations = locations  # The stores and the terms share their names.
        self.first = self.position  # where the run begins
        self.at = 0
        self.has_failed = False  # a line has rightly said that the program fails
        self.unknown: set[str] = set()  # names of continuations that nothing defines
        self._lines: list[
            tuple[LineFacts, StoreState]
        ] = []  # of the run so far, each with its store
        self._coming: Iterator[tuple[LineFacts, StoreState]] = iter(())
        self._raisers: dict[Environment, Environment] = {}
        self._round = 0  # so many lines hold a whole round of a loop, once the run is seen to loop

    @property
    def has_answer(self) -> bool:
        return any(not stage.state.head for stage, _ in self._lines[self.at : self.at + 1])

    def begin(self, line: Line, program: Expression | None = None) -> Mistake | None:
        self._lines = []
        if isinstance(whole := line.node, Listed) and whole.head == Expression.evaluator:
            # So value-of-program has been read.
            items = [Word(whole.span, f"{whole.head}/k"), *whole.items[1:], Word(whole.span, END)]
            line = line._replace(node=Listed(whole.span, items))
        self.prepare(line)
        try:
            written = state_of(line.node)
        except UnnamedError as error:
            self._take_for_end(error.word)
            self.prepare(line)
            written = state_of(line.node)
        node, continuation = written.node, written.continuation
        is_first = written.head.startswith(Expression.evaluator) and len(written.operands) == 2
        if not (is_first and continuation and not continuation.frames and is_end(continuation.end)):
            hint = (
                "Begin before any frame is made, in a continuation that is only a name or "
                f"({END}), as in: (value-of/k <<{self.language.example}>> ρ0 cont)"
            )
            raise ParseError("A chain of continuations cannot begin with this", node.span, hint)
        plain = Listed(node.span, [Word(node.span, Expression.evaluator), *written.operands])
        if mistake := super().begin(line._replace(node=plain), program):
            return mistake
        if not isinstance(self.position.term, ValueOf):
            raise ParseError("Expected an environment of values", written.operands[1].span)
        self.set_out()
        return None

    def _take_for_end(self, word: Word) -> None:
        self.unknown.add(word.text)
        self.names.assume(word, Word(word.span, END))
        self.note(f"{word.text} is not defined, so it is taken for ({END}).")

    def follow_freely(self, line: Line, above: str) -> Mistake | int:
        try:
            return super().follow_freely(line, above)
        except UnnamedError as error:
            self._take_for_end(error.word)
            if isinstance(outcome := super().follow_freely(line, above), int):
                return outcome
            raise

    def set_out(self) -> None:
        """Begin the run, which goes on only as far as lines ask."""
        self.first = self.position
        term = self.position.term
        self.world.begin(self.settings)
        self.world.extras.clear()
        self.run = Run(Program(self.language, Source(""), [term.exp], term.env, self.world))
        self.at, self.has_failed, self._lines, self._round = 0, False, [], 0
        self._coming = self._stages(self.position.state)

    def stage(self, index: int) -> LineFacts | None:
        while len(self._lines) <= index and (found := next(self._coming, None)):
            self._lines.append(found)
        return self._lines[index][0] if index < len(self._lines) else None

    def next_line(self) -> EoplError | None:
        """Only whether an error comes next."""
        return None if self.stage(self.at + 1) else self.run.error

    def follow(self, line: Line, above: str) -> Mistake | int:
        self._read(line, self.steps + 1)
        self.comparer.begin()
        summary = f"This does not follow from {above}"
        with deep_recursion():
            if isinstance(line.node, Failure):
                found = self._failure(summary, line)
            else:
                with closing(self.comparer.locations.attempts()) as attempts:
                    for _ in attempts:
                        found = self._search(summary, line, state_of(line.node))
                        if not isinstance(found, Mistake):
                            break
        if isinstance(found, Mistake):
            return found
        skipped = max(found - self.at - 1, 0)
        if self.max_skip is not None and skipped > self.max_skip:
            return self.too_hasty(line.node, skipped, self.max_skip)
        trust(line.node)
        self.has_failed, self.moved = isinstance(line.node, Failure), found > self.at
        self.move_to(found)
        return skipped

    def move_to(self, index: int) -> None:
        self.at, self.steps = index, self.steps + 1
        self.position = self.first
        if not self.has_failed:
            stage, store = self._lines[index]
            self.position = Position(stage.state.term, store, stage.state.context)

    def _search(self, summary: str, line: Line, written: WrittenState) -> Mistake | int:
        """The line above comes second, since dots may let a step look like it."""
        fault: StoreFault | None = None
        # Each round of a loop has the lines of the one before, with as many frames or more.
        frames = written.continuation
        rounds = 2 + (frames.size or len(frames.frames) if frames else 0)
        for offset in count():
            index = self.at + (1 - offset if offset < 2 else offset)
            stage = self.stage(index)
            if (stage is None and offset) or 0 < self._round * rounds < offset:
                break
            self.comparer.locations.end_trial()
            if stage and self.comparer.fits(written, stage):
                self.world.go_to(self._lines[index][1])
                stated = self.stores.check(line, self._lines[self.at][1])
                if not isinstance(stated, StoreFault):
                    self._accept_stores(line, stated)
                    return index
                fault = fault or stated
        if fault:
            return self._wrong_store(
                "The term follows, but its store does not", fault, self.steps + 1
            )
        return self._explained(summary, written)

    def _explained(self, summary: str, written: WrittenState) -> Mistake:
        error = self.run.error
        lines = self._lines[self.at : self.at + _NEAR]
        if self.run.ended and not isinstance(error, LimitError):
            lines += self._lines[self.at + _NEAR :][-1:]
        if error and not isinstance(error, LimitError) and not (lines[1:] and written.head):
            return Mistake(summary, written.node.span, f"The rules give no value. {error.summary}.")
        explainer = StateExplainer(self.comparer, self._writer(self.steps + 1), self._raisers)
        mistake = explainer.mistake(summary, written, [stage for stage, _ in lines])
        if isinstance(error, LimitError) and not mistake.hint:
            hint = (
                f"If the step is a short one, it is wrong. {mistake.finding} "
                "If it is a long one, write some lines in between, or raise max-steps."
            )
            raise LimitError("Stopped a long search without reaching this", mistake.span, hint)
        return mistake

    def _failure(self, summary: str, line: Line) -> Mistake | int:
        last = next(index for index in count(self.at) if self._round or not self.stage(index))
        if self._round:
            return Mistake(summary, line.node.span, f"There is no error. {Endless().summary}.")
        if isinstance(self.run.error, LimitError):
            raise self.run.error
        if self.run.error is None:
            return Mistake(summary, line.node.span, "There is no error: the rules give a value.")
        return last

    def _stages(self, store: StoreState) -> Iterator[tuple[LineFacts, StoreState]]:
        stores: dict[Start | Rewrite, StoreState] = {}

        def events(latest: StoreState) -> Iterator[Start | Rewrite]:
            self.world.go_to(latest)
            watch = LoopWatch(self.rewriter.fingerprints)
            for event in self.run:
                if self.world.effect:
                    self.world.effect, watch = None, LoopWatch(self.rewriter.fingerprints)
                elif isinstance(event, Rewrite) and not self._round:
                    try:
                        watch.see(event.term, event.context)
                    except Endless:
                        self._round = len(self._lines)
                latest = stores[event] = self.world.state
                yield event
                self.world.go_to(latest)  # a written store may have been compared since

        for line in lines_of(self.run, None, events(store)):
            for rewrite in line.rewrites:
                store = stores.pop(rewrite, store)
            above = line.own.above
            if above and above.head == APPLY_HANDLER and isinstance(line.term, ValueOf):
                self._raisers[line.term.env] = above.term.env
            yield line.own, store
