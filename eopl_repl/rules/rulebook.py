"""A language's equations, gathered from its rules files."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from eopl_repl.errors import NoMatchError, RulesError
from eopl_repl.rules.analysis import faults
from eopl_repl.rules.analysis.special import SPECIAL
from eopl_repl.rules.forms import EquationForm
from eopl_repl.rules.productions import NONTERMINALS, Production
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.runtime.environments import Denote, Representation
from eopl_repl.rules.runtime.form import LetForm, Word
from eopl_repl.rules.runtime.primitives import Primitive
from eopl_repl.rules.syntax.matching import (
    LEAVES,
    Fields,
    Matcher,
    Tail,
    pieces,
    samples,
)
from eopl_repl.rules.syntax.patterns import (
    EXPRESSION,
    Meta,
    Pattern,
    literals,
    read_pattern,
    skeleton,
    written,
)
from eopl_repl.rules.syntax.reading import TYPE_OF, Statement, built_in
from eopl_repl.rules.templates.procedures import APPLY
from eopl_repl.rules.templates.template import SITE
from eopl_repl.syntax.source import Span


class Rulebook:
    def __init__(
        self, lang: str, rep: Representation, denote: Denote, functions: Mapping[str, Primitive]
    ) -> None:
        self.lang = lang
        self.rep = rep
        self.denote = denote
        self.functions = functions
        self.productions: list[Production] = []  # in the order in which they are tried
        self.helpers: dict[str, list[Rule]] = {}
        self.others: dict[str, list[Rule]] = {}  # of each evaluator that has no forms of its own
        self.typing: list[Rule] = []  # a user's `type-of` equations; ours are read when needed
        self.annotations: Sequence[str] = ()  # the fragments in grammars/types/ that spell them
        self.special = dict(SPECIAL)
        self._ahead = 0  # productions that a user's next form comes after
        self._built: WeakValueDictionary[object, LetForm] = WeakValueDictionary()

    @cached_property
    def lexical(self) -> bool:
        return self.helpers[APPLY][0].saves_env

    @cached_property
    def keywords(self) -> frozenset[str]:
        return frozenset(word.text for one in self.productions for word in literals(one.pattern))

    @property
    def evaluators(self) -> list[str]:
        return [*NONTERMINALS, *self.others]

    def with_helpers_apart(self) -> "Rulebook":
        """The same language, to which helpers can be added without touching this one."""
        book = copy(self)
        book.helpers = dict(self.helpers)
        return book

    def named(self, name: str) -> Production | None:
        return next((one for one in self.productions if one.name == name), None)

    def rules(self) -> list[Rule]:
        groups = [*(one.rules for one in self.productions), *self.others.values()]
        return list(dict.fromkeys(r for group in (*groups, *self.helpers.values()) for r in group))

    def add_ours(self, file: str, is_variant: bool = False) -> None:
        """Each rule replaces the one of its name. A variant adds no keyword or mark."""
        begun: set[str] = set()
        for statement in built_in(file):
            name = statement.name or statement.head or ""
            rule, is_first = Rule(name, statement, self, is_ours=True), name not in begun
            begun.add(name)
            if statement.head and statement.head not in NONTERMINALS:
                table = self.helpers if statement.pattern is None else self.others
                kept = [r for r in table.get(statement.head, ()) if not is_first or r.name != name]
                table[statement.head] = [*kept, rule]
                continue
            production = self.named(name)
            if production is None:
                if is_variant and any(literals(rule.pattern)):
                    continue
                production = Production(name, rule.pattern, self.lang, self.others)
                self.productions.append(production)
            if is_first:
                production.rules = []
                if not is_variant or skeleton(rule.pattern) == skeleton(production.pattern):
                    production.pattern = rule.pattern
            self._state(production, rule)

    def add_users(self, statements: Iterable[Statement]) -> None:
        """Their equations come before ours, so that theirs apply wherever they fit."""
        for statement in statements:
            head = statement.head
            if statement.pattern is None and head in SPECIAL and head != APPLY:
                raise RulesError(f"{head} cannot be defined again", statement.span)
            name = statement.name or (head if statement.pattern is None else None)
            rule = Rule(name or _keyword(statement.pattern or ()), statement, self, is_ours=False)
            if head in (None, *NONTERMINALS):
                self._add_form(rule)
            elif head == TYPE_OF:
                faults.check_helper([one.statement for one in self.typing], statement)
                self.typing.append(rule)
            else:
                table = self.helpers if statement.pattern is None else self.others
                rule.name = rule.name or str(head)
                faults.check_helper(
                    [one.statement for one in table.get(str(head), []) if not one.is_ours],
                    statement,
                )
                table[str(head)] = _with_users(table.get(str(head), []), rule)

    def finish(self) -> None:
        """Users' equations are all read now, so that a fault is found before any program runs."""
        rules = self.rules()
        names = Counter(rule.name for rule in rules)
        for rule in rules:
            rule.case = rule if names[rule.name] > 1 else None
        for rule in sorted(
            (r for r in rules if not r.is_ours), key=lambda r: r.statement.span.start
        ):
            _ = rule.template

    def _state(self, production: Production, rule: Rule) -> None:
        statement = rule.statement
        if statement.spells and (right := statement.sides.right):
            production.spelling = read_pattern(right.span)
        elif statement.head:
            production.rules = _with_users(production.rules, rule)
            if rule.is_ours or statement.head != production.evaluator != "value-of-bool-exp":
                production.evaluator = statement.head

    def _add_form(self, rule: Rule) -> None:
        pattern = rule.pattern
        faults.check_syntax(rule.statement)
        home = next((p for p in self.productions if faults.covers(p.pattern, pattern)), None)
        if home is not None:  # the form is there already, or a more general one is
            faults.check_reached(rule.statement, [r.pattern for r in home.rules if not r.is_ours])
            rule.name = rule.name or home.name
            if faults.covers(pattern, home.pattern):
                home.rules = [one for one in home.rules if not one.is_ours]
            self._state(home, rule)
            return
        earlier = self.productions[: self._ahead]
        faults.check_reached(rule.statement, [one.pattern for one in earlier], self.productions)
        # One of ours that it would cut short, as `if a then b` would `if`, is tried before it.
        later = self.productions[self._ahead :]
        earlier += [one for one in later if faults.cuts_short(pattern, one.pattern)]
        rule.name = rule.name or "form"
        for one in earlier:
            if rule.statement.head and faults.covers(pattern, one.pattern):
                one.rules = [*(own for own in one.rules if not own.is_ours), rule]
        production = Production(rule.name, pattern, self.lang, self.others)
        production.is_ours = False
        self._state(production, rule)
        self.productions = [*earlier, production, *(one for one in later if one not in earlier)]
        self._ahead = len(earlier) + 1

    def build(self, production: Production, fields: Fields, span: Span) -> LetForm:
        if production.spelling is not None:
            return self.assemble(production.spelling, {**fields, SITE: span})
        return EquationForm(production, fields, span)

    def assemble(self, pattern: Pattern, fields: Fields) -> LetForm:
        site: Span = fields[SITE]

        def build(production: Production, found: Fields) -> LetForm:
            # The same parts give the same expression, so that a loop builds no chain of copies.
            key = (production, site, *map(_identity, found.values()))
            if (exp := self._built.get(key)) is None:
                exp = self._built[key] = self.build(
                    production, found, _span(production, found, site)
                )
            return exp

        matcher = Matcher(self.productions, build, self.keywords, site)
        for start in _starts(site):
            if found := matcher.whole(start, pieces(pattern, fields)):
                exp: LetForm = found["exp"]
                return exp
        raise NoMatchError(f"No form fits what <<{written(pattern)}>> stands for here", site)

    def forms_in(self, pattern: Pattern) -> int:
        built: list[LetForm] = []

        def build(production: Production, found: Fields) -> LetForm:
            built.append(LetForm())
            return built[-1]

        matcher = Matcher(self.productions, build, self.keywords)
        for fields in samples(pattern) if pattern else ():
            for start in _starts(pattern[0].span):
                built.clear()
                if matcher.whole(start, pieces(pattern, fields)):
                    return max(len(built), 1)
        return 0

    def restated(self, exp: LetForm) -> LetForm:
        """An expression of another variant of the language, under this one's equations."""
        assert isinstance(exp, EquationForm)
        if exp.wrapped:
            return self.restated(exp.wrapped)
        fields = {name: self._restated_field(field) for name, field in exp.fields.items()}
        flat, spelled = Matcher(), pieces(exp.production.pattern, fields)
        for production in self.productions:
            if (found := flat.whole(production.pattern, spelled)) is not None:
                again = self.build(production, found, exp.span)
                break
        else:
            again = EquationForm(exp.production, fields, exp.span)
        again.shorthand = exp.shorthand
        return again

    def _restated_field(self, field: Any) -> Any:
        if isinstance(field, LetForm):
            return self.restated(field)
        is_leaf = type(field) in LEAVES.values()
        return field if is_leaf else [self._restated_field(one) for one in field]


def _with_users(rules: Sequence[Rule], rule: Rule) -> list[Rule]:
    return sorted([*rules, rule], key=lambda one: one.is_ours)


def _keyword(pattern: Pattern) -> str:
    words = [word.text for word in literals(pattern) if word.text not in "()[]{},;"]
    return next((word for word in words if word[0].isalpha()), words[0] if words else "")


def _starts(span: Span) -> Iterator[Pattern]:
    for sort in dict.fromkeys((EXPRESSION, *NONTERMINALS.values())):
        yield (Meta("exp", sort, span, False),)


def _identity(field: Any) -> object:
    if isinstance(field, Tail):
        return id(field.whole), field.start
    if isinstance(field, list):
        return tuple(map(_identity, field))
    return id(field) if isinstance(field, LetForm) else field


def _span(production: Production, fields: Fields, site: Span) -> Span:
    """New syntax stands where its form does. The rest of a run of bindings begins at its first."""
    first = next(iter(fields.values()), None)
    if type(first) is Word and production.atom:
        return first.span
    word = first[0] if isinstance(first, Tail) and first else None
    return word.span.to(site) if type(word) is Word and word.span.start >= site.start else site
