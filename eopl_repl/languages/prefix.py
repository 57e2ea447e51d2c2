"""Polish prefix lists (exercise 2.31): LET's constants and differences, with no punctuation."""

from collections.abc import Iterable

from eopl_repl.languages.let.basics import ConstExp
from eopl_repl.languages.let.family import LetLanguage, builders
from eopl_repl.languages.let.form import LetForm
from eopl_repl.languages.let.operators import BY_SYMBOL
from eopl_repl.languages.let.primitives import PrimitiveExp, operator_equation
from eopl_repl.machine.shapes import Equation
from eopl_repl.machine.terms import Expression
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Break
from eopl_repl.syntax.peg import Grammar
from eopl_repl.syntax.phrases import Concrete, Phrase
from eopl_repl.syntax.source import Span


class DiffExp(PrimitiveExp):
    productions = ("diff_exp",)

    def __init__(self, span: Span, operand1: LetForm, operand2: LetForm) -> None:
        super().__init__(span, span._replace(end=span.start + 1), operand1, operand2)

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        yield operator_equation(BY_SYMBOL["-"], settings)._replace(left="(value-of <<- a b>> ρ)")

    def concrete(self) -> Concrete:
        return ["- ", [self.operands[0], Break(), self.operands[1]]]


class PrefixList(Phrase):
    def __init__(self, exp: Expression) -> None:
        self.span = exp.span
        self.exp = exp

    def concrete(self) -> Concrete:
        return ["(", self.exp, ")"]


class Prefix(LetLanguage):
    family = "prefix"
    starts_empty = True
    example = "(- - 3 2 - 4 - 12 7)"

    def whole(self, exp: Expression) -> Phrase:
        return PrefixList(exp)


def language(name: str, truth: str) -> LetLanguage:
    forms = (ConstExp, DiffExp)
    return Prefix(name, Grammar("lc-tokens", ["prefix"], builders(forms)), forms)
