"""The page's environment diagrams, each held once."""

import re

from eopl_repl.derivation.diagram import Diagram
from eopl_repl.errors import UsageError
from eopl_repl.render.diagram import current_row, diagram_rows
from eopl_repl.render.diagram.picture import picture
from eopl_repl.render.html.markup import PHONE_WIDTH, preformatted
from eopl_repl.syntax.rows import Page

_PICTURE_BYTES = 600_000  # in all; past it, every diagram is text
_WIDTH = 56  # of the pane beside the chain
# What a picture needs only as a file of its own. Its ids would clash with another's.
_SURPLUS = re.compile(r'\A.*?(?=<svg)|<!--.*?-->|<title>.*?</title>|(?<=<g) id="\w+"', re.DOTALL)


class PageDiagrams:
    def __init__(self, ascii: bool) -> None:
        self._ascii = ascii
        self._diagrams: dict[str, tuple[int, Diagram]] = {}  # by how each looks as text

    def number(self, diagram: Diagram) -> int:
        text = self._text(diagram, _WIDTH, "wide")
        return self._diagrams.setdefault(text, (len(self._diagrams) + 1, diagram))[0]

    def markup(self) -> str:
        """A phone gets text in any case, since a picture would shrink past reading."""
        drawings = self._pictures() or list(self._diagrams)
        return "\n".join(
            f'<figure id="diagram-{number}"><figcaption>Diagram {number}</figcaption>'
            f"{wide}{self._text(diagram, PHONE_WIDTH, 'narrow')}</figure>"
            for wide, (number, diagram) in zip(drawings, self._diagrams.values(), strict=True)
        )

    def _text(self, diagram: Diagram, width: int, screen: str) -> str:
        rows = diagram_rows(diagram, Page(width, self._ascii))
        at = current_row(rows)
        # The page's script scrolls the pane to the row with the class "here".
        rows[at] = [(text, f"{roles} here") for text, roles in rows[at]]
        return preformatted(rows, screen)

    def _pictures(self) -> list[str] | None:
        pictures, room = [], _PICTURE_BYTES
        for _, diagram in self._diagrams.values():
            try:
                svg = _SURPLUS.sub("", str(picture(diagram, "svg")))
            except UsageError:  # Graphviz is not installed
                return None
            pictures.append(f'<div class="wide">{svg}</div>')
            room -= len(svg)
            if len(svg) * (len(self._diagrams) - len(pictures)) > room:  # later ones seldom shrink
                return None
        return pictures
