"""The program that a cut first line stands for, where the file or the REPL has it whole."""

import re
from collections.abc import Iterator
from contextlib import suppress

from eopl_repl.checker.document.markup import blanked
from eopl_repl.checker.terms.nodes import Quote
from eopl_repl.checker.terms.quotes import Quotes
from eopl_repl.errors import EoplError
from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Source, Span

_TRIED = 20  # places where it may begin
_LONGEST = 20_000  # characters


def stated_program(
    quote: Quote, source: Source, quotes: Quotes, language: Language, end: int | None = None
) -> Span | None:
    """The last expression that the quote fits. It begins before `end` in the text as given."""
    start = quotes.read(quote)[0] or None
    words = r"[\s,]*".join(map(re.escape, start[:12])) if start else _any_form(language)
    found = re.finditer(rf"(?<![\w?-]){words}", source.text)
    places = [one.start() for one in found if end is None or source.given_offset(one.start()) < end]
    fitting = list(_outermost(places[-_TRIED:], source, language, quote, quotes))
    return fitting[-1] if fitting else None


def _any_form(language: Language) -> str:
    words = "|".join(map(re.escape, language.keywords()))
    return rf"(?:(?:{words})(?![\w?-])|[-+*/]\()" if words else r"\("


def _outermost(
    places: list[int], source: Source, language: Language, quote: Quote, quotes: Quotes
) -> Iterator[Span]:
    done = 0
    for at in places:
        if at < done:
            continue
        end = min(at + _LONGEST, len(source.text))
        text = source.edited([(0, at, ""), (end, len(source.text), "")])
        marks = re.finditer(r"(?m)^[ \t]*;+|(?<=\S)[ \t]*;[^\n\r]*", text.text)
        text = text.edited(blanked(text.text, *mark.span()) for mark in marks)
        with suppress(EoplError):
            exp = language.grammar.parse(text, "expression")
            if exp.span and quotes.fits(quote, exp):
                done = at + exp.span.end
                yield exp.span
