"""A stable merge sort whose comparisons go through the machine."""

from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.data import Vector, elements, new_list, spine
from eopl_repl.languages.scheme.library.mapping import in_order, newest
from eopl_repl.languages.scheme.library.table import LIBRARY, builtin
from eopl_repl.languages.scheme.primitives import Primitive, checked, wrong_type
from eopl_repl.machine import costs
from eopl_repl.machine.shapes import Form, Shape
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import NIL, Pair, Value
from eopl_repl.machine.world import charge


def _merge(caller: Caller, left: Value, right: Value, less: Value, done: Value = NIL) -> Term:
    if not (isinstance(left, Pair) and isinstance(right, Pair)):
        return new_list(in_order(done), right if left is NIL else left)

    def shape(part: Shape) -> Shape:
        from_right = Form("cons", right.car, Form("merge", left, right.cdr, less))
        from_left = Form("cons", left.car, Form("merge", left.cdr, right, less))
        choice = Form("if", part, from_right, from_left)
        return choice if done is NIL else Form("cons*", *newest(done), choice)

    def proceed(is_less: Value) -> Term:
        if is_less is False:
            return _merge(caller, left.cdr, right, less, Pair(left.car, done))
        return _merge(caller, left, right.cdr, less, Pair(right.car, done))

    return caller.after(caller.calls(less, right.car, left.car), proceed, shape)


_MERGE = Primitive("merge", "caller pairs pairs procedure", _merge, "compares the first elements")


class _SortKey:
    """A built-in comparison has no steps to trace, so Python's own stable sort can use it."""

    def __init__(self, item: Value, less: Primitive) -> None:
        self.item = item
        self.less = less

    def __lt__(self, other: "_SortKey") -> bool:
        charge(12)
        return self.less.apply((self.item, other.item)) is not False


@builtin("sort merge-sort quick-sort", "caller any procedure")
def _sort(caller: Caller, sequence: Value, less: Value) -> Term:
    if isinstance(sequence, Vector):
        return caller.calls(LIBRARY["list->vector"], caller.again(new_list(sequence.items), less))
    if (items := elements(sequence)) is None:
        raise wrong_type("a list or a vector", sequence)
    if len(items) < 2:
        return new_list(items)
    if type(less) is Primitive and less.needs is None:
        return new_list(sorted(items, key=lambda item: _SortKey(item, less)))
    half = len(items) // 2
    halves = [caller.again(new_list(part), less) for part in (items[:half], items[half:])]
    return caller.calls(_MERGE, *halves, less)


@builtin("list-sort", "caller procedure pairs")
def _list_sort(caller: Caller, less: Value, rest: Value) -> Term:
    return caller.calls(LIBRARY["sort"], rest, less)


@builtin("sort! merge-sort! quick-sort!", "caller any procedure")
def _sort_in_place(caller: Caller, sequence: Value, less: Value) -> Term:
    ordered = caller.calls(LIBRARY["sort"], sequence, less)

    def store(result: Value) -> Value:
        if isinstance(sequence, Vector) and isinstance(result, Vector):
            charge(costs.CHANGE * len(result.items))
            for index, item in enumerate(result.items):
                caller.world.set_item(sequence.items, index, item)
        else:
            for pair, item in zip(spine(sequence)[0], checked("list", result), strict=False):
                caller.world.set_field(pair, "car", item)
        return sequence

    return caller.after(ordered, store, lambda part: Form("copy-into", sequence, part))
