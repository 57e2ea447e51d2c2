"""A rulebook, filled from a language's own rules files and then from a user's."""

from collections import Counter
from collections.abc import Sequence

from eopl_repl.rules import declarations
from eopl_repl.rules.analysis import faults
from eopl_repl.rules.productions import NONTERMINALS, Production
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime.form import EXPRESSION
from eopl_repl.rules.syntax.index import PatternIndex
from eopl_repl.rules.syntax.nodes import VALUE_OF, Statement
from eopl_repl.rules.syntax.patterns import PROGRAM, literals, lone_phrase, read_pattern, skeleton
from eopl_repl.rules.syntax.reading import built_in


def load(
    book: Rulebook, files: Sequence[str], variants: Sequence[str], users: Sequence[Statement]
) -> None:
    """`files` and `variants` are in grammars/. A fault in `users` is raised now, not in a run."""
    _Ours(book, files, variants).add()
    if users:
        from eopl_repl.rules import users_files  # Most runs have none, and start sooner.

        users_files.add(book, users)
    _give_meanings(book)
    rules = book.rules()
    names = Counter(rule.name for rule in rules)
    for rule in rules:
        rule.case = rule if names[rule.name] > 1 else None
    if users:
        users_files.analyse(book)


class _Ours:
    """Each rule replaces the one of its name in an earlier file. A variant adds no keyword."""

    def __init__(self, book: Rulebook, files: Sequence[str], variants: Sequence[str]) -> None:
        self._book = book
        self._files = files
        self._variants = variants
        self._productions: dict[tuple[str, str], Production] = {}  # by sort and name
        self._others: dict[str, list[Rule]] = {}

    def add(self) -> None:
        book = self._book
        declared = [one for file in self._files for one in built_in(file) if one.declares]
        declarations.add_names(book, declared)
        book.our_sorts = book.every_sort
        for file in (*self._files, *self._variants):
            begun: set[tuple[str | None, str]] = set()
            for statement in built_in(file):
                name = statement.name or statement.head or ""
                key = (None if statement.head in NONTERMINALS else statement.head, name)
                self._add(name, statement, key not in begun, is_variant=file in self._variants)
                begun.add(key)
        for production in self._productions.values():
            book.productions.add(production, is_ours=True)
        for evaluator, rules in self._others.items():
            for rule in rules:
                book.others.setdefault(evaluator, PatternIndex()).add(rule, is_ours=True)

    def _add(self, name: str, statement: Statement, is_first: bool, is_variant: bool) -> None:
        book = self._book
        if statement.declares:
            if declared := declarations.production_of(book, statement, is_ours=True):
                self._productions[declared.sort, declared.name] = declared
            return
        rule = Rule(name, statement, book, is_ours=True)
        if statement.head and statement.head not in NONTERMINALS:
            table = book.helpers if rule.is_helper else self._others
            if is_variant and any(literals(rule.pattern)) and statement.head not in table:
                return
            kept = [
                one for one in table.get(statement.head, ()) if not is_first or one.name != name
            ]
            table[statement.head] = [*kept, rule]
            return
        production = self._productions.get((EXPRESSION, name))
        if production is None:
            if is_variant and any(literals(rule.pattern)):
                return
            production = Production(name, EXPRESSION, rule.pattern, book.lang, book.others)
            self._productions[EXPRESSION, name] = production
        if is_first:
            production.rules = []
            if not is_variant or skeleton(rule.pattern) == skeleton(production.pattern):
                production.pattern = rule.pattern
        if statement.spells and (right := statement.sides.right):
            production.spelling = read_pattern(right.span, book.our_sorts)
        production.add_equation(rule)


def _give_meanings(book: Rulebook) -> None:
    """A phrase that `value-of` has no equation for means what its sort's evaluator says."""
    meanings = {PROGRAM: "value-of-program"}
    unstated = {one for one in book.productions if not (one.is_expression or one.rules)}
    for evaluator, rules in book.others.items():
        # An equation for a lone metavariable may only pass the phrase on to another evaluator.
        for pattern in [rule.pattern for rule in rules if not lone_phrase(rule.pattern)]:
            for production in book.productions.near(pattern):
                is_open = production in unstated and production.sort not in meanings
                if is_open and faults.may_fit(pattern, production, book.productions):
                    meanings[production.sort] = evaluator
    for production in unstated:
        production.evaluator = meanings.get(production.sort, VALUE_OF)
        production.rules = list(production.rules_of(production.evaluator))
