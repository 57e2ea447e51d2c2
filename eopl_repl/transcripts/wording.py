"""Whether an entry's output differs from the recorded one in our own wording alone."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby, islice

from eopl_repl.commands.entries import command_of, split_command
from eopl_repl.commands.options import HELP, from_words, words_of
from eopl_repl.errors import EoplError
from eopl_repl.syntax.rows import Row, plain
from eopl_repl.transcripts.findings import ERROR
from eopl_repl.transcripts.prose import is_note
from eopl_repl.transcripts.recording import Printed
from eopl_repl.transcripts.records import same_record
from eopl_repl.transcripts.substance import same_substance

_LISTINGS = ("help", "rules", "lang", "set")
_RUNNERS = ("run", "load", "let")  # like a bare program, they show its output as it comes
_TRIES = 20  # places where a stretch of our own text may end


def only_reworded(entry: str, stored: Sequence[str], fresh: Sequence[Printed]) -> bool:
    command = command_of(entry)
    failed = any(map(ERROR.match, [*stored, *(line.text for line in fresh)]))
    if _is_listing(entry) and not failed:
        return True
    runs = split_command(entry) is None or (command is not None and command.name in _RUNNERS)
    return _aligned(stored, fresh, runs)


def _is_listing(entry: str) -> bool:
    command, parts = command_of(entry), split_command(entry)
    if command is None or parts is None:
        return False
    if command.in_shell:
        with suppress(EoplError):
            return HELP.name in from_words(words_of(parts[1]), command.module.OPTIONS).options
    return command.name in _LISTINGS


def _aligned(stored: Sequence[str], fresh: Sequence[Printed], runs: bool) -> bool:
    """Values and a program's output must all be there. What lies between them is ours."""

    def same(old: str, new: Printed) -> bool:
        return old == new.text or ((new.is_record or not runs) and same_record(old, new.text))

    stretches = [list(group) for _, group in groupby(fresh, _is_ours)]
    if not stretches or not _is_ours(stretches[0][0]):
        stretches.insert(0, [])
    if len(stretches) % 2 == 0:
        stretches.append([])
    starts = {0}
    for ours, theirs in zip(stretches[::2], stretches[1::2], strict=False):
        rows, after = [line.row for line in ours], set()
        for start in sorted(starts)[:_TRIES]:
            last = len(stored) - len(theirs)
            places = range(start, (last if ours or not runs else min(start, last)) + 1)
            ends = (n for n in places if all(same(stored[n + k], t) for k, t in enumerate(theirs)))
            after |= {
                end + len(theirs)
                for end in islice(ends, _TRIES)
                if _same_stretch(stored[start:end], rows, runs)
            }
        starts = after
    rows = [line.row for line in stretches[-1]]
    return any(_same_stretch(stored[start:], rows, runs) for start in starts)


def _same_stretch(stored: Sequence[str], rows: Sequence[Row], runs: bool) -> bool:
    if runs and stored.count("") > sum(not plain(row).strip() for row in rows):
        return False  # an empty line that the program printed
    return same_substance(stored, rows, runs)


def _is_ours(line: Printed) -> bool:
    return line.laid_out or is_note(line.row)
