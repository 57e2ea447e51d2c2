"""A view's rows as an HTML page, with nothing to step through."""

from collections.abc import Iterable

from eopl_repl.render.assets import filled_in
from eopl_repl.render.html.markup import heading_fields, preformatted
from eopl_repl.syntax.rows import Row


def static_page(rows: Iterable[Row], path: str | None, language: str) -> str:
    return filled_in("static.html", **heading_fields(path, language), rows=preformatted(rows))
