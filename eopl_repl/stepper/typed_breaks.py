"""Finding the expression or the location that someone typed after `b`."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import takewhile, zip_longest

from eopl_repl.errors import EoplError
from eopl_repl.languages.language import Language
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.terms import Expression, ValueOf, links, operation_of
from eopl_repl.machine.values import Closure
from eopl_repl.stepper.breaks import ExpressionBreak, LocationBreak
from eopl_repl.stepper.walk import Walk
from eopl_repl.syntax.phrases import Phrase, unparse
from eopl_repl.syntax.scanner import SKIPPED
from eopl_repl.syntax.source import Source, Span

_LOCATION = re.compile(r"(?:location +|L)([0-9]{1,18})")
_CONSTANTS = ("<number>", "<string>", "<boolean>", "<character>")


def is_name(text: str, language: Language) -> bool:
    tokens = list(language.grammar.scanner.scan(text))
    return len(tokens) == 1 and tokens[0].type not in _CONSTANTS


def location_break(text: str, walk: Walk) -> LocationBreak | None:
    """`location 3`, or `L3` as the diagram has it, unless the program has that name."""
    language, typed = walk.run.language, _LOCATION.fullmatch(text)
    if typed and language.has_store and text not in _words(walk.run.program.source.text, language):
        return LocationBreak(int(typed[1]))
    return None


def expression_break(text: str, walk: Walk) -> ExpressionBreak | None:
    """A break on an expression, typed as the source has it or as the derivation writes it."""
    language = walk.run.language
    opening, closing = language.quotes
    wanted = list(_words(text.removeprefix(opening).removesuffix(closing), language))
    room = 2 * sum(map(len, wanted))  # for a space after each word

    def is_wanted(spelling: str | Span) -> bool:
        return all(a == b for a, b in zip_longest(wanted, _words(spelling, language)))

    for exp in _expressions(walk):
        written = [unparse(phrase, room) for phrase in (exp, language.whole(exp))]
        if any(is_wanted(spelling) for spelling in (*written, exp.span) if spelling):
            return ExpressionBreak(unparse(exp))
    return None


def _words(spelling: str | Span, language: Language) -> Iterator[str]:
    span = Span(Source(spelling), 0, len(spelling)) if isinstance(spelling, str) else spelling
    text = span.source.text
    tokens = language.grammar.scanner.scan(text, span.start)
    for kind, start, end in takewhile(lambda token: token.start < span.end, tokens):
        if kind not in SKIPPED:
            yield text[start:end]


def _expressions(walk: Walk) -> Iterator[Expression]:
    waiting, seen = list(_outermost(walk))[::-1], set()
    while waiting:
        if (phrase := waiting.pop()) not in seen:
            seen.add(phrase)
            waiting += reversed(phrase.inner_phrases())
            if isinstance(phrase, Expression):
                yield phrase


def _outermost(walk: Walk) -> Iterator[Phrase]:
    """The program's expressions, those under way, and the bodies of the procedures that it can
    call.
    """
    program, line = walk.run.program, walk.line
    with suppress(EoplError):  # the run itself comes to a faulty form in its own time
        yield from program.language.parse(program.source)  # the run has not read all of them yet
    yield from (op for op in map(operation_of, links(line.context)) if isinstance(op, Expression))
    if isinstance(line.term, ValueOf):
        yield line.term.exp
    walk.run.travel(line.moment)
    for item in reachable([program.env, line.term]):
        if isinstance(item, Closure):
            yield item.code.body
