"""A pattern filled with its fields, and such a filling matched against another pattern.

That is how a form finds its equation, and how a right side builds new syntax.
"""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from itertools import product
from typing import Any, Final, NamedTuple, Protocol, TypeAlias

from eopl_repl.errors import ArityError
from eopl_repl.rules.runtime.form import EXPRESSION, Annotation, LetForm, Word
from eopl_repl.rules.syntax.patterns import (
    ANNOTATION,
    ANY_SORT,
    BOOL_EXPRESSION,
    IDENTIFIER,
    NUMBER,
    Literal,
    Meta,
    Pattern,
    Repeat,
    skeleton,
)
from eopl_repl.syntax.numerals import read_integer, write_integer
from eopl_repl.syntax.source import Span

# For each metavariable: a LetForm or a leaf, in a sequence for each repetition around it.
Fields: TypeAlias = dict[str, Any]
# A linked list of literals, fields and splices.
Pieces: TypeAlias = "tuple[Any, Pieces] | None"

FAILED: Final[Any] = object()
LEAVES = {IDENTIFIER: Word, NUMBER: int, ANNOTATION: Annotation}
_SAMPLED = 4  # repetitions of one pattern whose lengths are varied


class Tail(Sequence[Any]):
    """A sequence from an index on. With copies, a long `cond` would take quadratic time."""

    __slots__ = ("start", "whole")

    def __init__(self, items: Sequence[Any], start: int) -> None:
        self.whole: Sequence[Any] = items.whole if isinstance(items, Tail) else items
        self.start: int = start + (items.start if isinstance(items, Tail) else 0)

    def __len__(self) -> int:
        return len(self.whole) - self.start

    def __getitem__(self, index: Any) -> Any:
        return self.whole[self.start + index]


class Splice(NamedTuple):
    """A repetition's rows, from the one numbered `at`."""

    repeat: Repeat
    fields: Fields
    at: int


class Syntax(Protocol):
    pattern: Pattern
    sort: str
    is_declared: bool


class Syntaxes(Protocol):
    def beginning_with(self, word: str | None) -> Iterable[Syntax]:
        """Those that could begin with this word or mark, or with neither, in the order to try."""


def length(names: Sequence[str], fields: Fields) -> int:
    """Of the repetitions that these metavariables belong to."""
    size = len(fields[names[0]])
    for name in names[1:]:
        if len(fields[name]) != size:
            counts = f"{size} of {names[0]}, but {len(fields[name])} of {name}"
            raise ArityError(f"The equation pairs them off, and there are {counts}")
    return size


def row(names: Sequence[str], fields: Fields, at: int) -> Fields:
    return fields | {name: fields[name][at] for name in names}


def rows(repeat: Repeat, fields: Fields) -> Iterator[Fields]:
    return (row(repeat.names, fields, at) for at in range(length(repeat.names, fields)))


def leaves(pattern: Pattern, fields: Fields) -> Iterator[Any]:
    """What the metavariables stand for, in the order of the text."""
    for item in pattern:
        if isinstance(item, Meta):
            yield fields[item.name]
        elif isinstance(item, Repeat):
            for one in rows(item, fields):
                yield from leaves(item.items, one)


def mapped(pattern: Pattern, fields: Fields, change: Callable[[Any], Any]) -> Fields:
    """The fields with each leaf changed, in the order of the text."""
    changed: Fields = {}
    for item in pattern:
        if isinstance(item, Meta):
            changed[item.name] = change(fields[item.name])
        elif isinstance(item, Repeat):
            changed |= columns(item, [mapped(item.items, r, change) for r in rows(item, fields)])
    return changed


def columns(repeat: Repeat, found: Sequence[Fields]) -> Fields:
    return {name: [one[name] for one in found] for name in repeat.names}


def pieces(pattern: Pattern, fields: Fields, rest: Pieces = None) -> Pieces:
    for item in reversed(pattern):
        if isinstance(item, Meta):
            rest = fields[item.name], rest
        else:
            rest = Splice(item, fields, 0) if isinstance(item, Repeat) else item, rest
    return rest


def samples(pattern: Pattern, size: int | None = None) -> Iterator[Fields]:
    """Fields that stand for any. Each repetition has `size` rows, or else each of a few numbers."""
    repeats = [item for item in pattern if isinstance(item, Repeat)]
    choices = [
        [max(size, one.least)] if size is not None else range(one.least, 4 if n < _SAMPLED else 2)
        for n, one in enumerate(repeats[: 2 * _SAMPLED])
    ]
    for sizes in product(*choices):
        fields: Fields = {item.name: _any(item) for item in pattern if isinstance(item, Meta)}
        for repeat, count in zip(repeats, [*sizes, *[1] * len(repeats)], strict=False):
            inner = [next(samples(repeat.items, count)) for _ in range(count)]
            fields |= columns(repeat, inner)
        yield fields


def _any(meta: Meta) -> object:
    if meta.sort == ANNOTATION:
        return Annotation.unknown(meta.span)
    if meta.sort == IDENTIFIER:
        return Word(meta.name, meta.span)
    return 1 if meta.sort == NUMBER else any_phrase(meta.sort)


def any_phrase(sort: str) -> LetForm:
    phrase = LetForm()
    phrase.sort = sort
    return phrase


def is_of_sort(piece: object, sort: str) -> bool:
    """Only the parser tells a Bool-expression from an Expression."""
    if not isinstance(piece, LetForm):
        return type(piece) is LEAVES.get(sort)
    if piece.sort in (sort, ANY_SORT):
        return True
    return {piece.sort, sort} == {EXPRESSION, BOOL_EXPRESSION}


def _opened(stream: Pieces) -> Pieces:
    """With no splice in front."""
    while stream and type(stream[0]) is Splice:
        (repeat, fields, at), stream = stream
        size = length(repeat.names, fields)
        if at + 1 < size:
            stream = Splice(repeat, fields, at + 1), stream
            stream = (repeat.separator, stream) if repeat.separator else stream
        if at < size:
            stream = pieces(repeat.items, row(repeat.names, fields, at), stream)
    return stream


class Matcher:
    """Matches as the parser would, piece by piece. It neither builds a phrase nor opens one."""

    def whole(self, pattern: Pattern, stream: Pieces) -> Fields | None:
        fields: Fields = {}
        rest = self.begins(pattern, stream, fields)
        return fields if rest is not FAILED and self._is_empty(rest) else None

    def begins(self, pattern: Pattern, stream: Pieces, fields: Fields) -> Pieces:
        """What is left after the pattern, or FAILED."""
        for item in pattern:
            if isinstance(item, Repeat):
                stream = self._repetition(item, stream, fields)
            elif isinstance(item, Meta):
                fields[item.name], stream = self._meta(item, _opened(stream))
            else:
                stream = self._literal(item, _opened(stream))
            if stream is FAILED:
                break
        return stream

    def _is_empty(self, stream: Pieces) -> bool:
        return _opened(stream) is None

    def _literal(self, literal: Literal, stream: Pieces) -> Pieces:
        is_same = stream and type(stream[0]) is Literal and stream[0].text == literal.text
        return stream[1] if stream and is_same else FAILED

    def _meta(self, meta: Meta, stream: Pieces) -> tuple[Any, Pieces]:
        """What it stands for, and what is left."""
        return stream if stream and is_of_sort(stream[0], meta.sort) else (None, FAILED)

    def _repetition(self, repeat: Repeat, stream: Pieces, fields: Fields) -> Pieces:
        taken: Fields = {name: [] for name in repeat.names}
        if stream and type(splice := stream[0]) is Splice and _is_like(splice.repeat, repeat):
            length(splice.repeat.names, splice.fields)
            pairs = zip(repeat.names, splice.repeat.names, strict=True)
            taken = {name: Tail(splice.fields[other], splice.at) for name, other in pairs}
            stream = stream[1]
        while True:
            start, found = stream, dict[str, Any]()
            if repeat.separator and taken[repeat.names[0]]:
                start = self.begins((repeat.separator,), stream, found)
                start = stream if start is FAILED and repeat.optional else start
            if start is FAILED:
                break
            start = _opened(start)
            after = self.begins(repeat.items, start, found)
            if after is FAILED or after is start:  # Repeating an empty phrase would never end.
                break
            for name, column in taken.items():
                taken[name] = column if type(column) is list else list(column)
                taken[name].append(found[name])
            stream = after
        fields |= taken
        return stream if len(taken[repeat.names[0]]) >= repeat.least else FAILED


class OpeningMatcher(Matcher):
    """For a left side, which may spell out a part of the phrase to any depth."""

    def _is_empty(self, stream: Pieces) -> bool:
        return _first_token(stream) is None

    def _literal(self, literal: Literal, stream: Pieces) -> Pieces:
        stream = _first_token(stream)
        if stream is None or stream[0] is None:
            return FAILED  # type: ignore[no-any-return]
        token, rest = stream
        text = write_integer(token) if type(token) is int else token.text
        return rest if text == literal.text else FAILED

    def _meta(self, meta: Meta, stream: Pieces) -> tuple[Any, Pieces]:
        while stream and isinstance(stream[0], LetForm) and not is_of_sort(stream[0], meta.sort):
            stream = _opened(stream[0].pieces(stream[1]))
        return super()._meta(meta, stream)

    def _repetition(self, repeat: Repeat, stream: Pieces, fields: Fields) -> Pieces:
        """In `stmt1 {stmt}*(;)`, the separator between the two need not be written."""
        if stream and (rest := stream[1]) and type(splice := rest[0]) is Splice:
            is_between_rows = splice.at > 0 and stream[0] is splice.repeat.separator
            if is_between_rows and _is_like(splice.repeat, repeat):
                stream = rest
        return super()._repetition(repeat, stream, fields)


class BuildingMatcher(Matcher):
    """For a right side, whose pieces may spell out a phrase where the pattern has only a name."""

    def __init__(
        self,
        forms: Syntaxes,
        build: Callable[[Any, Fields], LetForm] = lambda form, fields: any_phrase(form.sort),
        keywords: Container[str] | None = None,
        site: Span | None = None,
    ) -> None:
        self._forms = forms
        self._build = build
        self._keywords = keywords  # any other word is a name; None makes every word a keyword
        self._site = site  # where such a name is said to stand

    def sorts_at(self, stream: Pieces) -> set[str]:
        """Those that a phrase which begins here may have."""
        first = stream[0] if (stream := _opened(stream)) else None
        word = first.text if type(first) is Literal else None
        sorts = {form.sort for form in self._forms.beginning_with(word)}
        return sorts | {first.sort, EXPRESSION} if isinstance(first, LetForm) else sorts

    def _meta(self, meta: Meta, stream: Pieces) -> tuple[Any, Pieces]:
        word = stream[0].text if stream and type(stream[0]) is Literal else None
        if stream and is_of_sort(token := self._token(stream[0]), meta.sort):
            return token, stream[1]
        for form in self._forms.beginning_with(word) if meta.is_phrase else ():
            fields: Fields = {}
            if form.sort == meta.sort:
                after = self.begins(form.pattern, stream, fields)
                if after is not FAILED:
                    return self._build(form, fields), after
        return None, FAILED

    def _token(self, piece: Any) -> Any:
        """A literal as the name or the number that it may be."""
        if type(piece) is not Literal:
            return piece
        if re.fullmatch("-?[0-9]+", piece.text):
            return read_integer(piece.text)
        is_keyword = self._keywords is None or piece.text in self._keywords
        if piece.text[0].isalpha() and not is_keyword:
            return Word(piece.text, self._site or piece.span)
        return piece


def _first_token(stream: Pieces) -> Pieces:
    """With neither a splice nor a phrase in front."""
    while (stream := _opened(stream)) and isinstance(stream[0], LetForm):
        stream = stream[0].pieces(stream[1])
    return stream


def _is_like(one: Repeat, other: Repeat) -> bool:
    return len(one.names) == len(other.names) and skeleton((one._replace(least=0),)) == skeleton(
        (other._replace(least=0),)
    )
