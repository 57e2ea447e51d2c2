"""Concrete syntax: how a piece of a program is written back as text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from eopl_repl.syntax.layout import Break, Doc, Group, Text
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Span

# Tokens and spaces, places to break, inner phrases, and lists of these that break together.
Concrete: TypeAlias = Iterable["str | Break | Phrase | Concrete"]


class Phrase:
    """A piece of a program."""

    __slots__ = ()
    span: Span | None

    def concrete(self) -> Concrete:
        """The phrase's text. A very long one should be lazy, as often only its start is wanted."""
        raise NotImplementedError

    def inner_phrases(self) -> Sequence["Phrase"]:
        """The phrases directly inside it that a derivation may show on their own."""
        return ()


def phrase_doc(phrase: Phrase, role: str = "") -> Doc:
    """The whole phrase, ready to be laid out."""

    def group(items: list[Doc | Break], part: object) -> Doc:
        return items[0] if len(items) == 1 and isinstance(items[0], Text) else Group(items)

    return concrete_doc(phrase.concrete(), lambda word: Text(word, role), group)


def concrete_doc(
    pieces: Concrete, word: Callable[[str], Doc], group: Callable[[list[Doc | Break], object], Doc]
) -> Doc:
    """`word` writes each token. `group` joins the items of a phrase or list, which it is given."""

    def doc(part: Phrase | Concrete) -> Doc:
        items: list[Doc | Break] = []
        for piece in part.concrete() if isinstance(part, Phrase) else part:
            if isinstance(piece, str):
                items.append(word(piece))
            else:
                items.append(piece if isinstance(piece, Break) else doc(piece))
        return group(items, part)

    with deep_recursion():
        return doc(pieces)


def flattened(pieces: Concrete) -> Iterator[str | Break | Phrase]:
    """The pieces without their nesting into lists. An inner phrase stays whole."""
    for piece in pieces:
        if isinstance(piece, (str, Break, Phrase)):
            yield piece
        else:
            yield from flattened(piece)


def pieces_of(pieces: Concrete) -> list[str | Phrase]:
    """The words and the phrases of a text, without its layout."""
    return [piece for piece in flattened(pieces) if not isinstance(piece, Break)]


def tokens_of(phrase: Phrase) -> Iterator[str]:
    """The phrase's text on one line, piece by piece."""
    stack = [iter(phrase.concrete())]
    while stack:
        piece = next(stack[-1], None)
        if piece is None:
            stack.pop()
        elif isinstance(piece, str):
            yield piece
        elif isinstance(piece, Break):
            yield " " * piece.size
        else:
            stack.append(iter(piece.concrete() if isinstance(piece, Phrase) else piece))


def unparse(phrase: Phrase, limit: int | None = None) -> str:
    """The phrase on one line. With a limit, only as many tokens as it takes to pass it."""
    if limit is None:
        return "".join(tokens_of(phrase))
    text = ""
    for token in tokens_of(phrase):
        text += token
        if len(text) > limit:
            break
    return text
