"""The forms and procedures that only the prelude's own code can name."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

from eopl_repl.errors import ArityError, EoplError, NoMatchError, UserError, WrongTypeError, count
from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.data import UNSPECIFIED, Symbol, symbol
from eopl_repl.languages.scheme.datums import Datum, ListDatum
from eopl_repl.languages.scheme.dynamic.exns import Exn, raised_by, seen_as
from eopl_repl.languages.scheme.dynamic.handlers import raise_value
from eopl_repl.languages.scheme.forms.form import Analyzer, SchemeForm, name_of, parts_of
from eopl_repl.languages.scheme.forms.procedures import LambdaExp
from eopl_repl.languages.scheme.forms.scopes import Macro, MacroUse, identity
from eopl_repl.languages.scheme.forms.structs import Constructor
from eopl_repl.languages.scheme.forms.variables import ConstExp, VarExp
from eopl_repl.languages.scheme.prelude.checks import (
    Attempt,
    CheckExp,
    CheckFailure,
    is_report,
    is_testing,
    reporting,
    tally_of,
)
from eopl_repl.languages.scheme.prelude.unseen import (
    CodeFrame,
    Sealed,
    Unseen,
    UnseenWorld,
    in_users_run,
    run_unseen,
)
from eopl_repl.languages.scheme.primitives import Primitive, wrong_count
from eopl_repl.languages.scheme.writing import brief
from eopl_repl.machine.terms import Control, Result, Term, ValueOf
from eopl_repl.machine.values import UNNAMED, Closure, Environment, Pair, Value
from eopl_repl.machine.world import World

SUPPORT: dict[str, Value] = {}


class _PreludePrimitive(Primitive):
    """A helper of the prelude. Its errors do not carry its name, which the user has never seen."""

    def blamed(self, error: Exception) -> EoplError:
        return error if isinstance(error, EoplError) else super().blamed(error)


class PreludeProcedure(_PreludePrimitive):
    """A procedure of the prelude, as the user's code calls it. `find` gives its closure."""

    def __init__(self, name: str, find: Callable[[], Value]) -> None:
        super().__init__(name, "caller any*", self._enter)
        self.find = find

    def _enter(self, caller: Caller, *arguments: Value) -> Term:
        call = caller.calls(self.find(), *arguments)
        return call if isinstance(caller.world, UnseenWorld) else run_unseen(call, caller)


class Check(PreludeProcedure):
    def __init__(self, name: str, find: Callable[[], Value]) -> None:
        super().__init__(name, find)
        self.effect = _verdict

    def guarded(self, call: SchemeForm) -> SchemeForm:
        return CheckExp(self, call)


def _verdict(result: Term) -> str:
    if result is UNSPECIFIED:
        return "passes"
    return "fails" if is_report(result) else "goes on"


class _UserCode(_PreludePrimitive):
    """The user's code, as a procedure for the prelude to call."""

    def __init__(self, exp: "_CodeExp", env: Environment) -> None:
        super().__init__("code", "caller any*", self._enter)
        self.exp = exp
        self.env = env

    def _enter(self, caller: Caller, *values: Value) -> Result:
        body = self.exp.later[0]
        is_atom = isinstance(body, (ConstExp, VarExp)) and body.is_simple(self.env)
        if self.exp.names is None and is_atom:
            # A constant or a name is too small for a step of its own.
            return ValueOf(body, self.env)
        return in_users_run(partial(_called, self, values))

    def term(self, values: Sequence[Value], world: World) -> Term:
        env, names = self.env, self.exp.names
        if names is not None:
            env = world.new_frame(CodeFrame(dict(zip(names, values, strict=True)), env))
        return ValueOf(self.exp.later[0], env)


class _CodeExp(SchemeForm):
    """`(code (x ...) body ...)`. One expression without variables needs no frame."""

    def __init__(self, form: ListDatum, analyzer: Analyzer) -> None:
        super().__init__(form)
        _, variables, *body = form.items
        names = [name_of(variable) for variable in parts_of(variables, "a list of names")]
        self.names = names if names or len(body) > 1 else None
        self.later = (analyzer.body(body, names, framed=self.names is not None),)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return _UserCode(self, env)


def _unseen(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    """`(unseen exp)`. It must make no frame around the user's parts, each of which is `code`."""
    exp = Unseen(form, analyzer.expression(form.items[1]))
    parts: list[SchemeForm] = []
    waiting, exp.later = [exp.expansion], parts
    while waiting:
        if isinstance(part := waiting.pop(), _CodeExp):
            parts += part.later
        else:
            waiting += reversed(part.inner_phrases())
    return exp


def _key(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    """`(key x)`: a constant that tells this identifier from every other."""
    key = identity(form.items[1])
    return ConstExp(form, symbol(key) if isinstance(key, str) else cast(Value, key))


class _PreludeForm(Macro):
    built_in = True

    def __init__(self, name: str, analyse: Callable[[ListDatum, Analyzer], SchemeForm]) -> None:
        super().__init__(name)
        self.analyse = analyse


class _IfNewName(Macro):
    """`(if-new-name x (known ...) then else)`: `then` if `x` is an identifier, and not known."""

    built_in = True

    def expand(self, use: MacroUse) -> Datum:
        _, datum, known, then, otherwise = use.form.items
        is_known = identity(datum) in map(identity, parts_of(known, "a list"))
        return then if datum.name is not None and not is_known else otherwise


for _macro in (
    _PreludeForm("unseen", _unseen),
    _PreludeForm("code", _CodeExp),
    _PreludeForm("key", _key),
    _IfNewName("if-new-name"),
):
    SUPPORT[_macro.name] = _macro


def _define(name: str, signature: str, function: Callable[..., object]) -> None:
    SUPPORT[name] = _PreludePrimitive(name, signature, function)


def _called(procedure: Value, arguments: Sequence[Value], caller: Caller) -> Term:
    if isinstance(procedure, _UserCode):
        return procedure.term(arguments, caller.world)
    return caller.calls(procedure, *arguments)


def _call(caller: Caller, procedure: Value, *arguments: Value) -> Result:
    """The way to call a procedure that may be the user's."""
    is_preludes = isinstance(procedure, Closure) and procedure.number == UNNAMED
    if is_preludes or (isinstance(procedure, Primitive) and not procedure.needs):
        return caller.calls(procedure, *arguments)
    return in_users_run(partial(_called, procedure, arguments))


def _attempt(caller: Caller, procedure: Value, *arguments: Value) -> Control:
    return in_users_run(lambda outer: Attempt(outer).awaiting(_called(procedure, arguments, outer)))


def _complain(kind: type[EoplError], world: UnseenWorld, message: str) -> None:
    raise kind(f"{world.callee.name}: {message}")


def _miscounted(name: str, fewest: int, most: int, given: int) -> None:
    raise wrong_count(name, fewest, most, given)


def _structure(maker: Value, size: int) -> Primitive:
    """A procedure that gives the fields of such a struct, and #f for any other value."""
    if not isinstance(maker, Constructor):
        raise WrongTypeError(f"match: {brief(maker)} is not a struct, so it has no pattern")
    if (wanted := len(maker.type.fields)) != size:
        raise ArityError(f"{maker.name} has {count(wanted, 'field')}, but its pattern has {size}")
    return Primitive("fields", "any", lambda value: maker.type.has(value) and value.items)


def _changed(maker: Value, struct: Value, changes: Sequence[Pair]) -> Value:
    if not (isinstance(maker, Constructor) and maker.type.has(struct)):
        raise WrongTypeError(f"struct-copy: {brief(struct)} was not made by {brief(maker)}")
    fields = maker.type.fields
    items = list(struct.items[: len(fields)])
    for change in changes:
        if (field := cast(Symbol, change.car).name) not in fields:
            raise WrongTypeError(f"struct-copy: {maker.name} has no field {field}")
        items[fields.index(field)] = change.cdr
    return maker.type.make(*items)


def _check(name: str, closure: Value) -> Check:
    sealed = Sealed("check", closure)
    return Check(name, lambda: sealed.contents)


def _procedure(name: str, closure: Value) -> PreludeProcedure:
    """The way to hand the user a procedure that the prelude makes."""
    sealed = Sealed("procedure", closure)
    return PreludeProcedure(name, lambda: sealed.contents)


def _arity(procedure: Value) -> tuple[int, int | None]:
    if isinstance(procedure, Primitive):
        return procedure.fewest, procedure.most
    code = cast(LambdaExp, cast(Closure, procedure).code)
    return len(code.required), code.most


def _failure(message: str) -> Value:
    return raised_by(seen_as(CheckFailure(message), message))


def _report(caller: Caller, raised: Value, title: Value) -> Control:
    error = raise_value(raised)
    if title is not False:
        kind = CheckFailure if isinstance(error, CheckFailure) else UserError
        error = kind(f"{brief(title)}: {error.summary}", error.span, error.hint)
    return in_users_run(partial(reporting, error))


def _passed(world: World) -> None:
    tally_of(world).passes += 1


def _counts(world: World) -> list[int]:
    tally = tally_of(world)
    return [tally.passes, tally.failures, tally.errors]


_define("call", "caller any any*", _call)
_define("attempt", "caller any any*", _attempt)
_define("seal", "symbol any", Sealed)
_define("sealed?", "symbol any", lambda label, v: isinstance(v, Sealed) and v.label == label)
_define("unseal", "any", lambda sealed: sealed.contents)
_define("brief", "any", brief)
_define("type-error", "world string", partial(_complain, WrongTypeError))
_define("no-match-error", "world string", partial(_complain, NoMatchError))
_define("arity-error", "world string", partial(_complain, ArityError))
_define("count-error", "symbol index index index", _miscounted)
_define("structure-fields", "any index", _structure)
_define("changed-struct", "any any list", _changed)
_define("check-procedure", "symbol procedure", _check)
_define("procedure", "symbol procedure", _procedure)
_define("fewest-arguments", "procedure", lambda f: _arity(f)[0])
_define("most-arguments", "procedure", lambda f: _arity(f)[1] is not None and _arity(f)[1])
_define("failure", "string", _failure)
_define("failure?", "any", lambda v: isinstance(v, Exn) and isinstance(v.error, CheckFailure))
_define("report", "caller any any", _report)
_define("passed", "world", _passed)
_define("counts", "world", _counts)
_define("testing?", "world", is_testing)
