"""The diagram as rows of text."""

from collections import Counter
from collections.abc import Iterator

from eopl_repl.derivation.diagram.model import Diagram
from eopl_repl.render.diagram.text.arrows import ArrowCanvas
from eopl_repl.render.diagram.text.frames import CURRENT_ROLE, Forest
from eopl_repl.render.diagram.text.pairs import TextBoxes
from eopl_repl.render.diagram.text.store import CHANGED_ROLE, draw_store
from eopl_repl.render.diagram.wording import RESULT, held
from eopl_repl.syntax.rows import Page, Row, paragraph

_STATES = ("current", "live", "dead")
_COLUMNS_AN_ARROW = 8  # With more arrows than this allows, a reader could not follow them.


def diagram_rows(diagram: Diagram, page: Page) -> list[Row]:
    """Bindings get arrows if there is room for them all. Each also names what it points at."""
    for pointed_at in _arrows(diagram, page.width // _COLUMNS_AN_ARROW):
        if (canvas := _drawn(diagram, page, pointed_at)).connect():
            break
    rows = canvas.rows()
    if diagram.result:
        label = f"{RESULT}: "
        text = canvas.fitted(held(diagram.result), page.width - len(label))
        rows.append([(label, ""), (text, "value")])
    return rows + [row for note in diagram.notes for row in paragraph(note, page.width, "note")]


def current_row(rows: list[Row]) -> int:
    """Where the current frame begins, for a pane to scroll to."""
    return next(n for n, row in enumerate(rows) if any(role == CURRENT_ROLE for _, role in row))


def changed_row(rows: list[Row]) -> int | None:
    """Where the last cell that has just changed is."""
    found = [n for n, row in enumerate(rows) if any(role == CHANGED_ROLE for _, role in row)]
    return max(found, default=None)


def _arrows(diagram: Diagram, most: int) -> Iterator[set[str]]:
    """The sets of things to draw arrows to, each smaller than the one before."""
    frames = [f for state in _STATES for f in reversed(diagram.frames) if f.state == state]
    targets = diagram.targets
    slots = (slot for frame in frames for _, slot in frame.bindings)
    named = Counter(slot.text for slot in slots if slot.points and slot.text in targets)
    if diagram.store:  # With a store every variable points, so aliases and the newest go first.
        ranked = [name for name, _ in named.most_common(most)]
        yield from (set(ranked[:size]) for size in range(len(ranked), 0, -1))
    elif len(named) <= most:
        yield set(named)
    yield set()


def _drawn(diagram: Diagram, page: Page, pointed_at: set[str]) -> ArrowCanvas:
    canvas = ArrowCanvas(page, pointed_at)
    Forest(diagram, canvas).draw()
    TextBoxes(diagram, canvas).draw()
    if diagram.store is not None:
        draw_store(diagram.store, canvas)
    return canvas
