"""Parameters, string ports, and reading from them."""

from eopl_repl.errors import ParseError, WrongTypeError
from eopl_repl.languages.scheme import reader
from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.data import String, char
from eopl_repl.languages.scheme.dynamic.exns import seen_as
from eopl_repl.languages.scheme.dynamic.parameters import Parameter, parameterized
from eopl_repl.languages.scheme.library.table import builtin, constant, define
from eopl_repl.languages.scheme.ports import (
    CONSOLE,
    EOF,
    ERRORS,
    INPUT,
    OUTPUT,
    InputPort,
    OutputPort,
    Port,
    source_of,
)
from eopl_repl.languages.scheme.primitives import TYPES, satisfying
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source


@builtin("make-parameter", "caller any procedure?", "makes a parameter")
def _make_parameter(caller: Caller, value: Value, guard: Value | None = None) -> Parameter:
    extras = caller.world.extras
    number = extras["parameters"] = extras.get("parameters", 0) + 1
    return Parameter(f"#<parameter:{number}>", value, guard)


define("parameter?", "any", lambda v: isinstance(v, Parameter))
for _parameter in (OUTPUT, ERRORS, INPUT):
    constant(_parameter.name, _parameter)

TYPES["any-port"] = satisfying("a port", lambda v: isinstance(v, Port))
constant("console-i/o-port", CONSOLE)
constant("eof", EOF)
define("eof-object", "", lambda: EOF)
define("eof-object?", "any", lambda v: v is EOF)
define("port?", "any", lambda v: isinstance(v, Port))
define("output-port?", "any", lambda v: isinstance(v, OutputPort))
define("input-port?", "any", lambda v: isinstance(v, InputPort))
define("flush-output flush-output-port", "port?", lambda *_: None)
define("open-input-string", "world string", lambda _, text: InputPort(text))
define("open-output-string open-output-nowhere", "world", lambda _: OutputPort())
for _name, _word in (("", "any-port"), ("input-", "input-port"), ("output-", "port")):
    define(f"close-{_name}port", f"world {_word}", lambda world, port: port.close(world))


@builtin("get-output-string", "world port")
def _get_output_string(world: World, port: OutputPort) -> str:
    if port is CONSOLE:
        raise WrongTypeError("expected a string port, but was given the console")
    return port.text(world)


@builtin("with-output-to-string", "caller procedure", "collects what is printed")
def _with_output(caller: Caller, thunk: Value) -> Term:
    port = OutputPort()
    return parameterized(
        caller, {OUTPUT: port}, caller.calls(thunk), lambda _: String(port.text(caller.world))
    )


@builtin("call-with-output-string", "caller procedure", "makes a port")
def _call_with_output(caller: Caller, receiver: Value) -> Term:
    port = OutputPort()
    return caller.after(
        caller.calls(receiver, port),
        lambda _: String(port.text(caller.world)),
        lambda part: Form("begin", part, Form("get-output-string", port)),
    )


@builtin("with-input-from-string", "caller string procedure", "makes the string the input")
def _with_input(caller: Caller, text: str, thunk: Value) -> Term:
    return parameterized(caller, {INPUT: InputPort(text)}, caller.calls(thunk))


@builtin("call-with-input-string", "caller string procedure", "makes a port")
def _call_with_input(caller: Caller, text: str, receiver: Value) -> Term:
    return caller.calls(receiver, InputPort(text))


@builtin("read", "world input-port?")
def _read(world: World, port: InputPort | None = None) -> Value:
    port = source_of(world, port)
    text = port.take(world, reader.end_of_datum(port.text, port.position))
    try:
        datums = reader.read(Source(text))
    except ParseError as error:
        # The place of the call says more than one in a nameless string.
        fault = ParseError(error.summary)
        raise seen_as(fault, f"read: {error.summary}", "exn:fail:read") from None
    with deep_recursion():
        return datums[0].value() if datums else EOF


@builtin("read-char", "world input-port?")
def _read_char(world: World, port: InputPort | None = None) -> Value:
    port = source_of(world, port)
    return char(text) if (text := port.take(world, port.position + 1)) else EOF


@builtin("peek-char", "world input-port?")
def _peek_char(world: World, port: InputPort | None = None) -> Value:
    port = source_of(world, port)
    return char(text) if (text := port.text[port.position : port.position + 1]) else EOF


define("char-ready?", "world input-port?", lambda *_: True)


@builtin("read-line", "world input-port?")
def _read_line(world: World, port: InputPort | None = None) -> Value | str:
    port = source_of(world, port)
    line = port.take(world, port.text.find("\n", port.position) + 1 or len(port.text))
    return line.removesuffix("\n") if line else EOF


@builtin("read-string", "world index input-port?")
def _read_string(world: World, length: int, port: InputPort | None = None) -> Value | str:
    port = source_of(world, port)
    return port.take(world, port.position + length) or (EOF if length else "")


@builtin("port->string", "world input-port?")
def _rest(world: World, port: InputPort | None = None) -> str:
    port = source_of(world, port)
    return port.take(world, len(port.text))
