"""The `define-datatype` forms of a grammar: one for each nonterminal, a variant a production."""

from collections.abc import Iterator, Sequence

from eopl_repl.errors import ParseError, did_you_mean
from eopl_repl.languages.scheme.data import symbol
from eopl_repl.languages.scheme.datums import Datum, ListDatum
from eopl_repl.languages.scheme.forms.expansion import build
from eopl_repl.languages.scheme.sllgen.grammar import SllgenGrammar, fields
from eopl_repl.languages.scheme.sllgen.scanner import TokenRule


def datatypes(
    rules: Sequence[TokenRule], grammar: SllgenGrammar, numbers: Iterator[int]
) -> list[ListDatum]:
    """A field is named after its variant, with the next of the numbers."""
    tests = {rule.name: f"{rule.gives}?" for rule in reversed(rules) if rule.action != "skip"}
    tests |= {production.nonterminal: f"{production.nonterminal}?" for production in grammar}
    # As in Racket, a nonterminal has the place of its last production.
    order = dict.fromkeys([production.nonterminal for production in reversed(grammar)])
    variants: dict[str, dict[tuple[object, ...], Datum]] = {name: {} for name in reversed(order)}
    for production, datum in grammar.items():
        types = []
        for name, depth in fields(production.items):
            if name not in tests:
                summary = f"{name} is neither a nonterminal nor a class of tokens"
                hint = did_you_mean(name, filter(None, tests)) or f'A keyword is written "{name}".'
                raise ParseError(summary, datum.span, hint)
            types.append((tests[name], depth))
        # Productions that differ only in their keywords may share a variant.
        variants[production.nonterminal].setdefault((production.constructor, *types), datum)
    definitions = []
    for name, rows in variants.items():
        parts = [_variant(datum, numbers, *row) for row, datum in rows.items()]  # type: ignore[arg-type]
        heading = ["define-datatype", symbol(name), symbol(f"{name}?")]
        definitions.append(build(parts[0], *heading, *parts))
    return definitions


def _variant(at: Datum, numbers: Iterator[int], name: str, *types: tuple[str, int]) -> ListDatum:
    rows = []
    for test, depth in types:
        predicate: object = symbol(test)
        for _ in range(depth):
            predicate = [symbol("list-of"), predicate]
        rows.append([symbol(f"{name}{next(numbers)}"), predicate])
    return build(at, symbol(name), *rows)
