"""The patterns and templates of `syntax-rules`, read and checked once, at the definition."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme.datums import Atom, Datum, ListDatum, VectorDatum, abridged
from eopl_repl.languages.scheme.forms.scopes import identity


class PatternVariable(NamedTuple):
    """A pattern variable. `_` has no key."""

    key: object


class EllipsisPattern(NamedTuple):
    """`part ...`."""

    part: "Part"
    keys: Sequence[object]  # of the variables that it repeats


class PatternList(NamedTuple):
    """A list or a vector."""

    kind: type[ListDatum | VectorDatum]
    parts: Sequence["Part"]
    tail: "Part | None"


# An atom is a literal of a pattern, or what a template brings in.
Part: TypeAlias = PatternVariable | EllipsisPattern | PatternList | Atom


class RuleReader:
    """Reads one rule: its pattern, and then its template."""

    def __init__(self, literals: Sequence[Datum], ellipsis: str) -> None:
        self.literals = {identity(literal) for literal in literals}
        self.ellipsis: str | None = ellipsis
        self.depths: dict[object, int] = {}  # how many ellipses each variable is under

    def pattern(self, datum: Datum, depth: int = 0) -> Part:
        if isinstance(datum, (ListDatum, VectorDatum)):
            items = self._with_ellipses(datum.items)
            if sum(dots for _, dots in items) > 1:
                raise ParseError("A list in a pattern can have only one ellipsis", datum.span)
            parts = []
            for item, dots in items:
                known = len(self.depths)
                part = self.pattern(item, depth + dots)
                parts.append(EllipsisPattern(part, list(self.depths)[known:]) if dots else part)
            tail = datum.tail if isinstance(datum, ListDatum) else None
            return PatternList(type(datum), parts, self.pattern(tail, depth) if tail else None)
        assert isinstance(datum, Atom)
        if datum.name is None or identity(datum) in self.literals:
            return datum
        if self._is_ellipsis(datum):
            raise ParseError("An ellipsis must follow the pattern that it repeats", datum.span)
        if datum.name == "_":
            return PatternVariable(None)
        if identity(datum) in self.depths:
            raise ParseError(f"{datum.name} is named twice in this pattern", datum.span)
        self.depths[identity(datum)] = depth
        return PatternVariable(identity(datum))

    def template(self, datum: Datum, around: Sequence[list[object]] = ()) -> Part:
        """`around` has the keys of each ellipsis that it is under, outermost first."""
        if isinstance(datum, Atom):
            return self._template_atom(datum, around)
        assert isinstance(datum, (ListDatum, VectorDatum))
        tail = datum.tail if isinstance(datum, ListDatum) else None
        if len(datum.items) == 2 and not tail and self._is_ellipsis(datum.items[0]):
            ellipsis, self.ellipsis = self.ellipsis, None  # (... template)
            part = self.template(datum.items[1], around)
            self.ellipsis = ellipsis
            return part
        parts = []
        for item, dots in self._with_ellipses(datum.items):
            levels: list[list[object]] = [[] for _ in range(dots)]
            part = self.template(item, [*around, *levels])
            for keys in reversed(levels):
                if not keys:
                    summary = f"{abridged(item)} has no pattern variable for its ellipsis to repeat"
                    raise ParseError(summary, item.span)
                part = EllipsisPattern(part, keys)
            parts.append(part)
        return PatternList(type(datum), parts, self.template(tail, around) if tail else None)

    def _template_atom(self, atom: Atom, around: Sequence[list[object]]) -> Part:
        if self._is_ellipsis(atom):
            hint = f"For the name itself, write ({atom.name} {atom.name})."
            raise ParseError("An ellipsis must follow what it repeats", atom.span, hint)
        if (depth := self.depths.get(key := identity(atom))) is None:
            return atom
        if depth > len(around):
            summary = f"{atom.name} needs an ellipsis after it here, as in its pattern"
            raise ParseError(summary, atom.span)
        # The innermost ellipses repeat the variable. Each gives the item that it takes a key of its
        # own, since the same variable may stand at another depth nearby.
        for keys in around[len(around) - depth :]:
            if key not in keys:
                keys.append(key)
            key = item_key(key, keys)
        return PatternVariable(key)

    def _is_ellipsis(self, datum: Datum) -> bool:
        is_named = datum.name is not None and datum.name == self.ellipsis
        return is_named and identity(datum) not in self.literals

    def _with_ellipses(self, items: Sequence[Datum]) -> list[tuple[Datum, int]]:
        """Each item, with the number of ellipses after it."""
        found: list[tuple[Datum, int]] = []
        for item in items:
            if found and self._is_ellipsis(item):
                found[-1] = found[-1][0], found[-1][1] + 1
            else:
                found.append((item, 0))
        return found


def item_key(key: object, keys: Sequence[object]) -> object:
    """The key of one item of a variable's matches, under the template's ellipsis with `keys`."""
    return key, id(keys)
