"""`apply`, `eval`, `load`, continuations, multiple values and the clock."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from os import path
from typing import NamedTuple

from eopl_repl.errors import InputError, LimitError
from eopl_repl.languages.scheme import reader
from eopl_repl.languages.scheme.application import Caller, marks
from eopl_repl.languages.scheme.data import UNSPECIFIED, Marker, String, Values
from eopl_repl.languages.scheme.datums import Datum, datum_of
from eopl_repl.languages.scheme.environments import global_env
from eopl_repl.languages.scheme.library.table import builtin, constant, define
from eopl_repl.languages.scheme.primitives import Primitive, checked, wrong_type
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Context, Control, Expression, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.syntax.pasted import cleaned, unwrapped
from eopl_repl.syntax.source import Source

_GLOBAL = Marker("global-environment")  # of whichever session evaluates in it
_MOST_LOADS = 50  # inside one another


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


class _Loading:
    """Marks a pending `load`."""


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


def _analysed(datums: Sequence[Datum], env: Environment) -> Iterator[Expression]:
    # The special forms expand into calls of the library, so they are imported after it.
    from eopl_repl.languages.scheme.forms.analysis import Analyzer

    return iter(Analyzer(datums, env))


constant("system-global-environment user-initial-environment", _GLOBAL)
define(
    "interaction-environment scheme-report-environment null-environment nearest-repl/environment "
    "make-base-namespace current-namespace",
    "any?",
    lambda *_: _GLOBAL,
)


@builtin("eval", "caller any any?", "takes the data as an expression")
def _eval(caller: Caller, value: Value, where: Value = _GLOBAL) -> Term:
    if where is not _GLOBAL:
        raise wrong_type("an environment, such as system-global-environment", where)
    env = global_env(caller.env)
    exp = next(_analysed([datum_of(value, caller.span)], env), None)
    return ValueOf(exp, env) if exp else UNSPECIFIED


def _source(caller: Caller, name: str) -> Source:
    """The file beside the one that names it, or else from the working folder."""
    folder = path.dirname(caller.span.source.name or "") if caller.span else ""
    name = "./-" if name == "-" else name  # a file, not standard input
    beside = path.join(folder, name)
    others = [f"{beside}.scm"] * (not path.splitext(name)[1]) + [name] * bool(folder)
    try:
        return caller.world.read(beside)
    except InputError:
        for other in others:
            with suppress(InputError):
                return caller.world.read(other)
        raise


@builtin("load", "caller string", "evaluates the file's expressions in GE")
def _load(caller: Caller, name: str) -> Term:
    source, _ = unwrapped(_source(caller, name))
    env = global_env(caller.env)
    exps = _analysed(reader.read(cleaned(source, scheme=True)), env)

    def proceed(_: Value) -> Term:
        if (exp := next(exps, None)) is None:
            return UNSPECIFIED
        shape = partial(Form, "loading", String(name))
        return caller.after(ValueOf(exp, env), proceed, shape, mark=_Loading())

    first = proceed(UNSPECIFIED)

    def transfer(context: Context) -> tuple[Term, Context]:
        if len(list(marks(context, _Loading))) >= _MOST_LOADS:
            summary = f"load: over {_MOST_LOADS} files are being loaded, one inside another"
            raise LimitError(summary, hint=f"Does {name} load itself?")
        return first, context

    return Control(transfer)


def _require(caller: Caller, name: str) -> Term:
    source = _source(caller, name)
    required = caller.world.extras.setdefault("required", set())
    if (key := (path.normpath(source.name or ""), source.text)) in required:
        return UNSPECIFIED
    required.add(key)
    return _load(caller, name)


REQUIRE = Primitive("require", "caller string", _require, "loads the file, if it has not yet")

# The clock ticks a microsecond for each frame, so a run takes the same time whenever it is made.
define("runtime", "world", lambda world: world.frames_made / 1e6)
define("real-time current-inexact-milliseconds", "world", lambda world: world.frames_made / 1e3)
define("current-milliseconds", "world", lambda world: world.frames_made // 1000)
