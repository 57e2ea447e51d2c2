"""Finding and deleting the elements of a list: those the same as a value, or that pass a test."""

from collections.abc import Callable
from functools import partial

from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.equivalence import is_equal, is_eqv
from eopl_repl.languages.scheme.library.lists import finite
from eopl_repl.languages.scheme.library.table import LIBRARY, builtin, define
from eopl_repl.languages.scheme.primitives import checked, wrong_type
from eopl_repl.machine import costs
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import NIL, Pair, Value
from eopl_repl.machine.world import charge

_COMPARING = 2  # the work for each element, besides what `equal?` charges for its parts


def _search(found: Callable[[Pair], bool], whole: Value) -> Pair | None:
    """The first pair of a list that passes the test. What follows it is not looked at."""
    pair, passed = whole, 0
    while type(pair) is Pair:
        if found(pair):
            break
        pair, passed = pair.cdr, passed + 1
        if passed == 100_000:
            finite(pair)
    charge(_COMPARING * passed)
    if type(pair) is Pair:
        return pair
    if pair is not NIL:
        raise wrong_type("a list", whole)
    return None


def _member(same: Callable[[Value, Value], bool], item: Value, whole: Value) -> Value:
    return _search(lambda pair: same(item, pair.car), whole) or False


def _assoc(same: Callable[[Value, Value], bool], key: Value, whole: Value) -> Value:
    found = _search(lambda pair: same(key, checked("pair", pair.car).car), whole)
    return found.car if found else False


def _without(same: Callable[[Value, Value], bool], item: Value, items: list[Value]) -> list[Value]:
    charge(_COMPARING * len(items))
    return [each for each in items if not same(item, each)]


def _without_key(
    same: Callable[[Value, Value], bool], key: Value, items: list[Value]
) -> list[Value]:
    charge(_COMPARING * len(items))
    return [each for each in items if not same(key, checked("pair", each).car)]


define("memq memv", "any pairs", partial(_member, is_eqv))
define("assq assv", "any pairs", partial(_assoc, is_eqv))
define("delq delv delq! delv!", "any list", partial(_without, is_eqv))
define("delete delete!", "any list", partial(_without, is_equal))
define("del-assq del-assv", "any list", partial(_without_key, is_eqv))
define("del-assoc alist-delete", "any list", partial(_without_key, is_equal))


@builtin("alist-copy", "list")
def _alist_copy(items: list[Value]) -> list[Value]:
    charge(costs.PAIR * len(items))
    return [Pair(item.car, item.cdr) if type(item) is Pair else item for item in items]


@builtin("delete-duplicates remove-duplicates", "list")
def _distinct(items: list[Value]) -> list[Value]:
    kept: list[Value] = []
    for item in items:
        charge(_COMPARING * len(kept))
        if not any(is_equal(item, other) for other in kept):
            kept.append(item)
    return kept


@builtin("index-of", "list any")
def index_of(items: list[Value], item: Value) -> Value:
    charge(_COMPARING * len(items))
    return next((index for index, each in enumerate(items) if is_equal(item, each)), False)


def _find(answer: Callable[[Pair], Value], caller: Caller, test: Value, rest: Value) -> Term:
    if not isinstance(rest, Pair):
        return False
    return caller.choice(caller.calls(test, rest.car), answer(rest), caller.again(test, rest.cdr))


define("find findf", "caller procedure pairs", partial(_find, lambda pair: pair.car))
define("find-tail memf", "caller procedure pairs", partial(_find, lambda pair: pair))
define(
    "list-search-positive",
    "caller pairs procedure",
    lambda caller, rest, test: caller.calls(LIBRARY["find"], test, rest),
)


@builtin("take-while", "caller procedure pairs")
def _take_while(caller: Caller, test: Value, rest: Value) -> Term:
    if not isinstance(rest, Pair):
        return NIL
    taken = caller.calls(LIBRARY["cons"], rest.car, caller.again(test, rest.cdr))
    return caller.choice(caller.calls(test, rest.car), taken, NIL)


@builtin("drop-while", "caller procedure pairs")
def _drop_while(caller: Caller, test: Value, rest: Value) -> Term:
    if not isinstance(rest, Pair):
        return NIL
    return caller.choice(caller.calls(test, rest.car), caller.again(test, rest.cdr), rest)


@builtin("list-index", "caller procedure pairs index?")
def _list_index(caller: Caller, test: Value, rest: Value, index: int = 0) -> Term:
    if not isinstance(rest, Pair):
        return False
    later = caller.again(test, rest.cdr, index + 1)
    return caller.choice(caller.calls(test, rest.car), index, later)


def _look_up(
    is_assoc: bool, caller: Caller, item: Value, rest: Value, same: Value | None = None
) -> Term:
    if same is None or not isinstance(rest, Pair):
        return (_assoc if is_assoc else _member)(is_equal, item, rest)
    key, found = (checked("pair", rest.car).car, rest.car) if is_assoc else (rest.car, rest)
    return caller.choice(caller.calls(same, item, key), found, caller.again(item, rest.cdr, same))


define("member", "caller any pairs procedure?", partial(_look_up, False))
define("assoc", "caller any pairs procedure?", partial(_look_up, True))
