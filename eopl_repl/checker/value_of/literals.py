"""The expressions, values, environments and store that a first line spells out, made real."""

from collections.abc import Sequence
from fractions import Fraction

from eopl_repl.checker.terms.names import UndefinedError, looks_like_environment
from eopl_repl.checker.terms.nodes import (
    BOOLEANS,
    Extended,
    Listed,
    Node,
    Quote,
    WordNode,
    kind_written,
    peeled,
)
from eopl_repl.checker.terms.quotes import Quotes
from eopl_repl.checker.terms.stores import location_number
from eopl_repl.checker.value_of.locations import LocationNames
from eopl_repl.checker.value_of.spellings import as_list, may_name_location, peeled_list
from eopl_repl.checker.value_of.stores import NO_STORE, StoreCells
from eopl_repl.checker.value_of.worlds import StoreState, UndoableWorld
from eopl_repl.errors import LimitError, ParseError
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.nameless import Nameless
from eopl_repl.machine.shapes import Kind
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import NIL, NO_NAME, Abstraction, Environment, Value, make_list
from eopl_repl.rules.runtime.kinds import ARRAY, BOOL, LIST, NUM, PROC, REF, THUNK
from eopl_repl.syntax.numerals import read_integer
from eopl_repl.syntax.source import Source, Span

_MOST_PARTS = 30_000  # names can make a short line stand for an endless or enormous term
_NO_PARAMETER = Span(Source(NO_NAME), 0, len(NO_NAME))


class ValueBuilder:
    """`known` are the environments that exist already, and `initial` is their store."""

    def __init__(
        self,
        language: Checkable,
        world: UndoableWorld,
        quotes: Quotes,
        known: dict[Node, Environment],
        initial: StoreState,
    ) -> None:
        self._world = world
        self._language = language
        self._quotes = quotes
        self._envs = dict(known)
        self._begun: set[Node] = set()
        self._parts = 0
        self._known = known
        self._initial = {one.location.number: one for one in initial.back_to()}
        self._locations: dict[int, tuple[Location, Span]] = {}  # each with its first mention
        self._names = LocationNames()
        self._uses_known = False
        world.go_to(initial)

    def store(self, written: StoreCells) -> None:
        """Make the world's store this one."""
        if written.stray:
            raise ParseError(NO_STORE, written.stray.span)
        self._world.go_to(written.base or self._world.state)
        self._names = written.names
        cells = [(self._location(name), part) for name, part in written.bindings[::-1]]
        contents = {location: self.value(part) for location, part in cells}
        for location, content in contents.items():
            self._world.assign(location, content)

    def state(self) -> StoreState:
        """The store, once all is made. It must say what each location holds."""
        world = self._world
        for number, one in self._initial.items() if self._uses_known else ():
            if number not in world.cells:
                world.assign(one.location, one.content)
        for number, (_, span) in self._locations.items():
            if number not in world.cells:
                hint = f"Give the store under this line, as in: store σ0 = [{span.text}=⌈6⌉]"
                raise ParseError(f"Nothing says what location {span.text} holds", span, hint)
        return world.state

    def location(self, written: Node) -> Location:
        core, coercions, _ = peeled(written)
        if not all(REF.constructor in one.names for one in coercions):
            hint = "Here a variable denotes a location: [x=0], with store σ0 = [0=⌈6⌉]"
            raise ParseError("Expected a location", written.span, hint)
        return self._location(core)

    def reference(self, written: Node) -> Value:
        return self._language.datum(REF, [self.location(peeled(written).core)])

    def _location(self, name: Node) -> Location:
        if not (isinstance(name, WordNode) and may_name_location(name)):
            raise ParseError("Expected a location, such as 0 or l", name.span)
        number = self._names.number(name)
        if number is None:
            number = self._number_for(name)
        if number not in self._locations:
            cell = self._world.cells.get(number) or self._initial.get(number)
            self._locations[number] = cell.location if cell else Location(number, NIL), name.span
        return self._locations[number][0]

    def _number_for(self, name: WordNode) -> int:
        """A location keeps the number that it is written with. Any other name gets a new one."""
        number = self._names.expected(name)
        if number is None or not self._names.fits(name, number):
            used = [*self._initial, *self._locations, self._world.state.size - 1]
            number = max(used) + 1
            self._names.give(name, number)
        return number

    def _is_location(self, word: WordNode) -> bool:
        return self._names.number(word) is not None or location_number(word.text) is not None

    def count(self, part: Node) -> None:
        self._parts += 1
        if self._parts > _MOST_PARTS:
            raise LimitError("The first line stands for too large a term", part.span)

    def expression(self, written: Node, evaluator: str = Expression.evaluator) -> Expression:
        """One that can run."""
        exp = self.phrase(written, evaluator)
        if isinstance(self._language, Nameless) and self._language.has_names(exp):
            summary = f"{self._language.name} runs a program only once it is translated"
            hint = f"Write what `translate` gives, such as <<{self._language.example}>>."
            raise ParseError(summary, written.span, hint)
        return exp

    def phrase(self, written: Node, evaluator: str = Expression.evaluator) -> Expression:
        node = peeled(written).core
        if not isinstance(node, Quote):
            raise ParseError("Expected an expression between << and >>", node.span)
        if not self._quotes.is_whole(node):
            if known := self._quotes.whole_of(node):
                return known
            hint = "Write it out once. Later lines may cut it, and so may this one with --program."
            raise ParseError(
                "Nothing says what the ... on the first line stands for", node.span, hint
            )
        exp = self._quotes.expression(node, evaluator)
        self._quotes.learn(exp)
        return exp

    def value(self, written: Node) -> Value:
        self.count(written)
        node = peeled(written).core
        kind = kind_written(node)
        is_reference = any(REF.constructor in one.names for one in peeled(written).coercions)
        is_reference |= isinstance(node, WordNode) and not kind and self._is_location(node)
        if is_reference and self._language.has_store:
            return self.reference(node)
        if isinstance(node, WordNode) and kind is BOOL:
            return BOOLEANS[node.text]
        if isinstance(node, WordNode) and kind is LIST:
            return NIL
        if isinstance(node, WordNode) and kind is NUM:
            above, _, below = node.text.partition("/")
            return (
                Fraction(read_integer(above), read_integer(below)) if below else read_integer(above)
            )
        if isinstance(node, Quote):
            return self._language.as_value(self.phrase(node))
        if not (isinstance(node, Listed) and kind):
            raise ParseError("Expected a value", node.span)
        if node.kind:
            return self._record(node.kind.constructor, node)
        if kind is PROC:
            return self._closure(node)
        if kind is not LIST:
            return self._datum(kind, node)
        items = node.items
        tail: Value = NIL
        if len(items) > 2 and items[-2].span.text == ".":
            items, tail = items[:-2], self.value(items[-1])
        return make_list([self.value(item) for item in items], tail)

    def _record(self, constructor: str, node: Listed) -> Value:
        record = self._language.record(constructor, [self.field(one) for one in node.items[1:]])
        if record is None:
            raise ParseError(f"{constructor} has another number of fields", node.span)
        return record

    def field(self, written: Node) -> Value:
        """Of a record, or an operand of a helper. It may also be a name or an environment."""
        node = peeled(written).core
        if isinstance(node, Quote) or kind_written(node) or peeled(written).coercions:
            return self.value(written)
        if isinstance(node, Listed) and node.head != "extend-env-rec":
            self.count(written)
            return make_list([self.field(item) for item in node.items])
        if isinstance(node, WordNode) and not looks_like_environment(node):
            return self._language.as_value(node.span)
        return self.env(written)

    def _datum(self, kind: Kind, node: Listed) -> Value:
        fields = node.items[1:]
        is_known = self._language.has_store or (kind is THUNK and self._language.delays_operands)
        if not is_known or (kind is not ARRAY and len(fields) != 2):
            raise ParseError("Expected a value", node.span)
        if kind is THUNK:
            return self._language.datum(kind, [self.expression(fields[0]), self.env(fields[1])])
        return self._language.datum(kind, [self.location(field) for field in fields])

    def _closure(self, node: Listed) -> Value:
        if self._language.nameless and len(node.items) != 4:
            if len(node.items) != 3:
                raise ParseError("Expected (procedure <<body>> ρ)", node.span)
            code = self._language.code([_NO_PARAMETER], self.expression(node.items[1]), None)
            return self._world.new_closure(code, self.env(node.items[2]))
        if len(node.items) == 4:
            env = self.env(node.items[3])
        elif self._language.lexical:
            raise ParseError("Expected (procedure x <<body>> ρ)", node.span)
        elif len(node.items) == 3:
            env = self._language.frame(None)
        else:
            raise ParseError("Expected (procedure x <<body>>)", node.span)
        return self._world.new_closure(self._code(node.items[1], node.items[2]), env)

    def _code(self, parameters: Node, body: Node, label: str | None = None) -> Abstraction:
        names = [word.span for word in _variables(parameters)]
        return self._language.code(names, self.expression(body), label)

    def env(self, written: Node) -> Environment:
        node = (peeled_list if self._language.nameless else peeled)(written).core
        if node in self._envs:
            self._uses_known |= node in self._known
            return self._envs[node]
        if node in self._begun or (isinstance(node, WordNode) and node.definition):
            raise ParseError("This environment is defined as an extension of itself", written.span)
        self._begun.add(node)
        if self._language.nameless and not isinstance(node, WordNode):
            self._envs[node] = self._values(as_list(node))
            return self._envs[node]
        if isinstance(node, Extended):
            return self._frames(node)
        if isinstance(node, Listed) and node.head == "extend-env-rec" and len(node.items) == 5:
            self._envs[node] = self._recursive_frame(node)
            return self._envs[node]
        if isinstance(node, WordNode) and not kind_written(node):
            raise UndefinedError(node)
        raise ParseError("Expected an environment, such as ρ0 or [x=6]ρ0", node.span)

    def names(self, written: Node) -> list[list[str]]:
        """Those of a static environment, contour by contour."""
        node = as_list(peeled_list(written).core)
        if isinstance(node, WordNode) and not (node.definition or kind_written(node)):
            raise UndefinedError(node)
        if not isinstance(node, Listed) or any(map(kind_written, node.items)):
            raise ParseError("Expected a list of names, such as (i v x)", written.span)
        return [[word.text for word in _variables(contour)] for contour in node.items]

    def _values(self, node: Node) -> Environment:
        if not isinstance(node, Listed):
            raise ParseError("Expected a list of values, such as (1 5 10)", node.span)
        language = self._language
        assert isinstance(language, Nameless)
        contours: list[list[Value]]
        if language.binds_locations:
            contours = [[self.location(one) for one in _items(item)] for item in node.items]
        else:
            contours = [[self.value(item)] for item in node.items]
        return self._world.new_frame(language.list_env(contours))

    def _frames(self, node: Extended) -> Environment:
        env = self.env(node.parent) if node.parent else None
        names = {name.text for name, _ in node.bindings}
        # One frame cannot hold a name twice.
        groups = (
            [node.bindings] if len(names) == len(node.bindings) else [[b] for b in node.bindings]
        )
        frames: list[Environment] = []  # newest first
        for _ in groups:
            env = self._world.new_frame(self._language.frame(env))
            frames.insert(0, env)
        self._envs[node] = frames[0]  # before its values, which may hold it
        denoted = self.location if self._language.binds_locations else self.value
        for frame, bindings in zip(frames, groups, strict=True):
            for name, part in bindings:
                frame.bindings[name.text] = denoted(part)
        return frames[0]

    def _recursive_frame(self, node: Listed) -> Environment:
        _, named, parameters, bodies, parent = node.items
        names = _variables(named)
        lists = [parameters] if isinstance(named, WordNode) else _items(parameters)
        if not len(names) == len(lists) == len(_items(bodies)):
            raise ParseError("Each name needs its parameters and its body", node.span)
        definitions = {}
        for name, variables, body in zip(names, lists, _items(bodies), strict=True):
            definitions[name.text] = self._code(variables, body, name.text)
        return self._language.recursive_frame(definitions, self.env(parent), self._world)


def _items(node: Node) -> Sequence[Node]:
    return node.items if isinstance(node, Listed) else [node]


def _variables(node: Node) -> list[WordNode]:
    words = [item for item in _items(node) if isinstance(item, WordNode)]
    if len(words) < len(_items(node)):
        raise ParseError("Expected a variable, or a list of them", node.span)
    return words
