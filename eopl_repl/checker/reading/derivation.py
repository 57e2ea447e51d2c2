"""A text to the lines and definitions of a derivation."""

import re
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from eopl_repl.checker.reading.names import INITIAL
from eopl_repl.checker.reading.terms import (
    Coerced,
    Definition,
    Derivation,
    Dots,
    Extended,
    Failure,
    Folded,
    Line,
    Listed,
    Node,
    Quote,
    Word,
    kind_written,
    peeled,
)
from eopl_repl.errors import ParseError
from eopl_repl.languages.let.expval import LIST, NOUNS, NUM
from eopl_repl.languages.let.form import separated_list
from eopl_repl.syntax import peg
from eopl_repl.syntax.scanner import END, STRAY
from eopl_repl.syntax.source import Source, Span

_COERCIONS = {name for kind in NOUNS for name in (kind.constructor, kind.extractor)}
_CLOSERS = {"(": ")", "[": "]", "⌈": "⌉", "⌊": "⌋", "<fold>": "}"}
_OPEN_QUOTE = re.compile("<<|[⟨〈«≪⟪《]")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_REMARKS = "Begin each step with =, and each remark with ;."
_UNQUOTED = "An expression goes between << and >>. Outside them, a list has no commas: (a b)."
UNFOLD = "Trace with --fold 0, so that nothing is left out."


class _Named(NamedTuple):
    introducer: str
    name: Span
    node: Node


class _Sign(Word):
    """`=`, between two terms or as a head."""

    __slots__ = ()


def read_derivation(source: Source, first: int = 0) -> Derivation:
    """`first` is the number of the text's first step, where it goes on from earlier lines."""
    if code := _COLOUR.search(source.text):
        hint = "Copy the text as it looks on the screen, or save a trace with -o FILE."
        raise ParseError("This is a terminal's colour code", Span(source, *code.span()), hint)
    try:
        statements = _grammar().parse(source, "derivation")
    except peg.SyntaxFailure as error:
        raise _explained(error.failure) from None
    lines: list[Line] = []
    definitions: list[Definition] = []
    sign: Span | None = None  # since the last line
    gap = ahead = False
    for found in statements:
        if isinstance(found, _Named):
            # `Let` speaks of the lines after it, and `where` of the line before it.
            ahead = found.introducer.startswith("let") or (ahead and found.introducer[:1] != "w")
            step = first + max(len(lines) - (not ahead), 0)
            step = max(step, definitions[-1].step) if definitions else step
            definitions.append(Definition(found.name.text, found.node, step))
        elif isinstance(found, _Sign):
            sign = found.span
        elif isinstance(found, Dots):
            gap, sign = True, None
        else:
            if lines and isinstance(lines[-1].node, Failure):
                raise ParseError("No step can come after an error", found.span)
            if lines and not (sign or gap or isinstance(found, Failure)):
                raise _unjoined(lines[-1].node, found)
            begins = sign if sign and _opens_row(sign) else found.span
            lines.append(Line(begins.place().line, found))
            sign, gap, ahead = None, False, False
    if sign:
        raise _incomplete("Expected a term after =", sign)
    return Derivation(lines, definitions)


def _unjoined(before: Node, found: Node) -> ParseError:
    hint = _REMARKS
    if kind_written(before) and isinstance(peeled(found).core, Listed):
        hint = "A file holds one derivation. Put the next in a file of its own."
    elif kind_written(before) and not _opens_row(found.span):
        hint = (
            "A line is one term, with the operator first, as in (- 10 2). A remark begins with ;."
        )
    return ParseError("Expected = before this", found.span, hint)


@cache
def _grammar() -> peg.Grammar:
    builders: dict[str, peg.Builder] = {
        "definition": lambda _, parts: _definition(parts),
        "aside": lambda _, named: named,
        "sign": _Sign,
        "failed": lambda span, _: Failure(span),
        "listed_term": _listed,
        "word_term": lambda span, _: Word(span),
        "quote_term": lambda span, _: Quote(span),
        "extended_term": _extended,
        "ceiling_term": lambda span, part: Coerced(span, [NUM.constructor], part),
        "floor_term": lambda span, part: Coerced(span, [NUM.extractor], part),
        "bracketed_term": lambda span, part: Coerced(span, [NUM.constructor, NUM.extractor], part),
        "dots_term": lambda span, _: Dots(span),
        "folded_term": lambda span, fold, part: Folded(span, int(fold.text[1:].split()[0]), part),
        "frame": lambda span, matched: (span, separated_list(matched)),
        "dot": Word,
    }
    return peg.Grammar("derivation-tokens", ["derivation"], builders, nested="term", suffix="_term")


def _definition(parts: Any) -> _Named:
    *introducer, name, node = parts
    return _Named(introducer[0].text.lower() if introducer else "", name, node)


def _extended(span: Span, frames: list[Any], parents: list[Node]) -> Node:
    node = parents[0] if parents else None
    for frame, bindings in reversed(frames):
        if bindings or node is None:
            node = Extended(frame.to(span), bindings, node)
    assert node is not None
    return node


def _listed(span: Span, signs: list[Node], items: list[Node]) -> Node:
    """Other spellings become the tracer's."""
    items = [*(Word(sign.span) for sign in signs), *items]
    items[1:] = [one for was, one in pairwise(items) if not type(was) is type(one) is Dots]
    if len(dots := [item for item in items if isinstance(item, Dots)]) > 1:
        raise ParseError("A list can leave out only one stretch", dots[1].span, UNFOLD)
    listed = Listed(span, items)
    match listed.head, items:
        case head, [_, part] if head in _COERCIONS:
            return Coerced(span, [str(head)], part)
        case "emptylist-val", [_]:
            return Coerced(span, [LIST.constructor], Listed(span, []))
        case LIST.constructor, [head, first, rest]:
            return _pair(span, head, first, rest)
        case "empty-env", [_]:
            return Extended(span, [], None)
        case "init-env", [_]:
            return Word(span, INITIAL)
        case "extend-env", [_, Word() as name, part, parent]:
            return Extended(span, [(name.span, part)], parent)
        case "extend-env*", [_, Listed(items=names), Listed(items=parts), parent]:
            if names and len(names) == len(parts) and all(map(_is_operand, parts)):
                spans = [name.span for name in names]
                return Extended(span, list(zip(spans, parts, strict=True)), parent)
        case "value-of-program", [head, program]:
            return Listed(span, [Word(head.span, "value-of"), program, Word(head.span, INITIAL)])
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
    return Listed(span, [Word(head.span, "cons"), first, rest])


def _is_operand(node: Node) -> bool:
    """Whether it can be an item of a list of operands, and so is not the head of a form."""
    return bool(kind_written(node)) or (isinstance(node, Listed) and node.head != "lambda")


def _parted(env: Extended) -> list[Node]:
    """In (apply-env [x=1] x), the word after the frames is no environment."""
    last = env
    while isinstance(last.parent, Extended):
        last = last.parent
    word = last.parent
    if not isinstance(word, Word) or not word.span.source.text[word.span.start - 1].isspace():
        return [env]
    last.parent = None
    return [env, word]


def _opens_row(span: Span) -> bool:
    text, at = span.source.text, span.start
    while at and text[at - 1] in " \t":
        at -= 1
    return not at or text[at - 1] in "\r\n"


def _explained(failure: peg.Failure) -> ParseError:
    """A parse fails well after the bracket that is to blame, so look for that."""
    found, kind = failure.span(), failure.tokens[failure.at].type
    if kind == STRAY and (quote := _OPEN_QUOTE.match(found.source.text, found.start)):
        return _incomplete(f"This {quote[0]} is never closed", found._replace(end=quote.end()))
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
        if kind in (END, "<introducer>") or (kind == "=" and _opens_row(found)):
            summary = f"This {opener.text[0]} is never closed"
            return _incomplete(summary, opener) if kind == END else ParseError(summary, opener)
        if kind in _CLOSERS.values() and kind != closer:
            place = opener.place()
            hint = (
                f"The {opener.text[0]} at line {place.line}, column {place.column} is still open."
            )
            return ParseError(f"Expected {closer}, but found {kind}", found, hint)
    if kind == END:
        return _incomplete("Expected a term after this", failure.span(-1))
    hint = _UNQUOTED if opened and kind in ",=" else _REMARKS
    return ParseError(f"`{found.text[:30]}` cannot stand here", found, hint)


def _incomplete(summary: str, span: Span) -> ParseError:
    error = ParseError(summary, span)
    error.incomplete = True
    return error
