"""The other languages that a program may have been written for."""

from eopl_repl.catalog import LANGUAGES, how_to_switch
from eopl_repl.languages import language_for
from eopl_repl.languages.language import Language
from eopl_repl.settings import Settings

LOOKS_LIKE_SCHEME = f"This looks like Scheme: {how_to_switch('scheme')}."
LOOKS_LIKE_LAMBDA = (
    f"This looks like the lambda calculus or Scheme: {how_to_switch('lc')}, or :lang scheme. "
    "Here, a procedure is proc (x) body."
)
NO_BOOLEANS = "There are no boolean constants: zero?(0) is true, and zero?(1) is false."
SCHEME_WORDS = ("define", "define-datatype", "lambda", "begin", "display", "newline", "quote")

FAMILY = [name for name, entry in LANGUAGES.items() if entry.family == "let"]
_EXERCISES = "letrec+"  # it has every operator of chapter 3


def has_bool_exp(language: Language) -> bool:
    return "bool_expr_exp" in language.grammar.forms


def larger(language: Language) -> list[Language]:
    """The languages of the family that contain this one, smallest first."""
    truth = "bool-exp" if has_bool_exp(language) else "bool"
    family = (language_for(Settings(lang=name, truth=truth)) for name in FAMILY)
    found = [other for other in family if other.grammar.literals > language.grammar.literals]
    return sorted(found, key=lambda other: len(other.grammar.literals))


def operands_of(symbol: str) -> int | None:
    return language_for(Settings(lang=_EXERCISES)).operands_of(symbol)


def plain(language: Language) -> Language:
    """The book's language, without its exercises."""
    return language_for(Settings(lang=language.name.removesuffix("+")))


def smallest_with(word: str, language: Language) -> Language | None:
    return next((other for other in larger(language) if word in other.grammar.literals), None)


def only_in(word: str, language: Language, other: Language) -> str:
    return f"`{word}` is not in {language.name}, but in {other.name}: {how_to_switch(other.name)}."
