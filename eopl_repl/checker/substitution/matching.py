"""Whether a line follows: by the evaluator's own steps, or else by what a teacher would accept."""

from contextlib import nullcontext

from eopl_repl.checker.substitution.comparing import Comparison
from eopl_repl.checker.substitution.leniency import ROUNDED, LenientComparison
from eopl_repl.checker.substitution.names import LocalNames
from eopl_repl.checker.substitution.outcomes import Mismatch, Site, TermsMatch
from eopl_repl.checker.substitution.reducing import Assumed, Reducer
from eopl_repl.checker.substitution.values import has_dots
from eopl_repl.errors import LimitError
from eopl_repl.machine.terms import Expression, Term, ValueOf, is_value
from eopl_repl.machine.values import Value


class ProgramMatcher:
    """For one derivation. Call it as the reducer is called."""

    def __init__(self, reducer: Reducer, program: Expression) -> None:
        self._reducer = reducer
        self._dialect = reducer.dialect
        self.names = LocalNames(reducer.dialect, program)
        self.remarks: list[str] = []  # on what the last match has assumed
        self.last = LenientComparison(reducer, self.names, Assumed())  # for explaining a mismatch
        self._unrounded: dict[ValueOf, Term] = {}  # for each line with a rounded decimal

    def match(self, written: Expression, term: Term, folded: int = 0) -> TermsMatch | Mismatch:
        self.remarks = []
        found = self._either_way(written, term, folded)
        if isinstance(found, Mismatch) and type(term) is ValueOf and term in self._unrounded:
            # People go on from the rounded number, or from the one that it stands for.
            exact = self._either_way(written, self._unrounded[term], folded)
            if isinstance(exact, TermsMatch):
                return exact
        return found

    def defines(self, written: Expression, value: Value) -> TermsMatch | Mismatch:
        """Whether it is the value's own text, and not only its name."""
        self.names.uses.clear()
        comparison = Comparison(self._reducer, self.names)
        return comparison.value(written, value, {}, Site(self._dialect.top))

    def _either_way(self, written: Expression, term: Term, folded: int) -> TermsMatch | Mismatch:
        # Each way is first tried briefly, since the other may run a program that never ends.
        is_long = False
        for way in (self._exactly, self._leniently):
            try:
                with self._reducer.briefly():
                    if isinstance(found := way(written, term, folded), TermsMatch):
                        return found
            except LimitError:
                is_long = True
        with self._reducer.patiently(term) if is_long else nullcontext():
            return self._thoroughly(written, term, folded)

    def _thoroughly(self, written: Expression, term: Term, folded: int) -> TermsMatch | Mismatch:
        exact = self._exactly(written, term, folded)
        if isinstance(exact, TermsMatch):
            return exact
        lenient = self._leniently(written, term, folded)
        if isinstance(lenient, TermsMatch) or lenient.size > exact.size:
            return lenient
        # A name that the program binds elsewhere has left its scope, so its error is the point.
        unbound = self.last.assumed.names
        return lenient if unbound and unbound.isdisjoint(self.names.binders) else exact

    def _exactly(self, written: Expression, term: Term, folded: int) -> TermsMatch | Mismatch:
        self.names.uses.clear()
        return Comparison(self._reducer, self.names).reach(written, term, {}, True, folded)

    def _leniently(self, written: Expression, term: Term, folded: int) -> TermsMatch | Mismatch:
        reducer = self._reducer
        self.names.uses.clear()
        with reducer.assuming() as assumed:
            self.last = comparison = LenientComparison(reducer, self.names, assumed)
            found = comparison.reach(written, term, {}, True, folded)
        if isinstance(found, Mismatch):
            return found
        if any(found.parameters.count(parameter) > 1 for parameter in found.late):
            # Only normal order copies an operand that still has work in it.
            return Mismatch(written, term, Site(self._dialect.top))
        self.remarks = list(dict.fromkeys(found.remarks))
        if assumed.names:
            reducer.has_unknowns = True
            self.remarks.insert(0, _taken_for_unknown(sorted(assumed.names)))
        lines = max(found.lines, 1)
        # With unknown values in the places of its names, the term would no longer show their error.
        exact = term if assumed.names and not is_value(found.term) else found.term
        if folded or comparison.has_unquoted_list or has_dots(written):
            return found._replace(term=exact, lines=lines)  # The line itself is no program.
        # The machine's term lacks the steps that were taken inside it, so we go on from the line.
        own = self._as_term(written, comparison.words)
        if ROUNDED in found.remarks:
            self._unrounded[own] = exact
        return found._replace(term=own, lines=lines)

    def _as_term(self, written: Expression, words: dict[str, Value]) -> ValueOf:
        """The student's own line, where its local names and its words mean what they stood for."""
        bindings = dict(words)
        for name, meaning in self.names.uses:
            if (value := self.names.value_of(meaning)) is not None:
                bindings[name] = value
        top = self._dialect.top
        return ValueOf(written, self._dialect.extended(top, bindings) if bindings else top)


def _taken_for_unknown(names: list[str]) -> str:
    *others, last = names
    if others:
        return f"{', '.join(others)} and {last} are taken for unknown values."
    return f"{last} is taken for an unknown value."
