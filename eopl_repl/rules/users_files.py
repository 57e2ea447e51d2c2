"""The statements of a user's rules files, checked and added to a rulebook that has ours."""

import re
from collections.abc import Iterable, Sequence

from eopl_repl.errors import RulesError
from eopl_repl.machine.clock import check_time
from eopl_repl.rules import declarations
from eopl_repl.rules.analysis import faults
from eopl_repl.rules.analysis.evaluators import evaluators_among
from eopl_repl.rules.productions import NONTERMINALS, Production
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime.form import EXPRESSION
from eopl_repl.rules.syntax.continuation_passing import in_direct_style
from eopl_repl.rules.syntax.index import PatternIndex
from eopl_repl.rules.syntax.nodes import TYPE_OF, VALUE_OF, Statement, within
from eopl_repl.rules.syntax.patterns import (
    Pattern,
    first_keyword,
    leading_words,
    literals,
    lone_phrase,
    written,
)
from eopl_repl.rules.syntax.reading import bad_left_side
from eopl_repl.rules.templates.procedures import APPLY


def add(book: Rulebook, statements: Sequence[Statement]) -> None:
    _Users(book, in_direct_style(statements)).add()


def analyse(book: Rulebook) -> None:
    """Each of their right sides now, so that a fault is found before any program runs."""
    for rule in sorted(book.rules(), key=lambda rule: rule.statement.span.start):
        if not rule.is_ours:
            check_time()
            if book.sorts and rule.statement.head not in NONTERMINALS:
                _check_phrases(book, rule)
            _ = rule.template


class _Users:
    """Their equations come before ours, so that theirs apply wherever they fit."""

    def __init__(self, book: Rulebook, statements: Sequence[Statement]) -> None:
        self._book = book
        self._declarations = [one for one in statements if one.declares]
        self._equations = [one for one in statements if not one.declares]
        self._ours = book.rules()
        self._catch_alls: dict[tuple[str, int], Statement] = {}  # by helper and size

    def add(self) -> None:
        book = self._book
        helpers = {one.head for one in self._equations} | set(book.helpers)
        for statement in self._declarations:
            head = statement.head
            if head and (head in helpers or head in book.special or self._users_of(head)):
                raise RulesError(f"{head} has another meaning already", statement.span)
        declarations.add_names(book, self._declarations, self._equations)
        declarations.add_phrases(book, self._declarations)
        taken = {*book.helpers, *book.functions}
        evaluators = evaluators_among(self._equations, book.evaluators, taken)
        for statement in self._equations:
            check_time()
            head = statement.head
            if head is None or head in NONTERMINALS:
                self._add_form(self._rule_for_phrases(statement))
            elif head == TYPE_OF:
                self._add_to(book.typing, self._rule_for_phrases(statement))
            elif head in evaluators:
                rule = self._rule_for_phrases(statement)
                rule.name = rule.name or head
                self._add_to(book.others.setdefault(head, PatternIndex()), rule)
            else:
                self._add_helper(head, statement)
        for head, rules in book.helpers.items():
            book.helpers[head] = sorted(rules, key=lambda rule: rule.is_ours)

    def _rule_for_phrases(self, statement: Statement) -> Rule:
        if statement.quote is None:
            error = bad_left_side(statement.span)
            if statement.head not in (VALUE_OF, TYPE_OF):
                error.hint = f"It is like ({statement.head} <<phrase>> ρ)."
            raise error
        rule = Rule("", statement, self._book, is_ours=False)
        rule.name = statement.name or first_keyword(rule.pattern)
        return rule

    def _add_to(self, rules: PatternIndex[Rule], rule: Rule) -> None:
        # In a released file, an equation of a helper over phrases could be out of reach.
        if self._declarations or re.match("(value|type|translation)-of", rule.statement.head or ""):
            earlier = [one.pattern for one in rules.near(rule.pattern) if not one.is_ours]
            forms = self._book.productions if self._declarations else None
            general = [one for one in earlier if faults.covers(one, rule.pattern, forms)]
            faults.check_reached(rule.pattern, rule.statement.span, general, forms)
        rules.add(rule, is_ours=False)

    def _add_helper(self, head: str, statement: Statement) -> None:
        book = self._book
        if head in book.special and book.special[head].is_reserved and head != APPLY:
            raise RulesError(f"{head} cannot be defined again", statement.span)
        faults.check_helper(self._catch_alls, statement)
        if head in book.functions and head not in book.helpers and (used := self._users_of(head)):
            note = (
                f"This helper replaces the built-in {head}, and so changes the language's own "
                f"{', '.join(used)}. Rename it if you do not mean that."
            )
            book.notes.append((statement.span, note))
        rule = Rule(statement.name or head, statement, book, is_ours=False, is_helper=True)
        book.helpers.setdefault(head, []).append(rule)

    def _users_of(self, head: str) -> list[str]:
        """The names of our rules whose right sides call it."""
        likely = [rule for rule in self._ours if f"({head} " in rule.statement.span.text]
        rights = [(rule.name, rule.statement.sides.right) for rule in likely]
        calls = [(name, node) for name, right in rights if right for node in within(right)]
        return list(dict.fromkeys(name for name, node in calls if node.head == head))

    def _add_form(self, rule: Rule) -> None:
        book, pattern, statement = self._book, rule.pattern, rule.statement
        faults.check_left_side(pattern, statement)
        near = book.productions.near(pattern)
        if home := self._home(pattern, near):
            earlier = [one.pattern for one in home.rules if not one.is_ours]
            faults.check_reached(
                pattern, statement.span, earlier, book.productions if home.is_declared else None
            )
            rule.name = rule.name or home.name
            if faults.covers(pattern, home.pattern):
                home.rules = [one for one in home.rules if not one.is_ours]
            home.add_equation(rule)
            if home.is_declared:
                _replace_ours(
                    rule, [one for one in near if one is not home and one.sort == home.sort]
                )
            return
        faults.check_syntax(pattern, statement.span)
        rule.name = rule.name or "form"
        production = Production(rule.name, EXPRESSION, pattern, book.lang, book.others)
        production.is_ours = False
        faults.check_left_recursion(production, book.productions, statement.head == VALUE_OF)
        rivals = [one for one in near if one.is_expression]
        earlier = [one.pattern for one in rivals if book.productions.is_among_users(one)]
        faults.check_reached(pattern, statement.span, earlier, book.productions)
        declarations.place(book, production, rivals)
        _replace_ours(rule, [one for one in rivals if book.productions.is_among_users(one)])
        production.add_equation(rule)

    def _home(self, pattern: Pattern, near: Sequence[Production]) -> Production | None:
        """The form that the pattern is a case of, if there is one already."""
        near = sorted(near, key=lambda one: not one.is_expression)
        if lone_phrase(pattern):
            near = [one for one in near if one.is_expression]
        for production in near:
            if faults.covers(production.pattern, pattern):
                return production
        # A pattern that spells out a part of one of our forms is a new form, as it was released.
        has_number = any(
            word.text[-1].isdigit() and not word.text[0].isalpha() for word in literals(pattern)
        )
        for production in near:
            may_be_home = has_number or production.is_declared or not production.is_ours
            if may_be_home and faults.spells(production, pattern, self._book.productions):
                return production
        return None


def _replace_ours(rule: Rule, productions: Iterable[Production]) -> None:
    """In each of the forms that the rule's left side covers whole."""
    for production in productions:
        if rule.statement.head and faults.covers(rule.pattern, production.pattern):
            production.rules = [*(one for one in production.rules if not one.is_ours), rule]


def _check_phrases(book: Rulebook, rule: Rule) -> None:
    """Only an equation of `value-of` declares its own left side."""
    for node in within(rule.sides.left):
        if not node.pattern:
            continue
        # A new keyword would pass for a variable, which is an expression.
        is_new = not rule.is_helper and not book.keywords.issuperset(
            leading_words(node.pattern)[:1]
        )
        if (is_new and node.pattern[0].span.text[0].isalpha()) or not book.forms_in(node.pattern):
            sort = book.sorts_for(rule.statement.head or "")[0]
            sort = book.sorts[0] if sort == EXPRESSION else sort
            hint = f"If it is new, declare it: {sort} ::= <<{written(node.pattern)}>>"
            raise RulesError("This is no phrase of the language", node.span, hint)
