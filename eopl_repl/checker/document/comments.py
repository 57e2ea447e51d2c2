"""Which comments are remarks on the work, and which hold the work itself."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from eopl_repl.checker.document.markup import ARROW, OPEN_QUOTE, blanked
from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Source, Span
from eopl_repl.syntax.typography import Edit

# A line's comment is matched too, since no block begins inside one.
_BLOCK = re.compile(r"(?s)[;%][^\n\r]*|(#\||/\*(?=\s))((?:(?!#\||/\*).)*?)(\|#|\*/)")
_ROW = re.compile(r"(?m)^([ \t]*+)(#?;+|%+|//+|#+(?=[ \t])|--(?=[ \t]))?([^\n\r]*)")
_SIGNED = re.compile(rf"\s*(?:=(?!=)|{ARROW})")
_WORK = re.compile(rf"{OPEN_QUOTE}|[-⊢]of\b|⊢|\)\s*=\s|^{_SIGNED.pattern}|^\s*-?[0-9]+\s*$")
_CODE_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|#\\.|;.*|([(\[])|([)\]])')
_TESTED = r"\([^\n();]*\)[ \t]*;+ *(?:=+>?|-+>) *[^\s;]+[ \t]*(?![^\r\n])"  # (f 1) ; => 2


class TextRow(NamedTuple):
    start: int
    mark: tuple[int, int] | None  # the place of its comment mark; in a block, an empty one
    text: str  # after that mark
    is_indented: bool

    @property
    def is_empty(self) -> bool:
        return self.mark is None and not self.text.strip()


def uncommented(source: Source, language: Language) -> tuple[Source, set[int]]:
    """The text without the marks of those that may hold work, and the lines that they are on."""
    source, blocks = _without_block_marks(source)
    rows = list(_rows(source.text, blocks))
    paragraphs = [
        list(group) for is_empty, group in groupby(rows, lambda row: row.is_empty) if not is_empty
    ]
    if language.is_parenthesized:
        opened = [row for paragraph in paragraphs for row in _beside_code(paragraph)]
    else:
        opened = _beside_work(paragraphs)
    is_opened = set(opened)
    edits: list[Edit] = []
    for row in rows:
        if row in is_opened and row.mark:
            edits.append(blanked(source.text, *row.mark))
        elif row.mark and row.mark[0] == row.mark[1]:  # It is in a block that is only a remark.
            edits.append(blanked(source.text, row.mark[0], row.mark[0] + len(row.text)))
    return source.edited(edits), {
        Span(source, row.start, row.start).position()[0] for row in opened
    }


def _without_block_marks(source: Source) -> tuple[Source, list[tuple[int, int]]]:
    """A block that shares a row with other text is a remark. The others' places are returned."""
    text, edits, blocks = source.text, [], []
    for block in _BLOCK.finditer(text):
        if not block[1]:
            continue
        if text[text.rfind("\n", 0, block.start()) + 1 : block.start()].strip():
            edits.append(blanked(text, *block.span()))
        else:
            edits += [blanked(text, *block.span(1)), blanked(text, *block.span(3))]
            blocks.append(block.span())
    return source.edited(edits), blocks


def _rows(text: str, blocks: Sequence[tuple[int, int]]) -> Iterator[TextRow]:
    at = 0
    for row in _ROW.finditer(text):
        while at < len(blocks) and blocks[at][1] <= row.start():
            at += 1
        mark = row.span(2) if row[2] else None
        if mark is None and at < len(blocks) and blocks[at][0] <= row.end():
            is_whole = row.end() <= blocks[at][1] or not text[blocks[at][1] : row.end()].strip()
            mark = (row.end(1), row.end(1)) if is_whole else None
        yield TextRow(row.start(), mark, row[3], bool(row[1]))


def _beside_work(paragraphs: Sequence[list[TextRow]]) -> list[TextRow]:
    """Where there is work outside the comments, one is read only if it has steps of its own."""
    outside = [row for rows in paragraphs for row in rows if row.mark is None]
    work = [row for row in outside if _WORK.search(re.split("[;%]", row.text)[0])]
    if not any(_is_derivation(row) for row in work):
        return [row for rows in paragraphs for row in rows if row.mark]
    opened = []
    for rows in paragraphs:
        comments = [row for row in rows if row.mark]
        signed = [row for row in comments if _SIGNED.match(row.text)]
        if len(comments) == len(rows):
            has_term = any(re.search(OPEN_QUOTE, row.text) for row in comments)
            opened += comments if signed and has_term else []
        elif len(work) == 1 and not re.search(r"\)\s*=\s", work[0].text):
            opened += signed  # Only the first line is outside the comments.
    return opened


def _is_derivation(row: TextRow) -> bool:
    """An interpreter's source has `value-of` too, but neither quotes nor signs."""
    return bool(_WORK.search(re.sub(r"-of\b", "", re.split("[;%]", row.text)[0])))


def _beside_code(rows: Sequence[TextRow]) -> Iterator[TextRow]:
    """All but those inside a form, beside a signed step, or in words between two steps."""
    groups = [list(group) for _, group in groupby(rows, lambda row: row.mark is None)]
    depth, above = 0, None
    for at, group in enumerate(groups):
        if group[0].mark is None:
            for row in group:
                if row.text.startswith("(") and not row.is_indented:
                    depth, above = 0, row
                for token in _CODE_TOKEN.finditer(row.text):
                    depth += bool(token[1]) - bool(token[2])
            continue
        below = groups[at + 1][0] if groups[at + 1 :] else None
        is_words = re.match(r"\s*[^\W\d]", group[0].text)
        if below and (_SIGNED.match(below.text) or (below.is_indented and depth > 0)):
            continue
        if (
            at
            and _SIGNED.match(groups[at - 1][-1].text)
            and not group[0].text.lstrip().startswith("(")
        ):
            continue
        if at and group[0].is_indented and is_words:
            continue
        if (
            above
            and below
            and is_words
            and not any("(define" in one.text for one in (above, below))
        ):
            continue
        yield from group


def with_results(source: Source) -> Source:
    """Calls that stand apart, each with its value out of the remark that it was in."""
    above = r"\A|^[ \t]*+[-0-9]*+[ \t]*\r?\n"  # nothing, or the value that ends a chain
    tests = re.finditer(rf"(?m)(?:{above})(?:[ \t]*+{_TESTED}\r?\n?)+", source.text)
    return source.edited(
        blanked(source.text, *mark.span())
        for rows in tests
        for mark in re.compile(";+").finditer(source.text, *rows.span())
    )
