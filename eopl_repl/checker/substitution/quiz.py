"""A derivation by substitution, made one line at a time."""

from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.substitution.reading import is_unfinished, terms_in
from eopl_repl.checker.substitution.steps import Checker, Sandbox
from eopl_repl.checker.tutor import Hint, Tutor
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.derivation.substitution.rules import equations
from eopl_repl.derivation.substitution.style import Glossary, program_doc, reason_for
from eopl_repl.derivation.substitution.text import Reading, doc_of
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.program import Program
from eopl_repl.machine.terms import is_value
from eopl_repl.syntax.pasted import cleaned
from eopl_repl.syntax.source import Source, Span


class SubstitutionTutor(Tutor):
    """The last expression of the program is derived, after all that comes before it has run."""

    def __init__(self, program: Program, max_skip: int | None) -> None:
        self._sandbox = sandbox = Sandbox(program.settings, program.env, program.world.read)
        try:
            exp = sandbox.last_of(program.source)
            self._checker = Checker(sandbox, exp, max_skip)
            if self._checker.objection:
                raise self._checker.objection
        except BaseException:
            sandbox.close()
            raise
        self.first = WrittenLine(1, True, doc_of(sandbox.language.whole(exp)), None, (), (), "")
        self._glossary = Glossary(self._checker.dialect, exp)

    @property
    def is_done(self) -> bool:
        return self._checker.is_finished

    @property
    def moved(self) -> bool:
        return self._checker.moved

    def close(self) -> None:
        self._sandbox.close()

    def goes_on(self, text: str) -> bool:
        return is_unfinished(self._cleaned(Source(text)), self._sandbox.language, self._sandbox.env)

    def answer(self, source: Source) -> Mistake | int | None:
        source = self._cleaned(source)
        terms = [one for one in terms_in(source, self._sandbox.language) if not one.name]
        if len(terms) > 1:
            raise ParseError("Give one line at a time", terms[1].span)
        if not terms:
            raise ParseError("Expected a term", Span(source, 0, len(source.text)))
        self._sandbox.world.begin(self._sandbox.settings)
        return self._checker.follow(terms[0], "the line above")

    def hint(self) -> Hint | None:
        checker = self._checker
        try:
            step = checker.within(lambda: checker.explainer.next_change(checker.term))
        except EoplError:
            return None
        if step is None:
            return Hint(checker.explainer.doc(checker.term), (), "var", [])
        rule = reason_for(step.redex, checker.dialect, checker.explainer.names())[1].partition(
            ": "
        )[0]
        own = [one for one in equations(self._sandbox.language) if one.rule == rule]
        return Hint(checker.explainer.doc(step.redex), (), rule, own)

    def reveal(self) -> WrittenLine:
        checker, dialect = self._checker, self._checker.dialect
        self._sandbox.world.begin(self._sandbox.settings)
        checker.term, step = checker.within(lambda: checker.explainer.next_line(checker.term))
        checker.steps += 1
        names = self._glossary.names = checker.explainer.names()
        reading = Reading(dialect, names)
        term = program_doc(reading, dialect, checker.term, is_value(checker.term))
        where = list(self._glossary.where(reading.mentioned, checker.steps))
        checker.matcher.names.learn(names.given)
        rule, reason = reason_for(step.redex, dialect, names) if step else ("var", "var")
        return WrittenLine(checker.steps + 1, False, term, rule, [reason], where, "")

    def _cleaned(self, source: Source) -> Source:
        return cleaned(source, scheme=self._sandbox.language.keeps_state)
