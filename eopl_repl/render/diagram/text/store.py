"""The store in text: a column of numbered cells."""

from collections.abc import Sequence

from eopl_repl.derivation.diagram.model import StoreCell
from eopl_repl.render.diagram import wording
from eopl_repl.render.diagram.text.arrows import ArrowCanvas, role_for
from eopl_repl.syntax.rows import width_of

CHANGED_ROLE = "changed value"

_LONGEST_CONTENT = 48
_WALLS = len("│  │  │")


def draw_store(cells: Sequence[StoreCell], canvas: ArrowCanvas) -> None:
    top = canvas.y + 1
    if not cells:
        canvas.write(0, top, canvas.fitted(wording.EMPTY_STORE, canvas.room), "note")
        canvas.y = top + 1
        return
    names = max(len(wording.STORE) - 2, *(len(cell.box.name) for cell in cells))
    remarks = max(len(_remark(cell)) for cell in cells)
    room = max(min(canvas.room - names - _WALLS - remarks, _LONGEST_CONTENT), 4)
    contents = [canvas.fitted(_content(cell, canvas), room) for cell in cells]
    inner = max(map(width_of, contents))
    edges = "─" * (names + 2), "─" * (inner + 2)
    canvas.write(0, top, f"┌{'┬'.join(edges)}┐")
    canvas.write(1, top, wording.STORE, "heading")

    def row(y: int, name: str, content: str, roles: tuple[str, str]) -> int:
        end = canvas.write(0, y, f"│ {' ' * names} │ {' ' * inner} │")
        canvas.write(2, y, name, roles[0])
        canvas.write(names + 5, y, content, roles[1])
        return end

    y = top + 1
    for cell, content in zip(cells, contents, strict=True):
        box = cell.box
        if cell.follows_gap:
            row(y, "...", "", ("note", ""))
            y += 1
        role = CHANGED_ROLE if cell.changed else role_for(box.state, "value")
        end = row(y, box.name, content, (role_for(box.state, "heading"), role))
        if end + len(_remark(cell)) <= canvas.room:
            end = canvas.write(end, y, _remark(cell), "note")
        canvas.targets[box.name] = [(end, y)]
        y += 1
    canvas.write(0, y, f"└{'┴'.join(edges)}┘")
    canvas.y = y + 1


def _content(cell: StoreCell, canvas: ArrowCanvas) -> str:
    box = cell.box
    parts = [canvas.name(slot.text) if slot.points else wording.held(slot) for slot in box.cells]
    if box.more:
        parts.append(f"... {box.more:,} more")
    return " ".join([box.label, *parts]).strip()


def _remark(cell: StoreCell) -> str:
    return "".join([f" {remark}" for remark in wording.state_remarks(cell.box.state)])
