"""A language of the LET family, or lc or prefix, as the rest of the program sees it."""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING

from eopl_repl.catalog import LANGUAGES
from eopl_repl.errors import UsageError
from eopl_repl.languages import language_for
from eopl_repl.languages.let.checking import CheckableByRules
from eopl_repl.languages.let.hints.scene import Scene
from eopl_repl.languages.let.hints.syntax import misspelt_in, syntax_hint
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.shapes import Equation, Shape
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Abstraction, Closure, Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.forms import EquationForm
from eopl_repl.rules.grammar import grammar_of, procedure_form, rule_for
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime import expval
from eopl_repl.rules.runtime.environments import Frame, RecFrame, itself
from eopl_repl.rules.runtime.form import EXPRESSION, Code, LetForm
from eopl_repl.rules.syntax.nodes import VALUE_OF
from eopl_repl.rules.syntax.patterns import (
    BOOL_EXPRESSION,
    PROGRAM,
    literals,
    may_be_metavariable,
    nonterminal_name,
    undeclared,
)
from eopl_repl.settings import Settings
from eopl_repl.syntax.numerals import read_integer
from eopl_repl.syntax.peg import Grammar, SyntaxFailure, separated_list
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

if TYPE_CHECKING:
    from eopl_repl.types.inference import Typist
    from eopl_repl.types.spelling import TypeSpelling

LEXICON = "let-tokens"


class LetLanguage(CheckableByRules):
    family = "let"
    lexicon, start = LEXICON, "program"
    starts_empty = False  # unless the user gives an environment
    example = "let y = 2 in -(x,y)"

    def __init__(self, name: str, book: Rulebook, group: str) -> None:
        self.name = name
        self.book = book
        self.group = group
        self.example = LANGUAGES[name].example or self.example
        self.evaluators = book.evaluators
        self.sorts, self.notes = book.sorts, book.notes
        self._typists: dict[tuple[str, str], Typist] = {}
        self.has_store = "newref" in book.functions
        self.binds_locations = book.denote is not itself
        self.grammar, self._productions = grammar_of(book, self.lexicon, self.start)

    @staticmethod
    def check_settings(settings: Settings) -> None:
        """Raise an error if the language cannot have one of them."""

    @cached_property
    def lexical(self) -> bool:  # type: ignore[override]
        return self.book.lexical

    def parse(self, source: Source, env: Environment | None = None) -> Sequence[Expression]:
        return [self._parsed(source, env, "program")]

    def parse_expression(self, source: Source, env: Environment) -> Sequence[Expression]:
        if PROGRAM not in self.book.sorts:
            return self.parse(source, env)
        return [self._parsed(source, env, f"only_{EXPRESSION}")]

    def parse_phrase(self, source: Source, evaluator: str = VALUE_OF) -> Expression:
        sorts = [one for one in self.book.sorts_for(evaluator) if one != BOOL_EXPRESSION]
        failures: list[SyntaxFailure] = []
        for sort in sorts:
            try:
                phrase: LetForm = self.grammar.parse(source, f"only_{rule_for(sort)}")
                return phrase
            except SyntaxFailure as failure:
                failures.append(failure)
        if not self.sorts:  # A whole program may have more to it, and its faults have hints.
            return self._parsed(source, None, "program")
        raise max(failures, key=lambda one: one.failure.at)

    def _parsed(self, source: Source, env: Environment | None, start: str) -> LetForm:
        try:
            phrase: LetForm = self.grammar.parse(source, start)
            return phrase
        except SyntaxFailure as error:
            scene = Scene(error.failure, self, env)
            if earlier := misspelt_in(scene):
                raise earlier from None
            error.hint = self._undeclared_sort(scene) or syntax_hint(scene)
            raise

    def _undeclared_sort(self, scene: Scene) -> str | None:
        """A word of a user's left side is expected, and it looks like a metavariable."""
        form = self._productions.get(scene.inside or "")
        for word in list(literals(form.pattern))[1:] if form and not form.is_ours else ():
            if word.text in scene.expected and may_be_metavariable(word):
                return f"The form is: {form}. There, {undeclared(word.text)}"
        return None

    def initial_env(self, world: World) -> Environment:
        is_unset = world.settings.env == Settings().env
        env = read_env("[]" if is_unset and self.starts_empty else world.settings.env)
        env.number = 0
        if self.binds_locations:
            for frame in env.frames():
                frame.bindings = {n: self.book.denote(v, world) for n, v in frame.bindings.items()}
            cells = [cell for frame in env.frames() for cell in frame.bindings.values()]
            world.store.set_initial(cell for cell in cells if isinstance(cell, Location))
        return env

    def env_name(self, env: Environment) -> str | None:
        return expval.env_name(env)

    def env_notation(self, env: Environment, settings: Settings) -> Shape:
        assert isinstance(env, Frame)
        return env.notation()

    def value_notation(self, value: Value, settings: Settings, budget: int) -> Shape:
        return expval.notation(value, type(value) is int or self.lexical, budget)

    def write(self, value: Value, settings: Settings, budget: int | None = None) -> str | None:
        if value is expval.VOID:
            return None
        return expval.write(value, type(value) is int or self.lexical, settings.ascii, budget)

    def equations(self, settings: Settings) -> Sequence[Equation]:
        from eopl_repl.rules.listing import equations_of

        is_typed = self.book.annotations or any(self.book.typing)
        return [*equations_of(self.book), *(self.typist(settings).equations() if is_typed else ())]

    def typist(self, settings: Settings) -> "Typist":
        from eopl_repl.types.typist import LetTypist

        key = settings.polymorphism, settings.truth
        if key not in self._typists:
            self._typists[key] = LetTypist(self.book, settings)
        return self._typists[key]

    def type_spelling(self) -> "TypeSpelling":
        from eopl_repl.types.spelling import spelling_of

        return spelling_of(self.book.types)

    def syntax(self) -> Sequence[str]:
        forms = [one for one in self.book.productions if one.spelling is None]
        if not (self.book.sorts or self.book.types):
            return [str(one) for one in forms]
        order = [PROGRAM, *self.book.sorts, EXPRESSION, BOOL_EXPRESSION]
        forms.sort(key=lambda one: order.index(one.sort))
        return [f"{nonterminal_name(one.sort)} ::= {one}" for one in (*forms, *self.book.types)]

    def production(self, rule: str) -> str | None:
        return str(self._productions[rule]) if rule in self._productions else None

    def operands_of(self, word: str) -> int | None:
        for one in self.book.productions:
            if one.operator == word:
                return None if one.repeats else len(one.metas)
        return None

    def rules_from(self, path: str) -> Sequence[str]:
        every = (*self.book.rules(), *self.book.typing)
        rules = [rule for rule in every if rule.statement.span.source.name == path]
        rules.sort(key=lambda rule: rule.statement.span.start)
        return list(dict.fromkeys(rule.name for rule in rules if rule.name and not rule.is_ours))

    def adopt(self, env: Environment, settings: Settings) -> None:
        alive = reachable([env])
        codes = [one.code for one in alive if isinstance(one, Closure)]
        codes += [c for one in alive if isinstance(one, RecFrame) for c in one.definitions.values()]
        for code in codes:
            assert isinstance(code, Code) and isinstance(code.body, EquationForm)
            own = language_for(settings._replace(lang=code.body.production.lang))
            assert isinstance(own, LetLanguage)
            with deep_recursion():
                code.body, code.form = own.book.restated(code.body), None

    def procedure_form(self, code: Abstraction) -> LetForm:
        """The expression that would make a closure of this code."""
        assert isinstance(code, Code)
        if code.form is None:
            code.form = procedure_form(self.book, code.words, code.body, code.body.span)
        return code.form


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
