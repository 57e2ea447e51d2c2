"""A derivation made one line at a time, by the student or, on request, by the tracer."""

from itertools import islice

from eopl_repl.checker.explaining.mistakes import Mistake
from eopl_repl.checker.explaining.student_notation import StudentNotation, Where, definitions_of
from eopl_repl.checker.judging.stages import Position, plugged
from eopl_repl.checker.judging.steps import Checker
from eopl_repl.checker.reading.derivation import read_derivation
from eopl_repl.checker.reading.names import spelled
from eopl_repl.checker.reading.terms import Failure, Word, nodes_of
from eopl_repl.checker.tutor import Hint, Tutor
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.derivation.lines import Line, lines_of
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.value_of import LineWriter
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.program import Program
from eopl_repl.machine.terms import is_value
from eopl_repl.syntax.pasted import cleaned
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source, Span

_FORESEEN = 300  # lines of the trace whose names for environments a student may use


class ValueOfTutor(Tutor):
    symbols = "You may type rho1 for ρ1, and 6 or [6] for ⌈6⌉."

    def __init__(self, program: Program, max_skip: int | None) -> None:
        self._checker = checker = Checker(
            program.settings, program.env, program.world.store, max_skip
        )
        program.world.settings = program.settings._replace(envs="named")
        with Run(program) as run:
            writer = LineWriter(run)
            self.first, *rest = [writer.write(one) for one in islice(lines_of(run), _FORESEEN)]
        checker.start(run.expressions[0])
        checker.names.give(definitions_of([named for line in rest for named in line.where]))
        self._abbreviations = writer.notation.abbreviations
        self._shown = {spelled(name) for name, _ in self.first.where}
        self._failed = False

    @property
    def is_done(self) -> bool:
        return self._failed or is_value(self._checker.position.term)

    @property
    def moved(self) -> bool:
        return self._checker.moved

    def goes_on(self, text: str) -> bool:
        """Whether a bracket is still open, or a `where` has nothing after it."""
        try:
            read_derivation(cleaned(Source(text)))
        except EoplError as error:
            return isinstance(error, ParseError) and (
                error.incomplete or text.split()[-1] == "where"
            )
        return False

    def answer(self, source: Source) -> Mistake | int | None:
        checker, source = self._checker, cleaned(source)
        written = read_derivation(source, checker.steps + 1)
        if len(written.lines) > 1:
            raise ParseError("Give one line at a time", written.lines[1].node.span)
        if not (written.lines or written.definitions):
            raise ParseError("Expected a term", Span(source, 0, len(source.text)))
        kept, checker.names = checker.names, checker.names.copy()
        checker.names.define(written.definitions)
        checker.rewriter.used = 0
        outcome: Mistake | int | None = None
        if written.lines:
            try:
                outcome = checker.follow_freely(written.lines[0], "the line above")
            finally:
                if not isinstance(outcome, int):  # a wrong answer's names go with it
                    checker.names = kept
        if not isinstance(outcome, Mistake):
            self._shown |= {spelled(one.name) for one in written.definitions}
            self._failed = any(isinstance(line.node, Failure) for line in written.lines)
            words = [one for line in written.lines for one in nodes_of(line.node)]
            used = {spelled(one.text) for one in words if type(one) is Word and one.definition}
            self.where = self._name_all() if used - self._shown else ()
        return outcome

    def hint(self) -> Hint | None:
        line = self._checker.next_line()
        if not isinstance(line, Line):
            return None
        settings = self._checker.settings
        rule = line.rewrites[0].reasons(settings)[0].rule
        equations = [e for e in self._checker.language.equations(settings) if e.rule == rule]
        voice = self._voice(set(self._shown))
        with deep_recursion():
            return Hint(voice.doc(line.rewrites[0].redex), voice.where(), rule, equations)

    def reveal(self) -> WrittenLine:
        checker = self._checker
        line = checker.next_line()
        if isinstance(line, EoplError):
            raise line
        assert line, "a finished derivation has no next line"
        checker.position = Position(plugged(line.term, line.context), checker.world.state)
        checker.steps += 1
        where = self._name_all()
        writer = LineWriter(checker.run)
        writer.notation = self._voice(self._shown)
        with deep_recursion():
            return writer.write(line, most_where=0)._replace(where=where)

    def _name_all(self) -> Where:
        """Introduce each environment of the term that has no name on the screen yet."""
        checker = self._checker
        voice = self._voice(self._shown)
        with deep_recursion():
            voice.doc(checker.position.term)
            where = voice.where(None)
        new = definitions_of([named for named in where if named[0] not in checker.names])
        for definition in new:
            definition.step = checker.steps
        checker.names.define(new)
        return where

    def _voice(self, shown: set[str]) -> StudentNotation:
        checker = self._checker
        checker.comparer.begin()
        voice = StudentNotation(checker.comparer, checker.names, checker.steps + 1, shown)
        voice.abbreviations = self._abbreviations
        return voice
