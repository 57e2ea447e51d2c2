"""What the checker asks of a language whose programs are translated to lexical addresses."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings

TRANSLATION, NAMING = "translation-of", "named-of"
# The settings for it. The last three say how a program runs, and a translation does not run one.
TRANSLATING = {"lang": "lexaddr"} | {n: Settings().shown(n) for n in ("truth", "call", "style")}


class Nameless(ABC):
    @abstractmethod
    def to_translate(self, exp: Expression) -> Expression:
        """The same phrase, under the equations of `translation-of`."""

    @abstractmethod
    def senv(self, names: Sequence[str]) -> Environment:
        """The static environment of these names, innermost first."""

    @abstractmethod
    def has_names(self, exp: Expression) -> bool:
        """Whether it is still to be translated."""


def names_of(env: Environment) -> list[str]:
    """In the order of their lexical addresses."""
    return [name for frame in env.frames() for name in frame.bindings]
