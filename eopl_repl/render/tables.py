"""Two-column lists, as help, settings and bindings are shown."""

from collections.abc import Sequence

from eopl_repl.syntax.rows import Page, Row, paragraph, width_of

_WIDEST_TERM = 26


def definitions(items: Sequence[tuple[str, str]], page: Page) -> list[Row]:
    """Each term with its text beside it, or below it where the term is too long."""
    room = min(_WIDEST_TERM, page.width // 3)
    column = 4 + max((width_of(term) for term, _ in items if width_of(term) <= room), default=2)
    rows: list[Row] = []
    for term, text in items:
        head = [(f"  {term}", "name")]
        lines = paragraph(text, page.width - column)
        if width_of(term) + 4 <= column:
            head += [(" " * (column - 2 - width_of(term)), ""), *lines.pop(0)]
        rows += [head, *([(" " * column, ""), *line] for line in lines)]
    return rows
