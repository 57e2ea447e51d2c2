"""A mismatch as a diff: what was recorded, and what is printed now."""

from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import islice, takewhile
from operator import eq

from eopl_repl.errors import count
from eopl_repl.settings import PLAIN_WIDTH
from eopl_repl.syntax.rows import Row, paragraph, visible
from eopl_repl.transcripts.format import Transcript, printable
from eopl_repl.transcripts.replay import ReplayMismatch

_CONTEXT = 2
_MOST_SHOWN = 60  # lines of one diff
_LONGEST_RUN = 25
_MOST_COMPARED = 400  # lines from the first difference; comparing takes quadratic time


def mismatch_rows(
    transcript: Transcript, mismatch: ReplayMismatch, width: int = PLAIN_WIDTH
) -> list[Row]:
    entry = mismatch.entry
    place = f"{visible(transcript.source.name or '-')}:{entry.start + 1}"
    what = "wording" if mismatch.wording_only else "output"
    legend: Row = [("- recorded", "bad"), (", ", ""), ("+ now", "good")]
    return [
        [(place, "heading"), (f": the {what} differs (", ""), *legend, (")", "")],
        *([(f"  {printable(line)}", "heading")] for line in entry.typed),
        *diff_rows(entry.output, mismatch.actual),
        *(paragraph(mismatch.hint, width, label=("Hint: ", "hint")) if mismatch.hint else []),
        [],
    ]


def reworded_line(transcript: Transcript, outputs: int, update: str = "--update") -> str:
    name = visible(transcript.source.name or "-")
    return f"{name}: only wording differs, in {count(outputs, 'output')}; {update} refreshes it"


def diff_rows(old: Sequence[str], new: Sequence[str]) -> list[Row]:
    """Changes of spacing are shown only where there is no other."""
    rows = list(islice(_diff(old, new, lambda line: " ".join(line.split())), _MOST_SHOWN + 1))
    rows = rows or list(islice(_diff(old, new, str), _MOST_SHOWN + 1))
    if len(rows) > _MOST_SHOWN:
        rows[_MOST_SHOWN:] = [[("  (the rest of the diff is left out)", "note")]]
    return rows


def _diff(old: Sequence[str], new: Sequence[str], key: Callable[[str], str]) -> Iterator[Row]:
    keys = [[key(line) for line in lines] for lines in (old, new)]
    equal = sum(takewhile(bool, map(eq, *keys)))
    start = max(equal - _CONTEXT - 1, 0)
    window = slice(start, start + _MOST_COMPARED)
    old, new = old[window], new[window]
    matcher = SequenceMatcher(None, keys[0][window], keys[1][window], autojunk=False)
    for group in matcher.get_grouped_opcodes(_CONTEXT):
        if group[0][1] or group[0][3]:
            yield [("  (equal lines)", "note")]
        for tag, old_start, old_end, new_start, new_end in group:
            if tag == "equal":
                yield from _marked(" ", old[old_start:old_end], "")
            else:
                yield from _marked("-", old[old_start:old_end], "bad")
                yield from _marked("+", new[new_start:new_end], "good")


def _marked(sign: str, lines: Sequence[str], role: str) -> list[Row]:
    """A long run of removed lines must leave room for the added ones."""
    rows = [[(f"{sign} {printable(line)}", role)] for line in lines[:_LONGEST_RUN]]
    if len(lines) > _LONGEST_RUN:
        rows.append([(f"{sign} (and more)", "note")])
    return rows
