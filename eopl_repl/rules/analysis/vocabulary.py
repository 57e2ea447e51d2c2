"""What an equation may draw on, apart from its own left side."""

from collections.abc import Callable, Collection, Container, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from eopl_repl.rules.runtime.environments import Denote, Representation
from eopl_repl.rules.runtime.expval import Variant
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.rules.runtime.primitives import RulePrimitive
from eopl_repl.rules.syntax.nodes import RuleNode
from eopl_repl.rules.syntax.patterns import Pattern, Sorts
from eopl_repl.rules.syntax.quotations import QuoteReader
from eopl_repl.rules.templates.procedures import Clause
from eopl_repl.rules.templates.template import Template
from eopl_repl.syntax.source import Span


class Special(NamedTuple):
    """A head that is no function of values."""

    analyse: Callable[[Any, RuleNode], Template]  # given the analysis and the whole list
    usage: str | None = None
    is_reserved: bool = True  # No helper may have its name.
    in_quotes: bool = False  # A call of it may stand inside a quote.


class Vocabulary(Protocol):
    """The language's side of that. `Rulebook` is the one."""

    rep: Representation
    denote: Denote
    special: dict[str, Special]
    variants: dict[str, Variant]

    @property
    def lexical(self) -> bool: ...
    @property
    def keywords(self) -> Collection[str]: ...
    @property
    def reserved(self) -> Container[str]: ...
    @property
    def functions(self) -> Mapping[str, RulePrimitive]: ...
    @property
    def helpers(self) -> Mapping[str, Sequence[Clause]]: ...
    @property
    def evaluators(self) -> Collection[str]: ...
    def sorts_of(self, is_ours: bool) -> Sorts: ...
    def quote_reader(self, is_ours: bool) -> QuoteReader: ...
    def constructed_by(self, constructor: str) -> Pattern | None:
        """The syntax of `diff-exp` or its like."""

    def assemble(
        self, pattern: Pattern, fields: Mapping[str, Any], site: Span, evaluator: str = ...
    ) -> LetForm:
        """The phrase that a quote on a right side spells out."""

    def forms_in(self, pattern: Pattern) -> int:
        """How many forms it takes to spell that out. 0 if it is no phrase."""
