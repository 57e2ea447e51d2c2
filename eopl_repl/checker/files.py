"""Checking one file: read it, judge each derivation, and leave no line without a mark."""

import re
from collections.abc import Iterator, Sequence

from eopl_repl.checker.assignment import KINDS, Assignment
from eopl_repl.checker.book import BookJudge
from eopl_repl.checker.document import prose
from eopl_repl.checker.document.asides import false_arithmetic
from eopl_repl.checker.document.cleaning import unwrapped
from eopl_repl.checker.document.derivations import Document, document_of
from eopl_repl.checker.document.markup import blanked
from eopl_repl.checker.marks import Mark, Verdict, mark_of
from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.checker.report import Report
from eopl_repl.checker.substitution.derivations import judge_programs
from eopl_repl.checker.types.table_reading import find_tables
from eopl_repl.checker.types.tables import judge_tables
from eopl_repl.checker.value_of.first_line import how_to_begin
from eopl_repl.errors import EoplError, ParseError, bugs_as_errors
from eopl_repl.languages.checkable import Checkable
from eopl_repl.machine.clock import check_time
from eopl_repl.machine.limits import within
from eopl_repl.syntax.source import LINE_END, Source, Span

_EMPTY_ROW = re.compile(r"[\s;%/#|]*+")  # A comment mark alone says nothing.
_CLAIM = re.compile(rf"{prose.BOOKS.pattern}|= *[\w(#'-]")


def check_file(source: Source, assignment: Assignment) -> Report:
    """Whatever goes wrong is this file's verdict, so that the next still gets its own."""
    try:
        with bugs_as_errors():
            return within(assignment.settings, lambda: _checked(source, assignment))
    except EoplError as error:
        return failed(error)


def failed(error: EoplError) -> Report:
    return Report([Verdict([mark_of(error, error.line or 0)])])


def _checked(source: Source, assignment: Assignment) -> Report:
    language = assignment.language
    source, commented = unwrapped(source, language)
    tables = find_tables(source, language)
    verdicts = [judge_tables(one, assignment)._replace(kind="equations") for one in tables]
    claimed = sorted(span[1:] for one in tables for span in one.spans)
    rest = source.edited(blanked(source.text, *span) for span in claimed)
    document = document_of(rest, commented, language, language.bound_names(assignment.env))
    assignment = assignment._replace(file=document.source)
    if document.chains:
        verdicts += BookJudge(assignment, document.chains).verdicts()
    others: list[Mark] = []
    if document.programs:
        found, others = judge_programs(document.programs, document.equations, assignment)
        verdicts += found
    if not any(verdict.name == "wrong" for verdict in verdicts):
        check_time()  # A judge may have taken the end of its time for the end of the program.
    others += [Mark(span.position()[0], "given") for span in document.segments.code]
    others += false_arithmetic(document.source)
    verdicts = sorted(
        (_as_asked(one, source, assignment) for one in verdicts), key=lambda one: one.first_line
    )
    if not verdicts:
        verdicts = [_nothing_to_judge(document, others, assignment)]
    marks = [*others, *(mark for verdict in verdicts for mark in verdict.marks)]
    others += _other_marks(document, {mark.line for mark in marks})
    is_in_comments = any(verdict.first_line in commented for verdict in verdicts)
    return Report(verdicts, others, document.segments.passed, is_in_comments)


def _as_asked(verdict: Verdict, source: Source, assignment: Assignment) -> Verdict:
    if assignment.ask is None or assignment.ask == verdict.kind:
        return verdict
    line = verdict.first_line
    row = source.given.line_span(line)
    summary = f"This is {KINDS.get(verdict.kind or '', 'another kind of answer')}"
    mistake = Mistake(
        summary, row, f"The question asks for {KINDS[assignment.ask]}.", is_demand=True
    )
    return verdict._replace(marks=[mark_of(mistake, line), *verdict.marks])


def _nothing_to_judge(document: Document, marks: Sequence[Mark], assignment: Assignment) -> Verdict:
    language, given = assignment.language, [mark.line for mark in marks if mark.name == "given"]
    summary = "This is a program, not a derivation" if given else "There is no derivation here"
    hint = "Write a program, and under it each step that rewrites it."
    if isinstance(language, Checkable):
        hint = how_to_begin(language)
    error = ParseError(summary, Span(document.source, 0, 0), hint)
    # The fault is the file's, so each line keeps its own mark.
    return Verdict([Mark(0, "unread", error, place=error.line)])


def _other_marks(document: Document, marked: set[int]) -> Iterator[Mark]:
    """A row that no judge has marked is words, unless it was taken for work."""
    spans = [row.written.span for row in document.programs]
    for chain in (part for root in document.chains for part in root.judgements()):
        spans += [step.span for step in chain.steps()]
        spans += [definition.node.span for definition in chain.definitions]
    covered = {line for span in (*spans, *document.segments.code) for line in _lines_of(span)}
    for entry in document.segments.entries:
        is_lost = marked.isdisjoint(_lines_of(entry.span)) and entry.line not in covered
        if (
            is_lost
            and _CLAIM.search(prose.BAR.sub("", entry.span.text))
            and entry.line not in document.segments.passed
        ):
            hint = "Begin each step with =, under the line that it follows from."
            yield mark_of(Doubt("This is in no derivation", entry.span, hint), entry.line)
        elif entry.line in covered:
            covered.update(_lines_of(entry.span))
    for line, row in enumerate(LINE_END.split(document.source.given.text), 1):
        if line not in marked and line not in covered and not _EMPTY_ROW.fullmatch(row):
            yield Mark(line, "words")


def _lines_of(span: Span) -> range:
    last = span._replace(start=max(span.end - 1, span.start))
    return range(span.position()[0], last.position()[0] + 1)
