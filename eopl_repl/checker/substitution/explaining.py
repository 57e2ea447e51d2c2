"""A wrong step, explained: the part at fault, what belongs there, and the rule that gives that."""

from contextlib import suppress
from typing import cast

from eopl_repl.checker.mistakes import BACKWARDS, Mistake, in_sentence, rule_at_work
from eopl_repl.checker.substitution.doubts import Doubts
from eopl_repl.checker.substitution.matching import ProgramMatcher
from eopl_repl.checker.substitution.outcomes import Mismatch, TermsMatch
from eopl_repl.checker.substitution.reducing import NeverEnds, Reducer, Reduction
from eopl_repl.checker.terms.written_programs import WrittenProgram
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.derivation.substitution.changes import is_call, is_program
from eopl_repl.derivation.substitution.dialect import NamedBinding, Part
from eopl_repl.derivation.substitution.style import program_doc, reason_for
from eopl_repl.derivation.substitution.text import ReadBack, WhereNames, doc_of
from eopl_repl.errors import EoplError
from eopl_repl.machine.terms import Expression, Pending, Term, ValueOf, is_value
from eopl_repl.machine.values import Closure
from eopl_repl.syntax.layout import Doc

_NORMAL_ORDER = (
    "That is normal order. Here, operands get their values before the call. "
    "To check a derivation in normal order, use --call name."
)
_AHEAD = 200  # rewrites, in search of the next call


class MismatchExplainer:
    def __init__(self, reducer: Reducer, matcher: ProgramMatcher, program: Expression) -> None:
        self._reducer = reducer
        self._dialect = reducer.dialect
        self._matcher = matcher
        self._program = program
        self._first = ValueOf(program, self._dialect.top)

    def names(self) -> WhereNames:
        """Local procedures are called what the lines above have called them."""
        names = WhereNames(self._dialect, self._program)
        for name, meaning in self._matcher.names.meanings.items():
            if type(meaning) is NamedBinding:
                names.give(meaning, name)
        return names

    def doc(self, part: Part, names: WhereNames | None = None) -> Doc:
        reading = ReadBack(self._dialect, names or self.names())
        return program_doc(reading, self._dialect, part, is_part=True)

    def quoted(self, part: Part) -> str:
        return in_sentence(self.doc(part))

    def expected(self, miss: Mismatch, lead: str = "Expected") -> str:
        if type(miss.expected) is bool:
            return f"{lead} {self.quoted(miss.expected)} here."
        text = ReadBack(self._dialect, self.names()).text(miss.expected, *miss.place)
        return f"{lead} {in_sentence(doc_of(text))} here."

    def next_line(self, term: Term) -> tuple[Term, Reduction | None]:
        """The tracer's next line, and the last rule on the way there that changes the text."""
        with self._reducer.for_good():
            return self._next_line(term)

    def _next_line(self, term: Term) -> tuple[Term, Reduction | None]:
        dialect, last = self._dialect, None
        has_tests = dialect.settings.detail == "full" and not dialect.spells_booleans
        while not is_value(term):
            step, term, waiting = self._reducer.next_step(term)
            if step.shows:
                last = step
                if waiting and not has_tests and dialect.is_test(step.result, waiting.op):
                    last = None
            if last and is_program(term, dialect):
                break
        return self._reducer.settled(term), last

    def next_change(self, term: Term) -> Reduction | None:
        """The first rule that changes the text."""
        while not is_value(term):
            step, term, _ = self._reducer.next_step(term)
            if step.shows:
                return step
        return None

    def mistake(
        self, summary: str, exp: Expression, miss: Mismatch, term: Term, written: WrittenProgram
    ) -> Mistake:
        """Call it straight after the match. It raises a `Doubt` where the line may be right."""
        if doubt := Doubts(self._reducer, self._matcher).find(exp, miss):
            raise doubt
        with self._reducer.assuming():
            return self._mistake(summary, exp, miss, term, written)

    def _mistake(
        self, summary: str, exp: Expression, miss: Mismatch, term: Term, written: WrittenProgram
    ) -> Mistake:
        span = miss.written.span or written.span
        if miss.is_early:
            finding = f"This has printed before {self.quoted(miss.expected)} has."
            return Mistake(summary, span, finding, hint="Effects happen from left to right.")
        is_whole = miss.written is exp and bool(self._dialect.outline(exp).scopes)
        step = None if is_whole else miss.step
        if miss.fault and (is_whole or not self._dialect.outline(exp).scopes or not miss.size):
            finding = f"The rules give no value here. {miss.fault.summary}."
            if isinstance(miss.fault, NeverEnds):
                finding = "The rules never get here: a call leads back to itself."
        elif is_whole:
            finding = f"No rule gives this.{self._onward(term)}"
        else:
            finding = self.expected(
                miss, "Expected" if step else "No rule gives this. The line above has"
            )
        with suppress(EoplError):
            step = step or self.next_change(term)
        rule, working = self._at_work(step) if step else ("", [])
        is_shape = bool(self._dialect.outline(miss.written).scopes)
        with self._reducer.briefly():
            hint = None if written.folded else self._hint(exp, term, is_shape)
        hint = self._capture(miss) or hint
        return Mistake(summary, span, finding, rule, working, hint)

    def _at_work(self, step: Reduction) -> tuple[str, list[WrittenLine]]:
        names = self.names()
        reason = reason_for(step.redex, self._dialect, names)[1]
        rule = reason.partition(": ")[0]
        result = step.result
        while not is_value(result) and not is_program(result, self._dialect):
            result = self._reducer.next_step(result)[1]
        return rule, rule_at_work(
            self.doc(step.redex, names), self.doc(result, names), rule, reason
        )

    def _onward(self, term: Term) -> str:
        """The process's own shape: the whole term when its next call is about to be made."""
        has_moved = False
        with suppress(EoplError):
            for _ in range(_AHEAD):
                if is_value(term):
                    return f" The rules lead to {self.quoted(term)}." if has_moved else ""
                step, after, _ = self._reducer.next_step(term)
                if has_moved and is_call(step.redex) and is_program(term, self._dialect):
                    return f" At the next call, the term is {self.quoted(term)}."
                term, has_moved = after, has_moved or step.shows
        return ""

    def _hint(self, exp: Expression, term: Term, is_shape: bool) -> str | None:
        """`is_shape`: a whole form is wrong, and not only a number or a name."""
        dialect, reducer = self._dialect, self._reducer
        with suppress(EoplError):
            if _is_hit(self._matcher.match(exp, self._first)):
                return BACKWARDS
        with suppress(EoplError):
            if (early := self._called_early(term)) and _is_hit(self._matcher.match(exp, early)):
                return _NORMAL_ORDER
        for name in dialect.free(exp):
            if (
                dialect.global_value(name) is None
                and name in self._matcher.names.binders
                and name not in self._matcher.names.meanings
            ):
                return f"Nothing binds {name} in this line. Put its value in its place."
        with suppress(EoplError):
            values = [reducer.finish(one).value for one in (ValueOf(exp, dialect.top), term)]
            if is_shape and self.quoted(values[0]) == self.quoted(values[1]):
                return "It has the same value, but the process never takes this shape."
        return None

    def _capture(self, miss: Mismatch) -> str | None:
        """The expected name is the written one, so it must be the binding that differs."""
        name = self._dialect.variable(miss.written)
        if name is None or self.expected(miss) != f"Expected {name} here.":
            return None
        return f"This {name} is captured by a parameter of that name. Rename the parameter first."

    def _called_early(self, term: Term) -> Term | None:
        """A call's body with the operands' own text put for the parameters."""
        while isinstance(term, ValueOf) and term.exp.operands:
            term = self._reducer.step(term, set()).result
        if not isinstance(term, Pending) or not term.parts:
            return None
        procedure = self._reducer.finish(term.parts[0]).value
        unevaluated = [procedure, *term.values[1:]]  # The operands are passed as they stand.
        if not isinstance(procedure, Closure) or term.op.call(unevaluated) is None:
            return None
        if "." in procedure.code.parameters:
            return None
        return cast("Term", term.op.rule(unevaluated, term.env, self._reducer.world))


def _is_hit(found: TermsMatch | Mismatch) -> bool:
    return isinstance(found, TermsMatch)
