"""Procedures, calls and `letrec` (sections 3.3 and 3.4; exercises 3.21, 3.28 and 3.31 to 3.37)."""

from collections.abc import Iterable, Sequence
from typing import Any

from eopl_repl.errors import ArityError, count
from eopl_repl.languages.let.environments import Case, Lookup, extend_env, extend_env_rec
from eopl_repl.languages.let.expval import PROC, describe, extract
from eopl_repl.languages.let.form import (
    LetForm,
    Scope,
    binder,
    distinct,
    equated,
    listed,
    separated_list,
)
from eopl_repl.machine.shapes import Equation, Extension, Form, Reason, Shape, Unwrap
from eopl_repl.machine.terms import Operation, Pending, Term, ValueOf
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Break
from eopl_repl.syntax.phrases import Concrete
from eopl_repl.syntax.source import Span

APPLY = "apply-procedure"


class ProcExp(LetForm):
    name = "proc"
    productions = ("proc_exp",)
    simple = True

    def __init__(self, span: Span, parameters: Any, body: LetForm) -> None:
        self.span = span
        names = separated_list(parameters) if isinstance(parameters, list) else [parameters]
        self.parameters = distinct(names, "parameter list")
        self.body = body
        self.label: str | None = None  # set by the form that binds it

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        yield Equation(cls.name, "(value-of <<proc (x) body>> ρ)", _proc_val("ρ", settings))

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return world.new_closure(self, env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [Reason(self.name, weight=1)]

    def scopes(self) -> Sequence[Scope]:
        return [(self.parameters, self.body)]

    def heading(self, before: str) -> str:
        return f"{before}({','.join(self.parameters)})"

    def concrete(self) -> Concrete:
        return [self.heading("proc "), Break(2, lazy=True), self.body]

    def abstract(self) -> Sequence[object]:
        return ["proc-exp", fields(self.parameters), self.body]


class CallExp(LetForm):
    name = "call"
    productions = ("call_exp",)

    def __init__(self, span: Span, rator: LetForm, rands: Any) -> None:
        self.span = span
        self.operands = (rator, *listed(rands))

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        dynamic = settings.scope == "dynamic"
        operands = f"(expval->proc (value-of <<rator>> ρ)) (value-of <<rand>> ρ){' ρ' * dynamic}"
        yield Equation(cls.name, "(value-of <<(rator rand)>> ρ)", f"({APPLY} {operands})")
        left = f"({APPLY} (procedure x <<body>>{' ρ' * (not dynamic)}) val{' ρ' * dynamic})"
        body = "(value-of <<body>> [x=val]ρ)"
        if settings.rep == "procedural":
            yield Equation(APPLY, left, f"((lambda (val) {body}) val)")
            yield Equation(LambdaCall.name, f"((lambda (val) {body}) val)", body)
        else:
            yield Equation(APPLY, left, body)

    def guard(self, values: Sequence[Value]) -> None:
        """The book checks the operator before it evaluates an operand."""
        if type(values[0]) is not Closure:
            lone = len(self.operands) == 1
            hint = "Parentheses always make a call; they do not group." if lone else None
            extract(PROC, values[0], self.operands[0], hint)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        self.guard(values)
        closure, *arguments = values
        if (wanted := len(closure.code.parameters)) != len(arguments):
            called = describe(closure) if closure.code.label else "this procedure"
            summary = f"{APPLY}: {called} takes {count(wanted, 'argument')}"
            is_curried = 0 < wanted < len(arguments) and isinstance(closure.code.body, ProcExp)
            hint = (
                "It returns a procedure, so call that in turn: ((f a) b)." if is_curried else None
            )
            raise ArityError(f"{summary}, but was given {len(arguments)}", hint=hint)
        saved = closure.env if world.settings.scope == "lexical" else env
        if world.settings.rep == "procedural":
            return Pending(LambdaCall(closure), saved, arguments)
        return _enter(closure, arguments, saved, world)

    def call(self, values: Sequence[Value]) -> tuple[Value, Sequence[Value]]:
        return values[0], values[1:]

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        callers = [env] if settings.scope == "dynamic" else []
        return Form(APPLY, Unwrap(PROC, parts[0]), *parts[1:], *callers)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        if settings.rep == "procedural":
            return [Reason(APPLY, ["a procedure is a function"])]
        return [Reason(APPLY, ["dynamic scope"] if settings.scope == "dynamic" else ())]

    def concrete(self) -> Concrete:
        gap = Break(1, lazy=True)
        return ["(", *[piece for exp in self.operands for piece in (gap, exp)][1:], ")"]

    def abstract(self) -> Sequence[object]:
        return ["call-exp", self.operands[0], fields(self.operands[1:])]


class LambdaCall(Operation):
    """In the procedural representation, a procedure is a Scheme function, applied here."""

    name = "procedure applied"

    def __init__(self, closure: Closure) -> None:
        self.closure = closure

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return _enter(self.closure, values, env, world)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        code = self.closure.code
        vals = ["val"] if len(parts) == 1 else [f"val{n + 1}" for n in range(len(parts))]
        inner = Extension(list(zip(code.parameters, vals, strict=True)), env)
        return Form(Form("lambda", Form(*vals), Form("value-of", code.body, inner)), *parts)


class LetrecExp(LetForm):
    name = "letrec"
    productions = ("letrec_exp",)

    def __init__(self, span: Span, definitions: Any, body: LetForm) -> None:
        self.span = span
        matched = listed(definitions)
        distinct([name for name, _, _ in matched], self.name)
        self.definitions = {name.text: named_procedure(name, *rest) for name, *rest in matched}
        self.body = body

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        left = "(value-of <<letrec f(x) = body in exp>> ρ)"
        closure = _proc_val("ρ1", settings)
        if settings.rep == "circular":
            yield Equation(cls.name, left, f"(value-of <<exp>> ρ1) where ρ1 = [f={closure}]ρ")
            return
        frame = "(extend-env-rec f x <<body>> ρ)"
        yield Equation(cls.name, left, f"(value-of <<exp>> {frame})")
        yield Lookup.equation("ρ1 f", f"{closure} where ρ1 = {frame}", Case(True, True), settings)
        yield Lookup.equation(f"{frame} y", "(apply-env ρ y)", Case(True, False), settings)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return ValueOf(self.body, extend_env_rec(self.definitions, env, world))

    def scopes(self) -> Sequence[Scope]:
        names = tuple(self.definitions)
        bodies = [((*names, *code.parameters), code.body) for code in self.definitions.values()]
        return [*bodies, (names, self.body)]

    def inner_phrases(self) -> Sequence[LetForm]:
        return [*(code.body for code in self.definitions.values()), self.body]

    def concrete(self) -> Concrete:
        bindings = [equated(c.heading(name), c.body) for name, c in self.definitions.items()]
        return binder(self.name, bindings, self.body)

    def abstract(self) -> Sequence[object]:
        codes = self.definitions.values()
        return [
            "letrec-exp",
            fields(list(self.definitions)),
            fields([fields(code.parameters) for code in codes]),
            fields([code.body for code in codes]),
            self.body,
        ]


def named_procedure(name: Span, parameters: Any, body: LetForm) -> ProcExp:
    """The procedure of `f(x) = body`."""
    code = ProcExp(name.to(body.span), parameters, body)
    code.label = name.text
    return code


def fields(items: Sequence[object]) -> object:
    """A constructor's field: the book's single item, or the exercises' list."""
    return items[0] if len(items) == 1 else list(items)


def _enter(closure: Closure, arguments: Sequence[Value], env: Environment, world: World) -> Term:
    code = closure.code
    return ValueOf(code.body, extend_env(code.parameters, arguments, env, world, closure))


def _proc_val(env: str, settings: Settings) -> str:
    return f"(proc-val (procedure x <<body>>{f' {env}' * (settings.scope == 'lexical')}))"
