"""What the checker asks of a language whose programs are translated to lexical addresses."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment, Value
from eopl_repl.settings import Settings

TRANSLATION, NAMING = "translation-of", "named-of"
# The settings for it. The last three say how a program runs, and a translation does not run one.
TRANSLATING = {"lang": "lexaddr"} | {n: Settings().shown(n) for n in ("truth", "call", "style")}


WITH_EXERCISES = "lexaddr+"  # the language for a program that has forms which PROC lacks

# How people spell what is nameless. Each of `CONSES` puts one item in front of a list.
CONSES = ("extend-nameless-env", "extend-senv")
INITIAL_LIST, EMPTY_LIST = "init-senv", "empty-senv"
INITIAL_SENV = f"({INITIAL_LIST})"
NAMELESS_PHRASE = r"%(let|lex)"
ADVICE_ON_PHRASES = "Write a finished part as <<%lexref 0>>, or as (nameless-var-exp 0)."
ADVICE_ON_LISTS = (
    "Here an environment is a list, and what is newest comes first: (2 1 5 10) for value-of, and "
    f"(y i v x) for {TRANSLATION}."
)


class Nameless(ABC):
    @abstractmethod
    def senv(self, contours: Sequence[Sequence[str]]) -> Environment:
        """The static environment of these names, innermost first."""

    @abstractmethod
    def list_env(self, contours: Sequence[Sequence[Value]]) -> Environment:
        """The nameless environment of these values, innermost first."""

    @abstractmethod
    def has_names(self, exp: Expression) -> bool:
        """Whether it is still to be translated."""


def is_static(evaluator: str | None) -> bool:
    """Whether its environment is a list of names."""
    return evaluator in (TRANSLATION, NAMING)


def names_of(env: Environment) -> list[list[str]]:
    """In the order of their lexical addresses. Each is a contour of its own."""
    return [[name] for frame in env.frames() for name in frame.bindings]
