"""The ways in which people write a value: as a word, as a decimal, or as it is built."""

import math
import re
from collections.abc import Container, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from eopl_repl.checker.terms.written_programs import ELIDED
from eopl_repl.derivation.substitution.dialect import Dialect, Stuck
from eopl_repl.machine.terms import Expression, Term
from eopl_repl.machine.values import NIL, Pair, Unknown, Value
from eopl_repl.syntax.phrases import unparse

CONSTANT_WORDS: dict[str, Value] = {
    "true": True,
    "false": False,
    "nil": NIL,
    "null": NIL,
    "empty": NIL,
}
_DECIMAL = re.compile(r"[-+]?\d{0,30}\.(\d{1,30})")


class Construction(NamedTuple):
    """`list(a, b)` or `(cons a rest)`."""

    items: Sequence[Expression]
    rest: Expression | None


def is_elided(exp: Expression, dialect: Dialect) -> bool:
    return dialect.variable(exp) in (ELIDED, "...")


def has_dots(exp: Expression) -> bool:
    text = unparse(exp)
    return ELIDED in text or "..." in text


def is_constant_for(exp: Expression, value: Value, dialect: Dialect) -> bool:
    name = dialect.variable(exp)
    if name in CONSTANT_WORDS and CONSTANT_WORDS[name] is value:
        meaning = dialect.global_value(name)
        return meaning is None or meaning is value
    return dialect.denotes(exp, value)


def is_rounded(exp: Expression, value: Value, dialect: Dialect) -> bool:
    """Whether it is a decimal that the value gives when it is rounded or cut."""
    is_finite = type(value) is Fraction or (type(value) is float and math.isfinite(value))
    if not (is_finite and dialect.constant(exp) and (decimal := _DECIMAL.fullmatch(unparse(exp)))):
        return False
    scale = 10 ** len(decimal[1])
    # A float is taken as it is printed, or 0.35 would be a little less than a half-way case.
    written, exact = Fraction(decimal[0]) * scale, Fraction(str(value)) * scale
    return bool(written == math.trunc(exact) or 2 * abs(written - exact) <= 1)


def construction_in(
    exp: Expression, dialect: Dialect, bound: Container[str]
) -> Construction | None:
    name, operands = dialect.operation_in(exp, bound)
    if name == "cons" and len(operands) == 2:
        return Construction(operands[:1], operands[1])
    return Construction(operands, None) if name == "list" else None


def unknowns_in(values: Sequence[Term]) -> Iterator[Unknown]:
    """Those among the values, and inside their pairs and their stuck terms."""
    waiting, seen = list(values), set()
    while waiting:
        value = waiting.pop()
        if id(value) in seen:
            continue
        seen.add(id(value))
        if isinstance(value, Unknown):
            yield value
        if type(value) is Stuck:
            waiting += value.term.parts
        elif type(value) is Pair:
            waiting += (value.cdr, value.car)
