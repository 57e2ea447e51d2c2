"""Printed text as tokens, which no change of layout alters."""

import re
from collections.abc import Iterable

STRING = r'#\\.|"(?:\\.|[^"\\])*+"'  # or a character, which may be a quote

_APART = "][(){}⌈⌉⌊⌋,=|';\u2500-\u257f"  # the last are for drawing boxes
_CARETS = r"\| *\^+"  # their distance from the margin says where the fault is
_TOKEN = re.compile(rf"{STRING}|{_CARETS}|<<|>>|[{_APART}]|(?:(?!<<|>>)[^{_APART}\s])++")
_STROKE = re.compile(r"([─═╌])\1+")


def tokens(lines: Iterable[str]) -> list[str]:
    """Without `;`, since a reason that wraps gets another."""
    text = _STROKE.sub(r"\1", " ".join([line.strip() for line in lines]))
    return [token for token in _TOKEN.findall(text) if token != ";"]
