"""Printed text as tokens, which no change of layout alters."""

import re
from collections.abc import Iterable

STRING = r'#\\.|"(?:\\.|[^"\\])*+"'  # or a character, which may be a quote
BEFORE_REASON = re.compile(rf"(?:{STRING}|[^;]|(?<=\S);)*+")

_APART = "][(){}⌈⌉⌊⌋,=|';\u2500-\u257f"  # the last are for drawing boxes
_CARETS = r"\| *\^+"  # their distance from the margin says where the fault is
_TOKEN = re.compile(rf"{STRING}|{_CARETS}|<<|>>|[{_APART}]|(?:(?!<<|>>)[^{_APART}\s])++")
_STROKE = re.compile(r"([─═╌])\1+")


def tokens(lines: Iterable[str], semicolons: bool = False) -> list[str]:
    """The tokens of some lines. `;` is dropped unless asked for, as a wrapped reason repeats it."""
    text = _STROKE.sub(r"\1", " ".join([line.strip() for line in lines]))
    return [token for token in _TOKEN.findall(text) if semicolons or token != ";"]
