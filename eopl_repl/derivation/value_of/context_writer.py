"""The pending computations around a line's term.

Neighbouring lines share most of their context, so each link is written once, with a hole in it, and
each line only fills the holes. A mutation has them all written again.
"""

from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.derivation.notation import Notation
from eopl_repl.machine.shapes import At, Form, Kind, Shape, Wrap
from eopl_repl.machine.terms import Link, Operation, Pending, env_of, plug
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Doc, Group
from eopl_repl.syntax.recursion import deep_recursion

_SPARE = 1024  # written links that are kept besides those of the present line

# The groups around a hole, innermost first, each with the index of the item that leads to it.
Path = list[tuple[Group, int]]


class _WrittenLink(NamedTuple):
    link: Link  # The link is kept alive, so that no other link gets its id.
    path: Path
    # The link's outer constructor is left out of the doc, since an extractor around it may cancel
    # it.
    kind: Kind | None
    before: list[Environment]  # the environments that it names, before the hole and after
    after: list[Environment]


class _Hole(Operation):
    """Stands in for the term that a link waits for."""

    def __init__(self, kind: Kind | None, notation: Notation) -> None:
        self.doc = Group([])
        self.named: int | None = None  # how many environments were named before it
        self._shape = Wrap(kind, self.doc) if kind else self.doc
        self._notation = notation

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        self.named = len(self._notation.mentioned)
        return self._shape


class ContextWriter:
    def __init__(self, notation: Notation) -> None:
        self._notation = notation
        self._written: dict[tuple[int, Kind | None], _WrittenLink] = {}
        self._time = 0

    def doc(self, term: Pending, links: Sequence[Link], time: int) -> Doc:
        """The same doc as `Notation.doc` gives for the term plugged into the links, but sooner.

        `time` is the number of mutations so far.
        """
        notation, written = self._notation, self._written
        if time != self._time or len(written) > len(links) + _SPARE:
            written.clear()
            self._time = time
        kind, inside = self._split_constructor(term)
        if inside is None:
            return self._from_scratch(term, links)
        doc = notation.doc(inside)
        mentioned = notation.mentioned
        for link in links:
            known = written.get((id(link), kind)) or self._write_link(link, kind)
            if known is None:
                return self._from_scratch(term, links)
            _, path, kind, before, after = known
            size = doc.size
            for group, index in path:
                doc = group.filled(index, doc, size)
            if before or after:
                mentioned[:0] = before
                mentioned += after
        notation.mentioned = mentioned
        return notation.wrapped(doc, kind) if kind else doc

    def _from_scratch(self, term: Pending, links: Sequence[Link]) -> Doc:
        for link in links:
            term = plug(link, term)
        return self._notation.doc(term)

    def _split_constructor(self, term: Pending) -> tuple[Kind | None, Shape | None]:
        """A term's outer constructor, and the rest. The rest is None if its look depends on its
        context.
        """
        shape, kind = self._notation.pending(term), None
        if type(shape) is Wrap and not shape.done:
            kind, shape = shape.kind, shape.part
        return kind, shape if type(shape) in (Form, At) else None

    def _write_link(self, link: Link, inner_kind: Kind | None) -> _WrittenLink | None:
        """Write a link around a hole. The result is None unless the hole is shown exactly once."""
        hole = _Hole(inner_kind, self._notation)
        kind, inside = self._split_constructor(plug(link, Pending(hole, env_of(link))))
        if inside is None:
            return None
        doc = self._notation.doc(inside)
        with deep_recursion():
            paths = _paths(doc, hole.doc) if isinstance(doc, Group) else []
        if len(paths) != 1:
            return None
        named = self._notation.mentioned
        known = _WrittenLink(link, paths[0], kind, named[: hole.named], named[hole.named :])
        self._written[id(link), inner_kind] = known
        return known


def _paths(group: Group, hole: Group) -> list[Path]:
    if group is hole:
        return [[]]
    return [
        [*path, (group, index)]
        for index, item in enumerate(group.items)
        if isinstance(item, Group)
        for path in _paths(item, hole)
    ]
