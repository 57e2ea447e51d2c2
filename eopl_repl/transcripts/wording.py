"""Whether an entry's output differs from the recorded one in our own wording alone.

The stored text has no roles, so the fresh output says what to look for in it. A new command needs
nothing here: its values and rows count, and what it gives the role of a note or a reason does not.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby

from eopl_repl.commands.entries import command_of, split_command
from eopl_repl.commands.options import HELP, from_words
from eopl_repl.commands.words import words_of
from eopl_repl.errors import EoplError
from eopl_repl.syntax.rows import Row, plain
from eopl_repl.transcripts.exports import rows_of_export
from eopl_repl.transcripts.facts import Kind, same_facts
from eopl_repl.transcripts.findings import ERROR
from eopl_repl.transcripts.prose import is_note, row_from
from eopl_repl.transcripts.recording import PrintedLine
from eopl_repl.transcripts.records import same_record

_LISTINGS = ("help", "rules", "lang", "set")
_KINDS: dict[str, Kind] = {"run": "runs", "load": "runs", "let": "runs", "check": "checks"}
_SLACK = 50  # rows by which prose may once have been longer, between two things that count


def only_reworded(entry: str, stored: Sequence[str], fresh: Sequence[PrintedLine]) -> bool:
    if any(line.laid_out and line.text.startswith("Bug: ") for line in fresh):
        return False
    lines = [line.text for line in fresh]
    if _is_listing(entry) and not any(map(ERROR.match, [*stored, *lines])):
        return True
    command = command_of(entry)
    kind: Kind = _KINDS.get(command.name, "shows") if command else "runs"
    if kind == "shows" and (exported := rows_of_export(lines)):
        rows = [row_from(line) for line in exported]
        return same_facts(rows_of_export(stored) or [], rows, kind)
    return _aligned(stored, fresh, kind)


def _is_listing(entry: str) -> bool:
    command, parts = command_of(entry), split_command(entry)
    if command is None or parts is None:
        return False
    if command.in_shell:
        with suppress(EoplError):
            return HELP.name in from_words(words_of(parts[1]), command.module.OPTIONS).options
    return command.name in _LISTINGS


def _aligned(stored: Sequence[str], fresh: Sequence[PrintedLine], kind: Kind) -> bool:
    """Whether values and the program's output are all there in order, with our own rows between
    them.
    """

    def same(old: str, new: PrintedLine) -> bool:
        is_ours = new.is_record or kind != "runs"
        return old == new.text or (is_ours and same_record(old, new.text))

    starts, rows = {0}, list[Row]()  # where the stored text may have got to, and our rows since
    for is_ours, group in groupby(fresh, lambda line: line.laid_out or is_note(line.row)):
        lines = list(group)
        if is_ours:
            rows = [line.row for line in lines]
            continue
        slack = 2 * len(rows) + _SLACK
        starts = {
            end + len(lines)
            for start in starts
            for end in range(start, min(start + slack, len(stored) - len(lines)) + 1)
            if all(same(stored[end + n], line) for n, line in enumerate(lines))
            and _same_stretch(stored[start:end], rows, kind)
        }
        rows = []
    return any(_same_stretch(stored[start:], rows, kind) for start in starts)


def _same_stretch(stored: Sequence[str], rows: Sequence[Row], kind: Kind) -> bool:
    if kind == "runs" and stored.count("") > sum(not plain(row).strip() for row in rows):
        return False  # an empty line that the program printed
    return same_facts(stored, rows, kind)
