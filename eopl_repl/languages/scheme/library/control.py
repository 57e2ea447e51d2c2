"""`apply`, continuations, multiple values and the clock."""

from functools import partial

from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.data import UNSPECIFIED, Values
from eopl_repl.languages.scheme.dynamic.winds import Destination, dynamic_wind, jump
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


define("dynamic-wind", "caller procedure procedure procedure", dynamic_wind)


def _resume(to: Destination, caller: Caller, *values: Value) -> Control:
    arrive, again = partial(_values, *values), caller.again(*values)
    return Control(lambda context: jump(caller, context, to, arrive, again))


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
        resume = partial(_resume, Destination(context, caller.world.dynamic))
        continuation = Primitive(f"K{number}", "caller any*", resume, effect)
        return caller.calls(receiver, continuation), context

    return Control(transfer)


# The clock ticks a microsecond for each frame, so a run takes the same time whenever it is made.
define("runtime", "world", lambda world: world.frames_made / 1e6)
define("real-time current-inexact-milliseconds", "world", lambda world: world.frames_made / 1e3)
define("current-milliseconds", "world", lambda world: world.frames_made // 1000)
