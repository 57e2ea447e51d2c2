"""The tokens around a syntax error, and a way to try a repair."""

import re
import sys
from functools import cached_property

from eopl_repl.errors import EoplError
from eopl_repl.languages.language import Language
from eopl_repl.machine.values import Closure, Environment
from eopl_repl.syntax.peg import ParseFailure, SyntaxFailure
from eopl_repl.syntax.scanner import END
from eopl_repl.syntax.source import Source, Span

NAME, NUMBER = "<identifier>", "<number>"
MENDED = sys.maxsize  # the gain of a repair after which the whole program parses
_DEPTH = {"(": 1, ")": -1}
_LOOKBACK = 8  # tokens
_RETRIED_TOKENS, _RETRIED_SIZE = 2000, 100_000  # a longer program is not parsed again


class Scene:
    """Offsets count tokens from the one that was found: -1 is the one before it."""

    def __init__(self, failure: ParseFailure, language: Language, env: Environment | None) -> None:
        self.failure = failure
        self.language = language
        self.env = env  # where the program was to run
        self.expected = failure.expected
        self.inside = failure.inside
        self.program = failure.source.text
        self.can_retry = (
            len(failure.tokens) <= _RETRIED_TOKENS and len(self.program) <= _RETRIED_SIZE
        )

    @cached_property
    def unclosed(self) -> int:
        """How many more parentheses the whole program opens than it closes."""
        return sum(_DEPTH.get(token.type, 0) for token in self.failure.tokens)

    @cached_property
    def operands(self) -> int | None:
        """How many it takes, if the failure is inside an operator."""
        opener = self.text(self.failure.opener - self.failure.at)
        return self.language.operands_of(opener) if self.inside else None

    def span(self, offset: int = 0) -> Span:
        return self.failure.span(offset)

    def text(self, offset: int = 0) -> str:
        return self.span(offset).text

    def type(self, offset: int = 0) -> str:
        index, tokens = self.failure.at + offset, self.failure.tokens
        return tokens[index].type if 0 <= index < len(tokens) else END

    def onward(self, offset: int = 0) -> str:
        """The text from a token on, as far as a pattern needs to look."""
        start = self.span(offset).start
        return self.program[start : start + 200]

    def touches(self, offset: int = 0) -> bool:
        """Whether a token follows the one before it with no space."""
        return self.type(offset - 1) != END and self.span(offset - 1).end == self.span(offset).start

    def follows_operand(self, offset: int = 0) -> bool:
        return self.type(offset - 1) in (NAME, NUMBER, ")")

    def recent_names(self) -> list[int]:
        """Nearest first. A wrong keyword passes for a name, so the parse fails a little later."""
        return [offset for offset in range(0, -_LOOKBACK, -1) if self.type(offset) == NAME]

    def binds(self, name: str, procedure: bool = False) -> bool:
        """Whether the session or the program seems to bind a name, or to bind it to a procedure."""
        frames = self.env.frames() if self.env else ()
        if any(type(frame.bindings.get(name)) is Closure for frame in frames):
            return True
        word = rf"(?<![\w?-]){re.escape(name[:100])}(?![\w?-])\s*+"
        parameters = r"\([^()]*+\)\s*+=(?!=)"
        if procedure:
            return bool(re.search(rf"{word}(=\s*+proc\b|{parameters})", self.program))
        return bool(re.search(rf"{word}([=,)]|{parameters})", self.program))

    def enclosed(self, opener: int) -> tuple[int, bool]:
        """How many tokens a parenthesis encloses, and whether a comma divides them."""
        offset, depth, divided = opener + 1, 1, False
        while self.type(offset) != END:
            depth += _DEPTH.get(self.type(offset), 0)
            if depth == 0:
                break
            divided |= depth == 1 and self.type(offset) == ","
            offset += 1
        return offset - opener - 1, divided

    def open_parenthesis(self) -> int | None:
        """The innermost one that is open here."""
        depth = 0
        for offset in range(-1, -self.failure.at - 1, -1):
            depth += _DEPTH.get(self.type(offset), 0)
            if depth > 0:
                return offset
        return None

    def gain(self, offset: int, replacement: str) -> int:
        """How many tokens further the parse gets with one token replaced."""
        _, start, end = self.span(offset)
        repaired = Source(self.program[:start] + replacement + self.program[end:])
        return self.gain_in(self.language, repaired)

    def gain_in(self, language: Language, source: Source | None = None) -> int:
        """How many tokens further the parse gets in another language. 0 if that is not known."""
        if not self.can_retry:
            return 0
        try:
            language.grammar.parse(source or self.failure.source)
        except SyntaxFailure as error:
            return error.failure.at - self.failure.at
        except EoplError:
            return 0
        return MENDED


def where(span: Span) -> str:
    place = span.place()
    return f"line {place.line}, column {place.column}"
