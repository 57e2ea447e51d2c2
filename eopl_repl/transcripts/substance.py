"""What counts in text that we laid out, once its prose is set aside."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from eopl_repl.syntax.rows import Row, plain
from eopl_repl.transcripts import prose
from eopl_repl.transcripts.findings import error_at, same_claims, verdict_at
from eopl_repl.transcripts.format import printable
from eopl_repl.transcripts.tokens import tokens
from eopl_repl.transcripts.trees import content_of

_MARGIN = r"[\s│|]*(?:\[\d+\])?\s*"  # of the view of calls
_OUTPUT = re.compile(rf"({_MARGIN});\s*output:\s?(.*)")
_ONLY_MARGIN = re.compile(_MARGIN)


@dataclass
class _Substance:
    findings: list[tuple[str, ...]] = field(default_factory=list)
    workings: list[list[str]] = field(default_factory=list)
    terms: list[str] = field(default_factory=list)  # and the rows that show a program's output
    prose: list[str] = field(default_factory=list)


def same_substance(stored: Sequence[str], fresh: Sequence[Row], runs: bool) -> bool:
    """If the entry `runs` a program in the open, any stored line may be what that printed."""
    reader = _Reader(fresh, runs)
    old, new = reader.stored(stored), reader.now
    workings = zip(old.workings, new.workings, strict=False)
    return (
        old.findings == new.findings
        and same_claims(old.prose, new.prose)
        and _same_terms(old.terms, new.terms)
        and all(_same_terms(then, now) for then, now in workings if then and now)
    )


class _Reader:
    """It reads the fresh rows by their roles, and then stored text in the light of them."""

    def __init__(self, rows: Sequence[Row], runs: bool) -> None:
        self._runs = runs
        self._notes: list[list[str]] = []
        self._terms: dict[str, str] = {}  # each row that counts, and what it is without its reason
        self.now = _Substance()
        lines = [printable(plain(row)) for row in rows]
        notes = {note.start: note.stop for note in prose.notes_among(rows)}
        at = 0
        while at < len(lines):
            if end := self._finding(lines, at, self.now):
                at = end
            elif end := notes.get(at) or self._plain_sentences(rows, lines, at):
                self._notes.append(lines[at:end])
                self.now.prose += lines[at:end]
                at = end
            else:
                term = printable(prose.without_reason(rows[at]))
                self._terms[lines[at]] = term = _term(lines[at], term)
                self.now.terms.append(term)
                at += 1

    def stored(self, lines: Sequence[str]) -> _Substance:
        found = _Substance()
        unchanged = Counter(line for note in self._notes for line in note)
        present = set(lines)
        spare = len(self._notes)  # each may stand for one stored note
        reworded = any(note[0] not in present for note in self._notes)
        at = 0
        while at < len(lines):
            line = lines[at]
            if end := self._finding(lines, at, found):
                at = end
            elif line in self._terms:
                found.terms.append(self._terms[line])
                at += 1
            elif end := self._note_end(lines, at, spare > 0 and reworded, unchanged[line] > 0):
                unchanged.subtract(lines[at:end])
                spare -= 1
                found.prose += lines[at:end]
                at = end
            else:
                found.terms.append(line if self._runs else _stored_term(line))
                at += 1
        return found

    def _finding(self, lines: Sequence[str], at: int, into: _Substance) -> int | None:
        finding = error_at(lines, at) or (None if self._runs else verdict_at(lines, at))
        if finding is None:
            return None
        into.findings.append(finding.facts)
        into.workings.append([_stored_term(line) for line in finding.working])
        into.prose += finding.prose
        return finding.end

    def _plain_sentences(self, rows: Sequence[Row], lines: Sequence[str], at: int) -> int | None:
        """Sentences with no role are prose too, and so is what hangs from `Hint:` or `Note:`."""
        end = prose.sentences_end(lines, at, closely=False)
        if end is None:
            return None
        bodies = (row[1:] if row and row[0][0].endswith(": ") else row for row in rows[at:end])
        return end if all(prose.is_prose(body) for body in bodies) else None

    def _note_end(self, lines: Sequence[str], at: int, expected: bool, same: bool) -> int | None:
        """A note that is `expected` may have any shape. Any other must read as sentences."""
        if self._runs and not expected:
            return at + 1 if same else None
        end = prose.sentences_end(lines, at, closely=self._runs)
        if end and not any(line in self._terms for line in lines[at:end]):
            return end
        loose = expected and prose.is_wordy(lines[at]) and " = " not in lines[at]
        return at + 1 if same or (loose and not (self._runs and lines[at][0].islower())) else None


def _stored_term(line: str) -> str:
    return _term(line, prose.before_reason(line))


def _term(line: str, before_reason: str) -> str:
    if _OUTPUT.match(line) or before_reason == line:
        return line
    return "" if _ONLY_MARGIN.fullmatch(before_reason) else before_reason


def _same_terms(old: Sequence[str], new: Sequence[str]) -> bool:
    if _stream(old) == _stream(new):
        return True
    (old_tree, old_output), (new_tree, new_output) = _apart(old), _apart(new)
    tree = content_of(new_tree)
    return tree is not None and (tree, new_output) == (content_of(old_tree), old_output)


def _stream(lines: Sequence[str]) -> list[object]:
    """Tokens, with the program's output in its place among them."""
    stream: list[object] = []
    for is_output, group in groupby(filter(None, lines), lambda line: bool(_OUTPUT.match(line))):
        rows = list(group)
        stream += [_printed(rows)] if is_output else tokens(rows, semicolons=True)
    return stream


def _apart(lines: Sequence[str]) -> tuple[list[str], object]:
    return [line for line in lines if not _OUTPUT.match(line)], _printed(lines)


def _printed(lines: Iterable[str]) -> tuple[str]:
    return (" ".join([found[2] for line in lines if (found := _OUTPUT.match(line))]),)
