"""Scheme's data as people write them, and how much of them a built-in procedure looks at."""

import re
from collections.abc import Callable, Iterator, Sequence

from eopl_repl.languages.scheme.data import NUMBERS, Symbol, Vector
from eopl_repl.languages.scheme.datums import Datum, ListDatum
from eopl_repl.languages.scheme.equivalence import is_equal
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.values import NIL, Pair, Unknown, Value

_BUILDS = ("cons", "list", "vector")
_IGNORES_ELEMENTS = re.compile(
    r"c[ad]+r|null\?|pair\?|length|append|reverse|(list|vector)-ref|map|apply"
)


def unquoted(datum: Datum, is_taken: Callable[[str], bool]) -> Value | None:
    """A symbol or a list that has lost its quote, unless it reads as a variable or a call."""
    if not (isinstance(datum, ListDatum) or datum.name):
        return None
    head = datum
    while isinstance(head, ListDatum) and head.items:
        head = head.items[0]
    return None if head.name and is_taken(head.name) else datum.value()


def is_same(written: Value, value: Value, is_quoted: bool) -> bool:
    """As `equal?`, but 2 may stand for 2.0, and dots for the rest of a list."""
    waiting = [(written, value)]
    while waiting:
        written, value = waiting.pop()
        if _is_dots(written.car if type(written) is Pair and written.cdr is NIL else written):
            if value is NIL:
                return False
        elif type(written) is Pair and type(value) is Pair:
            waiting += [(written.cdr, value.cdr), (written.car, value.car)]
        elif type(written) is Symbol and type(value) is Unknown and not is_quoted:
            if written.name != value.name:
                return False
        elif type(written) in NUMBERS and type(value) in NUMBERS:
            if written != value:
                return False
        elif type(written) is not type(value) or not is_equal(written, value):
            return False
    return True


def looked_at(procedure: Value, arguments: Sequence[Value]) -> Iterator[Value]:
    """All that the result of applying it may depend on."""
    yield procedure
    if not isinstance(procedure, Primitive) or procedure.name in _BUILDS:
        return
    sees_elements = not _IGNORES_ELEMENTS.fullmatch(procedure.name)
    waiting, seen = list(arguments), set()
    while waiting:
        yield (value := waiting.pop())
        if id(value) in seen:
            continue
        seen.add(id(value))
        if sees_elements and type(value) is Pair:
            waiting += (value.car, value.cdr)
        elif sees_elements and type(value) is Vector:
            waiting += value.items


def _is_dots(value: Value) -> bool:
    return type(value) is Symbol and value.name == "..."
