"""What stands between << and >>, compared with the machine's expressions token by token."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from operator import eq

from eopl_repl.checker.terms.nodes import Quote
from eopl_repl.errors import ParseError
from eopl_repl.languages.language import Language
from eopl_repl.machine.terms import Expression
from eopl_repl.syntax.phrases import Phrase, tokens_of, unparse
from eopl_repl.syntax.scanner import SKIPPED, Token
from eopl_repl.syntax.source import Span

_DOTS = re.compile(r"\.{3,}(?:@[0-9]+:[0-9]+(?:\.[0-9]+)?)?|\. \. \.|[⋮⋯]")  # with a twin's tag
# A value that is written in place of a part, where the language has no such word.
_VALUE = re.compile(
    r"\((?:num|bool)-val (#[tf]|-?[0-9]+)\)|[⌈\[](-?[0-9]+)[⌉\]]|(#[tf])(?:rue|alse)?\b"
)
_NUMBERS_NAME = re.compile(r"num[0-9]*")  # an equation's, until a `let` has worked it out
_COMPARED = 200  # tokens, when asking how alike two expressions are
_PROGRAMS = 20  # in which a cut quote is looked for
_SHORT = 30  # characters of an expression that is marked whole


class Quotes:
    def __init__(self, language: Language) -> None:
        self.language = language
        marks = "%" if ";" in language.grammar.literals else ";%"  # that begin a remark
        keywords = [re.escape(word) for word in language.grammar.literals if word[0] == "%"]
        unless = "".join([rf"(?!{word}(?![\w?-]))" for word in sorted(keywords)])
        self._comment = re.compile(rf"{unless}[{marks}][^\n\r]*")
        is_syntax = "[" in language.grammar.literals  # then [2] is a phrase, and not ⌈2⌉
        self._value = re.compile(rf"(?!\[)(?:{_VALUE.pattern})") if is_syntax else _VALUE
        self._stretches: dict[str, list[list[str]]] = {}
        self._scanned: dict[str, list[str]] = {}
        self._answers: dict[tuple[str, Phrase], bool] = {}
        self._programs: list[Phrase] = []  # that a cut quote may be a part of
        self.tokens_read = 0

    def is_whole(self, quote: Quote) -> bool:
        return not _DOTS.search(self._comment.sub("", quote.inside.text))

    def expression(self, quote: Quote, evaluator: str = Expression.evaluator) -> Expression:
        """A phrase of any sort, and if it can be, of the evaluator's. It raises any fault."""
        source, start, end = quote.inside
        found = self._comment.finditer(source.text, start, end)
        remarks = [(*remark.span(), "") for remark in found if remark[0][0] == ";"]
        text = source.edited([(0, start, ""), *remarks, (end, len(source.text), "")])
        try:
            return self.language.parse_phrase(text, evaluator)
        except ParseError as error:
            error.incomplete = False
            raise

    def learn(self, program: Phrase) -> None:
        self._programs.append(program)

    def whole_of(self, quote: Quote) -> Expression | None:
        """What a cut quote stands for, if only one part of the latest programs could be that."""
        phrases = _with_parts(self._programs[-_PROGRAMS:])
        fitting = [one for one in phrases if isinstance(one, Expression) and self.fits(quote, one)]
        return fitting[0] if len({unparse(one) for one in fitting}) == 1 else None

    def read(self, quote: Quote) -> list[list[str]]:
        """The tokens of each stretch between dots. It raises any fault in a whole expression."""
        text = quote.inside.text
        if text not in self._stretches:
            if self.is_whole(quote) and not self._value.search(self._comment.sub("", text)):
                self._stretches[text] = [self._parsed(quote)]
            else:
                stretches = _DOTS.split(self._comment.sub("", text))
                self._stretches[text] = [self._with_values(stretch) for stretch in stretches]
        return self._stretches[text]

    def _parsed(self, quote: Quote) -> list[str]:
        try:
            return list(self._tokens(self.expression(quote)))
        except ParseError as error:
            if not (isinstance(error.span, Span) and _NUMBERS_NAME.fullmatch(error.span.text)):
                raise
            return self.scan(quote.inside.text)

    def _with_values(self, text: str) -> list[str]:
        tokens, at = [], 0
        for value in self._value.finditer(text):
            tokens += [*self.scan(text[at : value.start()]), value[1] or value[2] or value[3]]
            at = value.end()
        return tokens + self.scan(text[at:])

    def fits_tokens(self, quote: Quote, tokens: Iterator[str]) -> bool:
        return _fits(self.read(quote), tokens)

    def fits(self, quote: Quote, phrase: Phrase) -> bool:
        key = (quote.inside.text, phrase)
        if key not in self._answers:
            self._answers[key] = _fits(self.read(quote), self._tokens(phrase))
        return self._answers[key]

    def fits_part(self, quote: Quote, whole: Phrase) -> bool:
        return any(self.fits(quote, part) for part in _with_parts(whole.inner_phrases()))

    def likeness(self, quote: Quote, phrase: Phrase) -> float:
        """From 0 to 1: how many of their first tokens are the same."""
        written = self.read(quote)[0][:_COMPARED]
        true = list(islice(self._tokens(phrase), len(written) + self.is_whole(quote) * 8))
        same = sum(one == other for one, other in zip(written, true, strict=False))
        return same / (max(len(written), len(true)) + 1)

    def unlike_part(self, quote: Quote, phrase: Phrase) -> Span:
        """From the first token that differs to the last, in a long expression that is whole."""
        if quote.size < _SHORT or not self.is_whole(quote):
            return quote.span
        source, start, _ = quote.inside
        text = self._comment.sub(lambda found: " " * len(found[0]), quote.inside.text)
        tokens = self._kept(text)
        written, true = [text[one.start : one.end] for one in tokens], list(self._tokens(phrase))
        before = _shared(written, true)
        after = _shared(written[before:][::-1], true[before:][::-1])
        unlike = tokens[before : len(tokens) - after]
        if not unlike or before + after < len(tokens) / 2:
            return quote.span
        return Span(source, start + unlike[0].start, start + unlike[-1].end)

    def _tokens(self, phrase: Phrase) -> Iterator[str]:
        for piece in tokens_of(phrase):
            self.tokens_read += 1
            yield from self.scan(piece)

    def scan(self, text: str) -> list[str]:
        if text not in self._scanned:
            self._scanned[text] = [text[token.start : token.end] for token in self._kept(text)]
        return self._scanned[text]

    def _kept(self, text: str) -> list[Token]:
        """Without commas, which parameters may have or lack."""
        tokens = self.language.grammar.scanner.scan(text)
        return [token for token in tokens if token.type not in (*SKIPPED, ",")]


def _with_parts(wholes: Sequence[Phrase]) -> list[Phrase]:
    phrases = list(wholes)
    for phrase in phrases:  # The list grows as it is read.
        phrases += phrase.inner_phrases()
    return phrases


def is_quoted_in(part: str, whole: str) -> bool:
    """By their texts alone. Of a part that is cut, only what comes before the dots counts."""
    tokens = re.findall(r"[\w?]+|\S", part.strip("<>«»⟨⟩").partition("...")[0])
    pattern = r"(?<![\w?-])" + r"\s*".join(map(re.escape, tokens)) + r"(?![\w?-])"
    return bool(re.search(pattern, whole))


def _shared(written: list[str], true: list[str]) -> int:
    """How many tokens both begin with."""
    return len(list(takewhile(bool, map(eq, written, true))))


def _fits(stretches: Sequence[list[str]], tokens: Iterator[str]) -> bool:
    first, *others = stretches
    if any(token != next(tokens, None) for token in first):
        return False
    if not others:
        return next(tokens, None) is None
    if len(others) == 1 and set(others[0]) <= {")"}:
        return True  # in `if zero?(-(x, ...))`, the dots stand for what follows the closers too
    *middle, last = ["".join([f" {token} " for token in stretch]) for stretch in others]
    rest, at = "".join([f" {token} " for token in tokens]), 0
    for stretch in middle:
        if (at := rest.find(stretch, at)) < 0:
            return False
        at += len(stretch)
    return rest.endswith(last, at)
