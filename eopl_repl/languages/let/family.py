"""Each language of the family as a list of rules files, and the variants that settings choose."""

from collections.abc import Iterator
from typing import NamedTuple

from eopl_repl.catalog import LANGUAGES
from eopl_repl.languages.let.chapter2 import LambdaCalculus, Prefix
from eopl_repl.languages.let.hints.unbound import unbound_hint
from eopl_repl.languages.let.language import LetLanguage
from eopl_repl.languages.let.lexaddr import LexAddr
from eopl_repl.rules.loading import load
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime.environments import Representation, a_location, itself
from eopl_repl.rules.runtime.primitives import FUNCTIONS
from eopl_repl.rules.runtime.store_primitives import STORE_FUNCTIONS
from eopl_repl.rules.runtime.thunk_primitives import THUNK_FUNCTIONS
from eopl_repl.rules.syntax.reading import read_rules
from eopl_repl.settings import SETTINGS, Settings
from eopl_repl.syntax.pasted import cleaned
from eopl_repl.syntax.source import Source


class Recipe(NamedTuple):
    files: tuple[str, ...]  # in grammars/, each ending in .rules
    kind: type[LetLanguage] = LetLanguage
    group: str = "let"  # languages of one group share a session's bindings
    has_store: bool = False
    annotations: tuple[str, ...] = ()  # in grammars/types/, each ending in .peg


_LET, _PROC, _LETREC = ("let",), ("let", "proc"), ("let", "proc", "letrec")
_LET_PLUS = ("lists", "let+")
_PLUS = (*_LET_PLUS, "proc+", "letrec+")
_EXPLICIT = Recipe((*_LETREC, "begin", "explicit-refs"), group="explicit-refs", has_store=True)
_IMPLICIT = Recipe((*_LETREC, "begin", "implicit-refs"), group="implicit-refs", has_store=True)
_PAIRS = _IMPLICIT._replace(files=(*_IMPLICIT.files, "mutable-pairs"))
_EXCEPTIONS = Recipe((*_LETREC, "lists", "exceptions"), group="exceptions")

_CHECKED = Recipe((*_LETREC, "annotated"), group="typed", annotations=("checked",))
_CHECKED_PLUS = Recipe(
    (*_LETREC, *_PLUS, "annotated+"), group="typed", annotations=("checked", "exercises")
)


def _inferred(recipe: Recipe) -> Recipe:
    return recipe._replace(annotations=(*recipe.annotations, "inferred"))


def _plus(recipe: Recipe, *exercises: str) -> Recipe:
    return recipe._replace(files=(*recipe.files, *_PLUS, *exercises))


RECIPES = {
    "let": Recipe(_LET),
    "proc": Recipe(_PROC),
    "letrec": Recipe(_LETREC),
    "let+": Recipe((*_LET, *_LET_PLUS)),
    "proc+": Recipe((*_PROC, *_LET_PLUS, "proc+")),
    "letrec+": _plus(Recipe(_LETREC)),
    "lexaddr": Recipe((*_PROC, "nameless", "translation"), LexAddr, "lexaddr"),
    "lexaddr+": Recipe(
        (*_plus(_IMPLICIT).files, "explicit-refs", "nameless+", "translation+", "naming"),
        LexAddr,
        "lexaddr+",
        has_store=True,
    ),
    "lc": Recipe(("lc",), LambdaCalculus, "lc"),
    "prefix": Recipe(("prefix",), Prefix, "prefix"),
    "explicit-refs": _EXPLICIT,
    "explicit-refs+": _plus(_EXPLICIT, "arrays"),
    "implicit-refs": _IMPLICIT,
    "implicit-refs+": _plus(_IMPLICIT, "arrays", "setdynamic"),
    "mutable-pairs": _PAIRS,
    "mutable-pairs+": _plus(_PAIRS, "arrays", "setdynamic"),
    "exceptions": _EXCEPTIONS,
    "exceptions+": _plus(_EXCEPTIONS, "letcc"),
    "checked": _CHECKED,
    "checked+": _CHECKED_PLUS,
    "inferred": _inferred(_CHECKED),
    "inferred+": _inferred(_CHECKED_PLUS),
}


def language(settings: Settings) -> LetLanguage:
    recipe = _recipe(settings.lang)
    functions = FUNCTIONS | STORE_FUNCTIONS if recipe.has_store else FUNCTIONS
    if settings.call == "need" and not LANGUAGES[settings.lang].has_set:
        functions = functions | THUNK_FUNCTIONS
    book = Rulebook(
        settings.lang,
        Representation(unbound_hint, settings.rep == "procedural", settings.rep == "circular"),
        a_location if LANGUAGES[settings.lang].has_set else itself,
        functions,
    )
    book.annotations = recipe.annotations
    recipe.kind.check_settings(settings)
    # A file has no text yet while the entry that loads it is being typed.
    sources = [Source(one.text, one.path) for one in settings.rules if one.text is not None]
    users = [statement for source in sources for statement in read_rules(cleaned(source))]
    variants = [f"variants/{file}" for file in _variants(settings)]
    load(book, ("apply-procedure", *recipe.files), variants, users)
    made = recipe.kind(settings.lang, book, recipe.group)
    if any(book.typing):
        made.typist(settings)  # A fault in a type-of equation is found now.
    return made


def _recipe(lang: str) -> Recipe:
    if base := LANGUAGES[lang].extends:
        recipe = _recipe(base)
        return recipe._replace(files=(*recipe.files, lang), group=lang)
    return RECIPES[lang]


def _variants(settings: Settings) -> Iterator[str]:
    """A setting's first value is what the language's own files say."""
    entry = LANGUAGES[settings.lang]
    names = ["scope", "division"]
    if entry.family == LetLanguage.family:
        names.append("truth")
    if entry.has_set:
        names.append("call")
    for name in names:
        if (value := getattr(settings, name)) != SETTINGS[name].choices[0]:
            yield f"{name}-{value}"
    if settings.delays_operands and not entry.has_set:
        yield "call-name-without-set"
        if settings.call == "need":
            yield "call-need-without-set"
