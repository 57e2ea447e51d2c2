"""The ways in which people write a value: as a constant, as it is printed, or as it is built."""

from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.checker.substitution.reading import ELIDED
from eopl_repl.derivation.substitution.dialect import Dialect
from eopl_repl.languages.scheme.data import NUMBERS, Symbol
from eopl_repl.languages.scheme.datums import Listing
from eopl_repl.languages.scheme.equivalence import is_equal
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import NIL, Pair, Value

_WORDS = {"true": True, "false": False, "nil": NIL, "null": NIL, "empty": NIL}


class Construction(NamedTuple):
    """`list(a, b)` or `(cons a rest)`."""

    items: Sequence[Expression]
    rest: Expression | None


def is_elided(exp: Expression, dialect: Dialect) -> bool:
    return dialect.variable(exp) in (ELIDED, "...")


def is_constant_for(exp: Expression, value: Value, dialect: Dialect) -> bool:
    if (name := dialect.variable(exp)) is not None:
        meaning = dialect.global_value(name)
        return name in _WORDS and _WORDS[name] is value and (meaning is None or meaning is value)
    if not isinstance(exp, SchemeForm):
        return False
    if exp.literal:
        return _is_same(exp.value, value)
    # A list without its quote, unless that would be a call.
    datum = exp.datum
    if not isinstance(datum, Listing) or type(value) is not Pair:
        return False
    head = datum.items[0]
    while isinstance(head, Listing) and head.items:
        head = head.items[0]
    return not (head.name and dialect.is_taken(head.name)) and _is_same(datum.value(), value)


def construction_in(exp: Expression, dialect: Dialect) -> Construction | None:
    outline = dialect.outline(exp)
    parts = [part for _, part in outline.scopes]
    if isinstance(exp, SchemeForm):
        operator = dialect.global_value(dialect.variable(parts[0]) or "") if parts else None
        name = (
            getattr(operator, "name", None)
            if exp.operands == tuple(parts) and not dialect.keyword(outline)
            else None
        )
        parts = parts[1:]
    else:
        name = exp.name
    if name == "cons" and len(parts) == 2:
        return Construction(parts[:1], parts[1])
    return Construction(parts, None) if name == "list" else None


def _is_same(written: Value, value: Value) -> bool:
    """As `equal?`, but 2 may stand for 2.0, and dots for the rest of a list."""
    waiting = [(written, value)]
    while waiting:
        written, value = waiting.pop()
        if _is_dots(written) or (
            type(written) is Pair and _is_dots(written.car) and written.cdr is NIL
        ):
            if value is NIL:
                return False
        elif type(written) is Pair and type(value) is Pair:
            waiting += [(written.cdr, value.cdr), (written.car, value.car)]
        elif type(written) in NUMBERS and type(value) in NUMBERS:
            if written != value:
                return False
        elif type(written) is not type(value) or not is_equal(written, value):
            return False
    return True


def _is_dots(value: Value) -> bool:
    return type(value) is Symbol and value.name == "..."
