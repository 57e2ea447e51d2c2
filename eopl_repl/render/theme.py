"""The look of each role. Only the terminal's own colours, so that light and dark both work."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from eopl_repl.syntax.rows import Row

if TYPE_CHECKING:
    from rich.segment import Segment, Segments
    from rich.style import Style

# In rich's words. A piece's roles are combined, the innermost winning.
STYLES = {
    "program": "cyan",
    "env": "magenta",
    "value": "green",
    "type": "green",
    "changed": "bold",
    "next": "underline",
    "focus": "reverse",
    "reason": "dim",
    "note": "dim italic",
    "output": "italic",
    "heading": "bold",
    "name": "cyan",
    "dead": "dim",
    "error": "bold red",
    "hint": "bold",
    "good": "green",
    "bad": "red",
}


@cache
def style_of(roles: str) -> "Style":
    from rich.style import Style  # plain output never pays for rich

    return Style.combine([Style(), *(Style.parse(STYLES[role]) for role in roles.split()[::-1])])


def segments(rows: Iterable[Row]) -> "Segments":
    """Rows for rich to draw as they are: it neither wraps them nor reads markup in them."""
    from rich.segment import Segment, Segments

    def pieces() -> Iterator["Segment"]:
        for row in rows:
            styled = (Segment(text, style_of(roles)) for text, roles in row)
            yield from Segment.simplify(styled)
            yield Segment.line()

    return Segments(pieces())
