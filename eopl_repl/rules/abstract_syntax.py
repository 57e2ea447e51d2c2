"""From a form to its constructor and fields, and from those back to a program's text."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from eopl_repl.rules.productions import Production
from eopl_repl.rules.runtime.form import Annotation, Field, LetForm, Word
from eopl_repl.rules.syntax.matching import Fields, leaves, rows
from eopl_repl.rules.syntax.patterns import Literal, Meta, Pattern, Repeat, metas
from eopl_repl.syntax.numerals import write_integer

# The book has one of what these repeat, and so one is not written as a list.
_SINGULAR = ("let", "proc", "call", "letproc", "letrec")


class _UnfitError(Exception):
    """The fields are not those of this pattern."""


def abstract(production: Production, fields: Fields) -> Sequence[object]:
    """As SLLGEN has it: a field for each metavariable, and a list for each repetition."""
    name = production.name

    def field(value: Any) -> object:
        if isinstance(value, (Word, Annotation)):
            return value.text
        if isinstance(value, (LetForm, int)):
            return write_integer(value) if isinstance(value, int) else value
        return field(value[0]) if name in _SINGULAR and len(value) == 1 else [*map(field, value)]

    found: list[object] = [production.constructor]
    for item in production.pattern:
        inside = [meta for meta, _ in metas((item,))]
        if isinstance(item, Repeat) and len(inside) > 1 and all(m.is_phrase for m in inside):
            found.append([list(leaves(item.items, row)) for row in rows(item, fields)])  # clauses
        else:
            found += [field(fields[meta.name]) for meta in inside]
    return found


def text_of(
    productions: Iterable[Production], constructor: str, fields: Sequence[Field]
) -> str | None:
    for production in productions:
        if constructor in (production.name, production.constructor):
            names = [meta.name for meta, _ in production.metas]
            try:
                return _text(production.pattern, _by_name(names, fields))
            except _UnfitError:
                continue
    return None


def _by_name(names: Sequence[str], fields: Sequence[Field]) -> dict[str, Field]:
    if len(fields) == 1 < len(names) and all(len(row) == len(names) for row in fields[0]):
        fields = [[row[at] for row in fields[0]] for at in range(len(names))]  # clauses
    if len(fields) != len(names):
        raise _UnfitError
    return dict(zip(names, fields, strict=True))


def _text(pattern: Pattern, fields: Mapping[str, Field]) -> str:
    texts = []
    for item in pattern:
        if isinstance(item, Literal):
            text = item.text
        elif isinstance(item, Meta):
            if not isinstance(field := fields[item.name], str):
                raise _UnfitError
            text = field
        else:
            columns = [_listed(fields[name]) for name in item.names]
            if len(set(map(len, columns))) > 1:
                raise _UnfitError
            rows = [dict(zip(item.names, row, strict=True)) for row in zip(*columns, strict=True)]
            between = f"{item.separator.text} " if item.separator else " "
            text = between.join([_text(item.items, row) for row in rows])
        texts.append(f" {text}" if item.spaced else text)
    return "".join(texts).strip()


def _listed(field: Field) -> Sequence[Field]:
    """Where the book has one of what a form repeats, it is not written as a list."""
    return [field] if isinstance(field, str) else field
