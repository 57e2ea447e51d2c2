"""What Scheme's expressions have in common, and the table of special forms."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme import hats
from eopl_repl.languages.scheme.datums import Datum, Listing
from eopl_repl.machine.shapes import At, Form, Reason, Shape
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment, Value
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Concrete, unparse

if TYPE_CHECKING:
    from eopl_repl.languages.scheme.forms.analysis import Analyzer


class SchemeForm(Expression):
    operands: tuple["SchemeForm", ...] = ()
    later: Sequence["SchemeForm"] = ()  # the subexpressions that are not operands
    literal = False
    value: Value  # a literal's
    # If it is only constants, names, lambdas and calls of names: the names that it calls.
    operators: frozenset[str] | None = None
    height = 0  # of its tree, if it has a shortcut that changes nothing
    runs_on = True
    first = "the operands"  # what its unfolding sets out to evaluate

    def __init__(self, datum: Datum, *operands: "SchemeForm") -> None:
        self.datum = datum
        self.span = datum.span
        self.operands = operands

    def is_literal(self, index: int) -> bool:
        return self.operands[index].literal

    def is_simple(self, env: Environment) -> bool:
        return self.operators is not None

    def value_of_notation(self, env: Environment) -> Shape:
        return At(self, env)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        if settings.detail == "lecture":
            pairs = zip(self.operands, parts, strict=True)
            parts = [operand.value if operand.literal else part for operand, part in pairs]
        return self.shape(parts, env)

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        """The pending form, with `parts` in the places of its operands."""
        return Form(*parts)

    def unfolding(self, env: Environment) -> Sequence[Reason]:
        return [hats.evaluator(self.name, f"evaluate {self.first} in ", env, weight=hats.READING)]

    def concrete(self) -> Concrete:
        return self.datum.concrete()

    def inner_phrases(self) -> Sequence["SchemeForm"]:
        return [*self.operands, *self.later]

    def abstract(self) -> Sequence[object]:
        return [f"{self.name}-exp", *self.inner_phrases()]


class Binder(SchemeForm):
    """A form that gives names to the values of its operands."""

    def __init__(self, datum: Datum, *operands: SchemeForm) -> None:
        super().__init__(datum, *operands)
        # With only constants to evaluate, a line for that would repeat the line above.
        self.eager = all(operand.literal for operand in operands)


Analysis: TypeAlias = Callable[[Listing, "Analyzer"], SchemeForm]


class SpecialForm(NamedTuple):
    analyse: Analysis
    usage: str
    meaning: str  # of the usage in a frame E; empty if its reasons cite another rule
    fewest: int  # parts after the keyword
    most: int | None


SPECIAL_FORMS: dict[str, SpecialForm] = {}


def special(
    usage: str, fewest: int, most: int | None = None, meaning: str = ""
) -> Callable[[Analysis], Analysis]:
    """Enter the special form whose keyword begins `usage`."""

    def enter(analyse: Analysis) -> Analysis:
        keyword = usage.strip("()").split()[0]
        SPECIAL_FORMS[keyword] = SpecialForm(analyse, usage, meaning, fewest, most)
        return analyse

    return enter


class Malformed(ParseError):
    """A part of a special form is wrong. The analyzer adds the form's keyword and usage."""

    def __init__(self, expected: str, found: Datum) -> None:
        text = unparse(found, 40)
        shown = text if len(text) <= 40 else f"{text[:37]}..."
        super().__init__(f"expected {expected}, but found {shown}", found.span)


def name_of(datum: Datum) -> str:
    if datum.name is None:
        raise Malformed("a name", datum)
    return datum.name


def parts_of(
    datum: Datum, expected: str, fewest: int = 0, most: int | None = None
) -> Sequence[Datum]:
    """The items of a proper list of a fitting length."""
    if not isinstance(datum, Listing) or datum.tail or len(datum.items) < fewest:
        raise Malformed(expected, datum)
    if most is not None and len(datum.items) > most:
        raise Malformed(expected, datum)
    return datum.items


def distinct_names(datums: Sequence[Datum]) -> tuple[str, ...]:
    seen: dict[str, None] = {}
    for datum in datums:
        if name_of(datum) in seen:
            raise ParseError(f"{datum.name} is named twice here", datum.span)
        seen[name_of(datum)] = None
    return tuple(seen)


def defined_names(datums: Sequence[Datum]) -> Iterator[str]:
    for datum in datums:
        if isinstance(datum, Listing) and datum.head == "define" and len(datum.items) > 1:
            target = datum.items[1]
            while isinstance(target, Listing) and target.items:
                target = target.items[0]
            if target.name:
                yield target.name
