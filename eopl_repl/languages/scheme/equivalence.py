"""`eqv?` and `equal?`. Here `eq?` is `eqv?`: equal numbers are the same."""

import math
from collections.abc import Iterable

from eopl_repl.languages.scheme.data import Comparable, Record, String, Vector, is_number
from eopl_repl.machine import costs
from eopl_repl.machine.values import Pair, Value
from eopl_repl.machine.world import charge


def is_eqv(a: Value, b: Value) -> bool:
    if a is b:
        return True
    if type(a) is not type(b) or not is_number(a):
        return False
    if isinstance(a, float) and isinstance(b, float):
        return (a == b and math.copysign(1, a) == math.copysign(1, b)) or (a != a and b != b)
    charge(costs.size(a))
    return bool(a == b)


def is_equal(a: Value, b: Value) -> bool:
    stack = [(a, b)]
    met: set[tuple[int, int]] = set()  # taken to be equal if they are met again, so cycles end
    while stack:
        a, b = stack.pop()
        if is_eqv(a, b):
            continue
        if type(a) is not type(b):
            return False
        if isinstance(a, String) and isinstance(b, String):
            charge(costs.of_text(min(a.text, b.text, key=len)))
            if a.text != b.text:
                return False
        elif (id(a), id(b)) not in met:
            met.add((id(a), id(b)))
            if (parts := _counterparts(a, b)) is None:
                return False
            stack += parts
    return True


def _counterparts(a: Value, b: Value) -> Iterable[tuple[Value, Value]] | None:
    """The parts that must be `equal?` in two values of one class. None if they differ anyway."""
    if isinstance(a, Pair) and isinstance(b, Pair):
        charge(6)
        return (a.cdr, b.cdr), (a.car, b.car)
    if isinstance(a, Comparable):
        return a.counterparts(b)
    if not (isinstance(a, (Vector, Record)) and isinstance(b, (Vector, Record))):
        return None
    # A datatype's values are compared by their fields, but records only by identity.
    if isinstance(a, Record) and isinstance(b, Record):
        if not (a.type is b.type and a.type.is_transparent):
            return None
    elif len(a.items) != len(b.items):
        return None
    charge(6 + 2 * len(a.items))
    return zip(a.items, b.items, strict=True)
