"""Data laid out over lines, by the commonest of the rules that Racket's `pretty-print` has."""

from collections.abc import Callable, Sequence

from eopl_repl.languages.scheme.data import Symbol, spine
from eopl_repl.machine.printer import CompoundValue
from eopl_repl.machine.values import NIL, Pair, Value
from eopl_repl.machine.world import charge
from eopl_repl.syntax.recursion import deep_recursion

_COLUMNS = 79
# How many parts stay beside the keyword, when the rest are indented below it.
_HEADINGS = {
    "begin": 0,
    **dict.fromkeys(("define", "lambda", "λ", "if", "set!", "when", "unless", "case"), 1),
    **dict.fromkeys(("let", "let*", "letrec", "let-values", "define-syntax"), 1),
}


def pretty(value: Value, text_of: Callable[[Value], str]) -> str:
    whole = text_of(value)
    if "#0=" in whole:  # it is cyclic
        return whole

    def lay(value: Value, column: int, closers: int) -> str:
        flat = text_of(value)
        charge(len(flat) + column)
        if column + len(flat) + closers <= _COLUMNS or not (parts := _parts(value)):
            return flat
        opening, items, closing = parts
        head = items[0].name if opening == "(" and type(items[0]) is Symbol else None
        beside, indent = 1, column + len(opening)  # how many items are on the first line
        if opening.endswith(" "):  # a structure's name
            opening, beside, indent = opening.rstrip(), 0, column + 2
        elif head in _HEADINGS:
            is_named = head == "let" and len(items) > 1 and type(items[1]) is Symbol
            beside, indent = 1 + _HEADINGS[head] + is_named, column + 2
        pieces, at = [opening], column + len(opening)
        for index, item in enumerate(items):
            if index >= beside:
                pieces.append("\n" + " " * (at := indent))
            elif index:
                pieces.append(" ")
            after = closers + len(closing) if index == len(items) - 1 else 0
            pieces.append(item if isinstance(item, str) else lay(item, at, after))
            at += len(pieces[-1]) + 1
        return "".join([*pieces, closing])

    with deep_recursion():
        return lay(value, 0, 0)


def _parts(value: Value) -> tuple[str, Sequence[Value | str], str] | None:
    if isinstance(value, Pair):
        pairs, end = spine(value)
        return "(", [*[pair.car for pair in pairs], *([] if end is NIL else [".", end])], ")"
    parts = value.written_parts() if isinstance(value, CompoundValue) else None
    return parts if parts and parts[1] else None
