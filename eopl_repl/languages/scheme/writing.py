"""Values as text: for `write`, for `display`, in messages and in the terms of a trace."""

import re
from collections.abc import Callable, Sequence
from contextvars import Context
from functools import lru_cache
from typing import cast

from eopl_repl.languages.scheme.data import (
    UNSPECIFIED,
    Char,
    Opaque,
    Promise,
    String,
    Symbol,
    is_stream_pair,
)
from eopl_repl.languages.scheme.numerals import read_number, write_number
from eopl_repl.machine import printer
from eopl_repl.machine.terms import Term, is_value
from eopl_repl.machine.values import NIL, Closure, Number, Pair, Thunk, Unknown, Value
from eopl_repl.machine.world import charge
from eopl_repl.syntax.phrases import unparse

CHARACTER_NAMES = {
    "space": " ",
    "newline": "\n",
    "tab": "\t",
    "return": "\r",
    "null": "\0",
    "alarm": "\a",
    "backspace": "\b",
    "delete": "\x7f",
    "escape": "\x1b",
    "page": "\f",
    # Only read: the first name of each is written.
    "altmode": "\x1b",
    "linefeed": "\n",
    "nul": "\0",
    "rubout": "\x7f",
}
ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "a": "\a", "b": "\b", '"': '"', "\\": "\\"}

_NAME_OF = {text: name for name, text in reversed(CHARACTER_NAMES.items())}
_ESCAPED = {code: f"\\x{code:x};" for code in (*range(32), *range(127, 160))} | {
    ord(text): f"\\{letter}" for letter, text in ESCAPES.items()
}
_PLAIN_SYMBOL = re.compile(r"(?:#[%:]|(?!#|\.$))[^\s()\[\]{}\";'`,|]+")
_BRIEF = 12  # atoms of a value in a message
_LONGEST_ATOM = 60  # characters of a string or number in a message or a term


_DOT = cast(Value, ".")  # The printer passes a `str` through as it is.


class _Stream(printer.CompoundValue):
    """The part of a stream that has been forced, written `{1 2 ...}`."""

    def __init__(self, rest: Term, budget: int | None) -> None:
        self.items: list[Value] = []
        seen: set[int] = set()
        while is_stream_pair(rest) and id(rest) not in seen and len(seen) != budget:
            charge(4)
            seen.add(id(rest))
            self.items.append(rest.car)
            rest = cast(Promise, rest.cdr).term
        self.rest = rest

    def written_parts(self) -> tuple[str, Sequence[Value], str]:
        if self.rest is NIL:
            return "{", self.items, "}"
        if is_stream_pair(self.rest) or not is_value(self.rest):
            return "{", self.items, " ...}"
        return "{", [*self.items, _DOT, self.rest], "}"


def write(value: Value, budget: int | None = None) -> str:
    return _text(value, _written, budget)


def display(value: Value) -> str:
    return _text(value, _displayed, None)


def brief(value: Value) -> str:
    """A value in a message."""
    return _cut(write(value, _BRIEF), 2 * _LONGEST_ATOM)


def printed(value: Value, budget: int | None = None) -> str:
    """As Racket's `print` has it: data are quoted."""
    return _quote(value) + write(value, budget)


def in_term(value: Value, budget: int) -> str:
    """Data are quoted, so that a list cannot be taken for a combination."""
    if value is UNSPECIFIED:
        return "unspecified"
    if type(value) is int:
        return _leading_digits(value)
    return quoted(value, budget, _named)


def quoted(value: Value, budget: int, atom: Callable[[Value], str] | None = None) -> str:
    """`printed`, for a derivation, which may have to break a list over several rows."""
    whole = _Stream(value, budget) if is_stream_pair(value) else value
    pieces = printer.printed_pieces(whole, atom or _written, budget)
    if len(pieces) == 1 and not _quote(value):
        return pieces[0]
    return printer.PrintedValue.of(["'", *pieces] if _quote(value) else pieces)


@lru_cache(maxsize=8)  # one number stands on many lines in a row
def _leading_digits(number: int) -> str:
    """To write every digit of a huge one, only to cut them, would take most of a trace's time."""
    most = 10 * _LONGEST_ATOM
    unseen = max(int(number.bit_length() * 0.30102) - most - 2, 0)
    head = (abs(number) >> unseen) // 5**unseen
    sign = "-" if number < 0 else ""
    return _cut(sign + write_number(head), most)


def _quote(value: Value) -> str:
    is_data = value is NIL or isinstance(value, (Symbol, Pair))
    return "'" if is_data and not is_stream_pair(value) else ""


def _text(value: Value, atom: Callable[[Value], str], budget: int | None) -> str:
    return printer.write(_Stream(value, budget) if is_stream_pair(value) else value, atom, budget)


def _written(value: Value) -> str:
    if isinstance(value, Symbol):
        return (_remembered if len(value.name) < _LONGEST_ATOM else _write_symbol)(value.name)
    if isinstance(value, String):
        return f'"{value.text.translate(_ESCAPED)}"'
    if isinstance(value, Char):
        text = value.text
        return "#\\" + _NAME_OF.get(text, text if text.isprintable() else f"x{ord(text):x}")
    if isinstance(value, Closure):
        return f"#<procedure:{value.code.label}>" if value.code.label else "#<procedure>"
    if isinstance(value, Thunk):
        return f"#<thunk:{_cut(unparse(value.exp, _LONGEST_ATOM), _LONGEST_ATOM)}>"
    if isinstance(value, Unknown):
        return value.name
    return value.written() if isinstance(value, Opaque) else write_number(cast(Number, value))


def _displayed(value: Value) -> str:
    if isinstance(value, Symbol):
        return value.name
    return value.text if isinstance(value, (String, Char)) else _written(value)


def _named(value: Value) -> str:
    if isinstance(value, Closure):
        return f"P{value.number}"
    if isinstance(value, String):
        return _written(String(_cut(value.text, _LONGEST_ATOM)))
    return value.in_term() if isinstance(value, Opaque) else _written(value)


def _write_symbol(name: str) -> str:
    plain = _PLAIN_SYMBOL.fullmatch(name) and read_number(name) is None
    return name if plain else f"|{name}|"


@lru_cache(maxsize=4096)
def _remembered(name: str) -> str:
    """A symbol's text, cached. No run is charged, or its work would depend on earlier runs."""
    return Context().run(_write_symbol, name)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most]}..."
