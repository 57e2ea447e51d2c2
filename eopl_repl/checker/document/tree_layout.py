"""An inference tree's rows cut into judgements and bars, and which stands on which."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from eopl_repl.checker.document import prose
from eopl_repl.checker.document.markup import ARROW, CLOSE_QUOTE, OPEN_QUOTE
from eopl_repl.syntax.source import Span

_PIECE = re.compile(r"\S+(?: \S+)*")  # two spaces may be all that parts two judgements
_MARK = re.compile(rf"([(\[{{⌈⌊]|{OPEN_QUOTE})|(?<=\s)(?:{ARROW})|([)\]}}⌉⌋]|{CLOSE_QUOTE})|=")
_LEFT_OUT = re.compile(r"(?:\.{3,}|[⋮⋯:]|\. \. \.)(?: [0-9,]+ more)?")


class Box(NamedTuple):
    top: int
    bottom: int
    left: int
    right: int

    def joined(self, other: "Box") -> "Box":
        top, left = min(self.top, other.top), min(self.left, other.left)
        return Box(top, max(self.bottom, other.bottom), left, max(self.right, other.right))

    def overlap(self, other: "Box") -> int:
        """The columns that they share, or less than 0 by the distance between them."""
        return min(self.right, other.right) - max(self.left, other.left)


def box_of(span: Span) -> Box:
    """Of its first row, as the writer saw it."""
    _, line, column, length, text = span.place()
    left, right = (len(text[: column - 1 + more].expandtabs()) for more in (0, length))
    return Box(line, line, left, right)


class JudgementCell:
    """The pieces of one judgement, which may be wrapped over rows that it shares with others."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self.pieces: list[Span] = []
        self.has_sign = False
        self.reference: str | None = None  # "by tree 2"
        self._depth = 0

    @property
    def is_cut_short(self) -> bool:
        return self._depth > 0 or self.pieces[-1].text.endswith("=")

    def add(self, piece: Span, box: Box) -> None:
        self.box = self.box.joined(box)
        if found := prose.REFERENCE.search(piece.text):
            self.reference = found[1]
            piece = piece._replace(end=piece.start + found.start())
        if found := prose.JUMP.search(piece.text):
            self.has_sign = True
            piece = piece if found[1] else piece._replace(end=piece.start + found.start())
        self.pieces.append(piece)
        for mark in _MARK.finditer(piece.text):
            self._depth += bool(mark[1]) - bool(mark[2])
            self.has_sign |= self._depth == 0 and not (mark[1] or mark[2])


def cells_and_bars(rows: Sequence[Span]) -> tuple[list[JudgementCell], list[Box]]:
    cells: list[JudgementCell] = []
    bars: list[Box] = []
    above: list[JudgementCell] = []
    for row in rows:
        beside: list[JudgementCell] = []
        has_bar = bool(prose.BAR.search(row.text))
        for piece, is_bar in _pieces(row):
            box = box_of(piece)
            if is_bar:
                bars.append(box)
                continue
            cell = _continued(piece.text, box, [one for one in above if one not in beside], beside)
            if cell is None:
                is_name = has_bar and not re.search(
                    rf"= ?\S|{OPEN_QUOTE}|\(.*-of\b|-of ?\(", piece.text
                )
                if is_name or _LEFT_OUT.fullmatch(piece.text):
                    continue
                cells.append(cell := JudgementCell(box))
            cell.add(piece, box)
            beside.append(cell)
        above = list(dict.fromkeys(beside))
    return cells, bars


def _pieces(row: Span) -> Iterator[tuple[Span, bool]]:
    """Each stretch of a row, and whether it is a bar."""
    source, at, end = row
    for bar in (*prose.BAR.finditer(source.text, at, end), None):
        for found in _PIECE.finditer(source.text, at, bar.start() if bar else end):
            yield Span(source, *found.span()), False
        if bar:
            yield Span(source, *bar.span()), True
            at = bar.end()


def _continued(
    text: str, box: Box, above: list[JudgementCell], beside: list[JudgementCell]
) -> JudgementCell | None:
    """The judgement that a piece is more of."""
    is_signed = bool(prose.SIGN.match(text) or prose.JUMP.match(text))
    is_tail = is_signed or bool(prose.REFERENCE.match(text) or prose.DEFINITION.match(text))
    takers = [cell for cell in above if is_tail or cell.is_cut_short]
    over = max(takers, key=lambda cell: cell.box.overlap(box), default=None)
    before = beside[-1] if beside and (is_tail or beside[-1].is_cut_short) else None
    if not (over and before):
        return over if over and (not beside or over.box.overlap(box) > 0) else before
    is_owed = over.is_cut_short or not over.has_sign
    return over if is_owed and over.box.overlap(box) > 0 else before


def conclusions_of(boxes: Sequence[Box], bars: Sequence[Box]) -> list[int | None]:
    """For each judgement, the index of the one under the bar that it stands on."""
    rules: list[tuple[Box, int]] = []  # a ragged bar reaches as far as its conclusion does
    for bar in bars:
        below = [n for n, box in enumerate(boxes) if box.top > bar.top]
        if below:
            top = min(boxes[n].top for n in below)
            under = max(
                [n for n in below if boxes[n].top == top], key=lambda n: bar.overlap(boxes[n])
            )
            rules.append((bar.joined(boxes[under]), under))
    return [_stood_on(box, [rule for rule in rules if rule[0].top > box.bottom]) for box in boxes]


def _stood_on(box: Box, rules: Sequence[tuple[Box, int]]) -> int | None:
    """The first bar that is well under it, or else the nearest in the next row of bars."""
    under = [
        (bar, index)
        for bar, index in rules
        if 2 * bar.overlap(box) >= min(box.right - box.left, bar.right - bar.left)
    ]
    best = min(under or rules, key=lambda rule: (rule[0].top, -rule[0].overlap(box)), default=None)
    return best[1] if best else None
