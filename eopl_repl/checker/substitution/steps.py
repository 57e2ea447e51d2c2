"""The judge of one line after another. It keeps the machine's own term for the last right one."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.substitution.explaining import MismatchExplainer
from eopl_repl.checker.substitution.matching import ProgramMatcher
from eopl_repl.checker.substitution.outcomes import Match, Mismatch
from eopl_repl.checker.substitution.reading import WrittenProgram
from eopl_repl.checker.substitution.reducing import Reducer
from eopl_repl.derivation.substitution.changes import dialect_for
from eopl_repl.errors import EoplError, LimitError, ParseError, UnboundError, UsageError, count
from eopl_repl.languages import language_for
from eopl_repl.languages.scheme import reader
from eopl_repl.machine.journal import Journal
from eopl_repl.machine.loop import evaluate
from eopl_repl.machine.terms import Expression, Term, ValueOf, is_value
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import TRACE_STEPS, Settings
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

Answer = TypeVar("Answer")


class Sandbox:
    """Where a stranger's programs run: nothing is printed, and all that they change is undone."""

    def __init__(self, settings: Settings, env: Environment, read: Callable[[str], Source]) -> None:
        if settings.max_steps is None:
            settings = settings._replace(max_steps=TRACE_STEPS)
        self.settings = settings
        self.language = language_for(settings)
        self.world = World(settings)
        self.world.read = read
        self._journal = self.world.journal = Journal()
        self.env = env
        if self.language.keeps_state:
            self.env = self.language.initial_env(self.world)
            self.env.bindings.update(env.bindings)

    def define(self, exp: Expression) -> None:
        evaluate(ValueOf(exp, self.env), self.world)

    def last_of(self, source: Source) -> Expression:
        """Run all of a program but its last expression, and give that."""
        last = len(reader.read(source)) if self.language.keeps_state else 1
        for number, exp in enumerate(self.language.parse(source, self.env), 1):
            if number == last:
                return exp
            self.define(exp)
        raise UsageError("The program has no expression to derive")

    def close(self) -> None:
        self._journal.take_back()


class Checker:
    def __init__(self, sandbox: Sandbox, program: Expression, max_skip: int | None = None) -> None:
        self.sandbox = sandbox
        self.dialect = dialect_for(sandbox.language, sandbox.env, sandbox.settings)
        self.reducer = Reducer(self.dialect, sandbox.world)
        self.matcher = self.within(lambda: ProgramMatcher(self.reducer, program))
        self.explainer = MismatchExplainer(self.reducer, self.matcher, program)
        self.max_skip = max_skip
        self.term: Term = ValueOf(program, sandbox.env)
        self.steps = 0
        self.moved = False  # whether the last right step used a rule, or changed the text
        self._above = "".join(unparse(program).split())
        self.fault: EoplError | None = None  # the program's, once a line has said so
        self.objection = self.dialect.objection(program)

    def within(self, action: Callable[[], Answer]) -> Answer:
        """With room to recurse, and with the work of built-ins charged."""
        with deep_recursion():
            answer: Answer = self.sandbox.world.runner()(action)
        return answer

    @property
    def is_finished(self) -> bool:
        if self.fault or not self.steps:
            return bool(self.fault)
        return is_value(self.within(lambda: self.reducer.settled(self.term)))

    def begin(self, written: WrittenProgram) -> Mistake | None:
        """The first line has to be the set program."""
        exp = written.parse(self.sandbox.language, self.sandbox.env)
        found = self.within(lambda: self.matcher.match(exp, self.term))
        if isinstance(found, Match) and not found.lines:
            return None
        program = self.explainer.quoted(self.term)
        return Mistake("The first line is not the set program", written.span, f"That is {program}.")

    def follow(self, written: WrittenProgram, above: str) -> Mistake | int:
        """Go on to a line if it is right, and say how many lines of the trace it skips."""
        if self.objection:
            raise self.objection
        try:
            return self.within(lambda: self._follow(written, f"This does not follow from {above}"))
        except LimitError as error:
            error.span = written.span
            error.hint = f"The rules had not come to this line by then. {error.hint or ''}".strip()
            raise

    def check_definition(self, written: WrittenProgram) -> Mistake | None:
        """`where name = ...`, after the line that has the name."""
        name, names = written.name or "", self.matcher.names
        if (value := names.value_of(names.meanings.get(name))) is None:
            raise UnboundError(f"No line above has a local name {name}", written.span)
        exp = written.parse(self.sandbox.language, self.sandbox.env)
        found = self.within(lambda: self.matcher.defines(exp, value))
        if isinstance(found, Mismatch):
            summary = f"This is not what {name} stands for"
            return Mistake(
                summary, found.written.span or written.span, self.explainer.expected(found)
            )
        self.matcher.names.keep()
        return None

    def error_ahead(self) -> EoplError | None:
        """The error that the very next step ends in."""
        try:
            self.within(lambda: self.explainer.next_line(self.term))
        except (LimitError, UsageError):
            return None
        except EoplError as error:
            return error
        return None

    def _follow(self, written: WrittenProgram, summary: str) -> Mistake | int:
        if written.is_failure:
            return self._fail(written, summary)
        found: Match | Mismatch
        try:
            exp = written.parse(self.sandbox.language, self.sandbox.env)
        except ParseError:
            if not (printed := self._as_printed(written)):
                raise
            found = printed
        else:
            found = self.matcher.match(exp, self.term, written.folded)
            if isinstance(found, Mismatch):
                if not (printed := self._as_printed(written)):
                    return self.explainer.mistake(summary, exp, found, self.term, written)
                found = printed
        skipped = max(found.lines - 1, 0)
        if self.max_skip is not None and skipped > self.max_skip:
            summary = f"This step is right, but skips {count(skipped, 'line')}"
            allowed = f"more than {count(self.max_skip, 'line')}" if self.max_skip else "a line"
            finding = f"No step may skip {allowed} of the trace."
            return Mistake(summary, written.span, finding, is_demand=True)
        self.matcher.names.keep()
        text = "".join(written.source.text.split())
        self.term, self.moved = found.term, found.lines > 0 or text != self._above
        self._above = text
        self.steps += 1
        return skipped

    def _as_printed(self, written: WrittenProgram) -> Match | None:
        """A result may be written as `run` prints it, which is not always a program."""
        if written.folded or not written.span.text.startswith(("(", "#", "{")):
            return None
        with suppress(EoplError):
            done = self.reducer.finish(self.term)
            printed = self.sandbox.language.write(
                done.value, self.sandbox.settings, len(written.span.text)
            )
            if (printed or "").split() == written.span.given().text.split():
                return Match(done.value, done.lines)
        return None

    def _fail(self, written: WrittenProgram, summary: str) -> Mistake | int:
        try:
            value: Value = self.reducer.finish(self.term).value
        except (LimitError, UsageError):
            raise
        except EoplError as error:
            self.fault, self.moved = error, True
            self.steps += 1
            return 0
        finding = f"There is no error: the rules lead to {self.explainer.quoted(value)}."
        return Mistake(summary, written.span, finding)
