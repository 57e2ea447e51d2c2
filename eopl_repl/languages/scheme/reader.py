"""Text to datums, by grammars/scheme.peg, with errors that say which bracket is at fault."""

import re
import sys
from collections.abc import Sequence
from functools import cache
from typing import cast

from eopl_repl.errors import LimitError, ParseError, WrongTypeError, did_you_mean
from eopl_repl.languages.scheme.data import String, char, symbol
from eopl_repl.languages.scheme.datums import QUOTE_MARKS, Atom, Datum, ListDatum, VectorDatum
from eopl_repl.languages.scheme.numerals import read_number
from eopl_repl.languages.scheme.regexps import Regexp
from eopl_repl.languages.scheme.writing import CHARACTER_NAMES, ESCAPES
from eopl_repl.machine.world import charge
from eopl_repl.syntax.peg import Builder, Grammar, ParseFailure, SyntaxFailure
from eopl_repl.syntax.scanner import END, SKIPPED
from eopl_repl.syntax.source import Source, Span

_CLOSERS = {"(": ")", "[": "]", "#(": ")"}
_UNCLOSED = {"<open_string>": ("string", '"'), "<open_comment>": ("comment", "|#")}
_ESCAPE = re.compile(r"\\(?:x([0-9a-fA-F]+);?|u([0-9a-fA-F]{1,4})|[ \t]*\r?\n[ \t]*|(.))|\r\n")
_CODE = re.compile(r"[xuU]([0-9a-fA-F]+)")
_TOKEN_WORK = 100


class _Skipped(Datum):
    """`#;` and the datum after it. In `#; #; a b` the first mark still owes a datum."""

    def __init__(self, span: Span, inner: Datum) -> None:
        self.span = span
        self.owed: int = inner.owed + 1 if isinstance(inner, _Skipped) else 0


@cache
def grammar() -> Grammar:
    builders: dict[str, Builder] = {
        "program": lambda _, datums: _kept(datums),
        "symbol_datum": lambda span, _: Atom(span, symbol(span.text.replace("|", ""))),
        "list_datum": _listing,
        "square_datum": _listing,
        "number_datum": _number,
        "quoted_datum": _quoted,
        "string_datum": _string,
        "boolean_datum": lambda span, _: Atom(span, span.text[1] in "tT"),
        "regexp_datum": _regexp,
        "complex_datum": _complex,
        "character_datum": _character,
        "vector_datum": lambda span, items: VectorDatum(span, _kept(items)),
        "skipped_datum": _Skipped,
    }
    tables = {"quote_mark": list(QUOTE_MARKS)}
    return Grammar("scheme-tokens", ["scheme"], builders, tables, "datum", "_datum")


def read(source: Source) -> list[Datum]:
    try:
        datums: list[Datum] = grammar().parse(source)
    except SyntaxFailure as error:
        raise _explained(error.failure) from None
    return datums


def end_of_datum(text: str, start: int) -> int:
    """Where the next datum ends, or the text if none does. `read` finds any fault in it."""
    depth, owed = 0, 1
    for kind, _, end in grammar().scanner.scan(text, start):
        charge(_TOKEN_WORK)
        if kind in SKIPPED or kind in QUOTE_MARKS:
            continue
        depth += (kind in _CLOSERS) - (kind in _CLOSERS.values())
        if depth <= 0:
            owed += 1 if kind == "#;" else -1
            if not owed:
                return end
    return len(text)


def is_code_point(code: int) -> bool:
    return 0 <= code <= sys.maxunicode and not 0xD800 <= code <= 0xDFFF


def _kept(datums: Sequence[Datum]) -> list[Datum]:
    kept, owed = [], 0
    for datum in datums:
        if type(datum) is _Skipped:
            owed += datum.owed
        elif owed:
            owed -= 1
        else:
            kept.append(datum)
    return kept


def _listing(span: Span, datums: list[Datum], tails: list[list[Datum]]) -> ListDatum:
    items = _kept(datums)
    if not tails:
        return ListDatum(span, items)
    after = _kept(tails[0])
    if not items or len(after) != 1:
        hint = "A dot stands before the last element only, as in (a b . c)."
        raise ParseError("This list has a misplaced `.`", span, hint)
    if isinstance(after[0], ListDatum):
        return ListDatum(span, [*items, *after[0].items], after[0].tail)
    return ListDatum(span, items, after[0])


def _quoted(span: Span, mark: Span, datum: Datum) -> ListDatum:
    if isinstance(datum, _Skipped):
        raise ParseError(f"Expected an expression after {mark.text}, but found `#;`", datum.span)
    return ListDatum(span, [Atom(mark, symbol(QUOTE_MARKS[mark.text])), datum])


def _number(span: Span, token: Span) -> Atom:
    if (number := read_number(token.text)) is None:
        hint = "Its denominator is zero." if re.search("/0+$", token.text) else None
        raise ParseError(f"{token.text[:30]} is not a number", span, hint)
    return Atom(span, number)


def _string(span: Span, token: Span) -> Atom:
    def unescaped(found: re.Match[str]) -> str:
        if (digits := found[1] or found[2]) and is_code_point(int(digits, 16)):
            return chr(int(digits, 16))
        if not digits and found[3] is None:
            return "\n" if found[0] == "\r\n" else ""
        if found[3] in ("'", "|", "e"):
            return found[3].replace("e", "\x1b")
        if found[3] in ESCAPES:
            return ESCAPES[found[3]]
        place = Span(span.source, span.start + 1 + found.start(), span.start + 1 + found.end())
        hint = "Write a backslash as \\\\."
        raise ParseError(f"A string cannot hold the escape {found[0][:12]}", place, hint)

    return Atom(span, String(_ESCAPE.sub(unescaped, token.text[1:-1])))


def _regexp(span: Span, token: Span) -> Atom:
    quoted = Span(span.source, span.start + len("#rx"), span.end)
    try:
        return Atom(span, Regexp(token.text[1:3], cast(String, _string(quoted, quoted).atom).text))
    except WrongTypeError as error:
        raise ParseError(f"This is a {error.summary}", span) from None
    except LimitError as error:
        raise LimitError(error.summary.capitalize(), span) from None


def _complex(span: Span, token: Span) -> Atom:
    raise ParseError(f"{token.text[:30]}: complex numbers are not supported", span)


def _character(span: Span, token: Span) -> Atom:
    name = token.text[2:]
    if (code := _CODE.fullmatch(name)) and is_code_point(int(code[1], 16)):
        return Atom(span, char(chr(int(code[1], 16))))
    if len(name) > 1 and name.lower() not in CHARACTER_NAMES:
        hint = did_you_mean(name, CHARACTER_NAMES, "#\\")
        raise ParseError(f"There is no character {token.text[:30]}", span, hint)
    return Atom(span, char(CHARACTER_NAMES.get(name.lower(), name)))


def _explained(failure: ParseFailure) -> ParseError:
    kind, found = failure.tokens[failure.at].type, failure.span()
    opener = failure.span(failure.opener - failure.at)
    closer = _CLOSERS.get(opener.text) if failure.inside else None
    if kind in _UNCLOSED:
        what, mark = _UNCLOSED[kind]
        start = Span(found.source, found.start, found.start + len(mark))
        error = ParseError(f"This {what} is never closed: expected `{mark}`", start)
    elif kind == END and closer:
        summary = f"This `{opener.text}` is never closed: expected `{closer}`"
        error = ParseError(f"{summary}, but found the end of the program", opener, _gap(failure))
    elif failure.inside and not closer:
        shown = "the end of the program" if kind == END else f"`{found.text}`"
        summary = f"Expected an expression after {opener.text}, but found {shown}"
        error = ParseError(summary, found, _odd(found))
    elif kind in (")", "]") and not closer:
        hint = "Every bracket before it is closed already."
        error = ParseError(f"This `{kind}` closes nothing", found, hint)
    elif kind in (")", "]") and kind != closer:
        place = opener.place()
        hint = f"The `{opener.text}` at line {place.line}, column {place.column} is still open."
        error = ParseError(f"Expected `{closer}`, but found `{kind}`", found, hint)
    else:
        error = ParseError(f"Expected an expression, but found `{found.text}`", found, _odd(found))
    error.incomplete = kind == END or kind in _UNCLOSED
    return error


def _gap(failure: ParseFailure) -> str | None:
    """A `(` in the first column was probably meant to begin a new top-level form."""
    for token in failure.tokens[failure.opener + 1 :]:
        if token.type == "(" and failure.source.text[token.start - 1] in "\r\n":
            line = Span(failure.source, token.start, token.end).place().line
            return f"Is a `)` missing before line {line}?"
    return None


def _odd(found: Span) -> str | None:
    if found.text in ("{", "}"):
        return "Scheme's brackets are ( ) and [ ]."
    if found.source.text.startswith(("#!optional", "#!rest"), found.start):
        return "Optional parameters are not supported. Use a rest parameter, as in (x . rest)."
    if found.text == "#":
        return "A # begins #t, #f, a character #\\a, a vector #(1 2) or a comment."
    return "A dot stands only before the last element of a list." if found.text == "." else None
