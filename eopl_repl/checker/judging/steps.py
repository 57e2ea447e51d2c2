"""The judge of one line after another. It keeps the machine's own term for the last right one."""

from collections.abc import Sequence
from contextlib import suppress

from eopl_repl.checker.explaining.advice import notation_advice
from eopl_repl.checker.explaining.diagnosis import Diagnosis
from eopl_repl.checker.explaining.mistakes import Mistake, explained, wrong_store
from eopl_repl.checker.explaining.student_notation import StudentNotation, definitions_of
from eopl_repl.checker.judging.comparing import Around, Comparer
from eopl_repl.checker.judging.course import Arrival, Course
from eopl_repl.checker.judging.effects import State, Trial
from eopl_repl.checker.judging.filled import Filler
from eopl_repl.checker.judging.first_line import Opening
from eopl_repl.checker.judging.literals import Literals
from eopl_repl.checker.judging.rewriting import Rewriter
from eopl_repl.checker.judging.search import Matcher, Miss
from eopl_repl.checker.judging.skips import lines_skipped, next_line
from eopl_repl.checker.judging.stages import Position
from eopl_repl.checker.judging.stores import Stated, StoreFault, Stores
from eopl_repl.checker.reading.names import (
    INITIAL,
    Names,
    UndefinedError,
    looks_like_environment,
    spelled,
    trust,
    undefined,
)
from eopl_repl.checker.reading.terms import (
    Definition,
    Line,
    Node,
    Quote,
    Word,
    nodes_of,
    peeled,
    quote_bare_words,
)
from eopl_repl.derivation import lines
from eopl_repl.derivation.notation import Notation
from eopl_repl.derivation.run import Run
from eopl_repl.errors import EoplError, LimitError, UsageError, count, one_of
from eopl_repl.languages import language_for
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.kinds import NOUNS
from eopl_repl.languages.program import Program
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.store import Store
from eopl_repl.machine.terms import Expression, Term, ValueOf
from eopl_repl.machine.values import Environment
from eopl_repl.settings import TRACE_STEPS, Settings
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

_EXTRACTORS = {kind.extractor for kind in NOUNS}
_LISTED = 6  # locations in a note
_PART = 30  # characters of an expression in a note


def language_of_derivations(settings: Settings) -> Checkable:
    language = None if settings.lang == "scheme" else language_for(settings)
    if not isinstance(language, Checkable):
        raise UsageError(
            f"Derivations in {settings.lang} cannot be checked",
            hint="The checker reads the LET family, lc and prefix. Choose one with --lang.",
        )
    return language


class Checker:
    """A program starts in `env` and `store`. The environments that `env` holds need no `where`."""

    def __init__(
        self, settings: Settings, env: Environment, store: Store, max_skip: int | None = None
    ) -> None:
        if settings.max_steps is None:
            settings = settings._replace(max_steps=TRACE_STEPS)
        self.language = language_of_derivations(settings)
        self.settings = settings
        self.env = env
        self.max_skip = max_skip
        self.comparer = Comparer(self.language, settings)
        self.rewriter = Rewriter(self.language, settings)
        self.world = world = Trial(settings._replace(max_steps=0))
        # The tracer's way of gathering rewrites into lines needs a run, though none is made.
        self.run = Run(Program(self.language, Source(""), (), env, world))
        world.write = world.printed
        self._initial = world.adopt(store)
        self.stores = Stores(self.comparer, world)
        self.stores.restart(self._initial)
        self.filler = Filler(self.comparer)
        self.names = Names()
        self.notes: list[str] = []  # on what has been assumed
        self.position = self._first = Position(None)
        self.steps = 0
        self.moved = False  # whether the last right step used a rule
        self._around: Around = ()
        self._known = self._name_environments()

    def start(self, exp: Expression) -> None:
        self.position = self._first = Position(ValueOf(exp, self.env), self._initial)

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
        self.filler.seen.clear()
        self.stores.restart(self._initial)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def prepare(self, line: Line) -> None:
        """For a term that steps begin from."""
        self.steps = 0
        self._read(line, 0)
        # ⌊(value-of <<x>> ρ)⌋ = 10 is a derivation too.
        outer = [name for one in peeled(line.node).coercions[:1] for name in one.names]
        self._around = tuple(name for name in outer if name in _EXTRACTORS)

    def difference(self, node: Node, term: Term, lenient: bool) -> Miss | None:
        """How a prepared node differs from a term."""
        matcher = Matcher(
            self.comparer, self.rewriter, self._around, self.filler if lenient else None
        )
        return matcher.as_it_stands(node, term)

    def take_up(self, line: Line, position: Position) -> Mistake | None:
        """Begin from a term that the line is known to stand for, unless it has another store."""
        self.position = self._first = position
        self._accept(line.node)
        fault = self.take_store_of(line, position)
        return fault and self._wrong_store("This does not begin in the right store", fault, 0)

    def has_store_of(self, line: Line, position: Position) -> bool:
        self.world.go_to(position.state)
        return isinstance(self.stores.check(line, position.state), Stated)

    def take_store_of(self, line: Line, position: Position) -> StoreFault | None:
        self.world.go_to(position.state)
        if isinstance(stated := self.stores.check(line, position.state), StoreFault):
            return stated
        self._accept_stores(line, stated)
        return None

    def state_store(self, rows: Sequence[Node]) -> Mistake | None:
        """Take rows that come after their line has been judged."""
        fault = self.take_store_of(Line(1, rows[0], rows=rows), self.position)
        return fault and self._wrong_store("This is not the store", fault, self.steps + 1)

    def never_the_store(self, row: Node, states: Sequence[State]) -> Mistake | None:
        fault = self.stores.at_some_time(row, states, Stated({}, []))
        return fault and self._wrong_store("The store is never like this", fault, 0)

    def _accept_stores(self, line: Line, stated: Stated) -> None:
        self.stores.meanings.update(stated.meanings)
        for node in filter(None, (line.store, *line.rows)):
            trust(node)
        if numbers := [str(number) for number in sorted(set(stated.left_out))]:
            listed = one_of(numbers[:_LISTED] + ["more"] * (len(numbers) > _LISTED))
            places = f"location{'s' * (len(numbers) > 1)} {listed.replace(' or ', ' and ')}"
            self.note(f"The store under line {line.number} leaves out {places}.")

    def _accept(self, node: Node) -> None:
        trust(node)
        for quote in nodes_of(node) if self.filler.filled else ():
            if type(quote) is Quote and (parts := self.filler.filled.pop(quote, None)):
                self.filler.seen.update(parts)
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
            literals = Literals(
                self.language, self.world, self.comparer.quotes, self._known, self._initial
            )
            opening = Opening(self.language, self.settings, literals)
            with deep_recursion():
                literals.store(self.stores.given_by(line))
                self.position = self._first = Position(opening.term(node), literals.state())
            self.stores.take_as_given(line, self.position.state)
        summary = "The first line is not " + ("the set program" if program else "a term")
        found: Arrival | Miss | StoreFault | None
        with deep_recursion():
            if program:
                difference = self.comparer.compare(
                    node, self.rewriter.shape(self.position.term), []
                )
                found = difference and Miss(difference, None)
            else:
                found = self._match(Line(line.number, node))
            if type(found) is Miss:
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
        skipped = lines_skipped(self._course().replay(found), self.run)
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
        return Mistake(summary, node.span, finding, is_wrong=False)

    def _course(self) -> Course:
        return Course(self.comparer, self.world, self.stores, self.position)

    def _match(self, line: Line) -> Arrival | Miss | StoreFault:
        course, matcher = self._course(), Matcher(self.comparer, self.rewriter, self._around)
        found = course.seek(line, matcher)
        if not found and self._shows_values(line.node):
            matcher = Matcher(self.comparer, self.rewriter, self._around, self.filler)
            with suppress(LimitError):
                found = (lenient := self._course()).seek(line, matcher)
                course = lenient
        return found or course.nearest(line, matcher)

    def _shows_values(self, node: Node) -> bool:
        quotes = [one for one in nodes_of(node) if type(one) is Quote]
        return any(self.filler.may_fit(quote) for quote in quotes)

    def link(self, line: Line, step: int) -> None:
        for node in filter(None, (line.node, line.store)):
            self.names.link(node, step)

    def _read(self, line: Line, step: int) -> None:
        """An expression that cannot be read is a syntax error, not a wrong step."""
        node = line.node
        self.link(line, step)
        quote_bare_words(node)
        for inner in nodes_of(node):
            if type(inner) is Quote:
                self.comparer.quotes.read(inner)

    def _mistake(self, line: Line, miss: Miss | StoreFault, above: str) -> Mistake:
        step = self.steps + 1
        diagnosis = Diagnosis(self.comparer, self.world, self.stores, self._around, line)
        if isinstance(miss, StoreFault):
            mistake = self._wrong_store("The term follows, but its store does not", miss, step)
            return mistake._replace(hint=diagnosis.of_store(self._first, self.position))
        is_unmoved = miss.step is None
        with deep_recursion():
            miss = miss._replace(step=miss.step or self.rewriter.first(miss.term, self.world))
            mistake = self.explained(f"This does not follow from {above}", miss, step, is_unmoved)
        hint = diagnosis.of_term(self._first, self.position) or notation_advice(
            line.node, miss.difference, self.names.in_force(step), self.language.binds_locations
        )
        return mistake._replace(hint=hint or mistake.hint)

    def explained(self, summary: str, miss: Miss, step: int, is_unmoved: bool = False) -> Mistake:
        node, expected = miss.difference[:2]
        if type(node) is Word and not node.definition and not isinstance(expected, str):
            is_name = looks_like_environment(node) or isinstance(expected, Environment)
            if is_name and node.text[0].isalpha():
                raise undefined(node)
        return explained(summary, miss, self._voice(step), is_unmoved)

    def _wrong_store(self, summary: str, fault: StoreFault, step: int) -> Mistake:
        with deep_recursion():
            return wrong_store(summary, fault, self._voice(step))

    def _voice(self, step: int) -> StudentNotation:
        self.comparer.begin()
        shown = {spelled(one.name) for one in self.names.in_force(step)}
        return StudentNotation(self.comparer, self.names, step, shown)

    def _name_environments(self) -> dict[Node, Environment]:
        notation = Notation(self.language, self.settings._replace(envs="named", fold=0))
        frames = [one for one in reachable([self.env]) if isinstance(one, Environment)]
        named = {name: env for env in frames if (name := notation.name(env))}
        shapes = [self.language.env_notation(env, self.settings) for env in named.values()]
        definitions = definitions_of(list(zip(named, map(notation.doc, shapes), strict=True)))
        self.names.give([*definitions, Definition(INITIAL, definitions[0].node, 0)])
        return {one.node: named[one.name] for one in definitions}
