"""Numbers. A result is exact when every argument is."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

from eopl_repl.languages.scheme.data import NUMBERS
from eopl_repl.languages.scheme.library.table import (
    ORDERS,
    builtin,
    chained,
    define,
    primitive_named,
)
from eopl_repl.languages.scheme.numerals import inexact, simplest
from eopl_repl.languages.scheme.primitives import is_integer, wrong_type
from eopl_repl.machine import arithmetic, costs
from eopl_repl.machine.values import Number, Value
from eopl_repl.machine.world import charge
from eopl_repl.syntax.numerals import check_bits

Binary: TypeAlias = Callable[[Any, Any], Number]


def _combined(on_floats: Binary, on_exact: Binary) -> Binary:
    def combine(a: Number, b: Number) -> Number:
        if type(a) is float or type(b) is float:
            return on_floats(inexact(a), inexact(b))
        return simplest(on_exact(a, b))

    return combine


_add = _combined(operator.add, arithmetic.add)
_subtract = _combined(operator.sub, arithmetic.subtract)
_times = _combined(operator.mul, arithmetic.multiply)


def multiply(a: Number, b: Number) -> Number:
    if (type(a) is int and a == 0) or (type(b) is int and b == 0):
        return 0
    return _times(a, b)


def divide(a: Number, b: Number) -> Number:
    if type(a) is int and a == 0 and b != 0:
        return 0
    if type(b) is float and b == 0:
        return math.copysign(math.inf, b) * inexact(a)
    if type(a) is float or type(b) is float:
        return inexact(a) / inexact(b)
    return simplest(arithmetic.ratio(a, b))


define("+", "number*", lambda *numbers: reduce(_add, numbers) if numbers else 0)
define("*", "number*", lambda *numbers: reduce(multiply, numbers) if numbers else 1)
define("-", "number number*", lambda a, *rest: reduce(_subtract, rest, a) if rest else -a)
define("/", "number number*", lambda a, *rest: reduce(divide, rest, a) if rest else divide(1, a))
for _name, _order in ORDERS.items():
    define(_name, "number number*", chained(arithmetic.as_a_sum(_order)))
    primitive_named(_name).on_integers = arithmetic.as_a_sum(_order)
primitive_named("+").on_integers = arithmetic.add
primitive_named("-").on_integers = arithmetic.subtract
primitive_named("*").on_integers = arithmetic.multiply

define("1+ inc add1", "number", lambda n: n + 1)
define("-1+ 1- dec sub1", "number", lambda n: n - 1)
define("abs magnitude", "number", abs)
define("square sqr", "number", lambda n: multiply(n, n))
define("cube", "number", lambda n: multiply(n, multiply(n, n)))
define("sgn", "number", lambda n: _like([n], (n > 0) - (n < 0)))
_max, _min = map(arithmetic.as_a_sum, (max, min))
define("max", "number number*", lambda *numbers: _like(numbers, reduce(_max, numbers)))
define("min", "number number*", lambda *numbers: _like(numbers, reduce(_min, numbers)))


def _like(arguments: Any, result: Number) -> Number:
    return inexact(result) if float in map(type, arguments) else result


def _on_integers(function: Callable[..., Number]) -> Callable[..., Number]:
    return lambda *numbers: _like(numbers, function(*map(int, numbers)))


def _dividing(function: Callable[[int, int], int]) -> Callable[..., Number]:
    def paid(a: int, b: int) -> int:
        charge(costs.of_quotient(a, b))
        return function(a, b)

    general = _on_integers(paid)

    def divided(a: Any, b: Any) -> Number:
        is_small = type(a) is int is type(b) and abs(a) < arithmetic.SMALL
        return function(a, b) if is_small else general(a, b)

    return divided


def _folding(function: Callable[[int, int], int], start: int) -> Callable[..., Number]:
    def paid(a: int, b: int) -> int:
        charge(costs.of_ratios(a, b))
        return function(a, b)

    return _on_integers(lambda *numbers: reduce(paid, numbers, start))


def _bitwise(function: Callable[[int, int], int], start: int) -> Callable[..., Number]:
    paid = arithmetic.as_a_sum(function)
    return lambda *numbers: reduce(paid, numbers, start)


def _remainder(a: int, b: int) -> int:
    return a % abs(b) if a >= 0 else -(-a % abs(b))


define("quotient truncate-quotient", "integer integer", _on_integers(arithmetic.quotient))
define("remainder truncate-remainder", "integer integer", _dividing(_remainder))
define("modulo floor-remainder", "integer integer", _dividing(operator.mod))
define("floor-quotient", "integer integer", _dividing(operator.floordiv))
define("gcd", "integer*", _folding(math.gcd, 0))
define("lcm", "integer*", _folding(math.lcm, 1))
define("bitwise-and", "exact*", _bitwise(operator.and_, -1))
define("bitwise-or bitwise-ior", "exact*", _bitwise(operator.or_, 0))
define("bitwise-xor", "exact*", _bitwise(operator.xor, 0))
define("bitwise-not", "exact", operator.invert)


@builtin("arithmetic-shift", "exact exact")
def _shift(number: int, places: int) -> int:
    check_bits(number.bit_length() + places)
    charge(costs.of_bits(max(places, 0)))
    return number << places if places >= 0 else number >> -places


def _is_rational(value: Value) -> bool:
    return math.isfinite(value) if type(value) is float else type(value) in NUMBERS


@builtin("inexact->exact exact", "number")
def exact(number: Number) -> Number:
    if not _is_rational(number):
        raise wrong_type("a finite number", number)
    return simplest(Fraction(number))


def _rounding(name: str, whole: Callable[[Any], int]) -> None:
    def rounded(n: Number) -> Number:
        if type(n) is not float:
            return whole(n)
        return math.copysign(whole(n), n) if math.isfinite(n) else n

    define(name, "number", rounded)
    define(f"{name}->exact exact-{name}", "number", lambda n: whole(exact(n)))


_rounding("floor", math.floor)
_rounding("ceiling", math.ceil)
_rounding("truncate", math.trunc)
_rounding("round", round)


@builtin("rationalize", "number number")
def _rationalize(number: Number, tolerance: Number) -> Number:
    """The simplest ratio within the tolerance, by its continued fraction."""
    middle, radius = abs(Fraction(exact(number))), abs(Fraction(exact(tolerance)))
    charge(3 * costs.of_ratios(middle, radius))
    low, high = max(middle - radius, Fraction(0)), middle + radius
    terms = []
    while math.ceil(low) > high:
        charge(200 + 10 * (costs.size(low) + costs.size(high)))
        terms.append(whole := math.floor(low))
        low, high = 1 / (high - whole), 1 / (low - whole)
    result = Fraction(math.ceil(low))
    for whole in reversed(terms):
        result = whole + 1 / result
    return _like([number, tolerance], simplest(-result if number < 0 else result))


define("exact->inexact inexact", "number", inexact)
define("numerator", "number", lambda n: _like([n], Fraction(exact(n)).numerator))
define("denominator", "number", lambda n: _like([n], Fraction(exact(n)).denominator))
define("real-part", "number", lambda n: n)
define("imag-part", "number", lambda n: 0)
define("angle", "number", lambda n: math.pi if n < 0 else 0)

define("number? complex? real?", "any", lambda v: type(v) in NUMBERS)
define("rational?", "any", _is_rational)
define("integer?", "any", is_integer)
define("exact-rational?", "any", lambda v: type(v) in (int, Fraction))
define("exact-integer?", "any", lambda v: type(v) is int)
define("exact-nonnegative-integer? natural?", "any", lambda v: type(v) is int and v >= 0)
define("exact-positive-integer?", "any", lambda v: type(v) is int and v > 0)
define("exact?", "number", lambda n: type(n) is not float)
define("inexact?", "number", lambda n: type(n) is float)
define("nan?", "number", lambda n: n != n)
define("finite?", "number", _is_rational)
define("infinite?", "number", lambda n: abs(n) == math.inf)
define("zero?", "number", lambda n: n == 0)
define("positive?", "number", lambda n: n > 0)
define("negative?", "number", lambda n: n < 0)
define("even?", "integer", lambda n: n % 2 == 0)
define("odd?", "integer", lambda n: n % 2 == 1)
