"""Parameters: procedures whose value `parameterize` changes while its body is pending.

`World.dynamic` maps each one that is changed to its cell. Whatever saves a context saves that too.
"""

from collections.abc import Callable, Mapping
from functools import partial

from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.data import UNSPECIFIED
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Term, is_value
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World


class Parameter(Primitive):
    """`guard` is a procedure that converts each new value."""

    def __init__(self, name: str, value: Value, guard: Value | None = None) -> None:
        super().__init__(name, "caller any?", self._call, _effect)
        self.guard = guard
        self._cell = [value]

    def written(self) -> str:
        return "#<procedure:parameter-procedure>"

    def value(self, world: World) -> Value:
        return self._current(world)[0]

    def set(self, world: World, value: Value) -> None:
        world.set_item(self._current(world), 0, self.checked(value))

    def checked(self, value: Value) -> Value:
        return value

    def _own(self, world: World) -> list[Value]:
        return self._cell

    def _current(self, world: World) -> list[Value]:
        return world.dynamic.get(self) or self._own(world)

    def _call(self, caller: Caller, new: Value | None = None) -> Term:
        if new is None:
            return self.value(caller.world)

        def store(value: Value) -> Value:
            self.set(caller.world, value)
            return UNSPECIFIED

        if self.guard is None:
            return store(new)
        return caller.after(caller.calls(self.guard, new), store, partial(Form, "store", self))


class BuiltInParameter(Parameter):
    """Every session shares the library, so each keeps the value in its own world."""

    def __init__(self, name: str, value: Value, check: Callable[[Value], Value]) -> None:
        super().__init__(name, value)
        self._check = check

    def checked(self, value: Value) -> Value:
        return self._check(value)

    def _own(self, world: World) -> list[Value]:
        cell: list[Value] = world.extras.setdefault(self.name, [*self._cell])
        return cell


def _effect(result: Term) -> str:
    return "gives its value" if is_value(result) and result is not UNSPECIFIED else "is set"


def parameterized(
    caller: Caller,
    changes: Mapping[Parameter, Value],
    body: Term,
    finish: Callable[[Value], Term] = lambda value: value,
) -> Term:
    """The changes begin at once, and last until `body` has its value."""
    world, outside = caller.world, caller.world.dynamic
    world.dynamic = {**outside, **{p: [p.checked(value)] for p, value in changes.items()}}

    def leave(value: Value) -> Term:
        world.dynamic = outside
        return finish(value)

    rows = Form(*[Form(*row) for row in changes.items()])
    return caller.after(body, leave, partial(Form, "parameterize", rows), "is done")
