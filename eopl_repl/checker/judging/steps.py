"""The judge of one line after another. It keeps the machine's own term for the last right one."""

from contextlib import suppress

from eopl_repl.checker.explaining.advice import notation_advice
from eopl_repl.checker.explaining.misconceptions import misconception
from eopl_repl.checker.explaining.mistakes import Mistake, explained
from eopl_repl.checker.explaining.student_notation import StudentNotation, definitions_of
from eopl_repl.checker.judging.comparing import Around, Comparer
from eopl_repl.checker.judging.filled import Filler
from eopl_repl.checker.judging.first_line import Opening
from eopl_repl.checker.judging.literals import Literals
from eopl_repl.checker.judging.rewriting import Rewriter
from eopl_repl.checker.judging.search import Hit, Matcher, Miss
from eopl_repl.checker.judging.skips import lines_skipped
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
    Node,
    Quote,
    Word,
    nodes_of,
    peeled,
    quote_bare_words,
)
from eopl_repl.derivation.notation import Notation
from eopl_repl.derivation.run import Run
from eopl_repl.errors import LimitError, UsageError, count
from eopl_repl.languages import language_for
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.kinds import NOUNS
from eopl_repl.languages.program import Program
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.terms import Expression, Term, ValueOf
from eopl_repl.machine.values import Environment
from eopl_repl.machine.world import World
from eopl_repl.settings import TRACE_STEPS, Settings
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

_EXTRACTORS = {kind.extractor for kind in NOUNS}
_PART = 30  # characters of an expression in a note
_LOOK_BACK = 3000  # rewrites, when asking whether a wrong line belongs further up


def language_of_derivations(settings: Settings) -> Checkable:
    language = None if settings.lang == "scheme" else language_for(settings)
    if not isinstance(language, Checkable):
        raise UsageError(
            f"Derivations in {settings.lang} cannot be checked",
            hint="The checker reads the LET family, lc and prefix. Choose one with --lang.",
        )
    return language


class Checker:
    """`env` is where a program starts. It and the environments that it holds need no `where`."""

    def __init__(self, settings: Settings, env: Environment, max_skip: int | None = None) -> None:
        if settings.max_steps is None:
            settings = settings._replace(max_steps=TRACE_STEPS)
        self.language = language_of_derivations(settings)
        self.settings = settings
        self.env = env
        self.max_skip = max_skip
        self.comparer = Comparer(self.language, settings)
        self.rewriter = Rewriter(self.language, settings)
        # The tracer's way of gathering rewrites into lines needs a run, though none is made.
        world = World(settings._replace(max_steps=0))
        self.run = Run(Program(self.language, Source(""), (), env, world))
        self.filler = Filler(self.comparer)
        self.names = Names()
        self.notes: list[str] = []  # on what has been assumed
        self.term: Term = None
        self.steps = 0
        self.moved = False  # whether the last right step used a rule
        self._first: Term = None
        self._around: Around = ()
        self._known = self._name_environments()

    def start(self, exp: Expression) -> None:
        self.term = self._first = ValueOf(exp, self.env)

    def begin(self, node: Node, program: Expression | None = None) -> Mistake | None:
        """Take the first line as given, unless it has to be a certain program."""
        assumed = None
        while True:
            self.prepare(node)
            try:
                return self._begin(node, program)
            except UndefinedError as error:
                if not error.may_be_initial or assumed not in (None, spelled(error.word.text)):
                    raise
                assumed = spelled(error.word.text)
                self.names.assume_initial(error.word)
                self.note(
                    f"{error.word.text} is not defined, so it is taken for the initial environment."
                )

    def follow_freely(self, node: Node, above: str) -> Mistake | int:
        """For a quiz, where the student has written no first line to name its environment in."""
        try:
            return self.follow(node, above)
        except UndefinedError as error:
            if not error.may_be_initial:
                raise
            self.names.assume_initial(error.word)
            with suppress(UndefinedError):
                if isinstance(outcome := self.follow(node, above), int):
                    return outcome
            raise

    def restart(self, names: Names) -> None:
        """Make ready for another derivation."""
        self.names, self.notes = names, []
        self.steps = self.rewriter.used = 0
        self.filler.seen.clear()

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def prepare(self, node: Node) -> None:
        """For a term that steps begin from."""
        self.steps = 0
        self._read(node, 0)
        # ⌊(value-of <<x>> ρ)⌋ = 10 is a derivation too.
        outer = [name for one in peeled(node).coercions[:1] for name in one.names]
        self._around = tuple(name for name in outer if name in _EXTRACTORS)

    def difference(self, node: Node, term: Term, lenient: bool) -> Miss | None:
        """How a prepared node differs from a term."""
        matcher = Matcher(
            self.comparer, self.rewriter, self._around, self.filler if lenient else None
        )
        return matcher.as_it_stands(node, term)

    def take_up(self, node: Node, term: Term) -> None:
        """Begin from a term that the node is known to stand for."""
        self.term = self._first = term
        self._accept(node)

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

    def _begin(self, node: Node, program: Expression | None) -> Mistake | None:
        if program:
            self.start(program)
        else:
            literals = Literals(
                self.language, self.rewriter.world, self.comparer.quotes, self._known
            )
            opening = Opening(self.language, self.settings, literals)
            with deep_recursion():
                self.term = self._first = opening.term(node)
        summary = "The first line is not " + ("the set program" if program else "a term")
        found: Hit | Miss | None
        with deep_recursion():
            if program:
                difference = self.comparer.compare(node, self.rewriter.shape(self.term), [])
                found = difference and Miss(difference, None)
            else:
                found = self._match(node)
            if type(found) is Miss:
                if program and isinstance(found.difference.expected, Environment):
                    summary = "This is not the set program's environment"
                return self.explained(summary, found, 0)
        trust(node)
        return None

    def follow(self, node: Node, above: str) -> Mistake | int:
        """Go on to a line if it is right, and say how many lines of the trace it skips."""
        self._read(node, self.steps + 1)
        try:
            found = self._match(node)
        except LimitError as error:
            words = [one for one in nodes_of(node) if type(one) is Word and not one.definition]
            if word := next(filter(looks_like_environment, words), None):
                raise undefined(word) from None
            error.span = node.span
            raise
        if isinstance(found, Miss):
            return self._mistake(node, found, above)
        skipped = lines_skipped(found.moves, self.run)
        if self.max_skip is not None and skipped > self.max_skip:
            return self.too_hasty(node, skipped, self.max_skip)
        self._accept(node)
        self.term, self.moved = found.term, bool(found.moves)
        self.steps += 1
        return skipped

    def too_hasty(self, node: Node, skipped: int, most: int) -> Mistake:
        summary = f"This step is right, but skips {count(skipped, 'line')}"
        allowed = f"more than {count(most, 'line')}" if most else "a line"
        finding = f"No step may skip {allowed} of the trace in {self.settings.detail} detail."
        return Mistake(summary, node.span, finding, is_wrong=False)

    def _match(self, node: Node) -> Hit | Miss:
        matcher = Matcher(self.comparer, self.rewriter, self._around)
        found = matcher.match(node, self.term)
        if isinstance(found, Miss) and self._shows_values(node):
            matcher = Matcher(self.comparer, self.rewriter, self._around, self.filler)
            with suppress(LimitError):
                found = matcher.match(node, self.term)
        return matcher.nearest(node, self.term, found) if isinstance(found, Miss) else found

    def _shows_values(self, node: Node) -> bool:
        quotes = [one for one in nodes_of(node) if type(one) is Quote]
        return any(self.filler.may_fit(quote) for quote in quotes)

    def _read(self, node: Node, step: int) -> None:
        """An expression that cannot be read is a syntax error, not a wrong step."""
        self.names.link(node, step)
        quote_bare_words(node)
        for inner in nodes_of(node):
            if type(inner) is Quote:
                self.comparer.quotes.read(inner)

    def _mistake(self, node: Node, miss: Miss, above: str) -> Mistake:
        step, is_unmoved = self.steps + 1, miss.step is None
        with deep_recursion():
            miss = miss._replace(step=miss.step or self.rewriter.first(miss.term))
            mistake = self.explained(f"This does not follow from {above}", miss, step, is_unmoved)
        hint = (
            misconception(node, self.term, self.comparer, self._around)
            or self._backwards(node)
            or notation_advice(node, miss.difference, self.names.in_force(step))
        )
        return mistake._replace(hint=hint or mistake.hint)

    def explained(self, summary: str, miss: Miss, step: int, is_unmoved: bool = False) -> Mistake:
        node, expected = miss.difference[:2]
        if type(node) is Word and not node.definition and not isinstance(expected, str):
            is_name = looks_like_environment(node) or isinstance(expected, Environment)
            if is_name and node.text[0].isalpha():
                raise undefined(node)
        self.comparer.begin()
        shown = {spelled(one.name) for one in self.names.in_force(step)}
        return explained(
            summary, miss, StudentNotation(self.comparer, self.names, step, shown), is_unmoved
        )

    def _backwards(self, node: Node) -> str | None:
        rewriter = Rewriter(self.language, self.settings._replace(max_steps=_LOOK_BACK))
        with suppress(LimitError):
            if type(Matcher(self.comparer, rewriter, self._around).match(node, self._first)) is Hit:
                return "This goes backwards: it undoes work that the line above has done."
        return None

    def _name_environments(self) -> dict[Node, Environment]:
        notation = Notation(self.language, self.settings._replace(envs="named", fold=0))
        frames = [one for one in reachable([self.env]) if isinstance(one, Environment)]
        named = {name: env for env in frames if (name := notation.name(env))}
        shapes = [self.language.env_notation(env, self.settings) for env in named.values()]
        definitions = definitions_of(list(zip(named, map(notation.doc, shapes), strict=True)))
        self.names.give([*definitions, Definition(INITIAL, definitions[0].node, 0)])
        return {one.node: named[one.name] for one in definitions}
