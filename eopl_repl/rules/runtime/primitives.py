"""The functions that the right side of an equation may call."""

from collections.abc import Callable, Sequence
from enum import Enum
from functools import reduce
from itertools import pairwise
from math import gcd
from typing import NamedTuple, cast

from eopl_repl.errors import DivisionByZeroError, WrongTypeError, count
from eopl_repl.machine import arithmetic, costs
from eopl_repl.machine.pacing import Pacing
from eopl_repl.machine.shapes import Kind, Shape
from eopl_repl.machine.values import NIL, Closure, Number, Pair, Value, make_list
from eopl_repl.machine.world import charge
from eopl_repl.rules.runtime.environments import Frame, RecFrame
from eopl_repl.rules.runtime.expval import (
    DatatypeValue,
    Quoted,
    Reference,
    describe,
    is_procedure,
    kind_of,
)
from eopl_repl.rules.runtime.kinds import BOOL, LIST, NUM
from eopl_repl.syntax.numerals import bits_of, check_bits
from eopl_repl.syntax.phrases import unparse


class Effect(Enum):
    """A function that has one takes the world first, unless it only reads the store."""

    READS = "reads the store"
    CHANGES = "changes the store"
    REMEMBERS = "keeps or reads the value in a thunk"
    OTHER = "prints, reads the input or fails"


class RulePrimitive(NamedTuple):
    operands: tuple[Kind | None, ...]  # None takes any value
    result: Kind | None
    function: Callable[..., Value]
    more: bool = False  # the last operand may be left out or repeated
    effect: Effect | None = None
    takes_phrases: bool = False
    said: Callable[..., Sequence[Shape]] | None = None  # its reason, from its result and operands
    pacing: Pacing | None = None  # if that does not follow from its effect

    def kind_at(self, index: int) -> Kind | None:
        return self.operands[min(index, len(self.operands) - 1)]


def _whole(number: Number) -> Number:
    return (
        number if isinstance(number, (int, float)) or number.denominator > 1 else number.numerator
    )


def _folded(step: Callable[[Number, Number], Number], unit: int) -> Callable[..., Number]:
    """As Scheme's + and -: with fewer than two operands, it begins at `unit`."""

    def fold(*numbers: Number) -> Number:
        return _whole(reduce(step, numbers if len(numbers) > 1 else (unit, *numbers)))

    return fold


def _chained(test: Callable[[Number, Number], bool], negated: bool = False) -> RulePrimitive:
    def holds(*numbers: Number) -> bool:
        return all(test(a, b) != negated for a, b in pairwise(numbers))

    return RulePrimitive((NUM, NUM, NUM), BOOL, holds, more=True)


def _dividing(divide: Callable[[Number, Number], Number]) -> Callable[[Number, Number], Number]:
    def checked(dividend: Number, divisor: Number) -> Number:
        if divisor == 0:
            raise DivisionByZeroError("Division by zero")
        return _whole(divide(dividend, divisor))

    return checked


def _remainder(a: Number, b: Number) -> Number:
    return a - b * arithmetic.quotient(a, b)


def _modulo(a: Number, b: Number) -> Number:
    charge(costs.of_quotient(a, b))
    return a % b


def integer(number: Value) -> int:
    if type(number) is not int:
        raise WrongTypeError(f"Expected an integer, but found {describe(number)}")
    return number


def _gcd(a: Number, b: Number) -> Number:
    charge(costs.of_ratios(a, b))
    return gcd(integer(a), integer(b))


def _expt(base: Number, power: int) -> Number:
    if integer(power) < 0:
        raise WrongTypeError(f"expt: expected a power of 0 or more, but found {describe(power)}")
    if base in (-1, 0, 1):
        return base ** min(power, 2 + power % 2)
    check_bits(bits := bits_of(base) * power)
    charge(costs.of_power(bits))
    return _whole(base**power)


def _selector(name: str) -> RulePrimitive:
    """`car`, `cdr`, `cadr` and so on."""

    def select(pair: Value) -> Value:
        for letter in name[-2:0:-1]:
            if type(pair) is not Pair:
                found = "the empty list" if pair is NIL else describe(pair)
                hint = "Test the list with null?(...) first."
                raise WrongTypeError(f"{name}: expected a pair, but found {found}", hint=hint)
            pair = pair.car if letter == "a" else pair.cdr
        return pair

    return RulePrimitive((LIST,), None, select)


def elements(name: str, whole: Value) -> list[Value]:
    items, rest = [], whole
    while type(rest) is Pair:
        items.append(rest.car)
        rest = rest.cdr
    if rest is not NIL:
        found = describe(whole)
        raise WrongTypeError(f"{name}: expected a list that ends in emptylist, but found {found}")
    charge(costs.PAIR * len(items))
    return items


def _append(*lists: Value) -> Value:
    items = [item for one in lists[:-1] for item in elements("append", one)]
    return make_list(items, lists[-1] if lists else NIL)


def _list_ref(whole: Value, index: Value) -> Value:
    items = elements("list-ref", whole)
    return items[index_in("list-ref", index, len(items))]


def index_in(name: str, index: Value, size: int) -> int:
    if not 0 <= integer(index) < size:
        summary = f"{name}: {describe(index)} is out of range for {count(size, 'element')}"
        raise WrongTypeError(summary, hint="Indexes count from 0.")
    return integer(index)


def _same(a: Value, b: Value) -> bool:
    if type(a) is Reference is type(b):
        return a.location is b.location
    if kind_of(a) is NUM is kind_of(b):
        return bool(arithmetic.equal(cast("Number", a), cast("Number", b)))
    if type(a) is Quoted is type(b):
        return unparse(a.exp) == unparse(b.exp)
    if type(a) is DatatypeValue is type(b) and not a.fields:
        return a.variant == b.variant
    return a is b or (hasattr(a, "text") and a.text == getattr(b, "text", None))


def _equal(a: Value, b: Value) -> bool:
    waiting = [(a, b)]
    while waiting:
        charge(1)
        a, b = waiting.pop()
        if type(a) is Pair is type(b) and a is not b:
            waiting += ((a.cdr, b.cdr), (a.car, b.car))
        elif type(a) is DatatypeValue is type(b) and a is not b and a.variant == b.variant:
            waiting += zip(a.fields, b.fields, strict=True)
        elif not _same(a, b):
            return False
    return True


def _of_number(result: Kind, function: Callable[..., Value]) -> RulePrimitive:
    def paid(number: Number) -> Value:
        charge(costs.size(number))
        return function(number)

    return RulePrimitive((NUM,), result, paid)


def is_a(*types: type) -> RulePrimitive:
    return RulePrimitive((None,), BOOL, lambda value: type(value) in types)


def _outside_letrec(body: Value, env: Value) -> Value:
    """ρ without its first frame, if letrec made that for the procedure with this body."""
    if not (type(body) is Quoted and isinstance(env, Frame)):
        raise WrongTypeError("outside-letrec takes a procedure's body and its environment")
    codes = [v.code for v in env.bindings.values() if type(v) is Closure and v.env is env]
    codes += env.definitions.values() if isinstance(env, RecFrame) else ()
    return env.parent if env.parent and any(code.body is body.exp for code in codes) else env


FUNCTIONS = {
    "+": RulePrimitive((NUM,), NUM, _folded(arithmetic.add, 0), more=True),
    "-": RulePrimitive((NUM, NUM), NUM, _folded(arithmetic.subtract, 0), more=True),
    "*": RulePrimitive((NUM,), NUM, _folded(arithmetic.multiply, 1), more=True),
    "/": RulePrimitive((NUM, NUM), NUM, _folded(_dividing(arithmetic.ratio), 1), more=True),
    "quotient": RulePrimitive((NUM, NUM), NUM, _dividing(arithmetic.quotient)),
    "remainder": RulePrimitive((NUM, NUM), NUM, _dividing(_remainder)),
    "modulo": RulePrimitive((NUM, NUM), NUM, _dividing(_modulo)),
    "gcd": RulePrimitive((NUM, NUM), NUM, _gcd),
    "expt": RulePrimitive((NUM, NUM), NUM, _expt),
    "min": RulePrimitive((NUM, NUM), NUM, lambda *numbers: min(numbers), more=True),
    "max": RulePrimitive((NUM, NUM), NUM, lambda *numbers: max(numbers), more=True),
    "abs": _of_number(NUM, abs),
    "add1": _of_number(NUM, lambda number: number + 1),
    "sub1": _of_number(NUM, lambda number: number - 1),
    "=": _chained(arithmetic.equal),
    "<": _chained(arithmetic.less),
    ">": _chained(arithmetic.greater),
    "<=": _chained(arithmetic.greater, negated=True),
    ">=": _chained(arithmetic.less, negated=True),
    "zero?": RulePrimitive((NUM,), BOOL, lambda number: number == 0),
    "positive?": RulePrimitive((NUM,), BOOL, lambda number: number > 0),
    "negative?": RulePrimitive((NUM,), BOOL, lambda number: number < 0),
    "even?": _of_number(BOOL, lambda number: integer(number) % 2 == 0),
    "odd?": _of_number(BOOL, lambda number: integer(number) % 2 == 1),
    "not": RulePrimitive((BOOL,), BOOL, lambda truth: not truth),
    "eq?": RulePrimitive((None, None), BOOL, _same),
    "eqv?": RulePrimitive((None, None), BOOL, _same),
    "equal?": RulePrimitive((None, None), BOOL, _equal),
    "number?": RulePrimitive((None,), BOOL, lambda value: kind_of(value) is NUM),
    "boolean?": is_a(bool),
    "procedure?": RulePrimitive((None,), BOOL, is_procedure),
    "pair?": is_a(Pair),
    "null?": is_a(type(NIL)),
    "list?": is_a(Pair, type(NIL)),
    "cons": RulePrimitive((None, None), None, Pair),
    **{name: _selector(name) for name in ("car", "cdr", "cadr", "cddr", "caar", "cdar", "caddr")},
    "list": RulePrimitive((None,), None, lambda *items: make_list(items), more=True),
    "length": RulePrimitive((LIST,), NUM, lambda whole: len(elements("length", whole))),
    "reverse": RulePrimitive(
        (LIST,), None, lambda whole: make_list(elements("reverse", whole)[::-1])
    ),
    "append": RulePrimitive((LIST,), None, _append, more=True),
    "list-ref": RulePrimitive((LIST, NUM), None, _list_ref),
    "outside-letrec": RulePrimitive((None, None), None, _outside_letrec, takes_phrases=True),
}
