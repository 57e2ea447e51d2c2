"""Data as they were written, with their places. Every expression is analysed from one."""

from collections.abc import Sequence
from typing import Any

from eopl_repl.errors import LimitError
from eopl_repl.languages.scheme.data import Opaque, String, Symbol, Vector, spine, symbol
from eopl_repl.languages.scheme.writing import write
from eopl_repl.machine.values import NIL, Pair, Value, make_list
from eopl_repl.machine.world import charge
from eopl_repl.syntax.layout import Break
from eopl_repl.syntax.phrases import Concrete, Phrase, unparse
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import MAX_NESTING, MAX_SIZE, Span

QUOTE_MARKS = {"'": "quote", "`": "quasiquote", ",": "unquote", ",@": "unquote-splicing"}
_MARK_OF = {name: mark for mark, name in QUOTE_MARKS.items()}

# How many parts stay beside the keyword when the rest are indented below it.
_HEADINGS = {
    "begin": 0,
    **dict.fromkeys(
        ("define", "lambda", "λ", "named-lambda", "let", "let*", "letrec", "letrec*"), 1
    ),
    **dict.fromkeys(("when", "unless", "case", "do", "fluid-let", "define-record-type"), 1),
    **dict.fromkeys(("cases", "define-datatype"), 1),
    **dict.fromkeys(("define-syntax", "define-syntax-rule", "syntax-rules", "let-syntax"), 1),
    **dict.fromkeys(("match", "for", "for*", "for/list", "test-case", "module+"), 1),
    "module": 2,
}
_NAMED = ("let", "cases", "define-datatype")  # a name after these belongs with the keyword
_SHORT_NAME = 12


class Datum(Phrase):
    __slots__ = ("span",)
    name: str | None = None  # the name, if the datum is a symbol

    def shown(self) -> str | None:
        """A symbol's name in a trace."""
        return self.name

    def value(self) -> Value:
        """The value that quoting the datum gives. This recurses, so call it inside
        `deep_recursion`.
        """
        raise NotImplementedError


class Atom(Datum):
    __slots__ = ("atom", "name")

    def __init__(self, span: Span | None, atom: Value) -> None:
        self.span = span
        self.atom = atom
        self.name = atom.name if type(atom) is Symbol else None

    def value(self) -> Value:
        return self.atom

    def concrete(self) -> Concrete:
        if (name := self.shown()) is not None:
            return [write(symbol(name))]
        return [self.atom.in_term() if isinstance(self.atom, Opaque) else write(self.atom)]


class Keyword(Atom):
    """A keyword in a derived form's expansion. It names the special form whatever the program
    binds.
    """

    __slots__ = ()


class ListDatum(Datum):
    __slots__ = ("is_built_in", "items", "tail")

    def __init__(
        self,
        span: Span | None,
        items: Sequence[Datum],
        tail: Datum | None = None,
        is_built_in: bool = False,
    ) -> None:
        self.span = span
        self.items = items
        self.tail = tail
        self.is_built_in = is_built_in  # a built-in form has made it, for its own work

    @property
    def head(self) -> str | None:
        return self.items[0].name if self.items else None

    def value(self) -> Value:
        values = [item.value() for item in self.items]
        return make_list(values, self.tail.value() if self.tail else NIL)

    def concrete(self) -> Concrete:
        if self.head in _MARK_OF and len(self.items) == 2 and not self.tail:
            return [_MARK_OF[self.head], self.items[1]]
        if self.tail:
            return _bracketed([*self.items, ".", self.tail], None)
        return _bracketed(self.items, self.items[0].shown() if self.items else None)


class VectorDatum(Datum):
    __slots__ = ("items",)

    def __init__(self, span: Span | None, items: Sequence[Datum]) -> None:
        self.span = span
        self.items = items

    def value(self) -> Value:
        return Vector([item.value() for item in self.items])

    def concrete(self) -> Concrete:
        return ["#(", _separated(self.items), ")"]


class Remainder(Datum):
    """`(keyword item ...)` from one item on. The remainders of a long form share its items."""

    __slots__ = ("first", "items", "keyword")

    def __init__(self, keyword: str, items: Sequence[Datum], first: int) -> None:
        self.span = items[first].span
        self.keyword = keyword
        self.items = items
        self.first = first

    def concrete(self) -> Concrete:
        return _bracketed([self.keyword, *self.items[self.first :]], self.keyword)


def inside(datum: Datum) -> Sequence[Datum]:
    """The datums directly inside it."""
    if isinstance(datum, ListDatum):
        return [*datum.items, datum.tail] if datum.tail else datum.items
    return datum.items if isinstance(datum, VectorDatum) else ()


def string_in(datum: Datum) -> str | None:
    """The text of a datum that is a string."""
    return datum.atom.text if isinstance(datum, Atom) and isinstance(datum.atom, String) else None


def abridged(datum: Datum, most: int = 40) -> str:
    """Its text, for a message."""
    text = unparse(datum, most)
    return text if len(text) <= most else f"{text[: most - 3]}..."


def datum_of(value: Value, span: Span | None) -> Datum:
    """A value as a program, for `eval`. All of it has the place of that call."""
    size = 0

    def convert(value: Value, depth: int) -> Datum:
        nonlocal size
        size += 1
        charge(60)  # most of it for the analysis that follows
        pairs, end = spine(value)
        if depth > MAX_NESTING or size > MAX_SIZE or type(end) is Pair:
            raise LimitError("the expression is cyclic, too deep or too long")
        if not pairs and value is not NIL:
            return Atom(span, value)
        items = [convert(pair.car, depth + 1) for pair in pairs]
        return ListDatum(span, items, None if end is NIL else Atom(span, end))

    with deep_recursion():
        return convert(value, 0)


def _bracketed(items: Sequence[Any], head: str | None) -> Concrete:
    """Indented as Scheme programs are."""
    if head is None or len(items) < 2:
        return ["(", _separated(items), ")"]
    # The head is a plain word, not a phrase, so that a long form is never cut right after it.
    word = write(symbol(head))
    if head in _HEADINGS:
        if head in _NAMED and items[1].name is not None:
            word, items = f"{word} {write(symbol(items[1].shown()))}", items[1:]
        split = 1 + _HEADINGS[head]
        heading = [piece for item in items[1:split] for piece in (" ", item)]
        return ["(", word, *heading, *[p for item in items[split:] for p in (Break(2), item)], ")"]
    gap = " " if len(head) <= _SHORT_NAME else Break(2, lazy=True)
    return ["(", word, gap, _separated(items[1:]), ")"]


def _separated(items: Sequence[Any]) -> Concrete:
    gap = Break(lazy=not any(isinstance(item, ListDatum) for item in items))
    return [piece for item in items for piece in (gap, item)][1:]
