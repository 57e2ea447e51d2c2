"""Derivations in the book's notation, judged."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.explaining.mistakes import Mistake
from eopl_repl.checker.judging.first_line import how_to_begin
from eopl_repl.checker.judging.skips import next_line
from eopl_repl.checker.judging.steps import Checker
from eopl_repl.checker.reading.derivation import read_derivation
from eopl_repl.checker.reading.entries import Entry
from eopl_repl.checker.reading.terms import Derivation, Failure, Quote, kind_written, nodes_of
from eopl_repl.checker.verdict import Jump, Verdict
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.language import Language
from eopl_repl.machine.terms import Expression
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source, Span

_VALUE = 60  # characters of the final value that a verdict repeats


def recognises(entry: Entry, language: Language) -> bool:
    return any(
        mark in entry.span.text
        for mark in ("<<", "⌈", "[", "ρ", "-val", "-env", Expression.evaluator)
    )


def judge(entries: Sequence[Entry], assignment: Assignment) -> Iterator[Verdict]:
    checker = Checker(assignment.settings, assignment.env, assignment.max_skip)
    yield _chain(entries[0].span.source, checker, assignment.program)._replace(
        first=entries[0].line
    )


def nothing_to_judge(source: Source, entries: Sequence[Entry], assignment: Assignment) -> Verdict:
    return _chain(source, Checker(assignment.settings, assignment.env))


def _chain(source: Source, checker: Checker, program: Expression | None = None) -> Verdict:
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
