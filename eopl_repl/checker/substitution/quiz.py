"""A derivation by substitution, made one line at a time."""

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.quiz import ChainTutor, Hint
from eopl_repl.checker.substitution.notation import (
    ProgramPattern,
    ProgramPosition,
    SubstitutionNotation,
)
from eopl_repl.checker.substitution.outcomes import Mismatch
from eopl_repl.checker.substitution.sandbox import Sandbox
from eopl_repl.checker.terms.written_programs import WrittenProgram, is_unfinished, terms_in
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.derivation.substitution.rules import equations
from eopl_repl.derivation.substitution.style import LocalDefinitions, program_doc, reason_for
from eopl_repl.derivation.substitution.text import ReadBack, doc_of
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.program import Program
from eopl_repl.machine.terms import is_value
from eopl_repl.syntax.layout import flat
from eopl_repl.syntax.pasted import cleaned
from eopl_repl.syntax.rows import plain
from eopl_repl.syntax.source import Source, Span


class SubstitutionTutor(
    ChainTutor[WrittenProgram, ProgramPattern, ProgramPosition, Mismatch | None]
):
    """The last expression of the program is derived, after all that comes before it has run."""

    def __init__(self, program: Program, max_skip: int | None) -> None:
        settings = Assignment(program.settings, program.env).limited_settings
        self._sandbox = sandbox = Sandbox(settings, program.env, program.world.read)
        try:
            exp = sandbox.last_of(program.source)
            self._substitution = notation = SubstitutionNotation(sandbox)
            super().__init__(notation, notation.start_at(exp), max_skip)
            if notation.objection:
                raise notation.objection
        except BaseException:
            sandbox.close()
            raise
        self.first = WrittenLine(1, True, doc_of(sandbox.language.whole(exp)), None, (), (), "")
        self._glossary = LocalDefinitions(notation.dialect, exp)

    @property
    def is_done(self) -> bool:
        return self.has_failed or (self.steps > 0 and self._substitution.is_finished(self.position))

    def close(self) -> None:
        self._sandbox.close()

    def goes_on(self, text: str) -> bool:
        return is_unfinished(self._cleaned(Source(text)), self._sandbox.language, self._sandbox.env)

    def answer(self, source: Source) -> Mistake | int | None:
        source = self._cleaned(source)
        terms = [one for one in terms_in(source, self._sandbox.language, True) if not one.name]
        if len(terms) > 1:
            raise ParseError("Give one line at a time", terms[1].span)
        if not terms:
            raise ParseError("Expected a term", Span(source, 0, len(source.text)))
        self._sandbox.world.begin(self._sandbox.settings)
        return self.judge(terms[0], terms[0].span)

    def hint(self) -> Hint | None:
        notation, term = self._substitution, self.position.term
        explainer = notation.explainer
        try:
            step = notation.within(lambda: explainer.next_change(term))
        except EoplError:
            return None
        if step is None:
            return Hint(explainer.doc(term), (), "var", [])
        rule = reason_for(step.redex, notation.dialect, explainer.names())[1].partition(": ")[0]
        own = [one for one in equations(self._sandbox.language) if one.rule == rule]
        return Hint(explainer.doc(step.redex), (), rule, own)

    def reveal(self) -> WrittenLine:
        notation, dialect = self._substitution, self._substitution.dialect
        self._sandbox.world.begin(self._sandbox.settings)
        after, step = notation.within(lambda: notation.explainer.next_line(self.position.term))
        self.steps += 1
        names = self._glossary.names = notation.explainer.names()
        reading = ReadBack(dialect, names)
        term = program_doc(reading, dialect, after, is_value(after))
        self.position = ProgramPosition(after, "".join(plain(flat(term)).split()))
        where = list(self._glossary.where(reading.mentioned, self.steps))
        notation.matcher.names.learn(names.given)
        rule, reason = reason_for(step.redex, dialect, names) if step else ("var", "var")
        return WrittenLine(self.steps + 1, False, term, rule, [reason], where, "")

    def _cleaned(self, source: Source) -> Source:
        return cleaned(source, scheme=self._sandbox.language.is_parenthesized)
