"""What each of SLLGEN's forms comes to. As in Racket, its tables are read before it runs."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import cast
from weakref import WeakKeyDictionary

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import BUILT_IN
from eopl_repl.languages.scheme.data import symbol
from eopl_repl.languages.scheme.datums import Atom, Datum, ListDatum, datum_of
from eopl_repl.languages.scheme.environments import value_in
from eopl_repl.languages.scheme.forms.expansion import Derived, build
from eopl_repl.languages.scheme.forms.form import Analyzer, Malformed, SchemeForm
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.languages.scheme.sllgen import procedures
from eopl_repl.languages.scheme.sllgen.datatypes import datatypes
from eopl_repl.languages.scheme.sllgen.grammar import Repetition, every_item, grammar_of
from eopl_repl.languages.scheme.sllgen.parser import SllgenParser, scanner_of
from eopl_repl.languages.scheme.sllgen.scanner import rules_of
from eopl_repl.machine.shapes import Reason
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import NIL, Environment, Pair, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings

# Racket numbers the names that it makes up, through a whole file.
_NUMBERS: WeakKeyDictionary[Analyzer, Iterator[int]] = WeakKeyDictionary()


class Generated(SchemeForm):
    """Gives a scanner or a parser. A parser looks its constructors up here, when it is used."""

    name = BUILT_IN

    def __init__(
        self,
        form: ListDatum,
        make: Callable[[procedures.Constructors], Value],
        constructors: dict[str, SchemeForm],
    ) -> None:
        super().__init__(form)
        self.form = form
        self.make = make
        self.constructors = constructors

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return self.make(lambda name: cast("Value", self.constructors[name].rule((), env, world)))

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [explain.evaluation(self.name, f"{self.form.head} gives ", result)]

    def abstract(self) -> Sequence[object]:
        return [f"{self.form.head}-exp", *[part.name or "..." for part in self.form.items[1:]]]


def generated(form: ListDatum, analyzer: Analyzer, what: str) -> SchemeForm:
    rules = rules_of(_table(form.items[1], analyzer))
    grammar = grammar_of(table := _table(form.items[2], analyzer))
    numbers = _NUMBERS.setdefault(analyzer, count(1))
    if what.endswith("datatypes"):
        definitions = datatypes(rules, grammar, numbers)
        quoted = build(form, "quote", definitions)
        expansion = {
            "make": build(form, "begin", *definitions),
            "list": quoted,
            "show": build(form, LIBRARY["for-each"], LIBRARY["pretty-write"], quoted),
        }[what.partition("-")[0]]
        return Derived(form, analyzer.expression(expansion), "the datatypes of the grammar")
    if what.endswith("scanner"):
        keywords = f"literal-string{next(numbers)}"
        scanner = procedures.string_scanner(scanner_of(rules, grammar), keywords)
        return Generated(form, lambda _: scanner, {})
    if not grammar:
        raise Malformed("at least one production", table)
    parser = SllgenParser(rules, grammar)
    repetitions = [item for item in every_item(grammar) if isinstance(item, Repetition)]
    for _ in range(1 + sum(1 if item.separator is None else 3 for item in repetitions)):
        next(numbers)
    constructors = {
        production.constructor: analyzer.expression(
            Atom(datum.span, symbol(production.constructor))
        )
        for production, datum in grammar.items()
    }
    make = procedures.string_parser if "string" in what else procedures.StreamParser
    return Generated(form, lambda found: make(parser, found), constructors)


def _table(operand: Datum, analyzer: Analyzer) -> Datum:
    """The quoted list that the operand is, or is defined as."""
    exp = operand
    if operand.name is not None:
        written = _definition(operand, analyzer.datums)
        value = value_in(operand.name, analyzer.env)
        if written is None and (value is NIL or type(value) is Pair):  # from another entry or file
            return datum_of(value, operand.span)
        exp = written or operand
    if isinstance(exp, ListDatum) and exp.head == "quote" and len(exp.items) == 2:
        return exp.items[1]
    summary = "SLLGEN needs a quoted list here, or a name that is defined as one further up"
    raise ParseError(summary, operand.span, "Write (define the-grammar '(...)) at the top level.")


def _definition(name: Datum, datums: Sequence[Datum]) -> Datum | None:
    """The expression of the last definition of the name that is written above it."""
    found = None
    for datum in datums:
        here, there = name.span, datum.span
        if here and there and here.source is there.source and there.start > here.start:
            break
        match datum:
            case ListDatum(head="define", items=[_, Atom(name=name.name), exp]):
                found = exp
    return found
