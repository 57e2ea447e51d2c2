"""Types. They share structure, so one that is exponentially long to write is still small."""

import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Final, Literal, NamedTuple, TypeAlias

from eopl_repl.machine.values import HeapValue
from eopl_repl.rules.annotations import ARROW as ARROW
from eopl_repl.rules.annotations import CONSTRUCTORS as CONSTRUCTORS
from eopl_repl.syntax.phrases import Phrase
from eopl_repl.syntax.source import Span

FORALL: Final = "forall"

# A time is a number of bindings in the substitution.
AS_STATED: Final = 0
NOW: Final = sys.maxsize

clock = count()


class Variable(HeapValue):
    """An unknown type. One that is bound at the time AS_STATED is only another's alias."""

    __slots__ = ("bound", "causes", "end", "name", "of", "rank", "when")

    def __init__(self, name: str = "", of: Phrase | Span | None = None) -> None:
        self.name = name
        self.of = of  # the expression or the bound variable whose type it is
        self.rank = next(clock)  # that of the oldest variable whose type holds this one
        self.bound: Type | None = None
        self.when = NOW
        self.end: Type | None = None  # further along the chain of bindings, to save the walk
        self.causes: tuple[Phrase, ...] = ()  # the expressions whose equations bound it


class Constructed(HeapValue):
    """`int`, `listof t` or `(t1 * t2 -> t)`."""

    __slots__ = ("demand", "name", "parts")

    def __init__(
        self, name: str, parts: Sequence["Type"] = (), demand: "Demand | None" = None
    ) -> None:
        self.name = name
        self.parts = parts
        self.demand = demand

    def is_like(self, other: "Constructed") -> bool:
        return self.name == other.name and len(self.parts) == len(other.parts)


Type: TypeAlias = Variable | Constructed


class Demand(NamedTuple):
    """Where a constructor came from: `form` says that `subject` has the type `whole`."""

    how: Literal["is", "needs", "declares"]
    form: Phrase
    subject: Phrase | Span
    whole: Type


class _SchemeFields(NamedTuple):
    type: Type
    since: int  # by the clock, when its `let` began


class Scheme(_SchemeFields, HeapValue):
    """A polymorphic type. Each use gets new variables for those that nothing older can reach."""

    def is_generic(self, variable: Variable) -> bool:
        return variable.rank >= self.since


def resolved(type_: Type, time: int = NOW) -> Type:
    """Its outermost layer under the substitution of that time."""
    if time != NOW:
        while isinstance(type_, Variable) and type_.bound and type_.when <= time:
            type_ = type_.bound
        return type_
    passed = []
    while isinstance(type_, Variable) and type_.bound:
        passed.append(type_)
        type_ = type_.end or type_.bound
    for variable in passed:
        variable.end = type_
    return type_


def parts_of(type_: Type) -> Iterator[Type]:
    """It and all that is inside it, each once, inner ones first."""
    seen: set[Type] = set()
    waiting = [(resolved(type_), False)]
    while waiting:
        part, is_open = waiting.pop()
        if is_open:
            yield part
        elif part not in seen:
            seen.add(part)
            waiting.append((part, True))
            if isinstance(part, Constructed):
                waiting += [(resolved(inner), False) for inner in part.parts[::-1]]


def copied(type_: Type, renew: Callable[[Variable], Type], spend: Callable[[int], None]) -> Type:
    """With each unbound variable replaced."""
    copies: dict[Type, Type] = {}
    for part in parts_of(type_):
        spend(3)
        if isinstance(part, Variable):
            copies[part] = renew(part)
        else:
            inner = [copies[resolved(one)] for one in part.parts]
            copies[part] = type(part)(part.name, inner, part.demand)
    return copies[resolved(type_)]
