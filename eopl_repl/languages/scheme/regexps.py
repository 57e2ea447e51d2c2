"""Racket's regular expressions, `#rx"..."` and `#px"..."`, in the syntax of the `regex` library."""

import re
from collections.abc import Callable
from functools import lru_cache
from math import prod
from time import process_time
from typing import Any, TypeVar

import regex  # type: ignore[import-untyped]

from eopl_repl.errors import LimitError, WrongTypeError
from eopl_repl.languages.scheme.data import Opaque, String
from eopl_repl.languages.scheme.writing import write
from eopl_repl.machine.world import charge

Result = TypeVar("Result")

SECONDS = 2  # for one search, as backtracking may take years
_NOTICED, _WORK_PER_SECOND = 0.05, 10_000_000  # a slower search is charged by its time
_LONGEST = 1000  # the library prepares a plain word in cubic time, and then heeds no timeout
_LARGEST = 100_000  # a pattern's length times its counts, which the library writes out

_SETS = {"d": "0-9", "w": "0-9A-Za-z_", "s": r" \t\n\f\r"}
_POSIX = {
    "alpha": "A-Za-z",
    "upper": "A-Z",
    "lower": "a-z",
    "digit": "0-9",
    "xdigit": "0-9a-fA-F",
    "alnum": "0-9A-Za-z",
    "word": _SETS["w"],
    "blank": r" \t",
    "space": _SETS["s"],
    "graph": "!-~",
    "print": r" -~\t",
    "cntrl": r"\x00-\x1f",
    "ascii": r"\x00-\x7f",
}
# The pieces of each syntax. Only #px has escapes in a class, counts, and letters after a backslash.
_COMMON = r"\(\?(?:(?P<modes>(?:-?[ims])+):|<?[=!]|[:>]|\(\d+\))|\\.|."
_PIECES = {
    "rx": r"(?s)(?P<set>\[\^?+\]?+[^\]]*\])|" + _COMMON,
    "px": r"(?s)(?P<set>\[\^?+\]?+(?:\[:[a-z]+:\]|\\.|[^\]])*+\])|(?P<count>\{\d*,?\d*\})"
    r"|(?P<same>\\[pP]\{\^?\w+\}|\\\d+)|" + _COMMON,
}
_MEMBERS = {"rx": r"(?s).", "px": r"(?s)\[:[a-z]+:\]|\\.|."}


class Regexp(Opaque):
    def __init__(self, syntax: str, text: str) -> None:
        self.syntax = syntax
        self.text = text
        self._pattern = _compiled(syntax, text)

    def written(self) -> str:
        return f"#{self.syntax}{write(String(self.text))}"

    def search(self, text: str) -> Any:
        return _in_time(text, lambda: self._pattern.search(text, timeout=SECONDS))

    def matches(self, text: str) -> list[Any]:
        return _in_time(text, lambda: list(self._pattern.finditer(text, timeout=SECONDS)))


def _in_time(text: str, search: Callable[[], Result]) -> Result:
    charge(len(text))
    began = process_time()
    try:
        result = search()
    except TimeoutError:
        hint = "A repetition inside another, as in (a*)*b, can take very long to fail."
        raise LimitError(f"the search took over {SECONDS} seconds", hint=hint) from None
    if (taken := process_time() - began) > _NOTICED:
        charge(int(taken * _WORK_PER_SECOND))
    return result


@lru_cache(maxsize=64)
def _compiled(syntax: str, text: str) -> Any:
    pieces = list(re.finditer(_PIECES[syntax], text[:_LONGEST]))
    counts = [re.findall(r"\d+", piece[0]) for piece in pieces if piece.lastgroup == "count"]
    size = len(text) * prod(max(int(found[0][:9]), 1) for found in counts[:100] if found)
    if len(text) > _LONGEST or size > _LARGEST:
        raise LimitError("the regular expression is too big")
    charge(size + len(text) ** 3 // 400)
    lines, translated = [False], []  # for each open group: whether ^, $ and . heed line ends
    for piece in pieces:
        if piece[0][0] == "(":
            mode = re.findall("-?[ms]", piece["modes"] or "")
            lines.append(mode[-1] in ("m", "-s") if mode else lines[-1])
        elif piece[0] == ")" and len(lines) > 1:
            lines.pop()
        translated.append(_translated(syntax, piece, lines[-1]))
    try:
        return regex.compile("".join(translated), regex.V1)
    except (regex.error, OverflowError) as error:
        reason = getattr(error, "msg", "a count is too big")
        raise WrongTypeError(f"bad regular expression: {reason}") from None
    except RecursionError:
        raise LimitError("the regular expression nests too deep") from None


def _translated(syntax: str, piece: re.Match[str], by_line: bool) -> str:
    text = piece[0]
    if piece.lastgroup == "set":
        negated = text.startswith("[^")
        members = re.findall(_MEMBERS[syntax], text[2:-1] if negated else text[1:-1])
        inside = [
            "-" if member == "-" and 0 < at < len(members) - 1 else _member(member)
            for at, member in enumerate(members)
        ]
        return f"[{'^' if negated else ''}{''.join(inside)}]"
    if piece["modes"]:
        return f"(?{''.join(re.findall('-?i', text)[-1:])}:"
    if text in (".", "^", "$"):
        anywhere = {".": "(?s:.)", "^": r"\A", "$": r"\Z"}
        return f"(?m:{text})" if by_line else anywhere[text]
    if piece.lastgroup or text[0] == "(" or text in (")", "|", "*", "+", "?", "[", "\\"):
        return text
    if syntax == "rx":
        return _literal(text[-1])
    return f"(?a:{text})" if text in (r"\b", r"\B") else _member(text)


def _member(text: str) -> str:
    """A character, or in #px a named set of them."""
    if text[2:-2] in _POSIX:
        return f"[{_POSIX[text[2:-2]]}]"
    if len(text) == 2 and text[1].lower() in _SETS:
        return f"[{'^' if text[1].isupper() else ''}{_SETS[text[1].lower()]}]"
    if len(text) > 2 or (len(text) == 2 and text[1].isascii() and text[1].isalpha()):
        raise WrongTypeError(f"bad regular expression: {text} means nothing")
    return _literal(text[-1])


def _literal(character: str) -> str:
    return f"\\U{ord(character):08x}"
