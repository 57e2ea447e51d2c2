"""The PEG driver: composes fragments from grammars/, parses tokens, and builds the syntax tree.

All use of parsimonious's internals is in this file and in peg_text.py.
"""

import gc
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from parsimonious import expressions as rules
from parsimonious.exceptions import ParseError as Mismatch
from parsimonious.nodes import Node

from eopl_repl.errors import LimitError, ParseError, one_of
from eopl_repl.syntax.peg_text import RULE, read_rules
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.scanner import END, SKIPPED, Scanner, Token, fragment, token_classes
from eopl_repl.syntax.source import MAX_NESTING, Source, Span

# Called with the span of a rule's match, then the value of each rule inside it. A repetition
# gives a list, a token class gives its Span, and keywords and marks give nothing.
Builder = Callable[..., Any]

_LITERAL = re.compile(r'"([^"]+)"')
_MEMORY = 500  # matches between clearings of the packrat cache, which would outgrow 2 GB
_NOTHING = object()
BRACKETS = {"(": 1, "#(": 1, "[": 1, ")": -1, "]": -1}  # what each adds to the depth


class ParseFailure(NamedTuple):
    """The furthest that a parse got."""

    source: Source
    tokens: Sequence[Token]
    at: int
    expected: list[str]  # token types, or the name of the nested rule
    inside: str | None  # the innermost form that had begun
    opener: int  # that form's first token

    def span(self, offset: int = 0) -> Span:
        """The token found, or its neighbour; empty where there is none."""
        index = self.at + offset
        token = self.tokens[index if 0 <= index < len(self.tokens) else -1]
        return Span(self.source, token.start, token.end)


class SyntaxFailure(ParseError):
    """Says what was expected and found. A language may add a hint from `failure`."""

    def __init__(self, failure: ParseFailure) -> None:
        self.failure = failure
        self.incomplete = failure.tokens[failure.at].type == END
        found = _described(END) if self.incomplete else f"`{_short(failure.span().text)}`"
        expected = one_of([_described(kind) for kind in failure.expected])
        super().__init__(f"Expected {expected}, but found {found}", failure.span())


class Parser:
    """PEG rules over tokens, from any scanner.

    `words` adds rules that are a choice of token types. `nested` adds the rules through which it
    recurses, each with its alternatives: an error names such a rule, not the ways it may begin.
    """

    def __init__(
        self,
        text: str,
        words: Mapping[str, Sequence[str]],
        nested: Mapping[str, Sequence[str]],
        builders: Mapping[str, Builder],
    ) -> None:
        self._text = text
        self._words = {**words, "end": [END]}
        self._alternatives = nested
        self._builders = builders
        self._by_first: dict[tuple[str, str], list[Any]] = {}

    def parse_tokens(self, source: Source, scanned: Iterable[Token], start: str) -> Any:
        collecting = gc.isenabled()
        if collecting:  # a parse leaves little garbage, and collections would make it quadratic
            gc.disable()
        try:
            tokens = _Tokens(source, scanned)
            with deep_recursion():
                return self._build(self._rules[start].match(tokens), tokens)
        except Mismatch:
            raise SyntaxFailure(tokens.failure()) from None
        finally:
            if collecting:
                gc.enable()

    @cached_property
    def _rules(self) -> dict[str, Any]:
        given: dict[str, Any] = {
            name: _Terminal(words, name) for name, words in self._words.items()
        }
        given |= {name: _Nested(name, self._match) for name in self._alternatives}
        given["nothing"] = rules.Sequence(name="nothing")
        # Literals become rules of our own, so that each can report its failure.
        return read_rules(self._text, given, _terminal)

    def _match(self, name: str, tokens: Any, at: int, cache: Any, error: Any) -> Node | None:
        """Match a nested rule and build its value at once, so that no big parse tree is kept."""
        tokens.enter(at, cache)
        expected = list(tokens.expected) if tokens.furthest == at else []
        outer = tokens.inside
        node = None
        for rule in self._forms_from(name, tokens[at].type):
            tokens.inside = (rule.name, at, outer)
            if (node := rule.match_core(tokens, at, cache, error)) is not None:
                break
        tokens.inside = outer
        tokens.depth -= 1
        if node is not None:
            return _Built(node, self._build(node, tokens))
        if tokens.furthest <= at:
            tokens.furthest, tokens.failed_inside = at, outer
            tokens.expected = [*expected, f"<{name}>"]
        return None

    def _forms_from(self, nested: str, kind: str) -> list[Any]:
        """The alternatives that can begin with this kind of token. Trying all is 3 times slower."""
        if (nested, kind) not in self._by_first:
            forms = (self._rules[name] for name in self._alternatives[nested])
            self._by_first[nested, kind] = [rule for rule in forms if _may_begin(rule, kind)]
        return self._by_first[nested, kind]

    def _build(self, node: Any, tokens: "_Tokens") -> Any:
        if isinstance(node, _Built):
            return node.value
        rule = node.expr
        if isinstance(rule, _Terminal):
            return tokens.span(node) if rule.name and rule.name != "end" else _NOTHING
        values = []
        for child in node.children:
            is_mark = isinstance(child.expr, _Terminal) and not child.expr.name
            if not is_mark and (value := self._build(child, tokens)) is not _NOTHING:
                values.append(value)
        if builder := self._builders.get(rule.name):
            return builder(tokens.span(node), *([values] if _repeats(rule) else values))
        if _repeats(rule):
            return values if _has_value(rule.members[0]) else _NOTHING
        if len(values) > 1:
            return tuple(values)
        return values[0] if values else _NOTHING


class Grammar(Parser):
    """A language's syntax.

    `nested` names the rule through which it recurses. Its alternatives are generated: every rule
    of the fragments whose name ends in `suffix`. `tables` adds rules that are a choice of words,
    and `generated` any others. `also_nested` has further rules of that kind, with their own
    alternatives.
    """

    def __init__(
        self,
        lexicon: str,
        fragments: Sequence[str],
        builders: Mapping[str, Builder],
        tables: Mapping[str, Sequence[str]] | None = None,
        nested: str = "expression",
        suffix: str = "_exp",
        generated: str = "",
        also_nested: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        classes = {name: [f"<{name}>"] for name in token_classes(lexicon)}
        text = "".join(fragment(name) for name in fragments) + generated
        names = dict.fromkeys(name for name, _ in RULE.findall(text))
        self.forms = [name for name in names if name.endswith(suffix)]
        recursive = {nested: self.forms, **(also_nested or {})}
        super().__init__(text, {**classes, **(tables or {})}, recursive, builders)
        self.literals = frozenset(_LITERAL.findall(text)).union(*(tables or {}).values())
        self.scanner = Scanner(lexicon, self.literals)

    @property
    def keywords(self) -> list[str]:
        return sorted(word for word in self.literals if word.removeprefix("%")[:1].isalpha())

    def parse(self, source: Source, start: str = "program") -> Any:
        return self.parse_tokens(source, self.scanner.scan(source.text), start)


def separated_list(matched: list[Any]) -> list[Any]:
    """The items of `(item ("," item)*)?`."""
    return [item for first, rest in matched for item in (first, *rest)]


class _Tokens(list[Token]):
    """The tokens of one parse, and its furthest failure, which parsimonious does not keep."""

    def __init__(self, source: Source, scanned: Iterable[Token]) -> None:
        super().__init__()
        self.source = source
        brackets = 0
        for token in scanned:
            if token.type not in SKIPPED:
                self.append(token)
                brackets += BRACKETS.get(token.type, 0)
                # The parse would find this too, but takes ten times as long to get there.
                if brackets > MAX_NESTING + 2:  # the innermost form may hold (lambda (x) ...)
                    raise self.too_deep(token)
        end = self[-1].end if self else 0
        # Two ends: one to match, and one so that no rule looks past the list.
        self += [Token(END, end, end)] * 2
        self.depth = self.matches = 0
        self.built: dict[tuple[str, int], Node | None] = {}
        self.inside: tuple[str, int, Any] | None = None  # a form, its start, and the one around it
        self.furthest = 0
        self.expected: list[str] = []
        self.failed_inside = self.inside

    def span(self, node: Node) -> Span:
        start = self[node.start].start
        return Span(self.source, start, self[node.end - 1].end if node.end > node.start else start)

    def enter(self, at: int, cache: Any) -> None:
        if self.depth > MAX_NESTING:
            raise self.too_deep(self[at])
        self.depth += 1
        self.matches += 1
        if self.matches % _MEMORY == 0:
            cache.clear()

    def too_deep(self, token: Token) -> LimitError:
        place = Span(self.source, token.start, token.end)
        return LimitError(f"The program nests more than {MAX_NESTING:,} deep", place)

    def failure(self) -> ParseFailure:
        inside = self.failed_inside
        while inside and inside[1] == self.furthest:
            inside = inside[2]
        name, opener = inside[:2] if inside else (None, 0)
        expected = list(dict.fromkeys(self.expected))
        return ParseFailure(self.source, self, self.furthest, expected, name, opener)


class _Terminal(rules.Expression):
    """Matches one token of the given types."""

    def __init__(self, words: Sequence[str], name: str = "") -> None:
        super().__init__(name)
        self.words = words

    def match_core(self, tokens: Any, at: int, cache: Any, error: Any) -> Any:
        if tokens[at].type in self.words:
            return Node(self, tokens, at, at + 1)
        if at > tokens.furthest:
            tokens.furthest, tokens.expected = at, []
        if at == tokens.furthest:
            tokens.expected += self.words
            tokens.failed_inside = tokens.inside
        return None


class _SoftKeyword(_Terminal):
    """A word in single quotes. It is not reserved, and no error says that it was expected."""

    def match_core(self, tokens: Any, at: int, cache: Any, error: Any) -> Any:
        node = Node(self, tokens, at, at + 1)
        return node if tokens.span(node).text in self.words else None


def _terminal(literal: str) -> _Terminal:
    kind = _Terminal if literal[0] == '"' else _SoftKeyword
    return kind([literal[1:-1]])


class _Nested(rules.Expression):
    """A rule through which the grammar recurses.

    Its matches are kept apart from the packrat cache, which is cleared: forms that begin alike
    would else take exponential time.
    """

    def __init__(self, name: str, match: Callable[..., Node | None]) -> None:
        super().__init__(name)
        self._match = match

    def match_core(self, tokens: Any, at: int, cache: Any, error: Any) -> Any:
        key = (self.name, at)
        if key not in tokens.built:
            tokens.built[key] = self._match(self.name, tokens, at, cache, error)
        return tokens.built[key]


class _Built(Node):
    __slots__ = ("value",)

    def __init__(self, node: Node, value: object) -> None:
        super().__init__(node.expr, node.full_text, node.start, node.end)
        self.value = value


def _may_begin(rule: Any, kind: str) -> bool:
    if type(rule) is _Terminal:
        return kind in rule.words
    if isinstance(rule, rules.OneOf):
        return any(_may_begin(member, kind) for member in rule.members)
    if isinstance(rule, rules.Sequence) and rule.members:
        return _may_begin(rule.members[0], kind)
    return True


def _repeats(rule: object) -> bool:
    return isinstance(rule, rules.Quantifier)


def _has_value(rule: Any) -> bool:
    return bool(rule.name) or any(_has_value(member) for member in getattr(rule, "members", ()))


def _described(kind: str) -> str:
    if kind == END:
        return "the end of the program"
    if len(kind) > 2 and kind[0] == "<" and kind[1].isalpha():
        return ("an " if kind[1] in "aeiou" else "a ") + kind[1:-1].replace("_", " ").strip()
    return f"`{kind}`"


def _short(text: str) -> str:
    return text if len(text) <= 30 else f"{text[:27]}..."
