"""Text to tokens, as SLLGEN does it: the longest match wins, and a keyword wins a tie."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from os.path import dirname, isdir, join
from typing import Any, NamedTuple

from parsimonious.expressions import Regex

END = "<end>"
STRAY = "<stray>"  # a character that starts no token
COMMENT = "<comment>"
SKIPPED = ("<whitespace>", COMMENT)
_IN_WORD = re.compile(r"[\w?-]")
_CLASS = re.compile(r'^(\w+)\s*=\s*~r"(.*)"$', re.MULTILINE)


class Token(NamedTuple):
    type: str  # a keyword's or a mark's own text, or a class such as "<identifier>"
    start: int
    end: int


def grammar_path(name: str) -> str:
    package = dirname(dirname(__file__))
    folder = join(package, "grammars")  # in a wheel; a checkout keeps it beside the package
    return join(folder if isdir(folder) else join(dirname(package), "grammars"), name)


def grammar_text(name: str) -> str:
    with open(grammar_path(name), encoding="utf-8") as file:
        return file.read()


@cache
def fragment(name: str) -> str:
    """The rules in grammars/NAME.peg."""
    lines = grammar_text(f"{name}.peg").splitlines()
    return "".join(f"{line}\n" for line in lines if line and not line.startswith("#"))


@cache
def token_classes(lexicon: str) -> dict[str, re.Pattern[str]]:
    """The regular-expression rules of a lexicon, in the order in which they are tried."""
    return {name: Regex(pattern).re for name, pattern in _CLASS.findall(fragment(lexicon))}


class Scanner:
    def __init__(self, lexicon: str, literals: Iterable[str]) -> None:
        self._classes: dict[str, Any] = token_classes(lexicon)
        self._literals = sorted(literals, key=len, reverse=True)
        self._by_initial: dict[str, tuple[list[tuple[str, Any]], list[str]]] = {}

    def scan(self, text: str, start: int = 0) -> Iterator[Token]:
        """The tokens of all the text, whitespace and comments too. A stray character is a token as
        well.
        """
        known, new = self._by_initial.get, tuple.__new__  # this runs for every token of 1 MB
        while start < len(text):
            classes, literals = known(text[start]) or self._candidates(text[start])
            kind, end = STRAY, start + 1
            for name, match in classes:
                if found := match(text, start):
                    kind, end = name, found.end()
                    break
            for literal in literals:
                if (
                    start + len(literal) >= end
                    or (kind == COMMENT and _is_whole_word(literal, text, start))
                ) and text.startswith(literal, start):
                    kind, end = literal, start + len(literal)
                    break
            yield new(Token, (kind, start, end))
            start = end

    def _candidates(self, initial: str) -> tuple[list[tuple[str, Any]], list[str]]:
        """The classes and literals that can begin with this character."""
        rules = self._classes.items()
        self._by_initial[initial] = found = (
            [
                (f"<{name}>", rule.match)
                for name, rule in rules
                if rule.match(initial, partial=True)
            ],
            [literal for literal in self._literals if literal[0] == initial],
        )
        return found


def _is_whole_word(literal: str, text: str, start: int) -> bool:
    """A keyword such as `%let` wins over the comment that it would begin, but not in `%letter`."""
    return literal[1:2].isalpha() and not _IN_WORD.match(text, start + len(literal))
