"""Evaluations that have begun and not ended, as the contexts of a run's rewrites tell."""

from typing import Generic, TypeVar

from eopl_repl.derivation.run import Rewrite
from eopl_repl.machine.terms import Context, depth_of, is_value, outside_of

Item = TypeVar("Item")


class Nesting(Generic[Item]):
    """A stack of items, each of which ends when a value arrives in the context it began in."""

    def __init__(self) -> None:
        self._open: list[tuple[Context, Item]] = []
        # The stack heights of the items whose pending work was replaced by a jump.
        self._diverted: set[int] = set()

    def __len__(self) -> int:
        return len(self._open)

    @property
    def innermost(self) -> Item:
        return self._open[-1][1]

    def begin(self, context: Context, item: Item) -> None:
        self._open.append((context, item))
        self._diverted.discard(len(self._open))

    def is_tail(self, context: Context) -> bool:
        """Whether a value in this context is the innermost item's value too."""
        return bool(self._open) and self._open[-1][0] is context

    def abandoned(self, rewrite: Rewrite) -> list[Item]:
        """Pop and return the items that this rewrite jumps out of."""
        items = []
        if rewrite.context is not rewrite.before:
            kept = _shared_depth(rewrite.before, rewrite.context)
            while self._open and depth_of(self._open[-1][0]) > kept:
                items.append(self._open.pop()[1])
            # A handler carries on the work of its `try`, so only a jump with a value replaces work.
            if self._open and depth_of(self._open[-1][0]) == kept and is_value(rewrite.term):
                self._diverted.add(len(self._open))
        return items

    def finished(self, rewrite: Rewrite) -> list[tuple[Item, str]]:
        """Pop and return the items this rewrite gives a value, each with a remark on any jump."""
        items, remark = [], ""
        while self.is_tail(rewrite.context) and is_value(rewrite.term):
            if len(self._open) in self._diverted:
                remark = "after a jump"
            items.append((self._open.pop()[1], remark))
        return items


def _shared_depth(one: Context, other: Context) -> int:
    while one and other and one is not other:
        if depth_of(one) < depth_of(other):
            one, other = other, one
        one = outside_of(one)
    return depth_of(one) if other else 0
