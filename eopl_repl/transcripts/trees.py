"""An inference tree read back as what it says, however it was cut and arranged."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.transcripts.tokens import STRING, tokens

_CELL = re.compile(rf"(?:{STRING}|\S| (?=\S))++")  # figures stand two or more spaces apart
_BAR = re.compile(r"(?:─{3,}+|-{3,}+) (.+)")
_CUT = re.compile(r"(?:Tree|by tree) \d+")
_DEPTH = {**dict.fromkeys("([⌈⌊", 1), **dict.fromkeys(")]⌉⌋", -1), "<<": 1, ">>": -1}


class TreeContent(NamedTuple):
    rules: Counter[str]
    statements: set[tuple[str, ...]]  # a set, since a cut repeats one
    size: int  # statements, without those repeats


def content_of(lines: Sequence[str]) -> TreeContent | None:
    """What a drawn tree says. The result is None if the lines have no inference bar."""
    cuts = 0
    rules: Counter[str] = Counter()
    statements: list[list[str]] = []
    unfinished: dict[int, list[str]] = {}  # by the column where each began
    for line in lines:
        above, unfinished = unfinished, {}
        for cell in _CELL.finditer(line):
            text = cell[0].strip()
            if bar := _BAR.fullmatch(text):
                rules[bar[1]] += 1
            elif _CUT.fullmatch(text):
                cuts += text.startswith("by")
            else:
                start = cell.end() - len(text)
                column = max((column for column in above if column <= start), default=start)
                if column not in above:
                    statements.append([])
                statement = above.pop(column, statements[-1])
                statement += tokens([text])
                if not _is_finished(statement):
                    unfinished[column] = statement
    distinct = {tuple(statement) for statement in statements}
    return TreeContent(rules, distinct, len(statements) - cuts) if rules else None


def _is_finished(statement: list[str]) -> bool:
    """Whether a statement has its outcome, and every bracket in it is closed."""
    depth, has_outcome = 0, False
    for token in statement:
        depth += _DEPTH.get(token, 0)
        has_outcome |= depth == 0 and token in ("=", "escapes")
    return depth <= 0 and has_outcome
