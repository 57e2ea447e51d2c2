"""The quotes of an equation, read as patterns once the sorts and the helpers are known."""

import re
from collections.abc import Container, Iterator
from itertools import count, product
from string import ascii_uppercase
from typing import NamedTuple

from eopl_repl.errors import RulesError
from eopl_repl.rules.syntax.nodes import QUOTE, REPEAT, RuleNode, Sides, listed, word
from eopl_repl.rules.syntax.patterns import (
    ANY_SORT,
    NUMBER,
    Meta,
    Sorts,
    inside,
    metas,
    read_pattern,
    sort_of,
)
from eopl_repl.rules.syntax.reading import read_term, scan
from eopl_repl.syntax.peg import BRACKETS
from eopl_repl.syntax.scanner import Token
from eopl_repl.syntax.source import Span

_OPENING = re.compile(r"\(\s*([^\s()\[\]{},;\"]+)(?=[\s)])")
_WORD = re.compile(r"[^\W\d_][\w?-]*")
_INNER_QUOTE = re.compile(r'(?<!")<<|«')
_DEEPEST = 10  # quotes inside one another


class QuoteReader(NamedTuple):
    sorts: Sorts
    functions: Container[str] = ()  # that may be called inside a quote
    keywords: Container[str] = ()
    of_values: Container[str] = ()  # those functions whose equations have no phrase in them

    def sides(self, sides: Sides) -> Sides:
        left, right, where = sides
        return Sides(
            QuoteReader(self.sorts).node(left),
            self.node(right) if right else None,
            [self.node(one) for one in where],
        )

    def node(self, node: RuleNode, depth: int = 0) -> RuleNode:
        if node.kind == QUOTE:
            return self._quote(node, depth)
        parent = self.node(node.parent, depth) if node.parent else None
        return node._replace(items=[self.node(item, depth) for item in node.items], parent=parent)

    def _quote(self, node: RuleNode, depth: int) -> RuleNode:
        """Each call in it gives way to a new metavariable, which a `let` will bind."""
        if depth > _DEEPEST:
            raise RulesError(f"These quotes nest more than {_DEEPEST} deep", node.span)
        names = (name for name in _part_names() if name not in node.span.text)
        calls = {next(names): self.node(call, depth + 1) for call in self._calls(node.span)}
        parts = tuple(Meta(name, ANY_SORT, call.span, False) for name, call in calls.items())
        pattern = read_pattern(node.span, self.sorts, parts)
        bindings = []
        for meta, repetitions in metas(pattern):
            if meta.sort != ANY_SORT:
                continue
            if repetitions > 1:
                raise RulesError("A call can stand in only one repetition", meta.span)
            binding = listed(meta.span, word(meta.span, meta.name), calls[meta.name])
            bindings.append(RuleNode(REPEAT, meta.span, "*", [binding]) if repetitions else binding)
        return node._replace(pattern=pattern, items=bindings)

    def _calls(self, quote: Span) -> Iterator[RuleNode]:
        source, at, end = inside(quote)
        while opening := _OPENING.search(source.text, at, end):
            at = opening.end()
            if opening[1] in self.functions and not sort_of(opening[1], self.sorts):
                tokens = _up_to_closer(source.text, opening.start(), end)
                if self._is_call(opening[1], Span(source, opening.start(), tokens[-1].end), quote):
                    yield read_term(source, tokens)
                    at = tokens[-1].end
        if inner := _INNER_QUOTE.search(source.text, at, end):
            hint = "Inside a quote, another can stand only in a call of a helper."
            opener = Span(source, inner.start(), inner.end())
            raise RulesError(f"This {opener.text} cannot stand here", opener, hint)

    def _is_call(self, name: str, candidate: Span, quote: Span) -> bool:
        """A helper may have the name of a keyword, or of a variable of the program."""
        if _INNER_QUOTE.search(candidate.text):
            return True
        sorts = {sort_of(one, self.sorts) for one in _WORD.findall(candidate.text)}
        if name in self.of_values and not sorts <= {None, NUMBER}:
            return False
        uses = _WORD.findall(quote.text).count(name)
        return name not in self.keywords and uses <= _OPENING.findall(quote.text).count(name)


def _part_names() -> Iterator[str]:
    """They end in letters, since a `let` numbers a name that it repeats."""
    for size in count(1):
        yield from (f"part{''.join(letters)}" for letters in product(ascii_uppercase, repeat=size))


def _up_to_closer(text: str, start: int, end: int) -> list[Token]:
    tokens, depth = [], 0
    for token in scan(text, start):
        tokens.append(token)
        depth += BRACKETS.get(token.type, 0)
        if depth == 0 or token.end >= end:
            break
    return tokens
