"""The characters that word processors, slides and chat put in place of what was typed."""

import re
from collections.abc import Iterator
from functools import cache
from unicodedata import normalize

Edit = tuple[int, int, str]

# Soft hyphen, zero-width spaces and joiners, direction marks, variation selectors, BOM.
INVISIBLE = (
    "\xad\u034f\u061c\u180e\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e"
    "\u2060\u2061\u2062\u2063\u2064\u2066\u2067\u2068\u2069\ufe0e\ufe0f\ufeff"
)
DOUBLE_QUOTES = "\u201c\u201d\u201e\u201f\uff02"

_STAND_INS = {
    "": INVISIBLE,
    " ": "\xa0\u1680\u202f\u205f\u2800\u3000" + "".join(map(chr, range(0x2000, 0x200B))),
    "\n": "\v",  # a line break within a paragraph, in Word and PowerPoint
    "-": "\u2010\u2011\u2012\u2013\u2014\u2015\u2212\u02d7\u2796\ufe58\ufe63"
    "\uf02d",  # the Symbol font's, as a PDF of slides gives it
    "'": "\u2018\u2019\u201a\u201b\u02bc\xb4",
    '"': DOUBLE_QUOTES,
    "*": "\u2217\u204e",
    "/": "\u2215\u2044",
    ",": "\u3001",
    "...": "\u2026",
}
# Unicode knows the plain form of these: ligatures, full-width ASCII, and an equation editor's
# letters and digits (whose italic h stands apart).
_COMPATIBLE = ((0xFB00, 0xFB06), (0xFF01, 0xFF5E), (0x1D400, 0x1D7FF), (0x210E, 0x210E))

# In Scheme, these are kept as they are. Matching a comment whole keeps its quotes from counting.
_SCHEME_LEXEME = rf"""(?xs)
      (?P<string>  " (?: [^"\\]++ | \\. )*+ "? )
    | (?P<curly>   [{DOUBLE_QUOTES}] (?: [^"{DOUBLE_QUOTES}\\]++ | \\. )*+ )
      (?P<closer>  ["{DOUBLE_QUOTES}]? )
    | (?P<character> \#\\. )
    | (?P<comment> [;\uff1b] ) [^\n\r\v\x85\u2028\u2029]*
    | (?P<block>   \#\| )
"""


def is_plain(text: str) -> bool:
    """A quick test that spares most texts the tables."""
    return text.isascii() and "\v" not in text


def plain_edits(text: str, start: int, end: int) -> Iterator[Edit]:
    """The edits that make a stretch of the text plain."""
    table, odd = _tables()
    for found in odd.finditer(text, start, end):
        yield found.start(), found.end(), found[0].translate(table)


def scheme_edits(text: str) -> Iterator[Edit]:
    """The edits that make a Scheme program plain, apart from its strings and characters."""
    search, at = re.compile(_SCHEME_LEXEME).search, 0
    while found := search(text, at):
        start = found.start()
        if start > at:
            yield from plain_edits(text, at, start)
        at = _end_of_block_comment(text, found.end()) if found["block"] else found.end()
        if found["curly"]:
            yield start, start + 1, '"'
            if found["closer"]:
                yield at - 1, at, '"'
        elif found["comment"] == "\uff1b":
            yield start, start + 1, ";"
    yield from plain_edits(text, at, len(text))


def _end_of_block_comment(text: str, start: int) -> int:
    depth = 1
    for mark in re.compile(r"#\||\|#").finditer(text, start):
        depth += 1 if mark[0] == "#|" else -1
        if depth == 0:
            return mark.end()
    return len(text)


@cache
def _tables() -> tuple[dict[int, str], re.Pattern[str]]:
    """What each odd character becomes, and a pattern for those that can be replaced together."""
    codes = (code for first, last in _COMPATIBLE for code in range(first, last + 1))
    table = {code: plain for code in codes if (plain := normalize("NFKC", chr(code))) != chr(code)}
    table |= {ord(odd): plain for plain, odds in _STAND_INS.items() for odd in odds}
    ranges = "".join(f"{chr(first)}-{chr(last)}" for first, last in _COMPATIBLE)
    longer = "".join(chr(code) for code, plain in table.items() if len(plain) > 1)
    odd = ranges + "".join(_STAND_INS.values())
    # A stretch that keeps its length keeps its places, so it needs only one edit.
    return table, re.compile(f"[{INVISIBLE}]+|[{longer}]|[{odd}][^{INVISIBLE}{longer}]*")
