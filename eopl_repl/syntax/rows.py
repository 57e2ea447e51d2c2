"""Rows of text with roles: what every view makes and every renderer draws."""

import re
from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

# A piece of text and its roles, separated by spaces. render/theme.py gives each role its look.
Piece = tuple[str, str]
Row = list[Piece]

# Controls, and the marks that reorder text on a screen.
_CONTROL = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
_MAYBE_WIDE = re.compile("[^\x20-\u02ff\u0370-\u0482\u2190-\u2319\u2500-\u25fc]")
_SPELLED = str.maketrans(
    {"ρ": "rho", "σ": "sigma", "⌈": "(num-val ", "⌉": ")", "⌊": "(expval->num ", "⌋": ")"}
)
_TEXT = itemgetter(0)


class Page(NamedTuple):
    """What a view must fit."""

    width: int
    ascii: bool = False


def visible(text: str) -> str:
    """Text with its control characters spelled out, so that they cannot drive a terminal."""
    if text.isprintable():
        return text
    return re.sub(_CONTROL, lambda found: f"\\x{ord(found[0]):x};", text)


def width_of(text: str) -> int:
    """Columns on a terminal."""
    if text.isascii() or not _MAYBE_WIDE.search(text):
        return len(text)
    from rich.cells import cell_len  # rare, and slow to import

    return cell_len(text)


def cut(text: str, room: int) -> str:
    """The text in at most `room` columns, ending in dots if it had to be cut."""
    return text if width_of(text) <= room else start_of(text, room - len("...")) + "..."


def start_of(text: str, room: int) -> str:
    """The longest start of the text that fits in `room` columns."""
    text = text[: max(room, 0)]
    while text and width_of(text) > room:
        text = text[:-1]
    return text


def visible_but_tabs(line: str) -> str:
    """`visible`, except that tabs are kept."""
    return "\t".join(map(visible, line.split("\t")))


def plain(row: Iterable[Piece]) -> str:
    return "".join(map(_TEXT, row))


def wrapped(text: str, width: int) -> list[str]:
    """Prose broken at spaces only, so that no name or flag is split."""
    if width_of(text) <= width:
        return [text]
    lines: list[str] = []
    for word in text.split(" "):
        if lines and width_of(lines[-1]) + 1 + width_of(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def paragraph(text: str, width: int, role: str = "", label: Piece = ("", "")) -> list[Row]:
    """Wrapped prose, hanging from a label."""
    indent = width_of(label[0]) if width_of(label[0]) <= width // 3 else 2
    lines = [
        line
        for number, part in enumerate(text.split("\n"))
        for line in _hanging(part, width, width_of(label[0]) if number == 0 else indent, indent)
    ]
    return [
        [(" " * indent, "") if number else label, (line, role)] for number, line in enumerate(lines)
    ]


def _hanging(text: str, width: int, first: int, indent: int) -> list[str]:
    head = wrapped(text, width - first)[0]
    rest = text[len(head) + 1 :]
    return [head, *(wrapped(rest, width - indent) if rest else ())]


def to_ascii(notation: str) -> str:
    """The book's symbols spelled out."""
    return notation.translate(_SPELLED)
