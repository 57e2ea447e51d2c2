"""A grammar as SLLGEN takes it: a list of (nonterminal (item ...) constructor)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from eopl_repl.errors import LimitError, ParseError
from eopl_repl.languages.scheme.data import String
from eopl_repl.languages.scheme.datums import Datum, ListDatum, string_in
from eopl_repl.languages.scheme.forms.form import Malformed, parts_of, word_of
from eopl_repl.languages.scheme.writing import write

_DEEPEST = 30  # repetitions or regular expressions inside one another


class GrammarString(NamedTuple):
    text: str

    def __str__(self) -> str:
        return write(String(self.text))


class Repetition:
    """`(arbno item ...)` or `(separated-list item ... separator)`. No two are the same."""

    def __init__(self, datum: ListDatum, items: "Items", separator: "Item | None") -> None:
        self.datum = datum
        self.items = items
        self.separator = separator

    def __str__(self) -> str:
        return f"({' '.join(map(str, [self.datum.head, *self.parts()]))})"

    def parts(self) -> "Items":
        return self.items if self.separator is None else (*self.items, self.separator)


Item: TypeAlias = str | GrammarString | Repetition  # a `str` is a nonterminal or a class of tokens
Items: TypeAlias = tuple[Item, ...]


class SllgenProduction(NamedTuple):
    nonterminal: str
    items: Items
    constructor: str

    def __str__(self) -> str:
        return f"({self.nonterminal} ({' '.join(map(str, self.items))}) {self.constructor})"


# Each production, with where it is written. One that is written twice counts once.
SllgenGrammar: TypeAlias = dict[SllgenProduction, Datum]


def grammar_of(datum: Datum) -> SllgenGrammar:
    grammar: SllgenGrammar = {}
    for row in parts_of(datum, "a list of productions"):
        left, right, action = parts_of(row, "a production (nonterminal (item ...) name)", 3, 3)
        items = _items(parts_of(right, "a list of items"), 0)
        grammar.setdefault(SllgenProduction(word_of(left), items, word_of(action)), row)
    return grammar


def _items(datums: Sequence[Datum], depth: int) -> Items:
    return tuple([_item(datum, depth) for datum in datums])


def _item(datum: Datum, depth: int) -> Item:
    check_depth(datum, depth)
    if (text := string_in(datum)) is not None:
        return GrammarString(text)
    if not isinstance(datum, ListDatum) or datum.head not in ("arbno", "separated-list"):
        if datum.name is None:
            raise Malformed("a name, a string, (arbno ...) or (separated-list ...)", datum)
        return datum.name
    if datum.head == "arbno":
        return Repetition(
            datum, _items(parts_of(datum, "(arbno item ...)", 2)[1:], depth + 1), None
        )
    *items, last = _items(parts_of(datum, "(separated-list item ... separator)", 3)[1:], depth + 1)
    if isinstance(last, Repetition):
        hint = 'Its last part is the separator, as in (separated-list expression ",").'
        raise ParseError("This separated-list has no separator", datum.span, hint)
    return Repetition(datum, tuple(items), last)


def check_depth(datum: Datum, depth: int) -> None:
    if depth > _DEEPEST:
        raise LimitError(f"This table for SLLGEN nests more than {_DEEPEST} deep", datum.span)


def every_item(grammar: SllgenGrammar) -> Iterator[Item]:
    """Those inside repetitions too."""
    waiting = [item for production in grammar for item in production.items][::-1]
    while waiting:
        yield (item := waiting.pop())
        if isinstance(item, Repetition):
            waiting += item.parts()[::-1]


def fields(items: Items) -> Iterator[tuple[str, int]]:
    """Each item that gives a field, and how many lists its values are inside."""
    for item in items:
        if isinstance(item, Repetition):
            yield from ((name, depth + 1) for name, depth in fields(item.items))
        elif isinstance(item, str):
            yield item, 0
