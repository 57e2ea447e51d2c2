"""Applying an operator, and building lists (exercises 3.6 to 3.10, 3.14 and 3.15)."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from eopl_repl.languages.let.basics import ConstExp
from eopl_repl.languages.let.expval import BOOL, NUM, extract, kind_of
from eopl_repl.languages.let.form import LetForm, operator_call, separated_list
from eopl_repl.languages.let.operators import BY_SYMBOL, Operator, in_force
from eopl_repl.machine.shapes import Equation, Form, Kind, Reason, Shape, Unwrap, Wrap
from eopl_repl.machine.terms import Term, ValueOf
from eopl_repl.machine.values import NIL, Environment, Value, make_list
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Concrete
from eopl_repl.syntax.source import Span


class PrimitiveExp(LetForm):
    productions: ClassVar[tuple[str, ...]] = ("unary_exp", "binary_exp")

    def __init__(self, span: Span, symbol: Span, *operands: LetForm) -> None:
        self.span = span
        self.operator = BY_SYMBOL[symbol.text]
        self.name = self.operator.name
        self.operands = operands
        self.eager = self.operator.effect
        self.simple = not self.operator.effect and all(operand.simple for operand in operands)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        operator = in_force(self.operator, world.settings)
        for kind, value, operand in zip(operator.operands, values, self.operands, strict=True):
            if kind and kind_of(value) is not kind:
                extract(kind, value, operand)
        result = operator.function(*([world, *values] if operator.effect else values))
        if operator.result is NUM:
            return result if type(result) is int or result.denominator > 1 else result.numerator
        return int(result) if _counts(operator, world.settings) else result

    def is_literal(self, index: int) -> bool:
        return self.operator.operands[index] is NUM and isinstance(self.operands[index], ConstExp)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        operator = in_force(self.operator, settings)
        operands = [
            Unwrap(kind, part, exp.numeral if isinstance(exp, ConstExp) and kind is NUM else None)
            if kind
            else part
            for kind, part, exp in zip(operator.operands, parts, self.operands, strict=True)
        ]
        form = Form(operator.scheme, *operands)
        if _counts(operator, settings):
            return Wrap(NUM, Form("if", form, "1", "0"))
        return Wrap(operator.result, form) if operator.result else form

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        # The lecture does arithmetic without a word when it also looks something up.
        weight = int(self.operator.result is not NUM)
        return [Reason(in_force(self.operator, settings).scheme, weight=weight)]

    def concrete(self) -> Concrete:
        return operator_call(self.operator.symbol, self.operands)

    def abstract(self) -> Sequence[object]:
        return [f"{self.name}-exp", *self.operands]


class PredicateExp(PrimitiveExp):
    """A Bool-exp of exercise 3.14."""

    productions = ("unary_predicate", "binary_predicate")
    evaluator = "value-of-bool-exp"


class BoolExpr(LetForm):
    """A Bool-exp where an Expression is wanted."""

    name = "bool-expr"
    productions = ("bool_exp",)

    def __init__(self, span: Span, predicate: LetForm) -> None:
        self.span = span
        self.predicate = predicate

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        yield Equation(cls.name, "(value-of <<test>> ρ)", "(value-of-bool-exp <<test>> ρ)")

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return ValueOf(self.predicate, env)

    def scopes(self) -> Sequence[tuple[Sequence[str], LetForm]]:
        return [((), self.predicate)]

    def concrete(self) -> Concrete:
        return self.predicate.concrete()

    def abstract(self) -> Sequence[object]:
        return [self.name, self.predicate]


class EmptylistExp(LetForm):
    name = "emptylist"
    productions = ("emptylist_exp",)
    simple = True

    def __init__(self, span: Span) -> None:
        self.span = span

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        yield Equation(cls.name, "(value-of <<emptylist>> ρ)", "(list-val ())")

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return NIL

    def concrete(self) -> Concrete:
        return [self.name]

    def abstract(self) -> Sequence[object]:
        return ["emptylist-exp"]


class ListExp(LetForm):
    name = "list"
    productions = ("list_exp",)

    def __init__(self, span: Span, matched: list[Any]) -> None:
        self.span = span
        self.operands = tuple(separated_list(matched))
        self.simple = all(operand.simple for operand in self.operands)

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        yield Equation(cls.name, "(value-of <<list(a,...)>> ρ)", "(list (value-of <<a>> ρ) ...)")

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return make_list(list(values))

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form(self.name, *parts)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [Reason(self.name, weight=1)]

    def concrete(self) -> Concrete:
        return operator_call(self.name, self.operands)

    def abstract(self) -> Sequence[object]:
        return ["list-exp", list(self.operands)]


def operator_equation(row: Operator, settings: Settings) -> Equation:
    names = "ab"[: len(row.operands)]
    operands = [
        _coerced(kind, f"(value-of <<{name}>> ρ)", wrap=False)
        for kind, name in zip(row.operands, names, strict=True)
    ]
    right = f"({in_force(row, settings).scheme} {' '.join(operands)})"
    right = f"⌈(if {right} 1 0)⌉" if _counts(row, settings) else _coerced(row.result, right, True)
    form = PredicateExp if is_test(row, settings.truth) else PrimitiveExp
    return Equation(row.name, f"({form.evaluator} <<{row.symbol}({','.join(names)})>> ρ)", right)


def is_test(row: Operator, truth: str) -> bool:
    """Whether it belongs to the nonterminal Bool-exp."""
    return row.result is BOOL and truth == "bool-exp"


def _counts(row: Operator, settings: Settings) -> bool:
    """Whether it answers 1 or 0 in place of a boolean (exercise 3.13)."""
    return row.result is BOOL and settings.truth == "int"


def _coerced(kind: Kind | None, text: str, wrap: bool) -> str:
    if kind is None:
        return text
    if kind.brackets:
        return f"⌈{text}⌉" if wrap else f"⌊{text}⌋"
    return f"({kind.constructor if wrap else kind.extractor} {text})"
