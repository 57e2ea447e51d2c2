"""The procedures that call a procedure along a list.

Each rewrites to a term that holds one call and the rest of the work. So the calls are traced, they
may recurse as deep as any other, and a continuation may leave them and come back.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import BuiltInStep, Caller
from eopl_repl.languages.scheme.data import UNSPECIFIED, Values, elements, new_list
from eopl_repl.languages.scheme.library import searching
from eopl_repl.languages.scheme.library.table import LIBRARY, builtin, define, primitive_named
from eopl_repl.languages.scheme.primitives import checked, is_procedure
from eopl_repl.machine.pacing import SILENT
from eopl_repl.machine.shapes import Form, Shape, dots_if
from eopl_repl.machine.terms import Pending, Term, is_value
from eopl_repl.machine.values import NIL, Pair, Value
from eopl_repl.machine.world import charge


def _split(rests: Sequence[Value]) -> tuple[list[Value], list[Value]] | None:
    """The cars and the cdrs. None when the shortest list has run out."""
    pairs = []
    for rest in rests:
        if (pair := checked("pairs", rest)) is NIL:
            return None
        pairs.append(pair)
    return [pair.car for pair in pairs], [pair.cdr for pair in pairs]


def in_order(newest_first: Value) -> list[Value]:
    return (elements(newest_first) or [])[::-1]


def newest(newest_first: Value) -> list[Shape]:
    """The last few results, oldest first."""
    shown: list[Shape] = []
    while isinstance(newest_first, Pair) and len(shown) < explain.SHOWN:
        shown.append(newest_first.car)
        newest_first = newest_first.cdr
    return [*dots_if(newest_first is not NIL), *reversed(shown)]


def mapping(
    caller: Caller,
    procedure: Value,
    rows: Sequence[Sequence[Value]],
    builder: str,
    index: int = 0,
    done: Value = NIL,
) -> Term:
    """`(builder (procedure . row) ...)`, with one pending computation however many the rows."""
    if index == len(rows):
        return primitive_named(builder).apply(in_order(done))
    step = MappingStep(caller, procedure, rows, builder, index, done)
    return step.awaiting(caller.calls(procedure, *rows[index]))


@dataclass(eq=False)
class MappingStep(BuiltInStep):
    pacing = SILENT

    caller: Caller
    procedure: Value
    rows: Sequence[Sequence[Value]]
    builder: str
    index: int
    done: Value

    def proceed(self, value: Value) -> Term:
        done = Pair(value, self.done)
        return mapping(self.caller, self.procedure, self.rows, self.builder, self.index + 1, done)

    def shape(self, part: Shape) -> Shape:
        later = explain.first_few(self.rows, self.index + 1)
        calls = [row if isinstance(row, str) else Form(self.procedure, *row) for row in later]
        return Form(self.builder, *newest(self.done), part, *calls)

    def as_call(self, part: Term, most: int) -> Pending | None:
        if len(self.rows) > most:
            return None
        later = [self.caller.calls(self.procedure, *row) for row in self.rows[self.index + 1 :]]
        return self.caller.calls(LIBRARY[self.builder], *in_order(self.done), part, *later)


def rows_of(columns: Sequence[Sequence[Value]]) -> list[tuple[Value, ...]]:
    charge((1 + len(columns)) * min(map(len, columns)))
    return list(zip(*columns, strict=False))


def _map(builder: str, caller: Caller, procedure: Value, *lists: list[Value]) -> Term:
    return mapping(caller, procedure, rows_of(lists), builder)


def _each(result: Term) -> str:
    return "is given no elements" if is_value(result) else "calls the procedure on each element"


define("map", "caller procedure list list*", partial(_map, "list"), _each)
define("append-map", "caller procedure list list*", partial(_map, "append"), _each)


def tabulate(builder: str, caller: Caller, size: int, procedure: Value) -> Term:
    charge(3 * size)
    return mapping(caller, procedure, [(index,) for index in range(size)], builder)


define(
    "build-list list-tabulate make-initialized-list",
    "caller length procedure",
    partial(tabulate, "list"),
)


@builtin("for-each", "caller procedure pairs pairs*")
def _for_each(caller: Caller, procedure: Value, *rests: Value) -> Term:
    if not (split := _split(rests)):
        return UNSPECIFIED
    return caller.in_turn(caller.calls(procedure, *split[0]), caller.again(procedure, *split[1]))


@builtin("filter-map", "caller procedure list list*")
def _filter_map(caller: Caller, procedure: Value, *items: list[Value]) -> Term:
    return caller.calls(LIBRARY["delq"], False, _map("list", caller, procedure, *items))


def _filter(wanted: bool, caller: Caller, test: Value, rest: Value, kept: Value = NIL) -> Term:
    if (pair := checked("pairs", rest)) is NIL:
        return new_list(in_order(kept))
    return _Filtering(caller, wanted, test, pair, kept).awaiting(caller.calls(test, pair.car))


@dataclass(eq=False)
class _Filtering(BuiltInStep):
    caller: Caller
    wanted: bool
    test: Value
    rest: Pair
    kept: Value

    def keeps(self, passed: Value) -> bool:
        return (passed is not False) == self.wanted

    def proceed(self, value: Value) -> Term:
        kept = Pair(self.rest.car, self.kept) if self.keeps(value) else self.kept
        return _filter(self.wanted, self.caller, self.test, self.rest.cdr, kept)

    def shape(self, part: Shape) -> Shape:
        kept = Pair(self.rest.car, NIL)
        outcomes = (kept, NIL) if self.wanted else (NIL, kept)
        before = [Form("list", *newest(self.kept))] if self.kept is not NIL else []
        after = Form("filter" if self.wanted else "remove", self.test, self.rest.cdr)
        return Form("append", *before, Form("if", part, *outcomes), after)

    def effect(self, value: Value) -> str:
        return "keeps the element" if self.keeps(value) else "drops the element"


_keep, _drop = partial(_filter, True), partial(_filter, False)
define("filter filter!", "caller procedure pairs", _keep)
define("filter-not", "caller procedure pairs", _drop)
define(
    "list-transform-positive keep-matching-items",
    "caller pairs procedure",
    lambda caller, rest, test: _keep(caller, test, rest),
)
define(
    "list-transform-negative delete-matching-items",
    "caller pairs procedure",
    lambda caller, rest, test: _drop(caller, test, rest),
)


@builtin("remove remove!", "caller any pairs")
def _remove(caller: Caller, unwanted: Value, rest: Value) -> Term:
    """MIT Scheme's takes a predicate. Racket's takes an element, and removes the first only."""
    if is_procedure(unwanted):
        return _drop(caller, unwanted, rest)
    items = checked("list", rest)
    if (index := searching.index_of(items, unwanted)) is not False:
        del items[index]
    return new_list(items)


@builtin("partition", "caller procedure list")
def _partition(caller: Caller, test: Value, items: list[Value]) -> Term:
    def divided(results: Value) -> Value:
        rows = list(zip(items, checked("list", results), strict=True))
        passing = [item for item, passed in rows if passed is not False]
        failing = [item for item, passed in rows if passed is False]
        return Values([new_list(passing), new_list(failing)])

    whole = new_list(items)
    tested = _map("list", caller, test, items)
    return caller.after(tested, divided, lambda part: Form("split", whole, "by", part))


@builtin("count", "caller procedure list list*")
def _count(caller: Caller, test: Value, *items: list[Value]) -> Term:
    return caller.calls(LIBRARY["length"], _filter_map(caller, test, *items))


@builtin("fold-left", "caller procedure any pairs pairs*")
def _fold_left(caller: Caller, combine: Value, result: Value, *rests: Value) -> Term:
    if not (split := _split(rests)):
        return result
    return caller.again(combine, caller.calls(combine, result, *split[0]), *split[1])


@builtin("fold foldl", "caller procedure any pairs pairs*")
def _fold(caller: Caller, combine: Value, result: Value, *rests: Value) -> Term:
    if not (split := _split(rests)):
        return result
    return caller.again(combine, caller.calls(combine, *split[0], result), *split[1])


@builtin("fold-right foldr", "caller procedure any pairs pairs*")
def _fold_right(caller: Caller, combine: Value, last: Value, *rests: Value) -> Term:
    if not (split := _split(rests)):
        return last
    return caller.calls(combine, *split[0], caller.again(combine, last, *split[1]))


def _reduce(fold: str, caller: Caller, combine: Value, default: Value, items: list[Value]) -> Term:
    if not items:
        return default
    start = items.pop(-1 if fold == "fold-right" else 0)
    return caller.calls(LIBRARY[fold], combine, start, new_list(items))


for _suffix in ("", "-left", "-right"):
    define(f"reduce{_suffix}", "caller procedure any list", partial(_reduce, f"fold{_suffix}"))


def _quantifier(
    empty: bool, join: Callable[..., Term], caller: Caller, test: Value, *rests: Value
) -> Term:
    if not (split := _split(rests)):
        return empty
    first = caller.calls(test, *split[0])
    return join(caller, first, caller.again(test, *split[1])) if _split(split[1]) else first


define("any ormap", "caller procedure pairs pairs*", partial(_quantifier, False, Caller.either))
define("every andmap", "caller procedure pairs pairs*", partial(_quantifier, True, Caller.both))
