"""Errors and verdicts, read back from their text. The labels and the rows of a place are fixed."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.errors import IllTypedError, UserError
from eopl_repl.transcripts.paths import slashed

ERROR = re.compile(r"Error(?: \(([\w-]+)\))?:(?: |$)")
VERDICT = re.compile(r"(?:Right(?!: \d+ of )|Unfinished|Line \d+):(?: |$)")
SHOWN_MESSAGE = re.compile(r" {9,}\|")  # under a line that `check --show` has marked

_FILE = re.compile(r"  (?!\d+ \|)\S.*:\d+:\d+$")
_PLACE = re.compile(rf"{_FILE.pattern}|  \d+ \|(?: |$)| +\| *\^+$")
_HINT = "Hint:"

# Stored transcripts may have these words for today's four verdicts, in the table of many files.
_OLDER_VERDICTS = {
    r"right, no value": "unfinished",
    r"skips too much": "wrong",
    r"[\w-]+ error": "unread",
}
_SHORT_OF_A_VALUE = re.compile(r"^Right: (\d+) of (\d+), but (\d+) with no value")

# Parts of a verdict that only its sentences state. Each counts wherever both texts state it.
_CLAIMS = [
    re.compile(pattern)
    for pattern in (
        r"\b(does not follow|is right, but skips)\b",
        r"\b(reaches (?:the|a) value|does not reach a value|ends in the program's error)\b",
        r"\breaches the value (.+?)\.(?: |$)",
        r"\b(no step yet|The one step|Both steps|All [\d,]+ steps)\b",
        r"\bjump is to line (\d+)",
        r"\bskips (a|[\d,]+) line",
        r"\bRight: (\d+ of \d+)",
    )
]


class Finding(NamedTuple):
    facts: tuple[str, ...]  # its label, its place, and a `user` error's text
    working: list[str]  # the lines of a chain that explain a verdict
    prose: list[str]
    end: int  # the index of the first line after it


def error_at(lines: Sequence[str], start: int) -> Finding | None:
    label = ERROR.match(lines[start])
    if label is None:
        return None
    said, place, end = _opening(lines, start)
    while label[1] == IllTypedError.kind and (clause := _clause_end(lines, end)):
        _, more, end = _opening(lines, clause - 1)
        place += more
    while end < len(lines) and lines[end].startswith(_HINT):
        end = hanging_end(lines, end)
    text = " ".join([line.strip() for line in said if line]) if label[1] == UserError.kind else ""
    return Finding((label[0].strip(), text, *place), [], [], end)


def verdict_at(lines: Sequence[str], start: int) -> Finding | None:
    """All up to the next verdict or error explains this one. An error is a verdict too."""
    if error := error_at(lines, start):
        return error._replace(end=_next_finding(lines, error.end))
    label = VERDICT.match(lines[start])
    if label is None:
        return None
    said, place, body = _opening(lines, start)
    end = _next_finding(lines, body)
    name = label[0].strip().replace("Unfinished", "Right")  # Its sentences tell the two apart.
    return Finding((name, *place), _chain_in(lines[body:end]), said, end)


def with_todays_verdicts(line: str) -> str:
    """A stored row of the table of many files."""
    for older, verdict in _OLDER_VERDICTS.items():
        line = re.sub(rf"(?<=  ){older}(?=  |$)", verdict, line)
    return _SHORT_OF_A_VALUE.sub(lambda n: f"Right: {int(n[1]) - int(n[3])} of {n[2]}", line)


def _next_finding(lines: Sequence[str], start: int) -> int:
    return next((at for at in range(start, len(lines)) if opens_finding(lines[at])), len(lines))


def opens_finding(line: str) -> bool:
    return bool(ERROR.match(line) or VERDICT.match(line))


def same_claims(old: Sequence[str], new: Sequence[str]) -> bool:
    texts = [" ".join(" ".join(prose).split()) for prose in (old, new)]
    stated = ([claim.findall(text) for text in texts] for claim in _CLAIMS)
    return all(then == now for then, now in stated if len(then) == len(now))


def portable(line: str) -> str:
    """The row that names a place's file, as any system would write it."""
    return slashed(line) if _FILE.match(line) else line


def hanging_end(lines: Sequence[str], start: int) -> int:
    """Where the rows that hang from a label end."""
    end = start + 1
    for index in range(end, len(lines)):
        if lines[index][:1].strip() or _PLACE.match(lines[index]):
            break
        end = index + 1 if lines[index] else end
    return end


def _opening(lines: Sequence[str], start: int) -> tuple[list[str], list[str], int]:
    """The first paragraph, the rows of its place, and where they end."""
    end = middle = hanging_end(lines, start)
    while end < len(lines) and _PLACE.match(lines[end]):
        end += 1
    return list(lines[start:middle]), [portable(line).strip() for line in lines[middle:end]], end


def _clause_end(lines: Sequence[str], start: int) -> int | None:
    """A type error has several places, each under a clause that ends in a colon."""
    for index in range(start, len(lines) - 1):
        if opens_finding(lines[index]) or lines[index].startswith(_HINT):
            break
        if lines[index].endswith(":"):
            return index + 1 if _PLACE.match(lines[index + 1]) else None
    return None


def _chain_in(lines: Sequence[str]) -> list[str]:
    first = next((n for n, line in enumerate(lines) if line.startswith("= ")), None)
    if first is None:
        return []
    start = end = first
    while start and lines[start - 1].startswith(" "):
        start -= 1
    while end < len(lines) and lines[end].startswith((" ", "= ")):
        end += 1
    return list(lines[start:end])
