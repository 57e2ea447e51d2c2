"""Whether output is as it was recorded. What we laid out may be laid out anew; the rest may not."""

import re
from collections.abc import Sequence
from itertools import takewhile

from eopl_repl.transcripts.recording import Printed

_STRING = r'#\\.|"(?:\\.|[^"\\])*+"'  # or a character, which may be a quote
_APART = r"][(){}⌈⌉⌊⌋,=|';"
_DRAWING = "\u2500-\u257f"
_TOKEN = re.compile(
    rf"{_STRING}|\| *\^+|<<|>>|[{_APART}]|(?:(?!<<|>>)[^{_APART}\s{_DRAWING}])++"
)  # carets keep their distance from the margin, which says where the fault is
_BEFORE_REASON = re.compile(rf"(?:{_STRING}|[^;]|(?<=\S);)*+")
_OUTPUT = re.compile(r"\s*;\s*output:\s?(.*)")


def agrees(expected: Sequence[str], actual: Sequence[Printed]) -> bool:
    lines = [line.text for line in actual]
    if lines == expected:
        return True
    # Values and a program's output come before an error, or after a heading.
    head = len(list(takewhile(lambda line: not line.laid_out, actual)))
    tail = len(list(takewhile(lambda line: not line.laid_out, reversed(actual[head:]))))
    end = len(expected) - tail
    if head == len(lines) or end < head:
        return False
    if list(expected[:head]) != lines[:head] or list(expected[end:]) != lines[len(lines) - tail :]:
        return False
    return _same_but_for_layout(expected[head:end], lines[head : len(lines) - tail])


def _same_but_for_layout(one: Sequence[str], other: Sequence[str]) -> bool:
    (terms, reasons, output), (other_terms, other_reasons, other_output) = map(_parts, (one, other))
    if output != other_output:
        return False
    return (terms, reasons) == (other_terms, other_reasons) or _tokens(one) == _tokens(other)


def _parts(lines: Sequence[str]) -> tuple[list[str], list[str], str]:
    """A reason may sit beside any row of its term, or under it, so the two are read apart."""
    terms, reasons, output = [], [], []
    for line in lines:
        if printed := _OUTPUT.match(line):
            output.append(printed[1])
        elif term := _BEFORE_REASON.match(line):
            terms.append(term[0])
            reasons.append(line[term.end() :])
    return _tokens(terms), _tokens(reasons), " ".join(output)


def _tokens(lines: Sequence[str]) -> list[str]:
    text = " ".join([line.strip() for line in lines])
    return [token for token in _TOKEN.findall(text) if token != ";"]
