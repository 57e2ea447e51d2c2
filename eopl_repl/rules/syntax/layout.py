"""A form written back as text, with the places where it may break, from its pattern alone."""

from collections.abc import Iterator
from typing import Any

from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.rules.syntax.matching import Fields, leaves, length, rows
from eopl_repl.rules.syntax.patterns import (
    ANNOTATION,
    IDENTIFIER,
    Item,
    Literal,
    Meta,
    Pattern,
    Repeat,
    is_text,
    metas,
)
from eopl_repl.syntax.layout import Break
from eopl_repl.syntax.numerals import write_integer
from eopl_repl.syntax.phrases import Concrete

_INDENTED = Break(2, lazy=True)


def operator_of(pattern: Pattern) -> str | None:
    """The name, if it is like `name(exp,exp)`."""
    if len(pattern) < 3 or not isinstance(pattern[0], Literal) or pattern[1].spaced:
        return None
    is_call = is_text(pattern[1], "(") and is_text(pattern[-1], ")")
    return pattern[0].text if is_call and _is_listing(pattern[2:-1]) else None


def _is_listing(items: Pattern) -> bool:
    """Expressions with a comma between each two."""
    kinds = ""
    for item in items:
        if isinstance(item, Repeat):
            is_plain = len(item.items) == 1 and _is_phrase(item.items[0])
            is_led = is_text(item.items[0], ",") and _is_listing(item.items[1:])
            kinds += "e" if is_plain and is_text(item.separator, ",") else ",e" if is_led else "?"
        else:
            kinds += "e" if _is_phrase(item) else "," if is_text(item, ",") else "?"
    return kinds == ",".join("e" * kinds.count("e"))


def operator_call(operator: str, pattern: Pattern, fields: Fields) -> Concrete:
    """`-(x,1)`, but `-((f x), 1)`: the book's spacing."""
    operands: list[LetForm] = list(leaves(pattern, fields))
    has_compound = any(operand.compound for operand in operands)
    gap = Break(size=1 if has_compound else 0, lazy=len(operands) > 2)
    inside: list[Any] = []
    for operand in operands:
        if inside:
            inside += [",", gap]
        inside.append(operand)
    return [operator, "(", inside, ")"]


def laid_out(pattern: Pattern, fields: Fields, is_clause: bool = False) -> Iterator[Any]:
    """A keyword after an expression begins a row, and bindings stand in a column."""
    enclosed = is_text(pattern[0], "(")
    text, at = "", 0
    before: Item | None = None  # the last item that was not empty
    while at < len(pattern):
        item, end = pattern[at], _bindings_end(pattern, at)
        at, run = max(end, at + 1), pattern[at:end]
        if isinstance(item, Repeat) and not length(item.names, fields) and len(run) < 2:
            before = before if _is_inline(item) else item
            continue
        gap = _gap(before, item, enclosed, is_clause, bool(run))
        before = run[-1] if run else item
        if isinstance(gap, Break) or run or not _is_inline(item) or is_text(item, ")"):
            is_closer = is_text(item, ")") and text.count("(") > text.count(")")
            text += gap if isinstance(gap, str) else ""
            if text and not is_closer:
                yield text
                text = ""
            if isinstance(gap, Break):
                yield gap
        else:
            text += gap
        if run:
            yield _column(run, fields)
        elif _is_inline(item):
            text += _inline(item, fields)
        elif isinstance(item, Repeat):
            yield from _repeated(item, fields, enclosed)
        elif isinstance(item, Meta):
            yield fields[item.name]
    if text:
        yield text


def _gap(
    before: Item | None, item: Item, enclosed: bool, is_clause: bool, is_binding: bool
) -> str | Break:
    follows_phrase = before is not None and not _is_inline(before)
    if before is None or not (item.spaced or (isinstance(item, Repeat) and follows_phrase)):
        return ""
    if isinstance(item, Literal):
        return Break() if follows_phrase and item.text[0].isalpha() else " "
    if _is_inline(item) or (is_binding and not follows_phrase):
        return " "
    if follows_phrase:
        return Break(1, lazy=True) if enclosed else Break(2)
    if isinstance(item, Repeat):
        return Break(2)
    if is_text(before, ")"):
        return Break(2) if enclosed else _INDENTED
    return _INDENTED if is_clause and not getattr(before, "text", "a")[0].isalpha() else " "


def _repeated(repeat: Repeat, fields: Fields, enclosed: bool) -> Iterator[Any]:
    for index, row in enumerate(rows(repeat, fields)):
        if index and repeat.separator:
            yield (
                repeat.separator.text
                if repeat.separator.text in ",;"
                else f" {repeat.separator.text}"
            )
        if index:
            yield Break(1, lazy=True) if enclosed else Break(2)
        parts = list(laid_out(repeat.items, row, is_clause=True))
        yield parts[0] if len(parts) == 1 else parts


def _bindings_end(pattern: Pattern, start: int) -> int:
    """Where the run of `var = exp` and `var(var) = exp` that begins here ends."""
    item = pattern[start] if start < len(pattern) else None
    if isinstance(item, Repeat) and _bindings_end(item.items, 0) == len(item.items):
        return start if item.separator else _bindings_end(pattern, start + 1)
    if not (isinstance(item, Meta) and item.sort in (IDENTIFIER, ANNOTATION)):
        return start
    at = start + 1
    while at < len(pattern) and _is_inline(pattern[at]) and not is_text(pattern[at], "="):
        at += 1
    if at + 1 < len(pattern) and is_text(pattern[at], "=") and _is_phrase(pattern[at + 1]):
        return _bindings_end(pattern, at + 2)
    return start


def _column(run: Pattern, fields: Fields) -> Iterator[Any]:
    for index, binding in enumerate(_bindings(run, fields)):
        if index:
            yield Break()
        yield binding


def _bindings(run: Pattern, fields: Fields) -> Iterator[Concrete]:
    heading = ""
    for item in run:
        if isinstance(item, Repeat) and not _is_inline(item):
            for row in rows(item, fields):
                yield from _bindings(item.items, row)
        elif isinstance(item, Meta) and item.is_phrase:
            exp = fields[item.name]
            if exp.shorthand:
                *listed, body = exp.production.pattern[1:]
                heading += "".join([_inline(one, exp.fields) for one in listed])
                exp = exp.fields[body.name]
            yield [heading, " =", _INDENTED, exp]
            heading = ""
        elif not is_text(item, "="):
            if heading and item.spaced:
                heading += " "
            heading += _inline(item, fields)


def _inline(item: Item, fields: Fields) -> str:
    if isinstance(item, Literal):
        return item.text
    if isinstance(item, Meta):
        field = fields[item.name]
        return write_integer(field) if type(field) is int else str(field.text)
    between = item.separator.text if item.separator else ""
    texts = ["".join(laid_out(item.items, row)) for row in rows(item, fields)]
    if between in (",", ";"):
        return (f"{between} " if len(item.items) > 1 else between).join(texts)
    return f" {between} ".replace("  ", " ").join(texts)


def _is_phrase(item: Item) -> bool:
    return isinstance(item, Meta) and item.is_phrase


def _is_inline(item: Item) -> bool:
    """Whether it holds no expression."""
    if isinstance(item, Repeat):
        return not any(meta.is_phrase for meta, _ in metas(item.items))
    return not _is_phrase(item)
