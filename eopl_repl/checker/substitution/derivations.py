"""A file's programs: which are derivations by substitution, and how each is meant."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.chain import ChainJudge, judge_chain
from eopl_repl.checker.document.asides import is_reason
from eopl_repl.checker.document.programs import (
    JudgedRun,
    ProgramRow,
    end_of_run,
    is_surely_step,
    settled,
)
from eopl_repl.checker.marks import Mark, Verdict, mark_of
from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.checker.notation import WrittenStep
from eopl_repl.checker.substitution.definitions import Definitions, Version
from eopl_repl.checker.substitution.notation import SubstitutionNotation
from eopl_repl.checker.substitution.sandbox import Sandbox
from eopl_repl.checker.terms.written_programs import WrittenProgram
from eopl_repl.errors import EoplError
from eopl_repl.syntax.source import Span

_NORMAL, _APPLICATIVE = "name", "value"
_ORDER = re.compile(
    r"(?i)(?P<denial>(?:\bnot|n't|\bunlike|\binstead of|\bthan|\bopposed to)(?: \w+){0,2} )?"
    r"\b(?:(?P<normal>normal(?:[- ]order|:?$)|lazy evaluation)|applicative(?:[- ]order|:?$))"
)


def judge_programs(
    rows: Sequence[ProgramRow], asides: Sequence[tuple[Span, Span]], assignment: Assignment
) -> tuple[list[Verdict], list[Mark]]:
    """The verdict of each derivation, and the marks of the programs that are in none."""
    written = [row.written for row in rows if row.is_definition]
    runs: list[JudgedRun] = []
    with closing(Definitions(assignment, written)) as definitions:
        at, orders = 0, [assignment.settings.call]
        while at < len(rows):
            run = rows[at : end_of_run(rows, at)]
            orders = _orders(run[0].words, orders, assignment)
            verdict, size = _best(run, orders, definitions, assignment) if run[1:] else (None, 1)
            runs.append((run[:size], verdict if size > 1 else None))
            at += size
        verdicts, marks = settled(runs)
        marks += [definitions.mark(one) for one in written]
        for claim in asides:
            marks += _aside_marks(claim, definitions, assignment)
    return verdicts, marks


def _orders(words: Sequence[str], earlier: list[str], assignment: Assignment) -> list[str]:
    """The ways of passing operands that the words above a derivation allow, the likeliest first."""
    if assignment.settings.call != _APPLICATIVE or assignment.program_source:
        return earlier
    named = [_orders_in(row) for row in words]
    mentioned = [order for row in named for order in row]
    if not mentioned:
        return list(dict.fromkeys([*earlier, _APPLICATIVE]))
    if set(named[-1]) == {mentioned[-1]} and words[-1].rstrip().endswith((":", "order", "ion")):
        return mentioned[-1:]  # It is a label, and no sentence.
    return list(dict.fromkeys([*reversed(mentioned), _APPLICATIVE]))


def _orders_in(row: str) -> list[str]:
    """Those that it names, but not after such words as "unlike"."""
    named = [found for found in _ORDER.finditer(row) if not found["denial"]]
    return [_NORMAL if found["normal"] else _APPLICATIVE for found in named]


def _best(
    run: Sequence[ProgramRow],
    orders: Sequence[str],
    definitions: Definitions,
    assignment: Assignment,
) -> tuple[Verdict, int]:
    """No line is blamed that is right under some reading. It says how many rows that one takes."""
    tried = []
    for verdict, size in _readings(run, orders, definitions, assignment):
        tried.append((verdict, size))
        if verdict.name == "right":
            break
    verdict, size = min(tried, key=lambda one: _shortfall(one[0]))
    if name := definitions.may_be_changed(run[0].written, assignment.file):
        marks = [_doubted(mark, name) for mark in verdict.marks]
        verdict = verdict._replace(marks=marks)
    return verdict, size


def _shortfall(verdict: Verdict) -> tuple[int, int]:
    names = [mark.name for mark in verdict.marks]
    return names.count("wrong") + names.count("unread") - names.count("right"), names.count("wrong")


def _doubted(mark: Mark, name: str) -> Mark:
    if not isinstance(mark.problem, Mistake) or mark.problem.is_demand:
        return mark
    hint = f"The code around the work is not run. Write the value of {name} in its place."
    doubt = Doubt(f"This depends on {name}, which that code may change", mark.problem.span, hint)
    return mark_of(doubt, mark.line)


def _readings(
    run: Sequence[ProgramRow],
    orders: Sequence[str],
    definitions: Definitions,
    assignment: Assignment,
) -> Iterator[tuple[Verdict, int]]:
    first = run[0].written
    versions: list[Version | None] = [None, *definitions.versions(first)]
    for version in versions:
        for call in orders:
            try:
                sandbox = definitions.sandbox(call, first)
                with sandbox.on_trial():
                    if version and not definitions.take(sandbox, version):
                        continue
                    verdict, size = _judged(run, sandbox, definitions, assignment)
            except EoplError as error:
                verdict, size = Verdict([mark_of(error, first.line)], kind="substitution"), len(run)
            if version and version.definition is None and not verdict.valid:
                continue  # The student's own definition explains a slip better than the built-in.
            notes = [version.note] if version else []
            if call != assignment.settings.call:
                notes.append("It is judged in normal order, as the words above it say.")
            yield verdict._replace(notes=[*notes, *verdict.notes]), size


def _judged(
    run: Sequence[ProgramRow], sandbox: Sandbox, definitions: Definitions, assignment: Assignment
) -> tuple[Verdict, int]:
    set_program = None if run[0].is_definition else definitions.set_program(sandbox)
    notation = SubstitutionNotation(sandbox, set_program)
    chain = ChainJudge(notation)
    chain.begin(run[0].step, is_set=set_program is not None)
    size, where_marks = 1, []
    for row in run[1:]:
        if row.written.name and chain.lines:
            where_marks.append(notation.check_definition(row.written))
        elif not chain.follow(row.step, is_surely_step(run, size, chain.marks)):
            break
        size += 1
    verdict = chain.verdict(assignment.max_skip)
    marks = sorted([*verdict.marks, *where_marks], key=lambda mark: mark.line)
    return verdict._replace(marks=marks, kind="substitution"), size


def _aside_marks(
    claim: tuple[Span, Span], definitions: Definitions, assignment: Assignment
) -> list[Mark]:
    """One with a variable in it speaks of some call's parameter, and cannot be judged."""
    left, right = (WrittenProgram(span.alone(), is_signed=True) for span in claim)
    notation = SubstitutionNotation(definitions.sandbox(assignment.settings.call, left))
    chain = judge_chain(notation, [WrittenStep(one.line, one.span, one) for one in (left, right)])
    mark = chain.marks[-1]
    if mark.name == "right":
        return [Mark(mark.line, "right")]
    if isinstance(mark.problem, Mistake) and not notation.has_unknowns(left):
        mistake = mark.problem._replace(summary="This aside is false")
        doubt = Doubt("This may be a claim", mistake.span, mistake.finding)
        return [mark_of(mistake if is_reason(claim[0]) else doubt, mark.line)]
    return []
