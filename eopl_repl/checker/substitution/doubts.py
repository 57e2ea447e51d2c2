"""Reasons why a line that the rules do not lead to may be right all the same."""

from contextlib import suppress

from eopl_repl.checker.mistakes import Doubt
from eopl_repl.checker.substitution.matching import ProgramMatcher
from eopl_repl.checker.substitution.outcomes import Mismatch, Unmatched
from eopl_repl.checker.substitution.reducing import Reducer
from eopl_repl.checker.substitution.values import unknowns_in
from eopl_repl.derivation.substitution.dialect import Operand, Outline, Stuck
from eopl_repl.derivation.substitution.text import WhereNames, flat_text
from eopl_repl.errors import EoplError
from eopl_repl.machine.terms import Expression, Pending, Term, ValueOf
from eopl_repl.machine.values import Pair, Unknown, Value
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.source import Span


def _undefined(name: str, span: Span | None) -> Doubt:
    hint = "Give its definition above the derivation."
    return Doubt(f"This cannot be judged, as {name} has no definition", span, hint)


class Doubts:
    """About the line that the matcher has just refused."""

    def __init__(self, reducer: Reducer, matcher: ProgramMatcher) -> None:
        self._reducer = reducer
        self._dialect = reducer.dialect
        self._names = matcher.names
        self._assumed = matcher.last.assumed
        self._unmatched = matcher.last.unmatched
        self._samples: dict[str, int] = {}  # a number for each unknown value, by its text

    def find(self, exp: Expression, miss: Mismatch) -> Doubt | None:
        span = miss.written.span or exp.span
        if name := self._reducer.unpredictable:
            hint = "Put a number in the place of that call, and go on from there."
            return Doubt(f"This depends on {name}, whose result cannot be foreseen", span, hint)
        if name := self._missing_procedure() or self._missing_constant(exp, miss):
            return _undefined(name, span)
        with suppress(EoplError), self._reducer.briefly(), self._reducer.assuming():
            for pair in self._unmatched:
                if doubt := self._inner_step(pair) or self._case(pair) or self._algebra(pair):
                    return doubt
        name = self._abbreviation(exp, miss)
        return _undefined(name, span) if name else None

    def _missing_procedure(self) -> str | None:
        """An unbound name that is called, unless the work is plainly about any procedure."""
        for redex in self._assumed.stuck:
            if not self._calls_unknown(redex):
                continue
            operator, *operands = redex.parts
            if not isinstance(operator, Unknown) or operator not in self._reducer.unknowns.values():
                continue  # It is a parameter, or the result of another call.
            if self._is_called_by_name(redex):
                is_missing = operator.name not in self._names.binders
            else:
                is_missing = not any(unknowns_in(operands))
            if is_missing:
                return str(operator.name)
        return None

    def _missing_constant(self, exp: Expression, miss: Mismatch) -> str | None:
        """An unbound name that the line no longer has, as when 3.14 is put for pi."""
        names = self._assumed.names
        if self._dialect.variable(miss.written) in names:
            return None
        called = {
            str(redex.parts[0]) for redex in self._assumed.stuck if self._calls_unknown(redex)
        }
        gone = names - called - self._dialect.free(exp).keys() - self._names.binders.keys()
        return min(gone, default=None)

    def _abbreviation(self, exp: Expression, miss: Mismatch) -> str | None:
        """A new name that is called where the line differs, as r may be for remainder."""
        for name in self._dialect.free(exp):
            is_known = name in self._names.binders or name in self._names.meanings
            is_called = unparse(miss.written).startswith(f"({name} ")
            if is_called and not is_known and self._dialect.global_value(name) is None:
                return name
        return None

    def _inner_step(self, pair: Unmatched) -> Doubt | None:
        """The line may follow from a definition that the book has, where we have a built-in."""
        dialect = self._dialect
        name = dialect.built_in(pair.redex)
        if name is None or self._is_same_call(pair):
            return None
        free = dialect.free(pair.written).keys() - pair.own.keys()
        if name in dialect.elementary:
            is_recursion = name in dialect.redefined and name in free and pair.lines == 1
            is_possible = is_recursion and self._agree(pair)
        else:
            # With a helper that is not defined either, the line has no value to compare.
            helpers = [one for one in free - self._assumed.names if not dialect.is_taken(one)]
            agree = self._agree(pair)
            is_expanded = dialect.operation_in(pair.written, pair.own)[0] != name
            is_possible = bool(helpers or agree or (agree is None and is_expanded))
        if not is_possible:
            return None
        summary = f"This cannot be judged, as {name} is built in and has no steps to show"
        hint = f"If these are the steps of your own {name}, give its definition above."
        return Doubt(summary, pair.written.span, hint)

    def _case(self, pair: Unmatched) -> Doubt | None:
        """As from (fact n) to (* n (fact (- n 1))), which holds unless n is 0."""
        outline = self._dialect.pending(pair.redex)
        if outline is None or _waits_for_all(outline):
            return None
        unknowns = set(unknowns_in(pair.redex.parts))
        names = [name for name, value in self._reducer.unknowns.items() if value in unknowns]
        if not names or outline.words == self._dialect.outline(pair.written).words:
            return None
        summary = f"This depends on a test of {names[0]}, whose value is unknown"
        return Doubt(summary, pair.written.span, f"Put a value in the place of {names[0]}.")

    def _algebra(self, pair: Unmatched) -> Doubt | None:
        """As from (+ (+ s 4) 4) to (+ s 8)."""
        outline = self._dialect.pending(pair.redex)
        if not (outline and _waits_for_all(outline) and any(unknowns_in(pair.redex.parts))):
            return None
        if self._calls_unknown(pair.redex) or not self._agree(pair):
            return None
        if type(self._sampled(pair.redex)) is bool:  # Two different tests often agree.
            return None
        if self._text(self._reducer.finish(self._term(pair)).value) == self._text(pair.redex):
            return None  # It leads to the redex, so it is a step backwards.
        summary = "This may be true by algebra, but no rule of substitution gives it"
        return Doubt(summary, pair.written.span, "Leave arithmetic on unknown values as it stands.")

    def _is_same_call(self, pair: Unmatched) -> bool:
        """Whether the two differ only in how their operands come to their values."""
        unfolded = self._reducer.step(self._term(pair), set()).result
        with suppress(EoplError):
            if type(unfolded) is Pending:
                redex = self._reducer.step(unfolded, set()).redex
                return self._text(redex) == self._text(pair.redex)
        return False

    def _agree(self, pair: Unmatched) -> bool | None:
        """Whether both have one value, with numbers for the unknowns. None if we cannot tell."""
        try:
            expected = self._sampled(pair.redex)
        except EoplError:
            return None
        try:
            written = self._sampled(self._term(pair))
        except EoplError:
            return False
        return self._text(written) == self._text(expected)

    def _term(self, pair: Unmatched) -> ValueOf:
        """The written form, in which each parameter around it is an unknown value."""
        return ValueOf(pair.written, self._dialect.extended(self._dialect.top, pair.own))

    def _sampled(self, term: Term) -> Value:
        """Its value, with a number in the place of each unknown value."""
        self._reducer.spend()
        value = self._reducer.finish(term).value
        if type(value) is Pair:
            return Pair(self._sampled(value.car), self._sampled(value.cdr))
        if type(value) is Stuck and not self._calls_unknown(redex := value.term):
            parts = [self._sampled(part) for part in redex.parts]
            return self._sampled(Pending(redex.op, redex.env, parts))
        if isinstance(value, Unknown):
            # They are far apart, so that no small slip makes two of them equal.
            return self._samples.setdefault(self._text(value), 101 * 7 ** len(self._samples))
        return value

    def _calls_unknown(self, redex: Pending) -> bool:
        outline = self._dialect.pending(redex)
        return outline is not None and outline.is_call and isinstance(redex.parts[0], Unknown)

    def _is_called_by_name(self, redex: Pending) -> bool:
        """Whether the text calls the unbound name itself, and not a parameter that holds it."""
        if not isinstance(redex.op, Expression):
            return False
        operator = redex.op.operands[0]
        is_name = self._dialect.variable(operator) is not None
        return is_name and self._dialect.is_global(operator, redex.env)

    def _text(self, value: Term) -> str:
        return flat_text(value, self._dialect, WhereNames(self._dialect))


def _waits_for_all(outline: Outline) -> bool:
    """Whether it is an operation on its operands, and has no branch or body."""
    return all(type(part) is Operand for _, part in outline.scopes)
