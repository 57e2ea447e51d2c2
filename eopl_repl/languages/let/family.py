"""The six languages of the family, each a choice of grammar fragments, forms and operators."""

from collections.abc import Sequence
from functools import cache

from eopl_repl.errors import UsageError
from eopl_repl.languages.language import Language
from eopl_repl.languages.let import expval, operators
from eopl_repl.languages.let.basics import CondExp, ConstExp, IfExp, VarExp
from eopl_repl.languages.let.bindings import Binding, LetExp, LetprocExp, LetStarExp, UnpackExp
from eopl_repl.languages.let.environments import Frame
from eopl_repl.languages.let.form import LetForm, separated_list
from eopl_repl.languages.let.hints.scene import Scene
from eopl_repl.languages.let.hints.syntax import misspelt_in, syntax_hint
from eopl_repl.languages.let.primitives import (
    BoolExpr,
    EmptylistExp,
    ListExp,
    PredicateExp,
    PrimitiveExp,
    is_test,
    operator_equation,
)
from eopl_repl.languages.let.procedures import CallExp, LetrecExp, ProcExp
from eopl_repl.machine.shapes import Equation, Shape
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.numerals import read_integer
from eopl_repl.syntax.peg import Builder, Grammar, SyntaxFailure
from eopl_repl.syntax.source import Source

LEXICON = "let-tokens"

FRAGMENTS = {
    "let": ("let",),
    "proc": ("let", "proc"),
    "letrec": ("let", "proc", "letrec"),
    "let+": ("let", "let+"),
    "proc+": ("let", "proc", "let+", "proc+"),
    "letrec+": ("let", "proc", "letrec", "let+", "proc+", "letrec+"),
}

# A language has each form whose production is in its fragments.
FORMS: tuple[type[LetForm], ...] = (
    ConstExp,
    VarExp,
    PrimitiveExp,
    PredicateExp,
    BoolExpr,
    EmptylistExp,
    ListExp,
    IfExp,
    CondExp,
    LetExp,
    LetStarExp,
    UnpackExp,
    ProcExp,
    LetprocExp,
    CallExp,
    LetrecExp,
)


class LetLanguage(Language):
    family = "let"
    starts_empty = False  # unless the user gives an environment
    example = "let y = 2 in -(x,y)"

    def __init__(
        self,
        name: str,
        grammar: Grammar,
        forms: Sequence[type[LetForm]],
        rows: Sequence[operators.Operator] = (),
    ) -> None:
        self.name = name
        self.grammar = grammar
        self.forms = [form for form in forms if set(form.productions) & set(grammar.forms)]
        self.operators = rows

    def parse(self, source: Source, env: Environment | None = None) -> Sequence[Expression]:
        try:
            return [self.grammar.parse(source)]
        except SyntaxFailure as error:
            scene = Scene(error.failure, self, env)
            if earlier := misspelt_in(scene):
                raise earlier from None
            error.hint = syntax_hint(scene)
            raise

    def initial_env(self, world: World) -> Environment:
        is_unset = world.settings.env == Settings().env
        env = read_env("[]" if is_unset and self.starts_empty else world.settings.env)
        env.number = 0
        return env

    def env_name(self, env: Environment) -> str | None:
        return expval.env_name(env)

    def env_notation(self, env: Environment, settings: Settings) -> Shape:
        assert isinstance(env, Frame)
        return env.notation()

    def value_notation(self, value: Value, settings: Settings, budget: int) -> Shape:
        return expval.notation(value, settings, budget)

    def write(self, value: Value, settings: Settings, budget: int | None = None) -> str:
        return expval.write(value, settings, budget)

    def equations(self, settings: Settings) -> Sequence[Equation]:
        equations: list[Equation] = []
        for form in self.forms:
            if form is PrimitiveExp:
                equations += [operator_equation(row, settings) for row in self.operators]
            equations += form.equations(settings)
        return equations


def builders(forms: Sequence[type[LetForm]]) -> dict[str, Builder]:
    return {production: form for form in forms for production in form.productions}


def language(name: str, truth: str) -> LetLanguage:
    rows = (*operators.BOOK, *(operators.EXERCISES if name.endswith("+") else ()))
    tables = {
        f"{arity}_{role}": [
            row.symbol
            for row in rows
            if len(row.operands) == number and is_test(row, truth) == (role == "test")
        ]
        for number, arity in ((1, "unary"), (2, "binary"))
        for role in ("operator", "test")
    }
    fragments = (*FRAGMENTS[name], *(["bool-exp"] if truth == "bool-exp" else []))
    grammar = Grammar(LEXICON, fragments, {**builders(FORMS), "binding": Binding.build}, tables)
    return LetLanguage(name, grammar, FORMS, rows)


def read_env(text: str) -> Frame:
    """An environment in the book's notation."""
    try:
        frames = _env_grammar().parse(Source(text))
    except SyntaxFailure as error:
        hint = "Write it as [x=33,y=22], as a chain [d=6][y=8], or as []."
        raise UsageError(f"env: {error.summary}", error.span, hint) from None
    env = None
    for pairs in reversed(frames):
        bindings: dict[str, Value] = {}
        for name, number in separated_list(pairs):
            bindings.setdefault(name.text, read_integer(number.text))  # the first one shadows
        env = Frame(bindings, env)
    assert env is not None
    return env


@cache
def _env_grammar() -> Grammar:
    return Grammar(LEXICON, ["env"], {})
