"""A chain of continuations, made one line at a time."""

from itertools import islice

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.continuations.lines import StoreRows
from eopl_repl.checker.continuations.reading import answer_in_plain_spelling
from eopl_repl.checker.continuations.steps import ContinuationChecker
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.terms.names import spelled
from eopl_repl.checker.tutor import Hint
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


class ContinuationTutor(BookTutor):
    _checker: ContinuationChecker

    def __init__(self, program: Program, max_skip: int | None) -> None:
        exp, settings = next(iter(program.expressions)), program.settings
        assignment = Assignment(settings, program.env, max_skip=max_skip, store=program.world.store)
        self._checker = checker = ContinuationChecker(assignment)
        self._program = program._replace(expressions=[exp])
        program.world.settings = settings._replace(envs="named")
        checker.start(exp)
        checker.set_out()
        super().__init__(checker, StoreRows(checker.language.has_store), self._traced(0, _TRACED))

    @property
    def is_done(self) -> bool:
        return self._failed or self._checker.has_answer

    @property
    def _stage(self) -> LineFacts:
        stage = self._checker.stage(self._checker.at)
        assert stage
        return stage

    def goes_on(self, text: str) -> bool:
        return super().goes_on(answer_in_plain_spelling(Source(text)).text)

    def answer(self, source: Source) -> Mistake | int | None:
        return super().answer(answer_in_plain_spelling(source))

    def hint(self) -> Hint | None:
        if self._checker.next_line():
            return None
        student, rule = self._writer(set(self._shown)), self._stage.state.rule
        own = [one for one in equations(self._checker.language) if one.rule == rule]
        return Hint(self._term(student), student.where(), rule, own)

    def reveal(self) -> WrittenLine:
        checker = self._checker
        if error := checker.next_line():
            raise error
        above = self._name_all()  # a reason may speak of an environment of the line above
        checker.move_to(checker.at + 1)
        where = [*above, *self._name_all()]
        (traced,) = self._traced(checker.at, checker.at + 1, self._writer(self._shown))
        for name, _ in (traced.store or [])[-1:]:
            checker.stores.meanings[spelled(name)] = checker.position.state
        return traced._replace(where=[*traced.where, *where])

    def _term(self, student: StudentWriter) -> Doc:
        return StateWriter(student).state(self._stage.state, self._stage.size)

    def _traced(
        self, start: int, stop: int, student: StudentWriter | None = None
    ) -> list[WrittenLine]:
        """Some of the tracer's own lines. In a student's student, they define no environment."""
        self._checker.world.go_to(self._checker.first.state)  # both runs use the same locations
        run = Run(self._program)
        try:
            writer = ContinuationWriter(run, notation=student)
            most = 0 if student else None
            return [writer.write(line, most) for line in islice(lines_of(run), start, stop)]
        finally:
            run.undo()
