"""A form's syntax, with the equations that are stated for it."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from eopl_repl.machine.terms import Expression
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.syntax import layout
from eopl_repl.rules.syntax.patterns import (
    BOOL_EXPRESSION,
    EXPRESSION,
    Meta,
    Pattern,
    metas,
    written,
)

# The evaluators that give a phrase its own meaning, and the nonterminal of each.
NONTERMINALS = {Expression.evaluator: EXPRESSION, "value-of-bool-exp": BOOL_EXPRESSION}


class Production:
    """One alternative of the grammar, and its equations. The first that fits applies."""

    def __init__(
        self, name: str, pattern: Pattern, lang: str, others: Mapping[str, Sequence[Rule]]
    ) -> None:
        self.name = name
        self.pattern = pattern
        self.lang = lang
        self.evaluator = Expression.evaluator
        self.rules: list[Rule] = []
        self.others = others  # the equations of the other evaluators, for all forms
        self.is_ours = True  # or else a user's rules file has added it
        self.spelling: Pattern | None = None  # of the form that it is another way to write

    @property
    def nonterminal(self) -> str:
        return NONTERMINALS[self.evaluator]

    @cached_property
    def operator(self) -> str | None:
        return layout.operator_of(self.pattern)

    @cached_property
    def metas(self) -> list[tuple[Meta, int]]:
        return list(metas(self.pattern))

    @property
    def repeats(self) -> bool:
        return any(depth for _, depth in self.metas)

    @cached_property
    def atom(self) -> Meta | None:
        """The metavariable, if that is all there is to it."""
        first = self.pattern[0]
        return first if len(self.pattern) == 1 and isinstance(first, Meta) else None

    def __str__(self) -> str:
        return written(self.pattern, by_sort=True)
