"""The book's ways to write a chain of continuations, as the tracer's."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, zip_longest

from eopl_repl.checker.document import prose
from eopl_repl.checker.document.entries import Entry
from eopl_repl.checker.document.sentences import CONSTANT
from eopl_repl.checker.terms.nodes import CONTINUATION_HEAD
from eopl_repl.syntax.source import Source, Span
from eopl_repl.syntax.typography import Edit

_CALL = re.compile(rf"(?i)[=\s]*+\(?\s*{CONTINUATION_HEAD.pattern}")
_OUTCOME = re.compile(rf"{CONSTANT}\.?$|[⌈#]|\((?:\w+-val|procedure)\b|{prose.FAILURE.pattern}")

# Words beside an =, as in the book. They could not be a term, a value or a failure.
_COMMENT = re.compile(
    r"(?i)=[ \t]*+(?![(⌈\[{#]|(?:error|true|false|emptylist)\b)"
    rf"(?!.*(?:{CONTINUATION_HEAD.pattern}|-val\b).*(?:[(\[⌈<«#]|(?<![\w-])-?[0-9]))"
    r"(?P<words>.*[a-z]{2}.*)"
)
_LETTING = re.compile(r"(?i)=\s*(letting)\s+\S+\s+(?:be|=)\s+[(\[]")
_UNCAUGHT = re.compile(r'(?i)=?\s*(\((?:eopl:)?error\b[^()]*\)|"?uncaught exception\b.*)$')
_UNBRACKETED = re.compile(
    rf"(?s)[=\s]*+({CONTINUATION_HEAD.pattern}\s.*?)(?:,?\s+(?:where|store)\s.*)?$"
)
_STRUCT = re.compile(r"#\(struct:(?:(?:const|var)-exp\s+(?P<atom>[^\s()]+)\s*\))?")
# Section 5.4 names an environment by its newest binding, as in ρ_lst=(2 3).
_DESCRIBED = re.compile(r"(?<=[\s(])(?:ρ|rho)_(?P<var>[a-z]\w*)=(?P<value>\([^()]*\)|[\w#-]+)")


def in_plain_spelling(entries: Sequence[Entry]) -> tuple[list[Entry], list[int]]:
    """Spelled as the tracer would. Then the lines that had a comment between an = and its term."""
    if not any(CONTINUATION_HEAD.search(entry.span.text) for entry in entries):
        return list(entries), []
    edits: list[Edit] = []
    passed = []
    for entry, below in zip_longest(entries, entries[1:]):
        span = entry.span
        if comment := _comment(entry, below):
            passed.append(entry.line)
            edits.append((comment.start, comment.end, ""))
            span = span._replace(start=comment.end)
        edits += _respellings(span)
    source = entries[0].span.source.edited(edits)
    starts = [start for start, _, _ in edits]
    growth = [0, *accumulate(len(text) - (end - start) for start, end, text in edits)]

    def moved(span: Span) -> Span:
        """What is put in at either end is a part of it."""
        start = span.start + growth[bisect_left(starts, span.start)]
        return Span(source, start, span.end + growth[bisect_right(starts, span.end)])

    return [entry._replace(span=moved(entry.span)) for entry in entries], passed


def answer_in_plain_spelling(source: Source) -> Source:
    return source.edited(_respellings(Span(source, 0, len(source.text))))


def _comment(entry: Entry, below: Entry | None) -> Span | None:
    """Only where a term comes after it. Its last word may have drawn that term into its entry."""
    source, start, end = entry.span
    found = _COMMENT.match(source.text, start, end)
    if not found or _LETTING.match(found[0]):
        return None
    rest = source.text[found.end() : end].strip()
    if not rest and below and not (below.is_signed or below.opens):
        rest = below.span.text
    is_followed = _CALL.match(rest) or _OUTCOME.match(rest)
    return Span(source, *found.span("words")) if is_followed else None


def _respellings(span: Span) -> list[Edit]:
    text, start, end = span.source.text, span.start, span.end
    if found := _UNCAUGHT.match(text, start, end):
        return [(*found.span(1), "error")]
    edits = list(_in_terms(text, start, end))
    if found := _LETTING.match(text, start, end):
        edits.append((*found.span(1), "Let"))
    elif found := _UNBRACKETED.match(text, start, end):
        start, end = found.span(1)
        edits += [(start, start + 1, f"({text[start]}"), (end, end, ")")]
    return sorted(edits)


def _in_terms(text: str, start: int, end: int) -> Iterator[Edit]:
    for found in _STRUCT.finditer(text, start, end):
        yield *found.span(), f"<<{found['atom']}>>" if found["atom"] else "("
    for found in _DESCRIBED.finditer(text, start, end):
        yield *found.span(), f"(({found['var']} {found['value']}) ...)"
