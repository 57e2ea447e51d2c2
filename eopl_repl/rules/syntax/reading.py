"""The text of a rules file, read as statements."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any

from eopl_repl.errors import EoplError, RulesError
from eopl_repl.machine.clock import check_time
from eopl_repl.rules.runtime.kinds import NUM
from eopl_repl.rules.syntax.misplaced import misplaced_repetition
from eopl_repl.rules.syntax.nodes import (
    BINDING,
    FRAME,
    LIST,
    QUOTE,
    REPEAT,
    STRING,
    TYPE_OF,
    WORD,
    RuleNode,
    Sides,
    Statement,
    call,
    word,
)
from eopl_repl.rules.syntax.patterns import inside, spelled
from eopl_repl.syntax import peg
from eopl_repl.syntax.rows import visible
from eopl_repl.syntax.scanner import END, STRAY, Token, grammar_text
from eopl_repl.syntax.source import Source, Span

VERSION = 1
EXAMPLE = "(value-of <<double(exp)>> ρ) = ⌈(* 2 ⌊(value-of <<exp>> ρ)⌋)⌉"

_HEADER = re.compile(r"\s*#\s*eopl\s+rules\s+(\S+)")
_DEEPEST = 60  # brackets
_NEARBY = 80  # characters around a failed parse, in which its cause is looked for
_CLOSERS = {"(": ")", "[": "]", "⌈": "⌉", "⌊": "⌋", "⎡": "⎤", "⎣": "⎦", "{": "}*"}
# Our own files begin each statement, and nothing else, at the margin.
_OURS = re.compile(
    r"""^(?!%)(?=\S) (?:(?P<name>[^\s(]+):\s+)? (?:(?P<declares>\S+)\s+::=\s+)?
        (?: (?P<syntax> <<.*?>>(?!>)) (?P<spelling> \ =\ <<)?
          | \((?P<head> [^\s()]+) (?:\s+(?P<quote> (?><<.*?>>(?!>))) \ (?:ρ|\w*env)\))? )?
        .* (?:\n\ .*)*""",
    re.MULTILINE | re.VERBOSE,
)


@cache
def built_in(name: str) -> list[Statement]:
    """The statements of grammars/NAME.rules. Only the start of each is read now."""
    source = Source(grammar_text(f"{name}.rules"), f"{name}.rules")
    statements = []
    for found in _OURS.finditer(source.text):
        span, group = Span(source, *found.span()), "syntax" if found["syntax"] else "quote"
        quote = Span(source, *found.span(group)) if found[group] else None
        statement = Statement(found["name"], found["head"], quote, span, partial(_sides_at, span))
        statement.declares, statement.spells = found["declares"], bool(found["spelling"])
        statements.append(statement)
    return statements


def _sides_at(span: Span) -> Sides:
    (statement,) = read_rules(Source(span.text, span.source.name))
    return statement.sides


def read_rules(source: Source) -> list[Statement]:
    if (header := _HEADER.match(source.text)) and header[1] != str(VERSION):
        place, hint = Span(source, *header.span(1)), "A newer eopl may read it."
        raise RulesError(f"This eopl reads rules files of version {VERSION}", place, hint)
    tokens = list(scan(source.text))
    has_bars = any(token.type == "<bar>" for token in tokens)
    found = _parse(source, tokens, "file_of_rules" if has_bars else "file")
    entries = [one for entry in found for one in (entry if type(entry) is list else [entry])]
    if has_bars:
        from eopl_repl.rules.syntax.inference_rules import as_equations

        entries = as_equations(entries)
    for statement in entries:
        _check(statement)
    return entries


def read_term(source: Source, tokens: Sequence[Token]) -> RuleNode:
    """A call that stands inside a quote."""
    term: RuleNode = _parse(source, tokens, "term")
    check_depth(term)
    return term


def read_unquoted(quote: Span) -> RuleNode:
    """A quote whose words are to be read as a list, as those of a type are."""
    source, start, end = inside(quote)
    edits = [(0, quote.start, ""), (quote.start, start, "("), (end, len(source.text), ")")]
    listed = source.edited(edits)
    return read_term(listed, list(scan(listed.text)))


def scan(text: str, start: int = 0) -> Iterator[Token]:
    """Up to the first stray mark, where a parse must fail. Each unclosed quote is slow to try."""
    for token in _grammar().scanner.scan(text, start):
        yield token
        if token.type == STRAY:
            return


def _parse(source: Source, tokens: Sequence[Token], start: str) -> Any:
    try:
        return _grammar().parse_tokens(source, tokens, start)
    except peg.SyntaxFailure as error:
        _, at, end = error.failure.span()
        nearby = Span(source, max(at - _NEARBY, 0), end + _NEARBY)
        raise misplaced_repetition(nearby) or _explained(error.failure) from None
    except EoplError as error:
        check_time()  # To run out of time is no fault of the file.
        raise RulesError(error.summary, error.span, error.hint) from None


def _check(statement: Statement) -> None:
    left, right, where = statement.sides
    if left.kind != QUOTE and not left.head:
        raise bad_left_side(left.span)
    _refuse_controls(left.span)
    for one in where if left.head != TYPE_OF else ():
        if one.kind == REPEAT or one.items[0].kind != WORD:
            raise RulesError("Expected a name and its term, as in where n = 1", one.span)
    for node in (left, right, *where) if right else (left,):
        check_depth(node, left.span)


def bad_left_side(span: Span) -> RulesError:
    hint = f"A form's equation is like {EXAMPLE}. A helper's begins (name parameter ...)."
    return RulesError("This cannot be the left side of an equation", span, hint)


def check_depth(node: RuleNode, place: Span | None = None) -> None:
    level = [node]
    for _ in range(_DEEPEST + 1):
        level = [part for one in level for part in one.parts]
        if not level:
            return
    raise RulesError(f"This equation nests more than {_DEEPEST} deep", place or node.span)


def _refuse_controls(named: Span) -> None:
    """A rule's name and its form's keywords are printed in every view."""
    for at, mark in enumerate(named.text, named.start):
        if not mark.isspace() and visible(mark) != mark:
            place = Span(named.source, at, at + 1)
            raise RulesError("A name cannot hold a control character", place, "Delete it.")


def _name(labels: list[Span]) -> str | None:
    check_time()
    if not labels:
        return None
    _refuse_controls(labels[0])
    return labels[0].text[:-1]


def _statement(span: Span, labels: list[Span], parts: tuple[Any, ...]) -> Statement:
    left, right, *where = parts
    if left.kind == QUOTE:
        statement = Statement.of(_name(labels), Sides(left, right[0] if right else None))
        statement.spells = bool(right)
        return statement
    if left.head == "value-of-program" and len(left.items) == 2:  # The book gives it no ρ.
        left = left._replace(items=[*left.items, word(left.span, "ρ")])
    return Statement.of(_name(labels), Sides(left, right, where[0][0] if where[0] else ()))


def _declarations(
    span: Span, labels: list[Span], declared: RuleNode, first: RuleNode, others: list[RuleNode]
) -> list[Statement]:
    _refuse_controls(declared.span)
    statements = [Statement.of(_name(labels), Sides(one, None)) for one in (first, *others)]
    for statement in statements:
        statement.declares = declared.text
    return statements


def _premise_line(span: Span, labels: list[Span], premise: RuleNode) -> Statement:
    if premise.kind == REPEAT:
        return Statement.of(_name(labels), Sides(premise, None))
    return Statement.of(_name(labels), Sides(premise.items[0], premise.items[1]))


def _bar(span: Span, token: Span) -> Span:
    _refuse_controls(span)
    return span


def _square(span: Span, items: list[RuleNode]) -> RuleNode:
    """Racket's [name term] in a `let`, or else the coercion of either direction."""
    if len(items) > 1:
        return RuleNode(LIST, span, items=items)
    is_value = (items[0].head or "").startswith(("value-of", "apply-"))
    return call(span, NUM.extractor if is_value else NUM.constructor, items[0])


@cache
def _grammar() -> peg.Grammar:
    builders: dict[str, peg.Builder] = {
        "statement": _statement,
        "declaration": _declarations,
        "premise_line": _premise_line,
        "rule_bar": _bar,
        "where": lambda _, first, rest: [first, *rest],
        "premises": lambda span, first, rest, star: RuleNode(REPEAT, span, star, [first, *rest]),
        "equation": lambda span, left, right: RuleNode(BINDING, span, items=[left, right]),
        "listed_term": lambda span, signs, items: RuleNode(LIST, span, items=[*signs, *items]),
        "word_term": lambda span, *_: word(span, spelled(span.text)),
        "quote_term": lambda span, _: RuleNode(QUOTE, span),
        "string_term": lambda span, _: RuleNode(
            STRING, span, re.sub(r"\\(.)", r"\1", span.text[1:-1])
        ),
        "ceiling_term": lambda span, part: call(span, NUM.constructor, part),
        "floor_term": lambda span, part: call(span, NUM.extractor, part),
        "braced_term": lambda span, part: call(span, NUM.extractor, part),
        "repeated_term": lambda span, part, star: RuleNode(REPEAT, span, star, [part]),
        "frame_term": lambda span, entries, parent: RuleNode(FRAME, span, "", entries, *parent),
        "square_term": _square,
        "binding": lambda span, name, part: RuleNode(BINDING, span, items=[name, part]),
        "bindings": lambda span, binding, star: RuleNode(REPEAT, span, star, [binding]),
        "parent": lambda _, *parts: parts[-1],
        "star": lambda span: span.text[-1],
        "sign": lambda span: word(span, "="),
    }
    return peg.Grammar("rules-tokens", ["rules"], builders, nested="term", suffix="_term")


def _explained(failure: peg.ParseFailure) -> RulesError:
    """A parse fails well after the bracket that is to blame, so look for that."""
    found, kind = failure.span(), failure.tokens[failure.at].type
    if kind == STRAY and found.text in '<«"':
        opening = "<<" if found.text == "<" else found.text
        return RulesError(f"This {opening} is never closed", found)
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
    hint = f"A rules file is a list of equations, such as {EXAMPLE}. A comment begins with %."
    if kind == "," and failure.span(1).text.startswith(("σ", "sigma")):
        hint = (
            "Leave the store out. Parts are evaluated in order, and newref and setref! change it."
        )
    elif kind == ",":
        hint = "Outside << and >>, a list has no commas: (max a b)."
    if kind == END:
        return RulesError("The equation ends too early, after this", failure.span(-1), hint)
    return RulesError(f"`{found.text[:30]}` cannot stand here", found, hint)
