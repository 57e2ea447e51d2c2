"""Roots, powers, logarithms, trigonometry and random numbers."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from eopl_repl.errors import WrongTypeError
from eopl_repl.languages.scheme.data import Values
from eopl_repl.languages.scheme.library.arithmetic import divide
from eopl_repl.languages.scheme.library.table import builtin, constant, define
from eopl_repl.languages.scheme.numerals import inexact, simplest
from eopl_repl.languages.scheme.primitives import checked, wrong_type
from eopl_repl.machine import costs
from eopl_repl.machine.values import Number
from eopl_repl.machine.world import World, charge
from eopl_repl.syntax.numerals import bits_of, check_bits

constant("pi", math.pi)


def _complex() -> WrongTypeError:
    return WrongTypeError("the result is not real, and complex numbers are not supported")


@builtin("integer-sqrt", "index")
def _isqrt(number: int) -> int:
    charge(costs.size(number) ** 2 // 2)
    return math.isqrt(number)


def _exact_root(number: int | Fraction, degree: int) -> Number | None:
    def root(n: int) -> int:
        return _isqrt(n) if degree == 2 else round(math.exp(math.log(n) / degree))

    if degree > 2 and not (degree < bits_of(number) < 1000):
        return None
    guess = Fraction(root(number.numerator), root(number.denominator))
    return simplest(guess) if guess**degree == number else None


@builtin("sqrt", "number")
def _sqrt(number: Number) -> Number:
    if number < 0:
        raise _complex()
    if isinstance(number, float):
        return math.sqrt(number)
    if (root := _exact_root(number, 2)) is not None:
        return root
    return math.sqrt(number) if inexact(number) < math.inf else inexact(_isqrt(int(number)))


define("exact-integer-sqrt", "index", lambda n: Values([root := _isqrt(n), n - root * root]))


def _bits_of_power(base: int | Fraction, power: int) -> int:
    product = abs(base.numerator) * base.denominator
    return int(math.log2(product) * power) if product > 1 else 0


@builtin("expt", "number number")
def _expt(base: Number, power: Number) -> Number:
    if type(power) is int and power == 0:
        return 1
    if not isinstance(base, float) and not isinstance(power, float):
        if isinstance(power, int):
            check_bits((bits_of(base) - 1) * abs(power))
            charge(power.bit_length() // 4 + costs.of_power(_bits_of_power(base, abs(power))))
            return simplest(Fraction(base) ** power)
        if base >= 0 and (root := base and _exact_root(base, power.denominator)) is not None:
            return _expt(root, power.numerator)
    try:
        return math.pow(inexact(base), inexact(power))
    except OverflowError:
        return -math.inf if base < 0 and power % 2 == 1 else math.inf
    except ValueError:
        if base == 0:
            return math.inf
        raise _complex() from None


def _real(function: Callable[[float], float], exact_at: int, number: Number) -> Number:
    if type(number) is int and number == exact_at:
        return int(function(number))
    try:
        return function(inexact(number))
    except OverflowError:
        return math.inf
    except ValueError:
        if abs(inexact(number)) == math.inf:
            return math.nan
        raise _complex() from None


for _name in ("exp", "sin", "cos", "tan", "asin", "acos"):
    define(_name, "number", partial(_real, getattr(math, _name), int(_name == "acos")))


@builtin("atan", "number number?")
def _atan(y: Number, x: Number = 1) -> Number:
    if type(y) is int and y == 0 and type(x) is not float and x >= 0:
        return divide(0, x)
    return math.atan2(inexact(y), inexact(x))


@builtin("log", "number number?")
def _log(number: Number, base: Number | None = None) -> Number:
    if base is not None:
        return divide(_log(number), _log(base))
    if number < 0:
        raise _complex()
    if number == 0:
        return -math.inf
    if isinstance(number, Fraction) and not 0 < inexact(number) < math.inf:
        return math.log(number.numerator) - math.log(number.denominator)
    return 0 if type(number) is int and number == 1 else math.log(number)


@builtin("random", "world number? exact?")
def _random(world: World, limit: Number = 1.0, end: int | None = None) -> Number:
    """The same seed gives the same numbers, so that a transcript replays."""
    seed = world.settings.seed
    if world.extras.get("seed") != seed:
        from random import Random

        world.extras.update(seed=seed, random=Random(seed))
    fraction: float = world.extras["random"].random()
    start = 0 if end is None else checked("exact", limit)
    size = limit if end is None else end - start
    if not size > 0 or isinstance(size, Fraction):
        raise wrong_type("a positive integer or decimal", size)
    if isinstance(size, float):
        return fraction * size
    # Only `random()` is promised to give the same numbers in every version of Python.
    charge(10 * costs.of_ratios(size, size))
    chosen = int(fraction * 2**53)
    for _ in range(extra := size.bit_length() // 32):
        chosen = chosen << 53 | int(world.extras["random"].random() * 2**53)
    return start + (chosen * size >> 53 * (1 + extra))
