"""`eqv?` and `equal?`. Here `eq?` is `eqv?`: equal numbers are the same."""

import math

from eopl_repl.languages.scheme.data import NUMBERS, Comparable, Record, String, Vector
from eopl_repl.machine import costs
from eopl_repl.machine.values import Pair, Value
from eopl_repl.machine.world import charge


def is_eqv(a: Value, b: Value) -> bool:
    if a is b:
        return True
    kind = type(a)
    if kind is not type(b):
        return False
    if kind is float:
        return (a == b and math.copysign(1, a) == math.copysign(1, b)) or (a != a and b != b)
    if kind not in NUMBERS:
        return False
    charge(costs.size(a))
    return bool(a == b)


def is_equal(a: Value, b: Value) -> bool:
    stack = [(a, b)]
    met: set[tuple[int, int]] = set()  # taken to be equal if they are met again, so cycles end
    while stack:
        a, b = stack.pop()
        if is_eqv(a, b):
            continue
        kind = type(a)
        if kind is not type(b):
            return False
        if kind is String:
            charge(costs.of_text(min(a.text, b.text, key=len)))
            if a.text == b.text:
                continue
        if isinstance(a, Comparable) and (parts := a.counterparts(b)) is not None:
            stack += parts if (id(a), id(b)) not in met else ()
            met.add((id(a), id(b)))
            continue
        if kind is not Pair and not _have_like_fields(a, b):
            return False
        if (id(a), id(b)) in met:
            continue
        met.add((id(a), id(b)))
        if kind is Pair:
            charge(6)
            stack += ((a.cdr, b.cdr), (a.car, b.car))
        else:
            charge(6 + 2 * len(a.items))
            stack += zip(a.items, b.items, strict=True)
    return True


def _have_like_fields(a: Value, b: Value) -> bool:
    """A datatype's values are compared by their fields, but records only by identity."""
    if type(a) is Vector:
        return len(a.items) == len(b.items)
    return isinstance(a, Record) and a.type is b.type and a.type.is_transparent
