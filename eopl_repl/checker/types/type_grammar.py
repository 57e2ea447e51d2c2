"""Types as people write them. The language says which constructors there are."""

import re
from functools import lru_cache, partial
from typing import Any
from unicodedata import normalize

from eopl_repl.errors import ParseError
from eopl_repl.languages.language import Language
from eopl_repl.syntax import peg
from eopl_repl.syntax.source import Source, Span
from eopl_repl.types.inference import EVALUATOR
from eopl_repl.types.spelling import DeclaredType, TypeSpelling
from eopl_repl.types.terms import ARROW, FORALL, Constructed, Scheme, Type, Variable, parts_of

_LONGEST = 2000  # characters of a type in running text
_VARIABLE = re.compile(r"'?(?:[tτ][\w'?-]*|(?:T[a-z]|[^\W\d](?:_\w+|\d*))'*)")


class TypeName(Constructed):
    """A written type variable. It stands for any type, and so it equals none but itself."""

    __slots__ = ()


class TypeGrammar:
    def __init__(self, spelling: TypeSpelling) -> None:
        sizes, declared = spelling.constructors, spelling.declared
        self.constants = [name for name, size in sizes.items() if size == 0]
        self.constants += [one.words[0] for one in declared if one.is_constant]
        # Each of these is a word or a mark of a type that has more to it.
        self.connectives = [name for name, size in sizes.items() if size > 0]
        self.connectives += [word for one in declared if not one.is_constant for word in one.words]
        self.words = {*self.constants, *self.connectives}
        self._declared_words = {word for one in declared for word in one.words} - {*"()*"}
        examples = ", ".join([spelling.examples, *[one.example for one in declared]])
        self._hint = f"A type is {examples}, or a type variable such as t1."
        builders: dict[str, peg.Builder] = {
            "word_type": self._word,
            "unary_type": lambda span, name, *parts: _constructed(span, name.text, [*parts]),
            "binary_type": lambda span, name, *parts: _constructed(span, name.text, [*parts]),
            "extent": lambda span, _: span,
            "scheme_type": _scheme,
            "procedure": lambda span, arguments, result: _constructed(
                span, ARROW, [*peg.separated_list(arguments), result]
            ),
        }
        tables = {
            "unary": [name for name, size in sizes.items() if size == 1],
            "binary": [name for name, size in sizes.items() if size == 2],
        }
        generated = 'quoted_type = "«" bare "»"\n' if declared else ""
        for number, one in enumerate(declared):
            generated += f"declared{number}_type = {one.peg}\n"
            builders[f"declared{number}_type"] = partial(_declared, one)
        self._grammar = peg.Grammar(
            "types/written-tokens", ["types/written"], builders, tables, "type", "_type", generated
        )

    def parse(self, span: Span) -> Type | Scheme:
        source, start, end = span
        # Any type may lose its outermost parentheses, even one that is declared with them.
        for before, after in (("", ""), ("(", ")")):
            text = source.edited([(0, start, before), (end, len(source.text), after)])
            try:
                found: Type | Scheme = self._grammar.parse(text, "written")
            except peg.SyntaxFailure:
                continue
            return found
        if "..." in span.text:
            raise ParseError("A type that is cut short cannot be checked", span)
        premise = f"Write each {EVALUATOR} as a judgement of its own, above a bar."
        raise ParseError("Expected a type", span, premise if EVALUATOR in span.text else self._hint)

    def end_of_declared(self, text: str, start: int) -> int | None:
        """Where the type that begins there ends, if it holds one that a rules file declares."""
        ahead = text[start : start + _LONGEST]
        if not any(word in ahead for word in self._declared_words):
            return None
        try:
            extent: Span = self._grammar.parse(Source(ahead), "extent")
        except ParseError:
            return None
        tokens = self._grammar.scanner.scan(extent.text)
        is_declared = any(token.type in self._declared_words for token in tokens)
        return start + extent.end if is_declared else None

    def _word(self, span: Span, _: Span) -> Type:
        if span.text.lower() in self.constants:
            return Constructed(span.text.lower())
        if not _VARIABLE.fullmatch(span.text):
            raise ParseError(f"{span.text[:30]} is no type", span, self._hint)
        return TypeName(spelled_name(span.text))


@lru_cache
def type_grammar(language: Language) -> TypeGrammar:
    return TypeGrammar(language.type_spelling())


def spelled_name(name: str) -> str:
    """One spelling for t1, t₁ and t_1."""
    return re.sub(r"_\{?(\w+)\}?", r"\1", normalize("NFKC", name))


def _declared(declared: DeclaredType, span: Span, *matched: Any) -> Type:
    return _constructed(span, *declared.read(matched))


def _constructed(span: Span, name: str, parts: list[Type | Scheme]) -> Type:
    types = [part for part in parts if not isinstance(part, Scheme)]
    if len(types) < len(parts):
        raise ParseError(f"A {FORALL} cannot be inside a type", span)
    return Constructed(name, types)


def _scheme(span: Span, words: list[Span], body: Type) -> Scheme:
    generic = {spelled_name(word.text): Variable(word.text) for word in words}
    whole = _constructed(span, FORALL, [body])
    assert isinstance(whole, Constructed)
    for part in list(parts_of(whole)):
        assert isinstance(part, Constructed)
        inner: Any = part.parts
        part.parts = [one if one.parts else generic.get(one.name, one) for one in inner]
    return Scheme(whole.parts[0], since=0)
