"""The two small languages of chapter 2: the lambda calculus, and prefix lists."""

from eopl_repl.languages.let.language import LetLanguage
from eopl_repl.machine.terms import Expression
from eopl_repl.syntax.phrases import Concrete, Phrase


class LambdaCalculus(LetLanguage):
    family = "lc"
    lexicon = "lc-tokens"
    starts_empty = True
    example = "((lambda (x) x) (lambda (y) y))"


class PrefixList(Phrase):
    def __init__(self, exp: Expression) -> None:
        self.span = exp.span
        self.exp = exp

    def concrete(self) -> Concrete:
        return ["(", self.exp, ")"]


class Prefix(LetLanguage):
    family = start = "prefix"
    lexicon = "lc-tokens"
    starts_empty = True
    example = "(- - 3 2 - 4 - 12 7)"

    def whole(self, exp: Expression) -> Phrase:
        return PrefixList(exp)
