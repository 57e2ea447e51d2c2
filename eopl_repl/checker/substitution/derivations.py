"""A file's definitions and chains, cut apart and judged."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import dropwhile, takewhile
from typing import NamedTuple

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.document.entries import Entry
from eopl_repl.checker.document.seams import called_on_constants, program_goes_on
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.substitution.reading import WrittenProgram, is_unfinished, terms_in
from eopl_repl.checker.substitution.steps import Checker, Sandbox
from eopl_repl.checker.verdict import Jump, Verdict
from eopl_repl.errors import EoplError, LimitError, ParseError
from eopl_repl.languages.language import Language
from eopl_repl.languages.scheme.environments import frame_of
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment

_VALUE = 60  # characters of the final value that a verdict repeats
_CONSTANT = re.compile(r"""[-+.]?\d[\d./e+-]*|#\w+|true|false|['"].*""", re.DOTALL)
_BLOCK_COMMENT = re.compile(r"#\|.*?(?:\|#|\Z)", re.DOTALL)
_PROCEDURE = re.compile(r"\(define\s+\(([^\s()]+)")
_CHECK = re.compile(r"\((?:check-\S+|newline|trace)[\s)]")  # no chain begins with one
_DEFINED = re.compile(r"\(define\s+\(*([^\s()]+)")


class Row(NamedTuple):
    written: WrittenProgram
    opens: bool
    is_apart: bool
    in_comment: bool
    is_ruled: bool
    notes: Sequence[str] = ()  # for the derivation that it begins


def recognises(entry: Entry, language: Language) -> bool:
    if language.keeps_state:
        return True
    first = next(terms_in(entry.source, language), None)
    try:
        return bool(first and not first.name and first.parse(language, Environment({}, None)))
    except ParseError:
        return False


def judge(entries: Sequence[Entry], assignment: Assignment) -> Iterator[Verdict]:
    sandbox = Sandbox(assignment.settings, assignment.env, assignment.read)
    try:
        yield from _Sheet(sandbox, assignment, _paired(_rows(entries, sandbox))).verdicts()
    finally:
        sandbox.close()


def _rows(entries: Sequence[Entry], sandbox: Sandbox) -> list[Row]:
    rows: list[Row] = []
    text = entries[0].span.source.given.text
    blocks = [edge for block in _BLOCK_COMMENT.finditer(text) for edge in block.span()]
    is_owed = False  # the entry above ended with its sign
    for entry in _joined(entries, sandbox):
        at = entry.span.given().start
        in_comment = entry.span.place().text.lstrip().startswith(";") or bisect(blocks, at) % 2 == 1
        opens, is_apart, is_signed = entry.opens, entry.is_apart, entry.is_signed or is_owed
        is_owed = is_signed  # unless it holds more than dots
        for written in terms_in(entry.source, sandbox.language, is_signed):
            if not (is_owed := not written.span.text):
                rows.append(Row(written, opens, is_apart, in_comment, entry.is_ruled))
            opens = is_apart = False
    return rows


def _joined(entries: Sequence[Entry], sandbox: Sandbox) -> list[Entry]:
    """A program that is not finished at the end of a row goes on in the next."""
    if sandbox.language.keeps_state:  # there, brackets say where it ends
        return list(entries)
    joined: list[Entry] = []
    for entry in entries:
        may_go_on = joined and not (entry.is_signed or entry.opens or entry.is_apart)
        if may_go_on and is_unfinished(joined[-1].source, sandbox.language, sandbox.env):
            joined[-1] = joined[-1]._replace(span=joined[-1].span.to(entry.span))
        else:
            joined.append(entry)
    return joined


def _paired(rows: list[Row]) -> list[Row]:
    """SICP defines one procedure in two ways, and then asks for the same call under each."""
    given = list(takewhile(lambda row: row.written.is_definition, rows))
    work = rows[len(given) :]
    call = re.match(r"\(([^\s()]+)", work[0].written.span.text) if work else None
    if call is None or any(row.written.is_definition for row in work):
        return rows
    versions = [row for row in given if _procedure_in(row) == call[1]]
    starts = [
        at
        for at, row in enumerate(work)
        if row.written.span.text == work[0].written.span.text
        and (not at or (not row.written.is_signed and (row.is_apart or row.opens)))
    ]
    if len(versions) != len(starts) or len(starts) < 2:
        return rows
    for version, at in reversed(list(zip(versions, starts, strict=True))):
        note = f"It is judged by the definition of {call[1]} on line {version.written.line}."
        work[at : at + 1] = version, work[at]._replace(notes=[note])
    return given + work


def _procedure_in(row: Row) -> str | None:
    found = _PROCEDURE.match(row.written.span.text)
    return found[1] if found else None


class _Sheet:
    def __init__(self, sandbox: Sandbox, assignment: Assignment, rows: list[Row]) -> None:
        self._sandbox = sandbox
        self._assignment = assignment
        self._rows = rows
        self._at = 0
        self._programs = _only_programs(rows)
        self._chain: list[str] = []  # the right lines of the derivation in hand
        self._definitions: dict[str, str] = {}
        for text in (row.written.span.text for row in rows):
            if name := _DEFINED.match(text):
                self._definitions[name[1]] = self._definitions.get(name[1], "") + text

    def verdicts(self) -> Iterator[Verdict]:
        self._define_ahead()
        while self._at < len(self._rows):
            first, *_, notes = self._rows[self._at]
            self._at += 1
            try:
                verdict = self._derivation(first)
                if first.is_definition and self._sandbox.language.keeps_state:
                    self._sandbox.define(self._parsed(first))
            except EoplError as error:
                verdict = Verdict(error, error.line or first.line)
                self._pass_rest()
            if verdict:
                yield verdict._replace(first=first.line, notes=notes)
                if isinstance(verdict.problem, LimitError):  # the limits are the whole file's
                    return

    def _define_ahead(self) -> None:
        """A procedure may be defined below the working. Its faults are reported there."""
        sandbox = self._sandbox
        below = dropwhile(lambda row: row.written.is_definition, self._rows)
        for row in below if sandbox.language.keeps_state else ():
            if (name := _procedure_in(row)) and not frame_of(name, sandbox.env):
                with suppress(EoplError):
                    sandbox.define(self._parsed(row.written))

    def _derivation(self, first: WrittenProgram) -> Verdict | None:
        """None for a program that has no step."""
        self._chain = [first.span.text]
        if not self._goes_on(
            first, is_finished=first.is_definition or _is_constant(first), steps=0
        ):
            return None
        set_program = None if first.is_definition else self._set_program()
        checker = Checker(
            self._sandbox, set_program or self._parsed(first), self._assignment.max_skip
        )
        above, written, jump = first, first, None
        problem: Mistake | EoplError | None
        try:
            problem = checker.begin(first) if set_program else None
            while not problem and self._goes_on(above, checker.is_finished, checker.steps):
                written = self._rows[self._at].written
                self._at += 1
                if written.name:
                    problem = checker.check_definition(written)
                    continue
                before = f"line {above.line}" if above.line < written.line else "the term before it"
                outcome = checker.follow(written, before)
                if isinstance(outcome, Mistake):
                    problem = outcome
                    break
                if outcome > (jump.skipped if jump else 0):
                    jump = Jump(written.line, outcome)
                above = written
                self._chain.append(written.span.text)
        except EoplError as error:
            problem = error
        if problem:
            number = problem.line if isinstance(problem, ParseError) else written.line
            return Verdict(problem, number, _is_constant(self._pass_rest()), checker.steps, jump)
        complete = checker.is_finished and not checker.fault
        return Verdict(None, None, complete, checker.steps, jump, _ending(checker, above, complete))

    def _goes_on(self, above: WrittenProgram, is_finished: bool, steps: int) -> bool:
        """Whether the next row belongs to the derivation in hand."""
        if self._at == len(self._rows):
            return False
        row, previous = self._rows[self._at], self._rows[self._at - 1]
        written = row.written
        if written.is_signed or written.name:
            return True
        if written.is_definition or above.is_definition:
            return False
        if row.opens and (is_finished or not self._crosses_seam(row)):
            return False
        if self._at in self._programs or (not steps and _CHECK.match(above.span.text)):
            return False
        if is_finished:
            return bool(steps) and _is_constant(written) and not row.is_apart
        # A call in the code is a test of the definitions, if a comment below begins afresh.
        is_test = not steps and row.in_comment and not previous.in_comment and row.is_apart
        return not (is_test and self._is_own_call(written))

    def _crosses_seam(self, row: Row) -> bool:
        chain, text = self._chain, row.written.span.text
        return bool(chain) and program_goes_on(chain, text, row.is_ruled, self._definitions)

    def _pass_rest(self) -> WrittenProgram:
        """Go past what follows a problem, and give the last line of that derivation."""
        self._chain = []
        while True:
            last = self._rows[self._at - 1].written
            if not self._goes_on(last, _is_constant(last) or last.is_definition, steps=1):
                return last
            self._at += 1

    def _is_own_call(self, written: WrittenProgram) -> bool:
        return called_on_constants(written.span.text) in self._sandbox.env.bindings

    def _parsed(self, written: WrittenProgram) -> Expression:
        return written.parse(self._sandbox.language, self._sandbox.env)

    def _set_program(self) -> Expression | None:
        """Its definitions are made anew, so that the file's own cannot replace them."""
        source, sandbox = self._assignment.program_source, self._sandbox
        if source is None or not sandbox.language.keeps_state:
            return self._assignment.program
        return sandbox.last_of(source)


def _only_programs(rows: Sequence[Row]) -> set[int]:
    """Where there is working in comments, a stretch of code is a chain only if a value ends it."""
    if not any(row.in_comment for row in rows):
        return set()
    programs, has_value = set(), False
    for index, row in reversed(list(enumerate(rows))):
        is_code = not (row.in_comment or row.written.is_definition)
        has_value = is_code and (has_value or _is_constant(row.written) or row.written.is_signed)
        if is_code and not has_value:
            programs.add(index)
    return programs


def _is_constant(written: WrittenProgram) -> bool:
    return bool(_CONSTANT.fullmatch(written.span.text))


def _ending(checker: Checker, last: WrittenProgram, complete: bool) -> str:
    if complete and last.is_definition:
        return "It reaches the value that is defined."
    if complete:
        value = " ".join(last.span.given().text.split())
        return f"It reaches the value {value}." if len(value) <= _VALUE else "It reaches a value."
    if fault := checker.fault or checker.error_ahead():
        return f"It ends in the program's error: {fault.summary}."
    return "It does not reach a value yet."
