"""Each other way to write a derivation, translated into the plain form. Places are kept."""

import re
from typing import NamedTuple

from eopl_repl.checker.document.abstract_syntax import in_quotes
from eopl_repl.checker.document.comments import uncommented, with_results
from eopl_repl.checker.document.latex import without_latex
from eopl_repl.checker.document.markdown_tables import without_tables
from eopl_repl.checker.document.markup import (
    untypeset,
    without_code_marks,
    without_html,
    without_markdown,
    without_org,
    without_transcript,
)
from eopl_repl.checker.document.other_notations import in_the_books_notation
from eopl_repl.checker.document.type_spellings import with_plain_types
from eopl_repl.errors import ParseError
from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Source, Span

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


class Unwrapped(NamedTuple):
    source: Source
    commented: set[int]  # the lines that were comments, and are now read as text


def unwrapped(source: Source, language: Language) -> Unwrapped:
    """Without what the work is wrapped in: HTML, LaTeX, Markdown and comment marks."""
    if code := _COLOUR.search(source.text):
        hint = "Copy the text as it looks on the screen, or save a trace with -o FILE."
        raise ParseError("This is a terminal's colour code", Span(source, *code.span()), hint)
    source = source.edited((*end.span(), "\n") for end in re.finditer(r"\r(?!\n)", source.text))
    source = without_org(source)
    if not language.is_parenthesized:
        return Unwrapped(*uncommented(without_markdown(untypeset(without_html(source))), language))
    if "\\begin{" in source.text:
        source = without_latex(source)
    source, commented = uncommented(without_transcript(source), language)
    return Unwrapped(with_results(without_code_marks(without_transcript(source))), commented)


def respelled(source: Source, language: Language) -> Source:
    """With other books' and other programs' notations as the book's."""
    source = without_tables(source)
    if language.is_parenthesized:
        return source
    source = with_plain_types(source, language)
    return in_quotes(in_the_books_notation(source), language)
