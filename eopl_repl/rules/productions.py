"""A form's syntax, with the equations that are stated for it."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from eopl_repl.rules.rule import Rule
from eopl_repl.rules.runtime.form import EXPRESSION
from eopl_repl.rules.syntax import layout
from eopl_repl.rules.syntax.index import PatternIndex
from eopl_repl.rules.syntax.nodes import VALUE_OF
from eopl_repl.rules.syntax.patterns import BOOL_EXPRESSION, Meta, Pattern, metas, written

# An equation of one of these declares its own left side, as a phrase of this sort.
NONTERMINALS = {VALUE_OF: EXPRESSION, "value-of-bool-exp": BOOL_EXPRESSION}


class Production:
    """One alternative of the grammar, and its equations. The first that fits applies."""

    def __init__(
        self,
        name: str,
        sort: str,
        pattern: Pattern,
        lang: str,
        others: Mapping[str, PatternIndex[Rule]],
    ) -> None:
        self.name = name
        self.sort = sort
        self.pattern = pattern
        self.lang = lang
        self.evaluator = VALUE_OF  # the one that gives it its meaning
        self.rules: list[Rule] = []  # of that evaluator
        self.is_ours = True  # Or else a user's rules file has added it.
        self.is_declared = False  # by `::=`
        self.spelling: Pattern | None = None  # of the form that it is another way to write
        self._others = others
        self._near: dict[str, list[Rule]] = {}

    def add_equation(self, rule: Rule) -> None:
        """One of `value-of` or of `value-of-bool-exp`. A user's come before ours."""
        head = rule.statement.head
        if head is None:  # It only declares the syntax.
            return
        self.rules = sorted([*self.rules, rule], key=lambda one: one.is_ours)
        if self.is_expression and (rule.is_ours or self.evaluator == VALUE_OF):
            self.evaluator, self.sort = head, NONTERMINALS[head]

    def rules_of(self, evaluator: str) -> Sequence[Rule]:
        """The equations of another evaluator that may fit it."""
        if evaluator not in self._near:
            rules = self._others.get(evaluator)
            self._near[evaluator] = rules.near(self.pattern) if rules else []
        return self._near[evaluator]

    @property
    def is_expression(self) -> bool:
        return self.sort in (EXPRESSION, BOOL_EXPRESSION)

    @property
    def constructor(self) -> str:
        """Its name in abstract syntax, such as diff-exp or while-stmt."""
        if self.is_expression:
            return self.name if self.name.endswith("-expr") else f"{self.name}-exp"
        return f"a-{self.sort}" if self.name == self.sort else f"{self.name}-{self.sort}"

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
        """The metavariable, if it is an expression and that is all there is to it."""
        first, *others = self.pattern
        return first if self.is_expression and not others and isinstance(first, Meta) else None

    def __str__(self) -> str:
        return written(self.pattern, by_sort=True)
