"""`dynamic-wind`, and jumps to a saved context, which pass through the winds on their way."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from eopl_repl.languages.scheme.application import Caller, marks
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Context, Term
from eopl_repl.machine.values import Value


class Destination(NamedTuple):
    context: Context
    dynamic: Mapping[object, list[Value]]  # the parameters there


class _Wind(NamedTuple):
    before: Value
    after: Value
    dynamic: Mapping[object, list[Value]]


def dynamic_wind(caller: Caller, before: Value, during: Value, after: Value) -> Term:
    caller.world.extras["winds"] = True
    inside = caller.after(
        caller.calls(during),
        lambda value: caller.in_turn(caller.calls(after), value),
        lambda part: Form("finally", part, Form(after)),
        mark=_Wind(before, after, caller.world.dynamic),
    )
    return caller.in_turn(caller.calls(before), inside)


def jump(
    caller: Caller, context: Context, to: Destination, arrive: Callable[[], Term], again: Term
) -> tuple[Term, Context]:
    """Jump to a saved context, and go on there with the term that `arrive` gives.

    If the jump leaves a `dynamic-wind`, its after thunk runs first, and `again` retries the jump.
    """
    world = caller.world
    entering: list[tuple[_Wind, Context]] = []
    if "winds" in world.extras:
        leaving, entering = list(marks(context, _Wind)), list(marks(to.context, _Wind))
        while leaving and entering and leaving[-1][0] is entering[-1][0]:
            del leaving[-1], entering[-1]
        if leaving:
            wind, outside = leaving[0]
            world.dynamic = wind.dynamic
            return caller.in_turn(caller.calls(wind.after), again), outside
    world.dynamic = to.dynamic
    term = arrive()
    for wind, _ in entering:
        term = caller.in_turn(caller.calls(wind.before), term)
    return term, to.context
