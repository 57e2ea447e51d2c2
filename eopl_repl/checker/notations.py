"""The notations that a derivation may be in, and a file handed out among their judges."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.judging import derivations
from eopl_repl.checker.reading.entries import Entry, read_entries
from eopl_repl.checker.verdict import Report, Verdict
from eopl_repl.errors import EoplError, bugs_as_errors
from eopl_repl.languages.language import Language
from eopl_repl.machine.clock import check_time
from eopl_repl.machine.limits import within
from eopl_repl.syntax.source import Source


class WrittenNotation(NamedTuple):
    name: str
    # Whether a derivation that begins with this entry is in this notation.
    recognises: Callable[[Entry, Language], bool]
    # A verdict for each derivation among all the file's entries in this notation.
    judge: Callable[[Sequence[Entry], Assignment], Iterable[Verdict]]


# The first that recognises an entry has it. A file that none recognises goes to the first.
NOTATIONS = (WrittenNotation("value-of", derivations.recognises, derivations.judge),)


def judge_file(source: Source, assignment: Assignment) -> Report:
    """Whatever goes wrong is this file's verdict, so that the next still gets its own."""
    try:
        with bugs_as_errors():
            return within(assignment.settings, lambda: _judged(source, assignment))
    except EoplError as error:
        return Report([Verdict(error, error.line)])


def _judged(source: Source, assignment: Assignment) -> Report:
    entries, passed = read_entries(source, assignment.language)
    shares = _shared_out(entries, assignment.language)
    verdicts = [one for way, own in shares.items() for one in way.judge(own, assignment)]
    check_time()  # a judge may have taken the end of its time for a fault in the program
    if not verdicts:
        return Report([derivations.nothing_to_judge(source, entries, assignment)])
    return Report(sorted(verdicts, key=lambda verdict: verdict.first), passed)


def _shared_out(entries: Sequence[Entry], language: Language) -> dict[WrittenNotation, list[Entry]]:
    shares: dict[WrittenNotation, list[Entry]] = {}
    current = None
    for entry in entries:
        way = current
        if current is None or not entry.is_signed:
            way = next((one for one in NOTATIONS if one.recognises(entry, language)), current)
        way = way or NOTATIONS[0]
        shares.setdefault(way, []).append(entry if way is current else entry._replace(opens=True))
        current = way
    return shares
