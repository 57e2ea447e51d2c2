"""`let` and its relatives (section 3.2; exercises 3.16 to 3.19)."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from eopl_repl.errors import ArityError, WrongTypeError, count
from eopl_repl.languages.let.environments import extend_env
from eopl_repl.languages.let.expval import LIST, describe, extract
from eopl_repl.languages.let.form import LetForm, Scope, binder, distinct, equated, listed
from eopl_repl.languages.let.procedures import ProcExp, fields, named_procedure
from eopl_repl.machine.shapes import Equation, Extension, Form, Reason, Shape, Unwrap
from eopl_repl.machine.terms import Term, ValueOf
from eopl_repl.machine.values import NIL, Environment, Pair, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Concrete
from eopl_repl.syntax.source import Span


class Binding(NamedTuple):
    name: Span
    exp: LetForm
    shorthand: bool = False  # written `f(x) = body`

    @staticmethod
    def build(span: Span, name: Span, *rest: Any) -> "Binding":
        *optional, exp = rest
        if optional and optional[0]:
            return Binding(name, named_procedure(name, optional[0][0], exp), shorthand=True)
        if isinstance(exp, ProcExp):
            exp.label = name.text
        return Binding(name, exp)

    def concrete(self) -> Concrete:
        if self.shorthand and isinstance(self.exp, ProcExp):
            return equated(self.exp.heading(self.name.text), self.exp.body)
        return equated(self.name.text, self.exp)


class Binder(LetForm):
    """Evaluates `operands`, then `body` with `names` bound to their values."""

    eager = True
    silent = True  # `[y=⌈2⌉]ρ0` only gets its name
    names: tuple[str, ...]

    @property
    def body(self) -> LetForm:
        raise NotImplementedError

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return ValueOf(self.body, extend_env(self.names, values, env, world) if values else env)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        bindings = list(zip(self.names, parts, strict=True))
        return Form(self.evaluator, self.body, Extension(bindings, env))

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [Reason(self.name, weight=2)]


class LetExp(Binder):
    name = "let"
    productions = ("let_exp",)

    def __init__(self, span: Span, bindings: Any, body: LetForm) -> None:
        self.span = span
        self.bindings: list[Binding] = listed(bindings)
        hint = "To bind it again, nest the lets or use let*."
        self.names = distinct([binding.name for binding in self.bindings], self.name, hint)
        self.operands = tuple(binding.exp for binding in self.bindings)
        self.silent = bool(self.operands)
        self._body = body

    @property
    def body(self) -> LetForm:
        return self._body

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        right = "(value-of <<body>> [x=(value-of <<a>> ρ)]ρ)"
        yield Equation(cls.name, "(value-of <<let x = a in body>> ρ)", right)

    def scopes(self) -> Sequence[Scope]:
        return [*super().scopes(), (self.names, self.body)]

    def concrete(self) -> Concrete:
        return binder(self.name, map(Binding.concrete, self.bindings), self.body)

    def abstract(self) -> Sequence[object]:
        return ["let-exp", fields(self.names), fields(self.operands), self.body]


class LetprocExp(LetExp):
    name = "letproc"
    productions = ("letproc_exp",)

    def __init__(
        self, span: Span, name: Span, parameters: Any, p_body: LetForm, body: LetForm
    ) -> None:
        self.code = named_procedure(name, parameters, p_body)
        super().__init__(span, Binding(name, self.code, shorthand=True), body)

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        right = "(value-of <<exp>> [f=(value-of <<proc (x) body>> ρ)]ρ)"
        yield Equation(cls.name, "(value-of <<letproc f(x) = body in exp>> ρ)", right)

    def abstract(self) -> Sequence[object]:
        return ["letproc-exp", *self.names, fields(self.code.parameters), self.code.body, self.body]


class LetStarExp(Binder):
    """The bindings from `first` on. Making one leaves a shorter `let*`."""

    name = "let*"
    productions = ("let_star_exp",)

    def __init__(self, span: Span, bindings: list[Binding], last: LetForm, first: int = 0) -> None:
        self.span = span
        self.bindings = bindings
        self.last = last
        self.first = first
        self.names = tuple(binding.name.text for binding in bindings[first : first + 1])
        self.operands = tuple(binding.exp for binding in bindings[first : first + 1])
        self.silent = bool(self.operands)

    @cached_property
    def body(self) -> LetForm:
        if self.first + 1 >= len(self.bindings):
            return self.last
        span = self.bindings[self.first + 1].name.to(self.span)
        return LetStarExp(span, self.bindings, self.last, self.first + 1)

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        right = "(value-of <<let* y = b ... in body>> [x=(value-of <<a>> ρ)]ρ)"
        yield Equation(cls.name, "(value-of <<let* x = a y = b ... in body>> ρ)", right)

    def scopes(self) -> Sequence[Scope]:
        return [*super().scopes(), (self.names, self.body)]

    def concrete(self) -> Concrete:
        return binder(self.name, map(Binding.concrete, self.bindings[self.first :]), self.last)

    def abstract(self) -> Sequence[object]:
        bindings = self.bindings[self.first :]
        return ["let*-exp", [b.name.text for b in bindings], [b.exp for b in bindings], self.last]


class UnpackExp(LetForm):
    name = "unpack"
    productions = ("unpack_exp",)
    eager = True

    def __init__(self, span: Span, names: list[Span], exp: LetForm, body: LetForm) -> None:
        self.span = span
        self.names = distinct(names, self.name)
        self.operands = (exp,)
        self.body = body

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        right = "(value-of <<body>> (extend-env* (x y ...) (expval->list (value-of <<a>> ρ)) ρ))"
        yield Equation(cls.name, "(value-of <<unpack x y ... = a in body>> ρ)", right)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        (whole,), (exp,) = values, self.operands
        items, rest = [], extract(LIST, whole, exp)
        while type(rest) is Pair:
            items.append(rest.car)
            rest = rest.cdr
        if rest is not NIL:
            summary = f"unpack: expected a list that ends in emptylist, but found {describe(whole)}"
            raise WrongTypeError(summary, exp.span)
        if len(items) != len(self.names):
            summary = f"unpack has {count(len(self.names), 'name')}, but {describe(whole)}"
            raise ArityError(f"{summary} has {count(len(items), 'element')}", exp.span)
        return ValueOf(self.body, extend_env(self.names, items, env, world))

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        extended = Form("extend-env*", Form(*self.names), Unwrap(LIST, parts[0]), env)
        return Form(self.evaluator, self.body, extended)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [Reason(self.name, weight=2)]

    def scopes(self) -> Sequence[Scope]:
        return [*super().scopes(), (self.names, self.body)]

    def concrete(self) -> Concrete:
        names = "".join(f" {name}" for name in self.names)
        return binder(f"{self.name}{names} =", [[self.operands[0]]], self.body)

    def abstract(self) -> Sequence[object]:
        return ["unpack-exp", list(self.names), *self.operands, self.body]
