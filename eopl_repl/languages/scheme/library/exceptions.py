"""The errors that a program raises, and what it can ask of one that it has caught."""

from collections.abc import Callable, Sequence
from functools import partial

from eopl_repl.errors import ArityError, NoMatchError, UserError, WrongTypeError
from eopl_repl.languages.scheme.data import String, Symbol
from eopl_repl.languages.scheme.dynamic.exns import MARKS, Exn, seen_as
from eopl_repl.languages.scheme.dynamic.handlers import raise_value
from eopl_repl.languages.scheme.library.output import formatted
from eopl_repl.languages.scheme.library.table import builtin, define
from eopl_repl.languages.scheme.primitives import TYPES, satisfying
from eopl_repl.languages.scheme.writing import printed, write
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World

_IRRITANT = 200  # atoms of a value in an error's message
_MADE = ("exn", "exn:fail", "exn:fail:contract", "exn:fail:user")
_OTHERS = (
    "exn:break exn:fail:contract:arity exn:fail:contract:divide-by-zero exn:fail:contract:variable "
    "exn:fail:filesystem exn:fail:read exn:fail:syntax"
)


def _is_a(structure: str, value: Value) -> bool:
    return isinstance(value, Exn) and value.is_a(structure)


def _make(structure: str, message: str, marks: Value) -> Exn:
    return Exn(structure, message)


TYPES["exn"] = satisfying("an exception", lambda v: isinstance(v, Exn))
for _structure in (*_MADE, *_OTHERS.split()):
    define(f"{_structure}?", "any", partial(_is_a, _structure))
for _structure in _MADE:
    define(f"{_structure} make-{_structure}", "string any", partial(_make, _structure))
define("exn:misc:match?", "any", lambda v: isinstance(v, Exn) and type(v.error) is NoMatchError)
define("exn-message", "exn", lambda exn: exn.message)
define("exn-continuation-marks", "exn", lambda _: MARKS)
define("current-continuation-marks", "", lambda: MARKS)


@builtin("raise", "world any any?")
def _raise(world: World, value: Value, barrier: Value = True) -> None:
    raise raise_value(value)


def _message(
    first: Value, irritants: Sequence[Value], text_of: Callable[[Value, int], str] = write
) -> str:
    start = first.text if type(first) is String else write(first, _IRRITANT)
    return " ".join([start, *[text_of(irritant, _IRRITANT) for irritant in irritants]])


def _error(structure: str, world: World, first: Value, *rest: Value) -> None:
    """A message and irritants, or the name of the one who complains and then a format."""
    if type(first) is not Symbol or not rest or type(rest[0]) is not String:
        label = "error: " if type(first) is Symbol else ""
        rackets = label + _message(first, rest, printed)
        raise seen_as(UserError(_message(first, rest)), rackets, structure)
    try:
        message = formatted(rest[0].text, *rest[1:])
    except (ArityError, WrongTypeError):
        message = _message(rest[0], rest[1:])
    error = UserError(f"{first.name.removesuffix(':')}: {message.rstrip()}")
    raise seen_as(error, f"{first.name}: {message}", structure)


define("error eopl:error", "world any any*", partial(_error, "exn:fail"))
define("raise-user-error", "world any any*", partial(_error, "exn:fail:user"))


def _bad_argument(template: str, world: World, who: str, expected: str, value: Value) -> None:
    message = template.format(who, expected, printed(value, _IRRITANT))
    raise seen_as(UserError(message), message, "exn:fail:contract")


for _name, _template in (
    ("raise-argument-error", "{}: contract violation\n  expected: {}\n  given: {}"),
    ("raise-type-error", "{}: expected argument of type <{}>; given: {}"),
):
    define(_name, "world symbol string any", partial(_bad_argument, _template))


@builtin("assert", "world any any*")
def _assert(world: World, holds: Value, *reason: Value) -> None:
    if holds is False:
        raise UserError(
            "Assertion failed" + (f": {_message(reason[0], reason[1:])}" if reason else "")
        )
