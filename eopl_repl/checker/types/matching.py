"""What a writer has chosen for the type variables that an inference leaves open."""

from collections.abc import Mapping

from eopl_repl.checker.types.type_grammar import TypeName
from eopl_repl.types.terms import (
    FORALL,
    Constructed,
    Scheme,
    Type,
    Variable,
    copied,
    parts_of,
    resolved,
)
from eopl_repl.types.writing import InOrder, written


class Choices:
    """A judgement holds if its types are the inferred ones, under one choice for them all."""

    def __init__(self, chosen: Mapping[Variable, Type] | None = None) -> None:
        self._chosen = dict(chosen or {})

    def copy(self) -> "Choices":
        return Choices(self._chosen)

    def fits(self, inferred: Type, given: Type) -> bool:
        """It adds the choices that this takes. `given` has no variables."""
        waiting, seen = [(inferred, given)], set()
        while waiting:
            one, other = waiting.pop()
            if (one := resolved(one)) is other or (one, other) in seen:
                continue
            seen.add((one, other))
            if isinstance(one, Variable):
                waiting.append((self._chosen.setdefault(one, other), other))
            elif isinstance(other, Constructed) and one.is_like(other):
                waiting += zip(one.parts, other.parts, strict=True)
            else:
                return False
        return True

    def binds_alike(self, inferred: Type | Scheme, given: Type | Scheme) -> bool:
        """A scheme may be given as less general than it is, but never as more."""
        if inferred is given:
            return True
        if not isinstance(inferred, Scheme):
            return not isinstance(given, Scheme) and self.fits(inferred, given)
        if not isinstance(given, Scheme):
            return self.fits(inferred.type, given)
        variables = [one for one in parts_of(inferred.type) if isinstance(one, Variable)]
        generic = {one for one in variables if inferred.is_generic(one) and self._is_open(one)}
        inner = Choices({one: type_ for one, type_ in self._chosen.items() if one not in generic})
        body = copied(given.type, lambda one: TypeName(f"{FORALL} {one.name}"), lambda _: None)
        if not inner.fits(inferred.type, body):
            return False
        fixed = {one: inner._chosen[one] for one in variables if one not in generic}
        self._chosen |= fixed
        return not any(p.name.startswith(FORALL) for one in fixed.values() for p in parts_of(one))

    def is_general(self) -> bool:
        """Whether it only names the variables, each differently."""
        names = {one.name for one in self._chosen.values()}
        return len(names) == len(self._chosen) and all(map(self._is_open, self._chosen))

    def written(self, type_: Type | Scheme, others: InOrder) -> str:
        return written(
            type_, lambda one: written(self._chosen[one]) if one in self._chosen else others(one)
        )

    def _is_open(self, variable: Variable) -> bool:
        chosen = self._chosen.get(variable)
        return isinstance(chosen, TypeName) or not isinstance(chosen, Constructed)
