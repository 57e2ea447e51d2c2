"""An LL(1) grammar as PEG rules. With each empty alternative last, both accept the same texts."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from eopl_repl.languages.scheme.sllgen.grammar import (
    GrammarString,
    Item,
    Items,
    Repetition,
    SllgenGrammar,
    SllgenProduction,
    every_item,
    fields,
)
from eopl_repl.languages.scheme.sllgen.ll1 import Lookahead
from eopl_repl.languages.scheme.sllgen.scanner import Lexeme, SllgenScanner, TokenRule
from eopl_repl.languages.scheme.sllgen.syntax_errors import explained, source_of
from eopl_repl.machine.values import HeapValue
from eopl_repl.machine.world import charge
from eopl_repl.syntax import peg
from eopl_repl.syntax.scanner import STRAY, Token
from eopl_repl.syntax.source import Source, Span

_TOKEN_WORK = 300  # to parse one


class SllgenTree(NamedTuple):
    constructor: str
    fields: Sequence[Any]  # each a tree, a token's data, or a Python list of fields


def scanner_of(rules: Sequence[TokenRule], grammar: SllgenGrammar) -> SllgenScanner:
    literals = [item.text for item in every_item(grammar) if isinstance(item, GrammarString)]
    return SllgenScanner(rules, dict.fromkeys(literals))


class SllgenParser(HeapValue):
    """The value of every PEG rule is a list of fields. Rules get names that PEG can spell."""

    def __init__(self, rules: Sequence[TokenRule], grammar: SllgenGrammar) -> None:
        lookahead = Lookahead(grammar)
        self._scanner = scanner_of(rules, grammar)
        self._nonterminals: dict[str, list[SllgenProduction]] = {p.nonterminal: [] for p in grammar}
        for production in filter(lookahead.is_ever_chosen, grammar):
            self._nonterminals[production.nonterminal].append(production)
        self._names: dict[Item | SllgenProduction, str] = {}
        self._meanings: dict[str, Any] = {}
        self._lines: list[str] = []
        self._builders: dict[str, peg.Builder] = {}
        self._words: dict[str, list[str]] = {"never": []}
        nested = {}
        for nonterminal, productions in self._nonterminals.items():
            productions.sort(key=lambda production: lookahead.can_be_empty(production.items))
            for production in productions:
                builder = partial(_tree, production.constructor)
                self._rule(self._name(production), self._series(production.items), builder)
            name, alternatives = self._name(nonterminal), [*map(self._name, productions)]
            if lookahead.can_be_empty([nonterminal]):
                self._rule(name, " / ".join([*alternatives, "never"]))
            else:
                nested[name] = alternatives
        for item in dict.fromkeys(every_item(grammar)):
            self._enter(item)
        # A token of a class whose action is `string` also counts as the keyword that it spells.
        strings = {rule.name for rule in rules if rule.name and rule.gives == "string"}
        literals = [item for item in self._names if isinstance(item, GrammarString)]
        for name in strings & self._names.keys() - self._nonterminals.keys():
            for literal in literals:
                kind = f"{self._names[name]} {self._names[literal]}"
                self._words[f"{self._names[name]}_token"].append(kind)
                self._words[self._names[literal]].append(kind)
        start = self._name(next(iter(self._nonterminals)))
        self._rule("first", start)
        self._rule("whole", f"{start} end")
        self._peg = peg.Parser("\n".join(self._lines), self._words, nested, self._builders)

    def parse(self, text: str) -> SllgenTree:
        source, lexemes = source_of(text), list(self._scanner.scan(text))
        return self._parsed(source, lexemes, "whole")[0]

    def parse_each(self, text: str) -> Iterator[SllgenTree]:
        """One tree after another, while the text has tokens."""
        source, lexemes = source_of(text), list(self._scanner.scan(text))
        while lexemes and lexemes[0].end > lexemes[0].start:
            tree, span = self._parsed(source, lexemes, "first")
            yield tree
            if span.text:
                lexemes = [lexeme for lexeme in lexemes if lexeme.start >= span.end]

    def _name(self, item: Item | SllgenProduction) -> str:
        name = self._names.setdefault(item, f"rule{len(self._names)}")
        self._meanings[name] = item
        return name

    def _series(self, items: Items) -> str:
        return " ".join([*map(self._name, items), "nothing"])

    def _rule(self, name: str, body: str, builder: peg.Builder | None = None) -> None:
        self._lines.append(f"{name} = {body}")
        self._builders[name] = builder or (_spanned if name in ("first", "whole") else _joined)

    def _enter(self, item: Item) -> None:
        name = self._name(item)
        if isinstance(item, GrammarString):
            self._words[name] = [name]
        elif isinstance(item, Repetition):
            row, unzip = self._series(item.items), partial(_unzipped, len([*fields(item.items)]))
            if item.separator is None:
                self._rule(f"{name}_row", row)
                self._rule(name, f"{name}_row*", unzip)
            else:
                self._rule(f"{name}_more", f"{self._name(item.separator)} {row}")
                self._rule(f"{name}_rest", f"{name}_more*", lambda _, rows: _flat(rows))
                self._rule(f"{name}_rows", f"{row} {name}_rest")
                self._rule(name, f"{name}_rows?", unzip)
        elif item not in self._nonterminals:
            self._words[f"{name}_token"] = [name]
            self._rule(name, f"{name}_token", lambda span, _: [span])

    def _kind(self, lexeme: Lexeme, text: str) -> str:
        """The rules that the token matches."""
        if lexeme.rule is None:
            return STRAY
        name = lexeme.rule.name
        keyword = (
            GrammarString(text[lexeme.start : lexeme.end]) if lexeme.rule.gives == "string" else ""
        )
        items = [name or "", keyword] if name not in self._nonterminals else [keyword]
        return " ".join([self._names[item] for item in items if item in self._names]) or "unused"

    def _parsed(self, source: Source, lexemes: list[Lexeme], start: str) -> tuple[SllgenTree, Span]:
        charge(_TOKEN_WORK * len(lexemes))
        text = source.text
        # Racket takes a character that begins no token for the end of the input.
        tokens = [Token(self._kind(x, text), x.start, x.end) for x in lexemes if x.end > x.start]
        try:
            tree, span = self._peg.parse_tokens(source, tokens, start)
        except peg.SyntaxFailure as error:
            raise explained(error.failure, lexemes, self._meanings, self._nonterminals) from None
        return _filled(tree, {x.start: x.rule for x in lexemes if x.rule}), span


def _flat(parts: Iterable[Any]) -> list[Any]:
    """A keyword's value is its span, and it gives no field."""
    return [field for part in parts if type(part) is list for field in part]


def _joined(span: Span, *parts: Any) -> list[Any]:
    return _flat(parts)


def _spanned(span: Span, trees: list[SllgenTree]) -> tuple[SllgenTree, Span]:
    return trees[0], span


def _tree(constructor: str, span: Span, *parts: Any) -> list[SllgenTree]:
    return [SllgenTree(constructor, _flat(parts))]


def _unzipped(width: int, span: Span, rows: list[Any]) -> list[Any]:
    """A list for each field of what is repeated."""
    backwards = _flat(rows)[::-1]
    return [backwards[column::width][::-1] for column in reversed(range(width))]


def _filled(tree: SllgenTree, rules: dict[int, TokenRule]) -> SllgenTree:
    """The tree, with each token's data in the place of its span."""
    waiting: list[Any] = [tree.fields]
    while waiting:
        for index, field in enumerate(parts := waiting.pop()):
            if type(field) is Span:
                parts[index] = rules[field.start].data(field.text)
            else:
                waiting.append(field.fields if type(field) is SllgenTree else field)
    return tree
