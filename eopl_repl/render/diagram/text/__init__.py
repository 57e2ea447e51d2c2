"""The diagram as rows of text."""

from eopl_repl.derivation.diagram.model import Diagram
from eopl_repl.render.diagram.text.frames import CURRENT_ROLE, Forest
from eopl_repl.render.diagram.text.pairs import Boxes
from eopl_repl.render.diagram.text.sheet import Sheet
from eopl_repl.render.diagram.wording import RESULT, held
from eopl_repl.syntax.rows import Page, Row, paragraph

_COLUMNS_AN_ARROW = 8  # with more arrows than that allows, they could not be followed


def diagram_rows(diagram: Diagram, page: Page) -> list[Row]:
    """Bindings get arrows if there is room for them all. Each also names what it points at."""
    slots = (slot for frame in diagram.frames for _, slot in frame.bindings)
    pointed_at = {slot.text for slot in slots if slot.points} & diagram.targets
    few = len(pointed_at) <= page.width // _COLUMNS_AN_ARROW
    sheet = _sheet(diagram, page, pointed_at if few else set())
    if not sheet.connect():
        sheet = _sheet(diagram, page, set())
    rows = sheet.rows()
    if diagram.result:
        label = f"{RESULT}: "
        text = sheet.fitted(held(diagram.result), page.width - len(label))
        rows.append([(label, ""), (text, "value")])
    return rows + [row for note in diagram.notes for row in paragraph(note, page.width, "note")]


def current_row(rows: list[Row]) -> int:
    """Where the current frame begins, for a pane to scroll to."""
    return next(n for n, row in enumerate(rows) if any(role == CURRENT_ROLE for _, role in row))


def _sheet(diagram: Diagram, page: Page, pointed_at: set[str]) -> Sheet:
    sheet = Sheet(page, pointed_at)
    Forest(diagram, sheet).draw()
    Boxes(diagram, sheet).draw()
    return sheet
