"""Scheme's values, and the unfinished work of its built-ins, as expressions."""

from collections.abc import Sequence
from typing import Any, cast

from eopl_repl.derivation.substitution.dialect import (
    Outline,
    Part,
    atom,
    listed,
)
from eopl_repl.derivation.substitution.scheme_forms import (
    combination,
)
from eopl_repl.languages.scheme import writing
from eopl_repl.languages.scheme.data import (
    NUMBERS,
    UNSPECIFIED,
    Char,
    Promise,
    Record,
    String,
    Symbol,
    Values,
    Vector,
    is_stream_pair,
)
from eopl_repl.languages.scheme.environments import value_in
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.shapes import Form, dots_if
from eopl_repl.machine.terms import ValueOf, is_value
from eopl_repl.machine.values import NIL, Closure, Environment, Pair, Value

_ATOMS = (*NUMBERS, bool, Symbol, String, Char, type(NIL))
# The words of a built-in's unfinished work that mean the same in a program.
_KEYWORDS = ("if", "and", "or", "begin", "cons-stream")
_PROCEDURES = ("list", "append", "cons", "cons*", "filter", "remove", "stream->list")


def spelling(value: Value, budget: int, top: Environment) -> Outline | ValueOf:
    if type(value) is Closure:
        code: Any = value.code
        return ValueOf(code, value.env)
    if is_stream_pair(value):
        return combination(["cons-stream", value.car, cast(Promise, value.cdr).term])
    if type(value) is Promise:
        return combination(["delay", value.term])
    if _is_data(value, budget):
        is_short = type(value) is int
        return atom(writing.in_term(value, budget) if is_short else writing.quoted(value, budget))
    maker, items = _maker(value, budget, top)
    return combination([maker, *items]) if maker else atom(writing.quoted(value, budget))


def _maker(value: Value, budget: int, top: Environment) -> tuple[Value | None, Sequence[Part]]:
    """The procedure that would build the value, and its arguments."""
    if value is UNSPECIFIED:
        return LIBRARY["void"], ()
    if type(value) is Pair:
        if (items := listed(value, budget)) is not None:
            return LIBRARY["list"], items
        return LIBRARY["cons"], [value.car, value.cdr]
    if isinstance(value, (Vector, Values)):
        items = [*value.items[:budget], *map(atom, dots_if(len(value.items) > budget))]
        return LIBRARY["vector" if type(value) is Vector else "values"], items
    if type(value) is Record and value.type.datatype:
        maker = value_in(value.type.name, top)
        return maker if isinstance(maker, Primitive) else None, value.items
    return None, ()


def shaped(shape: Form) -> Outline | None:
    """The work of a built-in such as `map`, if it is written in forms that a program has."""
    items: list[Part] = []
    item: Part
    for index, item in enumerate(shape.items):
        if type(item) is Form:
            item = shaped(item)
        elif type(item) is str and item == "...":
            item = atom(item)
        elif type(item) is str and (index or item not in _KEYWORDS):
            item = LIBRARY[item] if item in _PROCEDURES and not index else None
        if item is None:
            return None
        items.append(item)
    return combination(items)


def keeps_name(value: Value) -> bool:
    """Whether a value is written by its name: a procedure, or one with no text or with cycles."""
    if type(value) is Pair:
        return is_stream_pair(value)
    is_spelt = type(value) in (*_ATOMS, Vector, Values) or value is UNSPECIFIED
    return is_value(value) and not (is_spelt or (type(value) is Record and value.type.datatype))


def _is_data(value: Value, budget: int) -> bool:
    """Whether all that a line shows of it can be quoted."""
    waiting = [value]
    for _ in range(3 * budget):
        if not waiting:
            break
        item = waiting.pop()
        if type(item) is Pair:
            waiting += (item.cdr, item.car)
        elif type(item) is Vector:
            waiting += item.items[:budget][::-1]
        elif type(item) not in _ATOMS:
            return False
    return True
