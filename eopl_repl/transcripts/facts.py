"""The facts in text that we laid out: all but its prose, which replay lets change."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from eopl_repl.settings import NARROWEST
from eopl_repl.syntax.rows import Row, plain
from eopl_repl.transcripts import prose
from eopl_repl.transcripts.findings import (
    SHOWN_MESSAGE,
    error_at,
    same_claims,
    verdict_at,
    with_todays_verdicts,
)
from eopl_repl.transcripts.format import printable
from eopl_repl.transcripts.tokens import tokens
from eopl_repl.transcripts.trees import content_of

# What an entry does. If it runs a program, any stored line may be that program's own output.
Kind = Literal["runs", "checks", "shows"]

_MARGIN = re.compile(r"[\s│|]*+(?:\[\d+\])?\s*+")  # of the view of calls
_OUTPUT = re.compile(rf"{_MARGIN.pattern};\s*output:\s?(.*)")


@dataclass
class _Facts:
    findings: list[tuple[str, ...]] = field(default_factory=list)
    workings: list[list[str]] = field(default_factory=list)  # one for each finding
    terms: list[str] = field(default_factory=list)  # with the rows that show a program's output
    prose: list[str] = field(default_factory=list)


def same_facts(stored: Sequence[str], fresh: Sequence[Row], kind: Kind) -> bool:
    if kind == "checks":
        stored = [with_todays_verdicts(line) for line in stored if not SHOWN_MESSAGE.match(line)]
        fresh = [row for row in fresh if not SHOWN_MESSAGE.match(plain(row))]
    reader = _FactReader(fresh, kind)
    old, new = reader.stored(stored), reader.now
    workings = zip(old.workings, new.workings, strict=False)
    return (
        old.findings == new.findings
        and same_claims(old.prose, new.prose)
        and _same_terms(old.terms, new.terms)
        and all(_same_terms(then, now) for then, now in workings if then and now)
    )


class _FactReader:
    """Reads the fresh rows by their roles, then reads the stored text by comparison with them."""

    def __init__(self, rows: Sequence[Row], kind: Kind) -> None:
        self._kind = kind
        self._notes: list[list[str]] = []
        self._terms: dict[str, str] = {}  # each row that counts, and what it is without its reason
        self.now = _Facts()
        lines = [printable(plain(row)) for row in rows]
        at = 0
        while at < len(lines):
            if end := self._finding(lines, at, self.now):
                at = end
            elif end := prose.fresh_note_end(rows, lines, at):
                self._notes.append(lines[at:end])
                self.now.prose += lines[at:end]
                at = end
            else:
                term = _term(lines[at], printable(prose.without_reason(rows[at])))
                self._terms[lines[at]] = term
                self.now.terms.append(term)
                at += 1
        # These terms hold a `;` of the program's, which in stored text would seem to begin a
        # reason.
        self._deceptive = {term for term in self._terms.values() if _stored_term(term) != term}

    def stored(self, lines: Sequence[str]) -> _Facts:
        found = _Facts()
        unchanged = Counter(line for note in self._notes for line in note)
        present = set(lines)
        # Each new note may replace a stored one.
        spare = sum(note[0] not in present for note in self._notes)
        at = 0
        while at < len(lines):
            line = lines[at]
            if end := self._finding(lines, at, found):
                at = end
            elif line not in self._terms and (
                end := self._note_end(lines, at, spare > 0, unchanged[line] > 0)
            ):
                spare -= unchanged[line] <= 0
                unchanged.subtract(lines[at:end])
                found.prose += lines[at:end]
                at = end
            else:
                found.terms.append(self._term(line))
                at += 1
        return found

    def _finding(self, lines: Sequence[str], at: int, into: _Facts) -> int | None:
        finding = verdict_at(lines, at) if self._kind == "checks" else error_at(lines, at)
        if finding is None:
            return None
        into.findings.append(finding.facts)
        into.workings.append([_stored_term(line) for line in finding.working])
        into.prose += finding.prose
        return finding.end

    def _note_end(self, lines: Sequence[str], at: int, expected: bool, same: bool) -> int | None:
        """Where a stored note ends. If one is `expected`, any row of words will do. Else it must be
        sentences.
        """
        runs = self._kind == "runs"
        if runs and not expected:
            return at + 1 if same else None
        ahead = lines[at : at + prose.LONGEST]
        if expected and not runs and lines[at].startswith(" "):
            ahead = [line.strip() for line in ahead]
        length = prose.sentences_end(ahead, 0, closely=runs)
        if length and not any(line in self._terms for line in lines[at : at + length]):
            return at + length
        is_words = prose.is_wordy(lines[at]) and " = " not in lines[at]
        if same or (expected and is_words and not (runs and lines[at][0].islower())):
            return at + 1
        return None

    def _term(self, line: str) -> str:
        if self._kind == "runs" or line in self._terms:
            return self._terms.get(line, line)
        for term in self._deceptive:
            if line.startswith(term) and not prose.before_reason(line[len(term) :]).strip():
                return term
        return _stored_term(line)


def _stored_term(line: str) -> str:
    return _term(line, prose.before_reason(line))


def _term(line: str, before_reason: str) -> str:
    if _OUTPUT.match(line) or before_reason == line:
        return line
    return "" if _MARGIN.fullmatch(before_reason) else before_reason


def _same_terms(old: Sequence[str], new: Sequence[str]) -> bool:
    if _stream(old) == _stream(new):
        return True
    (old_tree, old_output), (new_tree, new_output) = _apart(old), _apart(new)
    tree = content_of(new_tree)
    return tree is not None and (tree, new_output) == (content_of(old_tree), old_output)


def _stream(lines: Sequence[str]) -> list[str | list[str]]:
    """Tokens, with the program's output in its place among them."""
    stream: list[str | list[str]] = []
    for is_output, group in groupby(filter(None, lines), lambda line: bool(_OUTPUT.match(line))):
        rows = list(group)
        stream += [_printed(rows)] if is_output else tokens(rows, semicolons=True)
    return stream


def _apart(lines: Sequence[str]) -> tuple[list[str], list[str]]:
    return [line for line in lines if not _OUTPUT.match(line)], _printed(lines)


def _printed(lines: Iterable[str]) -> list[str]:
    """The program's output, with wrapped rows joined. A row too short to have been wrapped ends a
    line.
    """
    printed: list[str] = []
    above = ""
    for line in lines:
        if found := _OUTPUT.match(line):
            wrapped = printed and len(above) + len(found[1].partition(" ")[0]) >= NARROWEST
            printed.append(f"{printed.pop()} {found[1]}" if wrapped else found[1])
            above = line
    return printed
