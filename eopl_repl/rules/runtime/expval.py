"""Expressed values: the extractors that check them, and how they are written."""

from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.errors import WrongTypeError
from eopl_repl.machine import printer
from eopl_repl.machine.shapes import Form, Kind, Shape, Wrap
from eopl_repl.machine.store import Location
from eopl_repl.machine.values import (
    NIL,
    NO_NAME,
    UNNAMED,
    Closure,
    EmptyList,
    Environment,
    HeapValue,
    Pair,
    Thunk,
    Value,
)
from eopl_repl.rules.runtime.form import LetForm, Word
from eopl_repl.rules.runtime.kinds import ARRAY, BOOL, CONT, LIST, MUTPAIR, NOUNS, NUM, PROC, REF
from eopl_repl.syntax.phrases import Phrase, unparse
from eopl_repl.syntax.rows import to_ascii
from eopl_repl.syntax.source import Span

_IN_MESSAGE = 12  # atoms of a value in an error
_LISTED = 8  # locations of an array. They are neighbours, so the ends of a longer one say all


class ConstructedValue(HeapValue):
    """A value that is written `(constructor field ...)`."""

    __slots__ = ()
    kind: Kind | None = None  # None for one that only an equation handles, as a phrase
    noun = ""  # for one of those

    def notation(self, budget: int) -> Shape:
        raise NotImplementedError


class Reference(ConstructedValue):
    """A location as an expressed value."""

    __slots__ = ("location",)
    kind = REF

    def __init__(self, location: Location) -> None:
        self.location = location

    def notation(self, budget: int) -> Shape:
        return self.location


class Cells(ConstructedValue):
    """Locations side by side."""

    __slots__ = ("locations",)

    def __init__(self, locations: Sequence[Location]) -> None:
        self.locations = locations


class MutablePair(Cells):
    __slots__ = ()
    kind = MUTPAIR

    def notation(self, budget: int) -> Shape:
        return Form("a-pair", *self.locations)


class Array(Cells):
    __slots__ = ()
    kind = ARRAY

    def notation(self, budget: int) -> Shape:
        if len(cells := self.locations) > _LISTED:
            return Form("an-array", cells[0], "...", cells[-1])
        return Form("an-array", *cells)


class Quoted(ConstructedValue):
    """A phrase as a value. Bare, the machine would evaluate it."""

    __slots__ = ("exp",)
    noun = "phrase"

    def __init__(self, exp: LetForm) -> None:
        self.exp = exp

    def notation(self, budget: int) -> Shape:
        return self.exp


class MessageText(ConstructedValue):
    """A text of an equation, for `print` or `error`."""

    __slots__ = ("text",)
    noun = "string"

    def __init__(self, text: str) -> None:
        self.text = text

    def notation(self, budget: int) -> Shape:
        return '"{}"'.format(self.text.replace('"', '\\"'))


class Variant(NamedTuple):
    """What `expval ::= (rational-val top bottom)` declares."""

    datatype: str
    constructor: str
    fields: tuple[str, ...]
    is_procedure: bool = False  # `apply-procedure` has an equation for it.

    @property
    def is_expval(self) -> bool:
        return self.datatype == "expval"


class DatatypeValue(printer.CompoundValue):
    """A value of a declared datatype."""

    __slots__ = ("fields", "variant")

    def __init__(self, variant: Variant, fields: Sequence[Value]) -> None:
        self.variant = variant
        self.fields = fields

    def written_parts(self) -> tuple[str, Sequence[Value], str]:
        opening = f"({self.variant.constructor}"
        return f"{opening} " if self.fields else opening, self.fields, ")"


# What a statement gives. As the result of a program, it is not printed.
VOID = DatatypeValue(Variant("expval", "void", ()), ())


def is_procedure(value: Value) -> bool:
    return type(value) is Closure or (type(value) is DatatypeValue and value.variant.is_procedure)


def location_of(value: object) -> Location | None:
    """The location that it is, or that it refers to."""
    if type(value) is Reference:
        return value.location
    return value if type(value) is Location else None


def record_of(value: Value) -> tuple[str, Sequence[Value]] | None:
    """Its label and its fields, if it is a mutable pair, an array or a thunk."""
    if isinstance(value, Cells):
        return "array" if type(value) is Array else "pair", value.locations
    if type(value) is not Thunk:
        return None
    kept = [] if value.value is None else [value.value]
    return "thunk", [value.exp, value.env, *kept]


_KINDS = {int: NUM, bool: BOOL, Closure: PROC, Pair: LIST, EmptyList: LIST, Location: REF}


def kind_of(value: Value) -> Kind | None:
    if kind := _KINDS.get(type(value)):
        return kind
    return NUM if hasattr(value, "denominator") else getattr(value, "kind", None)


def extract(kind: Kind, value: Value, span: Span | None, hint: str | None = None) -> Value:
    """The book's `expval->num` and its kin. `span` is where the value came from."""
    if kind_of(value) is not kind and not (kind is PROC and is_procedure(value)):
        summary = (
            f"{kind.extractor}: expected {with_article(NOUNS[kind])}, but found {describe(value)}"
        )
        raise WrongTypeError(summary, span, hint or _mixed_up(kind, value))
    return value.location if type(value) is Reference else value


def _mixed_up(wanted: Kind, value: Value) -> str | None:
    if type(value) is Reference:
        return "A reference is not what its location holds. For that, use deref."
    if wanted is REF:
        return "Only newref makes a reference."
    is_thrown_to = wanted is PROC and kind_of(value) is CONT
    return "A continuation is not called. Write throw ... to it." if is_thrown_to else None


def describe(value: Value) -> str:
    if type(value) is Closure:
        return f"the procedure {value.code.label}" if value.code.label else "a procedure"
    if type(value) is Thunk:
        return "a thunk"
    kind = kind_of(value)
    if kind is None and type(value) is not DatatypeValue:
        noun = "name" if type(value) is Word else getattr(value, "noun", "environment")
        return with_article(noun)
    text = printer.write(
        value,
        lambda atom: "(procedure ...)" if type(atom) is Closure else write(atom, budget=4),
        _IN_MESSAGE,
    )
    return f"the {_noun(value, kind)} {text if len(text) < 60 else text[:57] + '...'}"


def _noun(value: Value, kind: Kind | None) -> str:
    if kind is None:
        assert isinstance(value, DatatypeValue)
        return "value" if value.variant.is_expval else str(value.variant.datatype)
    end = value
    while type(end) is Pair:
        end = end.cdr
    return "pair" if type(value) is Pair and end is not NIL else NOUNS[kind]


def in_quotes(phrase: Phrase) -> str:
    """For an error, which has room for only the start of a long one."""
    text = unparse(phrase, 40)
    return f"<<{text} ...>>" if len(text) > 40 else f"<<{text}>>"


def env_name(env: Environment) -> str | None:
    return None if env.number == UNNAMED else f"ρ{env.number}"


def write(
    value: Value, lexical: bool = True, ascii: bool = False, budget: int | None = None
) -> str:
    """`lexical`: a procedure shows its environment."""

    def text(shape: Shape) -> str:
        if isinstance(shape, Form):
            return f"({' '.join([text(item) for item in shape.items])})"
        if isinstance(shape, Location):
            return str(shape.number)
        if isinstance(shape, Environment):
            name = env_name(shape) or "[]"
            return to_ascii(name) if ascii else name
        return f"<<{unparse(shape)}>>" if isinstance(shape, Phrase) else str(shape)

    def atom(value: Value) -> str:
        if type(value) is MessageText:
            return value.text
        value = Reference(value) if type(value) is Location else value
        shape = _unwrapped(value, lexical, budget or 40)
        kind = kind_of(value)
        return text(Form(kind.constructor, shape) if kind and kind is not PROC else shape)

    return printer.write(value, atom, budget)


def one_or_list(items: Sequence[Shape]) -> Shape:
    """The book writes one name bare, and the exercises write any other number as a list."""
    return items[0] if len(items) == 1 else Form(*items)


def procedure_notation(parameters: Sequence[str], *rest: Shape) -> Shape:
    named = [] if list(parameters) == [NO_NAME] else [one_or_list(parameters)]
    return Form("procedure", *named, *rest)


def notation(value: Value, lexical: bool, budget: int) -> Shape:
    kind = kind_of(value)
    if isinstance(value, (Pair, DatatypeValue)):
        shape = _listed(value, lexical, budget)
    else:
        shape = _unwrapped(value, lexical, budget)
    return Wrap(kind, shape, done=True) if kind and type(value) is not Location else shape


def _listed(whole: Pair | DatatypeValue, lexical: bool, budget: int) -> Shape:
    """The values inside it are written without their constructors."""
    left = budget

    def bare(value: Value) -> Shape:
        nonlocal left
        left -= 1
        if type(value) is DatatypeValue:
            name = value.variant.constructor
            if left < 0 and value.fields:
                return Form(name, "...")
            return Form(name, *[bare(field) for field in value.fields])
        if type(value) is not Pair:
            if type(value) is Location and type(whole) is DatatypeValue:
                value = Reference(value)
            shape = _unwrapped(value, lexical, budget)
            is_ambiguous = type(value) is Reference  # it would pass for a number
            return Wrap(REF, shape, done=True) if is_ambiguous else shape
        items = []
        while type(value) is Pair and left > 0:
            items.append(bare(value.car))
            value = value.cdr
        if value is not NIL:
            items += ["..."] if type(value) is Pair else [".", bare(value)]
        return Form(*items)

    return bare(whole)


def _unwrapped(value: Value, lexical: bool, budget: int) -> Shape:
    """Of any value but a pair or a record."""
    if type(value) is Closure:
        env = [value.env] if lexical else []
        return procedure_notation(value.code.parameters, value.code.body, *env)
    if type(value) is Thunk:
        return Form("a-thunk", value.exp, value.env)
    if isinstance(value, ConstructedValue):
        return value.notation(budget)
    if type(value) is Location:
        return str(value.number)
    if type(value) is Word:
        return value.text
    if isinstance(value, Environment):
        return value
    return Form() if value is NIL else printer.write(value, str)


def with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
