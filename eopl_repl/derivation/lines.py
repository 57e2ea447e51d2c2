"""A line of a derivation, in any style, before it is written out."""

from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.derivation.run import Rewrite
from eopl_repl.machine.terms import (
    Context,
    Expression,
    Pending,
    Term,
    ValueOf,
    is_value,
    plug,
)
from eopl_repl.machine.world import Moment


class Line(NamedTuple):
    """The whole computation, which is `term` in `context`, and how it got there."""

    number: int
    term: Term
    context: Context
    moment: Moment
    rewrites: Sequence[Rewrite]  # none on the first line of a top-level expression
    form: int  # which top-level expression it belongs to
    known: int  # the number of frames that earlier lines have named
    stored: int = 0  # the changes to the store that were made before it
    own: object = None  # what a style has worked out about it, for its writer

    @property
    def top_level(self) -> Expression | None:
        """The expression that the line begins, if it is the first line of one."""
        return self.term.exp if isinstance(self.term, ValueOf) and not self.rewrites else None

    @property
    def output(self) -> str:
        return "".join([rewrite.output for rewrite in self.rewrites])


def next_redex(line: Line) -> ValueOf | Pending | None:
    """What the machine will rewrite next. None where the line is a value."""
    term = plug(line.context, line.term) if line.context and is_value(line.term) else line.term
    while isinstance(term, Pending) and (index := next_part(term, lecture=True)) is not None:
        term = term.parts[index]
    return None if is_value(term) else term


def next_part(term: Pending, lecture: bool) -> int | None:
    for index, part in enumerate(term.parts):
        if isinstance(part, (ValueOf, Pending)) and not (lecture and term.op.is_literal(index)):
            return index
    return None
