"""A view's rows as a LaTeX document, whose body needs no preamble."""

from collections.abc import Iterable, Iterator

from eopl_repl.render.assets import filled_in
from eopl_repl.render.latex_text import fitted, tex_of
from eopl_repl.syntax.rows import Page, Row, plain

_TALLEST = 40  # rows that are kept on one page


def latex_document(view: Iterable[Row], page: Page, quotes: tuple[str, str]) -> str:
    lines, columns = [], 1
    for block in _blocks(view):
        rows = fitted(block, page.width)
        for number, row in enumerate(rows, 1):
            columns = max(columns, len(plain(row)))
            macro = "Row" if number == len(rows) or number % _TALLEST == 0 else "Tie"
            tex = tex_of(row, quotes)
            lines.append(rf"\{macro}{{{tex}}}" if tex else r"\bigskip")
    return filled_in("derivation.tex", columns=str(columns), rows="\n".join(lines))


def _blocks(rows: Iterable[Row]) -> Iterator[list[Row]]:
    """Rows that belong on one page: a line of a chain with its reasons, or a paragraph."""
    block: list[Row] = []
    for row in rows:
        above = plain(block[-1]) if block else ":"  # a colon leads to the next row
        if not (row and above) or (plain(row).startswith("= ") and not above.endswith(":")):
            yield block
            block = []
        block.append(row)
    yield block
