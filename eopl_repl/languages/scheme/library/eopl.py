"""What `#lang eopl` adds: predicates for fields and `trace`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from eopl_repl.languages.scheme.application import Caller, marks
from eopl_repl.languages.scheme.data import String, Symbol, elements, symbol
from eopl_repl.languages.scheme.library.output import printf
from eopl_repl.languages.scheme.library.table import LIBRARY, builtin, define
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.languages.scheme.writing import in_term
from eopl_repl.machine.printer import CLOSING, OPENING, PrintedValue
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Context, Control, Term, outside_of
from eopl_repl.machine.values import Value, make_list
from eopl_repl.machine.world import World

_LONGEST_NAME = 61  # characters of the operands in a predicate's name
_DRAWN = 10  # from this depth on, `trace` gives it as a number

define("collect-garbage", "", lambda: None)  # Python collects garbage by itself.
define("always?", "any", lambda _: True)
define("identifier?", "any", lambda v: type(v) is Symbol)


@builtin("list-of", "procedure procedure*")
def _list_of(*tests: Value) -> Primitive:
    """Several tests are taken in turn, round and round."""

    def is_list_of(caller: Caller, value: Value) -> Term:
        if (items := elements(value)) is None or len(items) % len(tests):
            return False
        term: Term = True
        for first in reversed(range(len(tests))):
            column = value if len(tests) == 1 else make_list(items[first :: len(tests)])
            every = caller.calls(LIBRARY["every"], tests[first], column)
            term = caller.both(every, term, silent=True)
        return term

    return _DerivedPredicate("list-of", tests, is_list_of)


@builtin("maybe", "procedure")
def _maybe(test: Value) -> Primitive:
    return _DerivedPredicate(
        "maybe", [test], lambda caller, value: value is False or caller.calls(test, value)
    )


class _DerivedPredicate(Primitive):
    """A predicate made from another. A term shows it as the call that made it."""

    def __init__(
        self, maker: str, tests: Sequence[Value], function: Callable[[Caller, Value], Term]
    ) -> None:
        operands = PrintedValue.of([piece for test in tests for piece in (" ", in_term(test, 1))])
        shown, room = [], _LONGEST_NAME
        for piece in operands.pieces:
            if room > 0:
                shown.append(piece if len(piece) <= room else piece[:room])
            room -= len(piece)
        name = PrintedValue.of([OPENING, maker, *shown, CLOSING])
        super().__init__(name, "caller any", function)


class _Traced(Primitive):
    def __init__(self, name: str, procedure: Value) -> None:
        self.procedure: Value = _untraced(procedure)
        super().__init__(name, "caller any*", self.enter, "prints the call")

    def in_term(self) -> str:
        return f"#<traced:{self.name}>"

    def enter(self, caller: Caller, *arguments: Value) -> Control:
        def transfer(context: Context) -> tuple[Term, Context]:
            call = caller.calls(self.procedure, *arguments)
            nearest, outside = next(marks(context, _TracedCall), (_TracedCall(-1), context))
            is_tail_call = context is not None and outside_of(context) is outside
            depth = nearest.depth + (not is_tail_call)
            _show(">", depth, caller.world, make_list([symbol(self.name), *arguments]))
            if is_tail_call:
                return call, context
            leave = partial(_show, "<", depth, caller.world)
            shape = partial(Form, "print-result")
            return caller.after(
                call, leave, shape, "prints its result", mark=_TracedCall(depth)
            ), context

        return Control(transfer)


class _TracedCall(NamedTuple):
    """Marks a pending call of a traced procedure."""

    depth: int


def _show(arrow: str, depth: int, world: World, value: Value) -> Value:
    arrows = f"{arrow} " * _DRAWN
    margin = arrows[: depth + 1] if depth < _DRAWN else f"{arrows[:7]}[{depth}] "
    printf(world, "~a~s~%", String(margin), value)
    return value


def _untraced(procedure: Value) -> Value:
    return procedure.procedure if isinstance(procedure, _Traced) else procedure


TRACED = Primitive("traced", "string procedure", _Traced)
UNTRACED = Primitive("untraced", "procedure", _untraced)
