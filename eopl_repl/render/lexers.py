"""The Pygments lexer. It knows no syntax of its own: each language's scanner finds the tokens."""

import re
from collections.abc import Iterator
from typing import Any

from pygments import token
from pygments.lexer import Lexer
from pygments.token import _TokenType
from pygments.util import get_choice_opt

from eopl_repl.catalog import LANGUAGES
from eopl_repl.languages import language_for
from eopl_repl.settings import Settings
from eopl_repl.syntax.scanner import STRAY

_LANG_LINE = re.compile(r"^[ \t]*#lang[ \t]+(\S+)", re.MULTILINE)

# By the last word of a token class's name, so that <block_comment> is a comment.
_CLASSES = {
    "whitespace": token.Whitespace,
    "comment": token.Comment,
    "number": token.Number,
    "string": token.String,
    "character": token.String.Char,
    "boolean": token.Literal,
}


class EoplLexer(Lexer):
    """The option `lang` names the language. A `#lang` line in the text overrides it."""

    name = "EOPL"
    aliases = ["eopl"]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.lang = get_choice_opt(options, "lang", list(LANGUAGES), Settings().lang)

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, _TokenType, str]]:
        line = _LANG_LINE.search(text)
        if line is None:
            yield from _tokens(self.lang, text, 0)
            return
        named = (name for name, entry in LANGUAGES.items() if line[1] in (name, *entry.aliases))
        lang = next(named, self.lang)
        yield from _tokens(lang, text[: line.start()], 0)
        yield line.start(), token.Comment.Preproc, line[0]
        yield from _tokens(lang, text, line.end())


def _tokens(lang: str, text: str, start: int) -> Iterator[tuple[int, _TokenType, str]]:
    language = language_for(Settings(lang=lang))
    keywords = set(language.keywords())
    for found in language.grammar.scanner.scan(text, start):
        word = text[found.start : found.end]
        if word in keywords:
            kind = token.Keyword
        elif found.type == word:
            kind = token.Punctuation if word in "()[],." else token.Operator
        elif found.type == STRAY:
            kind = token.Error
        else:
            kind = _CLASSES.get(found.type[1:-1].rpartition("_")[2], token.Name)
        yield found.start, kind, word
