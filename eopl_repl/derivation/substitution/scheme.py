"""Scheme as programs: what keeps its name, and what each rewrite shows."""

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

from eopl_repl.derivation.notation import ATOMS
from eopl_repl.derivation.run import Rewrite
from eopl_repl.derivation.substitution.dialect import (
    ARITHMETIC,
    Dialect,
    NamedBinding,
    Outline,
    Visibility,
    home_of,
    last_operand,
    operands_of,
    unforced,
)
from eopl_repl.derivation.substitution.scheme_data import is_same, looked_at, unquoted
from eopl_repl.derivation.substitution.scheme_effects import Effects
from eopl_repl.derivation.substitution.scheme_forms import (
    combination,
    defined_by,
    keyword_of,
    outline_of,
)
from eopl_repl.derivation.substitution.scheme_values import keeps_name, shaped, spelling
from eopl_repl.errors import UsageError
from eopl_repl.languages.language import Language
from eopl_repl.languages.scheme import writing
from eopl_repl.languages.scheme.application import Application, BuiltInStep, Caller
from eopl_repl.languages.scheme.data import (
    UNASSIGNED,
    UNSPECIFIED,
    symbol,
)
from eopl_repl.languages.scheme.environments import frame_of, value_in
from eopl_repl.languages.scheme.forms.conditionals import Conditional
from eopl_repl.languages.scheme.forms.expansion import Derived, Expansion
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.languages.scheme.forms.procedures import LambdaExp
from eopl_repl.languages.scheme.forms.sequences import AndExp
from eopl_repl.languages.scheme.forms.variables import DefineExp, OuterVarExp, VarExp
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.languages.scheme.thunks import Remember
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Expression, Operation, Pending, Term, ValueOf, is_value
from eopl_repl.machine.values import Closure, Environment, Thunk, Value
from eopl_repl.settings import Settings


class SchemeDialect(Dialect):
    allows_late_operands = True
    elementary = (
        *("+", "-", "*", "/", "=", "<", ">", "<=", ">=", "remainder", "quotient"),
        *("cons", "car", "cdr", "list", "null?", "pair?", "eq?", "not", "apply", "display"),
    )
    redefined = ("+", "*")  # SICP's exercises 1.9 and 1.17
    unpredictable = (
        "random",
        "runtime",
        "real-time",
        "current-milliseconds",
        "current-inexact-milliseconds",
    )

    def __init__(self, language: Language, top: Environment, settings: Settings) -> None:
        super().__init__(language, top, settings)
        self._effects = Effects(self)
        self._tops = set(top.frames())
        self._coming: dict[Environment, list[str]] = {}  # what each frame's body defines
        self._homes: dict[
            Value, NamedBinding
        ] = {}  # where each value that keeps a name was defined

    def variable(self, exp: Expression) -> str | None:
        if isinstance(exp, OuterVarExp):  # no binder in the text around it binds it
            return f"the macro's {exp.var}"
        return exp.var if isinstance(exp, VarExp) else None

    def look_up(self, exp: Expression, env: Environment) -> NamedBinding | Term:
        assert isinstance(exp, VarExp)
        frame = self._frame_of(exp.var, exp.origin(env))
        if frame is None or (frame in self._tops and frame is frame_of(exp.var, self.top)):
            return NamedBinding(exp.var)
        named = NamedBinding(exp.var, frame)
        return named if (value := self.definition(named)) is None else unforced(value)

    def global_value(self, name: str) -> Value | None:
        return value_in(name, self.top)

    def is_global(self, exp: Expression, env: Environment) -> bool:
        found = self.look_up(exp, env)
        return type(found) is NamedBinding and found.frame is None

    def is_taken(self, name: str) -> bool:
        return frame_of(name, self.top) is not None or name in self.language.keywords()

    def name_of(self, value: Value) -> NamedBinding | None:
        if not keeps_name(value):
            return None
        label = value.code.label if type(value) is Closure else getattr(value, "name", None)
        if label and self.global_value(label) is value:
            return NamedBinding(label)
        home = self._homes.get(value) or (home_of(value) if type(value) is Closure else None)
        if home and home.frame not in self._tops and self.definition(home) is value:
            return home
        return next(
            (NamedBinding(name) for name, held in self.top.bindings.items() if held is value), None
        )

    def definition(self, named: NamedBinding) -> Value | None:
        value = named.frame.bindings.get(named.name) if named.frame else None
        return None if value is UNASSIGNED else value

    def spelling(self, value: Value, budget: int) -> Outline | ValueOf:
        return spelling(value, budget, self.top)

    def pending(self, term: Pending) -> Outline | None:
        op = term.op
        if isinstance(op, SchemeForm):
            return super().pending(term)
        if isinstance(op, Remember):
            return last_operand(term)
        operands = operands_of(term)
        if isinstance(op, Caller) and isinstance(term.parts[0], Primitive):
            return combination(operands) if self.name_of(term.parts[0]) else None  # as sort's merge
        if isinstance(op, Application):
            return combination(operands)
        if not isinstance(op, BuiltInStep):
            return None
        if call := op.as_call(operands[0], ATOMS):
            return combination(call.parts)
        shape = op.shape(operands[0])
        if type(shape) is not Form:
            return None
        if shape.items[0] == "remember":  # The text does not show that a promise keeps its value.
            return last_operand(term)
        return shaped(shape)

    def seen(self, redex: ValueOf | Pending, result: Term) -> Visibility | None:
        op = redex.exp if isinstance(redex, ValueOf) else redex.op
        if isinstance(op, VarExp):
            found = self.look_up(op, redex.env)
            stays = type(found) is not NamedBinding or (
                is_value(result) and found == self.name_of(result)
            )
            return Visibility.NOTHING if stays else Visibility.CHANGE
        if isinstance(op, (LambdaExp, Expansion)) or getattr(op, "literal", False):
            return Visibility.NOTHING
        if isinstance(op, DefineExp) and isinstance(redex, Pending):
            if redex.env in self._tops:
                return Visibility.DEFINITION
            return Visibility.NOTHING if keeps_name(redex.values[0]) else Visibility.CHANGE
        if isinstance(redex, ValueOf):
            return Visibility.DEFINITION if result is UNSPECIFIED else None
        if op.pacing.silent or isinstance(op, Remember):
            return Visibility.NOTHING
        is_plain = type(result) in (int, bool, ValueOf) and not isinstance(op, BuiltInStep)
        return Visibility.CHANGE if is_plain else None

    def is_test(self, value: Term, waiting: Operation) -> bool:
        return type(value) is bool and isinstance(waiting, (Conditional, AndExp))

    def is_void(self, value: Term) -> bool:
        return value is UNSPECIFIED

    def built_in(self, redex: Pending) -> str | None:
        if isinstance(redex.op, BuiltInStep):
            return redex.op.caller.callee.name
        if isinstance(redex.op, Application) and isinstance(redex.parts[0], Primitive):
            return redex.parts[0].name
        return None

    def forcing(self, term: Pending) -> Thunk | None:
        return term.op.thunk if isinstance(term.op, Remember) else None

    def extended(self, env: Environment, bindings: Mapping[str, Value]) -> Environment:
        return Environment(dict(bindings), env)

    def operation_in(
        self, exp: Expression, bound: Container[str]
    ) -> tuple[str | None, Sequence[Expression]]:
        if not isinstance(exp, Application) or self.variable(exp.operands[0]) in bound:
            return None, ()
        operator = self.global_value(self.variable(exp.operands[0]) or "")
        return operator.name if isinstance(operator, Primitive) else None, exp.operands[1:]

    def inspected(self, redex: Pending) -> Iterable[Value]:
        if isinstance(redex.op, Application):
            return looked_at(redex.values[0], redex.values[1:])
        return redex.values if isinstance(redex.op, (Conditional, AndExp, BuiltInStep)) else ()

    def is_arithmetic(self, term: Term) -> bool:
        if not (type(term) is Pending and isinstance(term.op, Application)):
            return False
        operator: Term | None = term.parts[0]
        if type(operator) is ValueOf and isinstance(operator.exp, VarExp):
            operator = value_in(operator.exp.var, operator.exp.origin(operator.env))
        return isinstance(operator, Primitive) and operator.name in ARITHMETIC

    def constant(self, exp: Expression) -> Value | None:
        return exp.value if isinstance(exp, SchemeForm) and exp.literal else None

    def denotes(self, exp: Expression, value: Value) -> bool:
        assert isinstance(exp, SchemeForm)
        written = exp.value if exp.literal else unquoted(exp.datum, self.is_taken)
        return written is not None and is_same(written, value, exp.literal)

    def keyword(self, outline: Outline) -> str | None:
        return keyword_of(outline)

    def expanded(self, exp: Expression) -> Expression:
        while isinstance(exp, Expansion):
            exp = exp.later[0]
        return exp

    def short_for(self, exp: Expression) -> Expression | None:
        return exp.later[0] if isinstance(exp, Derived) else None

    def spread(self, term: Term) -> Term:
        """`map` waits for one call at a time, but it is written `(list (f 1) (f 2))`."""
        if type(term) is Pending and isinstance(term.op, BuiltInStep):
            return term.op.as_call(term.parts[0], ATOMS) or term
        return term

    def local_definition(self, exp: Expression, env: Environment) -> NamedBinding | None:
        assert isinstance(exp, VarExp)
        frame = self._frame_of(exp.var, exp.origin(env))
        is_defined = frame and (
            exp.var in self._coming.get(frame, ()) or frame.bindings[exp.var] is UNASSIGNED
        )
        return NamedBinding(exp.var, frame) if is_defined else None

    def is_defined(self, name: str) -> bool:
        return name in self.top.bindings

    def rule_of(self, op: Operation) -> str:
        return "define" if isinstance(op, DefineExp) else op.name  # also for letrec's set!

    def objection(self, exp: Expression) -> UsageError | None:
        return self._effects.hidden_name(exp)

    def identifier(self, name: str) -> str:
        return writing.write(symbol(name))

    def obstacle(self, rewrite: Rewrite, changes: Sequence[Any]) -> UsageError | None:
        return self._effects.obstacle(rewrite, changes)

    def may_compare_copies(self, exp: Expression) -> bool:
        return self._effects.may_compare_copies(exp)

    def copies_compared(self, rewrite: Rewrite) -> bool:
        return self._effects.copies_compared(rewrite)

    def observe(self, rewrite: Rewrite) -> None:
        op, env, result = rewrite.op, rewrite.redex.env, rewrite.term
        if isinstance(result, ValueOf) and result.env is not env:
            if isinstance(result.exp, SchemeForm) and (names := defined_by(result.exp)):
                self._coming[result.env] = names
        elif isinstance(op, DefineExp) and rewrite.values and keeps_name(rewrite.values[0]):
            self._homes.setdefault(rewrite.values[0], NamedBinding(op.var, env))

    def _outline(self, exp: Expression) -> Outline:
        assert isinstance(exp, SchemeForm)
        return outline_of(exp)

    def _frame_of(self, name: str, env: Environment | None) -> Environment | None:
        """The frame that binds a name, or that is about to bind it."""
        while env and name not in env.bindings and name not in self._coming.get(env, ()):
            env = env.parent
        return env
