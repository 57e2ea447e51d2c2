"""Built-in procedures: how one states its arguments, and how they are checked.

A signature such as "string index index?" has a word of `TYPES` for each argument; `?` marks an
optional one and `*` any number. A first word "world" or "caller" asks for that object, and says
that the procedure has an effect or goes on through the machine.

Reading an argument pays for going once through it, and a list or string that is returned is paid
for too. A function that does more than that calls `charge` itself.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from eopl_repl.errors import (
    ArityError,
    DivisionByZeroError,
    EoplError,
    InputError,
    LimitError,
    UserError,
    WrongTypeError,
    count,
)
from eopl_repl.languages.scheme.data import (
    UNSPECIFIED,
    Char,
    Opaque,
    String,
    Symbol,
    Vector,
    affordable,
    elements,
    is_number,
    is_stream_pair,
    new_list,
)
from eopl_repl.languages.scheme.writing import brief
from eopl_repl.machine import costs
from eopl_repl.machine.arithmetic import SMALL
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import NIL, Closure, Pair, Value
from eopl_repl.machine.world import charge

# What follows a built-in's name in a reason. It may depend on how things came out.
Effect: TypeAlias = str | Callable[[Term], str] | None


class Type(NamedTuple):
    description: str
    convert: Callable[[Value], Any]  # to what the function takes; None if it is of another type


def satisfying(description: str, test: Callable[[Value], bool]) -> Type:
    return Type(description, lambda value: value if test(value) else None)


def is_procedure(value: Value) -> bool:
    return isinstance(value, (Closure, Primitive))


def is_integer(value: Value) -> bool:
    return type(value) is int or (type(value) is float and value.is_integer())


def _length(value: Value) -> int | None:
    """The size of something to be made."""
    if is_number(value):
        affordable(value)
    if type(value) is not int or value < 0:
        return None
    charge(costs.of_slots(value))
    return value


def _number(value: Value) -> Value | None:
    if type(value) is int:
        if not -SMALL < value < SMALL:
            charge(costs.size(value))
    elif type(value) is Fraction:
        charge(costs.size(value) + costs.of_quotient(value.numerator, value.denominator))
    elif type(value) is not float:
        return None
    return value


def _paid(text: str) -> str:
    charge(costs.of_text(text))
    return text


TYPES = {
    "any": Type("a value", lambda v: v),
    "number": Type("a number", _number),
    "integer": Type("an integer", lambda v: _number(v) if is_integer(v) else None),
    "exact": Type("an exact integer", lambda v: _number(v) if type(v) is int else None),
    "index": Type(
        "an exact integer from 0 up", lambda v: _number(v) if type(v) is int and v >= 0 else None
    ),
    "length": Type("an exact integer from 0 up", _length),
    "pair": Type("a pair", lambda v: v if type(v) is Pair else None),
    "list": Type("a list", elements),
    # A list that is walked a pair at a time, and so is checked a pair at a time.
    "pairs": Type("a list", lambda v: v if v is NIL or type(v) is Pair else None),
    "symbol": Type("a symbol", lambda v: _paid(v.name) if type(v) is Symbol else None),
    "string": Type("a string", lambda v: _paid(v.text) if type(v) is String else None),
    # A string that is not read through, and so is not paid for.
    "text": Type("a string", lambda v: v.text if type(v) is String else None),
    "mutable-string": satisfying("a string", lambda v: type(v) is String),
    "char": Type("a character", lambda v: v.text if type(v) is Char else None),
    "vector": Type("a vector", lambda v: v.items if type(v) is Vector else None),
    "procedure": satisfying("a procedure", is_procedure),
    "stream": satisfying("a stream", lambda v: v is NIL or is_stream_pair(v)),
    "stream-pair": satisfying("a stream that is not empty", is_stream_pair),
}

# What a function's Python result stands for.
_RESULTS: dict[type, Callable[[Any], Value]] = {
    str: lambda text: String(_paid(text)),
    list: new_list,
    type(None): lambda _: UNSPECIFIED,
}


class Primitive(Opaque):
    owner: Value | None = None  # the datatype or grammar that it was made from

    def __init__(
        self, name: str, signature: str, function: Callable[..., Any], effect: Effect = None
    ) -> None:
        words = signature.split()
        self.name = name
        self.function = function
        self.effect = effect
        self.needs = words.pop(0) if words and words[0] in ("world", "caller") else None
        self.rest = TYPES[words.pop()[:-1]] if signature.endswith("*") else None
        self.types = [TYPES[word.rstrip("?")] for word in words]
        self.fewest = len(words) - signature.count("?")
        self.most = None if self.rest else len(words)
        # The same function for two exact integers, which need no checks.
        self.on_integers: Callable[[int, int], Value] | None = None

    def written(self) -> str:
        return f"#<procedure:{self.name}>"

    def in_term(self) -> str:
        return self.name

    def apply(self, arguments: Sequence[Value], needed: object = None) -> Term:
        types, given = self.types, len(arguments)
        if given != len(types):
            if given < self.fewest or (self.rest is None and given > len(types)):
                raise wrong_count(self.name, self.fewest, self.most, given)
            if self.rest is not None:
                charge(costs.of_arguments(given))
                types = types + [self.rest] * (given - len(types))
        try:
            item = types[0].convert(arguments[0]) if given == 1 and needed is None else None
            if item is not None:
                result = self.function(item)  # the commonest call, at half the cost
            else:
                result = self.function(*_converted(arguments, types, needed))
        except (EoplError, ArithmeticError) as error:
            raise self.blamed(error) from None
        return _RESULTS[type(result)](result) if type(result) in _RESULTS else result

    def blamed(self, error: Exception) -> EoplError:
        """The error, with this procedure's name in front of its message."""
        if isinstance(error, ZeroDivisionError):
            error = DivisionByZeroError("division by zero")
        elif not isinstance(error, EoplError):
            error = LimitError("the number is too big")
        if isinstance(error, LimitError) and error.summary.startswith("Stopped"):
            return error  # a limit on the whole run is no one procedure's fault
        if not isinstance(error, (UserError, InputError, ArityError)) and error.span is None:
            error.summary = f"{self.name}: {error.summary[0].lower()}{error.summary[1:]}"
        return error


def _converted(arguments: Sequence[Value], types: Sequence[Type], needed: object) -> list[Any]:
    converted = [] if needed is None else [needed]
    for index, argument in enumerate(arguments):
        if (item := types[index].convert(argument)) is None:
            place = f" as argument {index + 1}" if len(arguments) > 1 else ""
            raise wrong_type(types[index].description + place, argument)
        converted.append(item)
    return converted


def checked(word: str, value: Value) -> Any:
    """A part of an argument, converted as a signature's word would."""
    if (converted := TYPES[word].convert(value)) is None:
        raise wrong_type(TYPES[word].description, value)
    return converted


def wrong_type(expected: str, value: Value) -> WrongTypeError:
    hint = None
    if value is UNSPECIFIED:
        hint = "That is what define, set! and display give, and an if or cond with no true test."
    elif is_procedure(value):
        hint = "To call a procedure, put it in parentheses with its arguments."
    return WrongTypeError(f"expected {expected}, but was given {brief(value)}", hint=hint)


def wrong_count(name: str, fewest: int, most: int | None, given: int) -> ArityError:
    if most is None:
        wanted = f"at least {count(fewest, 'argument')}"
    else:
        wanted = count(most, "argument") if most == fewest else f"{fewest} to {most} arguments"
    return ArityError(f"{name} takes {wanted}, but was given {given}")
