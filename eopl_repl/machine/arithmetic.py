"""Exact arithmetic for every language. Work on large numbers counts against `max-steps`."""

from collections.abc import Callable
from operator import add as _add
from operator import eq, gt, lt, sub
from typing import TypeVar

from eopl_repl.machine import costs
from eopl_repl.machine.values import Number
from eopl_repl.machine.world import charge
from eopl_repl.syntax.numerals import bits_of, check_bits

Result = TypeVar("Result")

SMALL = 2**30 - 1  # Smaller integers cost no work, and Python compares them quickly.
_LEAST = -SMALL


def as_a_sum(operation: Callable[..., Result]) -> Callable[[Number, Number], Result]:
    """Wrap an operation whose work is linear in the size of its operands, as a sum's is."""

    def paid(a: Number, b: Number) -> Result:
        if not (type(a) is int is type(b) and _LEAST < a < SMALL and _LEAST < b < SMALL):
            charge(costs.of_sum(a, b))
        return operation(a, b)

    return paid


add, subtract, equal, less, greater = map(as_a_sum, (_add, sub, eq, lt, gt))


def multiply(a: Number, b: Number) -> Number:
    if not (type(a) is int is type(b) and _LEAST < a < SMALL and _LEAST < b < SMALL):
        check_bits(bits_of(a) + bits_of(b))
        charge(costs.of_product(a, b))
    return a * b


def quotient(a: Number, b: Number) -> Number:
    """The quotient, rounded toward zero. The caller has checked that `b` is not zero."""
    charge(costs.of_quotient(a, b))
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def ratio(a: Number, b: Number) -> Number:
    """`a / b` as a Fraction, even if it is whole. The caller has checked that `b` is not zero."""
    from fractions import Fraction  # slow to import, and few programs need it

    check_bits(bits_of(a) + bits_of(b))
    charge(costs.of_ratios(a, b))
    return Fraction(a) / b
