"""One chain of steps, judged."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.document.chains import Chain
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.terms.names import UndefinedError
from eopl_repl.checker.terms.nodes import (
    Definition,
    Failure,
    Line,
    Listed,
    Node,
    Quote,
    Word,
    kind_written,
    nodes_of,
    peeled,
)
from eopl_repl.checker.terms.programs import stated_program
from eopl_repl.checker.terms.stores import WrittenStores
from eopl_repl.checker.value_of.first_line import is_translation
from eopl_repl.checker.value_of.stages import finish
from eopl_repl.checker.value_of.steps import Checker
from eopl_repl.checker.verdict import Jump, Verdict, lines_named
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.nameless import Nameless
from eopl_repl.machine.terms import Expression, is_value
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

_VALUE = 60  # characters of the final value that a verdict repeats


class ChainJudge(NamedTuple):
    checker: Checker
    assignment: Assignment
    file: Source  # with its prose, which may state a program
    stores: WrittenStores

    def verdict(self, chain: Chain) -> Verdict:
        """The checker's names are those of the derivations before it."""
        faults = [*chain.faults, *self.define(chain.definitions)]
        fault = min(faults, key=lambda one: one.line or 0, default=None)
        lines = self.stores.with_rows(chain.lines, chain.definitions)
        lines = [one for one in lines if not fault or one.number < (fault.line or 0)]
        found = Verdict()
        if lines:
            found = self.begin(lines[0], is_set=True)
            found = self.steps(lines) if found.valid else found
        # What cannot be read may be the very definition that an earlier line needs.
        if fault and (found.valid or isinstance(found.problem, UndefinedError)):
            found = found._replace(problem=fault, line=fault.line)
        if unsigned := [one.number for one in lines if not one.is_signed]:
            self.checker.note(
                f"A term with no = is taken for the next step, on {lines_named(unsigned)}."
            )
        # A translation ends in a phrase, and (ref-val L0) is a value only in its place.
        has_arrived = bool(lines) and found.valid and is_value(self.checker.position.term)
        has_arrived = has_arrived and (is_translation(lines[0].node) or _is_word(lines[-1]))
        complete = not fault and (self.is_complete(chain) or has_arrived)
        ending = self.ending(chain, complete) if found.valid else ""
        return found._replace(
            complete=complete, ending=ending, first=chain.first, notes=self.checker.notes
        )

    def define(self, definitions: Sequence[Definition]) -> list[ParseError]:
        """The faults in their expressions."""
        self.checker.names.define(definitions)
        faults = []
        for node in (node for one in definitions for node in nodes_of(one.node)):
            try:
                if isinstance(node, Quote):
                    self.checker.comparer.quotes.read(node)
            except ParseError as error:
                faults.append(error)
        return faults

    def begin(self, line: Line, is_set: bool) -> Verdict:
        """`is_set`: the assignment's program, if it has one, is what this must be."""
        program = self._set_program(line) if is_set else None
        try:
            if not program:
                self.checker.prepare(line)
                self._make_whole(line.node)
            mistake = self.checker.begin(line, program)
        except EoplError as error:
            return failed(error, line)
        return Verdict(mistake, line.number) if mistake else Verdict()

    def _set_program(self, first: Line) -> Expression | None:
        """The assignment has it as it runs, which is too late for a translation."""
        language, source = self.checker.language, self.assignment.program_source
        if source and isinstance(language, Nameless) and is_translation(first.node):
            return language.to_translate(next(iter(language.parse(source))))
        return self.assignment.program

    def steps(self, lines: Sequence[Line]) -> Verdict:
        """The checker is at the first of them."""
        above, jump = lines[0], None
        for done, line in enumerate(lines[1:]):
            before = f"line {above.number}" if above.number < line.number else "the term before it"
            try:
                outcome = self.checker.follow(line, before)
            except EoplError as error:
                return failed(error, line)._replace(steps=done, jump=jump)
            if isinstance(outcome, Mistake):
                return Verdict(outcome, line.number, steps=done, jump=jump)
            if outcome > (jump.skipped if jump else 0):
                jump = Jump(line.number, outcome)
            above = line
        return Verdict(steps=len(lines) - 1, jump=jump)

    def is_complete(self, chain: Chain) -> bool:
        last = chain.lines[-1].node
        self.checker.names.link(last, len(chain.lines) - 1)  # it may be a value's name
        return kind_written(last) is not None

    def ending(self, chain: Chain, complete: bool) -> str:
        """The checker is at the chain's last line."""
        checker, last = self.checker, chain.lines[-1].node
        if complete:
            value = " ".join(last.span.text.split())
            return (
                f"It reaches the value {value}." if len(value) <= _VALUE else "It reaches a value."
            )
        fault = checker.next_line()
        if isinstance(last, Failure):
            try:
                with deep_recursion():
                    finish(checker.position, checker.rewriter, checker.world)
            except EoplError as error:
                fault = error
        if isinstance(fault, EoplError):
            return f"It ends in the program's error: {fault.summary}."
        return "It does not reach a value yet."

    def _make_whole(self, first: Node) -> None:
        """Put for each cut expression of a first line the one that is stated somewhere."""
        waiting, seen = [first], set()
        while waiting:
            for node in nodes_of(waiting.pop()):
                if type(node) is Word and node.definition and node.definition not in seen:
                    seen.add(node.definition)
                    waiting.append(node.definition.node)
                elif type(node) is Listed:
                    node.items = [
                        self._whole(one) if type(one) is Quote else one for one in node.items
                    ]

    def _whole(self, quote: Quote) -> Quote:
        quotes, language, last = (
            self.checker.comparer.quotes,
            self.checker.language,
            self.assignment.last,
        )
        if quotes.is_whole(quote):
            return quote
        found = stated_program(quote, self.file, quotes, language, quote.span.given().start)
        whose = found and f"the expression that line {found.place().line} states"
        if last and not found:
            with suppress(EoplError):
                found, whose = (
                    stated_program(quote, last, quotes, language),
                    "the last program entered",
                )
        if found is None:
            return quote
        self.checker.note(f"The ... on line {quote.span.place().line} is filled in from {whose}.")
        return Quote(quote.span, found)


def _is_word(line: Line) -> bool:
    return type(peeled(line.node).core) is Word


def failed(error: EoplError, line: Line) -> Verdict:
    return Verdict(error, error.line if isinstance(error, ParseError) else line.number)
