"""The functions with which call by need keeps an operand's value, where no location does."""

from collections.abc import Sequence

from eopl_repl.errors import WrongTypeError
from eopl_repl.machine.shapes import Shape
from eopl_repl.machine.values import Thunk, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.expval import describe
from eopl_repl.rules.runtime.primitives import Effect, RulePrimitive


def _recall(world: World, denoted: Value) -> Value:
    if type(denoted) is not Thunk:
        return denoted
    world.will_read()
    return denoted if denoted.value is None else denoted.value


def _remember(world: World, thunk: Value, value: Value) -> Value:
    if type(thunk) is not Thunk:
        raise WrongTypeError(f"remember: expected a thunk, but found {describe(thunk)}")
    world.remember(thunk, value)
    return value


def _recalled(result: Value, denoted: Value) -> Sequence[Shape]:
    if type(denoted) is not Thunk:
        return []
    return ["no value yet"] if result is denoted else ["the thunk has kept ", result]


def _remembered(result: Value, thunk: Value, value: Value) -> Sequence[Shape]:
    return ["the thunk keeps ", value]


RECALL = RulePrimitive((None,), None, _recall, effect=Effect.REMEMBERS, said=_recalled)
REMEMBER = RulePrimitive((None, None), None, _remember, effect=Effect.REMEMBERS, said=_remembered)
THUNK_FUNCTIONS = {"recall": RECALL, "remember": REMEMBER}
