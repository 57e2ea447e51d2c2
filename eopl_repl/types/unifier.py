"""The book's way to solve equations between types (section 7.4), one step at a time."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from eopl_repl.syntax.phrases import Phrase
from eopl_repl.types.terms import (
    AS_STATED,
    Constructed,
    Scheme,
    Type,
    Variable,
    copied,
    parts_of,
    resolved,
)


class TypeEquation(NamedTuple):
    left: Type
    right: Type | Scheme  # a scheme stands for a new instance of itself
    form: Phrase  # whose rule gives it
    time: int = AS_STATED  # the substitution of this time has been applied to it
    whole: "TypeEquation | None" = None  # the stated one that it was split from


Equations: TypeAlias = "tuple[TypeEquation, Equations] | None"  # a linked list, which steps share


class UnifierMove(Enum):
    INSTANTIATE = auto()
    SUBSTITUTE = auto()
    DELETE = auto()
    SPLIT = auto()
    BIND = auto()
    SWAP_AND_BIND = auto()
    CLASH = auto()  # it fails: two different constructors
    OCCURS = auto()  # it fails: the no-occurrence invariant


class UnifierStep(NamedTuple):
    move: UnifierMove
    equation: TypeEquation  # that was on top
    rest: Equations  # after the step
    time: int

    @property
    def fails(self) -> bool:
        return self.move in (UnifierMove.CLASH, UnifierMove.OCCURS)


class Unifier:
    """A binding is kept in its variable, with its time, so nothing is ever copied to apply it."""

    def __init__(self, fresh: Callable[[], Variable], spend: Callable[[int], None]) -> None:
        self.substitution: list[Variable] = []  # in the order in which they were bound
        self._fresh = fresh
        self._spend = spend

    def steps(self, equations: Sequence[TypeEquation]) -> Iterator[UnifierStep]:
        """Until none is left, or one fails."""
        rest: Equations = None
        for equation in reversed(equations):
            rest = equation, rest
        while rest:
            top, rest = rest
            time = len(self.substitution)
            if isinstance(top.right, Scheme):
                stated, top = top, top._replace(right=self._instance(top.right))
                yield UnifierStep(UnifierMove.INSTANTIATE, stated, (top, rest), time)
            stated, top = top, top._replace(time=time)
            yield UnifierStep(UnifierMove.SUBSTITUTE, stated, (top, rest), time)
            move, rest = self._solve(top, rest)
            yield (step := UnifierStep(move, top, rest, len(self.substitution)))
            if step.fails:
                return

    def _solve(self, top: TypeEquation, rest: Equations) -> tuple[UnifierMove, Equations]:
        assert not isinstance(top.right, Scheme)
        left, right = resolved(top.left), resolved(top.right)
        if self._same(left, right):
            return UnifierMove.DELETE, rest
        if isinstance(left, Variable):
            return (
                (UnifierMove.BIND, rest)
                if self._bind(left, right, top)
                else (UnifierMove.OCCURS, (top, rest))
            )
        if isinstance(right, Variable):
            is_bound = self._bind(right, left, top)
            return (
                (UnifierMove.SWAP_AND_BIND, rest) if is_bound else (UnifierMove.OCCURS, (top, rest))
            )
        if not left.is_like(right):
            return UnifierMove.CLASH, (top, rest)
        for one, other in zip(left.parts[::-1], right.parts[::-1], strict=True):
            rest = TypeEquation(one, other, top.form, top.time, top.whole or top), rest
        return UnifierMove.SPLIT, rest

    def _bind(self, variable: Variable, type_: Type, equation: TypeEquation) -> bool:
        """False if the variable occurs in the type."""
        parts = list(parts_of(type_))
        self._spend(len(parts))
        if variable in parts:
            return False
        for part in parts:
            if isinstance(part, Variable):
                part.rank = min(part.rank, variable.rank)
        self.substitution.append(variable)
        variable.bound, variable.when = type_, len(self.substitution)
        # Where two equations met in one variable, their parts are equal because of both.
        met = (equation.whole.left, equation.whole.right) if equation.whole else ()
        earlier = [form for one in met if isinstance(one, Variable) for form in one.causes[:1]]
        variable.causes = (equation.form, *earlier)
        return True

    def _same(self, left: Type, right: Type) -> bool:
        waiting, seen = [(left, right)], set()
        while waiting:
            one, other = map(resolved, waiting.pop())
            if one is other or (one, other) in seen:
                continue
            self._spend(1)
            seen.add((one, other))
            if not (type(one) is Constructed and type(other) is Constructed and one.is_like(other)):
                return False
            waiting += zip(one.parts[::-1], other.parts[::-1], strict=True)
        return True

    def _instance(self, scheme: Scheme) -> Type:
        return copied(
            scheme.type, lambda one: self._fresh() if scheme.is_generic(one) else one, self._spend
        )
