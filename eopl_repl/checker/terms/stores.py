"""What a derivation says of the store, taken apart from its terms."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from string import digits
from typing import NamedTuple

from eopl_repl.checker.terms.names import spelled
from eopl_repl.checker.terms.nodes import (
    CONTINUATION_HEAD,
    EVALUATOR,
    Definition,
    Dots,
    Extended,
    Listed,
    Node,
    WordNode,
    WrittenTerm,
    kind_written,
    nodes_of,
)
from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Span

INITIAL_STORE = "σ0"
STORE = "store"  # it begins a row, and is the name of a store that is given none

_VOID = "void"
_LONGEST_RUN = 1_000_000  # of cells that dots stand for: as in the longest array
_LOCATION = re.compile(r"(?i:(?:l|loc)_?)?([0-9]{1,18})")
_NUMBERED = re.compile(r"L?[0-9]+")
_NAME = re.compile(r"(?:σ|store)[0-9]*'*")
_SHORT_NAME = re.compile(r"s[0-9]*'*")  # which could be a variable's as well


class Cell(NamedTuple):
    """`name=content`, in a written store."""

    name: WordNode
    content: Node


def location_number(name: Span | str) -> int | None:
    """The number in 3, or in L3 as a diagram has it."""
    found = _LOCATION.fullmatch(spelled(name if isinstance(name, str) else name.text))
    return int(found[1]) if found else None


def begins_with_a_location(node: Node | None) -> bool:
    names = [name for name, _ in node.bindings[:1]] if isinstance(node, Extended) else []
    return any(_NUMBERED.fullmatch(name.text) for name in names)  # l1 could be a variable.


def as_frame(node: Node) -> Node:
    """The authors' log has ((0 4) (1 5)) for [0=4,1=5]."""
    pairs = [one.items for one in node.inner() if type(one) is Listed and len(one.items) == 2]
    if type(node) is not Listed or len(pairs) < len(node.items):
        return node
    if not all(_NUMBERED.fullmatch(name.span.text) for name, _ in pairs):
        return node
    return Extended(node.span, [(name.span, content) for name, content in pairs], None)


def cells_of(frame: Extended) -> tuple[list[Cell], bool]:
    """And whether that is all of them. In [3=0,...,9=0], the dots stand for more of the same."""
    written = [Cell(WordNode(name), part) for name, part in frame.bindings]
    cells: list[Cell] = []
    is_whole = True
    for one, after in zip_longest(written, written[1:]):
        if one.name.text[0].isalnum() or type(one.content) is not Dots:
            cells.append(one)
        elif after and after.content.span.text == cells[-1].content.span.text:
            first, last = location_number(cells[-1].name.text), location_number(after.name.text)
            letters = after.name.text.rstrip(digits)
            for number in range((first or 0) + 1, last or 0)[:_LONGEST_RUN]:
                cells.append(Cell(WordNode(one.name.span, f"{letters}{number}"), after.content))
        else:
            is_whole = False
    return cells, is_whole


class WrittenStores:
    """Knows the names that a text gives to stores. A language with no store has none."""

    def __init__(self, language: Language) -> None:
        self._has_store = language.has_store
        self._has_statements = language.has_store and bool(language.sorts)
        self._names: set[str] = set()
        self.judged_names: set[str] = set()  # that stand alone in a judgement, as in (27,σ1)

    def learn(self, definitions: Sequence[Definition]) -> None:
        for one in definitions:
            is_short = _SHORT_NAME.fullmatch(one.name)
            if self._has_store and (one.is_store or is_short or self._is_name(one.name)):
                one.node = as_frame(one.node)
            is_empty = type(one.node) is Extended and not one.node.bindings
            if one.is_store or self._is_store(one.node) or (is_empty and is_short):
                self._names.add(spelled(one.name))

    def apart(self, line: WrittenTerm) -> WrittenTerm:
        """Of `(value-of exp ρ σ)` and its like, and of `(val,σ)`, the term and the store."""
        line = self._apart(line)
        if type(line.store) is WordNode:
            self.judged_names.add(spelled(line.store.text))
        return line

    def _apart(self, line: WrittenTerm) -> WrittenTerm:
        node = line.node
        if self._has_statements and self._is_store(node):  # A statement gives only a store.
            return line._replace(node=Listed(node.span, [WordNode(node.span, _VOID)]), store=node)
        if not self._has_store or type(node) is not Listed or len(node.items) < 2:
            return line
        if CONTINUATION_HEAD.fullmatch(node.head or ""):  # Its last part is its continuation.
            return line
        *items, last = node.items
        if EVALUATOR.fullmatch(node.head or ""):
            *items, last = *items, *(self._parted(last) if len(items) == 2 else [as_frame(last)])
            is_judged = len(items) == 3 and (
                self._is_store(last) or type(last) in (WordNode, Extended)
            )
            return line._replace(node=Listed(node.span, items), store=last) if is_judged else line
        is_pair = "," in node.span.source.text[items[0].span.end : last.span.start]
        last = as_frame(last) if is_pair and len(items) == 1 else last
        is_bare = type(last) is Extended and not last.bindings and type(items[0]) is not Extended
        is_short = type(last) is WordNode and _SHORT_NAME.fullmatch(last.text)
        if not (self._is_store(last) or (len(items) == 1 and is_pair and (is_bare or is_short))):
            return line
        is_call = len(items) > 1 or (node.head and not is_pair and not kind_written(items[0]))
        return line._replace(node=Listed(node.span, items) if is_call else items[0], store=last)

    def rows(
        self, definitions: Sequence[Definition], lines: Sequence[WrittenTerm]
    ) -> list[Definition]:
        """The stores that are stated for their own sake, and not to be used in those lines."""
        used: set[str] = set()
        waiting = [line.store for line in lines if line.store]
        while waiting:
            words = {spelled(one.text) for one in nodes_of(waiting.pop()) if type(one) is WordNode}
            waiting += [one.node for one in definitions if spelled(one.name) in words - used]
            used |= words
        # Where a name is defined twice, a use of it has judged only one of the definitions.
        times = Counter(spelled(one.name) for one in definitions)
        judged = {name for name in used if times[name] == 1}
        return [
            one
            for one in definitions
            if self._has_store and self._is_name(one.name) and spelled(one.name) not in judged
        ]

    def with_rows(
        self, lines: Sequence[WrittenTerm], definitions: Sequence[Definition], first: int = 0
    ) -> list[WrittenTerm]:
        """The lines of a chain, from the step numbered `first`, each with the rows under it."""
        rows: dict[int, list[Node]] = {}
        for one in self.rows(definitions, lines):
            rows.setdefault(min(one.step - first, len(lines) - 1), []).append(row_of(one))
        return [line._replace(rows=rows.get(step, ())) for step, line in enumerate(lines)]

    def _is_name(self, text: str) -> bool:
        return bool(_NAME.fullmatch(spelled(text))) or spelled(text) in self._names

    def _is_store(self, node: Node | None) -> bool:
        """A frame is a store if it is built on one. Alone, [l1=4] could be an environment."""
        if begins_with_a_location(node):
            return True
        while isinstance(node, Extended):
            node = node.parent
        return type(node) is WordNode and self._is_name(node.text)

    def _parted(self, node: Node) -> list[Node]:
        """`[x=0] [0=4]σ0` is read as one run of frames, but it is an environment and a store."""
        frame: Node | None = node
        while isinstance(frame, Extended) and not begins_with_a_location(frame):
            store = frame.parent
            is_apart = store and store.span.source.text[store.span.start - 1].isspace()
            if store and (begins_with_a_location(store) or (is_apart and self._is_store(store))):
                frame.parent = None
                return [node, store]
            frame = store
        return [node]


def row_of(definition: Definition) -> WordNode:
    word = WordNode(definition.node.span, definition.name)
    word.definition = definition
    return word
