"""Pairs and lists, and the tests that apply to any value."""

from fractions import Fraction
from functools import partial
from itertools import product

from eopl_repl.errors import WrongTypeError
from eopl_repl.languages.scheme.data import affordable, new_list, spine
from eopl_repl.languages.scheme.equivalence import is_equal, is_eqv
from eopl_repl.languages.scheme.library.table import (
    builtin,
    chained,
    constant,
    define,
    index_into,
    stretch,
)
from eopl_repl.languages.scheme.numerals import simplest
from eopl_repl.languages.scheme.primitives import checked, is_procedure, wrong_type
from eopl_repl.languages.scheme.writing import brief
from eopl_repl.machine import costs
from eopl_repl.machine.values import NIL, Number, Pair, Value
from eopl_repl.machine.world import World, charge

_LAP = 16  # pairs that are paid for at once

constant("true", True)
constant("false", False)
constant("nil null empty", NIL)

define("eq? eqv?", "any any", is_eqv)
define("equal?", "any any", is_equal)
define("not false?", "any", lambda v: v is False)
define("boolean?", "any", lambda v: type(v) is bool)
define("boolean=?", "any any any*", chained(is_eqv))
define("procedure?", "any", is_procedure)
define("pair? cons? mpair?", "any", lambda v: type(v) is Pair)
define("null? empty?", "any", lambda v: v is NIL)
define("list?", "any", lambda v: spine(v)[1] is NIL)

define("cons mcons", "any any", Pair)
define("car mcar", "pair", lambda pair: pair.car)
define("cdr mcdr rest", "pair", lambda pair: pair.cdr)
define("list", "any*", lambda *items: new_list(items))
define("cons* list*", "any any*", lambda *items: new_list(items[:-1], items[-1]))
define("make-list", "length any?", lambda length, fill=0: [fill] * length)
define("length", "list", len)
define("reverse reverse!", "list", lambda items: items[::-1])
define("append-reverse append-reverse!", "list any", lambda xs, end: new_list(xs[::-1], end))
define("sublist", "list index index", lambda xs, start, end: xs[stretch(len(xs), start, end)])


def _set(field: str, world: World, pair: Pair, value: Value) -> None:
    world.set_field(pair, field, value)


for _field in ("car", "cdr"):
    _effect = f"changes the pair's {_field}"
    define(f"set-{_field}! set-m{_field}!", "world pair any", partial(_set, _field), _effect)


def _follow(path: str, whole: Value) -> Value:
    value = whole
    for step in reversed(path):
        if type(value) is not Pair:
            hint = f"That would take the c{step}r of {brief(value)}, which is not a pair."
            raise WrongTypeError(f"{brief(whole)} has no c{path}r", hint=hint)
        value = value.car if step == "a" else value.cdr
    return value


for _path in ("".join(steps) for length in (2, 3, 4) for steps in product("ad", repeat=length)):
    define(f"c{_path}r", "any", partial(_follow, _path))


@builtin("list-tail drop", "any index")
def _list_tail(whole: Value, count: int) -> Value:
    value = whole
    for passed in range(count):
        if type(value) is not Pair:
            raise wrong_type(f"a list of at least {brief(count)} elements", whole)
        value = value.cdr
        if passed % _LAP == _LAP - 1:
            charge(_LAP)
            affordable(passed)  # a cycle has no end to stop at
    return value


def _pair_at(whole: Value, index: int) -> Pair:
    try:
        pair: Pair = checked("pair", _list_tail(whole, index))
    except WrongTypeError:
        index_into(len(checked("list", whole)), index)
        raise
    return pair


def _element(whole: Value, index: int) -> Value:
    return _pair_at(whole, index).car


define("list-ref", "pairs index", _element)
for _index, _name in enumerate(
    ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
):
    define(_name, "pair", partial(_element, index=_index))


@builtin("list-set", "list index any")
def _list_with(items: list[Value], index: int, value: Value) -> list[Value]:
    items[index_into(len(items), index)] = value
    return items


@builtin("list-set!", "world pairs index any", "changes an element")
def _list_set(world: World, whole: Value, index: int, value: Value) -> None:
    world.set_field(_pair_at(whole, index), "car", value)


@builtin("list-head take", "pairs index")
def _list_head(whole: Value, count: int) -> list[Value]:
    _list_tail(whole, count)
    items = []
    for _ in range(count):
        assert isinstance(whole, Pair)
        items.append(whole.car)
        whole = whole.cdr
    return items


def finite(value: Value) -> tuple[list[Pair], Value]:
    pairs, end = spine(value)
    if type(end) is Pair:
        raise wrong_type("a list that ends", value)
    return pairs, end


define("last-pair", "pair", lambda pair: finite(pair)[0][-1])
define("last", "pair", lambda pair: finite(pair)[0][-1].car)
define("except-last-pair", "pair", lambda pair: [p.car for p in finite(pair)[0][:-1]])
define("take-right", "list index", lambda xs, n: xs[len(xs) - stretch(len(xs), 0, n).stop :])
define("drop-right", "list index", lambda xs, n: xs[: len(xs) - stretch(len(xs), 0, n).stop])
define("zip", "list list*", lambda *lists: [new_list(row) for row in zip(*lists, strict=False)])


@builtin("list-copy", "any")
def _list_copy(value: Value) -> Value:
    pairs, end = finite(value)
    return new_list([pair.car for pair in pairs], end)


@builtin("tree-copy", "any")
def _tree_copy(tree: Value) -> Value:
    """Sharing is not kept, as in any tree; but a cycle is copied as a cycle."""
    root = Pair(tree, NIL)
    copying: dict[int, Pair] = {}  # the pairs from the root down to here, and their copies
    stack: list[tuple[Pair, str]] = [(root, "car")]
    made = 0
    while stack:
        holder, field = stack.pop()
        if not field:
            del copying[id(holder)]
        elif id(pair := getattr(holder, field)) in copying:
            setattr(holder, field, copying[id(pair)])
        elif type(pair) is Pair:
            charge(10)
            made = affordable(made + 1)
            copy = copying[id(pair)] = Pair(pair.car, pair.cdr)
            setattr(holder, field, copy)
            stack += ((pair, ""), (copy, "cdr"), (copy, "car"))
    return root.car


@builtin("append", "any*")
def append(*lists: Value) -> Value:
    items: list[Value] = []
    for each in lists[:-1]:
        items += checked("list", each)
        affordable(len(items))
    return new_list(items, lists[-1] if lists else NIL)


define("concatenate append*", "list", lambda lists: append(*lists))


@builtin("append!", "world any*", "joins the lists by changing their last pairs")
def _append_in_place(world: World, *lists: Value) -> Value:
    joined = lists[-1] if lists else NIL
    for each in reversed(lists[:-1]):
        if checked("list", each):
            world.set_field(spine(each)[0][-1], "cdr", joined)
            joined = each
    return joined


@builtin("flatten", "any")
def _flatten(tree: Value) -> list[Value]:
    leaves, stack, visits = [], [tree], 0
    while stack:
        charge(3)
        visits = affordable(visits + 1)
        if type(value := stack.pop()) is Pair:
            stack += (value.cdr, value.car)
        elif value is not NIL:
            leaves.append(value)
    return leaves


@builtin("iota", "length number? number?")
def _iota(count: int, start: Number = 0, step: Number = 1) -> list[Value]:
    for_fractions = 40 if Fraction in (type(start), type(step)) else 0
    charge(count * (1 + costs.of_sum(start, step) + for_fractions))
    if type(start) is int and type(step) is int and step:
        return list(range(start, start + count * step, step))
    return [simplest(start + n * step) if n else start for n in range(count)]


@builtin("range", "number number? number?")
def _range(first: Number, end: Number | None = None, step: Number = 1) -> list[Value]:
    start, end = (0, first) if end is None else (first, end)
    charge(costs.of_sum(start, end) + costs.of_quotient(start, step) + costs.of_quotient(end, step))
    count = -((start - end) // step)
    return _iota(int(affordable(count)), start, step) if count > 0 else []
