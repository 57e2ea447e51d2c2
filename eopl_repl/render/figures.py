"""Figures: rows placed on a grid, and set beside or above one another."""

from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.syntax.rows import Row, plain, width_of

GAP = 4  # between figures that are side by side


class TextFigure(NamedTuple):
    items: Sequence[tuple[int, int, Row]]  # rows up from the bottom, column, and what is there
    width: int
    height: int
    # The columns of the figure's bottom row. A bar below it need span no more.
    left: int
    right: int

    def moved(self, up: int, across: int) -> list[tuple[int, int, Row]]:
        return [(y + up, x + across, row) for y, x, row in self.items]

    def rows(self) -> list[Row]:
        rows: list[Row] = [[] for _ in range(self.height)]
        for y, x, row in sorted(self.items, key=lambda item: item[1]):
            rows[-1 - y] += [(" " * (x - width_of(plain(rows[-1 - y]))), ""), *row]
        return rows


def figure_of(rows: Sequence[Row]) -> TextFigure:
    width = max(width_of(plain(row)) for row in rows)
    return TextFigure([(y, 0, row) for y, row in enumerate(rows[::-1])], width, len(rows), 0, width)


def beside(figures: Sequence[TextFigure]) -> TextFigure:
    """The figures side by side, on one baseline."""
    items, x = [], 0
    for figure in figures:
        items += figure.moved(0, x)
        x += figure.width + GAP
    width, last = x - GAP, figures[-1]
    height = max(figure.height for figure in figures)
    return TextFigure(items, width, height, figures[0].left, width - last.width + last.right)


def filled(figures: Sequence[TextFigure], width: int) -> TextFigure:
    """Side by side as far as they fit, and then below, as words fill a paragraph."""
    lines: list[list[TextFigure]] = []
    used = width
    for figure in figures:
        used += GAP + figure.width
        if used > width:
            lines.append([])
            used = figure.width
        lines[-1].append(figure)
    items, widest, y = [], 0, 0
    for line in map(beside, reversed(lines)):
        items += line.moved(y, 0)
        widest, y = max(widest, line.width), y + line.height
    return TextFigure(items, widest, y, 0, widest)


def over(top: TextFigure, bottom: TextFigure, stroke: str, label: str) -> TextFigure:
    """One figure over another, centred on a bar that has the label at its end."""
    span = top.right - top.left
    length = max(span, bottom.width)
    start = top.left - (length - span) // 2
    shift = max(-start, 0)
    start += shift
    left = start + (length - bottom.width) // 2
    bar = [(stroke * length, "reason"), (f" {label}", "reason")]
    items = [*top.moved(bottom.height + 1, shift), (bottom.height, start, bar)]
    width = max(top.width + shift, start + width_of(plain(bar)))
    height = top.height + 1 + bottom.height
    return TextFigure(items + bottom.moved(0, left), width, height, left, left + bottom.width)


def chopped(rows: list[Row], width: int) -> list[Row]:
    """The last resort for a token longer than the page: it goes on in the next row."""
    lines: list[Row] = []
    for row in rows:
        lines.append([])
        room = width
        for text, roles in row:
            start = 0
            while len(text) - start > room:
                lines[-1].append((text[start : start + room], roles))
                lines.append([])
                start, room = start + room, width
            lines[-1].append((text[start:], roles))
            room -= len(text) - start
    return lines
