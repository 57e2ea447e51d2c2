"""Values as Scheme's `write` prints them, however long, deep or cyclic."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from eopl_repl.errors import LimitError
from eopl_repl.machine import costs
from eopl_repl.machine.capture import MOST_TEXT
from eopl_repl.machine.shapes import dots_if
from eopl_repl.machine.values import NIL, HeapValue, Pair, Value
from eopl_repl.machine.world import charge
from eopl_repl.syntax.numerals import write_integer

# Shared structure can make a small value print exponentially long.
_MOST_ATOMS = 3_000_000
_ATOM = 12  # the work of writing one


class CompoundValue(HeapValue):
    """A value other than a pair that holds values: a vector, a record."""

    __slots__ = ()

    def written_parts(self) -> tuple[str, Sequence[Value], str]:
        """Its opening, its elements and its closing."""
        raise NotImplementedError


class Bracket(str):
    """A piece of a printed value that opens or closes a list, unlike a "(" inside a string."""


OPENING, CLOSING = Bracket("("), Bracket(")")


class PrintedValue(str):
    """A value's text, with the pieces that it was joined from, so that a view can break it."""

    pieces: Sequence[str]

    @classmethod
    def of(cls, pieces: Sequence[str]) -> "PrintedValue":
        text = cls("".join(pieces))
        text.pieces = [inner for piece in pieces for inner in getattr(piece, "pieces", [piece])]
        return text


def write(value: Value, other: Callable[[Value], str], budget: int | None = None) -> str:
    """`other` writes a language's own atoms. After `budget` atoms the rest is `...`."""
    return "".join(printed_pieces(value, other, budget))


def printed_pieces(value: Value, other: Callable[[Value], str], budget: int | None) -> list[str]:
    """The value's text as atoms, brackets and single spaces."""
    if not isinstance(value, (Pair, CompoundValue)):
        return [_atom(value, other)]
    cyclic = _cycle_entries(value, budget)
    labels: dict[int, int] = {}
    out: list[str] = []
    left = _MOST_ATOMS if budget is None else budget
    room = MOST_TEXT
    # The stack holds text to print, and values. A value in a 1-tuple is the rest of an open list.
    stack: list[Value | str | tuple[Value]] = [value]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            out.append(item)
            continue
        if type(item) is tuple and item[0] is NIL:
            continue
        if left <= 0:
            if budget is None:
                raise _too_big(_MOST_ATOMS, "items")
            out += (" ", "...") if type(item) is tuple else ("...",)
            continue
        if isinstance(item, tuple):
            rest = item[0]
            if isinstance(rest, Pair) and id(rest) not in cyclic:
                stack += ((rest.cdr,), rest.car, " ")
            else:
                stack += (rest, " ", ".", " ")
            continue
        left -= 1
        charge(_ATOM)
        if id(item) in labels:
            out.append(f"#{labels[id(item)]}#")
            continue
        if id(item) in cyclic:
            out.append(f"#{labels.setdefault(id(item), len(labels))}=")
        if isinstance(item, Pair):
            stack += (CLOSING, (item.cdr,), item.car, OPENING)
        elif isinstance(item, CompoundValue):
            opening, elements, closing = item.written_parts()
            stack += (*_punctuation(closing), *_spaced(elements, left), *_punctuation(opening))
        else:
            out.append(_atom(item, other))
            if (room := room - len(out[-1])) < 0:
                if budget is None:
                    raise _too_big(MOST_TEXT, "characters")
                left = 0
    return out


@lru_cache(maxsize=256)
def _punctuation(text: str) -> list[str]:
    """The pieces of a compound value's opening or closing, such as `#(struct:leaf `, last first."""
    pieces = [piece for piece in re.split(r"(#?[({]|[)} ])", text) if piece]
    return [Bracket(piece) if piece[-1] in "(){}" else piece for piece in reversed(pieces)]


def _too_big(most: int, what: str) -> LimitError:
    return LimitError(f"The value is too big to print: over {most:,} {what}")


def _spaced(elements: Sequence[Value], most: int) -> list[Value | str]:
    """Elements with spaces between them, last first."""
    shown: list[Value | str] = [*elements[:most], *dots_if(len(elements) > most)]
    spaced: list[Value | str] = [" "] * (2 * len(shown) - 1)
    spaced[::2] = shown[::-1]
    return spaced


def _atom(value: Value, other: Callable[[Value], str]) -> str:
    if type(value) is bool:
        return "#t" if value else "#f"
    if type(value) is int:
        return numeral(value)
    if value is NIL:
        return "()"
    if not isinstance(value, (HeapValue, float)):  # a Fraction, which is slow to import
        return f"{numeral(value.numerator)}/{numeral(value.denominator)}"
    text = other(value)
    charge(costs.of_printing(text))
    return text


def numeral(number: int) -> str:
    charge(costs.of_numeral(number.bit_length()))
    return write_integer(number)


def _cycle_entries(value: Value, budget: int | None) -> set[int]:
    """The ids of the containers that are reached again from inside themselves."""
    entries: set[int] = set()
    is_open: dict[int, bool] = {}
    stack: list[Value | tuple[int]] = [value]
    while stack and (budget is None or len(is_open) <= 2 * budget):
        item = stack.pop()
        if type(item) is tuple:
            is_open[item[0]] = False
        elif not isinstance(item, (Pair, CompoundValue)):
            continue
        elif id(item) in is_open:
            if is_open[id(item)]:
                entries.add(id(item))
        else:
            is_open[id(item)] = True
            inside = (item.car, item.cdr) if isinstance(item, Pair) else item.written_parts()[1]
            inside = inside[:budget]
            charge(2 * len(inside))
            stack += ((id(item),), *inside[::-1])
    return entries
