"""The program's text, in pieces, so that each line of the chain can mark what it works on."""

from itertools import pairwise

from eopl_repl.derivation.lines import Line, next_redex
from eopl_repl.machine.terms import ValueOf
from eopl_repl.render.html.markup import escaped
from eopl_repl.syntax.source import Source


class PageSource:
    """The program, and any earlier entry or loaded file whose code it runs, counted as one text."""

    def __init__(self, program: Source) -> None:
        self._starts = {program.given: 0}
        self._length = len(program.given.text)
        self._cuts = {program.given: {0, self._length}}
        self._focus = range(0)

    def focus(self, line: Line) -> range:
        """The source that the line works on next. A step with no text of its own keeps the last
        range.
        """
        redex = next_redex(line)
        if redex is None:
            self._focus = range(0)
        elif span := (redex.exp if isinstance(redex, ValueOf) else redex.op).span:
            source, start, end = span.given()
            if source not in self._starts:
                self._starts[source], self._cuts[source] = self._length, {0, len(source.text)}
                self._length += len(source.text)
            self._cuts[source] |= {start, end}
            self._focus = range(self._starts[source] + start, self._starts[source] + end)
        return self._focus

    def markup(self) -> str:
        return "\n".join(f"<pre>{self._pieces(source)}</pre>" for source in self._starts)

    def _pieces(self, source: Source) -> str:
        offset = self._starts[source]
        return "".join(
            f'<span data-at="{offset + start}">{escaped(source.text[start:end])}</span>'
            for start, end in pairwise(sorted(self._cuts[source]))
        )
