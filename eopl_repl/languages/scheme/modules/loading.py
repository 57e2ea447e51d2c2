"""`eval` and `load`: data and files as programs."""

from functools import partial

from eopl_repl.errors import LimitError
from eopl_repl.languages.scheme.application import Caller, marks
from eopl_repl.languages.scheme.data import UNSPECIFIED, Opaque, String
from eopl_repl.languages.scheme.datums import datum_of
from eopl_repl.languages.scheme.environments import global_env
from eopl_repl.languages.scheme.library.table import builtin, constant, define
from eopl_repl.languages.scheme.modules.paths import forms_in, source_named
from eopl_repl.languages.scheme.modules.programs import forms_of
from eopl_repl.languages.scheme.primitives import wrong_type
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Context, Control, Term, ValueOf
from eopl_repl.machine.values import Environment, Value

_MOST_LOADS = 50  # inside one another


class _EnvironmentValue(Opaque):
    """An environment as a value. None is the global one, of whichever session evaluates in it."""

    def __init__(self, env: Environment | None) -> None:
        self.env = env

    def written(self) -> str:
        return "#<environment>"


class _Loading:
    """Marks a pending `load`."""


_GLOBAL = _EnvironmentValue(None)


constant("system-global-environment user-initial-environment", _GLOBAL)
define(
    "interaction-environment scheme-report-environment null-environment nearest-repl/environment "
    "make-base-namespace current-namespace",
    "any?",
    lambda *_: _GLOBAL,
)
define("the-environment", "caller", lambda caller: _EnvironmentValue(caller.env))


@builtin("eval", "caller any any?", "takes the data as an expression")
def _eval(caller: Caller, value: Value, where: Value = _GLOBAL) -> Term:
    if type(where) is not _EnvironmentValue:
        raise wrong_type("an environment, such as system-global-environment", where)
    env = where.env or global_env(caller.env)
    exp = next(forms_of([datum_of(value, caller.span)], env), None)
    return ValueOf(exp, env) if exp else UNSPECIFIED


@builtin("load", "caller string", "evaluates the file's expressions in GE")
def _load(caller: Caller, name: str) -> Control:
    source = source_named(name, caller.span, caller.world)
    env = global_env(caller.env)
    exps = forms_of(forms_in(source), env)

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
