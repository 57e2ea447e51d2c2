"""Where a derivation by substitution begins and ends.

A program can stand in a text for many reasons. With no sign before it, it is blamed only where the
rows around it show that it is meant as a step.
"""

import math
import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from eopl_repl.checker.document.entries import Entry
from eopl_repl.checker.marks import Mark, Verdict, mark_of
from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.checker.notation import WrittenStep
from eopl_repl.checker.terms.written_programs import WrittenProgram, is_unfinished, terms_in
from eopl_repl.languages.language import Language
from eopl_repl.machine.values import Environment

_CODE = re.compile(r"\((?:display\S*|newline|print\S*|write\S*|check-\S+|assert\S*|trace)[\s)]")
_CALL = re.compile(r"\(+(?!(?:if|cond|let|let\*|and|or)\s)[^\W\d]")  # as a question or a test is
_FEW_WORDS = 2  # rows of them, across which a sign still leads on from the term above
_MARK_STEPS = "Put = before each step, and a heading before each new question."


class Link(Enum):
    """What joins a program to the one above it, from the surest to the least sure."""

    SIGN = auto()
    NEXT_ROW = auto()
    EMPTY_ROW = auto()
    WORDS = auto()


class ProgramRow(NamedTuple):
    written: WrittenProgram
    link: Link
    entry: Entry
    words: Sequence[str] = ()  # the rows of them that are just above it
    is_in_formula: bool = False  # Its row may be mathematics, as (a + b) / 2 = c is.

    @property
    def step(self) -> WrittenStep[WrittenProgram]:
        return WrittenStep(self.written.line, self.written.span, self.written, self.entry.is_guess)

    @property
    def is_definition(self) -> bool:
        return self.written.is_definition and self.link is not Link.SIGN

    @property
    def opens(self) -> bool:
        is_heading = self.entry.opens and not self.entry.is_ruled
        return is_heading and self.link is not Link.SIGN and not self.written.name


JudgedRun = tuple[Sequence[ProgramRow], Verdict | None]  # A lone row has no verdict.


def program_rows(entries: Sequence[Entry], language: Language) -> list[ProgramRow]:
    rows: list[ProgramRow] = []
    is_owed = False  # The entry above has ended with its sign.
    for entry in _joined(entries, language):
        is_signed = is_owed = entry.is_signed or is_owed
        words = entry.words
        terms = list(terms_in(entry.source, language, is_signed))
        is_formula = _is_formula(terms)
        for written in terms:
            is_owed = not written.span.text
            if not is_owed:
                link = _link(written, entry, rows, language)
                rows.append(ProgramRow(written, link, entry, words, is_formula))
                entry, words = entry._replace(opens=False, is_apart=False, words=()), ()
    return rows


def _is_formula(terms: Sequence[WrittenProgram]) -> bool:
    """Whether a name stands before a sign, or two terms stand with no sign between them."""
    return any(
        left.is_name or not (right.is_signed or right.name or left.is_definition)
        for left, right in pairwise(terms)
    )


def _joined(entries: Sequence[Entry], language: Language) -> list[Entry]:
    """A program that is not finished at the end of a row goes on in the next."""
    joined: list[Entry] = []
    for entry in entries:
        may_go_on = joined and not (entry.is_signed or entry.opens or entry.is_apart)
        may_go_on = may_go_on and not language.is_parenthesized  # There, brackets end it.
        if may_go_on and is_unfinished(joined[-1].source, language, Environment({}, None)):
            entry = (above := joined.pop())._replace(span=above.span.to(entry.span))
        joined.append(entry)
    return joined


def _link(
    written: WrittenProgram, entry: Entry, rows: Sequence[ProgramRow], language: Language
) -> Link:
    if not rows:
        return Link.WORDS
    above = rows[-1]
    if written.is_signed:
        # After many words, a sign may belong to some formula among them.
        is_far = len(entry.words) > _FEW_WORDS or (entry.words and above.written.is_constant)
        return Link.WORDS if is_far and language.is_parenthesized else Link.SIGN
    if entry.words or entry.is_ruled or (above.entry.begins_sentence and above.entry is not entry):
        return Link.WORDS
    if entry.is_in_comment != above.entry.is_in_comment and not written.is_constant:
        return Link.WORDS
    return Link.EMPTY_ROW if entry.is_apart else Link.NEXT_ROW


def end_of_run(rows: Sequence[ProgramRow], start: int) -> int:
    """The rows that could be steps of the one at `start` end before this index."""
    only_signed = rows[start].is_definition or rows[start].written.is_constant
    for index in range(start + 1, len(rows)):
        row = rows[index]
        if row.is_definition or (row.opens and rows[index - 1].written.looks_like_answer):
            return index
        if only_signed and row.link is not Link.SIGN and not row.written.name:
            return index
    return len(rows)


def is_surely_step(run: Sequence[ProgramRow], index: int, marks: Sequence[Mark]) -> bool:
    """Whether a row is a step even if the rules do not lead to it. `marks` are those so far."""
    row = run[index]
    above = next((run[at] for at in range(index - 1, 0, -1) if not run[at].written.name), run[0])
    is_answer, is_finished = row.written.looks_like_answer, above.written.looks_like_answer
    if row.link is Link.SIGN:
        return True
    if row.opens or _is_code(row) or _is_code(above) or (is_finished and not is_answer):
        return False
    if row.link is Link.NEXT_ROW:
        return True
    below = run[index + 1 : index + 2]
    is_title = any(one.written.unspaced == row.written.unspaced for one in below)
    if row.link is Link.EMPTY_ROW and not is_title:
        links = [one.link for one in (run[1:index] or below)]
        if Link.EMPTY_ROW in links:  # The chain is double spaced.
            return True
    has_steps = any(mark.name == "right" for mark in marks)
    return is_answer and not is_finished and (has_steps or row.link is Link.EMPTY_ROW)


def _is_code(row: ProgramRow) -> bool:
    return bool(_CODE.match(row.written.span.text))


def settled(
    runs: Sequence[JudgedRun],
) -> tuple[list[Verdict], list[Mark]]:
    """The runs that are derivations, and the marks of the others."""
    verdicts: list[Verdict] = []
    marks: list[Mark] = []
    firsts = {rows[0].written.unspaced for rows, verdict in runs if verdict}
    is_in_comments = any(rows[0].entry.is_in_comment for rows, verdict in runs if verdict)
    for at, (rows, verdict) in enumerate(runs):
        first = rows[0]
        is_around = is_in_comments and not first.entry.is_in_comment
        is_chain = verdict is not None and _is_chain(rows, verdict)
        if verdict and (is_chain or not _is_list(rows, verdict, is_around)):
            verdicts.append(verdict._replace(marks=list(_without_guesses(rows, verdict, is_chain))))
        elif verdict is None and _may_be_a_step(runs, at):
            doubt = Doubt("This may be a step, or a remark", first.written.span, _MARK_STEPS)
            marks.append(mark_of(doubt, first.written.line))
        elif verdict is None and first.entry.is_among_words:
            marks.append(Mark(first.written.line, "words"))
        elif not first.is_definition:
            given = [Mark(row.written.line, "given") for row in rows]
            is_restated = first.written.unspaced in firsts
            if not (is_around or is_restated) and _leads_to_work(runs, at):
                verdicts.append(
                    Verdict(given, ending="It does not reach a value yet.", kind="substitution")
                )
            else:
                marks += given
    return verdicts, marks


def _is_chain(rows: Sequence[ProgramRow], verdict: Verdict) -> bool:
    """Whether more shows that they are steps than that they stand one under another."""
    if not verdict.problems:
        return True
    right, first_problem = _rewritten_lines(verdict), verdict.problems[0].line
    unsigned = [row for row in rows[1:] if not (row.link is Link.SIGN or row.written.is_constant)]
    for written in (row.written for row in unsigned if row.written.line in right):
        # A result may be that of the last of several questions.
        is_result = written.is_datum and written.line > first_problem
        if not is_result and written.unspaced != rows[0].written.unspaced:
            return True
    questions = [row for row in unsigned if not row.written.is_datum]
    if questions and all(map(_is_call, questions)):
        return False
    has_sign = any(row.link is Link.SIGN for row in rows[1:])
    return has_sign or (rows[-1].written.is_datum and not rows[0].written.is_datum)


def _is_list(rows: Sequence[ProgramRow], verdict: Verdict, is_around: bool) -> bool:
    """Of questions or of tests. `is_around` says that it is code, and the work is in comments."""
    if rows[-1].written.is_constant or verdict.right_steps:
        return False
    return is_around or all(map(_is_call, rows[1:]))


def _is_call(row: ProgramRow) -> bool:
    return bool(_CALL.match(row.written.span.text))


def _without_guesses(
    rows: Sequence[ProgramRow], verdict: Verdict, is_chain: bool
) -> Iterator[Mark]:
    """A line stays wrong only where it is plain that it is meant as a step."""
    first_right = min(_rewritten_lines(verdict), default=math.inf)
    unsure = {
        row.written.line
        for above, row in pairwise(rows)
        if not _is_plainly_step(above, row, is_chain, has_steps=first_right < row.written.line)
    }
    for mark in verdict.marks:
        if isinstance(mark.problem, Mistake) and mark.line in unsure and not mark.problem.is_demand:
            summary = "This may be a step, or something else"
            mark = mark_of(Doubt(summary, mark.problem.span, _MARK_STEPS), mark.line)
        yield mark


def _is_plainly_step(above: ProgramRow, row: ProgramRow, is_chain: bool, has_steps: bool) -> bool:
    if row.written.name:
        return True
    if above.is_in_formula or row.is_in_formula or _is_code(above):
        return False
    if above.written.is_constant:  # It may be in a table, or in what a program has printed.
        return row.link is above.link is Link.SIGN
    if row.link is Link.SIGN:
        return True
    if row.written.is_constant:
        return is_chain
    if row.link is Link.NEXT_ROW:
        return is_chain and above.link is not Link.SIGN
    return has_steps and not row.written.looks_like_answer


def _rewritten_lines(verdict: Verdict) -> set[int]:
    return {mark.line for mark in verdict.marks if mark.name == "right" and not mark.is_restated}


def _may_be_a_step(runs: Sequence[JudgedRun], at: int) -> bool:
    """Whether a lone row may be meant to go on with the work above it."""
    row = runs[at][0][0]
    if not at or row.is_definition or _is_code(row):
        return False
    (*_, above), verdict = runs[at - 1]
    is_answer = row.written.looks_like_answer
    if verdict and verdict.right_steps:
        if verdict.complete or verdict.ends_in_error:
            return is_answer and row.entry.is_introduced and not row.opens
        return is_answer or not (_is_call(row) or row.entry.is_among_words)
    is_question = not (above.is_definition or _is_code(above) or above.entry.is_among_words)
    return is_answer and is_question and not (row.opens or above.written.looks_like_answer)


def _leads_to_work(runs: Sequence[JudgedRun], at: int) -> bool:
    """If so, it may be the first line of that work, so the file cannot be called right."""
    if at + 1 == len(runs) or _is_code(runs[at][0][-1]) or runs[at][0][-1].written.is_constant:
        return False
    (below, *_), verdict = runs[at + 1]
    return verdict is not None and not (below.opens or below.is_definition)
