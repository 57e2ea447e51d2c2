"""Printing and formatting."""

import re
from collections.abc import Callable
from functools import partial
from typing import cast

from eopl_repl.errors import ArityError, WrongTypeError, count
from eopl_repl.languages.scheme.data import SHOWS_FIELDS, String
from eopl_repl.languages.scheme.dynamic.parameters import BuiltInParameter
from eopl_repl.languages.scheme.library.table import builtin, constant, define
from eopl_repl.languages.scheme.ports import ERRORS, OutputPort, emit, sink_of
from eopl_repl.languages.scheme.primitives import checked
from eopl_repl.languages.scheme.writing import display, printed, write
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World, charge

_DIRECTIVE = re.compile(r"~(\n\s*|.?)")
_WRITERS = {"a": display, "s": write, "e": write, "v": printed}
_LITERALS = {"%": "\n", "n": "\n", "~": "~", "\n": ""}

_PRINT_STRUCT = BuiltInParameter("print-struct", True, lambda value: value is not False)
AS_EXPRESSION = BuiltInParameter("print-as-expression", False, lambda value: value is not False)
for _parameter in (_PRINT_STRUCT, AS_EXPRESSION):
    constant(_parameter.name, _parameter)


def _text(world: World, text_of: Callable[..., str], *values: object) -> str:
    token = SHOWS_FIELDS.set(_PRINT_STRUCT.value(world) is not False)
    try:
        return text_of(*values)
    finally:
        SHOWS_FIELDS.reset(token)


def _printer(
    names: str,
    word: str,
    text_of: Callable[[Value], str],
    end: str = "",
    expression: Callable[[Value], str] | None = None,
) -> None:
    """`expression` writes the value's expression, where `print-as-expression` asks for that."""

    def in_style(world: World, value: Value) -> str:
        if expression and AS_EXPRESSION.value(world):
            from eopl_repl.languages.scheme.expressions import as_expression

            return expression(as_expression(value))
        return text_of(value)

    def print_it(world: World, value: Value, port: OutputPort | None = None) -> None:
        emit(world, _text(world, in_style, world, value) + end, port)

    define(names, f"world {word} port?", print_it, "prints it")


def _pretty(text_of: Callable[[Value], str], value: Value) -> str:
    from eopl_repl.languages.scheme.pretty import pretty

    return pretty(value, text_of)


_printer("display", "any", display)
_printer("write", "any", write)
_printer("print", "any", printed, expression=write)
_printer("displayln", "any", display, "\n")
_printer("write-line writeln pp", "any", write, "\n")
_pretty_write = partial(_pretty, write)
_printer("pretty-print eopl:pretty-print", "any", _pretty_write, "\n", _pretty_write)
_printer("pretty-write", "any", _pretty_write, "\n")
_printer("pretty-display", "any", partial(_pretty, display), "\n")
_printer("println", "any", printed, "\n", write)
_printer("write-string", "string", str)
_printer("write-char", "char", str)
define("newline", "world port?", lambda world, *port: emit(world, "\n", *port), "ends the line")


@builtin("fresh-line", "world port?", "ends the line, if one is begun")
def _fresh_line(world: World, port: OutputPort | None = None) -> None:
    if sink_of(world, port).is_mid_line(world):
        emit(world, "\n", port)


def formatted(template: str, *values: Value) -> str:
    """`~a` displays the next value, `~s` writes it, and `~%` is a new line."""
    charge(len(template))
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
    emit(world, _text(world, formatted, template, *values))


@builtin("fprintf", "world port string any*", "prints it")
def _fprintf(world: World, port: OutputPort, template: str, *values: Value) -> None:
    emit(world, _text(world, formatted, template, *values), port)


@builtin("eprintf", "world string any*", "prints it")
def _eprintf(world: World, template: str, *values: Value) -> None:
    emit(world, _text(world, formatted, template, *values), cast(OutputPort, ERRORS.value(world)))


@builtin("format", "world any any*")
def _format(world: World, first: Value, *rest: Value) -> str | None:
    """Racket's begins with the template. MIT Scheme's begins with #f, or #t to print."""
    if type(first) is String or not rest:
        return _text(world, formatted, checked("string", first), *rest)
    text = formatted(checked("string", rest[0]), *rest[1:])
    if first is False:
        return text
    emit(world, text)
    return None


def _concatenated(text_of: Callable[[Value], str], between: str, *values: Value) -> str:
    return between.join(map(text_of, values))


define("~a", "any*", partial(_concatenated, display, ""))
define("~s", "any*", partial(_concatenated, write, " "))
define("~v", "any*", partial(_concatenated, printed, " "))
