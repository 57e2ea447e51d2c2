"""The two panes of plain text: the source with its focus marked, and the output so far."""

from bisect import bisect_left, bisect_right
from functools import lru_cache

from eopl_repl.stepper.breaks import LineBreak
from eopl_repl.stepper.cells import shown, stretches
from eopl_repl.stepper.viewport import PaneContent
from eopl_repl.stepper.walk import Walk
from eopl_repl.syntax.rows import Page, Row
from eopl_repl.syntax.source import LINE_END, Source, Span

_MARKS = 3  # columns of the margin that are not the line's number


class SourceListing:
    def __init__(self, walk: Walk) -> None:
        self._walk = walk
        self._stretches = lru_cache(4)(_source_stretches)
        source = walk.run.program.source.given
        # The columns that would hold the program with no line broken.
        self.width = _margin(source) + max(map(len, LINE_END.split(source.text))) + 1

    def spot(self) -> Span:
        """The place of the focus in the text as it was given. For a result it is the whole
        expression.
        """
        walk = self._walk
        whole = walk.run.expressions[walk.line.form].span or Span(walk.run.program.source, 0, 0)
        return next(iter(walk.focus()), whole).given()

    def content(self, page: Page) -> PaneContent:
        source, start, end = self.spot()
        marks = sorted(
            span[1:] for span in map(Span.given, self._walk.focus()) if span.source is source
        )
        role = "focus error" if self._walk.error else "focus"
        margin = _margin(source)
        rows = self._stretches(source, page._replace(width=max(page.width - margin, 1)))
        first, last = (max(bisect_left(rows, (at + 1,)) - 1, 0) for at in (start, end - 1))

        def block(index: int) -> list[Row]:
            number = bisect_right(source.line_starts, rows[index][0])
            begins = source.line_starts[number - 1] == rows[index][0]
            has_break = begins and LineBreak(source, number) in self._walk.breaks
            gutter = [
                ("*" if has_break else " ", "error"),
                (f"{number if begins else '':>{margin - _MARKS}}", "reason"),
                ("> " if marks and index == first else "  ", "heading"),
            ]
            return [gutter + _marked(source.text, rows[index], marks, role, page)]

        return PaneContent(len(rows), block, ((first, 0), (max(first, last), 0)), steady=True)


class OutputListing:
    def __init__(self, walk: Walk) -> None:
        self._walk = walk
        self._page = Page(0)
        self._rows = [(0, 0)]

    def content(self, page: Page) -> PaneContent:
        text, printed = self._walk.recording.output, self._walk.printed
        if page != self._page:
            self._page, self._rows = page, [(0, 0)]
        rows = self._rows
        if rows[-1][1] < len(text):  # only its last row can have grown
            rows[-1:] = stretches(text, rows[-1][0], page, at_spaces=False)

        def block(index: int) -> list[Row]:
            start, end = rows[index]
            return [[(shown(text[start : min(end, printed)], page), "")]]

        return PaneContent(bisect_left(rows, (printed,)), block)


def _margin(source: Source) -> int:
    return len(str(len(source.line_starts))) + _MARKS


def _source_stretches(source: Source, page: Page) -> list[tuple[int, int]]:
    return list(stretches(source.text.rstrip(), 0, page, at_spaces=True))


def _marked(
    text: str, stretch: tuple[int, int], marks: list[tuple[int, int]], role: str, page: Page
) -> Row:
    at, stop = stretch
    ink = stop - len(text[at:stop].lstrip())  # indentation is not part of an expression
    row: Row = []
    for start, end in marks:
        if (start := max(start, at, ink)) < (end := min(end, stop)):
            row += [(shown(text[at:start], page), ""), (shown(text[start:end], page), role)]
            at = end
    return [*row, (shown(text[at:stop], page), "")]
