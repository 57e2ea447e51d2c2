"""Chains of `value-of`. Their steps may rewrite any places of a term, in any order."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.checker.notation import Hit, Miss
from eopl_repl.checker.terms.names import UndefinedError, looks_like_environment, trust
from eopl_repl.checker.terms.nodes import (
    Definition,
    Extended,
    Quote,
    WordNode,
    WrittenTerm,
    kind_written,
    nodes_of,
    peeled,
)
from eopl_repl.checker.value_of.advice import notation_advice
from eopl_repl.checker.value_of.book_notation import BookNotation
from eopl_repl.checker.value_of.comparing import Coercions
from eopl_repl.checker.value_of.diagnosis import Diagnosis
from eopl_repl.checker.value_of.search import Nearest, TermSearch
from eopl_repl.checker.value_of.skips import lines_skipped, next_line
from eopl_repl.checker.value_of.stage_search import Arrival, StageSearch, bare
from eopl_repl.checker.value_of.stages import Position, finish
from eopl_repl.checker.value_of.stores import StoreFault
from eopl_repl.checker.value_of.values_in_quotes import ValuesInQuotes
from eopl_repl.checker.value_of.worlds import StoreState
from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.run import Run
from eopl_repl.errors import EoplError, LimitError, ParseError
from eopl_repl.languages.program import Program
from eopl_repl.machine.terms import Pending, Term, is_value
from eopl_repl.machine.values import NIL
from eopl_repl.rules.runtime.kinds import NOUNS
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

_EXTRACTORS = {kind.extractor for kind in NOUNS}
_PART = 30  # characters of an expression in a note


class NearestLine(NamedTuple):
    """What is likeliest to be wrong with a line, and the store of the line that was meant."""

    fault: Nearest | StoreFault
    store: StoreState


class ValueOfNotation(BookNotation[Position, NearestLine]):
    def __init__(self, assignment: Assignment) -> None:
        super().__init__(assignment)
        # The tracer's way of gathering rewrites into lines needs a run, though none is made.
        self.run = Run(Program(self.language, Source(""), (), assignment.env, self.world))
        self.world.write = self.world.printed
        self.in_quotes = ValuesInQuotes(self.comparer)
        self.first = Position(NIL)  # A diagnosis looks back as far as this.
        self._around: Coercions = ()
        self._arrival: Arrival | None = None  # of the line that was last reached

    def define(self, definitions: Sequence[Definition]) -> list[ParseError]:
        self.in_quotes.seen.clear()
        return super().define(definitions)

    def start(
        self, pattern: WrittenTerm, above: Position | None = None, near: NearestLine | None = None
    ) -> Position:
        if above is None:
            self.take_coercions(pattern)
            position = self.first_position(pattern)
        else:
            store = near.store if near else above.state
            built = self.built_position(pattern, store, list(_pendings(above.term, near)))
            position = built._replace(context=above.context)
        # Building a term passes over some of what is written, such as its coercions.
        found = self._search(position, WrittenTerm(pattern.number, pattern.node))
        if isinstance(found, Nearest):
            with deep_recursion():
                mistake = self.explained("This is not a term", found, pattern.step)
            raise Doubt(f"{mistake.summary}. {mistake.finding}", mistake.span, mistake.hint)
        trust(pattern.node)
        self.first = position
        return position

    def start_as_set(self, pattern: WrittenTerm) -> Position | Mistake:
        self.take_coercions(pattern)
        position = self.set_position(pattern)
        if isinstance(position, Position):
            self.first = position
        return position

    def focus(self, position: Position) -> Position:
        return position

    def take_coercions(self, first: WrittenTerm) -> None:
        """A derivation may stand inside an extractor, as ⌊(value-of <<x>> ρ)⌋ = 10 does."""
        outer = [name for one in peeled(first.node).coercions[:1] for name in one.names]
        self._around = tuple(name for name in outer if name in _EXTRACTORS)

    def reach(
        self, position: Position, pattern: WrittenTerm
    ) -> Hit[Position] | Miss[Position, WrittenTerm, NearestLine]:
        try:
            found = self._search(position, pattern)
        except LimitError as error:
            for word in nodes_of(pattern.node):
                if type(word) is WordNode and not word.definition and looks_like_environment(word):
                    raise UndefinedError(word) from None
            error.span = pattern.node.span
            raise
        if not isinstance(found, Arrival):
            return Miss(position, pattern, NearestLine(found, self.world.state))
        self._arrival = found
        skipped = lines_skipped(self._stage_search(position).replay(found), self.run)
        return Hit(found.position, skipped + 1 if found.in_turn or found.moves else 0)

    def accept(self, pattern: WrittenTerm, position: Position) -> str:
        assert self._arrival
        self.accept_stores(pattern, self._arrival.stated)
        return self.accept_term(pattern)

    def accept_term(self, line: WrittenTerm) -> str:
        trust(line.node)
        remark = ""
        for quote in nodes_of(line.node):
            if type(quote) is Quote and (parts := self.in_quotes.filled.pop(quote, None)):
                self.in_quotes.seen.update(parts)
                names = " and ".join(dict.fromkeys(unparse(part, _PART) for part in parts))
                remark = (
                    f"Line {quote.span.position()[0]} has the value of {names} inside << >>. "
                    "It is the right value, but the rules leave an expression as it is."
                )
                self.note(remark)
        return remark

    def explain(self, miss: Miss[Position, WrittenTerm, NearestLine], summary: str) -> Mistake:
        above, line, (fault, store) = miss
        self.world.go_to(store)
        diagnosis = Diagnosis(self.comparer, self.world, self.stores, self._around, line)
        if isinstance(fault, StoreFault):
            mistake = self.wrong_store("The term follows, but its store does not", fault, line.step)
            return mistake._replace(hint=diagnosis.of_store(self.first, above))
        for frame in nodes_of(fault.difference.node):
            name = frame.parent if type(frame) is Extended else None
            if type(name) is WordNode and not name.definition and name.text[0].isalpha():
                raise UndefinedError(name)  # The line may be right, but for this name.
        is_unmoved = fault.step is None
        with deep_recursion():
            fault = fault._replace(step=fault.step or self.rewriter.first(fault.term, self.world))
            if self.language.has_effects and not is_unmoved and _is_beside_the_point(fault):
                fault = fault._replace(step=None)
            mistake = self.explained(summary, fault, line.step, is_unmoved)
        hint = diagnosis.of_term(self.first, above) or notation_advice(
            line.node, fault.difference, self.names.in_force(line.step), self.language
        )
        return mistake._replace(hint=hint or mistake.hint)

    def is_answer(self, pattern: WrittenTerm, position: Position | None) -> bool:
        """Only its position shows that a translated phrase, or (ref-val L0), is a value."""
        if kind_written(pattern.node):
            return True
        is_failure = self.claims_error(pattern)
        return position is not None and is_value(position.term) and not is_failure

    def error_at(self, position: Position, is_claimed: bool) -> EoplError | None:
        if is_claimed:
            try:
                with deep_recursion():
                    finish(position, self.rewriter, self.world)
            except EoplError as error:
                return error
        line = self.next_line(position)
        return line if isinstance(line, EoplError) else None

    def next_line(self, position: Position) -> Line | EoplError | None:
        """The tracer's. It leaves the world as that line does."""
        self.world.go_to(position.state)
        return next_line(position.term, self.run, self.world)

    def term_search(self, is_lenient: bool = False) -> TermSearch:
        """A lenient one lets a quote show a part's value in its place."""
        in_quotes = self.in_quotes if is_lenient else None
        return TermSearch(self.comparer, self.rewriter, self._around, in_quotes)

    def _stage_search(self, position: Position) -> StageSearch:
        return StageSearch(self.comparer, self.world, self.stores, position)

    def _search(self, position: Position, line: WrittenTerm) -> Arrival | Nearest | StoreFault:
        stages, terms = self._stage_search(position), self.term_search()
        found = stages.seek(line, terms)
        quotes = [one for one in nodes_of(line.node) if type(one) is Quote]
        if not found and any(map(self.in_quotes.may_fit, quotes)):
            terms = self.term_search(is_lenient=True)
            with suppress(LimitError):
                lenient = self._stage_search(position)
                found = lenient.seek(line, terms)
                stages = lenient
        return found or stages.nearest(line, terms)


def _pendings(above: Term, near: NearestLine | None) -> Iterator[Pending]:
    """The operations that a wrong line is likely to have under way."""
    waiting = [above]
    if near and isinstance(near.fault, Nearest):
        waiting.append(near.fault.term)
        waiting += near.fault.step[:2] if near.fault.step else ()
    while waiting:
        if type(term := waiting.pop()) is Pending:
            yield term
            waiting += term.parts


def _is_beside_the_point(nearest: Nearest) -> bool:
    """The last effect may give another number than the form does: `setref!` 23, and `set` 27."""
    expected, given = bare(nearest.difference.expected), nearest.step and nearest.step.result
    return type(expected) is type(given) is int and expected != given
