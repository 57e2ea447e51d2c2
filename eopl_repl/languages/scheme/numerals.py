"""Scheme's numbers, to and from text."""

import math
import re
from fractions import Fraction

from eopl_repl.errors import LimitError
from eopl_repl.machine import arithmetic, costs
from eopl_repl.machine.printer import numeral
from eopl_repl.machine.values import Number
from eopl_repl.machine.world import charge
from eopl_repl.syntax.numerals import read_integer

_RADIXES = {"b": 2, "o": 8, "d": 10, "x": 16}
_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_NAMED = {"+inf.0": math.inf, "-inf.0": -math.inf, "+nan.0": math.nan, "-nan.0": math.nan}
_RATIO = re.compile(r"((?:#[bodxei]){0,2})([+-]?[0-9a-z]++)(?:/([0-9a-z]++))?")
_DECIMAL = re.compile(r"(?:#[dei]){0,2}([+-]?(?=\.?[0-9])[0-9]*+)\.?([0-9]*)(?:e([+-]?[0-9]+))?")
_LARGEST_EXPONENT = 100_000


def simplest(number: Number) -> Number:
    """A whole ratio is an integer."""
    return number.numerator if type(number) is Fraction and number.denominator == 1 else number


def inexact(number: Number) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def read_number(text: str, radix: int = 10) -> Number | None:
    """None if the text is no number."""
    charge(len(text) // 4)
    text = text.lower()
    if found := _RATIO.fullmatch(text):
        radix = next((_RADIXES[letter] for letter in found[1] if letter in _RADIXES), radix)
        above, below = _integer(found[2], radix), _integer(found[3] or "1", radix)
        if above is not None and below:
            number = above if below == 1 else simplest(arithmetic.ratio(above, below))
            return inexact(number) if "i" in found[1] else number
    if radix != 10 or not (found := _DECIMAL.fullmatch(text)):
        return _NAMED.get(text)
    if "#e" not in text:
        return float(text[found.start(1) :])
    exponent = _decimal(found[3] or "0") - len(found[2])
    if abs(exponent) > _LARGEST_EXPONENT:
        raise LimitError("This exact number has too many digits")
    charge(costs.of_power(4 * abs(exponent)))
    digits, scale = _decimal(found[1] + found[2]), Fraction(10) ** exponent
    return simplest(arithmetic.multiply(digits, scale))


def write_number(number: Number, radix: int = 10) -> str:
    if isinstance(number, float):
        return _write_float(number)
    if isinstance(number, Fraction):
        return f"{write_number(number.numerator, radix)}/{write_number(number.denominator, radix)}"
    if radix == 10:
        return numeral(number)
    if number < 0:
        return "-" + write_number(-number, radix)
    if number < radix:
        return _DIGITS[number]
    half = max(1, int(math.log(number, radix)) // 2)
    charge(20 + costs.size(number) ** 2)
    high, low = divmod(number, radix**half)
    return write_number(high, radix) + write_number(low, radix).zfill(half)


def _integer(text: str, radix: int) -> int | None:
    if text.lstrip("+-").strip(_DIGITS[:radix]):
        return None
    try:
        return _decimal(text) if radix == 10 else int(text, radix)
    except ValueError:
        return None


def _decimal(digits: str) -> int:
    charge(costs.of_numeral(len(digits) * 10 // 3))
    return read_integer(digits)


def _write_float(number: float) -> str:
    """The fewest digits that read back the same, with an exponent only when far from 1."""
    if not math.isfinite(number):
        return "+nan.0" if math.isnan(number) else f"{number:+}.0"
    mantissa, _, power = repr(number).partition("e")
    if not power:
        return mantissa
    exponent = int(power)
    sign = "-" if number < 0 else ""
    digits = mantissa.lstrip("-").replace(".", "")
    if 0 < exponent < 21:
        return f"{sign}{digits.ljust(exponent + 1, '0')}.0"
    return f"{mantissa}e{exponent}"
