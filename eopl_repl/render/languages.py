"""The languages by chapter, each on a row with its + twin."""

from itertools import groupby

from eopl_repl.catalog import LANGUAGES
from eopl_repl.syntax.rows import Page, Row, paragraph, plain

_TWIN = "+"
_LEGEND = "* is in use. A + adds the book's exercises. :help NAME lists a language's forms."


def language_rows(current: str, page: Page) -> list[Row]:
    def chapter(name: str) -> int:
        return int(LANGUAGES[name].chapter)

    rows: list[Row] = []
    plain_ones = sorted([name for name in LANGUAGES if not name.endswith(_TWIN)], key=chapter)
    for number, names in groupby(plain_ones, chapter):
        rows.append([(f"Chapter {number}", "heading")])
        heads = {name: _head(name, current) for name in names}
        column = max(len(plain(head)) for head in heads.values()) + 2
        for name, head in heads.items():
            summary = LANGUAGES[name].summary
            if column + len(summary) <= page.width:
                rows.append([*head, (" " * (column - len(plain(head))) + summary, "")])
            else:
                rows += [head, *paragraph(summary, page.width, label=(" " * 4, ""))]
    return rows + paragraph(_LEGEND, page.width, "note")


def _head(name: str, current: str) -> Row:
    head: Row = [(" ", "")]
    for one in (name, name + _TWIN):
        if one in LANGUAGES:
            head += [(" *" if one == current else "  ", "heading"), (one, "name")]
    return head
