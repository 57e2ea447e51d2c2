"""What the forms of the LET family have in common."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, ClassVar

from eopl_repl.errors import ParseError
from eopl_repl.machine.shapes import Equation
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Break
from eopl_repl.syntax.phrases import Concrete
from eopl_repl.syntax.source import Span

# A subexpression, with the names that its form binds around it.
Scope = tuple[Sequence[str], "LetForm"]


class LetForm(Expression):
    span: Span
    operands: tuple["LetForm", ...] = ()
    simple = False  # worked out as the tree is built, so that asking costs nothing
    productions: ClassVar[tuple[str, ...]] = ()  # the grammar's rules that build it

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        return ()

    def scopes(self) -> Sequence[Scope]:
        """Every subexpression, in the order of the text."""
        return [((), operand) for operand in self.operands]

    def inner_phrases(self) -> Sequence["LetForm"]:
        return [exp for _, exp in self.scopes()]

    def is_simple(self, env: Environment) -> bool:
        return self.simple


def listed(matched: Any) -> list[Any]:
    """What a rule matched, whether this language takes one of it or any number."""
    return matched if isinstance(matched, list) else [matched]


def separated_list(matched: list[Any]) -> list[Any]:
    """The items of `(item ("," item)*)?`."""
    return [item for first, rest in matched for item in (first, *rest)]


def distinct(names: Iterable[Span], where: str, hint: str | None = None) -> tuple[str, ...]:
    seen: dict[str, None] = {}
    for name in names:
        if name.text in seen:
            raise ParseError(f"{name.text} is bound twice in one {where}", name, hint)
        seen[name.text] = None
    return tuple(seen)


def operator_call(operator: str, operands: Sequence[LetForm]) -> Concrete:
    """`-(x,1)`, but `-((f x), 1)`: the book's spacing."""
    gap = Break(size=int(any(operand.scopes() for operand in operands)), lazy=len(operands) > 2)
    inside = [piece for operand in operands for piece in (",", gap, operand)][2:]
    return [operator, "(", inside, ")"]


def binder(keyword: str, bindings: Iterable[Concrete], body: LetForm) -> Concrete:
    """`let x = 1 y = 2 in body`."""
    rest = iter(bindings)
    if (first := next(rest, None)) is None:
        return [keyword, Break(), "in ", body]
    column = chain([first], (piece for binding in rest for piece in (Break(), binding)))
    return [keyword, " ", column, Break(), "in ", body]


def equated(left: str, right: LetForm) -> Concrete:
    return [left, " =", Break(2, lazy=True), right]
