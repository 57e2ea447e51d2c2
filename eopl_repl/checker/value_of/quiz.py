"""A derivation made one line at a time, by the student or, on request, by the tracer."""

from abc import abstractmethod
from collections.abc import Sequence
from copy import copy
from itertools import islice

from eopl_repl.checker.document.chains import read_derivation
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.terms.names import spelled
from eopl_repl.checker.terms.nodes import Failure, Word, nodes_of
from eopl_repl.checker.terms.parser import taken_for_remark
from eopl_repl.checker.terms.stores import WrittenStores, row_of
from eopl_repl.checker.tutor import Hint, Tutor
from eopl_repl.checker.value_of.stages import Position, plugged
from eopl_repl.checker.value_of.steps import Checker
from eopl_repl.checker.value_of.student_writer import StudentWriter, Where, definitions_of
from eopl_repl.checker.value_of.worlds import StoreState
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.notation import Notation
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.stores import stores_between
from eopl_repl.derivation.value_of.lines import lines_of
from eopl_repl.derivation.value_of.style import LineWriter
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.nameless import TRANSLATION
from eopl_repl.languages.program import Program
from eopl_repl.machine.shapes import Shape, StoreName
from eopl_repl.machine.store import Store
from eopl_repl.machine.terms import is_value
from eopl_repl.syntax.layout import Doc
from eopl_repl.syntax.pasted import cleaned
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source, Span

_TRACED = 300  # lines of the trace whose names for environments a student may use
_CAUGHT_UP = 6  # changes to the store that a shown line states, where the student has not
_STORES = "After a term you may state the store: store sigma1 = [0=4]sigma0"
_PHRASES = "Write a finished part as <<%lexref 0>>, or as (nameless-var-exp 0)."


class BookTutor(Tutor):
    """For the styles that quote expressions and name environments, as the book does."""

    symbols = "You may type rho1 for ρ1, and 6 or [6] for ⌈6⌉."

    def __init__(
        self, checker: Checker, stores: WrittenStores, traced: Sequence[WrittenLine]
    ) -> None:
        """The checker is at the first of the tracer's lines, whose names a student may use."""
        self._checker = checker
        self._stores = stores
        self.first, *rest = traced
        if checker.language.has_store:
            self.symbols = f"{self.symbols} {_STORES}"
        checker.names.give(definitions_of([named for line in rest for named in line.where]))
        self._abbreviations = Notation(checker.language, checker.settings).abbreviations
        self._abbreviations.learn(checker.position.term.exp)
        self._shown = {spelled(name) for name, _ in self.first.where}
        self._failed = False

    @abstractmethod
    def _term(self, student: StudentWriter) -> Doc:
        """The last right line."""

    @property
    def moved(self) -> bool:
        return self._checker.moved

    def goes_on(self, text: str) -> bool:
        """Whether a bracket is still open, or a `where` has nothing after it."""
        try:
            read_derivation(cleaned(Source(text)))
        except EoplError as error:
            return isinstance(error, ParseError) and (
                error.incomplete or text.split()[-1] in ("where", "store")
            )
        return False

    def answer(self, source: Source) -> Mistake | int | None:
        checker, source = self._checker, cleaned(source)
        written = read_derivation(source, checker.steps + 1)
        if len(written.lines) > 1:
            raise ParseError("Give one line at a time", written.lines[1].node.span)
        if not (written.lines or written.definitions):
            whole = Span(source, 0, len(source.text))
            raise ParseError("Expected a term", whole, taken_for_remark(source.text))
        kept, checker.names = checker.names, checker.names.copy()
        checker.names.define(written.definitions)
        checker.rewriter.used = 0
        self.notes = checker.notes = []
        outcome: Mistake | int | None = None
        self._stores.learn(written.definitions)
        lines = [self._stores.apart(line) for line in written.lines]
        if lines:
            try:
                line = self._stores.with_rows(lines, written.definitions, checker.steps + 1)[0]
                outcome = checker.follow_freely(line, "the line above")
            finally:
                if not isinstance(outcome, int):  # a wrong answer's names go with it
                    checker.names = kept
        elif rows := [row_of(one) for one in self._stores.rows(written.definitions, ())]:
            outcome = checker.state_store(rows)
            checker.names = kept if outcome else checker.names
        if not isinstance(outcome, Mistake):
            self._shown |= {spelled(one.name) for one in written.definitions}
            self._failed = any(isinstance(line.node, Failure) for line in written.lines)
            words = [one for line in written.lines for one in nodes_of(line.node)]
            used = {spelled(one.text) for one in words if type(one) is Word and one.definition}
            self.where = self._name_all() if used - self._shown else ()
        return outcome

    def _name_all(self, *more: Shape) -> Where:
        """Introduce each environment of the term that has no name on the screen yet."""
        checker = self._checker
        student = self._writer(self._shown)
        with deep_recursion():
            if not self._failed:
                self._term(student)
            for shape in more:
                student.doc(shape)
            where = student.where(None)
        new = definitions_of([named for named in where if named[0] not in checker.names])
        for definition in new:
            definition.step = checker.steps
        checker.names.define(new)
        return where

    def _writer(self, shown: set[str]) -> StudentWriter:
        checker = self._checker
        checker.comparer.begin()
        student = StudentWriter(checker.comparer, checker.names, checker.steps + 1, shown)
        student.abbreviations = self._abbreviations
        student.store_names = checker.stores.names()
        return student


class ValueOfTutor(BookTutor):
    def __init__(self, program: Program, max_skip: int | None) -> None:
        settings, store = program.settings, copy(program.world.store)
        program.world.settings = settings._replace(envs="named")
        with Run(program) as run:
            writer = LineWriter(run)
            traced = [writer.write(one) for one in islice(lines_of(run), _TRACED)]
        checker = Checker(settings, program.env, store, max_skip)
        checker.start(run.expressions[0])
        # A rule's name may serve value-of and translation-of alike.
        self._head = f"({run.expressions[0].evaluator} "
        if run.expressions[0].evaluator == TRANSLATION:
            self.symbols = _PHRASES
        super().__init__(checker, WrittenStores(checker.language.has_store), traced)

    @property
    def is_done(self) -> bool:
        return self._failed or is_value(self._checker.position.term)

    def _term(self, student: StudentWriter) -> Doc:
        return student.doc(self._checker.position.term)

    def hint(self) -> Hint | None:
        line = self._checker.next_line()
        if not isinstance(line, Line):
            return None
        settings = self._checker.settings
        rule = line.rewrites[0].reasons(settings)[0].rule
        equations = [e for e in self._checker.language.equations(settings) if e.rule == rule]
        equations = [e for e in equations if e.left.startswith(self._head)] or equations
        student = self._writer(set(self._shown))
        with deep_recursion():
            return Hint(student.doc(line.rewrites[0].redex), student.where(), rule, equations)

    def reveal(self) -> WrittenLine:
        checker = self._checker
        line = checker.next_line()
        if isinstance(line, EoplError):
            raise line
        assert line, "a finished derivation has no next line"
        before = checker.position.state
        checker.position = Position(plugged(line.term, line.context), checker.world.state)
        checker.steps += 1
        made = self._new_stores(before)
        where = self._name_all(*[shape for _, shape in made])
        student = self._writer(self._shown)
        writer = LineWriter(checker.run, notation=student)
        with deep_recursion():
            rows = [(student.store_name(name), student.doc(shape)) for name, shape in made]
            written = writer.write(line, most_where=0)._replace(where=where, store=rows)
        states = [checker.stores.first, *self._changes()]
        for (name, _), (spelling, _) in zip(made, rows, strict=True):
            checker.stores.meanings[spelled(spelling)] = states[name.number]
        return written

    def _changes(self) -> list[StoreState]:
        checker = self._checker
        return [*checker.position.state.back_to(checker.stores.first)][::-1]

    def _new_stores(self, before: StoreState) -> list[tuple[StoreName, Shape]]:
        """The rows under a line that is shown."""
        stores, store = self._checker.stores, Store()
        store.changes = [(one.location, one.content) for one in self._changes()]
        done = before.changes - stores.first.changes
        if done == len(store.changes):
            return []
        named = max(number for number in stores.names() if number <= done)
        start = named if done - named <= _CAUGHT_UP else done
        return list(stores_between(store, start, len(store.changes)))
