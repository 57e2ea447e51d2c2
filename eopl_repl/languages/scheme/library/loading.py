"""`eval` and `load`: data and files as programs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from os import path

from eopl_repl.errors import InputError, LimitError
from eopl_repl.languages.scheme import reader
from eopl_repl.languages.scheme.application import Caller, marks
from eopl_repl.languages.scheme.data import UNSPECIFIED, Opaque, String
from eopl_repl.languages.scheme.datums import Datum, datum_of
from eopl_repl.languages.scheme.environments import global_env
from eopl_repl.languages.scheme.library.table import builtin, constant, define
from eopl_repl.languages.scheme.primitives import Primitive, wrong_type
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Context, Control, Expression, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.syntax.pasted import cleaned, unwrapped
from eopl_repl.syntax.source import Source

_MOST_LOADS = 50  # inside one another


class _Place(Opaque):
    """An environment as a value. None is the global one, of whichever session evaluates in it."""

    def __init__(self, env: Environment | None) -> None:
        self.env = env

    def written(self) -> str:
        return "#<environment>"


class _Loading:
    """Marks a pending `load`."""


_GLOBAL = _Place(None)


def _analysed(datums: Sequence[Datum], env: Environment) -> Iterator[Expression]:
    # The special forms expand into calls of the library, so they are imported after it.
    from eopl_repl.languages.scheme.forms.programs import forms_of

    return forms_of(datums, env)


constant("system-global-environment user-initial-environment", _GLOBAL)
define(
    "interaction-environment scheme-report-environment null-environment nearest-repl/environment "
    "make-base-namespace current-namespace",
    "any?",
    lambda *_: _GLOBAL,
)
define("the-environment", "caller", lambda caller: _Place(caller.env))


@builtin("eval", "caller any any?", "takes the data as an expression")
def _eval(caller: Caller, value: Value, where: Value = _GLOBAL) -> Term:
    if type(where) is not _Place:
        raise wrong_type("an environment, such as system-global-environment", where)
    env = where.env or global_env(caller.env)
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
