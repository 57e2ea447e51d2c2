"""Vectors, and boxes, which hold one value."""

from collections.abc import Sequence
from functools import partial

from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.data import Comparable, Vector, affordable, new_list
from eopl_repl.languages.scheme.library.mapping import mapping, rows_of, tabulate
from eopl_repl.languages.scheme.library.strings import characters, string_of
from eopl_repl.languages.scheme.library.table import LIBRARY, builtin, define, index_into, stretch
from eopl_repl.languages.scheme.primitives import TYPES, satisfying
from eopl_repl.machine import costs
from eopl_repl.machine.printer import CompoundValue
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World, charge

define("vector?", "any", lambda v: type(v) is Vector)
define("vector", "any*", lambda *items: Vector(list(items)))
define("make-vector", "length any?", lambda length, fill=0: Vector([fill] * length))
define("vector-length", "vector", len)
define("vector-ref", "vector index", lambda items, index: items[index_into(len(items), index)])
define("list->vector", "list", Vector)
define("string->vector", "string", lambda text: Vector(characters(text)))
define("vector->string", "vector", string_of)
define(
    "build-vector make-initialized-vector", "caller length procedure", partial(tabulate, "vector")
)


@builtin("vector->list", "vector index? index?")
def _part(items: list[Value], start: int = 0, end: int | None = None) -> list[Value]:
    part = stretch(len(items), start, end)
    charge(costs.of_slots(part.stop - part.start))
    return items[part]


define("vector-copy subvector", "vector index? index?", lambda *part: Vector(_part(*part)))
define("vector-head", "vector index", lambda items, end: Vector(_part(items, 0, end)))
define("vector-tail", "vector index", lambda items, start: Vector(_part(items, start)))


@builtin("vector-append", "vector*")
def _append(*vectors: list[Value]) -> Vector:
    charge(affordable(sum(map(len, vectors))) // 2)
    return Vector([item for items in vectors for item in items])


@builtin("vector-grow", "vector length")
def _grow(items: list[Value], length: int) -> Vector:
    stretch(length, 0, len(items))
    return Vector(items + [0] * (length - len(items)))


@builtin("vector-set!", "world vector index any", "changes an element")
def _set(world: World, items: list[Value], index: int, value: Value) -> None:
    world.set_item(items, index_into(len(items), index), value)


@builtin("vector-fill!", "world vector any index? index?", "changes the elements")
def _fill(world: World, items: list[Value], fill: Value, *ends: int) -> None:
    indexes = range(len(items))[stretch(len(items), *ends)]
    charge(costs.CHANGE * len(indexes))
    for index in indexes:
        world.set_item(items, index, fill)


@builtin("vector-copy!", "world vector index vector index? index?", "changes the elements")
def _copy_into(world: World, items: list[Value], at: int, source: list[Value], *ends: int) -> None:
    copied = _part(source, *ends)
    stretch(len(items), at, at + len(copied))
    charge(costs.CHANGE * len(copied))
    for index, item in enumerate(copied, at):
        world.set_item(items, index, item)


@builtin("vector-map", "caller procedure vector vector*")
def _map(caller: Caller, procedure: Value, *vectors: list[Value]) -> Term:
    return mapping(caller, procedure, rows_of(vectors), "vector")


@builtin("vector-for-each", "caller procedure vector vector*")
def _for_each(caller: Caller, procedure: Value, *vectors: list[Value]) -> Term:
    return caller.calls(LIBRARY["for-each"], procedure, *map(new_list, vectors))


class SchemeBox(CompoundValue, Comparable):
    def __init__(self, value: Value) -> None:
        self.value = value

    def counterparts(self, other: "SchemeBox") -> list[tuple[Value, Value]]:
        return [(self.value, other.value)]

    def written_parts(self) -> tuple[str, Sequence[Value], str]:
        return "#&", [self.value], ""


TYPES["box"] = satisfying("a box", lambda v: type(v) is SchemeBox)
define("box", "any", SchemeBox)
define("box?", "any", lambda v: type(v) is SchemeBox)
define("unbox", "box", lambda box: box.value)
define(
    "set-box!",
    "world box any",
    lambda world, box, v: world.set_field(box, "value", v),
    "changes the box",
)
