"""How a rule says what its term looks like. Writing shapes and reading them back is done elsewhere.

A shape is one of the classes here, or a leaf: a `str` (a plain word), a phrase (`<<exp>>`), a term
or a value that has a shape of its own, or a `Group`, which is a shape that is already written.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias, Union

from eopl_repl.machine.values import Environment, Value
from eopl_repl.syntax.layout import Group
from eopl_repl.syntax.phrases import Phrase


class Computation:
    """A term that has no value yet. `terms.py` has the two kinds, and each gives its own shape."""

    __slots__ = ()


_Notation: TypeAlias = "Form | Wrap | Unwrap | Extension | StoreName | InStore | At | Bare | Marked"
Shape: TypeAlias = Union[str, Phrase, Value, Computation, Group, "_Notation"]


class Kind(NamedTuple):
    """A variant of the book's `expval`."""

    constructor: str
    extractor: str
    # When the lecture writes the constructor around a value; "alone" is outside its extractor.
    in_lecture: Literal["always", "alone", "never"]
    brackets: bool = False  # written ⌈n⌉ and ⌊v⌋, which cancel


class Form:
    """`(head a b)`."""

    __slots__ = ("items",)

    def __init__(self, *items: Shape) -> None:
        self.items = items


def dots_if(is_cut: bool) -> list[str]:
    """The `...` that stands in a form for the items that are left out, if any are."""
    return ["..."] if is_cut else []


class Wrap(NamedTuple):
    """`⌈part⌉` or `(bool-val part)`."""

    kind: Kind
    part: Shape
    done: bool = False  # True for a value, and False around work that is still to do.


class Unwrap(NamedTuple):
    """`⌊part⌋` or `(expval->bool part)`."""

    kind: Kind
    part: Shape
    literal: str | None = None  # what the lecture writes in its place from the start
    # False if the equation has no extractor here, and takes the part as it is.
    written: bool = True


class Extension(NamedTuple):
    """`[x=part,y=part]parent`. A name whose part is None stands alone, as `...` does."""

    bindings: Sequence[tuple[str, Shape | None]]
    parent: Shape | None  # None for the empty environment


class StoreName(NamedTuple):
    """`σ2`."""

    number: int


class InStore(NamedTuple):
    """A side of the book's judgement: `(value-of <<exp>> ρ σ0)`, or `(val,σ1)`."""

    term: Shape
    store: StoreName


class Marked(NamedTuple):
    """A part of a term that is highlighted: it has just changed, or is rewritten next."""

    part: Shape
    role: str


class At(NamedTuple):
    """`part|E1`."""

    part: Shape
    env: Environment


class Bare(NamedTuple):
    """A phrase without the brackets around it."""

    phrase: Phrase


class Reason(NamedTuple):
    """Why a line follows from the one above."""

    rule: str
    effect: Sequence[Shape] = ()  # written with nothing between the pieces
    place: Environment | None = None  # adds " in ρ1", where environments go by name
    actor: str = ""  # who does the work, in Scheme's environment model
    weight: int = 0  # a line of several rewrites gives only its weightiest reasons
    case: object = None  # which of the rule's equations it used, where it has several
    reads_store: bool = False  # adds " in σ2"


class Equation(NamedTuple):
    """A rule as `:rules` lists it."""

    rule: str
    left: str
    right: str
    case: object = None  # as a reason that rests on this equation gives it
