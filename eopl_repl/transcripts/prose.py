"""Which of our text is prose: by its roles when it is fresh, and by its shape when it is stored."""

import re
from collections.abc import Sequence

from eopl_repl.syntax.rows import Row, plain
from eopl_repl.transcripts.findings import hanging_end, opens_finding
from eopl_repl.transcripts.tokens import BEFORE_REASON

_LABEL = re.compile(r"(?:Hint|Note|Warning): ")
# Two words in a row, after a beginning that no line of a chain or a diagram has.
_WORDS = re.compile(r"(?![\s(\[{<=;⌈⌊\u2500-\u257f]|[a-z]+: )(?=.*[^\W\d]{2}[,:]? \S*[^\W\d])")
_ONE_WORD = re.compile(r"[A-Z][a-z]+\.")
_STOP = re.compile(r"(?:[^\s.][.!]|\.\)|^(?!.* = ).*\w\?)$")
_FULL = 60  # characters of a row that may have been wrapped
LONGEST = 30  # rows of a note


def is_note(row: Row) -> bool:
    roles = [roles.split() for text, roles in row if text.strip()]
    return bool(roles) and all("note" in each for each in roles)


def fresh_note_end(rows: Sequence[Row], lines: Sequence[str], start: int) -> int | None:
    """Where the note that begins here ends. `lines` are the rows' texts."""
    end = start
    while end < len(rows) and is_note(rows[end]):
        end += 1
    # Away from the margin, that role also marks parts of trees and terms, such as `... 3 more`.
    if end > start and (is_wordy(lines[start]) or _STOP.search(lines[end - 1])):
        return end
    found = sentences_end(lines, start)
    allowed = ("", "note", "hint", "heading" if _is_heading(lines, start) else "")
    if found and all(roles in allowed for row in rows[start:found] for _, roles in row):
        return found
    return None


def sentences_end(lines: Sequence[str], start: int, closely: bool = False) -> int | None:
    """Where the sentences that begin here end. With `closely`, they go on only after a full row."""
    if not closely and _LABEL.match(lines[start]):
        return hanging_end(lines, start)
    if lines[start][:1].islower() or not is_wordy(lines[start]):
        return None
    end = start + 1 if _is_heading(lines, start) else None
    for index, line in enumerate(lines[start : start + LONGEST], start):
        if index > start and (opens_finding(line) or not line or "  " in line.strip()):
            break
        if end == index and not (is_wordy(line) and (len(lines[index - 1]) > _FULL or not closely)):
            break
        end = index + 1 if _STOP.search(line) else end
    return end


def is_wordy(line: str) -> bool:
    return "  " not in line and bool(_WORDS.match(line) or _ONE_WORD.fullmatch(line))


def without_reason(row: Row) -> str:
    """A row's text up to its reason. A `;` in any other role belongs to the program."""
    for index, (text, roles) in enumerate(row):
        if {"reason", "note"} & set(roles.split()) and before_reason(text) != text:
            return plain(row[:index]) + before_reason(text)
    return plain(row)


def before_reason(line: str) -> str:
    found = BEFORE_REASON.match(line)
    return found[0] if found else line


def row_from(line: str) -> Row:
    """A row for a line that has lost its roles."""
    term = before_reason(line)
    return [(term, ""), (line[len(term) :], "reason")] if term != line else [(line, "")]


def _is_heading(lines: Sequence[str], at: int) -> bool:
    """Words right above an error or a verdict introduce it."""
    return " = " not in lines[at] and any(map(opens_finding, lines[at + 1 : at + 2]))
