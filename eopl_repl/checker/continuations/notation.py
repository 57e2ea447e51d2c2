"""Chains of `value-of/k`. No step has a choice, so each must be a line of the run."""

from contextlib import closing
from itertools import count
from typing import NamedTuple

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.continuations.explaining import StateExplainer
from eopl_repl.checker.continuations.frames import FrameBuilder
from eopl_repl.checker.continuations.lines import UnnamedError, WrittenState, is_end, state_of
from eopl_repl.checker.continuations.matching import StateComparer
from eopl_repl.checker.continuations.run import StateRun
from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.checker.notation import Hit, Miss
from eopl_repl.checker.terms.names import UndefinedError, trust
from eopl_repl.checker.terms.nodes import Listed, WordNode, WrittenTerm, kind_written, peeled
from eopl_repl.checker.value_of.book_notation import BookNotation
from eopl_repl.checker.value_of.loops import Endless
from eopl_repl.checker.value_of.stages import Position
from eopl_repl.checker.value_of.stores import StoreFacts, StoreFault
from eopl_repl.checker.value_of.worlds import StoreState
from eopl_repl.derivation.continuations.states import APPLY_CONT, TAKES_CONT, LineFacts
from eopl_repl.derivation.continuations.waiting import END
from eopl_repl.errors import EoplError, LimitError, ParseError
from eopl_repl.machine.terms import Context, Expression
from eopl_repl.syntax.recursion import deep_recursion

_NEAR = 200  # lines after the last right one, among which a wrong one is taken to be meant


class RunPosition(NamedTuple):
    run: StateRun
    at: int  # the index of a line of the run. After the last, the run has failed.

    @property
    def store(self) -> StoreState:
        return self.run.lines[min(self.at, len(self.run.lines) - 1)][1]


class NearestState(NamedTuple):
    mistake: Mistake | EoplError
    meant: RunPosition


class ContinuationNotation(BookNotation[RunPosition, NearestState]):
    comparer: StateComparer

    def __init__(self, assignment: Assignment) -> None:
        super().__init__(assignment)
        self._unknown: set[str] = set()  # names of continuations that nothing defines
        self._stated = StoreFacts()  # by the line that was last reached

    def _new_comparer(self) -> StateComparer:
        return StateComparer(self.language, self.settings)

    def start(
        self,
        pattern: WrittenTerm,
        above: RunPosition | None = None,
        near: NearestState | None = None,
    ) -> RunPosition:
        written = self._state(pattern) if above else self._first_state(pattern)
        frames = written.continuation
        if not (frames and is_end(frames.end)):
            hint = f"Begin as in: (value-of/k <<{self.language.example}>> ρ0 ({END}))"
            raise ParseError(
                "A chain of continuations cannot begin with this", written.node.span, hint
            )
        term, nearby = _without_continuation(pattern, written), near.meant if near else above
        seen = [self.focus(one).context for one in (above, nearby) if one]
        first = self.built_position(term, nearby.store) if nearby else self.first_position(term)
        try:
            position = self._in_context(first, written, seen)
        except UndefinedError as error:
            if above:
                raise
            self.take_for_initial(error, pattern)
            position = self._in_context(first, written, seen)
        stage = position.run.line(0)
        if not (stage and self.comparer.fits(written, stage)):
            raise Doubt("The rules are never in such a state", written.node.span)
        trust(pattern.node)
        return position

    def _in_context(
        self, first: Position, written: WrittenState, seen: list[Context]
    ) -> RunPosition:
        assert written.continuation
        values = self.value_builder(first.state)
        self.comparer.begin()
        with deep_recursion():
            builder = FrameBuilder(self.comparer, values, self.assignment.env)
            context = builder.context(written.continuation.frames, seen)
        return self.run_from(Position(first.term, values.state(), context))

    def start_as_set(self, pattern: WrittenTerm) -> RunPosition | Mistake:
        written = self._first_state(pattern)
        if written.continuation is None or written.continuation.size != 1:
            finding = f"The set program starts in ({END})."
            return Mistake("The first line is not the set program", written.node.span, finding)
        first = self.set_position(_without_continuation(pattern, written))
        return first if isinstance(first, Mistake) else self.run_from(first)

    def focus(self, position: RunPosition) -> Position:
        state = position.run.lines[min(position.at, len(position.run.lines) - 1)][0].state
        return Position(state.term, position.store, state.context)

    def run_from(self, first: Position) -> RunPosition:
        run = StateRun(first, self.rewriter, self.world)
        run.line(0)
        return RunPosition(run, 0)

    def _first_state(self, line: WrittenTerm) -> WrittenState:
        whole = line.node
        if isinstance(whole, Listed) and whole.head == Expression.evaluator:
            # The parser has made this of (value-of-program ...).
            head, end = WordNode(whole.span, whole.head + TAKES_CONT), WordNode(whole.span, END)
            line = line._replace(node=Listed(whole.span, [head, *whole.items[1:], end]))
        try:
            return state_of(line.node)
        except UnnamedError as error:
            self.take_for_end(error.word)
            return state_of(self.read(line).node)

    def _state(self, line: WrittenTerm) -> WrittenState:
        with deep_recursion():
            return state_of(line.node)

    def take_for_end(self, word: WordNode) -> None:
        self._unknown.add(word.text)
        self.names.assume(word, WordNode(word.span, END))
        self.note(f"{word.text} is not defined, so it is taken for ({END}).")

    def reach(
        self, position: RunPosition, pattern: WrittenTerm
    ) -> Hit[RunPosition] | Miss[RunPosition, WrittenTerm, NearestState]:
        self.comparer.begin()
        with deep_recursion():
            if self.claims_error(pattern):
                found = self._failure(position, pattern)
            else:
                with closing(self.comparer.locations.attempts()) as attempts:
                    for _ in attempts:
                        found = self._search(position, pattern, state_of(pattern.node))
                        if not isinstance(found, NearestState):
                            break
        if isinstance(found, NearestState):
            return Miss(position, pattern, found)
        return Hit(position._replace(at=found), found - position.at)

    def accept(self, pattern: WrittenTerm, position: RunPosition) -> str:
        self.accept_stores(pattern, self._stated)
        trust(pattern.node)
        return ""

    def explain(self, miss: Miss[RunPosition, WrittenTerm, NearestState], summary: str) -> Mistake:
        mistake = miss.nearest.mistake
        if isinstance(mistake, EoplError):
            raise mistake
        return mistake._replace(summary=mistake.summary or summary)

    def is_answer(self, pattern: WrittenTerm, position: RunPosition | None) -> bool:
        """A value such as a continuation can look like work, but the run knows."""
        stage = position and position.run.line(position.at)
        is_last = bool(stage and not stage.state.head)
        return is_last or bool(kind_written(pattern.node) or self._handed_to(pattern))

    def ending(self, pattern: WrittenTerm, text: str | None) -> str:
        if name := self._handed_to(pattern):
            return f"It reaches a value, which it hands to {name}."
        return super().ending(pattern, text)

    def _handed_to(self, line: WrittenTerm) -> str | None:
        """As the book's do, a chain that begins in a continuation of any name ends in it."""
        match peeled(line.node).core:
            case Listed(items=[WordNode(text=head), WordNode(text=name), value]) if (
                head == APPLY_CONT
            ):
                if name in self._unknown and kind_written(value):
                    return name
        return None

    def error_at(self, position: RunPosition, is_claimed: bool) -> EoplError | None:
        return None if position.run.line(position.at + 1) else position.run.error

    def _search(
        self, position: RunPosition, line: WrittenTerm, written: WrittenState
    ) -> int | NearestState:
        """The line above is tried second, since dots may let a step look like it."""
        run, wrong_store = position.run, None
        # Each round of a loop has the lines of the one before, with as many frames or more.
        frames = written.continuation
        rounds = 2 + (frames.size or len(frames.frames) if frames else 0)
        for offset in count():
            index = position.at + (1 - offset if offset < 2 else offset)
            stage = run.line(index)
            if (stage is None and offset) or 0 < run.round * rounds < offset:
                break
            self.comparer.locations.end_trial()
            if stage and self.comparer.fits(written, stage):
                self.world.go_to(run.lines[index][1])
                stated = self.stores.check(line, position.store)
                if isinstance(stated, StoreFacts):
                    self._stated = stated
                    return index
                wrong_store = wrong_store or self._wrong_store(
                    line, stated, RunPosition(run, index)
                )
        return wrong_store or self._nearest(position, line, written)

    def _wrong_store(self, line: WrittenTerm, fault: StoreFault, at: RunPosition) -> NearestState:
        summary = "The term follows, but its store does not"
        return NearestState(self.wrong_store(summary, fault, line.step), at)

    def _nearest(
        self, position: RunPosition, line: WrittenTerm, written: WrittenState
    ) -> NearestState:
        run, at = position
        error, is_cut_short = run.error, isinstance(run.error, LimitError)
        ahead = [stage for stage, _ in run.lines[at : at + _NEAR]]
        if run.has_ended and not is_cut_short:
            ahead += [stage for stage, _ in run.lines[at + _NEAR :][-1:]]
        if error and not is_cut_short and not (ahead[1:] and written.head):
            finding = f"The rules give no value. {error.summary}."
            return NearestState(Mistake("", written.node.span, finding), position)
        explainer = StateExplainer(self.comparer, self.writer(line.step), run.raisers)
        mistake, stage = explainer.mistake(written, ahead)
        meant = RunPosition(run, at + _index_of(stage, ahead))
        if is_cut_short and not mistake.hint:
            hint = (
                f"If the step is a short one, it is wrong. {mistake.finding} "
                "If it is a long one, write some lines in between, or raise max-steps."
            )
            limit = LimitError("Stopped a long search without reaching this", mistake.span, hint)
            return NearestState(limit, meant)
        return NearestState(mistake, meant)

    def _failure(self, position: RunPosition, line: WrittenTerm) -> int | NearestState:
        run = position.run
        last = next(index for index in count(position.at) if run.round or not run.line(index))
        if isinstance(run.error, LimitError) and not run.round:
            raise run.error
        if run.error and not run.round:
            self._stated = StoreFacts()
            return last
        finding = "There is no error: the rules give a value."
        if run.round:
            finding = f"There is no error. {Endless().summary}."
        return NearestState(Mistake("", line.node.span, finding), position)


def _without_continuation(line: WrittenTerm, written: WrittenState) -> WrittenTerm:
    """The term in focus, as the value-of style writes it."""
    if written.head == APPLY_CONT:
        return line._replace(node=written.operands[0])
    head = WordNode(written.node.span, written.head.removesuffix(TAKES_CONT))
    return line._replace(node=Listed(written.node.span, [head, *written.operands]))


def _index_of(stage: LineFacts, ahead: list[LineFacts]) -> int:
    return next(index for index, one in enumerate(ahead) if one is stage)
