"""A text to its statements: terms, the signs between them, and definitions."""

import re
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from eopl_repl.checker.document.markup import OPEN_QUOTE
from eopl_repl.checker.terms.names import INITIAL, spelled
from eopl_repl.checker.terms.nodes import (
    Coerced,
    Definition,
    Dots,
    Extended,
    Failure,
    Folded,
    Listed,
    Node,
    Quote,
    WordNode,
    kind_written,
    peeled,
)
from eopl_repl.checker.terms.respelling import respelled
from eopl_repl.checker.terms.stores import STORE, location_number
from eopl_repl.errors import ParseError
from eopl_repl.languages.nameless import (
    CONSES,
    EMPTY_LIST,
    INITIAL_LIST,
    INITIAL_SENV,
    NAMELESS_PHRASE,
)
from eopl_repl.rules.runtime.kinds import LIST, NOUNS, NUM, REF
from eopl_repl.syntax import peg
from eopl_repl.syntax.peg import separated_list
from eopl_repl.syntax.scanner import END, STRAY
from eopl_repl.syntax.source import Source, Span

_COERCIONS = {name for kind in NOUNS for name in (kind.constructor, kind.extractor)}
_CLOSERS = {"(": ")", "[": "]", "⌈": "⌉", "⌊": "⌋", "<fold>": "}", "{": "}", "[|": "]"}
_OPEN_QUOTE = re.compile(f"{OPEN_QUOTE}|[⟨〈]")
_WORD = re.compile(r"[-+*/<>?!:'#×→·\w{}]+|\(init-env\)")
_INFIX = ("+", "-", "*", "/")
REMARKS = "Begin each step with =, and each remark with ;."
_UNQUOTED = "An expression goes between << and >>."
UNFOLD = "Trace with --fold 0, so that nothing is left out."


class WhereClause(NamedTuple):
    """`where name = node`."""

    introducer: str
    name: Span
    node: Node

    def definition(self, step: int) -> Definition:
        is_written = self.name.source is self.node.span.source  # A store may be given no name.
        line, _ = (self.name if is_written else self.node.span).position()
        definition = Definition(self.name.text, self.node, step, line)
        definition.is_store = self.introducer.startswith(STORE)
        return definition


class Sign(WordNode):
    """`=`, between two terms or as a head."""

    __slots__ = ()


Statement = Node | WhereClause


def read_statements(source: Source) -> list[Statement]:
    try:
        found: list[Statement] = _grammar().parse(respelled(source), "derivation")
    except peg.SyntaxFailure as error:
        raise _explained(error.failure) from None
    return _without_infix(found)


def _without_infix(statements: list[Statement]) -> list[Statement]:
    """10 - 2 is (- 10 2)."""
    kept: list[Statement] = []
    for found in statements:
        kept.append(found)
        if len(nodes := [one for one in kept[-3:] if isinstance(one, Node)]) == 3:
            span = nodes[0].span.to(nodes[2].span)
            if _is_infix(nodes) and not opens_row(nodes[1].span):
                kept[-3:] = [_listed(span, [], nodes)]
    return kept


def _is_infix(items: list[Node]) -> bool:
    if len(items) != 3 or type(items[1]) is not WordNode or items[1].text not in _INFIX:
        return False
    return all(kind_written(one) or isinstance(one, (Listed, Coerced)) for one in items[::2])


@cache
def _grammar() -> peg.Grammar:
    builders: dict[str, peg.Builder] = {
        "definition": lambda _, parts: _definition(parts),
        "aside": lambda _, named: named,
        "sign": Sign,
        "failed": lambda span, _: Failure(span),
        "listed_term": _listed,
        "word_term": _word,
        "updated_term": _updated,
        "quote_term": lambda span, _: Quote(span),
        "fronted_term": _fronted,
        "extended_term": _extended,
        "ceiling_term": lambda span, part: Coerced(span, [NUM.constructor], part),
        "floor_term": lambda span, part: Coerced(span, [NUM.extractor], part),
        "bracketed_term": lambda span, part: Coerced(span, [NUM.constructor, NUM.extractor], part),
        "squared_term": _squared,
        "dots_term": lambda span, _: Dots(span),
        "folded_term": lambda span, fold, part: Folded(span, int(fold.text[1:].split()[0]), part),
        "frame": lambda span, matched: (span, separated_list(matched)),
        "more": lambda span, _: (span, Dots(span)),
        "dot": WordNode,
        "text": lambda span, _: WordNode(span),
    }
    return peg.Grammar("derivation-tokens", ["derivation"], builders, nested="term", suffix="_term")


def _word(span: Span, _: object) -> WordNode:
    """Stray marks show that it is not written as we read it, and so it is no slip."""
    if not _WORD.fullmatch(spelled(span.text)):
        raise ParseError(f"`{span.text[:30]}` is no name, number or operator", span, REMARKS)
    return WordNode(span)


def _definition(parts: Any) -> WhereClause:
    *introducer, name, node = parts
    return WhereClause(introducer[0].text.lower() if introducer else "", name, node)


def _extended(span: Span, frames: list[Any], parents: list[Node]) -> Node:
    node = parents[0] if parents else None
    for frame, bindings in reversed(frames):
        dots = next((name for name, part in bindings if name == part.span), None)
        if dots and not bindings[0][0].text.isdigit():
            raise ParseError(f"`{dots.text}` cannot stand here", dots, REMARKS)
        if bindings or node is None:
            node = Extended(frame.to(span), bindings, node)
    assert node is not None
    return node


def _fronted(span: Span, brackets: list[Any], env: Node) -> Node:
    """[2]ρ is the list ρ with 2 in front."""
    for first, rest in reversed(brackets):
        for item in reversed([first, *rest]):
            env = Listed(span, [WordNode(span, CONSES[0]), item, env])
    return env


def _squared(span: Span, first: Node, rest: list[Node]) -> Node:
    """[1,5,10] is a list. [x 1] is more likely a frame that lacks its =."""
    if not kind_written(first) and "," not in span.text:
        hint = f"A frame is written [x=6]. {_UNQUOTED}"
        raise ParseError(f"`{rest[0].span.text[:30]}` cannot stand here", rest[0].span, hint)
    return Listed(span, [first, *rest])


def _updated(span: Span, name: Span, frames: list[Any]) -> Node:
    """Other books write ρ[x=1] for [x=1]ρ."""
    node: Node = WordNode(name)
    for frame, bindings in frames:
        node = Extended(span._replace(end=frame.end), bindings, node) if bindings else node
    return node


def _listed(span: Span, signs: list[Node], items: list[Node]) -> Node:
    """Other spellings become the tracer's."""
    items = [*(WordNode(sign.span) for sign in signs), *items]
    items[1:] = [one for was, one in pairwise(items) if not type(was) is type(one) is Dots]
    if len(dots := [item for item in items if isinstance(item, Dots)]) > 1:
        raise ParseError("A list can leave out only one stretch", dots[1].span, UNFOLD)
    if _is_infix(items):
        items[:2] = items[1], items[0]
    listed = Listed(span, items)
    match listed.head, items:
        case head, [_, part] if head in _COERCIONS:
            return Coerced(span, [str(head)], part)
        case "ceil" | "ceiling", [_, part]:
            return Coerced(span, [NUM.constructor], part)
        case "floor", [_, part]:
            return Coerced(span, [NUM.extractor], part)
        case "ref" | "loc", [_, WordNode() as place] if location_number(place.span) is not None:
            return Coerced(span, [REF.constructor], place)
        case "emptylist-val", [_]:
            return Coerced(span, [LIST.constructor], Listed(span, []))
        case LIST.constructor, [head, first, rest]:
            return _pair(span, head, first, rest)
        case "empty-env", [_]:
            return Extended(span, [], None)
        case "init-env", [_]:
            return WordNode(span, INITIAL)
        case head, [_] if head == INITIAL_LIST:
            return WordNode(span, INITIAL_SENV)
        case head, [_] if head == EMPTY_LIST:
            return Listed(span, [])
        case "extend-env", [_, WordNode() as name, part, parent]:
            return Extended(span, [(name.span, part)], parent)
        case "extend-env*", [_, Listed(items=names), Listed(items=parts), parent]:
            if names and len(names) == len(parts) and all(map(_is_operand, parts)):
                spans = [name.span for name in names]
                return Extended(span, list(zip(spans, parts, strict=True)), parent)
        case "value-of-program", [head, program]:
            return Listed(
                span, [WordNode(head.span, "value-of"), program, WordNode(head.span, INITIAL)]
            )
        case None, [Extended() as env] if not _parted(env)[1:]:
            return env
        case ("apply-env", [_, Extended() as env]) | (None, [Extended() as env]):
            return Listed(span, [*items[:-1], *_parted(env)])
    return listed


def _pair(span: Span, head: Node, first: Node, rest: Node) -> Node:
    """Exercise 3.9 may be solved with (list-val first rest)."""
    tail = peeled(rest).core
    if kind_written(first) and kind_written(rest) is LIST:
        return Coerced(span, [LIST.constructor], Listed(span, [first, *tail.inner()]))
    return Listed(span, [WordNode(head.span, "cons"), first, rest])


def _is_operand(node: Node) -> bool:
    """Whether it can be an item of a list of operands, and so is not the head of a form."""
    return bool(kind_written(node)) or (isinstance(node, Listed) and node.head != "lambda")


def _parted(env: Extended) -> list[Node]:
    """In (apply-env [x=1] x), the word after the frames is no environment."""
    last = env
    while isinstance(last.parent, Extended):
        last = last.parent
    word = last.parent
    if not isinstance(word, WordNode) or not word.span.source.text[word.span.start - 1].isspace():
        return [env]
    last.parent = None
    return [env, word]


def opens_row(span: Span) -> bool:
    text, at = span.source.text, span.start
    while at and text[at - 1] in " \t":
        at -= 1
    return not at or text[at - 1] in "\r\n"


def _explained(failure: peg.ParseFailure) -> ParseError:
    """A parse fails well after the bracket that is to blame, so look for that."""
    found, kind = failure.span(), failure.tokens[failure.at].type
    if kind == STRAY and (quote := _OPEN_QUOTE.match(found.source.text, found.start)):
        return incomplete(f"This {quote[0]} is never closed", found._replace(end=quote.end()))
    opened: list[int] = []
    for index, token in enumerate(failure.tokens[: failure.at]):
        if token.type in _CLOSERS:
            opened.append(index)
        elif token.type in _CLOSERS.values():
            opened.pop()
    if not opened and kind in _CLOSERS.values():
        return ParseError(f"This {kind} closes nothing", found)
    if opened:
        opener = failure.span(opened[-1] - failure.at)
        closer = _CLOSERS[failure.tokens[opened[-1]].type]
        if kind in (END, "<introducer>") or (kind == "=" and opens_row(found)):
            summary = f"This {opener.text[0]} is never closed"
            return incomplete(summary, opener) if kind == END else ParseError(summary, opener)
        if kind in _CLOSERS.values() and kind != closer:
            place = opener.place()
            hint = (
                f"The {opener.text[0]} at line {place.line}, column {place.column} is still open."
            )
            return ParseError(f"Expected {closer}, but found {kind}", found, hint)
    if kind == END:
        return incomplete("Expected a term after this", failure.span(-1))
    hint = _UNQUOTED if opened and kind in ",=" else REMARKS
    return ParseError(f"`{found.text[:30]}` cannot stand here", found, hint)


def taken_for_remark(text: str) -> str | None:
    """A hint, where a term is missing and a nameless program stands in its place."""
    is_nameless = re.match(rf"[=\s]*{NAMELESS_PHRASE}", text)
    return f"Here % begins a remark. {_UNQUOTED}" if is_nameless else None


def incomplete(summary: str, span: Span) -> ParseError:
    error = ParseError(summary, span)
    error.incomplete = True
    return error
