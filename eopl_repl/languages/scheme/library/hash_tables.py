"""Hash tables, under MIT Scheme's names and Racket's."""

from collections.abc import Callable, Hashable
from functools import partial

from eopl_repl.errors import WrongTypeError
from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.data import (
    Comparable,
    Opaque,
    Record,
    String,
    Vector,
    is_number,
    new_list,
)
from eopl_repl.languages.scheme.equivalence import is_equal, is_eqv
from eopl_repl.languages.scheme.library.table import LIBRARY, builtin, define
from eopl_repl.languages.scheme.primitives import TYPES, checked, is_procedure, satisfying
from eopl_repl.languages.scheme.writing import brief
from eopl_repl.machine import costs
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Pair, Value
from eopl_repl.machine.world import World, charge

_HASHED = 32  # parts of a key that its hash looks at, so that a cycle ends

Entry = tuple[Value, Value]


class HashTable(Opaque, Comparable):
    def __init__(self, same: Callable[[Value, Value], bool], is_rackets: bool = False) -> None:
        self.same = same
        self.is_rackets = is_rackets  # then `equal?` compares its entries
        self.is_mutable = True
        # A bucket is replaced whole and never removed, so that a change can be undone in order.
        self.buckets: dict[Hashable, tuple[Entry, ...]] = {}

    def written(self) -> str:
        return "#<hash-table>"

    def counterparts(self, other: "HashTable") -> list[Entry] | None:
        kinds = [(one.is_rackets, one.is_mutable, one.same) for one in (self, other)]
        parts = [(value, other.get(key)) for key, value in self.entries()]
        is_alike = self.is_rackets and kinds[0] == kinds[1] and len(parts) == len(other.entries())
        found = [(ours, theirs) for ours, theirs in parts if theirs is not None]
        return found if is_alike and len(found) == len(parts) else None

    def hash(self, key: Value) -> Hashable:
        parts: list[Hashable] = []
        waiting = [key]
        while waiting and len(parts) < _HASHED:
            part = waiting.pop()
            if is_number(part):
                charge(costs.size(part))
                parts.append(part)
            elif self.same is is_eqv or not isinstance(part, (Pair, Vector, String, Record)):
                parts.append(id(part))
            elif isinstance(part, String):
                charge(costs.of_text(part.text))
                parts.append(part.text)
            else:
                charge(3)
                parts.append(None)
                waiting += (part.cdr, part.car) if isinstance(part, Pair) else part.items[:_HASHED]
        return tuple(parts)

    def bucket(self, place: Hashable) -> tuple[Entry, ...]:
        found = self.buckets.get(place, ())
        charge(2 * len(found))
        return found

    def get(self, key: Value) -> Value | None:
        bucket = self.bucket(self.hash(key))
        return next((value for known, value in bucket if self.same(key, known)), None)

    def entries(self) -> list[Entry]:
        found = [entry for bucket in self.buckets.values() for entry in bucket]
        charge(max(len(found), len(self.buckets)))
        return found


TYPES["table"] = satisfying("a hash table", lambda v: type(v) is HashTable)
TYPES["mutable"] = satisfying(
    "a mutable hash table", lambda v: type(v) is HashTable and v.is_mutable
)
TYPES["immutable"] = satisfying(
    "an immutable hash table", lambda v: type(v) is HashTable and not v.is_mutable
)


@builtin("hash-table-delete! hash-table/remove! hash-remove!", "world mutable any", "removes a key")
@builtin("hash-table-set! hash-table/put! hash-set!", "world mutable any any", "changes the table")
def _put(world: World, table: HashTable, key: Value, value: Value | None = None) -> None:
    place = table.hash(key)
    others = [entry for entry in table.bucket(place) if not table.same(key, entry[0])]
    world.set_item(table.buckets, place, (*others, *([] if value is None else [(key, value)])))


@builtin("hash-table-clear! hash-table/clear! hash-clear!", "world mutable", "empties the table")
def _clear(world: World, table: HashTable) -> None:
    charge(costs.CHANGE * len(table.buckets))
    for place in table.buckets:
        world.set_item(table.buckets, place, ())


def _alist(entries: list[Entry]) -> list[Pair]:
    charge(costs.PAIR * len(entries))
    return [Pair(*entry) for entry in entries]


def _make(
    same: Callable[[Value, Value], bool], world: World, pairs: list[Value] | None = None
) -> HashTable:
    table = HashTable(same, is_rackets=True)
    for item in pairs or ():
        charge(20)
        pair = checked("pair", item)
        _put(world, table, pair.car, pair.cdr)
    return table


def _immutable(
    same: Callable[[Value, Value], bool], world: World, pairs: list[Value] | None = None
) -> HashTable:
    table = _make(same, world, pairs)
    table.is_mutable = False
    return table


def _of_operands(same: Callable[[Value, Value], bool], world: World, *items: Value) -> HashTable:
    if len(items) % 2:
        raise WrongTypeError(f"the key {brief(items[-1])} has no value")
    return _immutable(same, world, [*map(Pair, items[::2], items[1::2])])


@builtin("hash-copy", "table")
def _copy(table: HashTable) -> HashTable:
    charge(costs.of_slots(len(table.buckets)))
    copy = HashTable(table.same, is_rackets=True)
    copy.buckets = dict(table.buckets)
    return copy


@builtin("hash-remove", "world immutable any")
@builtin("hash-set", "world immutable any any")
def _with(world: World, table: HashTable, key: Value, value: Value | None = None) -> HashTable:
    _put(world, copy := _copy(table), key, value)
    copy.is_mutable = False
    return copy


define("hash", "world any*", partial(_of_operands, is_equal))
define("hasheq hasheqv", "world any*", partial(_of_operands, is_eqv))
define("make-immutable-hash", "world list?", partial(_immutable, is_equal))
define("make-immutable-hasheq", "world list?", partial(_immutable, is_eqv))
define(
    "make-hash-table make-equal-hash-table make-string-hash-table",
    "world any*",
    lambda world, *_: HashTable(is_equal),
)
define(
    "make-strong-eqv-hash-table make-eqv-hash-table make-eq-hash-table",
    "world index?",
    lambda world, *_: HashTable(is_eqv),
)
define("make-hash", "world list?", partial(_make, is_equal))
define("make-hasheq make-hasheqv", "world list?", partial(_make, is_eqv))
define("hash-table? hash?", "any", lambda v: type(v) is HashTable)
define(
    "hash-table-count hash-table-size hash-table/count hash-count",
    "table",
    lambda t: len(t.entries()),
)
define(
    "hash-table-keys hash-table/key-list hash-keys", "table", lambda t: [k for k, _ in t.entries()]
)
define(
    "hash-table-values hash-table/datum-list hash-values",
    "table",
    lambda t: [v for _, v in t.entries()],
)
define("hash-table->alist hash->list", "table", lambda t: _alist(t.entries()))
define(
    "hash-table-contains? hash-table-exists? hash-has-key?",
    "table any",
    lambda table, key: table.get(key) is not None,
)


@builtin("hash-table-ref/default hash-table/get", "table any any")
def _ref_or(table: HashTable, key: Value, default: Value) -> Value:
    return default if (value := table.get(key)) is None else value


@builtin("hash-table-ref hash-ref", "caller table any any?")
def _ref(caller: Caller, table: HashTable, key: Value, failure: Value | None = None) -> Term:
    if (value := table.get(key)) is not None:
        return value
    if failure is None:
        raise WrongTypeError(f"the table has no key {brief(key)}")
    return caller.calls(failure) if is_procedure(failure) else failure


def _update(
    find: str, caller: Caller, table: HashTable, key: Value, change: Value, *failure: Value
) -> Term:
    changed = caller.calls(change, caller.calls(LIBRARY[find], table, key, *failure))
    return caller.calls(LIBRARY["hash-table-set!"], table, key, changed)


define(
    "hash-table-update! hash-update!",
    "caller table any procedure any?",
    partial(_update, "hash-table-ref"),
)
define(
    "hash-table-update!/default",
    "caller table any procedure any",
    partial(_update, "hash-table-ref/default"),
)


@builtin("hash-table-walk hash-for-each", "caller table procedure")
def _walk(caller: Caller, table: HashTable, procedure: Value) -> Term:
    columns = [new_list([entry[side] for entry in table.entries()]) for side in (0, 1)]
    return caller.calls(LIBRARY["for-each"], procedure, *columns)


def _associations(world: World) -> HashTable:
    """MIT Scheme's one table of two keys, which readers of SICP use for `put` and `get`."""
    table: HashTable = world.extras.setdefault("associations", HashTable(is_equal))
    return table


@builtin("2d-put!", "world any any any", "changes the table")
def _put_two(world: World, row: Value, column: Value, value: Value) -> None:
    _put(world, _associations(world), Pair(row, column), value)


@builtin("2d-get", "world any any")
def _get_two(world: World, row: Value, column: Value) -> Value:
    return _ref_or(_associations(world), Pair(row, column), False)
