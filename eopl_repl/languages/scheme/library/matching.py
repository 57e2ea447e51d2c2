"""Searching strings by regular expressions."""

import re
from functools import partial
from typing import Any

from eopl_repl.languages.scheme.data import String, affordable
from eopl_repl.languages.scheme.library.table import builtin, define
from eopl_repl.languages.scheme.primitives import TYPES, Type
from eopl_repl.languages.scheme.regexps import Regexp
from eopl_repl.machine.values import Pair, Value
from eopl_repl.machine.world import charge


def _regexp(value: Value) -> Regexp | None:
    if type(value) is String:
        return Regexp("rx", value.text)
    return value if type(value) is Regexp else None


TYPES["regexp"] = Type("a regular expression or a string", _regexp)
define("regexp", "string", partial(Regexp, "rx"))
define("pregexp", "string", partial(Regexp, "px"))
define("regexp?", "any", lambda v: type(v) is Regexp)
define("pregexp?", "any", lambda v: type(v) is Regexp and v.syntax == "px")
define("regexp-match?", "regexp string", lambda pattern, text: bool(pattern.search(text)))


@builtin("regexp-quote", "string")
def _quote(text: str) -> str:
    charge(len(text))
    return re.sub(r"[][.*?+|(){}\\$^]", r"\\\g<0>", text)


@builtin("regexp-match", "regexp string")
def _match(pattern: Regexp, text: str) -> list[Value] | bool:
    if not (found := pattern.search(text)):
        return False
    return [part is not None and String(part) for part in (found[0], *found.groups())]


@builtin("regexp-match-positions", "regexp string")
def _positions(pattern: Regexp, text: str) -> list[Value] | bool:
    found = pattern.search(text)
    return bool(found) and [start >= 0 and Pair(start, end) for start, end in found.regs]


@builtin("regexp-match-exact?", "regexp string")
def _is_exact(pattern: Regexp, text: str) -> bool:
    found = pattern.search(text)
    return bool(found) and found[0] == text


@builtin("regexp-match*", "regexp string")
def _every_match(pattern: Regexp, text: str) -> list[Value]:
    return [String(found[0]) for found in pattern.matches(text)]


def _between(text: str, matches: list[Any]) -> list[str]:
    edges = [0, *[edge for found in matches for edge in found.span()], len(text)]
    return [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]


@builtin("regexp-split", "regexp string")
def _split(pattern: Regexp, text: str) -> list[Value]:
    return [String(piece) for piece in _between(text, pattern.matches(text))]


def _replaced(text: str, matches: list[Any], template: str) -> str:
    """In the template, & and \\0 are the match, and \\1 is its first group."""
    parts = re.findall(r"(?s)\\(?:\d+|[&\\$])|&|[^&\\]+|\\", template)
    first, *rest = _between(text, matches)
    pieces, size = [first], len(text)
    for found, after in zip(matches, rest, strict=True):
        for part in parts:
            pieces.append(_filled(part, found))
            size = affordable(size + len(pieces[-1]))
            charge(1 + len(pieces[-1]))
        pieces.append(after)
    return "".join(pieces)


def _filled(part: str, found: Any) -> str:
    if part == "&" or (part[0] == "\\" and part[1:].isdecimal()):
        group = int(part[1:10] or 0)
        return (group <= len(found.groups()) and found[group]) or ""
    return {"\\&": "&", "\\\\": "\\", "\\$": ""}.get(part, part)


@builtin("regexp-replace", "regexp string string")
def _replace(pattern: Regexp, text: str, template: str) -> str:
    found = pattern.search(text)
    return _replaced(text, [found] if found else [], template)


@builtin("regexp-replace*", "regexp string string")
def _replace_all(pattern: Regexp, text: str, template: str) -> str:
    return _replaced(text, pattern.matches(text), template)
