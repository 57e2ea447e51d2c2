"""Integers of any size, to and from text. Python's own conversions stop at 4,300 digits."""

from functools import cache
from typing import TYPE_CHECKING

from eopl_repl.errors import LimitError

if TYPE_CHECKING:
    from fractions import Fraction

_DIGITS = 600  # under the lowest limit that Python can be given
_BITS = 1900
_MOST_BITS = 2**23  # beyond this, one multiplication would outlast a Ctrl-C


def bits_of(number: "int | float | Fraction") -> int:
    if isinstance(number, float):
        return 0
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def check_bits(bits: int) -> None:
    if bits > _MOST_BITS:
        raise LimitError(f"The number would have more than {_MOST_BITS * 3 // 10:,} digits")


def read_integer(text: str) -> int:
    if len(text) <= _DIGITS:
        return int(text)
    if text[0] in "+-":
        return read_integer(text[1:]) * (-1 if text[0] == "-" else 1)
    half = len(text) // 2
    shift: int = 10**half
    return read_integer(text[:-half]) * shift + read_integer(text[-half:])


def write_integer(number: int) -> str:
    if number.bit_length() <= _BITS:
        return str(number)
    import decimal  # its multiplication is fast where int's division is quadratic

    @cache
    def two_to(power: int) -> decimal.Decimal:
        return decimal.Decimal(2) ** power

    def convert(part: int, bits: int) -> decimal.Decimal:
        if bits <= _BITS:
            return decimal.Decimal(part)
        half = bits // 2
        high = part >> half
        return convert(high, bits - half) * two_to(half) + convert(part - (high << half), half)

    with decimal.localcontext(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX):
        digits = f"{convert(abs(number), number.bit_length()):f}"
    return f"-{digits}" if number < 0 else digits
