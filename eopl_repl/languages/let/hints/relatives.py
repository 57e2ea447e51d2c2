"""The other languages that a program may have been written for."""

import re
from collections.abc import Set

from eopl_repl.catalog import LANGUAGES, how_to_switch
from eopl_repl.errors import EoplError, UsageError
from eopl_repl.languages import language_for
from eopl_repl.languages.language import Language
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source

LOOKS_LIKE_SCHEME = f"This looks like Scheme: {how_to_switch('scheme')}."
LOOKS_LIKE_LAMBDA = (
    f"This looks like the lambda calculus or Scheme: {how_to_switch('lc')}, or :lang scheme. "
    "Here, a procedure is proc (x) body."
)
NO_BOOLEANS = "There are no boolean constants: zero?(0) is true, and zero?(1) is false."
SCHEME_WORDS = ("define", "define-datatype", "lambda", "begin", "display", "newline", "quote")

_LONGEST_TRIED = 100_000  # characters

FAMILY = [name for name, entry in LANGUAGES.items() if entry.family == "let"]
_EXERCISES_CHAPTER = LANGUAGES[Settings().lang].chapter


def has_bool_exp(language: Language) -> bool:
    return "bool_expr_exp" in language.grammar.forms


def larger(language: Language, text: str) -> list[Language]:
    """The languages of the family that the text may be meant for, likeliest first.

    Those of its own chapter must contain this one, and any other must have a new word of the text.
    """
    truth = "bool-exp" if has_bool_exp(language) else "bool"
    own, chapter = language.grammar.literals, LANGUAGES[language.name].chapter
    found = []
    for name in FAMILY:
        try:
            other = language_for(Settings(lang=name, truth=truth))
        except UsageError:  # it cannot have that truth
            continue
        theirs, is_near = other.grammar.literals, LANGUAGES[name].chapter == chapter
        words = theirs - own
        if LANGUAGES[name].chapter != _EXERCISES_CHAPTER:
            words -= _exercises().grammar.literals
        is_remote = bool(other.sorts) or (other.nameless and other.has_store)
        if is_remote and not _is_surely_of(other, words, text):
            continue
        if (is_near and theirs > own) or any(word in text for word in words):
            found.append(((is_remote, not theirs > own, not is_near, len(theirs)), other))
    return [other for _, other in sorted(found, key=lambda ranked: ranked[0])]


def _is_surely_of(other: Language, new: Set[str], text: str) -> bool:
    """Statements and nameless programs borrow most of their words from nearer languages."""
    telling = {word for word in new if (word[0] == "%" if other.nameless else word.isalpha())}
    if len(text) > _LONGEST_TRIED or not any(word in text for word in telling):
        return False
    try:
        other.grammar.parse(Source(text))
    except EoplError:
        return False
    return any(token.type in telling for token in other.grammar.scanner.scan(text))


def _exercises() -> Language:
    """It has every form of its chapter."""
    return language_for(Settings())


def operands_of(symbol: str) -> int | None:
    return _exercises().operands_of(symbol)


def plain(language: Language) -> Language:
    """The book's language, without its exercises."""
    return language_for(Settings(lang=language.name.removesuffix("+")))


def smallest_with(word: str, language: Language) -> Language | None:
    return next((other for other in larger(language, word) if word in other.grammar.literals), None)


def only_in(word: str, language: Language, other: Language) -> str:
    return f"`{word}` is not in {language.name}, but in {other.name}: {how_to_switch(other.name)}."


def passed_for_comment(source: Source, language: Language) -> str | None:
    """A whole program of a language in which some of its comments begin with keywords."""
    if language.name not in FAMILY or not re.search(r"%\w", source.text):
        return None
    for other in larger(language, source.text):
        new = {
            word for word in other.grammar.literals - language.grammar.literals if word[0] == "%"
        }
        tokens = other.grammar.scanner.scan(source.text) if new else ()
        if word := next((token.type for token in tokens if token.type in new), None):
            try:
                other.grammar.parse(source)
            except EoplError:
                continue
            return f"Here % begins a comment. {only_in(word, language, other)}"
    return None
