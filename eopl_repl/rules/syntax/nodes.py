"""The statements of a rules file. Until it is analysed, a term is only brackets and words."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from eopl_repl.rules.syntax.patterns import Pattern, metas
from eopl_repl.syntax.source import Span

# The kinds of node.
WORD = "word"
QUOTE = "quote"  # <<...>>
STRING = "string"
LIST = "list"
FRAME = "frame"  # [var=val]ρ
BINDING = "binding"  # a = b
REPEAT = "repeat"  # {...}*

VALUE_OF, TYPE_OF = "value-of", "type-of"
TRUE, FALSE = ("#t", "#true", "true"), ("#f", "#false", "false")
EMPTY = ("emptylist", "null", "empty")


class RuleNode(NamedTuple):
    kind: str
    span: Span
    text: str = ""
    items: Sequence["RuleNode"] = ()  # For a quote, these are the calls in it, as `let` bindings.
    parent: "RuleNode | None" = None  # of a frame
    pattern: Pattern = ()  # of a quote, once the sorts are known

    @property
    def head(self) -> str | None:
        is_call = self.kind == LIST and self.items and self.items[0].kind == WORD
        return self.items[0].text if is_call else None

    @property
    def parts(self) -> Sequence["RuleNode"]:
        return [*self.items, self.parent] if self.parent else self.items


class Sides(NamedTuple):
    left: RuleNode
    right: RuleNode | None  # None where it only declares
    where: Sequence[RuleNode] = ()


class Statement:
    """An equation, a declaration, or another spelling of a form."""

    declares: str | None = None  # what stands before its `::=`
    spells = False  # It is `<<new>> = <<old>>`.
    original: Sides | None = None  # as it was written, if that was with continuations
    is_frame = False  # It was written as an equation of `apply-cont`.

    def __init__(
        self,
        name: str | None,
        head: str | None,
        quote: Span | None,
        span: Span,
        read_sides: Callable[[], Sides],
    ) -> None:
        self.name = name
        self.head = head  # value-of, or a helper's name
        self.quote = quote  # the phrase, if the left side is only one, or is (head <<phrase>> word)
        self.span = span
        self._read_sides = read_sides

    @staticmethod
    def of(name: str | None, sides: Sides) -> "Statement":
        left = sides.left
        quote = left.span if left.kind == QUOTE else None
        if [item.kind for item in left.items] == [WORD, QUOTE, WORD]:
            quote = left.items[1].span
        return Statement(name, left.head, quote, left.span, lambda: sides)

    @cached_property
    def sides(self) -> Sides:
        """Ours are read when they are needed, so that a program pays for just the forms it uses."""
        return self._read_sides()


def word(span: Span, text: str) -> RuleNode:
    return RuleNode(WORD, span, text)


def listed(span: Span, *items: RuleNode) -> RuleNode:
    return RuleNode(LIST, span, items=items)


def call(span: Span, head: str, *operands: RuleNode) -> RuleNode:
    return listed(span, word(span, head), *operands)


def within(node: RuleNode) -> Iterator[RuleNode]:
    """It and all the nodes in it."""
    yield node
    for part in node.parts:
        yield from within(part)


def mentioned(node: RuleNode, depth: int = 0) -> Iterator[tuple[str, int]]:
    """Each word and metavariable, and the number of repetitions around it."""
    if node.kind == WORD:
        yield node.text, depth
    yield from ((meta.name, more) for meta, more in metas(node.pattern, depth))
    for part in node.parts:
        yield from mentioned(part, depth + 1 if node.kind == REPEAT else depth)


def with_lets(node: RuleNode, where: Sequence[RuleNode]) -> RuleNode:
    """A right side with a `let` for each `where`, which may use the names after it or before it."""
    names = {one.items[0].text for one in where}
    if where and not any(name in names for name, _ in mentioned(where[0].items[1])):
        where = where[::-1]
    for one in where:
        node = call(one.span, "let", listed(one.span, one), node)
    return node


def with_tails(node: RuleNode, change: Callable[[RuleNode], RuleNode]) -> RuleNode:
    """The term, with a change to each part that is in tail position."""

    def last_changed(outer: RuleNode) -> RuleNode:
        if len(outer.items) < 2:
            return outer
        return outer._replace(items=[*outer.items[:-1], with_tails(outer.items[-1], change)])

    if node.head == "if":
        branches = [with_tails(branch, change) for branch in node.items[2:]]
        return node._replace(items=[*node.items[:2], *branches])
    if node.head in ("cond", "match"):
        start = 1 if node.head == "cond" else 2
        return node._replace(items=[*node.items[:start], *map(last_changed, node.items[start:])])
    if node.head in ("let", "let*", "begin"):
        return last_changed(node)
    return change(node)


def is_environment_name(text: str) -> bool:
    return text.startswith("ρ") or text.rstrip("0123456789") in ("env", "senv", "tenv")
