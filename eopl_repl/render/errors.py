"""An error as a student reads it: what is wrong, the line, a caret, and a hint."""

from eopl_repl.errors import EoplError, Place, UsageError
from eopl_repl.syntax.rows import Page, Row, paragraph, visible, width_of

_DOTS = "..."


def error_rows(error: EoplError, page: Page) -> list[Row]:
    label = "Error: " if isinstance(error, UsageError) else f"Error ({error.kind}): "
    rows = prose_rows(error.summary, page, label=(label, "error"))
    for said, span in error.places:
        rows += prose_rows(f"{said}:", page) + place_rows(span.place(), page)
    if error.span and not error.places:
        rows += place_rows(error.span.place(), page)
    if error.hint:
        rows += prose_rows(error.hint, page, label=("Hint: ", "hint"))
    return rows


def prose_rows(
    text: str, page: Page, role: str = "", label: tuple[str, str] = ("", "")
) -> list[Row]:
    """A paragraph that may quote a user's text."""
    return paragraph("\n".join(map(visible, text.split("\n"))), page.width, role, label)


def place_rows(place: Place, page: Page) -> list[Row]:
    """The line, or as much of it around the place as fits, with carets under the place."""
    gutter = f"  {place.line} | "
    room = max(page.width - len(gutter), 4 * len(_DOTS))
    start, end = place.column - 1, place.column - 1 + place.length
    before = _shown(place.text[max(start - room, 0) : start])
    marked = _shown(place.text[start : min(end, start + room + 1)])
    after = _shown(place.text[end : end + room])
    if start > room or width_of(before + marked + after) > room:
        before = _last(before, max(room // 2, room - width_of(marked + after)), cut=start > room)
        rest = _first(marked + after, room - width_of(before))
        marked, after = rest[: len(marked)], rest[len(marked) :]
    rows: list[Row] = []
    if place.file:
        rows.append([(f"  {visible(place.file)}:{place.line}:{place.column}", "reason")])
    rows.append([(gutter, "reason"), (before, ""), (marked, "bad"), (after, "")])
    carets = " " * width_of(before) + "^" * max(width_of(marked), 1)
    return [*rows, [("| ".rjust(len(gutter)), "reason"), (carets, "error")]]


def _shown(text: str) -> str:
    return visible(text.replace("\t", "    "))


def _first(text: str, room: int) -> str:
    if width_of(text) <= room:
        return text
    while width_of(text) > room - len(_DOTS):
        text = text[:-1]
    return text + _DOTS


def _last(text: str, room: int, cut: bool) -> str:
    padding = " " * room if cut else ""  # It makes the text too long, so that it gets its dots.
    return _first(text[::-1] + padding, room)[::-1]
