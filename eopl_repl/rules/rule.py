"""One equation of a language: of an evaluator such as `value-of`, or of a helper."""

import re
from collections.abc import Sequence
from functools import cached_property

from eopl_repl.errors import RulesError
from eopl_repl.machine.pacing import OWN_LINE
from eopl_repl.machine.values import Environment, Value
from eopl_repl.rules.analysis.analysis import Analysis
from eopl_repl.rules.analysis.known import Known
from eopl_repl.rules.analysis.parameters import Parameters, fields_of
from eopl_repl.rules.analysis.vocabulary import Vocabulary
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.rules.syntax.misplaced import misplaced_in
from eopl_repl.rules.syntax.nodes import (
    QUOTE,
    REPEAT,
    VALUE_OF,
    RuleNode,
    Sides,
    Statement,
    with_lets,
)
from eopl_repl.rules.syntax.patterns import Pattern, read_pattern
from eopl_repl.rules.templates.binding import ApplyEnv
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.operations import Call
from eopl_repl.rules.templates.procedures import APPLY
from eopl_repl.rules.templates.template import Template
from eopl_repl.syntax.source import Span


class Rule:
    def __init__(
        self,
        name: str,
        statement: Statement,
        book: Vocabulary,
        is_ours: bool,
        is_helper: bool = False,
    ) -> None:
        self.name = name
        self.statement = statement
        self.is_ours = is_ours
        self.is_helper = is_helper or statement.quote is None
        self.is_frame = statement.is_frame
        self.case: object = None  # itself, where its name has several equations
        self._book = book
        self.pattern: Pattern = ()
        if statement.quote and not is_helper:
            self.pattern = read_pattern(statement.quote, book.sorts_of(is_ours))

    @cached_property
    def sides(self) -> Sides:
        return self._book.quote_reader(self.is_ours).sides(self.statement.sides)

    @cached_property
    def right_side(self) -> RuleNode:
        _, right, where = self.sides
        assert right is not None
        return with_lets(right, where)

    @cached_property
    def template(self) -> Template:
        try:
            template = self._analysed()
        except RulesError as error:
            raise misplaced_in(self.sides) or error from None
        if isinstance(template, ApplyEnv):
            template.search_pacing = OWN_LINE
        if isinstance(template, Call) and self.statement.head == VALUE_OF:
            template.refers, template.locates = template.refers or template.locates, False
        for part in template.within:
            part.equation = self
        return template

    def _analysed(self) -> Template:
        if self.is_helper:
            known = self.parameters.known
        else:
            known = Known.of(self.pattern, self.sides.left.items[2].text)
        takes_phrases = not re.fullmatch("value-of(-bool-exp)?", self.statement.head or "")
        return Analysis(self.name, self._book, known, takes_phrases).term(self.right_side)

    def match(self, phrase: LetForm) -> Names | None:
        """What its metavariables stand for, if it is an equation for this phrase."""
        fields = fields_of(self.pattern, phrase)
        return None if fields is None else Names(fields, phrase.span)

    # As an equation of a helper

    @cached_property
    def parameters(self) -> Parameters:
        return Parameters(self.sides.left.items[1:], self._book.variants)

    @property
    def size(self) -> int | None:
        operands = self.statement.sides.left.items[1:]
        return None if any(one.kind == REPEAT for one in operands) else len(operands)

    @property
    def is_over_phrases(self) -> bool:
        return any(one.kind == QUOTE for one in self.statement.sides.left.items)

    @property
    def saves_env(self) -> bool | None:
        """For an equation of `apply-procedure`: whether its procedure holds an environment.

        None if it is for a declared kind of value.
        """
        first = self.statement.sides.left.items[1:2]
        if first and first[0].head in self._book.variants:
            return None
        parts = first[0].items[1:] if first and first[0].head == "procedure" else ()
        return len(parts) != 2 or parts[0].kind == QUOTE

    @cached_property
    def _takes_callers_env(self) -> bool:
        _, *operands = self.statement.sides.left.items
        last = operands[-1].text if len(operands) > 1 else ""
        return self.statement.head == APPLY and (last.startswith("ρ") or last == "env")

    def fit(
        self, values: Sequence[Value], site: Span, caller: Environment | None = None
    ) -> Names | None:
        if self._takes_callers_env and caller is not None:
            values = [*values, caller]
        names = Names({}, site)
        return names if self.parameters.fits(values, names) else None
