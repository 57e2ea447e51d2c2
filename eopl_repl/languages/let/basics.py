"""Constants, variables and conditionals (section 3.2; exercises 3.12 and 3.13)."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from eopl_repl.errors import NoMatchError
from eopl_repl.languages.let.environments import Lookup, apply_env
from eopl_repl.languages.let.expval import BOOL, NUM, extract, kind_of
from eopl_repl.languages.let.form import LetForm, Scope
from eopl_repl.machine.shapes import Bare, Equation, Form, Reason, Shape, Unwrap
from eopl_repl.machine.terms import Pending, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Break
from eopl_repl.syntax.numerals import read_integer, write_integer
from eopl_repl.syntax.phrases import Concrete
from eopl_repl.syntax.source import Span


class ConstExp(LetForm):
    name = "const"
    productions = ("const_exp",)
    simple = True

    def __init__(self, span: Span, number: Span) -> None:
        self.span = span
        self.num = read_integer(number.text)

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        yield Equation(cls.name, "(value-of <<n>> ρ)", "⌈n⌉")

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return self.num

    def shortcut(self, env: Environment, world: World) -> Value:
        return self.num

    @cached_property
    def numeral(self) -> str:
        return write_integer(self.num)

    def concrete(self) -> Concrete:
        return [self.numeral]

    def abstract(self) -> Sequence[object]:
        return ["const-exp", self.numeral]


class VarExp(LetForm):
    name = "var"
    productions = ("var_exp",)
    simple = True

    def __init__(self, span: Span, identifier: Span) -> None:
        self.span = span
        self.var = identifier.text

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        yield Equation(cls.name, "(value-of <<x>> ρ)", "(apply-env ρ x)")
        yield from Lookup.equations(settings)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return Pending(Lookup(self.var, self.span, env), env)

    def shortcut(self, env: Environment, world: World) -> Value:
        return apply_env(env, self.var, self.span, world)

    def concrete(self) -> Concrete:
        return [self.var]

    def abstract(self) -> Sequence[object]:
        return ["var-exp", self.var]


class Conditional(LetForm):
    """A test and two ways to go on."""

    eager = True

    def branches(self) -> tuple[LetForm, LetForm]:
        raise NotImplementedError

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        (value,), (test,) = values, self.operands
        consequent, alternative = self.branches()
        if world.settings.truth == "int":
            return ValueOf(consequent if extract(NUM, value, test) != 0 else alternative, env)
        hint = "Test a number with zero?(...)." if kind_of(value) is NUM else None
        return ValueOf(consequent if extract(BOOL, value, test, hint) else alternative, env)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        test: Shape = Unwrap(BOOL, parts[0])
        if settings.truth == "int":
            test = Form("not", Form("zero?", Unwrap(NUM, parts[0])))
        return Form("if", test, *[ValueOf(branch, env) for branch in self.branches()])

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        outcome = Unwrap(kind_of(values[0]), values[0])
        return [Reason(self.name, [Bare(self.operands[0]), " is ", outcome], weight=2)]

    @classmethod
    def choice(cls, test: str, consequent: str, alternative: str, settings: Settings) -> str:
        chosen = f"(not (zero? ⌊{test}⌋))" if settings.truth == "int" else f"(expval->bool {test})"
        return f"(if {chosen} (value-of <<{consequent}>> ρ) (value-of <<{alternative}>> ρ))"


class IfExp(Conditional):
    name = "if"
    productions = ("if_exp",)

    def __init__(self, span: Span, exp1: LetForm, exp2: LetForm, exp3: LetForm) -> None:
        self.span = span
        self.operands = (exp1,)
        self.eager = exp1.evaluator == self.evaluator  # exercise 3.14 wants its own to be seen
        self.exp2 = exp2
        self.exp3 = exp3

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        evaluator = "value-of-bool-exp" if settings.truth == "bool-exp" else "value-of"
        right = cls.choice(f"({evaluator} <<a>> ρ)", "b", "c", settings)
        yield Equation(cls.name, "(value-of <<if a then b else c>> ρ)", right)

    def branches(self) -> tuple[LetForm, LetForm]:
        return self.exp2, self.exp3

    def scopes(self) -> Sequence[Scope]:
        return [((), exp) for exp in (*self.operands, self.exp2, self.exp3)]

    def concrete(self) -> Concrete:
        return ["if ", *self.operands, Break(), "then ", self.exp2, Break(), "else ", self.exp3]

    def abstract(self) -> Sequence[object]:
        return ["if-exp", *self.inner_phrases()]


class CondExp(Conditional):
    """The clauses from `first` on. A false test leaves a shorter `cond`."""

    name = "cond"
    productions = ("cond_exp",)

    def __init__(self, span: Span, clauses: list[Any], first: int = 0) -> None:
        self.span = span
        self.clauses: list[tuple[LetForm, LetForm]] = clauses
        self.first = first
        self.operands = tuple(test for test, _ in clauses[first : first + 1])

    @classmethod
    def equations(cls, settings: Settings) -> Iterable[Equation]:
        right = cls.choice("(value-of <<a>> ρ)", "b", "cond ... end", settings)
        yield Equation(cls.name, "(value-of <<cond a ==> b ... end>> ρ)", right)

    @cached_property
    def rest(self) -> "CondExp":
        return CondExp(self.span, self.clauses, self.first + 1)

    def branches(self) -> tuple[LetForm, LetForm]:
        return self.clauses[self.first][1], self.rest

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        if not self.operands:
            hint = "For an `else`, end with a test that always holds: zero?(0) ==> ..."
            raise NoMatchError("No test of this cond is true", self.span, hint)
        return super().rule(values, env, world)

    def scopes(self) -> Sequence[Scope]:
        return [((), exp) for clause in self.clauses[self.first :] for exp in clause]

    def inner_phrases(self) -> Sequence[LetForm]:
        return [*self.operands, *self.branches()] if self.operands else []

    def concrete(self) -> Concrete:
        yield "cond"
        for test, consequent in self.clauses[self.first :]:
            yield Break(2)
            yield [test, " ==>", Break(2, lazy=True), consequent]
        yield from (Break(), "end")

    def abstract(self) -> Sequence[object]:
        return ["cond-exp", [list(clause) for clause in self.clauses[self.first :]]]
