"""Piped lines gathered into entries, without parsing a long entry again at each line.

An entry ends at the first line where more could not mend it. For a long one, that line is
searched for among those that have arrived already, so nothing waits for a line it does not need.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, takewhile

from eopl_repl.commands.entries import (
    ends_early,
    fault_of_entry,
    is_blank,
    is_complete,
    program_in,
)
from eopl_repl.errors import EoplError
from eopl_repl.languages import language_for
from eopl_repl.session.state import Session
from eopl_repl.syntax.peg import BRACKETS
from eopl_repl.syntax.reading import PipedLines

_SHORT = 12  # an entry is tried at each of its first lines
_GROWTH = 16  # and then when it has grown this many times


def entries_of(session: Session, lines: PipedLines) -> Iterator[str]:
    """The entries of piped input. Perform each before taking the next, since it may be a :lang."""
    entry: list[str] = []
    known, ends = 0, False  # The entry has at least `known` lines, and `ends` if that is all.
    for line in lines:
        if entry and _is_command(line):
            yield "\n".join(entry)
            entry, known = [], 0
        entry.append(line)
        if len(entry) > known:
            known, ends = len(entry), is_complete(session, "\n".join(entry))
        if len(entry) == known and ends:
            yield "\n".join(entry)
            entry, known = [], 0
        elif len(entry) == known >= _SHORT:
            more = takewhile(lambda line: not _is_command(line), lines.ahead())
            known, ends = _search(session, [*entry, *islice(more, known * _GROWTH)], known)
    if entry:
        yield "\n".join(entry)


def _is_command(line: str) -> bool:
    return line.startswith(":")


def _search(session: Session, lines: list[str], low: int) -> tuple[int, bool]:
    """How many of these lines the entry takes, and whether it ends there. `low` are too few."""
    high = _next_stop(session, lines, low)
    if high == low:
        return low, False
    fault = fault_of_entry(session, "\n".join(lines[:high]))
    if ends_early(fault):
        return high, False
    if fault is None and not is_blank(session, lines[high - 1]):
        return high, True
    # The entry most likely ends at the fault, or just before what the parser took for one.
    near = fault.line if fault and fault.line else high
    guesses = iter((near - 1, near - 2, near))
    while high - low > 1:
        middle = next((guess for guess in guesses if low < guess < high), (low + high) // 2)
        if is_complete(session, "\n".join(lines[:middle])):
            high = middle
        else:
            low = middle
    return high, True


def _next_stop(session: Session, lines: list[str], low: int) -> int:
    """How many lines it is safe to try at once. Past a whole form, the next might be unfinished."""
    language = session.language
    with suppress(EoplError):  # the entry may name another
        language = language_for(session.read(*program_in(session, "\n".join(lines[:low])))[1])
    text = "\n".join(lines)
    depth = number = 0
    for kind, start, end in language.grammar.scanner.scan(text):
        depth += BRACKETS.get(kind, 0)
        breaks = text.count("\n", start, end)
        if breaks and depth <= 0 and kind == "<whitespace>":
            if number + breaks > low:
                return max(number, low) + 1
            if not language.keeps_state:  # then a program is one expression
                break
        number += breaks
    return len(lines)
