"""The table of operators (exercise 3.11). A new row is a new operator, syntax and all."""

import operator
from collections.abc import Callable
from typing import NamedTuple

from eopl_repl.errors import DivisionByZeroError, WrongTypeError
from eopl_repl.languages.let import expval
from eopl_repl.languages.let.expval import BOOL, LIST, NUM
from eopl_repl.machine.shapes import Kind
from eopl_repl.machine.values import NIL, Pair, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.numerals import bits_of, check_bits


class Operator(NamedTuple):
    name: str  # of its rule; with "-exp", of its constructor
    symbol: str  # in a program
    scheme: str  # what it becomes on the right of its equation
    operands: tuple[Kind | None, ...]  # None takes any value
    result: Kind | None
    function: Callable[..., Value]
    effect: bool = False  # the function takes the world first, and gets a line of its own


def _product(left: Value, right: Value) -> Value:
    check_bits(bits_of(left) + bits_of(right))
    return left * right


def _quotient(dividend: Value, divisor: Value) -> Value:
    magnitude = abs(dividend) // abs(_nonzero(divisor))
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def _ratio(dividend: Value, divisor: Value) -> Value:
    from fractions import Fraction  # slow to import, and few programs need it

    check_bits(bits_of(dividend) + bits_of(divisor))
    return Fraction(dividend) / _nonzero(divisor)


def _nonzero(divisor: Value) -> Value:
    if divisor == 0:
        raise DivisionByZeroError("Division by zero")
    return divisor


def _selector(field: str) -> Callable[[Value], Value]:
    def select(pair: Value) -> Value:
        if pair is NIL:
            hint = "Test the list with null?(...) first."
            raise WrongTypeError(f"{field}: expected a pair, but found the empty list", hint=hint)
        return getattr(pair, field)

    return select


def _print(world: World, value: Value) -> Value:
    world.write(f"{expval.write(value, world.settings)}\n")
    return 1


BOOK = (
    Operator("diff", "-", "-", (NUM, NUM), NUM, operator.sub),
    Operator("zero?", "zero?", "zero?", (NUM,), BOOL, lambda num: num == 0),
)

EXERCISES = (
    Operator("minus", "minus", "-", (NUM,), NUM, operator.neg),
    Operator("add", "+", "+", (NUM, NUM), NUM, operator.add),
    Operator("mul", "*", "*", (NUM, NUM), NUM, _product),
    Operator("div", "/", "quotient", (NUM, NUM), NUM, _quotient),
    Operator("equal?", "equal?", "=", (NUM, NUM), BOOL, operator.eq),
    Operator("greater?", "greater?", ">", (NUM, NUM), BOOL, operator.gt),
    Operator("less?", "less?", "<", (NUM, NUM), BOOL, operator.lt),
    Operator("cons", "cons", "cons", (None, None), None, Pair),
    Operator("car", "car", "car", (LIST,), None, _selector("car")),
    Operator("cdr", "cdr", "cdr", (LIST,), None, _selector("cdr")),
    Operator("null?", "null?", "null?", (None,), BOOL, lambda value: value is NIL),
    Operator("print", "print", "print", (None,), None, _print, effect=True),
)

BY_SYMBOL = {row.symbol: row for row in (*BOOK, *EXERCISES)}


def in_force(row: Operator, settings: Settings) -> Operator:
    """The row as the `division` setting has it."""
    if row.function is _quotient and settings.division == "exact":
        return row._replace(scheme="/", function=_ratio)
    return row
