"""Which of our text is prose: by its roles when it is fresh, and by its shape when it is stored."""

import re
from collections.abc import Iterator, Sequence

from eopl_repl.syntax.rows import Row, plain
from eopl_repl.transcripts.findings import ERROR, VERDICT, hanging_end
from eopl_repl.transcripts.tokens import BEFORE_REASON

_LABEL = re.compile(r"(?:Hint|Note|Warning): ")
# Two words in a row, as no term begins and no row of a table or a tree goes on.
_WORDS = re.compile(r"(?![\s(\[{<=;⌈⌊\u2500-\u257f]|[a-z]+: )(?=.*[^\W\d]{2}[,:]? \S*[^\W\d])")
_STOP = re.compile(r"(?:[^\s.][.!:]|^(?!.* = ).*\w\?)$|\.\)$")
_FULL = 60  # characters of a row that may have been wrapped


def notes_among(rows: Sequence[Row]) -> Iterator[range]:
    """Each paragraph that begins at the margin and is all in the role of a note."""
    start = 0
    while start < len(rows):
        end = start
        if is_note(rows[start]) and not plain(rows[start]).startswith(" "):
            end += 1
            while end < len(rows) and is_note(rows[end]) and not _opens(plain(rows[end])):
                end += 1
            yield range(start, end)
        start = max(end, start + 1)


def is_prose(row: Row) -> bool:
    return all(roles in ("", "note", "hint") for _, roles in row)


def without_reason(row: Row) -> str:
    for index, (text, roles) in enumerate(row):
        if {"reason", "note"} & set(roles.split()):
            before = before_reason(text)
            if before != text:
                return plain(row[:index]) + before
    return plain(row)


def before_reason(line: str) -> str:
    found = BEFORE_REASON.match(line)
    return found[0] if found else line


def sentences_end(lines: Sequence[str], start: int, closely: bool) -> int | None:
    """Where the sentences that begin here end. Read closely, they go on only after a full row."""
    if _LABEL.match(lines[start]) and not closely:
        return hanging_end(lines, start)
    if lines[start][:1].islower() or not is_wordy(lines[start]):
        return None
    end = None
    for index in range(start, len(lines)):
        line = lines[index]
        if index > start and (_opens(line) or not line or "  " in line.strip()):
            break
        if end == index and not (is_wordy(line) and (len(lines[index - 1]) > _FULL or not closely)):
            break
        end = index + 1 if _STOP.search(line) else end
    return end


def is_wordy(line: str) -> bool:
    return "  " not in line and bool(_WORDS.match(line) or re.fullmatch(r"[A-Z][a-z]+\.", line))


def _opens(line: str) -> bool:
    return bool(ERROR.match(line) or VERDICT.match(line))


def is_note(row: Row) -> bool:
    pieces = [(text, set(roles.split())) for text, roles in row if text.strip()]
    return bool(pieces) and all("note" in roles for _, roles in pieces)
