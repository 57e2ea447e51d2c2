"""The judge of one line after another. It keeps the machine's own term for the last right one."""

from contextlib import suppress

from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.terms.names import (
    INITIAL_SENV,
    Names,
    UndefinedError,
    looks_like_environment,
    spelled,
    trust,
    undefined,
)
from eopl_repl.checker.terms.nodes import (
    Extended,
    Line,
    Node,
    Quote,
    Word,
    nodes_of,
    peeled,
)
from eopl_repl.checker.value_of.advice import notation_advice
from eopl_repl.checker.value_of.comparing import Coercions
from eopl_repl.checker.value_of.diagnosis import Diagnosis
from eopl_repl.checker.value_of.first_line import TermBuilder, is_translation
from eopl_repl.checker.value_of.literals import ValueBuilder
from eopl_repl.checker.value_of.notebook import Notebook
from eopl_repl.checker.value_of.rewriting import Rewriter
from eopl_repl.checker.value_of.search import Nearest, TermSearch
from eopl_repl.checker.value_of.skips import lines_skipped, next_line
from eopl_repl.checker.value_of.stage_search import Arrival, StageSearch, bare
from eopl_repl.checker.value_of.stages import Position
from eopl_repl.checker.value_of.stores import StoreFault
from eopl_repl.checker.value_of.values_in_quotes import ValuesInQuotes
from eopl_repl.derivation import lines
from eopl_repl.derivation.run import Run
from eopl_repl.errors import EoplError, LimitError, count
from eopl_repl.languages.nameless import TRANSLATION
from eopl_repl.languages.program import Program
from eopl_repl.machine.store import Store
from eopl_repl.machine.terms import Expression, Term, ValueOf
from eopl_repl.machine.values import Environment
from eopl_repl.rules.runtime.kinds import NOUNS
from eopl_repl.settings import TRACE_STEPS, Settings
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

_EXTRACTORS = {kind.extractor for kind in NOUNS}
_PART = 30  # characters of an expression in a note


class Checker(Notebook):
    def __init__(
        self, settings: Settings, env: Environment, store: Store, max_skip: int | None = None
    ) -> None:
        if settings.max_steps is None:
            settings = settings._replace(max_steps=TRACE_STEPS)
        super().__init__(settings, env, store)
        self.max_skip = max_skip
        self.rewriter = Rewriter(self.language, settings)
        # The tracer's way of gathering rewrites into lines needs a run, though none is made.
        self.run = Run(Program(self.language, Source(""), (), env, self.world))
        self.world.write = self.world.printed
        self.in_quotes = ValuesInQuotes(self.comparer)
        self.moved = False  # whether the last right step used a rule
        self._first = self.position
        self._around: Coercions = ()

    def start(self, exp: Expression) -> None:
        env = self.senv if exp.evaluator == TRANSLATION else self.env
        self.position = self._first = Position(ValueOf(exp, env), self._initial)

    def next_line(self) -> lines.Line | EoplError | None:
        """The tracer's. It leaves the world as that line does."""
        self.world.go_to(self.position.state)
        return next_line(self.position.term, self.run, self.world)

    def begin(self, line: Line, program: Expression | None = None) -> Mistake | None:
        """Take the first line as given, unless it has to be a certain program."""
        assumed = None
        while True:
            self.prepare(line)
            try:
                return self._begin(line, program)
            except UndefinedError as error:
                if not error.may_be_initial or assumed not in (None, spelled(error.word.text)):
                    raise
                assumed = spelled(error.word.text)
                if is_translation(line.node) and (senv := self.names.meaning(INITIAL_SENV, 0)):
                    self.names.assume(error.word, senv.node)
                else:
                    self.names.assume_initial(error.word)
                self.note(
                    f"{error.word.text} is not defined, so it is taken for the initial environment."
                )

    def follow_freely(self, line: Line, above: str) -> Mistake | int:
        """For a quiz, where the student has written no first line to name its environment in."""
        try:
            return self.follow(line, above)
        except UndefinedError as error:
            if not error.may_be_initial:
                raise
            self.names.assume_initial(error.word)
            with suppress(UndefinedError):
                if isinstance(outcome := self.follow(line, above), int):
                    return outcome
            raise

    def restart(self, names: Names) -> None:
        """Make ready for another derivation."""
        self.names, self.notes = names, []
        self.steps = self.rewriter.used = 0
        self.in_quotes.seen.clear()
        self.stores.restart(self._initial)

    def prepare(self, line: Line) -> None:
        """For a term that steps begin from."""
        self.steps = 0
        self._read(line, 0)
        # ⌊(value-of <<x>> ρ)⌋ = 10 is a derivation too.
        outer = [name for one in peeled(line.node).coercions[:1] for name in one.names]
        self._around = tuple(name for name in outer if name in _EXTRACTORS)

    def difference(self, node: Node, term: Term, lenient: bool) -> Nearest | None:
        """How a prepared node differs from a term."""
        matcher = TermSearch(
            self.comparer, self.rewriter, self._around, self.in_quotes if lenient else None
        )
        return matcher.as_it_stands(node, term)

    def take_up(self, line: Line, position: Position) -> Mistake | None:
        """Begin from a term that the line is known to stand for, unless it has another store."""
        self.position = self._first = position
        self.difference(line.node, position.term, lenient=True)  # It tries the locations' names.
        self._accept(line.node)
        fault = self.take_store_of(line, position)
        return fault and self._wrong_store("This does not begin in the right store", fault, 0)

    def _accept(self, node: Node) -> None:
        trust(node)
        for quote in nodes_of(node) if self.in_quotes.filled else ():
            if type(quote) is Quote and (parts := self.in_quotes.filled.pop(quote, None)):
                self.in_quotes.seen.update(parts)
                names = " and ".join(dict.fromkeys(unparse(part, _PART) for part in parts))
                self.note(
                    f"Line {quote.span.place().line} has the value of {names} inside << >>. "
                    "It is the right value, but the rules leave an expression as it is."
                )

    def _begin(self, line: Line, program: Expression | None) -> Mistake | None:
        node = line.node
        if program:
            self.start(program)
        else:
            literals = ValueBuilder(
                self.language, self.world, self.comparer.quotes, self._known, self._initial
            )
            builder = TermBuilder(self.language, self.settings, literals)
            with deep_recursion():
                literals.store(self.stores.given_by(line))
                self.position = self._first = Position(builder.term(node), literals.state())
            self.stores.take_as_given(line, self.position.state)
        summary = "The first line is not " + ("the set program" if program else "a term")
        found: Arrival | Nearest | StoreFault | None
        with deep_recursion():
            if program:
                difference = self.comparer.compare(
                    node, self.rewriter.shape(self.position.term), []
                )
                found = difference and Nearest(difference, None)
            else:
                found = self._match(Line(line.number, node))
            if type(found) is Nearest:
                if program and isinstance(found.difference.expected, Environment):
                    summary = "This is not the set program's environment"
                return self.explained(summary, found, 0)
        trust(node)
        if program and (fault := self.take_store_of(line, self.position)):
            return self._wrong_store("This is not the set program's store", fault, 0)
        return None

    def follow(self, line: Line, above: str) -> Mistake | int:
        """Go on to a line if it is right, and say how many lines of the trace it skips."""
        node = line.node
        self._read(line, self.steps + 1)
        try:
            found = self._match(line)
        except LimitError as error:
            words = [one for one in nodes_of(node) if type(one) is Word and not one.definition]
            if word := next(filter(looks_like_environment, words), None):
                raise undefined(word) from None
            error.span = node.span
            raise
        if not isinstance(found, Arrival):
            return self._mistake(line, found, above)
        skipped = lines_skipped(self._stage_search().replay(found), self.run)
        if self.max_skip is not None and skipped > self.max_skip:
            return self.too_hasty(node, skipped, self.max_skip)
        self._accept(node)
        self._accept_stores(line, found.stated)
        self.position, self.moved = found.position, bool(found.in_turn or found.moves)
        self.steps += 1
        return skipped

    def too_hasty(self, node: Node, skipped: int, most: int) -> Mistake:
        summary = f"This step is right, but skips {count(skipped, 'line')}"
        allowed = f"more than {count(most, 'line')}" if most else "a line"
        finding = f"No step may skip {allowed} of the trace in {self.settings.detail} detail."
        return Mistake(summary, node.span, finding, is_demand=True)

    def _stage_search(self) -> StageSearch:
        return StageSearch(self.comparer, self.world, self.stores, self.position)

    def _match(self, line: Line) -> Arrival | Nearest | StoreFault:
        search, matcher = (
            self._stage_search(),
            TermSearch(self.comparer, self.rewriter, self._around),
        )
        found = search.seek(line, matcher)
        if not found and self._shows_values(line.node):
            matcher = TermSearch(self.comparer, self.rewriter, self._around, self.in_quotes)
            with suppress(LimitError):
                found = (lenient := self._stage_search()).seek(line, matcher)
                search = lenient
        return found or search.nearest(line, matcher)

    def _shows_values(self, node: Node) -> bool:
        quotes = [one for one in nodes_of(node) if type(one) is Quote]
        return any(self.in_quotes.may_fit(quote) for quote in quotes)

    def _mistake(self, line: Line, miss: Nearest | StoreFault, above: str) -> Mistake:
        step = self.steps + 1
        diagnosis = Diagnosis(self.comparer, self.world, self.stores, self._around, line)
        if isinstance(miss, StoreFault):
            mistake = self._wrong_store("The term follows, but its store does not", miss, step)
            return mistake._replace(hint=diagnosis.of_store(self._first, self.position))
        for frame in nodes_of(miss.difference.node):  # it may be right, but for a name
            name = frame.parent if type(frame) is Extended else None
            if type(name) is Word and not name.definition and name.text[0].isalpha():
                raise undefined(name)
        is_unmoved = miss.step is None
        with deep_recursion():
            miss = miss._replace(step=miss.step or self.rewriter.first(miss.term, self.world))
            if self.language.has_effects and not is_unmoved and _is_beside_the_point(miss):
                miss = miss._replace(step=None)
            mistake = self.explained(f"This does not follow from {above}", miss, step, is_unmoved)
        hint = diagnosis.of_term(self._first, self.position) or notation_advice(
            line.node, miss.difference, self.names.in_force(step), self.language
        )
        return mistake._replace(hint=hint or mistake.hint)


def _is_beside_the_point(miss: Nearest) -> bool:
    """The last effect may give another number than the form does: `setref!` 23, and `set` 27."""
    expected, given = bare(miss.difference.expected), miss.step and miss.step.result
    return type(expected) is type(given) is int and expected != given
