"""A chain of continuations, made one line at a time."""

from itertools import islice

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.continuations.lines import UnnamedError
from eopl_repl.checker.continuations.notation import ContinuationNotation, NearestState, RunPosition
from eopl_repl.checker.document.continuation_spellings import answer_in_plain_spelling
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.quiz import Hint
from eopl_repl.checker.terms.names import spelled
from eopl_repl.checker.terms.nodes import WrittenTerm
from eopl_repl.checker.value_of.quiz import BookTutor
from eopl_repl.checker.value_of.student_writer import StudentWriter
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.derivation.continuations.rules import equations
from eopl_repl.derivation.continuations.states import LineFacts, lines_of
from eopl_repl.derivation.continuations.style import ContinuationWriter, StateWriter
from eopl_repl.derivation.run import Run
from eopl_repl.languages.program import Program
from eopl_repl.syntax.layout import Doc
from eopl_repl.syntax.source import Source

_TRACED = 1000  # lines of the trace whose names for environments a student may use


class ContinuationTutor(BookTutor[RunPosition, NearestState]):
    def __init__(self, program: Program, max_skip: int | None) -> None:
        exp, settings = next(iter(program.expressions)), program.settings
        assignment = Assignment(settings, program.env, store=program.world.store)
        self._continuations = notation = ContinuationNotation(assignment)
        self._program = program._replace(expressions=[exp])
        program.world.settings = settings._replace(envs="named")
        position = notation.run_from(notation.program_position(exp))
        super().__init__(notation, position, self._traced(0, _TRACED), max_skip)

    @property
    def is_done(self) -> bool:
        return self.has_failed or not self._line.state.head

    @property
    def _line(self) -> LineFacts:
        return self.position.run.lines[self.position.at][0]

    def goes_on(self, text: str) -> bool:
        return super().goes_on(answer_in_plain_spelling(Source(text)).text)

    def answer(self, source: Source) -> Mistake | int | None:
        return super().answer(answer_in_plain_spelling(source))

    def _follow(self, line: WrittenTerm) -> Mistake | int:
        try:
            return super()._follow(line)
        except UnnamedError as error:
            self._continuations.take_for_end(error.word)
            if isinstance(outcome := super()._follow(line), int):
                return outcome
            raise

    def hint(self) -> Hint | None:
        if self._continuations.error_at(self.position, is_claimed=False):
            return None
        writer, rule = self._writer(set(self._shown)), self._line.state.rule
        own = [one for one in equations(self._continuations.language) if one.rule == rule]
        return Hint(self._term(writer), writer.where(), rule, own)

    def reveal(self) -> WrittenLine:
        if error := self._continuations.error_at(self.position, is_claimed=False):
            raise error
        above = self._name_all()  # A reason may speak of an environment of the line above.
        at = self.position.at + 1
        self.position, self.steps = self.position._replace(at=at), self.steps + 1
        where = [*above, *self._name_all()]
        (traced,) = self._traced(at, at + 1, self._writer(self._shown))
        for name, _ in (traced.store or [])[-1:]:
            self._continuations.stores.meanings[spelled(name)] = self.position.store
        return traced._replace(where=[*traced.where, *where])

    def _term(self, writer: StudentWriter) -> Doc:
        return StateWriter(writer).state(self._line.state, self._line.size)

    def _traced(
        self, start: int, stop: int, names: StudentWriter | None = None
    ) -> list[WrittenLine]:
        """Some of the tracer's own lines. In a student's `names`, they define no environment."""
        # Both runs use the same locations.
        self._continuations.world.go_to(self._continuations.initial_store)
        run = Run(self._program)
        try:
            writer = ContinuationWriter(run, notation=names)
            most = 0 if names else None
            return [writer.write(line, most) for line in islice(lines_of(run), start, stop)]
        finally:
            run.undo()
