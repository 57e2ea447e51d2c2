"""What a teacher accepts besides the evaluator's own steps, and the remark that each one gets."""

from contextlib import suppress

from eopl_repl.checker.substitution.comparing import Comparison
from eopl_repl.checker.substitution.names import LocalNames
from eopl_repl.checker.substitution.outcomes import Bound, Mismatch, Site, TermsMatch
from eopl_repl.checker.substitution.reducing import Assumed, Reducer
from eopl_repl.checker.substitution.values import is_constant_for, is_rounded
from eopl_repl.derivation.notation import ATOMS
from eopl_repl.derivation.substitution.dialect import NamedBinding, Part
from eopl_repl.derivation.substitution.text import WhereNames, flat_text
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.machine.terms import Expression, ValueOf, is_value
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.syntax.source import Source

INSIDE = (
    "A step inside a procedure's body or an untaken branch is sound, "
    "but the evaluator would not take it."
)
LATE = (
    "An operand is passed as it stands, which does no harm here. "
    "The evaluator would work it out before the call."
)
ROUNDED = "A decimal is taken for the value that it is rounded or cut from."


class LenientComparison(Comparison):
    """Use it while the reducer is `assuming`."""

    def __init__(self, reducer: Reducer, names: LocalNames, assumed: Assumed) -> None:
        super().__init__(reducer, names)
        self.assumed = assumed
        self.words: dict[str, Value] = {}  # such as `true`, with the value that each stands for
        self.has_unquoted_list = False
        self._is_later = False  # whether it is comparing a body or a branch
        self._unfolding: set[str] = set()  # names whose definitions are being compared

    def value(
        self, written: Expression, value: Value, own: Bound, place: Site, by_name: bool = False
    ) -> TermsMatch | Mismatch:
        dialect = self._dialect
        found = super().value(written, value, own, place, by_name)
        name = dialect.variable(written)
        if isinstance(found, TermsMatch):
            if dialect.constant(written) is None and is_constant_for(written, value, dialect):
                if name:
                    self.words[name] = value
                else:
                    self.has_unquoted_list = True
            return found
        if is_rounded(written, value, dialect):
            return TermsMatch(value, remarks=(ROUNDED,))
        if name and name not in own and type(value) is Closure:
            return self._as_defined(name, value) or found
        return found

    def _as_defined(self, name: str, value: Closure) -> TermsMatch | None:
        """A defined name may stand for any procedure that has the same text."""
        dialect = self._dialect
        defined = dialect.global_value(name)
        if type(defined) is not Closure or name in self._unfolding:
            return None
        text = flat_text(dialect.spelling(defined, ATOMS), dialect, WhereNames(dialect))
        self._unfolding.add(name)
        try:
            exp = next(iter(dialect.language.parse(Source(text), dialect.top)))
            found = self.value(exp, value, {}, Site(dialect.top))
        except ParseError:  # The text holds a value that no program can spell.
            return None
        finally:
            self._unfolding.remove(name)
        return found._replace(size=1) if isinstance(found, TermsMatch) else None

    def _variable(
        self, written: Expression, exp: Expression, var: str, own: Bound, place: Site
    ) -> TermsMatch | Mismatch:
        """A parameter may be written as the operand that gave it its value."""
        found = super()._variable(written, exp, var, own, place)
        parameter = NamedBinding(var, _frame_of(var, place.env))
        operand = self.assumed.operands.get(parameter)
        if operand is None or var in place.bound:
            return found
        if isinstance(found, TermsMatch):
            return found._replace(parameters=(*found.parameters, parameter))
        done = self._reducer.finish(operand)
        # An operand that builds a procedure may be copied freely, and so may any inside a body.
        is_free = type(done.value) is Closure or parameter in self.assumed.inside
        may_be_late = self._dialect.allows_late_operands and not self._is_later
        if done.prints or not (self._is_form(written) and (is_free or may_be_late)):
            return found
        earlier = len(self.unmatched)
        passed = self.reach(written, operand, own, False)
        del self.unmatched[earlier:]  # This was only a guess at the place of the written form.
        if isinstance(passed, Mismatch):
            return found
        remark = INSIDE if parameter in self.assumed.inside else LATE
        late = () if is_free else (parameter,)
        itself = TermsMatch(exp, size=0, remarks=(remark,), parameters=(parameter,), late=late)
        return itself.including(passed._replace(parameters=()) if is_free else passed)

    def _later(
        self, written: Expression, part: Part, own: Bound, place: Site
    ) -> TermsMatch | Mismatch:
        before, self._is_later = self._is_later, True
        try:
            found = self._same(written, part, own, place)
            if isinstance(found, TermsMatch):
                return found
            return self._after_steps(written, part, own, place, found)
        finally:
            self._is_later = before

    def _after_steps(
        self, written: Expression, part: Part, own: Bound, place: Site, found: Mismatch
    ) -> TermsMatch | Mismatch:
        """Whether the part leads to what is written, with each bound variable unknown."""
        is_delayed = self._dialect.settings.delays_operands and not self._reducer.is_inside
        if isinstance(part, Expression):
            part = ValueOf(part, self._dialect.extended(place.env, place.bound))
        elif is_value(part) or is_delayed:
            return found  # To evaluate a delayed operand would be to leave normal order.
        # Where the steps fail, have an effect or never end, they do not lead to what is written.
        with suppress(EoplError), self._reducer.inside():
            stepped = self.reach(written, part, own, True)
            if isinstance(stepped, Mismatch):
                return stepped._replace(fault=None) if stepped.size >= found.size else found
            if not stepped.lines:
                return stepped
            if not stepped.prints:
                return stepped._replace(remarks=(*stepped.remarks, INSIDE))
        return found


def _frame_of(name: str, env: Environment) -> Environment | None:
    return next((frame for frame in env.frames() if name in frame.names()), None)
