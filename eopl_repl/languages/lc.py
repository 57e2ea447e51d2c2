"""The lambda calculus (section 2.5): PROC's variables, procedures and calls, in Scheme's syntax."""

from collections.abc import Iterable, Sequence

from eopl_repl.languages.let.basics import VarExp
from eopl_repl.languages.let.family import LetLanguage, builders
from eopl_repl.languages.let.procedures import CallExp, ProcExp
from eopl_repl.machine.shapes import Equation
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Break
from eopl_repl.syntax.peg import Grammar
from eopl_repl.syntax.phrases import Concrete


class LambdaExp(ProcExp):
    name = "lambda"
    productions = ("lambda_exp",)

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        for equation in super().equations(settings):
            yield equation._replace(left="(value-of <<(lambda (x) body)>> ρ)")

    def concrete(self) -> Concrete:
        return ["(", self.heading("lambda "), Break(2), self.body, ")"]

    def abstract(self) -> Sequence[object]:
        return ["lambda-exp", *self.parameters, self.body]


class AppExp(CallExp):
    name = "app"
    productions = ("app_exp",)

    def abstract(self) -> Sequence[object]:
        return ["app-exp", *self.operands]


class LambdaCalculus(LetLanguage):
    family = "lc"
    starts_empty = True
    example = "((lambda (x) x) (lambda (y) y))"


def language(name: str, truth: str) -> LetLanguage:
    forms = (VarExp, LambdaExp, AppExp)
    return LambdaCalculus(name, Grammar("lc-tokens", ["lc"], builders(forms)), forms)
