"""The languages `lexaddr` and `lexaddr+`: each reads a program, and runs its translation."""

from collections.abc import Iterator, Sequence

from eopl_repl.errors import EoplError, NoMatchError, UsageError, WrongTypeError
from eopl_repl.languages.checkable import Misconception
from eopl_repl.languages.let.language import LetLanguage
from eopl_repl.languages.nameless import NAMING, TRANSLATION, WITH_EXERCISES, Nameless, names_of
from eopl_repl.machine.loop import evaluate
from eopl_repl.machine.shapes import Equation, Shape
from eopl_repl.machine.terms import Expression, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.forms import EquationForm
from eopl_repl.rules.runtime.expval import Quoted, describe
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.rules.syntax.patterns import IDENTIFIER
from eopl_repl.rules.templates import nameless
from eopl_repl.settings import Settings

_STEPS = 5_000_000  # More than the longest source needs. A user's equation may never end.
_REFUSED = {
    "scope": ("dynamic", "With dynamic scope, only the run can tell where a variable is bound."),
    "truth": ("bool-exp", "Section 3.7 translates expressions, and no Bool-expressions."),
}
# These rules look inside an environment, which no rules file can.
_EQUATIONS = [
    Equation(left[1:].split()[0], left, right)
    for left, right in (
        ("(extend-nameless-env val (val0 val1 ...))", "(val val0 val1 ...)"),
        ("(apply-nameless-env (val0 ... valn ...) n)", "valn"),
        ("(extend-senv var (var0 var1 ...))", "(var var0 var1 ...)"),
        ("(apply-senv (var0 ... varn ...) var)", "n where varn = the first var"),
    )
]


class LexAddr(LetLanguage, Nameless):
    nameless = True
    example = "%let 2 in -(%lexref 3,%lexref 0)"
    before_the_run = (*LetLanguage.before_the_run, TRANSLATION, NAMING)

    @staticmethod
    def check_settings(settings: Settings) -> None:
        for name, (value, why) in _REFUSED.items():
            if getattr(settings, name) == value:
                raise UsageError(f"{settings.lang} cannot have {name} {value}", hint=why)
        if settings.lang == WITH_EXERCISES and settings.call != Settings().call:
            hint = "Its equations pass every operand by value."
            raise UsageError(f"lexaddr+ cannot have call {settings.call}", hint=hint)

    def translation(self, exp: Expression, env: Environment) -> LetForm:
        """Of a phrase that stands where the names of `env` are bound."""
        return self.phrase_from(ValueOf(self.under(TRANSLATION, exp), self.senv(names_of(env))))

    def phrase_from(self, term: ValueOf) -> LetForm:
        try:
            made = evaluate(term, World(Settings(lang=self.name, max_steps=_STEPS)))
        except EoplError as error:
            raise explained(error) from None
        if type(made) is not Quoted:
            summary = f"{term.exp.evaluator} gave {describe(made)}, not a phrase"
            raise WrongTypeError(summary, term.exp.span)
        return made.exp

    def senv(self, contours: Sequence[Sequence[str]]) -> Environment:
        return nameless.static(contours)

    def list_env(self, contours: Sequence[Sequence[Value]]) -> Environment:
        return nameless.of_values(contours)

    def has_names(self, exp: Expression) -> bool:
        forms = (phrase.production for phrase in _phrases_in(exp) if phrase.production.is_ours)
        return any(meta.sort == IDENTIFIER for form in forms for meta, _ in form.metas)

    def has_forms_of(self, exp: Expression) -> bool:
        """Whether `restated` has found a form of this language for each part of it."""
        return all(phrase.production.lang == self.name for phrase in _phrases_in(exp))

    def env_notation(self, env: Environment, settings: Settings) -> Shape:
        return nameless.list_notation(env)

    def equations(self, settings: Settings) -> Sequence[Equation]:
        """Translation leaves no form that has a name in it, so those are never run."""
        forms = [one for one in self.book.productions if one.is_ours]
        named = [one.name for one in forms if any(m.sort == IDENTIFIER for m, _ in one.metas)]
        never_run = {*named, "apply-env"}
        stated = super().equations(settings)
        used = [one for one in stated if one.rule not in never_run or TRANSLATION in one.left]
        return [*used, *_EQUATIONS]

    def rivals(self, settings: Settings) -> Sequence[tuple[str, Settings]]:
        return () if self.binds_locations else super().rivals(settings)

    def misconceptions(self) -> Sequence[Misconception]:
        return ()  # Ours are all about names.


def _phrases_in(exp: Expression) -> Iterator[EquationForm]:
    waiting: list[Expression] = [exp]
    while waiting:
        phrase = waiting.pop()
        assert isinstance(phrase, EquationForm)
        yield phrase
        waiting += phrase.parts()


def explained(error: EoplError) -> EoplError:
    """An error of translation."""
    if isinstance(error, NoMatchError):
        error.hint = (
            "translate knows the forms of letrec+, begin, set and the references. With --lang "
            f"lexaddr or lexaddr+, a rules file can add a form and its {TRANSLATION} equation."
        )
    return error
