"""`apply`, continuations, multiple values and the clock."""

from functools import partial
from typing import NamedTuple

from eopl_repl.languages.scheme.application import Caller, marks
from eopl_repl.languages.scheme.data import UNSPECIFIED, Values
from eopl_repl.languages.scheme.library.table import builtin, constant, define
from eopl_repl.languages.scheme.primitives import Primitive, checked
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Context, Control, Term
from eopl_repl.machine.values import Value


@builtin("apply", "caller procedure any any*", "spreads the list")
def _apply(caller: Caller, procedure: Value, *arguments: Value) -> Term:
    return caller.calls(procedure, *arguments[:-1], *checked("list", arguments[-1]))


define("identity", "any", lambda value: value)
define("void", "any*", lambda *_: None)
define("void?", "any", lambda value: value is UNSPECIFIED)
constant("unspecific", UNSPECIFIED)


@builtin("values", "any*")
def _values(*values: Value) -> Value:
    return values[0] if len(values) == 1 else Values(values)


@builtin("call-with-values with-values", "caller procedure procedure", "calls the producer")
def _call_with_values(caller: Caller, producer: Value, consumer: Value) -> Term:
    return caller.after(
        caller.calls(producer),
        lambda made: caller.calls(consumer, *(made.items if type(made) is Values else [made])),
        lambda part: Form("pass-values", part, consumer),
        "passes the values on",
    )


class _Wind(NamedTuple):
    before: Value
    after: Value


@builtin("dynamic-wind", "caller procedure procedure procedure")
def _dynamic_wind(caller: Caller, before: Value, during: Value, after: Value) -> Term:
    caller.world.extras["winds"] = True
    inside = caller.after(
        caller.calls(during),
        lambda value: caller.in_turn(caller.calls(after), value),
        lambda part: Form("finally", part, Form(after)),
        mark=_Wind(before, after),
    )
    return caller.in_turn(caller.calls(before), inside)


def _jump(target: Context, caller: Caller, *values: Value) -> Control:
    """Go to the target: out of each `dynamic-wind` on the way, and then into each."""

    def transfer(context: Context) -> tuple[Term, Context]:
        term = _values(*values)
        if "winds" not in caller.world.extras:
            return term, target
        leaving, entering = list(marks(context, _Wind)), list(marks(target, _Wind))
        while leaving and entering and leaving[-1][0] is entering[-1][0]:
            del leaving[-1], entering[-1]
        if leaving:
            wind, outside = leaving[0]
            return caller.in_turn(caller.calls(wind.after), caller.again(*values)), outside
        for wind, _ in entering:
            term = caller.in_turn(caller.calls(wind.before), term)
        return term, target

    return Control(transfer)


@builtin(
    "call-with-current-continuation call/cc call-with-escape-continuation call/ec",
    "caller procedure",
    "saves the pending computations as a procedure",
)
def _call_cc(caller: Caller, receiver: Value) -> Control:
    extras = caller.world.extras
    number = extras["continuations"] = extras.get("continuations", 0) + 1

    def transfer(context: Context) -> tuple[Term, Context]:
        effect = "goes back to the pending computations that it saved"
        continuation = Primitive(f"K{number}", "caller any*", partial(_jump, context), effect)
        return caller.calls(receiver, continuation), context

    return Control(transfer)


# The clock ticks a microsecond for each frame, so a run takes the same time whenever it is made.
define("runtime", "world", lambda world: world.frames_made / 1e6)
define("real-time current-inexact-milliseconds", "world", lambda world: world.frames_made / 1e3)
define("current-milliseconds", "world", lambda world: world.frames_made // 1000)
