"""A value as Racket's `print` has it: the expression that would make it."""

from collections.abc import Sequence

from eopl_repl.languages.scheme.data import Record, Symbol, Vector, new_list, spine, symbol
from eopl_repl.languages.scheme.writing import write
from eopl_repl.machine.printer import CompoundValue
from eopl_repl.machine.values import NIL, Pair, Value
from eopl_repl.syntax.recursion import deep_recursion


class _QuotedData(CompoundValue):
    def __init__(self, datum: Value) -> None:
        self.datum = datum

    def written_parts(self) -> tuple[str, Sequence[Value], str]:
        return "'", [self.datum], ""


def as_expression(value: Value) -> Value:
    if "#0=" in write(value):  # it is cyclic
        return _quoted(value)
    with deep_recursion():
        return _call(value) or _quoted(value)


def _quoted(value: Value) -> Value:
    return (
        _QuotedData(value) if value is NIL or isinstance(value, (Symbol, Pair, Vector)) else value
    )


def _call(value: Value) -> Value | None:
    """The call that makes the value. None means a quote will do, as it holds no open struct."""
    if is_struct := isinstance(value, Record) and value.written_parts()[0].startswith("#(struct:"):
        name, parts = value.type.name, value.items
    elif type(value) is Vector:
        name, parts = "vector", value.items
    elif type(value) is Pair:
        pairs, end = spine(value)
        parts = [*[pair.car for pair in pairs], *([] if end is NIL else [end])]
        name = "cons" if len(pairs) == 1 else "list*"
        if end is NIL:
            name = "list"
    else:
        return None
    calls = [_call(part) for part in parts]
    if not (is_struct or any(calls)):
        return None
    operands = [call or _quoted(part) for call, part in zip(calls, parts, strict=True)]
    return new_list([symbol(name), *operands])
