"""Numbers. A result is exact when every argument is."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any

from eopl_repl.languages.scheme.data import NUMBERS
from eopl_repl.languages.scheme.library.table import LIBRARY, ORDERS, builtin, chained, define
from eopl_repl.languages.scheme.numerals import Number, inexact, simplest
from eopl_repl.languages.scheme.primitives import is_integer, wrong_type
from eopl_repl.machine.values import Value
from eopl_repl.syntax.numerals import bits_of, check_bits


def bits(number: Number) -> int:
    return 0 if isinstance(number, float) else bits_of(number)


def _combined(operation: Callable[[Any, Any], Number]) -> Callable[[Number, Number], Number]:
    def combine(a: Number, b: Number) -> Number:
        if type(a) is float or type(b) is float:
            return operation(inexact(a), inexact(b))
        return simplest(operation(a, b))

    return combine


_add, _subtract, _times = (_combined(f) for f in (operator.add, operator.sub, operator.mul))


def multiply(a: Number, b: Number) -> Number:
    if (type(a) is int and a == 0) or (type(b) is int and b == 0):
        return 0
    check_bits(bits(a) + bits(b))
    return _times(a, b)


def divide(a: Number, b: Number) -> Number:
    if type(a) is int and a == 0 and b != 0:
        return 0
    if type(b) is float and b == 0:
        return math.copysign(math.inf, b) * inexact(a)
    if type(a) is float or type(b) is float:
        return inexact(a) / inexact(b)
    check_bits(bits(a) + bits(b))
    return simplest(Fraction(a) / b)


def _multiply_integers(a: int, b: int) -> int:
    check_bits(a.bit_length() + b.bit_length())
    return a * b


define("+", "number*", lambda *numbers: reduce(_add, numbers) if numbers else 0)
define("*", "number*", lambda *numbers: reduce(multiply, numbers) if numbers else 1)
define("-", "number number*", lambda a, *rest: reduce(_subtract, rest, a) if rest else -a)
define("/", "number number*", lambda a, *rest: reduce(divide, rest, a) if rest else divide(1, a))
for _name, _order in ORDERS.items():
    define(_name, "number number*", chained(_order))
for _name, _same in {
    "+": operator.add,
    "-": operator.sub,
    "*": _multiply_integers,
    **ORDERS,
}.items():
    LIBRARY[_name].on_integers = _same

define("1+ inc add1", "number", lambda n: n + 1)
define("-1+ 1- dec sub1", "number", lambda n: n - 1)
define("abs magnitude", "number", abs)
define("square sqr", "number", lambda n: multiply(n, n))
define("cube", "number", lambda n: multiply(n, multiply(n, n)))
define("sgn", "number", lambda n: _like([n], (n > 0) - (n < 0)))
define("max", "number number*", lambda *numbers: _like(numbers, max(numbers)))
define("min", "number number*", lambda *numbers: _like(numbers, min(numbers)))


def _like(arguments: Any, result: Number) -> Number:
    return inexact(result) if float in map(type, arguments) else result


def _on_integers(function: Callable[..., int]) -> Callable[..., Number]:
    return lambda *numbers: _like(numbers, function(*map(int, numbers)))


def _quotient(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def _remainder(a: int, b: int) -> int:
    return a % abs(b) if a >= 0 else -(-a % abs(b))


define("quotient truncate-quotient", "integer integer", _on_integers(_quotient))
define("remainder truncate-remainder", "integer integer", _on_integers(_remainder))
define("modulo floor-remainder", "integer integer", _on_integers(operator.mod))
define("floor-quotient", "integer integer", _on_integers(operator.floordiv))
define("gcd", "integer*", _on_integers(math.gcd))
define("lcm", "integer*", _on_integers(math.lcm))
define("bitwise-and", "exact*", lambda *numbers: reduce(operator.and_, numbers, -1))
define("bitwise-or bitwise-ior", "exact*", lambda *numbers: reduce(operator.or_, numbers, 0))
define("bitwise-xor", "exact*", lambda *numbers: reduce(operator.xor, numbers, 0))
define("bitwise-not", "exact", operator.invert)


@builtin("arithmetic-shift", "exact exact")
def _shift(number: int, places: int) -> int:
    check_bits(number.bit_length() + places)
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
    low, high = max(middle - radius, Fraction(0)), middle + radius
    terms = []
    while math.ceil(low) > high:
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
