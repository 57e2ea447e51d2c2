"""A line's term put back into its context, with what changed and what is next marked."""

from itertools import islice
from typing import cast

from eopl_repl.derivation.lines import Line, next_part
from eopl_repl.machine.shapes import Marked
from eopl_repl.machine.terms import (
    Link,
    Pending,
    Term,
    ValueOf,
    depth_of,
    hole_of,
    is_value,
    links,
    plug,
)
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Break, Doc, Group, Text

_FOLD_GAP, _FOLD_END = Break(1), Text("}", "note")


def unfolded(depth: int, settings: Settings) -> int:
    """How many pending computations a line shows. Folding only one would make the line longer."""
    return settings.fold if 0 < settings.fold < depth - 1 else depth


def folded_around(doc: Doc, folded: int) -> Doc:
    if not folded:
        return doc
    return Group([Text(f"{{{folded} more pending:", "note"), _FOLD_GAP, doc, _FOLD_END])


def marked_term(line: Line, settings: Settings) -> tuple[Term, int]:
    """The term inside its nearest pending computations, and how many more are folded away."""
    term, unmarked, folded = marked_middle(line, settings)
    for link in unmarked:
        term = plug(link, term)
    return term, folded


def marked_middle(line: Line, settings: Settings) -> tuple[Term, list[Link], int]:
    """The inner part of the term that has marks, the unmarked links around it, and the number
    folded.
    """
    lecture = settings.detail == "lecture"
    depth = depth_of(line.context)
    folded = depth - unfolded(depth, settings)
    shown = islice(links(line.context), depth - folded)
    top = min([rewrite.depth for rewrite in line.rewrites] or [0])
    term = line.term
    seeking = is_value(term)  # If the focus is a value, the next redex is around it or beside it.
    if not seeking:
        term = _mark_next(term, lecture, is_root=not depth)
    while depth > folded and (type(term) is not Pending or 0 < top <= depth):
        term = plug(next(shown), term)
        if seeking:
            term, seeking = _mark_next(term, lecture, is_root=depth == 1), False
        if depth == top:
            changed = [hole_of(r.before)[1] for r in line.rewrites if r.before and r.depth == top]
            inner = cast(Pending, getattr(term, "part", term))  # It may be marked already.
            parts = enumerate(inner.parts)
            inner.parts = [_marked(part, "changed") if n in changed else part for n, part in parts]
        depth -= 1
    return term, list(shown), folded


def _mark_next(term: Term, lecture: bool, is_root: bool) -> Term:
    """Mark the next redex, unless it is the whole line, where a mark would set nothing apart."""
    path: list[tuple[Pending, int]] = []
    while isinstance(term, Pending) and (index := next_part(term, lecture)) is not None:
        path.append((term, index))
        term = term.parts[index]
    marked = term if is_root and not path else _marked(term, "next")
    together = lecture and _is_simple(term)
    for outer, index in reversed(path):
        parts = list(outer.parts)
        parts[index] = marked
        while together and (index := index + 1) < len(parts) and _is_simple(parts[index]):
            parts[index] = _marked(parts[index], "next")
        marked, together = Pending(outer.op, outer.env, parts), False
    return marked


def _marked(term: Term, role: str) -> Term:
    """A mark may stand as a part of a term that is only written, since parts are opaque there."""
    return cast("Term", Marked(term, role))


def _is_simple(term: Term) -> bool:
    return isinstance(term, ValueOf) and term.exp.is_simple(term.env)
