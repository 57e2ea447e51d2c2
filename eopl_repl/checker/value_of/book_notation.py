"""What value-of and value-of/k share: named environments, stores, and a first line."""

import re
from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import TypeVar

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.document.markup import QUOTE
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.notation import CheckedNotation, Nearest
from eopl_repl.checker.terms.names import (
    INITIAL,
    UndefinedError,
    WrittenNames,
    looks_like_environment,
    looks_like_value,
    spelled,
    trust,
)
from eopl_repl.checker.terms.nodes import (
    Definition,
    Failure,
    Node,
    Quote,
    WordNode,
    WrittenTerm,
    is_only_dots,
    mark_records,
    nodes_of,
    quote_bare_words,
)
from eopl_repl.checker.terms.quotes import is_quoted_in
from eopl_repl.checker.terms.stated_programs import fill_in_programs
from eopl_repl.checker.value_of.comparing import ShapeComparer
from eopl_repl.checker.value_of.explaining import explained, wrong_store
from eopl_repl.checker.value_of.first_line import TermBuilder, head_of, is_translation
from eopl_repl.checker.value_of.literals import ValueBuilder
from eopl_repl.checker.value_of.rewriting import Rewriter
from eopl_repl.checker.value_of.search import Nearest as NearestTerm
from eopl_repl.checker.value_of.stages import Position, plugged
from eopl_repl.checker.value_of.stores import StoreFacts, StoreFault, Stores
from eopl_repl.checker.value_of.student_writer import StudentWriter, definitions_of
from eopl_repl.checker.value_of.worlds import MOST_CHANGES, StoreState, UndoableWorld
from eopl_repl.derivation.notation import Notation
from eopl_repl.errors import EoplError, ParseError, UsageError, one_of
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.nameless import INITIAL_SENV, Nameless, is_static, names_of
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.terms import Expression, Pending, ValueOf
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

Reached = TypeVar("Reached")  # the notation's own kind of position

_CHANGES_AFTER_A_SLIP = 2000  # of the store

_LISTED = 6  # locations in a note


class BookNotation(CheckedNotation[WrittenTerm, WrittenTerm, Reached, Nearest]):
    """The environments that the assignment's own one holds need no `where`."""

    def __init__(self, assignment: Assignment) -> None:
        language = assignment.language
        if not isinstance(language, Checkable):
            summary = f"Derivations in {language.name} cannot be checked"
            hint = "This notation is for the LET family, lc and prefix. Choose one with --lang."
            raise UsageError(summary, hint=hint)
        self.assignment = assignment
        self.language = language
        self.settings = settings = assignment.limited_settings
        self.senv = assignment.env
        if isinstance(language, Nameless):
            self.senv = language.senv(names_of(assignment.env))
        self._helpers = set(language.operations).difference(language.evaluators)
        self.comparer = self._new_comparer()
        self.rewriter = Rewriter(language, settings)
        self.world = UndoableWorld(settings._replace(max_steps=0))
        self.world.write = self.world.printed
        self.initial_store = self.world.adopt(assignment.store)
        self.stores = Stores(self.comparer, self.world)
        self.stores.restart(self.initial_store)
        self.names = WrittenNames()
        self.notes = []
        self._known = self._name_environments()

    def _new_comparer(self) -> ShapeComparer:
        return ShapeComparer(self.language, self.settings)

    def define(self, definitions: Sequence[Definition]) -> list[ParseError]:
        """Begin another derivation, which has these. It returns the faults in their quotes."""
        self.names, self.notes = self.names.inherited(), []
        self.rewriter.used = 0
        self.world.most_changes = MOST_CHANGES
        self.stores.restart(self.initial_store)
        self.names.define(definitions)
        faults = []
        for definition in definitions:
            try:
                self._read_quotes(definition.node)
            except ParseError as error:
                faults.append(error)
        return faults

    def read(self, written: WrittenTerm) -> WrittenTerm:
        for node in filter(None, (written.node, written.store)):
            self.names.link(node, written.step)
        quote_bare_words(written.node, self._helpers)
        if written.store:
            self._mark_records(written.store)
        self._read_quotes(written.node)
        return written

    def marked(self, definitions: Sequence[Definition]) -> Sequence[Definition]:
        """The same, once the records in them are known for values."""
        for definition in definitions:
            self._mark_records(definition.node)
        return definitions

    def _mark_records(self, node: Node) -> None:
        mark_records(node, self.language.constructors, self.language.operations)

    def _read_quotes(self, node: Node) -> None:
        """An expression that cannot be parsed is a syntax error, and not a wrong step."""
        self._mark_records(node)
        for inner in nodes_of(node):
            if type(inner) is Quote:
                self.comparer.quotes.read(inner)

    @abstractmethod
    def focus(self, position: Reached) -> Position:
        """The machine's term there, with its store and its context."""

    def claims_error(self, pattern: WrittenTerm) -> bool:
        return isinstance(pattern.node, Failure)

    def is_only_dots(self, pattern: WrittenTerm) -> bool:
        return is_only_dots(pattern.node)

    def program_position(self, exp: Expression) -> Position:
        env = self.senv if is_static(exp.evaluator) else self.assignment.env
        self.comparer.quotes.learn(exp)
        return Position(ValueOf(exp, env), self.initial_store)

    def first_position(self, line: WrittenTerm) -> Position:
        """One name that nothing defines may stand for the initial environment."""
        for note in fill_in_programs(line.node, self.comparer.quotes, self.assignment):
            self.note(note)
        try:
            return self.built_position(line, self.initial_store)
        except UndefinedError as error:
            self.take_for_initial(error, line)
        return self.built_position(line, self.initial_store)

    def take_for_initial(self, error: UndefinedError, line: WrittenTerm) -> None:
        if not error.may_be_initial:
            raise error
        word = error.word
        if is_translation(line.node) and (senv := self.names.meaning(INITIAL_SENV, 0)):
            self.names.assume(word, senv.node)
        else:
            self.names.assume_initial(word)
        self.note(f"{word.text} is not defined, so it is taken for the initial environment.")
        self.read(line)

    def value_builder(self, store: StoreState) -> ValueBuilder:
        """An environment that a right line has shown is not made a second time."""
        known = self.comparer.environments() | self._known
        return ValueBuilder(self.language, self.world, self.comparer.quotes, known, store)

    def built_position(
        self, line: WrittenTerm, store: StoreState, like: Sequence[Pending] = ()
    ) -> Position:
        """The term that a line spells out. Its store is that one, unless the line has its own."""
        if line.step:  # A slip can make an array of any size, and each search would make it again.
            self.world.most_changes = store.changes + _CHANGES_AFTER_A_SLIP
        values = self.value_builder(store)
        with deep_recursion():
            values.store(self.stores.given_by(line))
            term = TermBuilder(self.language, self.settings, values, like).term(line.node)
            position = Position(term, values.state())
        if line.store or line.rows or not line.step:
            self.stores.take_as_given(line, position.state)
        return position

    def set_position(self, line: WrittenTerm) -> Position | Mistake:
        """The assignment's program, if the line says just that."""
        program, source = self.assignment.program, self.assignment.program_source
        if source and isinstance(self.language, Nameless) and is_translation(line.node):
            # The assignment has the program as it runs, which is after its translation.
            evaluator = str(head_of(line.node))
            program = self.language.under(evaluator, self.language.parse_phrase(source))
        assert program
        position = self.program_position(program)
        try:
            mistake = self._unlike_set_program(line, position)
        except UndefinedError as error:
            self.take_for_initial(error, line)
            mistake = self._unlike_set_program(line, position)
        if mistake:
            return mistake
        trust(line.node)
        if fault := self.take_store_of(line, position):
            return self.wrong_store("This is not the set program's store", fault, line.step)
        return position

    def _unlike_set_program(self, line: WrittenTerm, position: Position) -> Mistake | None:
        self.comparer.begin()
        with deep_recursion():
            difference = self.comparer.compare(line.node, self.rewriter.shape(position.term), [])
            if difference is None:
                return None
            summary = "The first line is not the set program"
            if isinstance(difference.expected, Environment):
                summary = "This is not the set program's environment"
            return self.explained(summary, NearestTerm(difference, None), line.step)

    def stated_store(self, line: WrittenTerm, position: Position) -> StoreFacts | StoreFault:
        self.world.go_to(position.state)
        return self.stores.check(line, position.state)

    def take_store_of(self, line: WrittenTerm, position: Position) -> StoreFault | None:
        stated = self.stated_store(line, position)
        if isinstance(stated, StoreFault):
            return stated
        self.accept_stores(line, stated)
        return None

    def accept_stores(self, line: WrittenTerm, stated: StoreFacts) -> None:
        self.stores.accept(stated)
        for sentence in stated.notes:
            self.note(sentence)
        for node in filter(None, (line.store, *line.rows)):
            trust(node)
        if numbers := [*map(self.comparer.locations.name, sorted(set(stated.left_out)))]:
            numbers[_LISTED:] = ["more"] if numbers[_LISTED:] else []
            noun = "locations" if numbers[1:] else "location"
            listed = one_of(numbers).replace(" or ", " and ")
            self.note(f"The store under line {line.number} leaves out {noun} {listed}.")

    def has_value(self, program: str, value: Node, positions: Sequence[Position]) -> bool | None:
        """Whether it has that value in some environment there. None if it has no value in any."""
        terms = [plugged(position.term, position.context) for position in positions]
        frames = [one for one in reachable(terms) if isinstance(one, Environment)]
        found = [frame.bindings[program] for frame in frames if program in frame.bindings]
        states = [state for position in positions for state in position.state.back_to()]
        found += [state.content for state in states if state.location in found]
        for frame in frames if "(" in program else ():
            with suppress(EoplError):
                exp = next(iter(self.language.parse(Source(program))))
                found.append(self.rewriter.finish(ValueOf(exp, frame)).value)
        self.comparer.begin()
        if any(self.comparer.compare(value, one, []) is None for one in found):
            return True
        return False if found else None

    def explained(
        self, summary: str, nearest: NearestTerm, step: int, is_unmoved: bool = False
    ) -> Mistake:
        """A name that nothing defines is no slip, as the line may be right but for that."""
        node, expected = nearest.difference[:2]
        if type(node) is WordNode and not node.definition and not isinstance(expected, str):
            is_name = looks_like_environment(node) or isinstance(expected, Environment)
            if (is_name and node.text[0].isalpha()) or self.lacks_meaning(node):
                raise UndefinedError(node)
        return explained(summary, nearest, self.writer(step), is_unmoved)

    def lacks_meaning(self, node: Node) -> bool:
        """Whether it is a name for a value, and no variable of the program, and is undefined."""
        if type(node) is not WordNode or not looks_like_value(node) or node.text in self.names:
            return False
        quotes = re.findall(QUOTE, node.span.source.text)
        return not any(is_quoted_in(node.text, quote) for quote in quotes)

    def wrong_store(self, summary: str, fault: StoreFault, step: int) -> Mistake:
        with deep_recursion():
            return wrong_store(summary, fault, self.writer(step))

    def writer(self, step: int, shown: set[str] | None = None) -> StudentWriter:
        """Unless `shown` says otherwise, no name that is in force needs a `where`."""
        self.comparer.begin()
        if shown is None:
            shown = {spelled(one.name) for one in self.names.in_force(step)}
        return StudentWriter(self.comparer, self.names, step, shown)

    def _name_environments(self) -> dict[Node, Environment]:
        writer = Notation(self.language, self.settings._replace(envs="named", fold=0))
        frames = [one for one in reachable([self.assignment.env]) if isinstance(one, Environment)]
        named = {name: env for env in frames if (name := writer.name(env))}
        shapes = [self.language.env_shape(env, self.settings) for env in named.values()]
        definitions = definitions_of(list(zip(named, map(writer.doc, shapes), strict=True)))
        static = definitions_of([("senv", writer.doc(self.senv))] if self.language.nameless else [])
        # The quiz of a translation starts in a static environment, which has no name.
        initial = Definition(INITIAL, [*definitions, *static][0].node, 0)
        self.names.give(self.marked([*definitions, initial]))
        self.names.give([Definition(INITIAL_SENV, one.node, 0) for one in static])
        return {one.node: named[one.name] for one in definitions}
