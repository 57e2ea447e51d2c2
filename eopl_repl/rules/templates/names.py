"""What the names of an equation stand for, in one use of it."""

from collections.abc import Mapping
from typing import Any

from eopl_repl.machine.values import Closure, Thunk
from eopl_repl.syntax.source import Span


class Names(dict[str, Any]):
    """Its keys are metavariables, parameters and the names that `let` gives.

    In the picture of a term that is still to come, a name with no value yet stands for its own
    spelling.
    """

    __slots__ = ("built", "called", "done", "label", "site", "thunk")

    def __init__(self, bound: Mapping[str, Any], site: Span) -> None:
        super().__init__(bound)
        self.site = site  # where the form stands whose equation is at work
        self.label: str | None = None  # the name that this form is being bound to
        self.called: Closure | None = None  # the procedure that is being applied
        self.thunk: Thunk | None = None  # the one that the left side has taken apart
        self.done = 0  # how many parts of a `begin`, an `and` or an `or` have their values
        self.built: dict[object, Any] = {}  # what each template has made of these names so far

    def adding(self, more: Mapping[str, Any]) -> "Names":
        names = Names(self, self.site)
        names.update(more)
        names.label, names.called, names.thunk = self.label, self.called, self.thunk
        return names
