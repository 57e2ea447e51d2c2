"""What the rest of the program needs of a language."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from eopl_repl.errors import UsageError
from eopl_repl.machine.shapes import Equation, Shape
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.peg import Grammar
from eopl_repl.syntax.phrases import Phrase
from eopl_repl.syntax.source import Source, Span

if TYPE_CHECKING:
    from eopl_repl.types.inference import Typist
    from eopl_repl.types.spelling import TypeSpelling


class Constructions:
    """Writes values as the calls that would make them, where their own notation is longer."""

    def name(self, parameter: str, value: Shape) -> str | None:
        """A new name, if a value passed as this parameter is to go by one from now on."""
        return None

    def shape(self, value: Shape, budget: int, by_name: bool = True) -> Shape:
        return value


class Language(ABC):
    name: str
    grammar: Grammar
    family: str  # languages of one family look alike
    group: str  # those of one group share a session's bindings
    lexical = True  # a procedure holds the environment that it was made in
    delays_operands = False  # a call passes them as thunks
    nameless = False  # its environments are lists of values
    quotes: tuple[str, str] = ("<<", ">>")  # around a phrase in a derivation
    # Whether a program changes the session: its definitions last, and frames are numbered on.
    keeps_state = False
    # Whether each form is a list, so that brackets end it, `;` alone begins a comment, and marks
    # such as % and ` are code.
    is_parenthesized = False
    has_store = False  # its derivations state σ0, σ1, ...
    example: str  # a program to try
    sorts: Sequence[str] = ()  # of phrase, that its rules files declare
    before_the_run: tuple[str, ...] = ("type-of",)  # the evaluators that no run applies
    notes: Sequence[tuple[Span, str]] = ()  # on the rules files that it was made with

    @abstractmethod
    def parse(self, source: Source, env: Environment | None = None) -> Iterable[Expression]:
        """The program's top-level expressions.

        A fault in the text is raised at once. Each expression may be analysed only when it is
        asked for, in `env` as the ones before it have left it.
        """

    def parse_expression(self, source: Source, env: Environment) -> Iterable[Expression]:
        """As `parse`, even where a program is something else, such as a statement."""
        return self.parse(source, env)

    def count_expressions(self, source: Source) -> int:
        """How many `parse` will give, without analysing any."""
        return 1

    def parse_phrase(self, source: Source, evaluator: str = Expression.evaluator) -> Expression:
        """A program or any part of one. A text that has two sorts is given the evaluator's."""
        return next(iter(self.parse(source)))

    def translation(self, exp: Expression, env: Environment) -> Expression:
        """What a nameless language runs for a phrase, where the names of `env` are bound."""
        return exp

    def whole(self, exp: Expression) -> Phrase:
        """A top-level expression as the text of a program."""
        return exp

    @abstractmethod
    def initial_env(self, world: World) -> Environment:
        """A fresh initial environment, numbered 0."""

    @abstractmethod
    def env_name(self, env: Environment) -> str | None:
        """An environment's name, such as ρ1. None means that it is always written out."""

    @abstractmethod
    def env_notation(self, env: Environment, settings: Settings) -> Shape | None:
        """The shape that an environment's name stands for. None means that no `where` line gives
        it.
        """

    def env_shape(self, env: Environment, settings: Settings) -> Shape:
        """`env_notation`, where the language is known to give one."""
        shape = self.env_notation(env, settings)
        assert shape is not None
        return shape

    @abstractmethod
    def value_notation(self, value: Value, settings: Settings, budget: int) -> Shape:
        """A value inside a term, cut with `...` after about `budget` atoms."""

    def constructions(self, settings: Settings) -> Constructions:
        """A new `Constructions`. Each trace needs its own, since it gives names to values."""
        return Constructions()

    def is_interpreter(self, world: World) -> bool:
        """Whether the program has by now shown itself to be an interpreter of some language."""
        return False

    def module_of(self, frame: Environment) -> str | None:
        """The name of the module whose own frame it is."""
        return None

    def owner(self, value: Value) -> Value | None:
        """The datatype that a procedure was defined with, if a diagram may let that type stand for
        it.
        """
        return None

    @abstractmethod
    def write(self, value: Value, settings: Settings, budget: int | None = None) -> str | None:
        """A result as it is printed. None for the result of a form that has none."""

    @abstractmethod
    def equations(self, settings: Settings) -> Sequence[Equation]:
        """Its rules, for `:rules`."""

    @abstractmethod
    def syntax(self) -> Sequence[str]:
        """Its forms, a line each, for `:help`."""

    def typist(self, settings: Settings) -> "Typist":
        """Its `type-of`."""
        raise UsageError(
            f"{self.name} has no typing rules", hint="Types are for the LET family and lc."
        )

    def type_spelling(self) -> "TypeSpelling":
        """How its types are written."""
        from eopl_repl.types.spelling import TypeSpelling

        return TypeSpelling()

    def production(self, rule: str) -> str | None:
        """The form that a rule of its grammar stands for, as `syntax` has it."""
        return None

    def operands_of(self, word: str) -> int | None:
        """How many it takes, if it is an operator such as `-` in `-(a,b)`."""
        return None

    def rules_from(self, path: str) -> Sequence[str]:
        """The names of the rules that a rules file has added."""
        return ()

    def adopt(self, env: Environment, settings: Settings) -> None:  # noqa: B027
        """Make the procedures that were defined under other settings follow these."""

    def keywords(self) -> Sequence[str]:
        return self.grammar.keywords

    def bound_names(self, env: Environment) -> list[str]:
        return list(dict.fromkeys(name for frame in env.frames() for name in frame.names()))
