"""The chain or the tree as a LaTeX document, whose body needs no preamble."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from eopl_repl.derivation.chain import chain_of
from eopl_repl.derivation.run import Run
from eopl_repl.render.assets import filled_in
from eopl_repl.render.chain import chain_rows
from eopl_repl.render.errors import error_rows
from eopl_repl.render.latex_text import fitted, tex_of
from eopl_repl.render.tree import tree_rows
from eopl_repl.settings import PLAIN_WIDTH, Settings
from eopl_repl.syntax.rows import Page, Row, plain

_COLUMNS = {"tree": 100}
_MOST_COLUMNS = 200  # more would be too small to read
_TALLEST = 40  # rows that are kept on one page


def latex_document(run: Run, view: str, max_lines: int) -> str:
    page = latex_page(run.settings, view)
    return document_of(_blocks(run, view, page, max_lines), page, run.language.quotes)


def latex_page(settings: Settings, view: str) -> Page:
    return Page(min(settings.width or _COLUMNS.get(view, PLAIN_WIDTH), _MOST_COLUMNS))


def document_of(blocks: Iterable[list[Row]], page: Page, quotes: tuple[str, str]) -> str:
    """The rows of one block are kept on one page."""
    lines, columns = [], 1
    for block in blocks:
        rows = fitted(block, page.width)
        for number, row in enumerate(rows, 1):
            columns = max(columns, len(plain(row)))
            macro = "Row" if number == len(rows) or number % _TALLEST == 0 else "Tie"
            tex = tex_of(row, quotes)
            lines.append(rf"\{macro}{{{tex}}}" if tex else r"\bigskip")
    return filled_in("derivation.tex", columns=str(columns), rows="\n".join(lines))


def _blocks(run: Run, view: str, page: Page, max_lines: int) -> Iterator[list[Row]]:
    """Rows that belong on one page: a line of the chain with its reasons, or one subtree."""
    if view == "tree":
        for _, rows in groupby(tree_rows(run, page, max_lines, fitted), bool):
            yield list(rows)
    else:
        for item in chain_of(run, max_lines):
            yield list(chain_rows([item], page))
    if run.error:
        yield [[], *error_rows(run.error, page)]
