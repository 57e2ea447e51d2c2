"""A part's value written in its place inside << >>, as the book does in <<zero?(22)>>."""

import re
from collections.abc import Callable

from eopl_repl.checker.terms.nodes import NUMERAL, Quote, WordNode, kind_written
from eopl_repl.checker.value_of.comparing import ShapeComparer
from eopl_repl.checker.value_of.rewriting import Rewriter
from eopl_repl.errors import EoplError
from eopl_repl.machine.shapes import Extension, Form, Shape
from eopl_repl.machine.terms import Expression, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.syntax.phrases import Phrase, flattened, unparse

_STEPS = 20_000  # for one part, which may be in a branch that is never taken
_NAME = re.compile(r"[^\W\d]")

# Whether a word is the value of a part, given the words that may be bound around that part.
StandsFor = Callable[[WordNode, Expression, frozenset[str]], bool]


class ValuesInQuotes:
    def __init__(self, comparer: ShapeComparer) -> None:
        self._comparer = comparer
        self._quotes = comparer.quotes
        self._values: dict[tuple[Expression, Environment], Value | None] = {}
        self.filled: dict[Quote, list[Expression]] = {}  # the parts, in each quote that fitted
        self.seen: set[Expression] = set()  # whose values right lines have shown

    def may_fit(self, quote: Quote) -> bool:
        """Whether the quote has a value in it at all."""
        return any(kind_written(WordNode(quote.span, word)) for word in self._quotes.read(quote)[0])

    def could_fit(self, quote: Quote, phrase: Phrase) -> bool:
        """Whether the quote is the phrase, if its parts should have the values that it shows."""

        def stands_for(word: WordNode, exp: Expression, bound: frozenset[str]) -> bool:
            return not NUMERAL.fullmatch(unparse(exp, 40))

        if self._quotes.fits(quote, phrase):
            return True
        return self.may_fit(quote) and bool(self._parts(quote, phrase, stands_for, True))

    def phrase_fitted(self, quote: Quote, shape: Shape, may_be_all: bool) -> Expression | None:
        """The expression of a `value-of` term, if the quote is that with some parts' values.

        `may_be_all` says that the expression is itself a part of one that a line has shown.
        """
        if type(shape) is not Form or len(shape.items) != 3:
            return None
        env: Shape | None
        _, exp, env = shape.items
        pending: set[str] = set()  # the variables whose values are still being worked out
        while type(env) is Extension:
            pending.update(name for name, _ in env.bindings)
            env = env.parent
        if not (isinstance(exp, Expression) and isinstance(env, Environment)):
            return None
        if not self.may_fit(quote) or self._quotes.fits(quote, exp):
            return None

        def stands_for(word: WordNode, part: Expression, bound: frozenset[str]) -> bool:
            return self._is_value_of(word, part, env, bound | pending)

        parts = self._parts(quote, exp, stands_for, may_be_all or exp in self.seen)
        if not parts:
            return None
        self.filled[quote] = parts
        return exp

    def _parts(
        self, quote: Quote, whole: Phrase, stands_for: StandsFor, may_be_all: bool
    ) -> list[Expression]:
        """The parts that the quote gives as values. It is empty if the rest does not fit."""
        written = self._quotes.read(quote)[0]
        parts: list[Expression] = []
        tokens: list[str] = []

        def write(phrase: Phrase, bound: frozenset[str], may_fill: bool) -> None:
            if may_fill and isinstance(phrase, Expression) and len(tokens) < len(written):
                word = WordNode(quote.span, written[len(tokens)])
                if kind_written(word) and stands_for(word, phrase, bound):
                    parts.append(phrase)
                    tokens.append(word.text)
                    return
            pieces = list(flattened(phrase.concrete()))
            own = [self._quotes.scan(piece) for piece in pieces if isinstance(piece, str)]
            for piece in pieces:
                self._comparer.spend()
                if isinstance(piece, str):
                    tokens.extend(self._quotes.scan(piece))
                elif isinstance(piece, Phrase) and piece in getattr(phrase, "operands", ()):
                    write(piece, bound, may_fill or phrase is whole)
                elif isinstance(piece, Phrase):
                    # Under dynamic scope, a caller may bind any name that a body uses.
                    is_lexical = self._comparer.language.lexical
                    write(piece, bound.union(*own), is_lexical)

        write(whole, frozenset(), may_be_all)
        return parts if self._quotes.fits_tokens(quote, iter(tokens)) else []

    def _is_value_of(
        self, word: WordNode, exp: Expression, env: Environment, bound: frozenset[str]
    ) -> bool:
        tokens = self._quotes.scan(unparse(exp))
        keywords = self._comparer.language.keywords()
        rebound = [one for one in bound.intersection(tokens) if one not in keywords]
        if tokens == [word.text] or any(map(_NAME.match, rebound)):
            return False
        if (exp, env) not in self._values:
            self._values[exp, env] = self._value(exp, env)
        value = self._values[exp, env]
        return value is not None and self._comparer.compare(word, value, []) is None

    def _value(self, exp: Expression, env: Environment) -> Value | None:
        """None where it has no value, or has an effect or reads the store."""
        settings = self._comparer.settings._replace(max_steps=_STEPS)
        rewriter = Rewriter(self._comparer.language, settings)
        try:
            return rewriter.finish(ValueOf(exp, env)).value
        except EoplError:
            return None
        finally:
            self._comparer.spend(rewriter.used)
