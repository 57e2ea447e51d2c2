"""A whole derivation, judged."""

from contextlib import suppress
from typing import NamedTuple

from eopl_repl.checker.explaining.mistakes import Mistake
from eopl_repl.checker.judging.first_line import how_to_begin
from eopl_repl.checker.judging.skips import next_line
from eopl_repl.checker.judging.steps import Checker
from eopl_repl.checker.reading.derivation import read_derivation
from eopl_repl.checker.reading.terms import Derivation, Failure, Quote, kind_written, nodes_of
from eopl_repl.errors import EoplError, ParseError, count
from eopl_repl.machine.terms import Expression
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source, Span

_VALUE = 60  # characters of the final value that a verdict repeats


class Jump(NamedTuple):
    line: int
    skipped: int


class Verdict(NamedTuple):
    problem: Mistake | EoplError | None = None
    line: int | None = None  # where the step with the problem begins
    complete: bool = False
    steps: int = 0  # that are right
    jump: Jump | None = None  # the biggest
    ending: str = ""

    @property
    def valid(self) -> bool:
        return self.problem is None

    @property
    def status(self) -> int:
        return self.problem.status if isinstance(self.problem, EoplError) else int(not self.valid)

    @property
    def message(self) -> str:
        if self.problem:
            return self.problem.message
        counted = {0: "There is no step yet", 1: "The one step follows", 2: "Both steps follow"}
        pace = " No step skips a line." if self.steps else ""
        if self.jump:
            skipped = count(self.jump.skipped, "line")
            pace = f" The biggest jump is to line {self.jump.line}, which skips {skipped}."
        return f"{counted.get(self.steps, f'All {self.steps:,} steps follow')}. {self.ending}{pace}"

    def as_json(self) -> dict[str, object]:
        error = self.problem if isinstance(self.problem, EoplError) else None
        return {
            "valid": self.valid,
            "complete": self.complete,
            "line": self.line,
            "message": self.message,
            "steps": self.steps,
            "jump": self.jump and self.jump._asdict(),
            "error": error and error.as_json(),
        }


def judge(source: Source, checker: Checker, program: Expression | None = None) -> Verdict:
    """`program` is the one that it has to start from."""
    try:
        derivation = _read(source, checker)
    except EoplError as error:
        return Verdict(error, error.line)
    first, *rest = derivation.lines
    checker.names.link(derivation.lines[-1].node, len(rest))  # it may be a value's name
    complete = kind_written(derivation.lines[-1].node) is not None
    above, line, jump = first, first, None
    problem: Mistake | EoplError | None
    try:
        problem = checker.begin(first.node, program)
        for line in () if problem else rest:
            before = f"line {above.number}" if above.number < line.number else "the term before it"
            outcome = checker.follow(line.node, before)
            if isinstance(outcome, Mistake):
                problem = outcome
                break
            if outcome > (jump.skipped if jump else 0):
                jump = Jump(line.number, outcome)
            above = line
    except EoplError as error:
        problem = error
    if problem:
        number = problem.line if isinstance(problem, ParseError) else line.number
        return Verdict(problem, number, complete, checker.steps, jump)
    return Verdict(
        None, None, complete, checker.steps, jump, _ending(derivation, checker, complete)
    )


def _read(source: Source, checker: Checker) -> Derivation:
    try:
        derivation = read_derivation(source)
        if not derivation.lines:
            hint = how_to_begin(checker.language)
            raise ParseError("There is no derivation here", Span(source, 0, 0), hint)
    except ParseError:
        if not _is_program(source, checker):
            raise
        hint = how_to_begin(checker.language)
        raise ParseError("This is a program, not a derivation", Span(source, 0, 0), hint) from None
    for definition in derivation.definitions:
        for node in nodes_of(definition.node):
            if isinstance(node, Quote):
                checker.comparer.quotes.read(node)
    checker.names.define(derivation.definitions)
    return derivation


def _is_program(source: Source, checker: Checker) -> bool:
    if Expression.evaluator in source.text:  # (value-of x rho) would read as a call
        return False
    with suppress(EoplError):
        return bool(list(checker.language.parse(source)))
    return False


def _ending(derivation: Derivation, checker: Checker, complete: bool) -> str:
    if complete:
        value = " ".join(derivation.lines[-1].node.span.text.split())
        return f"It reaches the value {value}." if len(value) <= _VALUE else "It reaches a value."
    fault = next_line(checker.term, checker.run)
    if isinstance(derivation.lines[-1].node, Failure):
        try:
            with deep_recursion():
                checker.rewriter.finish(checker.term)
        except EoplError as error:
            fault = error
    if isinstance(fault, EoplError):
        return f"It ends in the program's error: {fault.summary}."
    return "It does not reach a value yet."
