"""What is wrong with a text that a student's scanner or parser is given, and where in it."""

from collections.abc import Container, Iterable, Mapping
from typing import Any

from eopl_repl.errors import EoplError, ParseError, did_you_mean, one_of
from eopl_repl.languages.scheme.dynamic.exns import seen_as
from eopl_repl.languages.scheme.sllgen.grammar import GrammarString, Item
from eopl_repl.languages.scheme.sllgen.scanner import Lexeme
from eopl_repl.syntax import peg
from eopl_repl.syntax.scanner import END
from eopl_repl.syntax.source import Source, Span

_MOST_EXPECTED = 8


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


def explained(
    failure: peg.ParseFailure,
    lexemes: list[Lexeme],
    meanings: Mapping[str, Any],
    nonterminals: Container[str],
) -> EoplError:
    """`meanings` has the item or the production that each PEG rule stands for."""
    lexeme = lexemes[failure.at] if failure.at < len(lexemes) else None
    if lexeme and lexeme.rule is None:
        return unscanned(failure.source, lexeme)
    # A name that means nothing here is the end, or a token that is of two kinds.
    expected = [meanings.get(kind.strip("<>")) for kind in failure.expected]
    wanted = list(dict.fromkeys([_described(item) for item in expected if item]))
    if len(wanted) > _MOST_EXPECTED:
        wanted[_MOST_EXPECTED - 1 :] = ["the like"]
    if END in failure.expected:
        wanted.append("the end of the program")
    text = failure.span().text
    found = f"`{text[:30]}`" if lexeme else "the end of the program"
    summary = f"Expected {one_of(wanted or ['nothing that can be written'])}, but found {found}"
    hints = []
    keywords = [item.text for item in expected if isinstance(item, GrammarString)]
    classes = [i for i in expected if isinstance(i, str) and i not in nonterminals]
    if lexeme and lexeme.rule and lexeme.rule.name:
        hints.append(did_you_mean(text, keywords))
    elif lexeme and classes and text[0].isalpha():
        hints.append(f"{text} is a keyword of the grammar, so it is no {classes[0]}.")
    if failure.inside:
        hints.append(f"The parser was in {meanings[failure.inside]}.")
    else:
        hints.append(_mistyped(failure, lexemes, meanings.values()))
    hint = " ".join(filter(None, hints)) or None
    return _raised("parsing", ParseError(summary, failure.span(), hint))


def _mistyped(failure: peg.ParseFailure, lexemes: list[Lexeme], items: Iterable[Any]) -> str | None:
    """A mistyped keyword reads as an identifier, and the parse fails just after it."""
    rule = lexemes[failure.at - 1].rule if failure.at else None
    if rule is None or rule.name is None or rule.gives != "symbol":
        return None
    word = failure.span(-1).text
    near = len(word) > 2 and did_you_mean(
        word, [item.text for item in items if type(item) is GrammarString]
    )
    return f"{word} is read as {_described(rule.name)}. {near}" if near else None


def _described(item: Item) -> str:
    if isinstance(item, GrammarString):
        return f"`{item.text}`"
    return f"{'an' if str(item)[:1].lower() in 'aeiou' else 'a'} {item}"
