"""The words in a diagram, which text and pictures share."""

import re

from eopl_repl.derivation.diagram.model import (
    Bubble,
    DiagramSlot,
    FrameBox,
    Liveness,
    ObjectBox,
    PairBox,
    ProcedureText,
)
from eopl_repl.errors import count
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.rows import plain, wrapped

CURRENT = "current"
RESULT = "value"
NOT_DRAWN = "not drawn"
EMPTY_LIST = "()"
STORE = "store"
EMPTY_STORE = "No location is in use."

_BODY_ROWS = 12
_NARROW = 28  # columns, in which indentation leaves a long body a word to a row
_NARROW_ROWS = 5
_DOTS = "..."
_LIKE_A_MARK = re.compile(r"[/*●]|[CEPV]\d+|GE")


def held(slot: DiagramSlot, empty: str = EMPTY_LIST) -> str:
    """A symbol is quoted where it could be taken for a pointer or for the end of a list."""
    if slot.kind != "value":
        return slot.text
    if slot.text == EMPTY_LIST:
        return empty
    return f"'{slot.text}" if _LIKE_A_MARK.fullmatch(slot.text) else slot.text


def frame_remarks(frame: FrameBox) -> list[str]:
    """The remarks on a frame, the most important first, since the last may not fit."""
    remarks = state_remarks(frame.state)
    if frame.call_of:
        remarks.append(f"call of {frame.call_of}")
    elif frame.recursive:
        remarks.append("extend-env-rec")
    if frame.module:
        remarks.append(f"module {frame.module}")
    return remarks


def bubble_remarks(bubble: Bubble) -> list[str]:
    duplicates = bubble.duplicates
    alike = " and ".join(duplicates) if len(duplicates) <= 2 else f"{len(duplicates):,} more"
    remarks = state_remarks(bubble.state)
    return [*remarks, f"{alike} alike"] if duplicates else remarks


def state_remarks(state: Liveness) -> list[str]:
    return [state] if state in (CURRENT, "dead") else []


def title(box: PairBox | ObjectBox) -> str:
    return box.name if isinstance(box, PairBox) else f"{box.name} {box.label}".strip()


def earlier_bindings(frame: FrameBox) -> str:
    return f"... {count(frame.more, 'binding')}"


def parameters(code: ProcedureText) -> str:
    return " ".join(code.parameters) or "(none)"


def heading(name: str, code: ProcedureText) -> str:
    """The heading of a procedure in an `extend-env-rec` frame, as `letrec` writes it."""
    return f"{name}({','.join(code.parameters)}) ="


def body_lines(code: ProcedureText, width: int) -> list[str]:
    lines = [plain(row).rstrip() for row in lay_out(code.doc, width)]
    most = _NARROW_ROWS if width < _NARROW else _BODY_ROWS
    if width < _NARROW and len(lines) > most:
        lines = wrapped(code.body, width)
    return lines if len(lines) <= most else [*lines[: most - 1], _DOTS]
