"""What a derivation has settled so far: its names, its stores, and where it has got to."""

import re
from collections.abc import Sequence

from eopl_repl.checker.document.markup import QUOTE
from eopl_repl.checker.document.seams import is_quoted_in
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.terms.names import (
    INITIAL,
    INITIAL_SENV,
    Names,
    looks_like_environment,
    looks_like_value,
    spelled,
    trust,
    undefined,
)
from eopl_repl.checker.terms.nodes import (
    Definition,
    Line,
    Node,
    Quote,
    Word,
    nodes_of,
    quote_bare_words,
)
from eopl_repl.checker.value_of.comparing import ShapeComparer
from eopl_repl.checker.value_of.explaining import explained, wrong_store
from eopl_repl.checker.value_of.search import Nearest
from eopl_repl.checker.value_of.stages import Position
from eopl_repl.checker.value_of.stores import StoreFacts, StoreFault, Stores
from eopl_repl.checker.value_of.student_writer import StudentWriter, definitions_of
from eopl_repl.checker.value_of.worlds import StoreState, UndoableWorld
from eopl_repl.derivation.notation import Notation
from eopl_repl.errors import UsageError, one_of
from eopl_repl.languages import language_for
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.nameless import Nameless, names_of
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.store import Store
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings
from eopl_repl.syntax.recursion import deep_recursion

_LISTED = 6  # locations in a note


def language_of_derivations(settings: Settings) -> Checkable:
    language = None if settings.lang == "scheme" else language_for(settings)
    if not isinstance(language, Checkable):
        raise UsageError(
            f"Derivations in {settings.lang} cannot be checked",
            hint="The checker reads the LET family, lc and prefix. Choose one with --lang.",
        )
    return language


class Notebook:
    """A program starts in `env` and `store`. The environments that `env` holds need no `where`."""

    def __init__(self, settings: Settings, env: Environment, store: Store) -> None:
        self.language = language_of_derivations(settings)
        self.settings = settings
        self.env = self.senv = env
        if isinstance(self.language, Nameless):
            self.senv = self.language.senv(names_of(env))
        self.comparer = ShapeComparer(self.language, settings)
        self.world = UndoableWorld(settings._replace(max_steps=0))
        self._initial = self.world.adopt(store)
        self.stores = Stores(self.comparer, self.world)
        self.stores.restart(self._initial)
        self.names = Names()
        self.notes: list[str] = []  # on what has been assumed
        self.position = Position(None)
        self.steps = 0
        self._known = self._name_environments()

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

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

    def has_store_of(self, line: Line, position: Position) -> bool:
        self.world.go_to(position.state)
        return isinstance(self.stores.check(line, position.state), StoreFacts)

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

    def never_the_store(self, row: Node, states: Sequence[StoreState]) -> Mistake | None:
        fault = self.stores.at_some_time(row, states, StoreFacts({}, []))
        return fault and self._wrong_store("The store is never like this", fault, 0)

    def _accept_stores(self, line: Line, stated: StoreFacts) -> None:
        self.stores.accept(stated)
        for sentence in stated.notes:
            self.note(sentence)
        for node in filter(None, (line.store, *line.rows)):
            trust(node)
        if numbers := [*map(self.comparer.locations.name, sorted(set(stated.left_out)))]:
            listed = one_of(numbers[:_LISTED] + ["more"] * (len(numbers) > _LISTED))
            places = f"location{'s' * (len(numbers) > 1)} {listed.replace(' or ', ' and ')}"
            self.note(f"The store under line {line.number} leaves out {places}.")

    def explained(
        self, summary: str, miss: Nearest, step: int, is_unmoved: bool = False
    ) -> Mistake:
        node, expected = miss.difference[:2]
        if type(node) is Word and not node.definition and not isinstance(expected, str):
            is_name = looks_like_environment(node) or isinstance(expected, Environment)
            if (is_name and node.text[0].isalpha()) or self.lacks_meaning(node):
                raise undefined(node)
        return explained(summary, miss, self._writer(step), is_unmoved)

    def lacks_meaning(self, node: Node) -> bool:
        """Whether it is a name for a value, and no variable of the program, and is undefined."""
        if type(node) is not Word or not looks_like_value(node) or node.text in self.names:
            return False
        quotes = re.findall(QUOTE, node.span.source.text)
        return not any(is_quoted_in(node.text, quote) for quote in quotes)

    def name_value(self, word: Word, value: Term) -> None:
        notation = Notation(self.language, self.settings._replace(envs="inline", fold=0))
        (definition,) = definitions_of([("value", notation.doc(value))])
        self.names.link(definition.node, 0)
        self.names.assume(word, definition.node)

    def _wrong_store(self, summary: str, fault: StoreFault, step: int) -> Mistake:
        with deep_recursion():
            return wrong_store(summary, fault, self._writer(step))

    def _writer(self, step: int) -> StudentWriter:
        self.comparer.begin()
        shown = {spelled(one.name) for one in self.names.in_force(step)}
        return StudentWriter(self.comparer, self.names, step, shown)

    def _name_environments(self) -> dict[Node, Environment]:
        notation = Notation(self.language, self.settings._replace(envs="named", fold=0))
        frames = [one for one in reachable([self.env]) if isinstance(one, Environment)]
        named = {name: env for env in frames if (name := notation.name(env))}
        shapes = [self.language.env_notation(env, self.settings) for env in named.values()]
        definitions = definitions_of(list(zip(named, map(notation.doc, shapes), strict=True)))
        static = definitions_of([("senv", notation.doc(self.senv))] * self.language.nameless)
        # The quiz of a translation starts in a static environment, which has no name.
        initial = Definition(INITIAL, [*definitions, *static][0].node, 0)
        self.names.give([*definitions, initial])
        self.names.give([Definition(INITIAL_SENV, one.node, 0) for one in static])
        return {one.node: named[one.name] for one in definitions}
