"""The program that a cut first line stands for, where the file or the REPL has it whole."""

import re
from collections.abc import Iterator
from contextlib import suppress

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.document.markup import blanked
from eopl_repl.checker.terms.nodes import Listed, Node, Quote, WordNode, nodes_of
from eopl_repl.checker.terms.quotes import Quotes
from eopl_repl.errors import EoplError
from eopl_repl.syntax.source import Source, Span

_TRIED = 20  # places where it may begin
_LONGEST = 20_000  # characters


def fill_in_programs(first: Node, quotes: Quotes, assignment: Assignment) -> list[str]:
    """Put for each cut expression the one that is stated somewhere, and say what was put."""
    notes = []
    waiting, seen = [first], set()
    while waiting:
        for node in nodes_of(waiting.pop()):
            if type(node) is WordNode and node.definition and node.definition not in seen:
                seen.add(node.definition)
                waiting.append(node.definition.node)
            if type(node) is not Listed:
                continue
            node.items = items = list(node.items)
            for index, item in enumerate(items):
                if type(item) is Quote and (found := _stated(item, quotes, assignment)):
                    items[index] = Quote(item.span, found[0])
                    line = item.span.position()[0]
                    notes.append(f"The ... on line {line} is filled in from {found[1]}.")
    return notes


def _stated(quote: Quote, quotes: Quotes, assignment: Assignment) -> tuple[Span, str] | None:
    if quotes.is_whole(quote):
        return None
    last = assignment.last
    if found := _last_fitting(quote, assignment.file, quote.span.given().start, quotes):
        return found, f"the expression that line {found.position()[0]} states"
    if last and (found := _last_fitting(quote, last, len(last.given.text), quotes)):
        return found, "the last program entered"
    return None


def _last_fitting(quote: Quote, source: Source, end: int, quotes: Quotes) -> Span | None:
    words = r"[\s,]*".join(map(re.escape, quotes.read(quote)[0][:12]))
    if not words:
        keywords = "|".join(map(re.escape, quotes.language.keywords()))
        words = rf"(?:(?:{keywords})(?![\w?-])|[-+*/]\()" if keywords else r"\("
    found = re.compile(rf"(?<![\w?-]){words}").finditer(source.text)
    places = [one.start() for one in found if source.given_offset(one.start()) < end]
    fitting = list(_outermost(places[-_TRIED:], source, quote, quotes))
    return fitting[-1] if fitting else None


def _outermost(places: list[int], source: Source, quote: Quote, quotes: Quotes) -> Iterator[Span]:
    done = 0
    for at in places:
        if at < done:
            continue
        end = min(at + _LONGEST, len(source.text))
        text = source.edited([(0, at, ""), (end, len(source.text), "")])
        marks = re.finditer(r"(?m)^[ \t]*;+|(?<=\S)[ \t]*+;[^\n\r]*", text.text)
        text = text.edited(blanked(text.text, *mark.span()) for mark in marks)
        with suppress(EoplError):
            exp = quotes.language.grammar.parse(text, "expression")
            if exp.span and quotes.fits(quote, exp):
                done = at + exp.span.end
                yield exp.span
