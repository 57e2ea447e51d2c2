"""The notations that a derivation may be in, and a file handed out among their judges."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.continuations import derivations as continuations
from eopl_repl.checker.continuations.quiz import ContinuationTutor
from eopl_repl.checker.continuations.reading import divided
from eopl_repl.checker.document import prose
from eopl_repl.checker.document.entries import Entry, read_sheet
from eopl_repl.checker.document.gathering import idle_definitions
from eopl_repl.checker.document.rewritten import unquoted
from eopl_repl.checker.substitution import derivations as substitution
from eopl_repl.checker.substitution.quiz import SubstitutionTutor
from eopl_repl.checker.tutor import Tutor
from eopl_repl.checker.types import finding
from eopl_repl.checker.value_of import derivations
from eopl_repl.checker.value_of.quiz import ValueOfTutor
from eopl_repl.checker.verdict import Report, Verdict
from eopl_repl.derivation.chain import style_of
from eopl_repl.errors import EoplError, bugs_as_errors
from eopl_repl.languages.language import Language
from eopl_repl.languages.program import Program
from eopl_repl.machine.clock import check_time
from eopl_repl.machine.limits import within
from eopl_repl.syntax.source import Source

_VALUE = re.compile(r"\s*(?:[⌈\[]?-?[0-9/]+[⌉\]]?|#[tf]|true|false|\(\w+-val [^(]*\))\.?")
_ENDED = re.compile(r"(?i)(?:^|=)\s*(?:error|(?:\(\w+-val\s+)?\(procedure )")


class WrittenNotation(NamedTuple):
    name: str  # as the `style` setting has it
    # Whether a derivation that begins with this entry is in this notation.
    recognises: Callable[[Entry, Language], bool]
    # A verdict for each derivation among all the file's entries in this notation.
    judge: Callable[[Sequence[Entry], Assignment], Iterable[Verdict]]
    tutor: Callable[[Program, int | None], Tutor]  # for the quiz, given max-skip


# The first that recognises an entry has it. A file that none recognises goes to the first.
NOTATIONS = (
    WrittenNotation("value-of", derivations.recognises, derivations.judge, ValueOfTutor),
    WrittenNotation("substitution", substitution.recognises, substitution.judge, SubstitutionTutor),
)
# Its rows look like those of the first, so it has its share from that one's.
_CONTINUATIONS = WrittenNotation(
    "continuations", derivations.recognises, continuations.judge, ContinuationTutor
)


def tutor_for(program: Program, max_skip: int | None) -> Tutor:
    """For the style in force. Scheme is asked for by substitution, since only that is checked."""
    style = program.settings.style
    if program.language.keeps_state and style == NOTATIONS[0].name:
        style = NOTATIONS[1].name
    style_of(program.settings._replace(style=style))  # it may object to the language
    return next(one for one in (*NOTATIONS, _CONTINUATIONS) if one.name == style).tutor(
        program, max_skip
    )


def judge_file(source: Source, assignment: Assignment) -> Report:
    """Whatever goes wrong is this file's verdict, so that the next still gets its own."""
    try:
        with bugs_as_errors():
            return within(assignment.settings, lambda: _judged(source, assignment))
    except EoplError as error:
        return Report([Verdict(error, error.line)])


def _judged(source: Source, assignment: Assignment) -> Report:
    has_types = not assignment.language.keeps_state and finding.has_types(source)
    source = finding.parenthesized(source) if has_types else source
    entries, passed, is_in_comments = read_sheet(source, assignment.language)
    about_types, entries = finding.apart(entries) if has_types else ([], entries)
    shares = _shared_out(unquoted(entries, assignment.language), assignment.language)
    shares[_CONTINUATIONS], shares[NOTATIONS[0]] = divided(shares.get(NOTATIONS[0], []))
    verdicts = [one for way, own in shares.items() if own for one in way.judge(own, assignment)]
    if about_types:
        from eopl_repl.checker.types.trees import judge

        verdicts += judge(about_types, assignment)
    check_time()  # a judge may have taken the end of its time for a fault in the program
    if not verdicts:
        return Report([derivations.nothing_to_judge(source, entries, assignment)])
    passed += [line for verdict in verdicts for line in verdict.passed]
    verdicts.sort(key=lambda verdict: verdict.first)
    idle = idle_definitions(shares[NOTATIONS[0]])
    return Report(verdicts, sorted(set(passed)), is_in_comments, idle)


def _shared_out(entries: Sequence[Entry], language: Language) -> dict[WrittenNotation, list[Entry]]:
    """A derivation that is under way keeps each row that could be its next step."""
    shares: dict[WrittenNotation, list[Entry]] = {}
    current: WrittenNotation | None = None
    is_under_way, above = False, ""
    for entry in entries:
        way, text = current, entry.span.text
        is_under_way &= not entry.opens
        is_where = text.startswith("where ") and not prose.BOOKS.search(text)
        stays = entry.is_signed or ((is_where or _VALUE.fullmatch(text)) and not entry.opens)
        # A definition may be broken after its = or after a frame.
        is_owed = above.endswith("=") or (above.endswith("]") and " " not in text)
        stays, above = stays or (is_owed and not entry.opens), text
        if not (current and stays):
            rivals = (
                NOTATIONS[: NOTATIONS.index(current)] if current and is_under_way else NOTATIONS
            )
            way = next((one for one in rivals if one.recognises(entry, language)), None)
        if way is None and not is_under_way and derivations.states_program(entry, language):
            continue
        way = way or current or NOTATIONS[0]
        shares.setdefault(way, []).append(entry if way is current else entry._replace(opens=True))
        if not is_where and (
            way is not NOTATIONS[0] or not (prose.DEFINITION.match(text) or prose.BAR.match(text))
        ):
            is_under_way = not _VALUE.fullmatch(text.rpartition("=")[2]) and not _ENDED.search(text)
        current = way
    return shares
