"""Scheme's values, besides the machine's pairs and closures and Python's numbers and booleans."""

from collections.abc import Sequence
from contextvars import ContextVar
from fractions import Fraction
from functools import cache
from threading import Lock
from typing import Any, Final, TypeGuard, TypeVar
from weakref import WeakValueDictionary

from eopl_repl.errors import LimitError
from eopl_repl.machine import costs
from eopl_repl.machine.printer import CompoundValue
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import NIL, HeapValue, Number, Pair, Value, make_list
from eopl_repl.machine.world import charge

NUMBERS: Final = frozenset((int, Fraction, float))  # by exact type, as #t is no number
LONGEST = 10_000_000  # elements in a list, vector or string that one call makes
# Off while a program prints under `(print-struct #f)`. Our own views always show the fields.
SHOWS_FIELDS = ContextVar("shows fields", default=True)

Size = TypeVar("Size", bound=int | Fraction | float)


class Symbol(HeapValue):
    __slots__ = ("__weakref__", "name")

    def __init__(self, name: str) -> None:
        self.name = name


class Char(HeapValue):
    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


# Interned, so that equal ones are identical. A program's symbols must not outlive it.
char = cache(Char)
_symbols: WeakValueDictionary[str, Symbol] = WeakValueDictionary()
_interning = Lock()


def symbol(name: str) -> Symbol:
    if found := _symbols.get(name):
        return found
    with _interning:
        return _symbols.setdefault(name, Symbol(name))


class String(HeapValue):
    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


class Opaque(HeapValue):
    """A value that is only written, never read."""

    __slots__ = ()

    def written(self) -> str:
        raise NotImplementedError

    def in_term(self) -> str:
        return self.written()


class Comparable:
    """A value that is `equal?` to another of its class by what it holds."""

    __slots__ = ()

    def counterparts(self, other: Any) -> list[tuple[Value, Value]] | None:
        """The parts that must be `equal?`. None if the two differ anyway."""
        raise NotImplementedError


class Marker(Opaque):
    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name

    def written(self) -> str:
        return f"#<{self.name}>"


UNSPECIFIED: Final = Marker("void")
UNASSIGNED: Final = Marker("unassigned")  # in a letrec's frame, until the name gets its value


class Promise(Opaque):
    __slots__ = ("term",)

    def __init__(self, term: Term) -> None:
        self.term = term  # the delayed term, or its value once it is forced

    def written(self) -> str:
        return "#<promise>"


class Vector(CompoundValue):
    __slots__ = ("items",)

    def __init__(self, items: list[Value]) -> None:
        self.items = items

    def written_parts(self) -> tuple[str, Sequence[Value], str]:
        return "#(", self.items, ")"


class Values(CompoundValue):
    """The result of `values`, unless there is exactly one."""

    __slots__ = ("items",)

    def __init__(self, items: Sequence[Value]) -> None:
        self.items = items

    def written_parts(self) -> tuple[str, Sequence[Value], str]:
        return "#<values " if self.items else "#<values", self.items, ">"


class RecordType(Opaque):
    """What `define-record-type` makes, or one variant of a datatype."""

    __slots__ = ("datatype", "fields", "is_transparent", "name")

    def __init__(self, name: str, fields: Sequence[str], datatype: Any = None) -> None:
        self.name = name
        self.fields = fields
        self.datatype = datatype
        self.is_transparent = datatype is not None  # `equal?` looks at its fields

    def written(self) -> str:
        return f"#<record-type:{self.name}>"


class Record(CompoundValue):
    __slots__ = ("items", "type")

    def __init__(self, type: RecordType, items: list[Value]) -> None:
        self.type = type
        self.items = items

    def written_parts(self) -> tuple[str, Sequence[Value], str]:
        if self.type.datatype and not SHOWS_FIELDS.get():
            return f"#<{self.type.name}", (), ">"
        opening, closing = ("#(struct:", ")") if self.type.datatype else ("#[", "]")
        space = " " if self.items else ""
        return opening + self.type.name + space, self.items, closing


def is_stream_pair(value: object) -> TypeGuard[Pair]:
    return type(value) is Pair and type(value.cdr) is Promise


def is_number(value: Value) -> TypeGuard[Number]:
    return type(value) in NUMBERS


def spine(value: Value) -> tuple[list[Pair], Value]:
    """The pairs along the cdrs, and what ends them: a pair, if they go round."""
    pairs: list[Pair] = []
    mark, lap = None, 8  # Brent's way to find a cycle
    while type(value) is Pair and value is not mark:
        pairs.append(value)
        if len(pairs) == lap:
            mark, lap = value, 2 * lap
        value = value.cdr
    charge(len(pairs))
    return pairs, value


def new_list(items: Sequence[Value], tail: Value = NIL) -> Value:
    """`make_list`, with its work charged to the run."""
    charge(costs.PAIR * len(items))
    return make_list(items, tail)


def elements(value: Value) -> list[Value] | None:
    """None unless the value is a proper list."""
    pairs, end = spine(value)
    return [pair.car for pair in pairs] if end is NIL else None


def affordable(length: Size) -> Size:
    """Return the length, or raise an error if no list, vector or string may be that long."""
    if length > LONGEST:
        raise LimitError(f"the result would have over {LONGEST:,} elements")
    return length
