"""The languages: for each, its forms, their rules, and how its values are written."""

from functools import lru_cache
from importlib import import_module

from eopl_repl.catalog import LANGUAGES
from eopl_repl.languages.language import Language
from eopl_repl.settings import OF_THE_RULES, Settings


def language_for(settings: Settings) -> Language:
    return _language(*[getattr(settings, name) for name in OF_THE_RULES])


@lru_cache
def _language(*values: object) -> Language:
    """Its equations are chosen here, once. No rule asks the settings again."""
    settings = Settings(**dict(zip(OF_THE_RULES, values, strict=True)))  # type: ignore[arg-type]
    module = import_module(f"{__name__}.{LANGUAGES[settings.lang].module}")
    language: Language = module.language(settings)
    language.delays_operands = settings.delays_operands
    return language
