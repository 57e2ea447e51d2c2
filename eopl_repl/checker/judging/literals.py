"""The expressions, values and environments that a first line spells out, made real."""

from collections.abc import Sequence
from fractions import Fraction

from eopl_repl.checker.reading.names import undefined
from eopl_repl.checker.reading.quotes import Quotes
from eopl_repl.checker.reading.terms import (
    BOOLEANS,
    Extended,
    Listed,
    Node,
    Quote,
    Word,
    kind_written,
    peeled,
)
from eopl_repl.errors import LimitError, ParseError
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.kinds import BOOL, LIST, NUM, PROC
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import NIL, Abstraction, Environment, Value, make_list
from eopl_repl.machine.world import World
from eopl_repl.syntax.numerals import read_integer

_MOST_PARTS = 30_000  # names can make a short line stand for an endless or enormous term


class Literals:
    """`known` are the environments that exist already."""

    def __init__(
        self, language: Checkable, world: World, quotes: Quotes, known: dict[Node, Environment]
    ) -> None:
        self._world = world
        self._language = language
        self._quotes = quotes
        self._envs = dict(known)
        self._begun: set[Node] = set()
        self._parts = 0

    def count(self, part: Node) -> None:
        self._parts += 1
        if self._parts > _MOST_PARTS:
            raise LimitError("The first line stands for too large a term", part.span)

    def expression(self, written: Node) -> Expression:
        node = peeled(written).core
        if not isinstance(node, Quote):
            raise ParseError("Expected an expression between << and >>", node.span)
        if not self._quotes.is_whole(node):
            hint = "Write it out once. Later lines may cut it, and so may this one with --program."
            raise ParseError(
                "Nothing says what the ... on the first line stands for", node.span, hint
            )
        return self._quotes.expression(node)

    def value(self, written: Node) -> Value:
        self.count(written)
        node = peeled(written).core
        kind = kind_written(node)
        if isinstance(node, Word) and kind is BOOL:
            return BOOLEANS[node.text]
        if isinstance(node, Word) and kind is LIST:
            return NIL
        if isinstance(node, Word) and kind is NUM:
            above, _, below = node.text.partition("/")
            return (
                Fraction(read_integer(above), read_integer(below)) if below else read_integer(above)
            )
        if not (isinstance(node, Listed) and kind):
            raise ParseError("Expected a value", node.span)
        if kind is PROC:
            return self._closure(node)
        items, tail = node.items, NIL
        if len(items) > 2 and items[-2].span.text == ".":
            items, tail = items[:-2], self.value(items[-1])
        return make_list([self.value(item) for item in items], tail)

    def _closure(self, node: Listed) -> Value:
        lexical = self._language.lexical or len(node.items) == 4
        if len(node.items) != 3 + lexical:
            raise ParseError(f"Expected (procedure x <<body>>{' ρ' * lexical})", node.span)
        env = self.env(node.items[3]) if lexical else self._language.frame(None)
        return self._world.new_closure(self._code(node.items[1], node.items[2]), env)

    def _code(self, parameters: Node, body: Node, label: str | None = None) -> Abstraction:
        names = [word.span for word in _variables(parameters)]
        return self._language.code(names, self.expression(body), label)

    def env(self, written: Node) -> Environment:
        node = peeled(written).core
        if node in self._envs:
            return self._envs[node]
        if node in self._begun or (isinstance(node, Word) and node.definition):
            raise ParseError("This environment is defined as an extension of itself", written.span)
        self._begun.add(node)
        if isinstance(node, Extended):
            return self._frames(node)
        if isinstance(node, Listed) and node.head == "extend-env-rec" and len(node.items) == 5:
            self._envs[node] = self._recursive_frame(node)
            return self._envs[node]
        if isinstance(node, Word) and not kind_written(node):
            raise undefined(node)
        raise ParseError("Expected an environment, such as ρ0 or [x=6]ρ0", node.span)

    def _frames(self, node: Extended) -> Environment:
        env = self.env(node.parent) if node.parent else None
        names = {name.text for name, _ in node.bindings}
        # One frame cannot hold a name twice.
        groups = (
            [node.bindings] if len(names) == len(node.bindings) else [[b] for b in node.bindings]
        )
        frames = [env := self._world.new_frame(self._language.frame(env)) for _ in groups][::-1]
        self._envs[node] = frames[0]  # before its values, which may hold it
        for frame, bindings in zip(frames, groups, strict=True):
            for name, part in bindings:
                frame.bindings[name.text] = self.value(part)
        return frames[0]

    def _recursive_frame(self, node: Listed) -> Environment:
        _, named, parameters, bodies, parent = node.items
        names = _variables(named)
        lists = [parameters] if isinstance(named, Word) else _items(parameters)
        if not len(names) == len(lists) == len(_items(bodies)):
            raise ParseError("Each name needs its parameters and its body", node.span)
        definitions = {}
        for name, variables, body in zip(names, lists, _items(bodies), strict=True):
            definitions[name.text] = self._code(variables, body, name.text)
        return self._language.recursive_frame(definitions, self.env(parent), self._world)


def _items(node: Node) -> Sequence[Node]:
    return node.items if isinstance(node, Listed) else [node]


def _variables(node: Node) -> list[Word]:
    words = [item for item in _items(node) if isinstance(item, Word)]
    if len(words) < len(_items(node)):
        raise ParseError("Expected a variable, or a list of them", node.span)
    return words
