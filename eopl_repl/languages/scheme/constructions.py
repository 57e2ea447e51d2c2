"""A datatype's value as the calls that would make it: `(diff-exp (var-exp 'x) (const-exp 1))`."""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import islice

from eopl_repl.languages.scheme.data import Record, Vector
from eopl_repl.machine.reach import search
from eopl_repl.machine.shapes import Form, Shape
from eopl_repl.machine.values import NIL, Pair, Value

_SEARCHED = 200  # pointers in a list or vector, for a datatype's value


def construction(value: Value, budget: int) -> Shape:
    """The budget goes to the outer calls first, so every part of the outermost one is seen."""
    root: list[Shape] = [value]
    waiting = deque([(root, 0)])
    while waiting:
        items, index = waiting.popleft()
        if (call := _call(items[index], budget)) is None:
            continue
        name, parts = call
        items[index] = form = Form(name, *["..."][: len(parts)])
        if budget > 0 and parts:
            inside = [name, *parts[:budget], *["..."] * (len(parts) > budget)]
            form.items = inside  # type: ignore[assignment]
            waiting += [(inside, at) for at in range(1, len(inside))]
            budget -= len(parts)
    return root[0]


def _call(value: Value, most: int) -> tuple[str, Sequence[Value]] | None:
    if _is_variant(value):
        return value.type.name, value.items
    if not any(map(_is_variant, search([value], _held, _SEARCHED).found.values())):
        return None
    if type(value) is Vector:
        return "vector", value.items
    items: list[Value] = []
    while type(value) is Pair and len(items) <= max(most, 0):
        items.append(value.car)
        value = value.cdr
    if value is NIL or type(value) is Pair:
        return "list", items
    return "cons" if len(items) == 1 else "list*", [*items, value]


def _is_variant(value: Value) -> bool:
    return type(value) is Record and value.type.datatype is not None


def _held(value: Value) -> Iterable[Value]:
    if type(value) is Pair:
        return value.car, value.cdr
    return islice(value.items, _SEARCHED) if type(value) is Vector else ()
