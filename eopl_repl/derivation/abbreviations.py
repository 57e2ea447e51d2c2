"""Long expressions cut short, so that no two different ones look alike."""

import re
from bisect import bisect_left, insort
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.syntax.layout import Break, Doc, Group, Text
from eopl_repl.syntax.phrases import Concrete, Phrase, phrase_doc

ROLE = "program"

_WHOLE = 40  # characters; an expression no longer than this is never cut
_SHORTEST, _PREFERRED, _LONGEST = 8, 36, 160  # characters kept before the dots
_DOTS = "..."
_QUOTED = ('"', "|", "#\\")
_BRACKETED = re.compile(r"[^()]*[()],?|[^()]+")
_LEARNT = 2000  # phrases of one program that are compared before any is shown


class _Cut(NamedTuple):
    length: int
    depth: int  # of the phrase that ends here


class _Head(NamedTuple):
    """The start of a phrase's text."""

    text: str
    is_whole: bool
    gaps: list[int]  # where a row may end
    cuts: list[_Cut]  # after each whole subexpression
    early: _Cut  # between tokens, for when no subexpression ends soon enough


class Abbreviations:
    def __init__(self) -> None:
        self._docs: dict[Phrase, Doc] = {}
        self._heads: list[str] = []  # of the long phrases, sorted
        self._taken: dict[str, object] = {}  # each abbreviation, and what it stands for

    def learn(self, root: Phrase) -> None:
        """Abbreviate a phrase and those inside it together, so that no two look alike."""
        heads: dict[Phrase, _Head] = {}
        waiting = deque([root])
        while waiting and len(heads) < _LEARNT:
            phrase = waiting.popleft()
            if phrase not in self._docs and phrase not in heads:
                heads[phrase] = head = _head(phrase)
                if len(head.text) > _WHOLE:
                    waiting.extend(phrase.inner_phrases()[:_LEARNT])
                    self._note(head)
        for phrase, head in heads.items():
            self._docs[phrase] = self._choose(phrase, head)

    def doc(self, phrase: Phrase) -> Doc:
        if phrase not in self._docs:
            self.learn(phrase)
        return self._docs[phrase]

    def _note(self, head: _Head) -> None:
        at = bisect_left(self._heads, head.text)
        if not (head.is_whole and self._heads[at : at + 1] == [head.text]):
            insort(self._heads, head.text)

    def _shared(self, text: str) -> int:
        """The length of the longest start that this text shares with another long phrase."""
        at = bisect_left(self._heads, text)
        others = [*self._heads[max(at - 1, 0) : at], *self._heads[at + 1 : at + 2]]
        return max((common_length(text, other) for other in others), default=0)

    def _choose(self, phrase: Phrase, head: _Head) -> Doc:
        if len(head.text) <= _WHOLE // 2:
            return Text(head.text, ROLE)
        if len(head.text) <= _WHOLE:
            return phrase_doc(phrase, ROLE)
        shared = self._shared(head.text)
        cut = _best([cut for cut in head.cuts if cut.length > shared])
        if head.is_whole and cut is None:
            return phrase_doc(phrase, ROLE)
        cut = cut or _best(head.cuts) or head.early
        kept, ending = head.text[: cut.length].rstrip(), _ending(phrase, cut.length)
        if head.is_whole and len(kept + ending) + 4 > len(head.text):
            return phrase_doc(phrase, ROLE)
        # As a last resort, phrases that start alike are told apart by their line and column.
        where = "@{}:{}".format(*phrase.span.position()) if phrase.span else "@0:0"
        tag = where if cut.length <= shared else ""
        copies = 1
        meaning = head.text if head.is_whole else phrase
        while True:
            text = kept + ending.replace(_DOTS, _DOTS + tag, 1)
            if self._taken.setdefault(text, meaning) == meaning:
                return _breakable(text, [gap for gap in head.gaps if gap < len(kept)])
            tag = f"{where}.{copies}" if tag else where
            copies += 1


def common_length(one: Sequence[object], other: Sequence[object]) -> int:
    """The length of the longest start that the two share."""
    differing = (n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def _best(cuts: list[_Cut]) -> _Cut | None:
    """The earliest of the shallowest short cuts, or the earliest cut if none is short."""
    cuts = [cut for cut in cuts if cut.length >= _SHORTEST]
    short = [cut for cut in cuts if cut.length <= _PREFERRED]
    return min(short, key=lambda cut: cut.depth, default=None) or next(iter(cuts), None)


def _breakable(text: str, gaps: list[int]) -> Doc:
    items: list[Doc | Break] = []
    for start, end in zip([-1, *gaps], [*gaps, len(text)], strict=True):
        word = text[start + 1 : end]
        # As in minus(minus(minus(x ...))), which has no space to break at.
        is_run = len(word) > _WHOLE // 2 and not any(quote in word for quote in _QUOTED)
        for index, piece in enumerate(_BRACKETED.findall(word) if is_run else [word]):
            gap = Break(size=int(index == 0 or piece[0] == " "), lazy=True)
            items += (gap, Text(piece.lstrip(), ROLE))
    return Group(items[1:])


class _OpenList:
    """A list of pieces that has been begun."""

    __slots__ = ("brackets", "depth", "rest")

    def __init__(self, pieces: Concrete, depth: int) -> None:
        self.rest = iter(pieces)
        self.depth = depth  # in phrases
        self.brackets = 0  # that it has opened and not yet closed


def _read_on(stack: list[_OpenList]) -> str | Break | _OpenList | None:
    """Take one piece: a text, a break, or a list that has just ended. None means a list begins."""
    top = stack[-1]
    piece = next(top.rest, None)
    if piece is None:
        return stack.pop()
    if isinstance(piece, str):
        top.brackets += 0 if piece.startswith(_QUOTED) else piece.count("(") - piece.count(")")
    elif isinstance(piece, Phrase):
        stack.append(_OpenList(piece.concrete(), top.depth + 1))
    elif not isinstance(piece, Break):
        stack.append(_OpenList(piece, top.depth))
    return piece if isinstance(piece, (str, Break)) else None


def _head(phrase: Phrase) -> _Head:
    text, gaps, cuts, early = "", [], [], _Cut(0, 0)
    stack = [_OpenList(phrase.concrete(), 0)]
    while stack and len(text) <= _LONGEST:
        found = _read_on(stack)
        if isinstance(found, str):
            text += found
            if len(text) <= _SHORTEST * 2:
                early = _Cut(len(text), 0)
        elif isinstance(found, Break):
            gaps += [len(text)] * found.size
            text += " " * found.size
        elif found and stack and stack[-1].depth < found.depth:
            cuts.append(_Cut(len(text), found.depth))
    return _Head(text[: _LONGEST + 1], not stack, gaps, cuts, early)


def _ending(phrase: Phrase, length: int) -> str:
    """What follows a cut: each bracket's closer, with dots wherever something is left out."""
    stack = [_OpenList(phrase.concrete(), 0)]
    while length > 0:
        found = _read_on(stack)
        length -= len(found) if isinstance(found, str) else getattr(found, "size", 0)
    ending = ""
    for unfinished in reversed(stack):
        more = next((piece for piece in unfinished.rest if piece != ")"), None)
        if more is not None and not ending.endswith(_DOTS):
            ending += f", {_DOTS}" if more == "," else f" {_DOTS}"
        ending += ")" * unfinished.brackets
    return ending
