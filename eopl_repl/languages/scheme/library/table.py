"""The table of built-in names, and the ways to enter one."""

from collections.abc import Callable
from itertools import pairwise
from operator import eq, ge, gt, le, lt
from typing import Any, TypeVar

from eopl_repl.errors import WrongTypeError
from eopl_repl.languages.scheme.primitives import Effect, Primitive
from eopl_repl.languages.scheme.writing import brief
from eopl_repl.machine.values import Value

Function = TypeVar("Function", bound=Callable[..., Any])

LIBRARY: dict[str, Value] = {}
ORDERS = {"=": eq, "<": lt, ">": gt, "<=": le, ">=": ge}


def define(names: str, signature: str, function: Callable[..., Any], effect: Effect = None) -> None:
    """Enter a procedure under each of its names."""
    for name in names.split():
        assert name not in LIBRARY, name
        LIBRARY[name] = Primitive(name, signature, function, effect)


def builtin(names: str, signature: str, effect: Effect = None) -> Callable[[Function], Function]:
    def enter(function: Function) -> Function:
        define(names, signature, function, effect)
        return function

    return enter


def primitive_named(name: str) -> Primitive:
    procedure = LIBRARY[name]
    assert isinstance(procedure, Primitive)
    return procedure


def constant(names: str, value: Value) -> None:
    LIBRARY.update(dict.fromkeys(names.split(), value))


def chained(holds: Callable[[Any, Any], bool]) -> Callable[..., bool]:
    """A comparison of any number of arguments, each with the next."""
    return lambda *items: all(holds(a, b) for a, b in pairwise(items))


def index_into(length: int, index: int) -> int:
    if index >= length:
        hint = f"The length is {length}, and indexes count from 0."
        raise WrongTypeError(f"index {brief(index)} is out of range", hint=hint)
    return index


def stretch(length: int, start: int = 0, end: int | None = None) -> slice:
    end = length if end is None else end
    if not start <= end <= length:
        summary = f"{brief(start)} to {brief(end)} is out of range"
        raise WrongTypeError(summary, hint=f"The length is {length}.")
    return slice(start, end)
