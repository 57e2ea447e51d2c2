"""What follows from some equations between types, whether or not they have a solution."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import product
from typing import TypeAlias

from eopl_repl.errors import LimitError
from eopl_repl.machine.clock import check_time
from eopl_repl.syntax.phrases import Phrase
from eopl_repl.types.terms import AS_STATED, Constructed, Type, Variable, resolved
from eopl_repl.types.unifier import TypeEquation, Unifier, UnifierStep
from eopl_repl.types.writing import DOTS, InOrder, Namer, written

Sides: TypeAlias = tuple[Type, Type]

_LARGEST = 20_000  # parts of the types that are compared


class System:
    """Types are taken as they were stated, whatever an inference has since bound in them.

    By logic alone, anything follows from equations that have no solution. So `gives` asks only
    what substituting and splitting can reach, which for solvable equations is the same thing.
    """

    def __init__(self, equations: Iterable[Sides] = ()) -> None:
        self.equations = list(equations)
        self.unifier = Unifier(Variable, lambda _: check_time())
        self._classes: dict[Type, list[Type]] = {}  # each type, and those that it is equated with
        self._copies: dict[Type, Type] = {}
        self._known: dict[Sides, bool] = {}
        waiting = list(self.equations)
        while waiting:
            small, large = sorted(map(self._class_of, waiting.pop()), key=len)
            if small is not large:
                for one, other in _alike(small, large):
                    waiting += zip(one.parts, other.parts, strict=True)
                large += small
                self._classes.update(dict.fromkeys(small, large))

    def gives(self, left: Type, right: Type) -> bool:
        if self._equal(left, right):
            return True
        if self.is_solvable:
            return False
        # A clash such as int = bool follows where one type has to be both.
        types = [members[0] for members in self._classes.values() if len(members) > 1]
        return any(self._equal(one, left) and self._equal(one, right) for one in types)

    @cached_property
    def steps(self) -> list[UnifierStep]:
        """The unifier solves a copy, in which `solved` then finds each type."""
        copies = [TypeEquation(self._copy(a), self._copy(b), Phrase()) for a, b in self.equations]
        return list(self.unifier.steps(copies))

    @property
    def is_solvable(self) -> bool:
        return not (self.steps and self.steps[-1].fails)

    def solved(self, type_: Type, name: Namer) -> str:
        copy = self._solved_copy(type_)
        names = {new: name(old) for old, new in self._copies.items() if isinstance(old, Variable)}
        return written(copy, names.__getitem__, bare=True)

    def solution(self, types: Sequence[Type]) -> str:
        """The most general one for these types. It is the same text however variables are named."""
        whole = self._solved_copy(Constructed("", types))
        text = written(whole, InOrder(), most=_LARGEST)
        if DOTS in text:
            raise LimitError("These types are too large to compare")
        return text

    def _class_of(self, type_: Type) -> list[Type]:
        type_ = resolved(type_, AS_STATED)
        return self._classes.setdefault(type_, [type_])

    def _equal(self, left: Type, right: Type) -> bool:
        ones, others = self._class_of(left), self._class_of(right)
        key = ones[0], others[0]
        if ones is not others and key not in self._known:
            self._known[key] = False  # in case a type contains itself
            self._known[key] = any(
                all(map(self._equal, one.parts, other.parts)) for one, other in _alike(ones, others)
            )
        return ones is others or self._known[key]

    def _solved_copy(self, type_: Type) -> Type:
        if not self.is_solvable:
            raise ValueError("These equations have no solution")
        return self._copy(type_)

    def _copy(self, type_: Type) -> Type:
        type_ = resolved(type_, AS_STATED)
        if type_ not in self._copies:
            if isinstance(type_, Variable):
                self._copies[type_] = Variable(type_.name)
            else:
                self._copies[type_] = Constructed(type_.name, list(map(self._copy, type_.parts)))
        return self._copies[type_]


def _alike(ones: list[Type], others: list[Type]) -> list[tuple[Constructed, Constructed]]:
    """The pairs that have the same constructor."""
    check_time()
    forms = [[one for one in types if isinstance(one, Constructed)] for types in (ones, others)]
    return [(one, other) for one, other in product(*forms) if one.is_like(other)]
