"""The functions that an equation may also call where the language has a store."""

from collections.abc import Callable, Iterator, Sequence
from typing import cast

from eopl_repl.errors import LimitError, WrongTypeError
from eopl_repl.machine import costs
from eopl_repl.machine.shapes import Kind, Shape
from eopl_repl.machine.store import Location
from eopl_repl.machine.values import Thunk, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.expval import Array, MutablePair, Reference, describe
from eopl_repl.rules.runtime.kinds import ARRAY, MUTPAIR, NUM, REF
from eopl_repl.rules.runtime.primitives import Effect, RulePrimitive, index_in, integer, is_a

_LONGEST_ARRAY = 1_000_000
_ASSIGNED = 23  # the book's arbitrary value of an assignment


def _reading(kinds: tuple[Kind, ...], place: Callable[..., Location]) -> RulePrimitive:
    def said(_: Value, *operands: Value) -> Sequence[Shape]:
        return ["location ", _location(place(*operands))]

    return RulePrimitive(
        kinds, None, lambda *operands: place(*operands).content, False, Effect.READS, said=said
    )


def _assigning(kinds: tuple[Kind, ...], place: Callable[..., Location]) -> RulePrimitive:
    def assign(world: World, *operands: Value) -> Value:
        world.assign(place(*operands[:-1]), _expressed(operands[-1]))
        return _ASSIGNED

    def said(_: Value, *operands: Value) -> Sequence[Shape]:
        return ["location ", _location(place(*operands[:-1])), " becomes ", operands[-1]]

    return RulePrimitive((*kinds, None), None, assign, effect=Effect.CHANGES, said=said)


def _location(place: Value) -> Location:
    return place.location if type(place) is Reference else cast(Location, place)


def _expressed(value: Value) -> Value:
    return Reference(value) if type(value) is Location else value


def _allocated(made: Value, *operands: Value) -> Iterator[Shape]:
    locations = getattr(made, "locations", None)
    if locations is None or len(locations) == 1:
        yield from ("location ", locations[0] if locations else _location(made))
    elif locations:
        yield from ("locations ", locations[0], " and " if len(locations) == 2 else " to ")
        yield locations[-1]


def _allocating(
    kinds: tuple[Kind | None, ...], result: Kind | None, make: Callable[..., Value]
) -> RulePrimitive:
    return RulePrimitive(
        kinds, result, make, False, Effect.CHANGES, said=lambda *all_: [*_allocated(*all_)]
    )


def _newref(world: World, value: Value) -> Location:
    return world.allocate(_expressed(value))


def _make_pair(world: World, *values: Value) -> MutablePair:
    return MutablePair([_newref(world, value) for value in values])


def _make_array(world: World, size: int, value: Value) -> Array:
    if integer(size) < 0:
        raise WrongTypeError(f"An array has 0 or more elements, not {describe(size)}")
    if size > _LONGEST_ARRAY:
        raise LimitError(f"An array has at most {_LONGEST_ARRAY:,} elements")
    world.charge(2 * costs.PAIR * size)
    return Array([_newref(world, value) for _ in range(size)])


def _element(array: Array, index: Value) -> Location:
    return array.locations[index_in("array", index, len(array.locations))]


STORE_FUNCTIONS = {
    "newref": _allocating((None,), None, _newref),
    "deref": _reading((REF,), _location),
    "setref!": _assigning((REF,), _location),
    "thunk?": is_a(Thunk),
    "make-pair": _allocating((None, None), MUTPAIR, _make_pair),
    "left": _reading((MUTPAIR,), lambda pair: pair.locations[0]),
    "right": _reading((MUTPAIR,), lambda pair: pair.locations[1]),
    "setleft": _assigning((MUTPAIR,), lambda pair: pair.locations[0]),
    "setright": _assigning((MUTPAIR,), lambda pair: pair.locations[1]),
    "make-array": _allocating((NUM, None), ARRAY, _make_array),
    "array-ref": _reading((ARRAY, NUM), _element),
    "array-set!": _assigning((ARRAY, NUM), _element),
    "array-location": RulePrimitive((ARRAY, NUM), None, _element),
    "array-length": RulePrimitive((ARRAY,), NUM, lambda array: len(array.locations)),
}
