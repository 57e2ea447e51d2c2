"""Step 1 of the combination rule: evaluate every part, or in normal order only the operator."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, cast

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import BUILT_IN, Application
from eopl_repl.languages.scheme.datums import Datum
from eopl_repl.languages.scheme.environments import value_in
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.languages.scheme.forms.variables import VarExp
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.languages.scheme.thunks import delayed
from eopl_repl.machine.shapes import Equation, Form, Reason, Shape
from eopl_repl.machine.terms import Pending, Term, ValueOf
from eopl_repl.machine.values import Closure, Environment, Thunk, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings

_MOST_OPERATORS = 16  # in a simple expression, so that asking stays cheap


class CallExp(SchemeForm, Application):
    first = "each part"
    may_delay = False
    equations = (
        Equation(Application.name, "(rator rand ...)|E", "(rator|E rand|E ...)"),
        Equation(
            Application.name,
            "(P val ...)",
            "P's body|A, where the new frame A binds P's parameters, and its parent is P's "
            "environment",
        ),
        Equation(BUILT_IN, "(built-in val ...)", "its result, found without a new frame"),
    )

    def __init__(self, datum: Datum, operands: Sequence[SchemeForm]) -> None:
        super().__init__(datum, *operands)
        rator, *rands = operands
        if type(rator) is VarExp and all(rand.operators is not None for rand in rands):
            operators = frozenset([rator.var]).union(*[rand.operators or () for rand in rands])
            self.operators = operators if len(operators) <= _MOST_OPERATORS else None

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        return Form(*parts)

    def is_simple(self, env: Environment) -> bool:
        names = self.operators
        if names is None or not all(_is_pure(value_in(name, env)) for name in names):
            return False
        return all(variable.is_simple(env) for variable in self._variables)

    @cached_property
    def _variables(self) -> list[VarExp]:
        """Those among its operands, and among theirs."""
        inside = list(self.operands[1:])
        for exp in inside:  # The list grows.
            inside += exp.operands[1:]
        return list({exp.var: exp for exp in inside if isinstance(exp, VarExp)}.values())

    def unfold(self, env: Environment, settings: Settings) -> Pending:
        if settings.delays_operands and self.may_delay and not self._calls_built_in(env):
            rator, *rands = self.operands
            return Pending(self._delaying, env, (ValueOf(rator, env), *delayed(rands, env)))
        return super().unfold(env, settings)

    def _calls_built_in(self, env: Environment) -> bool:
        """Whether that is plain already. Thunks would then be made only to be forced at once."""
        rator = self.operands[0]
        if not isinstance(rator, VarExp):
            return False
        return isinstance(value_in(rator.var, rator.origin(env)), Primitive)

    @cached_property
    def _delaying(self) -> "DelayingCallExp":
        return DelayingCallExp(self)

    def abstract(self) -> Sequence[object]:
        return ["call-exp", self.operands[0], list(self.operands[1:])]


class DelayingCallExp(CallExp):
    """A combination whose operands are thunks. Only a named parameter can be bound to one."""

    def __init__(self, combination: CallExp) -> None:
        super().__init__(combination.datum, combination.operands)
        self.combination = combination

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        if not (needed := _needed(values)):
            return super().rule(values, env, world)
        parts: list[Term] = list(values)
        for index in needed:
            parts[index] = ValueOf(cast(Thunk, values[index]).exp, env)
        return Pending(self.combination, env, parts)

    def call(self, values: Sequence[Value]) -> tuple[Closure, Sequence[Value]] | None:
        return None if _needed(values) else super().call(values)

    def built_in_call(self, values: Sequence[Value]) -> tuple[str, Sequence[Value]] | None:
        return None if _needed(values) else super().built_in_call(values)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        if not _needed(values):
            return super().reasons(values, env, result, settings)
        if type(values[0]) is Closure:
            return [explain.evaluation(self.name, "a rest list holds values, so force its thunks")]
        return [explain.evaluation(self.name, values[0], " is not compound, so force each thunk")]


def _needed(values: Sequence[Value]) -> list[int]:
    """The places of the thunks that must be forced before the procedure can be applied."""
    first = 1
    if type(values[0]) is Closure:
        code: Any = values[0].code
        first = len(values) if code.rest is None else 1 + len(code.required)
    return [index for index in range(first, len(values)) if type(values[index]) is Thunk]


def _is_pure(value: Value | None) -> bool:
    return type(value) is Primitive and value.needs is None
