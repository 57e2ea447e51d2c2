"""An LL(1) grammar as PEG rules. With each empty alternative last, both accept the same texts."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from eopl_repl.errors import EoplError, ParseError, did_you_mean, one_of
from eopl_repl.languages.scheme.dynamic.exns import seen_as
from eopl_repl.languages.scheme.sllgen.grammar import (
    Grammar,
    Item,
    Items,
    Literal,
    Production,
    Repetition,
    every_item,
    fields,
)
from eopl_repl.languages.scheme.sllgen.ll1 import Lookahead
from eopl_repl.languages.scheme.sllgen.scanner import Lexeme, Rule, Scanner
from eopl_repl.machine.world import charge
from eopl_repl.syntax import peg
from eopl_repl.syntax.scanner import END, STRAY, Token
from eopl_repl.syntax.source import Source, Span

_TOKEN_WORK = 300  # to parse one
_MOST_EXPECTED = 8


class Tree(NamedTuple):
    constructor: str
    fields: Sequence[Any]  # each a tree, a token's data, or a Python list of fields


def scanner_of(rules: Sequence[Rule], grammar: Grammar) -> Scanner:
    literals = [item.text for item in every_item(grammar) if isinstance(item, Literal)]
    return Scanner(rules, dict.fromkeys(literals))


def source_of(text: str) -> Source:
    return Source(text, "<string>")


def unscanned(source: Source, lexeme: Lexeme) -> EoplError:
    span = Span(source, lexeme.start, max(lexeme.end, lexeme.start + 1))
    if lexeme.end == lexeme.start:
        summary = f"No token begins with `{span.text}`"
    else:
        summary = f"`{span.text[:30]}` begins a token, but does not finish it"
    hint = "Tokens come from the lexical specification, and from the strings in the grammar."
    return _raised("scanning", ParseError(summary, span, hint))


def _raised(stage: str, error: ParseError) -> EoplError:
    return seen_as(error, f"{stage}: at line {error.line}: {error.summary}")


class Parser:
    """Every rule's value is a list of fields. Rules have made-up names, as PEG's are few."""

    def __init__(self, rules: Sequence[Rule], grammar: Grammar) -> None:
        lookahead = Lookahead(grammar)
        self._scanner = scanner_of(rules, grammar)
        self._nonterminals: dict[str, list[Production]] = {p.nonterminal: [] for p in grammar}
        for production in filter(lookahead.is_ever_chosen, grammar):
            self._nonterminals[production.nonterminal].append(production)
        self._names: dict[Item | Production, str] = {}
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
        self._strings = {rule.name for rule in rules if rule.name and rule.gives == "string"}
        self._literals = [item for item in self._names if isinstance(item, Literal)]
        for name in self._strings & self._names.keys() - self._nonterminals.keys():
            for literal in self._literals:
                kind = f"{self._names[name]} {self._names[literal]}"
                self._words[f"{self._names[name]}_token"].append(kind)
                self._words[self._names[literal]].append(kind)
        start = self._name(next(iter(self._nonterminals)))
        self._rule("first", start)
        self._rule("whole", f"{start} end")
        self._peg = peg.Parser("\n".join(self._lines), self._words, nested, self._builders)

    def parse(self, text: str) -> Tree:
        source, lexemes = source_of(text), list(self._scanner.scan(text))
        return self._parsed(source, lexemes, "whole")[0]

    def parse_each(self, text: str) -> Iterator[Tree]:
        """One tree after another, while the text has tokens."""
        source, lexemes = source_of(text), list(self._scanner.scan(text))
        while lexemes and lexemes[0].end > lexemes[0].start:
            tree, span = self._parsed(source, lexemes, "first")
            yield tree
            if span.text:
                lexemes = [lexeme for lexeme in lexemes if lexeme.start >= span.end]

    def _name(self, item: Item | Production) -> str:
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
        if isinstance(item, Literal):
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
        keyword = Literal(text[lexeme.start : lexeme.end]) if lexeme.rule.gives == "string" else ""
        items = [name or "", keyword] if name not in self._nonterminals else [keyword]
        return " ".join([self._names[item] for item in items if item in self._names]) or "unused"

    def _parsed(self, source: Source, lexemes: list[Lexeme], start: str) -> tuple[Tree, Span]:
        charge(_TOKEN_WORK * len(lexemes))
        text = source.text
        # Racket takes a character that begins no token for the end of the input.
        tokens = [Token(self._kind(x, text), x.start, x.end) for x in lexemes if x.end > x.start]
        try:
            tree, span = self._peg.parse_tokens(source, tokens, start)
        except peg.SyntaxFailure as error:
            raise self._explained(error.failure, lexemes) from None
        return _filled(tree, {x.start: x.rule for x in lexemes if x.rule}), span

    def _explained(self, failure: peg.Failure, lexemes: list[Lexeme]) -> EoplError:
        lexeme = lexemes[failure.at] if failure.at < len(lexemes) else None
        if lexeme and lexeme.rule is None:
            return unscanned(failure.source, lexeme)
        # A name that means nothing here is the end, or a token that is of two kinds.
        expected = [self._meanings.get(kind.strip("<>")) for kind in failure.expected]
        wanted = list(dict.fromkeys([_described(item) for item in expected if item]))
        if len(wanted) > _MOST_EXPECTED:
            wanted[_MOST_EXPECTED - 1 :] = ["the like"]
        wanted += ["the end of the program"] * (END in failure.expected)
        text = failure.span().text
        found = f"`{text[:30]}`" if lexeme else "the end of the program"
        summary = f"Expected {one_of(wanted or ['nothing that can be written'])}, but found {found}"
        hints = []
        keywords = [item.text for item in expected if isinstance(item, Literal)]
        classes = [i for i in expected if isinstance(i, str) and i not in self._nonterminals]
        if lexeme and lexeme.rule and lexeme.rule.name:
            hints.append(did_you_mean(text, keywords))
        elif lexeme and classes and text[0].isalpha():
            hints.append(f"{text} is a keyword of the grammar, so it is no {classes[0]}.")
        if failure.inside:
            hints.append(f"The parser was in {self._meanings[failure.inside]}.")
        if not any(hints) or not failure.inside:
            hints.append(self._mistyped(failure, lexemes))
        hint = " ".join(filter(None, hints)) or None
        return _raised("parsing", ParseError(summary, failure.span(), hint))

    def _mistyped(self, failure: peg.Failure, lexemes: list[Lexeme]) -> str | None:
        """A mistyped keyword reads as an identifier, and the parse fails just after it."""
        rule = lexemes[failure.at - 1].rule if failure.at else None
        if rule is None or rule.name is None or rule.gives != "symbol":
            return None
        word = failure.span(-1).text
        near = len(word) > 2 and did_you_mean(word, [literal.text for literal in self._literals])
        return f"{word} is read as {_described(rule.name)}. {near}" if near else None


def _described(item: Item) -> str:
    if isinstance(item, Literal):
        return f"`{item.text}`"
    return f"{'an' if str(item)[:1].lower() in 'aeiou' else 'a'} {item}"


def _flat(parts: Iterable[Any]) -> list[Any]:
    """A keyword's value is its span, and it gives no field."""
    return [field for part in parts if type(part) is list for field in part]


def _joined(span: Span, *parts: Any) -> list[Any]:
    return _flat(parts)


def _spanned(span: Span, trees: list[Tree]) -> tuple[Tree, Span]:
    return trees[0], span


def _tree(constructor: str, span: Span, *parts: Any) -> list[Tree]:
    return [Tree(constructor, _flat(parts))]


def _unzipped(width: int, span: Span, rows: list[Any]) -> list[Any]:
    """A list for each field of what is repeated."""
    backwards = _flat(rows)[::-1]
    return [backwards[column::width][::-1] for column in reversed(range(width))]


def _filled(tree: Tree, rules: dict[int, Rule]) -> Tree:
    """The tree, with each token's data in the place of its span."""
    waiting: list[Any] = [tree.fields]
    while waiting:
        for index, field in enumerate(parts := waiting.pop()):
            if type(field) is Span:
                parts[index] = rules[field.start].data(field.text)
            else:
                waiting.append(field.fields if type(field) is Tree else field)
    return tree
