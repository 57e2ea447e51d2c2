"""A term as somebody wrote it: a pattern for the machine's terms, with its places."""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from eopl_repl.machine.shapes import Kind
from eopl_repl.rules.runtime.kinds import ARRAY, BOOL, CONT, LIST, MUTPAIR, NUM, PROC, THUNK
from eopl_repl.syntax.source import Span

NUMERAL = re.compile(r"-?[0-9]+(?:/0*[1-9][0-9]*)?")
BOOLEANS = {"#t": True, "#true": True, "true": True, "#f": False, "#false": False, "false": False}
APPLY_TENV = "apply-tenv"
EMPTYLIST = "emptylist"
EVALUATOR = re.compile(r"[a-z]+-of(?:[-/][a-z-]+)?")  # a head whose first argument is an expression
CONTINUATION_HEAD = re.compile(r"(?<![\w-])(?:[\w-]++/k|apply-(?:cont|handler))(?![\w-])")
_CONTINUATION = re.compile(r"K[0-9]+")
_CONSTRUCTED = {"procedure": PROC, "a-pair": MUTPAIR, "an-array": ARRAY, "a-thunk": THUNK}


class Node:
    __slots__ = ("span",)

    def __init__(self, span: Span) -> None:
        self.span = span

    @property
    def size(self) -> int:
        return self.span.end - self.span.start

    def inner(self) -> Sequence["Node"]:
        return ()


class WordNode(Node):
    """A head, a variable, a number, or a name that `definition` explains."""

    __slots__ = ("definition", "text")

    def __init__(self, span: Span, text: str | None = None) -> None:
        self.span = span
        self.text = text or span.text
        self.definition: Definition | None = None


class Dots(Node):
    """`...`"""

    __slots__ = ()


class Quote(Node):
    """`<<exp>>`. `inside` is given for an expression that has no quotes around it."""

    __slots__ = ("inside",)

    def __init__(self, span: Span, inside: Span | None = None) -> None:
        source, start, end = self.span = span
        width = 2 if source.text[start] == source.text[start + 1 : start + 2] else 1
        self.inside = inside or Span(source, start + width, end - width)


class Listed(Node):
    """`(head a b)`."""

    __slots__ = ("is_list", "items", "kind")

    def __init__(self, span: Span, items: Sequence[Node]) -> None:
        self.span = span
        self.items = items
        self.is_list = False  # once it is known to be a list of values
        self.kind: Kind | None = None  # once it is known to be a value of a declared datatype

    @property
    def head(self) -> str | None:
        return self.items[0].text if self.items and isinstance(self.items[0], WordNode) else None

    def inner(self) -> Sequence[Node]:
        return self.items


class Coerced(Node):
    """`⌈part⌉` or `(expval->bool part)`. `[part]` may be either of two, so there are `names`."""

    __slots__ = ("names", "part")

    def __init__(self, span: Span, names: Sequence[str], part: Node) -> None:
        self.span = span
        self.names = names
        self.part = part

    def inner(self) -> Sequence[Node]:
        return (self.part,)


class Extended(Node):
    """`[x=part,y=part]parent`."""

    __slots__ = ("bindings", "parent")

    def __init__(
        self, span: Span, bindings: Sequence[tuple[Span, Node]], parent: Node | None
    ) -> None:
        self.span = span
        self.bindings = bindings
        self.parent = parent

    def inner(self) -> Sequence[Node]:
        return [*(part for _, part in self.bindings), *([self.parent] if self.parent else [])]


class Folded(Node):
    """`{9 more pending: part}`."""

    __slots__ = ("count", "part")

    def __init__(self, span: Span, count: int, part: Node) -> None:
        self.span = span
        self.count = count
        self.part = part

    def inner(self) -> Sequence[Node]:
        return (self.part,)


class Failure(Node):
    """`error`."""

    __slots__ = ()


class Definition:
    """`where name = node`. It holds from the step numbered `step`, the first line being 0."""

    __slots__ = ("is_store", "line", "name", "node", "step", "trusted")

    def __init__(self, name: str, node: Node, step: int, line: int = 0) -> None:
        self.line = line  # in the file
        self.name = name
        self.node = node
        self.step = step
        self.is_store = False  # its row says so
        self.trusted = False  # a right line has used it, so a later fault lies in the use

    def afresh(self) -> "Definition":
        """The same, as if it stood above the first line."""
        copy = Definition(self.name, self.node, 0, self.line)
        copy.is_store = self.is_store
        return copy


class WrittenTerm(NamedTuple):
    number: int  # in the file, where its step begins
    node: Node
    store: Node | None = None  # the σ of (value-of exp ρ σ) or (val,σ), which `node` is without
    rows: Sequence[Node] = ()  # the stores that are stated under it
    step: int = 0  # which says what its names mean. The first line is step 0.


class Peeled(NamedTuple):
    """A term without its coercions, and with a name replaced by what it stands for."""

    core: Node
    coercions: Sequence[Coerced]
    trusted: bool  # whether it was reached through a trusted definition


def peeled(node: Node) -> Peeled:
    coercions = []
    seen: set[Definition] = set()
    while True:
        if type(node) is Coerced:
            coercions.append(node)
            node = node.part
        elif type(node) is WordNode and node.definition and node.definition not in seen:
            seen.add(node.definition)
            node = node.definition.node
        else:
            return Peeled(node, coercions, bool(seen) and any(one.trusted for one in seen))


def kind_written(node: Node) -> Kind | None:
    """The kind of value that a term spells out. None for one with work left to do."""
    lists: set[Listed] = set()  # a list is known by its first item, since no head is a value
    while type(node := peeled(node).core) is Listed and node not in lists:
        if node.kind or node.head in _CONSTRUCTED or node.is_list or not node.items:
            break
        lists.add(node)
        node = node.items[0]
    kind = None
    if type(node) is Listed and node not in lists:
        kind = node.kind or _CONSTRUCTED.get(node.head or "", LIST)
    elif type(node) is WordNode and node.text == EMPTYLIST:
        kind = LIST
    elif type(node) is WordNode and _CONTINUATION.fullmatch(node.text):
        kind = CONT
    elif type(node) is WordNode:
        kind = BOOL if node.text in BOOLEANS else NUM if NUMERAL.fullmatch(node.text) else None
    if not (lists and (kind or type(node) is Dots)):
        return kind
    for listed in lists:
        listed.is_list = True
    return LIST


def nodes_of(node: Node) -> Iterator[Node]:
    """A node and all inside it, in the order of the text."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(node.inner())


def is_only_dots(node: Node) -> bool:
    """Whether it has dots, and shows no number, binding or expression beside them."""
    has_dots = False
    for inner in nodes_of(node):
        is_empty_quote = type(inner) is Quote and not re.search(r"\w", inner.inside.text)
        if type(inner) is Dots or is_empty_quote:
            has_dots = True
        elif isinstance(inner, (Quote, Extended)) or (
            type(inner) is WordNode and kind_written(inner)
        ):
            return False
    return has_dots


def mark_records(node: Node, constructors: Mapping[str, Kind], operations: Container[str]) -> None:
    """`(span-val 1 2)` is a value, and `(span-val 1 (+ 1 1))` is not yet one."""
    working: set[Node] = set()
    for inner in reversed(list(nodes_of(node))):
        head = inner.head if type(inner) is Listed else None
        if head in operations or not working.isdisjoint(inner.inner()):
            working.add(inner)
        elif type(inner) is Listed and head and head in constructors:
            inner.kind = constructors[head]


def quote_bare_words(node: Node, helpers: Container[str] = ()) -> None:
    """(value-of a ρ) is (value-of <<a>> ρ), unless a is a name for an expression."""
    for inner in nodes_of(node):
        if type(inner) is Listed and len(inner.items) > 1 and EVALUATOR.fullmatch(inner.head or ""):
            head, word, *rest = inner.items
            if inner.head in helpers:  # Its operand may be a value.
                continue
            if type(word) is WordNode and type(peeled(word).core) is not Quote:
                inner.items = [head, Quote(word.span, word.span), *rest]
