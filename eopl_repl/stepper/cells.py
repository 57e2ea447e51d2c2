"""Text as the cells of a screen: safe to draw, and cut into rows of a known width."""

from collections.abc import Iterator

from eopl_repl.syntax.rows import Page, Row, plain, visible, width_of
from eopl_repl.syntax.source import LINE_END


def shown(text: str, page: Page) -> str:
    """The text without tabs, control characters, or anything that the screen cannot write."""
    text = visible(text.replace("\t", "    "))
    return text.encode("ascii", "backslashreplace").decode() if page.ascii else text


def fitted(row: Row, page: Page) -> list[Row]:
    """One row, or several where it holds a token that is wider than the page."""
    rows: list[Row] = [[]]
    room = page.width
    for text, roles in row:
        text, start = shown(text, page), 0
        while (end := _reach(text, start, len(text), room, page)) < len(text):
            end = max(end, start + (room == page.width))
            rows[-1].append((text[start:end], roles))
            rows.append([])
            start, room = end, page.width
        rows[-1].append((text[start:], roles))
        room = max(room - width_of(text[start:]), 0)
    return rows


def padded(row: Row, width: int, fill: str = " ", role: str = "") -> Row:
    return [*row, (fill * (width - width_of(plain(row))), role)]


def stretches(text: str, start: int, page: Page, at_spaces: bool) -> Iterator[tuple[int, int]]:
    """Where each row starts and ends, for the text from `start` on."""
    while True:
        line_end = LINE_END.search(text, start)
        stop = line_end.start() if line_end else len(text)
        while (end := max(_reach(text, start, stop, page.width, page), start + 1)) < stop:
            space = text.rfind(" ", (start + end) // 2, end) if at_spaces else -1
            end = space + 1 or end
            yield start, end
            start = end
        yield start, stop
        if line_end is None:
            return
        start = line_end.end()


def _reach(text: str, start: int, stop: int, room: int, page: Page) -> int:
    """The end of the longest stretch from `start` that is shown in `room` columns."""
    stop = min(stop, start + room)
    if width_of(shown(text[start:stop], page)) <= room:
        return stop
    while (room := room - width_of(shown(text[start], page))) >= 0 and start + 1 < stop:
        start += 1
    return start
