"""A language's tables: its sorts and their phrases, its kinds of value, and its equations."""

from collections import ChainMap
from collections.abc import Collection, Iterable, Mapping
from copy import copy
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from eopl_repl.errors import NoMatchError
from eopl_repl.rules.analysis.special import SPECIAL
from eopl_repl.rules.forms import EquationForm
from eopl_repl.rules.productions import NONTERMINALS, Production
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.runtime.environments import Denote, Representation
from eopl_repl.rules.runtime.expval import Variant
from eopl_repl.rules.runtime.form import EXPRESSION, LetForm, Word
from eopl_repl.rules.runtime.primitives import RulePrimitive
from eopl_repl.rules.syntax.index import PatternIndex
from eopl_repl.rules.syntax.matching import (
    LEAVES,
    BuildingMatcher,
    Fields,
    Matcher,
    Tail,
    any_phrase,
    pieces,
    samples,
)
from eopl_repl.rules.syntax.nodes import QUOTE, VALUE_OF, within
from eopl_repl.rules.syntax.patterns import Meta, Pattern, Sorts, literals, written
from eopl_repl.rules.syntax.quotations import QuoteReader
from eopl_repl.rules.templates.procedures import APPLY
from eopl_repl.syntax.source import Span


class Rulebook:
    """`loading` fills it from rules files."""

    def __init__(
        self, lang: str, rep: Representation, denote: Denote, functions: Mapping[str, RulePrimitive]
    ) -> None:
        self.lang = lang
        self.rep = rep
        self.denote = denote
        self.functions = dict(functions)
        self.special = dict(SPECIAL)
        self.productions: PatternIndex[Production] = PatternIndex()
        self.sorts: list[str] = []  # those that `::=` declares, in order
        self.every_sort: Sorts = frozenset()  # the same, to look one up
        self.our_sorts: Sorts = frozenset()  # Our own files know no others.
        self.variants: dict[str, Variant] = {}  # of the declared datatypes, by their constructors
        self.types: list[Production] = []  # that `ty ::=` declares
        self.helpers: dict[str, list[Rule]] = {}
        self.others: dict[str, PatternIndex[Rule]] = {}  # the equations of each other evaluator
        self.typing: PatternIndex[Rule] = PatternIndex()  # a user's; ours are read when needed
        self.annotations: tuple[str, ...] = ()  # the fragments in grammars/types/ that spell types
        self.notes: list[tuple[Span, str]] = []  # on a user's file that has no fault
        self._sorts_by_evaluator: dict[str, list[str]] = {}
        self._quote_readers: dict[bool, QuoteReader] = {}
        self._built: WeakValueDictionary[object, LetForm] = WeakValueDictionary()

    @cached_property
    def lexical(self) -> bool:
        return next(saves for rule in self.helpers[APPLY] if (saves := rule.saves_env) is not None)

    @cached_property
    def keywords(self) -> frozenset[str]:
        forms = (*self.productions, *self.types)
        return frozenset(word.text for one in forms for word in literals(one.pattern))

    @cached_property
    def reserved(self) -> frozenset[str]:
        """The keywords, and the names that the equations put into the phrases that they make."""
        nodes = [node for rule in self.rules() for node in within(rule.right_side)]
        words = [word.text for node in nodes for word in literals(node.pattern)]
        return self.keywords.union(words)

    @property
    def evaluators(self) -> Collection[str]:
        return ChainMap[str, Any](self.others, NONTERMINALS)

    def sorts_of(self, is_ours: bool) -> Sorts:
        return self.our_sorts if is_ours else self.every_sort

    def sorts_for(self, evaluator: str) -> list[str]:
        """Every sort, beginning with those whose meaning this evaluator gives."""
        if evaluator not in self._sorts_by_evaluator:
            own = self._own_sorts.get(evaluator, self._own_sorts[VALUE_OF])
            every = [*own, *NONTERMINALS.values(), *self.sorts]
            self._sorts_by_evaluator[evaluator] = list(dict.fromkeys(every))
        return self._sorts_by_evaluator[evaluator]

    @cached_property
    def _own_sorts(self) -> dict[str, list[str]]:
        own = {VALUE_OF: [EXPRESSION]}
        for production in self.productions:
            if not production.is_expression:
                own.setdefault(production.evaluator, []).append(production.sort)
        return own

    @cached_property
    def _sort_ranks(self) -> dict[str, int]:
        return {sort: rank for rank, sort in enumerate(self.sorts_for(VALUE_OF))}

    def quote_reader(self, is_ours: bool) -> QuoteReader:
        if is_ours not in self._quote_readers:
            helpers = {name: r for name, r in self.helpers.items() if r[0].is_ours == is_ours}
            built_in = [name for name, special in self.special.items() if special.in_quotes]
            of_values = (
                [] if is_ours else [name for name in helpers if _has_no_quote(helpers[name])]
            )
            functions = {*helpers, *self.evaluators, *built_in}
            reader = QuoteReader(self.sorts_of(is_ours), functions, self.keywords, set(of_values))
            self._quote_readers[is_ours] = reader
        return self._quote_readers[is_ours]

    def with_helpers_apart(self) -> "Rulebook":
        """The same language, to which helpers can be added without touching this one."""
        book = copy(self)
        book.helpers = dict(self.helpers)
        return book

    def named(self, name: str) -> Production | None:
        """The form of expression."""
        return self._expressions.get(name)

    @cached_property
    def _expressions(self) -> dict[str, Production]:
        forms = [one for one in self.productions if one.is_expression]
        return {one.name: one for one in reversed(forms)}

    def constructed_by(self, constructor: str) -> Pattern | None:
        """Its operands must say which field each belongs to, so only the last field may repeat."""
        return self._constructors.get(constructor)

    @cached_property
    def _constructors(self) -> dict[str, Pattern]:
        found = {}
        for production in self.productions:
            depths = [depth for _, depth in production.metas]
            if not any(depths[:-1]) and sum(depths) <= 1:
                found[production.constructor] = production.pattern
        return found

    def rules(self) -> list[Rule]:
        groups: list[Iterable[Rule]] = [one.rules for one in self.productions]
        groups += [*self.others.values(), *self.helpers.values()]
        return list(dict.fromkeys(rule for group in groups for rule in group))

    # Making phrases

    def build(self, production: Production, fields: Fields, span: Span) -> LetForm:
        if production.spelling is not None:
            return self.assemble(production.spelling, fields, span)
        return EquationForm(production, fields, span)

    def assemble(
        self, pattern: Pattern, fields: Mapping[str, Any], site: Span, evaluator: str = VALUE_OF
    ) -> LetForm:
        def build(production: Production, found: Fields) -> LetForm:
            # The same parts give the same expression, so that a loop builds no chain of copies.
            key = (production, site, *map(_identity, found.values()))
            if (exp := self._built.get(key)) is None:
                exp = self.build(production, found, _span(production, found, site))
                self._built[key] = exp
            return exp

        matcher = BuildingMatcher(self.productions, build, self.keywords, site)
        for sort in self.sorts_for(evaluator):
            if found := matcher.whole(_any_of(sort, site), pieces(pattern, dict(fields))):
                exp: LetForm = found["phrase"]
                return exp
        raise NoMatchError(f"No form fits what <<{written(pattern)}>> stands for here", site)

    def forms_in(self, pattern: Pattern) -> int:
        built: list[LetForm] = []

        def build(production: Production, found: Fields) -> LetForm:
            built.append(any_phrase(production.sort))
            return built[-1]

        matcher = BuildingMatcher(self.productions, build, self.keywords)
        for fields in samples(pattern) if pattern else ():
            stream = pieces(pattern, fields)
            # To try every sort would make loading take the square of their number.
            sorts = [sort for sort in matcher.sorts_at(stream) if sort in self._sort_ranks]
            for sort in sorted(sorts, key=self._sort_ranks.__getitem__):
                built.clear()
                if matcher.whole(_any_of(sort, pattern[0].span), stream):
                    return max(len(built), 1)
        return 0

    def restated(self, exp: LetForm) -> LetForm:
        """A phrase of another variant of the language, under this one's equations."""
        assert isinstance(exp, EquationForm)
        if exp.wrapped:
            return self.restated(exp.wrapped)
        fields = {name: self._restated_field(field) for name, field in exp.fields.items()}
        own = exp.production
        spelled = pieces(own.pattern, fields)
        for production in self.productions.near(own.pattern):
            is_alike = production.sort == own.sort or (
                production.is_expression and own.is_expression
            )
            if is_alike and (found := Matcher().whole(production.pattern, spelled)) is not None:
                again = self.build(production, found, exp.span)
                break
        else:
            again = EquationForm(own, fields, exp.span)
        again.shorthand = exp.shorthand
        return again

    def _restated_field(self, field: Any) -> Any:
        if isinstance(field, LetForm):
            return self.restated(field)
        is_leaf = type(field) in LEAVES.values()
        return field if is_leaf else [self._restated_field(one) for one in field]


def _any_of(sort: str, span: Span) -> Pattern:
    return (Meta("phrase", sort, span, False),)


def _has_no_quote(rules: Iterable[Rule]) -> bool:
    sides = [rule.statement.sides for rule in rules]
    terms = [term for left, right, where in sides for term in (left, right, *where) if term]
    return all(node.kind != QUOTE for term in terms for node in within(term))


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
