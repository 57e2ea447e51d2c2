"""Scheme as a language of the machine."""

from collections.abc import Iterable, Sequence

from eopl_repl.languages.language import Constructions, Language
from eopl_repl.languages.scheme import reader, writing
from eopl_repl.languages.scheme.data import UNSPECIFIED, Values
from eopl_repl.languages.scheme.dynamic import forms  # noqa: F401  (it enters its keywords)
from eopl_repl.languages.scheme.environments import BuiltIns, TopFrame, built_ins
from eopl_repl.languages.scheme.forms.combinations import CallExp
from eopl_repl.languages.scheme.forms.expansion import Derived, Expansion
from eopl_repl.languages.scheme.forms.form import SPECIAL_FORMS
from eopl_repl.languages.scheme.forms.lets import NamedLetExp
from eopl_repl.languages.scheme.forms.variables import ConstExp, VarExp
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.languages.scheme.modules import loading  # noqa: F401  (eval and load)
from eopl_repl.languages.scheme.modules.forms import RequireExp
from eopl_repl.languages.scheme.modules.programs import program_in
from eopl_repl.languages.scheme.prelude import autoload  # noqa: F401  (the names of the prelude)
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.languages.scheme.sllgen.forms import HAS_GRAMMAR
from eopl_repl.languages.scheme.thunks import holds_thunks
from eopl_repl.machine.shapes import Equation, Form, Shape
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment, Thunk, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source

_DELAYING = (
    Equation(
        CallExp.name,
        "(rator rand ...)|E",
        "(rator|E (thunk rand E) ...); a built-in procedure and a rest list force theirs at once",
    ),
    Equation("let", "(let ((x exp) ...) body ...)|E", "as below, with (thunk exp E) for exp|E"),
)
_FORCING = "exp|A, if the name is bound to (thunk exp A)"
_NORMAL_ORDER = {
    "name": (Equation(VarExp.name, "name|E", _FORCING), *_DELAYING),
    "need": (
        Equation(VarExp.name, "name|E", f"{_FORCING}; the value then takes the thunk's place"),
        *_DELAYING,
    ),
}


class SchemeLanguage(Language):
    name = family = group = "scheme"
    quotes = ("", "")
    keeps_state = True
    is_parenthesized = True
    example = "((lambda (x) (* x x)) 3)"

    def __init__(self) -> None:
        self.grammar = reader.grammar()

    def parse(self, source: Source, env: Environment | None = None) -> Iterable[Expression]:
        return program_in(source, env)

    def count_expressions(self, source: Source) -> int:
        return len(reader.read(source))

    def initial_env(self, world: World) -> Environment:
        world.may_compile = not world.settings.delays_operands
        return TopFrame(BuiltIns(LIBRARY, world), 0)

    def adopt(self, env: Environment, settings: Settings) -> None:
        """Compiled code knows no thunks, and some may be left from a run in normal order."""
        world = built_ins(env).world
        if settings.delays_operands:
            world.may_compile = False
        elif not world.may_compile:
            world.may_compile = not holds_thunks(env)

    def env_name(self, env: Environment) -> str:
        return f"E{env.number}" if env.number > 0 else "GE"

    def env_notation(self, env: Environment, settings: Settings) -> None:
        return None

    def value_notation(self, value: Value, settings: Settings, budget: int) -> Shape:
        if type(value) is Thunk:
            return Form("thunk", value.exp, value.env)
        return writing.in_term(value, budget)

    def constructions(self, settings: Settings) -> Constructions:
        from eopl_repl.languages.scheme.constructions import Datatypes

        return Datatypes(settings)

    def is_interpreter(self, world: World) -> bool:
        return HAS_GRAMMAR in world.extras

    def module_of(self, frame: Environment) -> str | None:
        return frame.module.name if type(frame) is TopFrame and frame.number > 0 else None

    def owner(self, value: Value) -> Value | None:
        return value.owner if isinstance(value, Primitive) else None

    def write(self, value: Value, settings: Settings, budget: int | None = None) -> str | None:
        results = value.items if isinstance(value, Values) else [value]
        texts = [writing.write(result, budget) for result in results if result is not UNSPECIFIED]
        return " ".join(texts) or None

    def equations(self, settings: Settings) -> Sequence[Equation]:
        special = [
            Equation(keyword, f"{form.usage}|E", form.meaning)
            for keyword, form in SPECIAL_FORMS.items()
            if form.meaning
        ]
        after_let = 1 + [equation.rule for equation in special].index("let")
        return [
            ConstExp.equation,
            VarExp.equation,
            *_NORMAL_ORDER.get(settings.call, CallExp.equations[:1]),
            *CallExp.equations[1:],
            *special[:after_let],
            NamedLetExp.equation,
            *special[after_let:],
            Derived.equation,
            Expansion.equation,
            RequireExp.equation,
        ]

    def syntax(self) -> Sequence[str]:
        return [form.usage for form in SPECIAL_FORMS.values()]

    def keywords(self) -> Sequence[str]:
        return sorted([*SPECIAL_FORMS, "else"])


def language(settings: Settings) -> SchemeLanguage:
    return SchemeLanguage()
