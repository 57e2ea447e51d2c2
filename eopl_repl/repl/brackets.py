"""Which bracket closes which. One in a string or a comment does not count."""

from typing import NamedTuple

from eopl_repl.languages import language_for
from eopl_repl.repl.typed import EntryProgram
from eopl_repl.syntax.scanner import SKIPPED, Token

_OPENER_OF = {")": "(", "]": "[", "}": "{"}


class Brackets(NamedTuple):
    """By their offsets in the text."""

    partners: dict[int, int]  # both ways
    unclosed: list[int]  # the outermost first
    stray: list[int]  # these close nothing, or the wrong kind


def tokens_of(code: EntryProgram) -> list[Token]:
    scanner = language_for(code.settings).grammar.scanner
    return [token for token in scanner.scan(code.text) if token.type not in SKIPPED]


def brackets_of(code: EntryProgram) -> Brackets:
    found = Brackets({}, [], [])
    for token in tokens_of(code):
        at, word = token.end - 1, code.text[token.start : token.end].removeprefix("#")
        if word in _OPENER_OF.values():
            found.unclosed.append(at)
        elif word in _OPENER_OF:
            opener = found.unclosed.pop() if found.unclosed else None
            if opener is not None and code.text[opener] == _OPENER_OF[word]:
                found.partners.update({opener: at, at: opener})
            else:
                found.stray.append(at)
    return found
