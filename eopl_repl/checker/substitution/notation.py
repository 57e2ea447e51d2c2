"""Chains of programs, each of which the rules of substitution make of the one above."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import NamedTuple, TypeVar

from eopl_repl.checker.marks import Mark, mark_of
from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.checker.notation import CheckedNotation, Hit, Miss
from eopl_repl.checker.substitution.explaining import MismatchExplainer
from eopl_repl.checker.substitution.matching import ProgramMatcher
from eopl_repl.checker.substitution.outcomes import Mismatch, TermsMatch
from eopl_repl.checker.substitution.reducing import Reducer
from eopl_repl.checker.substitution.sandbox import Sandbox
from eopl_repl.checker.substitution.values import CONSTANT_WORDS
from eopl_repl.checker.terms.written_programs import WrittenProgram
from eopl_repl.derivation.substitution.changes import dialect_for
from eopl_repl.errors import EoplError, LimitError, ParseError, UnboundError, UsageError
from eopl_repl.machine.terms import Expression, Term, ValueOf, is_value
from eopl_repl.machine.values import Value
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.recursion import deep_recursion

Answer = TypeVar("Answer")

_NAMING_LINES = 3  # of the trace, which say what the local names of a wrong line mean


class ProgramPattern(NamedTuple):
    written: WrittenProgram
    exp: Expression | ParseError | None  # None where it claims an error

    @property
    def text(self) -> str:
        """Without spaces, and the same however the program is spelt."""
        if isinstance(self.exp, Expression):
            return "".join(unparse(self.exp).split())
        return self.written.unspaced


class ProgramPosition(NamedTuple):
    term: Term
    text: str  # of its line, without spaces
    error: EoplError | None = None  # the program's, once a line has claimed it


ProgramMiss = Miss[ProgramPosition, ProgramPattern, Mismatch | None]


class SubstitutionNotation(
    CheckedNotation[WrittenProgram, ProgramPattern, ProgramPosition, Mismatch | None]
):
    """For one derivation."""

    matcher: ProgramMatcher
    explainer: MismatchExplainer

    def __init__(self, sandbox: Sandbox, set_program: Expression | None = None) -> None:
        self.sandbox = sandbox
        self.settings = sandbox.settings
        self.notes = []
        self.dialect = dialect_for(sandbox.language, sandbox.env, sandbox.settings)
        self.reducer = Reducer(self.dialect, sandbox.world)
        self.objection: UsageError | None = None  # why substitution cannot even begin
        self._set_program = set_program
        sandbox.world.begin(sandbox.settings)

    def within(self, action: Callable[[], Answer]) -> Answer:
        """With room to recurse, and with the work of built-ins charged."""
        with deep_recursion():
            answer: Answer = self.sandbox.world.runner()(action)
        return answer

    def read(self, written: WrittenProgram) -> ProgramPattern:
        if written.is_failure:
            return ProgramPattern(written, None)
        try:
            return ProgramPattern(written, written.parse(self.sandbox.language, self.sandbox.env))
        except ParseError as error:
            if not written.may_be_printed:
                raise
            return ProgramPattern(written, error)

    def start(
        self,
        pattern: ProgramPattern,
        above: ProgramPosition | None = None,
        near: Mismatch | None = None,
    ) -> ProgramPosition:
        written, exp = pattern
        if isinstance(exp, ParseError):
            raise exp
        if exp is None or written.folded or written.has_dots:
            hint = "Write the first line in full."
            raise ParseError("A derivation cannot begin with this", written.span, hint)
        if above is None:
            return self.start_at(exp)
        words = {
            word: value
            for word, value in CONSTANT_WORDS.items()
            if self.dialect.global_value(word) is None
        }
        names = words | self.within(lambda: self._local_names(above.term))
        env = self.sandbox.env
        if names := {name: names[name] for name in self.dialect.free(exp) if name in names}:
            env = self.dialect.extended(env, names)
        return ProgramPosition(ValueOf(exp, env), pattern.text)

    def start_at(self, program: Expression) -> ProgramPosition:
        self.matcher = self.within(lambda: ProgramMatcher(self.reducer, program))
        self.explainer = MismatchExplainer(self.reducer, self.matcher, program)
        self.objection = self.dialect.objection(program)
        text = "".join(unparse(program).split())
        return ProgramPosition(ValueOf(program, self.sandbox.env), text)

    def start_as_set(self, pattern: ProgramPattern) -> ProgramPosition | Mistake:
        assert self._set_program
        position = self.start_at(self._set_program)
        if isinstance(exp := pattern.exp, Expression):
            found = self.within(lambda: self.matcher.match(exp, position.term))
            if isinstance(found, TermsMatch) and not found.lines:
                return position
        finding = f"That is {self.explainer.quoted(position.term)}."
        return Mistake("The first line is not the set program", pattern.written.span, finding)

    def _local_names(self, term: Term) -> dict[str, Value]:
        """Those of the lines above, and those that the trace would bring in next."""
        names, given = self.matcher.names, self.explainer.names()
        with suppress(EoplError), self.reducer.briefly():
            for _ in range(_NAMING_LINES):
                term = self.explainer.next_line(term)[0]
                self.explainer.doc(term, given)
        names.learn(given.given)
        values = {name: names.value_of(meaning) for name, meaning in names.meanings.items()}
        return {name: value for name, value in values.items() if value is not None}

    def reach(
        self, position: ProgramPosition, pattern: ProgramPattern
    ) -> Hit[ProgramPosition] | ProgramMiss:
        if self.objection:
            raise self.objection
        written = pattern.written
        # With no sign, a row may be only one of a list of calls, and is not worth a long search.
        is_claim = written.is_signed or written.looks_like_answer
        try:
            with nullcontext() if is_claim else self.reducer.briefly():
                return self.within(lambda: self._reach(position, pattern))
        except LimitError as error:
            advice = error.hint if is_claim else "If it is a step, put = before it."
            error.span, error.hint = written.span, f"The rules had not come to it by then. {advice}"
            raise

    def _reach(
        self, position: ProgramPosition, pattern: ProgramPattern
    ) -> Hit[ProgramPosition] | ProgramMiss:
        written, exp = pattern
        if exp is None:
            error = self._error_in(position.term)
            if error is None:
                return Miss(position, pattern, None)
            return Hit(position._replace(error=error), 1)
        if isinstance(exp, ParseError):
            if not (printed := self._as_printed(position.term, written)):
                raise exp
            found: TermsMatch | Mismatch = printed
        else:
            found = self.matcher.match(exp, position.term, written.folded)
        if isinstance(found, Mismatch):
            found = self._as_printed(position.term, written) or found
        if isinstance(found, Mismatch):
            return Miss(position, pattern, found)
        # Putting a variable's value in its place takes no line of the trace, but is a step.
        lines = max(found.lines, int(pattern.text != position.text))
        return Hit(ProgramPosition(found.term, written.unspaced), lines)

    def _error_in(self, term: Term) -> EoplError | None:
        try:
            self.reducer.finish(term)
        except (LimitError, UsageError):
            raise
        except EoplError as error:
            return error
        return None

    def _as_printed(self, term: Term, written: WrittenProgram) -> TermsMatch | None:
        """A result may be written as `run` prints it, which is not always a program."""
        if written.may_be_printed:
            with suppress(EoplError):
                done = self.reducer.finish(term)
                size = len(written.span.text)
                printed = self.sandbox.language.write(done.value, self.settings, size)
                if (printed or "").split() == written.span.given().text.split():
                    return TermsMatch(done.value, done.lines)
        return None

    def accept(self, pattern: ProgramPattern, position: ProgramPosition) -> str:
        self.matcher.names.keep()
        remarks = self.matcher.remarks if isinstance(pattern.exp, Expression) else []
        for remark in remarks:
            self.note(remark)
        return " ".join(remarks)

    def explain(self, miss: ProgramMiss, summary: str) -> Mistake:
        return self.within(lambda: self._explained(miss, summary))

    def _explained(self, miss: ProgramMiss, summary: str) -> Mistake:
        term, (written, exp) = miss.position.term, miss.pattern
        if miss.nearest is None or not isinstance(exp, Expression):
            value = self.explainer.quoted(self.reducer.finish(term).value)
            return Mistake(summary, written.span, f"There is no error: the rules lead to {value}.")
        if written.looks_like_answer and (doubt := self._not_a_value(term, written)):
            raise doubt
        return self.explainer.mistake(summary, exp, miss.nearest, term, written)

    def _not_a_value(self, term: Term, written: WrittenProgram) -> Doubt | None:
        """An answer may be meant as something other than the value of the line above."""
        with suppress(EoplError), self.reducer.briefly():
            end = self.reducer.finish(term)
            if end.prints and not written.is_signed:
                hint = "If it is a step, put = before it."
                return Doubt("This may be a step, or what the program prints", written.span, hint)
            if self.dialect.is_void(end.value):
                hint = "Write that line in full. If it is meant to have no value, end in (void)."
                return Doubt("The line above has no value to compare this with", written.span, hint)
        return None

    def has_unknowns(self, written: WrittenProgram) -> bool:
        exp = written.parse(self.sandbox.language, self.sandbox.env)
        return any(self.dialect.global_value(name) is None for name in self.dialect.free(exp))

    def check_definition(self, written: WrittenProgram) -> Mark:
        """`where name = ...`, after the line that has the name."""
        try:
            name, names = written.name or "", self.matcher.names
            if (value := names.value_of(names.meanings.get(name))) is None:
                raise UnboundError(f"No line above has a local name {name}", written.span)
            exp = written.parse(self.sandbox.language, self.sandbox.env)
            found = self.within(lambda: self.matcher.defines(exp, value))
        except EoplError as error:
            return mark_of(error, written.line)
        if isinstance(found, Mismatch):
            span, finding = found.written.span or written.span, self.explainer.expected(found)
            mistake = Mistake(f"This is not what {name} stands for", span, finding)
            return mark_of(mistake, written.line)
        names.keep()
        return Mark(written.line, "right")

    def is_answer(self, pattern: ProgramPattern, position: ProgramPosition | None) -> bool:
        if position is None:
            return pattern.written.looks_like_answer and not self.claims_error(pattern)
        return self.is_finished(position)

    def is_finished(self, position: ProgramPosition) -> bool:
        if position.error or self.objection:
            return False
        return is_value(self.within(lambda: self.reducer.settled(position.term)))

    def ending(self, pattern: ProgramPattern, text: str | None) -> str:
        if pattern.written.is_definition:
            return "It reaches the value that is defined."
        return super().ending(pattern, text and " ".join(pattern.written.span.given().text.split()))

    def claims_error(self, pattern: ProgramPattern) -> bool:
        return pattern.exp is None

    def error_at(self, position: ProgramPosition, is_claimed: bool) -> EoplError | None:
        try:
            self.within(lambda: self.explainer.next_line(position.term))
        except (LimitError, UsageError):
            pass
        except EoplError as error:
            return position.error or error
        return position.error

    def is_only_dots(self, pattern: ProgramPattern) -> bool:
        return pattern.written.is_only_dots
