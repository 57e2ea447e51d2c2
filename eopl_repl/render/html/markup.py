"""Text and rows as HTML. Each role becomes a class."""

from collections.abc import Callable, Iterable
from html import escape
from itertools import groupby
from pathlib import PurePath

from eopl_repl.render.assets import asset
from eopl_repl.settings import PLAIN_WIDTH
from eopl_repl.syntax.rows import Page, Row, plain, visible_but_tabs
from eopl_repl.syntax.source import LINE_END

PHONE_WIDTH = 40


def escaped(text: str) -> str:
    """Lines and tabs stay; any other control character is spelled out."""
    return escape("\n".join(map(visible_but_tabs, LINE_END.split(text))), quote=False)


def heading_fields(path: str | None, language: str) -> dict[str, str]:
    """What the top of every page needs."""
    return {
        "title": escaped(PurePath(path).name if path else "A derivation"),
        "language": escaped(language),
        "style": asset("page.css"),
    }


def for_each_screen(rows_for: Callable[[Page], Iterable[Row]], width: int | None = None) -> str:
    """Laid out for a wide screen and for a phone, since a browser cannot break by structure."""
    wide = list(rows_for(Page(width or PLAIN_WIDTH)))
    if all(len(plain(row)) <= PHONE_WIDTH for row in wide):
        return preformatted(wide)
    return preformatted(wide, "wide") + preformatted(rows_for(Page(PHONE_WIDTH)), "narrow")


def preformatted(rows: Iterable[Row], screen: str = "any") -> str:
    text = "\n".join(map(_row, rows))
    return f'<pre class="{screen}">{text}</pre>'


def _row(row: Row) -> str:
    parts = []
    for roles, pieces in groupby(row, lambda piece: piece[1].strip()):
        text = escaped(plain(pieces))
        parts.append(f'<span class="{roles}">{text}</span>' if roles and text else text)
    return "".join(parts).rstrip()
