"""The contour diagram as text. `exports` has it as a picture, a page and a LaTeX document."""

from collections.abc import Iterator

from eopl_repl.derivation.contours import Contour, Contours
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.rows import Page, Row, paragraph, plain, visible, width_of

_NARROWEST = 24  # columns inside a box. Deeper contours have only their top and their bottom.
_SIDES = 4
_LINES, _ASCII = list("┌┐└┘─│"), list("++++-|")
_ROLE = "reason"


def contour_rows(contours: Contours, page: Page) -> list[Row]:
    with deep_recursion():
        rows = list(_inside(contours.program, page))
    legend = [
        row for text in contours.legend for row in paragraph(visible(text), page.width, "note")
    ]
    return [*rows, [], *legend] if legend else rows


def title_of(contour: Contour) -> str:
    return visible(", ".join(contour.names))


def _inside(contour: Contour, page: Page) -> Iterator[Row]:
    for item in contour.inside:
        yield from _box(item, page) if isinstance(item, Contour) else lay_out(item, page.width)


def _box(contour: Contour, page: Page) -> Iterator[Row]:
    top_left, top_right, bottom_left, bottom_right, bar, side = _ASCII if page.ascii else _LINES
    title = title_of(contour)
    top = [(f"{top_left}{bar} ", _ROLE), (title, "name")]
    if page.width - _SIDES < _NARROWEST:
        yield top
        yield from _inside(contour, page)
        yield [(f"{bottom_left}{bar} end of {title}", _ROLE)]
        return
    rows = list(_inside(contour, page._replace(width=page.width - _SIDES)))
    widths = [width_of(plain(row)) for row in rows]
    width = max(width_of(title) + 2, *widths)
    yield [*top, (f" {bar * (width - width_of(title) - 1)}{top_right}", _ROLE)]
    for row, used in zip(rows, widths, strict=True):
        yield [(f"{side} ", _ROLE), *row, (f"{' ' * (width - used)} {side}", _ROLE)]
    yield [(f"{bottom_left}{bar * (width + 2)}{bottom_right}", _ROLE)]
