"""A type as text, cut where it is too long to read."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from eopl_repl.rules.annotations import arranged
from eopl_repl.types.terms import FORALL, NOW, Scheme, Type, Variable, parts_of, resolved

DOTS = "..."
WHOLE = 2000  # parts; a program's type with no more than these is written in full
IN_A_VIEW = 120  # the same in a table, a tree or an error
_CUT = 40  # parts that are kept of a longer one

Namer = Callable[[Variable], str]


def own_name(variable: Variable) -> str:
    return variable.name


class InOrder:
    """Names variables t1, t2, ... as they first appear, passing over the names that are `taken`."""

    def __init__(self, taken: Sequence[str] = ()) -> None:
        self._names: dict[Variable, str] = {}
        self._taken = taken
        self._last = 0

    def __call__(self, variable: Variable) -> str:
        while variable not in self._names:
            self._last += 1
            if f"t{self._last}" not in self._taken:
                self._names[variable] = f"t{self._last}"
        return self._names[variable]


def written(
    type_: Type | Scheme,
    name: Namer = own_name,
    time: int = NOW,
    most: int = IN_A_VIEW,
    bare: bool = False,
) -> str:
    """Under the substitution of that time. If `bare`, it has no outermost parentheses."""
    if isinstance(type_, Scheme):
        body = written(type_.type, name, time, most)
        variables = [one for one in parts_of(type_.type) if isinstance(one, Variable)]
        generic = [name(one) for one in variables if type_.is_generic(one)]
        if len(generic) > most:
            generic[most:] = [DOTS]
        return f"({FORALL} ({' '.join(generic)}) {body})" if generic else body
    pieces, is_cut = _pieces(type_, time, most)
    waiting = [_pieces(type_, time, _CUT)[0] if is_cut else pieces]
    texts: list[str] = []
    while waiting:
        piece = waiting.pop()
        if isinstance(piece, list):
            waiting += piece[::-1]
        else:
            texts.append(piece if isinstance(piece, str) else name(piece))
    return "".join(texts[1:-1] if bare and texts[0] == "(" else texts)


def _pieces(type_: Type, time: int, room: int) -> tuple[list[Any], bool]:
    """Nested lists of texts and variables. It goes by depth, so that a cut keeps the outline."""
    whole: list[Any] = []
    waiting, is_cut = deque([(type_, whole)]), False
    while waiting:
        part, pieces = waiting.popleft()
        part = resolved(part, time)
        if isinstance(part, Variable):
            pieces.append(part)
        elif len(part.parts) > room:
            pieces.append(DOTS)
            is_cut = True
        else:
            room -= len(part.parts)
            inner: list[list[Any]] = [[] for _ in part.parts]
            waiting += zip(part.parts, inner, strict=True)
            pieces += arranged(part.name, inner)
    return whole, is_cut
