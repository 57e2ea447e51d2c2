"""A rules file, read as statements. A right side is still only brackets and words."""

import re
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from eopl_repl.errors import EoplError, RulesError
from eopl_repl.rules.runtime.kinds import NUM
from eopl_repl.rules.syntax.patterns import Pattern, read_pattern, spelled
from eopl_repl.syntax import peg
from eopl_repl.syntax.rows import visible
from eopl_repl.syntax.scanner import END, STRAY, grammar_text
from eopl_repl.syntax.source import Source, Span

VERSION = 1
WORD, QUOTE, STRING, LIST, FRAME, BINDING, REPEAT = (
    "word", "quote", "string", "list", "frame", "binding", "repeat",
)  # fmt: skip

TYPE_OF = "type-of"

_HEADER = re.compile(r"\s*#\s*eopl\s+rules\s+(\S+)")
_EVALUATOR = re.compile(r"(value|type|translation)-of(-[\w-]+)?")
_DEEPEST = 60  # brackets
_CLOSERS = {"(": ")", "[": "]", "⌈": "⌉", "⌊": "⌋", "⎡": "⎤", "⎣": "⎦", "{": "}*"}
_EXAMPLE = "(value-of <<double(exp)>> ρ) = ⌈(* 2 ⌊(value-of <<exp>> ρ)⌋)⌉"
# Our own files begin each statement, and nothing else, at the margin.
_OURS = re.compile(
    r"^(?!%)(?=\S)(?:(?P<name>[^\s(]+):\s+)?(?:\((?P<head>[^\s()]+)\s+)?(?P<quote><<.*?>>(?!>))?"
    r"(?P<spelling> = <<)?.*(?:\n .*)*",
    re.MULTILINE,
)


class Node(NamedTuple):
    kind: str
    span: Span
    text: str = ""
    items: Sequence["Node"] = ()
    parent: "Node | None" = None  # of a frame

    @property
    def head(self) -> str | None:
        is_call = self.kind == LIST and self.items and self.items[0].kind == WORD
        return self.items[0].text if is_call else None


class Sides(NamedTuple):
    left: Node
    right: Node | None  # None where it only declares a syntax
    where: Sequence[Node] = ()


class Statement:
    """An equation, a form's syntax, or another spelling of a form."""

    def __init__(
        self, name: str | None, head: str | None, quote: Span | None, span: Span, spells: bool
    ) -> None:
        self.name = name
        self.head = head  # value-of, or a helper's name
        self.span = span
        self.spells = spells
        is_helper = head is not None and not _EVALUATOR.fullmatch(head)
        self.pattern: Pattern | None = None if is_helper or not quote else read_pattern(quote)

    @cached_property
    def sides(self) -> Sides:
        """Read only when it is needed, so that a program pays for just the forms that it uses."""
        source, start, end = self.span
        (statement,) = _statements(Source(source.text[start:end], source.name))
        return statement.sides


@cache
def built_in(name: str) -> list[Statement]:
    """The statements of grammars/NAME.rules."""
    source = Source(grammar_text(f"{name}.rules"), f"{name}.rules")
    return [
        Statement(
            found["name"],
            found["head"],
            Span(source, *found.span("quote")) if found["quote"] else None,
            Span(source, *found.span()),
            bool(found["spelling"]),
        )
        for found in _OURS.finditer(source.text)
    ]


def read_rules(source: Source) -> list[Statement]:
    if (header := _HEADER.match(source.text)) and header[1] != str(VERSION):
        place, hint = Span(source, *header.span(1)), "A newer eopl may read it."
        raise RulesError(f"This eopl reads rules files of version {VERSION}", place, hint)
    return _statements(source)


def _statements(source: Source) -> list[Statement]:
    try:
        statements: list[Statement] = _grammar().parse(source, "file")
    except peg.SyntaxFailure as error:
        raise _explained(error.failure) from None
    except RulesError:
        raise
    except EoplError as error:
        raise RulesError(error.summary, error.span, error.hint) from None
    return statements


def _statement(span: Span, labels: list[Span], parts: tuple[Any, ...]) -> Statement:
    name = labels[0].text[:-1] if labels else None
    left, right, *where = parts
    for named in (*labels, left.span):
        _refuse_controls(named)
    if left.kind == QUOTE:
        statement = Statement(name, None, left.span, left.span, spells=bool(right))
        statement.sides = Sides(left, right[0] if right else None)
        return statement
    is_form = bool(_EVALUATOR.fullmatch(left.head or ""))
    if not left.head or (is_form and [item.kind for item in left.items] != [WORD, QUOTE, WORD]):
        hint = f"A form's equation is like {_EXAMPLE}. A helper's begins (name parameter ...)."
        raise RulesError("This cannot be the left side of an equation", left.span, hint)
    premises = where[0][0] if where[0] else ()
    for one in premises if left.head != TYPE_OF else ():
        if one.kind == REPEAT or one.items[0].kind != WORD:
            raise RulesError("Expected a name and its term, as in where n = 1", one.span)
    if max(map(_depth, (left, right, *premises))) > _DEEPEST:
        raise RulesError(f"This equation nests more than {_DEEPEST} deep", left.span)
    statement = Statement(
        name, left.head, left.items[1].span if is_form else None, left.span, False
    )
    statement.sides = Sides(left, right, premises)
    return statement


def _refuse_controls(named: Span) -> None:
    """A rule's name and its form's keywords are printed in every view."""
    for at, mark in enumerate(named.text, named.start):
        if not mark.isspace() and visible(mark) != mark:
            place = Span(named.source, at, at + 1)
            raise RulesError("A name cannot hold a control character", place, "Delete it.")


def _depth(node: Node) -> int:
    level, depth = [node], 0
    while level := [inner for one in level for inner in (*one.items, one.parent) if inner]:
        depth += 1
    return depth


def _call(span: Span, head: str, part: Node) -> Node:
    return Node(LIST, span, items=[Node(WORD, span, head), part])


def _square(span: Span, items: list[Node]) -> Node:
    """Racket's [name term] in a `let`, or else the coercion of either direction."""
    if len(items) > 1:
        return Node(LIST, span, items=items)
    is_value = (items[0].head or "").startswith(("value-of", "apply-"))
    return _call(span, NUM.extractor if is_value else NUM.constructor, items[0])


@cache
def _grammar() -> peg.Grammar:
    builders: dict[str, peg.Builder] = {
        "statement": _statement,
        "where": lambda _, first, rest: [first, *rest],
        "premises": lambda span, first, rest, star: Node(REPEAT, span, star, [first, *rest]),
        "equation": lambda span, left, right: Node(BINDING, span, items=[left, right]),
        "listed_term": lambda span, signs, items: Node(LIST, span, items=[*signs, *items]),
        "word_term": lambda span, *_: Node(WORD, span, spelled(span.text)),
        "quote_term": lambda span, _: Node(QUOTE, span),
        "string_term": lambda span, _: Node(STRING, span, re.sub(r"\\(.)", r"\1", span.text[1:-1])),
        "ceiling_term": lambda span, part: _call(span, NUM.constructor, part),
        "floor_term": lambda span, part: _call(span, NUM.extractor, part),
        "braced_term": lambda span, part: _call(span, NUM.extractor, part),
        "repeated_term": lambda span, part, star: Node(REPEAT, span, star, [part]),
        "frame_term": lambda span, entries, parent: Node(FRAME, span, "", entries, *parent),
        "square_term": _square,
        "binding": lambda span, name, part: Node(BINDING, span, items=[name, part]),
        "bindings": lambda span, binding, star: Node(REPEAT, span, star, [binding]),
        "parent": lambda _, *parts: parts[-1],
        "star": lambda span: span.text[-1],
        "sign": lambda span: Node(WORD, span, "="),
    }
    return peg.Grammar("rules-tokens", ["rules"], builders, nested="term", suffix="_term")


def _explained(failure: peg.ParseFailure) -> RulesError:
    """A parse fails well after the bracket that is to blame, so look for that."""
    found, kind = failure.span(), failure.tokens[failure.at].type
    if kind == STRAY and found.text in '<«"':
        return RulesError(f"This {found.text * (1 + (found.text == '<'))} is never closed", found)
    opened: list[int] = []
    for index, token in enumerate(failure.tokens[: failure.at]):
        if token.type in _CLOSERS:
            opened.append(index)
        elif token.type[0] in ")]}⌉⌋⎤⎦" and opened:
            opened.pop()
    if opened and kind != ",":
        opener = failure.span(opened[-1] - failure.at)
        hint = None
        if kind != END:
            hint = f"Expected {_CLOSERS[opener.text]} before `{found.text[:30]}` on line "
            hint += f"{found.place().line}."
        return RulesError(f"This {opener.text} is never closed", opener, hint)
    if kind[0] in ")]}⌉⌋⎤⎦":
        return RulesError(f"This {found.text} closes nothing", found)
    hint = f"A rules file is a list of equations, such as {_EXAMPLE}. A comment begins with %."
    if kind == ",":
        hint = "Outside << and >>, a list has no commas: (max a b)."
    if kind == END:
        return RulesError("The equation ends too early, after this", failure.span(-1), hint)
    return RulesError(f"`{found.text[:30]}` cannot stand here", found, hint)
