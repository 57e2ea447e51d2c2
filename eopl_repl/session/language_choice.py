"""Which language a source is in."""

from os.path import splitext

from eopl_repl.catalog import LANGUAGES
from eopl_repl.errors import ParseError, did_you_mean
from eopl_repl.syntax.source import Source, Span

BY_NAME = {other: name for name, entry in LANGUAGES.items() for other in (name, *entry.aliases)}
_BY_ENDING = {ending: name for name, entry in LANGUAGES.items() for ending in entry.endings}


def language_of(source: Source, declared: Span | None) -> str | None:
    """The language that a source's #lang line names, or else that its file's ending implies."""
    if declared is None:
        return _BY_ENDING.get(splitext(source.name or "")[1].lower())
    if declared.text.lower() not in BY_NAME:
        hint = did_you_mean(declared.text, BY_NAME) or f"There are {', '.join(BY_NAME)}."
        raise ParseError(f"There is no language {declared.text}".strip(), declared, hint)
    return BY_NAME[declared.text.lower()]
