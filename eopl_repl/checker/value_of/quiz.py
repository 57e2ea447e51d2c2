"""The quiz in the book's notation, where the student may use the trace's names."""

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from itertools import islice
from typing import cast

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.document.chains import Chain, read_derivation
from eopl_repl.checker.mistakes import Mistake, Where
from eopl_repl.checker.notation import Nearest
from eopl_repl.checker.quiz import ChainTutor, Hint
from eopl_repl.checker.terms.names import UndefinedError, spelled
from eopl_repl.checker.terms.nodes import WordNode, WrittenTerm, nodes_of
from eopl_repl.checker.terms.parser import taken_for_remark
from eopl_repl.checker.terms.stores import WrittenStores, row_of
from eopl_repl.checker.value_of.book_notation import BookNotation, Reached
from eopl_repl.checker.value_of.notation import NearestLine, ValueOfNotation
from eopl_repl.checker.value_of.stages import Position, plugged
from eopl_repl.checker.value_of.student_writer import StudentWriter, definitions_of
from eopl_repl.checker.value_of.worlds import StoreState
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.notation import Notation as TermWriter
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.stores import stores_between
from eopl_repl.derivation.value_of.lines import lines_of
from eopl_repl.derivation.value_of.style import LineWriter
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.nameless import ADVICE_ON_PHRASES, is_static
from eopl_repl.languages.program import Program
from eopl_repl.machine.shapes import Shape, StoreName
from eopl_repl.machine.store import Store
from eopl_repl.machine.terms import ValueOf, is_value
from eopl_repl.syntax.layout import Doc
from eopl_repl.syntax.pasted import cleaned
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source, Span

_TRACED = 300  # lines of the trace whose names for environments a student may use
_CAUGHT_UP = 6  # changes to the store that a shown line states, where the student has not
_STORES = "After a term you may state the store: store sigma1 = [0=4]sigma0"


class BookTutor(ChainTutor[WrittenTerm, WrittenTerm, Reached, Nearest]):
    """For the styles that quote expressions and name environments, as the book does."""

    symbols = "You may type rho1 for ρ1, and 6 or [6] for ⌈6⌉."

    def __init__(
        self,
        notation: BookNotation[Reached, Nearest],
        position: Reached,
        traced: Sequence[WrittenLine],
        max_skip: int | None,
    ) -> None:
        """The position is that of the tracer's first line, whose names a student may use."""
        super().__init__(notation, position, max_skip)
        self._book = notation
        self._stores = WrittenStores(notation.language)
        self.first, *rest = traced
        if notation.language.has_store:
            self.symbols = f"{self.symbols} {_STORES}"
        notation.names.give(
            notation.marked(definitions_of([n for line in rest for n in line.where]))
        )
        self._abbreviations = TermWriter(notation.language, notation.settings).abbreviations
        self._abbreviations.learn(cast(ValueOf, notation.focus(position).term).exp)
        self._shown = {spelled(name) for name, _ in self.first.where}

    @abstractmethod
    def _term(self, writer: StudentWriter) -> Doc:
        """The last right line."""

    def goes_on(self, text: str) -> bool:
        """Whether a bracket is still open, or a `where` has nothing after it."""
        try:
            read_derivation(cleaned(Source(text)))
        except ParseError as error:
            return error.incomplete or text.split()[-1] in ("where", "store")
        except EoplError:
            pass
        return False

    def answer(self, source: Source) -> Mistake | int | None:
        book, source = self._book, cleaned(source)
        written = read_derivation(source, self.steps + 1)
        if len(written.lines) > 1:
            raise ParseError("Give one line at a time", written.lines[1].node.span)
        if not (written.lines or written.definitions):
            whole = Span(source, 0, len(source.text))
            raise ParseError("Expected a term", whole, taken_for_remark(source.text))
        kept, book.names = book.names, book.names.copy()
        book.names.define(book.marked(written.definitions))
        book.rewriter.used = 0
        try:
            outcome = self._outcome(written)
        except EoplError:
            book.names = kept
            raise
        if isinstance(outcome, Mistake):
            book.names = kept  # A wrong answer's names go with it.
            return outcome
        self._shown |= {spelled(one.name) for one in written.definitions}
        words = [one for line in written.lines for one in nodes_of(line.node)]
        used = {spelled(one.text) for one in words if type(one) is WordNode and one.definition}
        self.where = self._name_all() if used - self._shown else ()
        return outcome

    def _outcome(self, written: Chain) -> Mistake | int | None:
        self._stores.learn(written.definitions)
        if written.lines:
            lines = [self._stores.apart(written.lines[0])]
            return self._follow(
                self._stores.with_rows(lines, written.definitions, self.steps + 1)[0]
            )
        rows = [row_of(one) for one in self._stores.rows(written.definitions, ())]
        position = self._book.focus(self.position)
        if rows and (
            fault := self._book.take_store_of(WrittenTerm(1, rows[0], rows=rows), position)
        ):
            return self._book.wrong_store("This is not the store", fault, self.steps + 1)
        return None

    def _follow(self, line: WrittenTerm) -> Mistake | int:
        """The student has written no first line, so may give its environment a name here."""
        try:
            return self.judge(line, line.node.span)
        except UndefinedError as error:
            self._book.take_for_initial(error, line)
            with suppress(UndefinedError):
                if isinstance(outcome := self.judge(line, line.node.span), int):
                    return outcome
            raise

    def _name_all(self, *more: Shape) -> Where:
        """Introduce each environment of the term that has no name on the screen yet."""
        writer = self._writer(self._shown)
        with deep_recursion():
            if not self.has_failed:
                self._term(writer)
            for shape in more:
                writer.doc(shape)
            where = writer.where(None)
        new = definitions_of([named for named in where if named[0] not in self._book.names])
        self._book.marked(new)
        for definition in new:
            definition.step = self.steps
        self._book.names.define(new)
        return where

    def _writer(self, shown: set[str]) -> StudentWriter:
        writer = self._book.writer(self.steps + 1, shown)
        writer.abbreviations = self._abbreviations
        writer.store_names = self._book.stores.names()
        return writer


class ValueOfTutor(BookTutor[Position, NearestLine]):
    def __init__(self, program: Program, max_skip: int | None) -> None:
        settings, store = program.settings, copy(program.world.store)
        program.world.settings = settings._replace(envs="named")
        with Run(program) as run:
            writer = LineWriter(run)
            traced = [writer.write(one) for one in islice(lines_of(run), _TRACED)]
        self._value_of = notation = ValueOfNotation(Assignment(settings, program.env, store=store))
        exp = run.expressions[0]
        notation.first = notation.program_position(exp)
        self._head = f"({exp.evaluator} "  # A rule's name may serve several evaluators.
        if is_static(exp.evaluator):
            self.symbols = ADVICE_ON_PHRASES
        super().__init__(notation, notation.first, traced, max_skip)

    @property
    def is_done(self) -> bool:
        return self.has_failed or is_value(self.position.term)

    def _term(self, writer: StudentWriter) -> Doc:
        return writer.doc(self.position.term)

    def hint(self) -> Hint | None:
        notation = self._value_of
        line = notation.next_line(self.position)
        if not isinstance(line, Line):
            return None
        rule = line.rewrites[0].reasons(notation.settings)[0].rule
        equations = [e for e in notation.language.equations(notation.settings) if e.rule == rule]
        equations = [e for e in equations if e.left.startswith(self._head)] or equations
        writer = self._writer(set(self._shown))
        with deep_recursion():
            return Hint(writer.doc(line.rewrites[0].redex), writer.where(), rule, equations)

    def reveal(self) -> WrittenLine:
        notation = self._value_of
        line = notation.next_line(self.position)
        if isinstance(line, EoplError):
            raise line
        assert line, "a finished derivation has no next line"
        before = self.position.state
        self.position = Position(plugged(line.term, line.context), notation.world.state)
        self.steps += 1
        made = self._new_stores(before)
        where = self._name_all(*[shape for _, shape in made])
        writer = self._writer(self._shown)
        with deep_recursion():
            rows = [(writer.store_name(name), writer.doc(shape)) for name, shape in made]
            written = LineWriter(notation.run, notation=writer).write(line, most_where=0)
        states = [notation.stores.first, *self._changes()]
        for (name, _), (spelling, _) in zip(made, rows, strict=True):
            notation.stores.meanings[spelled(spelling)] = states[name.number]
        return written._replace(where=where, store=rows)

    def _changes(self) -> list[StoreState]:
        return [*self.position.state.back_to(self._value_of.stores.first)][::-1]

    def _new_stores(self, before: StoreState) -> list[tuple[StoreName, Shape]]:
        """The rows under a line that is shown."""
        stores, store = self._value_of.stores, Store()
        store.changes = [(one.location, one.content) for one in self._changes()]
        done = before.changes - stores.first.changes
        if done == len(store.changes):
            return []
        named = max(number for number in stores.names() if number <= done)
        start = named if done - named <= _CAUGHT_UP else done
        return list(stores_between(store, start, len(store.changes)))
