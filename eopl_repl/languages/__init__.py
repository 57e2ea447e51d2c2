"""The languages: for each, its forms, their rules, and how its values are written."""

from functools import lru_cache
from importlib import import_module

from eopl_repl.catalog import LANGUAGES
from eopl_repl.languages.language import Language
from eopl_repl.settings import Settings


def language_for(settings: Settings) -> Language:
    return _language(settings.lang, settings.truth)


@lru_cache
def _language(name: str, truth: str) -> Language:
    """Only these two settings change a syntax. Rules read the others from the world."""
    module = import_module(f"{__name__}.{LANGUAGES[name].module}")
    language: Language = module.language(name, truth)
    return language
