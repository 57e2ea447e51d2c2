"""A part's value written in its place inside << >>, as the book does in <<zero?(22)>>."""

import re

from eopl_repl.checker.terms.nodes import Quote, Word, kind_written
from eopl_repl.checker.value_of.comparing import ShapeComparer
from eopl_repl.checker.value_of.rewriting import Rewriter
from eopl_repl.errors import EoplError
from eopl_repl.machine.terms import Expression, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.syntax.phrases import Phrase, pieces_of, unparse

_STEPS = 20_000  # for one part, which may be in a branch that is never taken
_NAME = re.compile(r"[^\W\d]")


class ValuesInQuotes:
    def __init__(self, comparer: ShapeComparer) -> None:
        self._comparer = comparer
        self._quotes = comparer.quotes
        self._values: dict[tuple[Expression, Environment], list[Value]] = {}
        self.filled: dict[Quote, list[Expression]] = {}  # the parts, in each quote that fitted
        self.seen: set[Expression] = set()  # whose values right lines have shown

    def may_fit(self, quote: Quote) -> bool:
        return any(kind_written(Word(quote.span, word)) for word in self._quotes.read(quote)[0])

    def fits(self, quote: Quote, term: ValueOf, may_be_all: bool) -> bool:
        """`may_be_all`: the expression is itself a part of one that a line has shown."""
        written = self._quotes.read(quote)[0]
        parts: list[Expression] = []
        tokens: list[str] = []

        def write(exp: Phrase, bound: frozenset[str] | None, may_fill: bool = True) -> None:
            """`bound` may be bound around it. With None, any name may be."""
            word = written[len(tokens)] if len(tokens) < len(written) else ""
            if (
                may_fill
                and isinstance(exp, Expression)
                and self._stands_for(word, quote, exp, term.env, bound)
            ):
                parts.append(exp)
                tokens.append(word)
                return
            pieces = pieces_of(exp.concrete())
            own = [
                token for one in pieces if isinstance(one, str) for token in self._quotes.scan(one)
            ]
            is_lexical = bound is not None and self._comparer.language.lexical
            inner = frozenset([*(bound or ()), *own]) if is_lexical else None
            for piece in pieces:
                self._comparer.spend()
                if isinstance(piece, str):
                    tokens.extend(self._quotes.scan(piece))
                else:
                    write(piece, bound if piece in getattr(exp, "operands", ()) else inner)

        if not self.may_fit(quote) or self._quotes.fits(quote, term.exp):
            return False
        write(term.exp, frozenset(), may_be_all or term.exp in self.seen)
        if not (parts and self._quotes.fits_tokens(quote, iter(tokens))):
            return False
        self.filled[quote] = parts
        return True

    def _stands_for(
        self,
        text: str,
        quote: Quote,
        exp: Expression,
        env: Environment,
        bound: frozenset[str] | None,
    ) -> bool:
        if bound is None or not text or not kind_written(word := Word(quote.span, text)):
            return False
        tokens = self._quotes.scan(unparse(exp))
        keywords = self._comparer.language.keywords()
        if tokens == [text] or any(
            _NAME.match(one) and one not in keywords for one in bound.intersection(tokens)
        ):
            return False
        if (exp, env) not in self._values:
            self._values[exp, env] = self._value(exp, env)
        return any(
            self._comparer.compare(word, value, []) is None for value in self._values[exp, env]
        )

    def _value(self, exp: Expression, env: Environment) -> list[Value]:
        """Empty where it has none, or has an effect or reads the store."""
        rewriter = Rewriter(
            self._comparer.language, self._comparer.settings._replace(max_steps=_STEPS)
        )
        output: list[str] = []
        rewriter.world.write = output.append
        try:
            value = rewriter.finish(ValueOf(exp, env)).result
            return [] if output else [value]
        except EoplError:
            return []
        finally:
            self._comparer.spend(rewriter.used)
