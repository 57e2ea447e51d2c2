"""What an equation may draw on, apart from its own left side."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from eopl_repl.rules.runtime.environments import Denote, Representation
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.rules.runtime.primitives import Primitive
from eopl_repl.rules.syntax.matching import Fields
from eopl_repl.rules.syntax.patterns import Pattern
from eopl_repl.rules.syntax.reading import Node
from eopl_repl.rules.templates.procedures import Clause
from eopl_repl.rules.templates.template import Template


class Special(NamedTuple):
    """A head that is no function of values."""

    analyse: Callable[[Any, Node], Template]  # given the analysis and the whole list
    usage: str | None = None


class Vocabulary(Protocol):
    """The language's side of that. `Rulebook` is the one."""

    rep: Representation
    denote: Denote
    special: dict[str, Special]

    @property
    def lexical(self) -> bool: ...
    @property
    def keywords(self) -> Collection[str]: ...
    @property
    def functions(self) -> Mapping[str, Primitive]: ...
    @property
    def helpers(self) -> Mapping[str, Sequence[Clause]]: ...
    @property
    def evaluators(self) -> Collection[str]: ...
    def assemble(self, pattern: Pattern, fields: Fields) -> LetForm:
        """The expression that a phrase on a right side spells out."""

    def forms_in(self, pattern: Pattern) -> int:
        """How many forms it takes to spell that out. 0 if it is no expression."""
