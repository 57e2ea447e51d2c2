"""Rows as prompt_toolkit draws them. render/theme.py alone says how each role looks."""

import os
from collections.abc import Iterable
from functools import cache

from prompt_toolkit.formatted_text import StyleAndTextTuples

from eopl_repl.render.theme import style_of
from eopl_repl.syntax.rows import Piece, Row

_ATTRIBUTES = ("bold", "dim", "italic", "underline", "reverse")


def fragments(row: Iterable[Piece]) -> StyleAndTextTuples:
    """One row, with no line end."""
    return [(look(roles), text) for text, roles in row]


def formatted(rows: Iterable[Row]) -> StyleAndTextTuples:
    """Rows, with a line end between each two."""
    return [piece for row in rows for piece in (("", "\n"), *fragments(row))][1:]


def look(roles: str) -> str:
    """A prompt_toolkit style. NO_COLOR takes the colour away, and leaves bold and underline."""
    return _look(roles, not os.environ.get("NO_COLOR"))


@cache
def _look(roles: str, coloured: bool) -> str:
    style = style_of(roles)
    words: list[str] = [name for name in _ATTRIBUTES if getattr(style, name)]
    if coloured and style.color:
        words.append(f"ansi{style.color.name.replace('_', '')}")
    return " ".join(words)
