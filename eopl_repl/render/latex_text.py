"""Rows in TeX's own typewriter font, one cell for each character. No text can become a command."""

import re
import unicodedata
from functools import cache
from itertools import groupby

from eopl_repl.render.figures import chopped
from eopl_repl.syntax.rows import Row

# By their places in the Computer Modern fonts, which every TeX has, whatever its encoding.
_TYPEWRITER = {
    **{char: ord(char) for char in '\\{}$&#^_%~"'},
    **{char: place for place, char in enumerate("ΓΔΘΛΞΠΣΥΦΨΩ↑↓'¡¿ıȷ`")},
    **{char: place for place, char in enumerate("ßæœøÆŒØ", 25)},
}
_GREEK = {char: place for place, char in enumerate("αβγδεζηθικλμνξπρστυφχψω", 11)}
_ACCENTS = {
    **{mark: place for place, mark in enumerate("\u0300\u0301\u030c\u0306\u0304\u030a\u0327", 18)},
    "\u0302": 94,
    "\u0303": 126,
    "\u0308": 127,
}
_SYMBOLS = {
    "⌈": r"\Lceil{}",
    "⌉": r"\Rceil{}",
    "⌊": r"\Lfloor{}",
    "⌋": r"\Rfloor{}",
    "─": r"\Bar{1}",
    "│": r"\Stem{.35}{}",
    "├": r"\Stem{.35}{\Twig}",
    "└": r"\Stem{-.25}{\Twig}",
}
_QUOTES = {"<<": r"\Lexp{}", ">>": r"\Rexp{}"}
_ARROW = r"\Cells2{\Symbols\symbol{33}}"

# These read a row back.
_LETTERS = {place: char for char, place in _GREEK.items()}
_MARKS = {place: mark for mark, place in _ACCENTS.items()}
_TEXTS = {
    _ARROW: "->",
    **{tex: text for text, tex in (_SYMBOLS | _QUOTES).items()},
    **{rf"\symbol{{{place}}}": char for char, place in _TYPEWRITER.items()},
    **{rf"\Greek{{{place}}}": char for char, place in _GREEK.items()},
}
_MACRO = re.compile(
    r"\\(?P<run>Gap|Bar)\{(?P<length>\d{1,3})\}"
    r"|\\(?:Env\{\d+\}\{|Cells\{\d+\}\{\\Letters\\symbol\{(?P<letter>\d{1,3})\}[^ {]*\{\\Digits )"
    r"(?P<digits>\w*)\}\}?|\{\\accent(?P<accent>\d{1,3}) (?P<base>\w|\\symbol\{16\})\}"
    rf"|{'|'.join(map(re.escape, _TEXTS))}|\\Why\{{|\}}"
)

_TEXT = re.compile(r"─+|.")
_NOTATION = re.compile(rf"[ρσ][0-9]+|<<|>>|{_TEXT.pattern}")
_TYPES = re.compile(r"(?<![\w?-])t[A-Za-z0-9]+(?![\w?-])|->|.")
_SLANTED = {"reason", "note"}


def fitted(rows: list[Row], width: int) -> list[Row]:
    """A character that the fonts lack is spelled out, and what is still too long is cut."""
    return chopped([[(_spelled(text), roles) for text, roles in row] for row in rows], width)


def tex_of(row: Row, quotes: tuple[str, str]) -> str:
    """A fitted row. The book's notation is set as the book sets it, where the language uses it."""
    is_book = set(quotes) == set(_QUOTES)
    parts = []
    for slanted, pieces in groupby(row, lambda piece: bool(_SLANTED & set(piece[1].split()))):
        tex = ""
        for text, roles in pieces:
            is_users = "output" in roles or ("program" in roles and text not in quotes)
            pattern = _NOTATION if is_book and not is_users else _TEXT
            pattern = _TYPES if "type" in roles else pattern
            tex += "".join(map(_token, pattern.findall(text)))
        parts.append(rf"\Why{{{tex}}}" if slanted and tex else tex)
    return re.sub("  +", lambda found: rf"\Gap{{{len(found[0])}}}", "".join(parts).rstrip())


def text_of(tex: str) -> str:
    """The row that `tex_of` has set."""
    text = _MACRO.sub(_unset, tex)
    return re.sub(r"\\x([0-9a-f]{2,5});", lambda code: chr(int(code[1], 16)), text)


def _unset(macro: re.Match[str]) -> str:
    if macro["run"]:
        return (" " if macro["run"] == "Gap" else "─") * int(macro["length"])
    if macro["digits"] is not None:
        letter = int(macro["letter"] or _GREEK["ρ"])
        return _LETTERS.get(letter, chr(letter)) + macro["digits"]
    if macro["accent"]:
        base = "i" if macro["base"].startswith("\\") else macro["base"]
        return unicodedata.normalize("NFC", base + _MARKS.get(int(macro["accent"]), ""))
    return _TEXTS.get(macro[0], "")


def _token(token: str) -> str:
    if len(token) == 1:
        return _glyph(token) or ""
    if token[0] == "─":
        return rf"\Bar{{{len(token)}}}"
    if token == "->":
        return _ARROW
    if token[0] in "σt":  # as \Env sets a ρ
        letter = _GREEK.get(token[0], ord(token[0]))
        number = rf"\lower.2em\hbox{{\Digits {token[1:]}}}"
        return rf"\Cells{{{len(token)}}}{{\Letters\symbol{{{letter}}}{number}}}"
    return _QUOTES.get(token) or rf"\Env{{{len(token)}}}{{{token[1:]}}}"


def _spelled(text: str) -> str:
    chars = unicodedata.normalize("NFC", text)
    return "".join([char if _glyph(char) else f"\\x{ord(char):x};" for char in chars])


@cache
def _glyph(char: str) -> str | None:
    if char in _TYPEWRITER:
        return rf"\symbol{{{_TYPEWRITER[char]}}}"
    if char in _GREEK:
        return rf"\Greek{{{_GREEK[char]}}}"
    if " " <= char <= "~":
        return char
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        dotless = r"\symbol{16}" if letter == "i" else letter
        return rf"{{\accent{_ACCENTS[marks[0]]} {dotless}}}"
    return _SYMBOLS.get(char)
