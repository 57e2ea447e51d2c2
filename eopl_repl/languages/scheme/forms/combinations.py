"""Step 1 of the combination rule: evaluate every part, from left to right."""

from collections.abc import Sequence

from eopl_repl.languages.scheme.application import BUILT_IN, Application
from eopl_repl.languages.scheme.datums import Datum
from eopl_repl.languages.scheme.environments import value_in
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.languages.scheme.forms.variables import VarExp
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.shapes import Equation
from eopl_repl.machine.values import Environment, Value

_MOST_OPERATORS = 16  # in a simple expression, so that asking stays cheap


class CallExp(SchemeForm, Application):
    first = "each part"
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

    def is_simple(self, env: Environment) -> bool:
        names = self.operators
        return names is not None and all(_is_pure(value_in(name, env)) for name in names)

    def abstract(self) -> Sequence[object]:
        return ["call-exp", self.operands[0], list(self.operands[1:])]


def _is_pure(value: Value) -> bool:
    return type(value) is Primitive and value.needs is None
