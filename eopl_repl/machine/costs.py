"""How much work arithmetic and text take, for `World.charge`. Small operands cost nothing.

One unit is about the time to walk past one pair, or 32 bytes of memory.
"""

from eopl_repl.machine.values import Number

PAIR = 3  # making a pair, which the collector must then visit
CHANGE = 3  # changing an element, which a watched run keeps in its journal
JUMP = 12  # jumping to another context
_BITS = 256  # bits of a number in one unit
_WRITTEN_OUT = 8
_SCHOOLBOOK = 8  # units, up to which Python multiplies digit by digit


def size(number: Number) -> int:
    """A number's size in units, which is also the work of copying or negating it."""
    if type(number) is int:
        return number.bit_length() // _BITS
    if isinstance(number, float):
        return 0
    bits = number.numerator.bit_length() + number.denominator.bit_length()
    return bits // _BITS


def of_bits(bits: int) -> int:
    return bits // _BITS


def of_sum(a: Number, b: Number) -> int:
    """The work of a sum, a difference or a comparison."""
    return max(size(a), size(b)) if type(a) is int is type(b) else of_ratios(a, b)


def of_product(a: Number, b: Number) -> int:
    if not (type(a) is int is type(b)):
        return of_ratios(a, b)
    m, n = size(a), size(b)
    return m + n + _multiplying(min(m, n), max(m, n))


def of_quotient(a: Number, b: Number) -> int:
    """The work of long division, for a quotient or a remainder."""
    if not (type(a) is int is type(b)):
        return of_ratios(a, b)
    m, n = size(a), size(b)
    return m + 2 * n * max(m - n, 0)


def of_ratios(a: Number, b: Number) -> int:
    """The work of finding a greatest common divisor, which all arithmetic on ratios needs."""
    m, n = size(a), size(b)
    return 4 * (m + n) + m * n


def of_power(bits: int) -> int:
    """The work of a power with this many bits. Most of it is the last squaring."""
    half = bits // _BITS // 2
    return 2 * half + _multiplying(half, half)


def of_numeral(bits: int) -> int:
    """The work of turning an integer into digits, or back."""
    return 20 * (bits // _BITS) + 2 * of_power(bits) if bits > _BITS else 0


def of_slots(count: int) -> int:
    """The work of making or copying a vector."""
    return count // 4


def of_arguments(count: int) -> int:
    """The work of passing arguments. A step covers as many as a person would write out."""
    return 4 * count if count > _WRITTEN_OUT else 0


def of_text(text: str) -> int:
    """The work of making or searching a text. Beyond ASCII, a character may take four bytes."""
    return len(text) // (32 if text.isascii() else 8)


def of_printing(text: str) -> int:
    """Printing costs more than making a text, since it is escaped, copied and sent."""
    return len(text) // 4


def _multiplying(short: int, long: int) -> int:
    if short <= _SCHOOLBOOK:
        return short * long
    return int(long * _SCHOOLBOOK * (short / _SCHOOLBOOK) ** 0.585)  # Karatsuba's method
