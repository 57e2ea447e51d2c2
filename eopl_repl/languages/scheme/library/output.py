"""Printing, formatting, and the errors that a program raises."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from eopl_repl.errors import ArityError, UserError, WrongTypeError, count
from eopl_repl.languages.scheme.data import Marker, String, Symbol
from eopl_repl.languages.scheme.library.table import builtin, constant, define
from eopl_repl.languages.scheme.primitives import TYPES, checked, satisfying
from eopl_repl.languages.scheme.writing import display, printed, write
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World

_SCREEN = Marker("console")  # the only port
_DIRECTIVE = re.compile(r"~(\n\s*|.?)")
_WRITERS = {"a": display, "s": write, "e": write, "v": printed}
_LITERALS = {"%": "\n", "n": "\n", "~": "~", "\n": ""}
_IRRITANT = 200  # atoms of a value in an error's message

TYPES["port"] = satisfying("the console, which is the only port", lambda v: v is _SCREEN)
constant("console-i/o-port", _SCREEN)
define("current-output-port current-error-port", "", lambda: _SCREEN)
define("output-port? port?", "any", lambda v: v is _SCREEN)
define("flush-output flush-output-port", "port?", lambda *_: None)


def _emit(world: World, text: str) -> None:
    if text:
        world.write(text)
        world.extras["mid-line"] = not text.endswith("\n")


def _printer(names: str, word: str, text_of: Callable[[Value], str], end: str = "") -> None:
    def print_it(world: World, value: Value, port: Value = None) -> None:
        _emit(world, text_of(value) + end)

    define(names, f"world {word} port?", print_it, "prints it")


_printer("display", "any", display)
_printer("write", "any", write)
_printer("print", "any", printed)
_printer("displayln", "any", display, "\n")
_printer("write-line writeln pp pretty-print eopl:pretty-print", "any", write, "\n")
_printer("println", "any", printed, "\n")
_printer("write-string", "string", str)
_printer("write-char", "char", str)
define("newline", "world port?", lambda world, *_: _emit(world, "\n"), "ends the line")
define(
    "fresh-line",
    "world port?",
    lambda world, *_: _emit(world, "\n" * world.extras.get("mid-line", False)),
    "ends the line, if one is begun",
)


def formatted(template: str, *values: Value) -> str:
    """`~a` displays the next value, `~s` writes it, and `~%` is a new line."""
    directives = [letter.lower() for letter in _DIRECTIVE.findall(template)]
    for letter in directives:
        if letter not in _WRITERS and letter[:1] not in _LITERALS:
            hint = "Use ~a, ~s, ~% or ~~."
            raise WrongTypeError(f"~{letter} is not a directive of a format", hint=hint)
    if (wanted := sum(letter in _WRITERS for letter in directives)) != len(values):
        summary = f"The format {write(String(template))} takes {count(wanted, 'value')}"
        raise ArityError(f"{summary}, but was given {len(values)}")
    waiting = iter(values)

    def replacement(found: re.Match[str]) -> str:
        letter = found[1].lower()
        return _WRITERS[letter](next(waiting)) if letter in _WRITERS else _LITERALS[letter[0]]

    return _DIRECTIVE.sub(replacement, template)


@builtin("printf eopl:printf", "world string any*", "prints it")
def printf(world: World, template: str, *values: Value) -> None:
    _emit(world, formatted(template, *values))


@builtin("format", "world any any*")
def _format(world: World, first: Value, *rest: Value) -> str | None:
    """Racket's begins with the template. MIT Scheme's begins with #f, or #t to print."""
    if type(first) is String or not rest:
        return formatted(checked("string", first), *rest)
    text = formatted(checked("string", rest[0]), *rest[1:])
    if first is False:
        return text
    _emit(world, text)
    return None


def _concatenated(text_of: Callable[[Value], str], between: str, *values: Value) -> str:
    return between.join(map(text_of, values))


define("~a", "any*", partial(_concatenated, display, ""))
define("~s", "any*", partial(_concatenated, write, " "))


def _message(first: Value, irritants: Sequence[Value]) -> str:
    start = first.text if type(first) is String else write(first, _IRRITANT)
    return " ".join([start, *[write(irritant, _IRRITANT) for irritant in irritants]])


@builtin("error eopl:error", "world any any*")
def _error(world: World, first: Value, *rest: Value) -> None:
    """A message and irritants, or the name of the one who complains and then a format."""
    if type(first) is not Symbol or not rest or type(rest[0]) is not String:
        raise UserError(_message(first, rest))
    try:
        message = formatted(rest[0].text, *rest[1:])
    except (ArityError, WrongTypeError):
        message = _message(rest[0], rest[1:])
    raise UserError(f"{first.name.removesuffix(':')}: {message.rstrip()}")


@builtin("assert", "world any any*")
def _assert(world: World, holds: Value, *reason: Value) -> None:
    if holds is False:
        raise UserError(
            "Assertion failed" + (f": {_message(reason[0], reason[1:])}" if reason else "")
        )
