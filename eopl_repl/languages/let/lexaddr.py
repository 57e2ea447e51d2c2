"""The language `lexaddr`: it reads PROC, and runs the translation."""

from collections.abc import Sequence

from eopl_repl.errors import EoplError, NoMatchError, UsageError, WrongTypeError
from eopl_repl.languages.checkable import Misconception
from eopl_repl.languages.let.language import LetLanguage
from eopl_repl.languages.nameless import TRANSLATION, Nameless, names_of
from eopl_repl.machine.loop import evaluate
from eopl_repl.machine.shapes import Equation, Shape
from eopl_repl.machine.terms import Expression, ValueOf
from eopl_repl.machine.values import NO_NAME, Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.analysis.analysis import Analysis
from eopl_repl.rules.analysis.special import procedure
from eopl_repl.rules.analysis.vocabulary import Special
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime.expval import Quoted, describe
from eopl_repl.rules.runtime.form import LetForm, Word
from eopl_repl.rules.syntax.nodes import QUOTE, Node
from eopl_repl.rules.templates import nameless as environments
from eopl_repl.rules.templates.procedures import Procedure
from eopl_repl.rules.templates.template import Constant, Template
from eopl_repl.settings import Settings

_STEPS = 5_000_000  # more than the longest source needs; a user's equation may never end
_NEVER_RUN = ("var", "let", "proc", "apply-env")  # translation leaves none of these
_FIXED = {
    "scope": ("dynamic", "With dynamic scope, only the run can tell where a variable is bound."),
    "truth": ("bool-exp", "Section 3.7 translates expressions, and no Bool-expressions."),
}


class LexAddr(LetLanguage, Nameless):
    nameless = True
    example = "%let 2 in -(%lexref 3,%lexref 0)"

    @classmethod
    def prepare(cls, book: Rulebook, settings: Settings) -> None:
        for name, (value, why) in _FIXED.items():
            if getattr(settings, name) == value:
                raise UsageError(f"lexaddr cannot have {name} {value}", hint=why)
        for template in (
            environments.ExtendNameless,
            environments.ApplyNameless,
            environments.ExtendStatic,
            environments.ApplyStatic,
        ):
            book.special[template.head] = Special(template)
        book.special["procedure"] = book.special["procedure"]._replace(analyse=_procedure)

    def translation(self, exp: Expression, env: Environment) -> LetForm:
        """Of a phrase that stands where the names of `env` are bound."""
        world = World(Settings(lang=self.name, max_steps=_STEPS))
        try:
            made = evaluate(ValueOf(self.to_translate(exp), self.senv(names_of(env))), world)
        except EoplError as error:
            raise explained(error) from None
        if type(made) is not Quoted:
            raise WrongTypeError(f"{TRANSLATION} gave {describe(made)}, not a phrase", exp.span)
        return made.exp

    def to_translate(self, exp: Expression) -> LetForm:
        assert isinstance(exp, LetForm)
        return exp.under(TRANSLATION)

    def senv(self, names: Sequence[str]) -> Environment:
        return environments.static(names)

    def has_names(self, exp: Expression) -> bool:
        assert isinstance(exp, LetForm)
        waiting = [exp]
        for one in waiting:  # it grows
            if one.name in _NEVER_RUN:
                return True
            waiting += [part for _, part in one.scopes()]
        return False

    def env_notation(self, env: Environment, settings: Settings) -> Shape:
        return environments.list_notation(env)

    def equations(self, settings: Settings) -> Sequence[Equation]:
        stated = super().equations(settings)
        used = [one for one in stated if one.rule not in _NEVER_RUN or TRANSLATION in one.left]
        return [*used, *environments.EQUATIONS]

    def misconceptions(self) -> Sequence[Misconception]:
        return ()  # ours are all about names


def explained(error: EoplError) -> EoplError:
    """An error of translation."""
    if isinstance(error, NoMatchError):
        error.hint = (
            "Section 3.7 translates the forms of PROC. With --lang lexaddr, a rules file can add "
            f"a form and its {TRANSLATION} equation."
        )
    return error


def _procedure(analysis: Analysis, node: Node) -> Template:
    """`(procedure <<body>> ρ)`, besides the one that has a parameter."""
    if len(node.items) != 3 or node.items[1].kind != QUOTE:
        return procedure(analysis, node)
    _, body, env = node.items
    parameter: Value = Constant(Word(NO_NAME, node.span))
    return Procedure(analysis.rule, [parameter], analysis.quote(body), analysis.term(env), True)
