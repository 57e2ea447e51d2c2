"""Whether output is as it was recorded. What we laid out may be laid out anew; the rest may not."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from eopl_repl.transcripts.findings import portable
from eopl_repl.transcripts.recording import PrintedLine
from eopl_repl.transcripts.tokens import BEFORE_REASON, tokens
from eopl_repl.transcripts.trees import content_of

_OUTPUT = re.compile(r"\s*;\s*output:\s?(.*)")
_AFTER_TREE = ("Error (", "? ")  # prose, which wraps as no statement does


class _Parts(NamedTuple):
    """A reason may sit beside any row of its term, or under it, so the two are read apart."""

    terms: list[str]
    reasons: list[str]
    output: list[str]


def agrees(expected: Sequence[str], actual: Sequence[PrintedLine]) -> bool:
    lines = [line.text for line in actual]
    places = {portable(line.text): line.text for line in actual if line.laid_out}
    expected = [places.get(portable(line), line) for line in expected]
    if lines == expected:
        return True
    # Values and a program's output come before an error, or after a heading.
    head = len(list(takewhile(lambda line: not line.laid_out, actual)))
    tail = len(list(takewhile(lambda line: not line.laid_out, reversed(actual[head:]))))
    end = len(expected) - tail
    if head == len(lines) or end < head:
        return False
    if expected[:head] != lines[:head] or expected[end:] != lines[len(lines) - tail :]:
        return False
    return _same_but_for_layout(expected[head:end], lines[head : len(lines) - tail])


def _same_but_for_layout(old_lines: list[str], new_lines: list[str]) -> bool:
    old, new = _parts(old_lines), _parts(new_lines)
    if " ".join(old.output) != " ".join(new.output):
        return False
    if tokens(old_lines) == tokens(new_lines):
        return True
    if tokens(old.reasons) != tokens(new.reasons):
        return False
    return tokens(old.terms) == tokens(new.terms) or _same_tree(old.terms, new.terms)


def _parts(lines: Sequence[str]) -> _Parts:
    parts = _Parts([], [], [])
    for line in lines:
        if printed := _OUTPUT.match(line):
            parts.output.append(printed[1])
        elif term := BEFORE_REASON.match(line):
            parts.terms.append(term[0])
            parts.reasons.append(line[term.end() :])
    return parts


def _same_tree(old: list[str], new: list[str]) -> bool:
    def read(lines: list[str]) -> tuple[object, list[str]]:
        tree = list(takewhile(lambda line: not line.startswith(_AFTER_TREE), lines))
        return content_of(tree), tokens(lines[len(tree) :])

    now = read(new)
    return now[0] is not None and now == read(old)
