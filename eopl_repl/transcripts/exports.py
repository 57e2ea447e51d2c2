"""What an export or a picture shows, read back as rows of text. What is around them is ours."""

import re
from collections.abc import Sequence
from html import unescape

from eopl_repl.render.latex_text import text_of

_TEX_ROW = re.compile(r"\\(?:Row|Tie)\{(.*)\}")

# A diagram may be a picture on a wide screen, so its text for a narrow one is taken.
_HTML_LINE = re.compile(r'<pre class="(?:any|wide)">(.*?)</pre>', re.DOTALL)
_HTML_DIAGRAM = re.compile(r'<pre class="narrow">(.*?)</pre>', re.DOTALL)
_HTML_TAG = re.compile(r"<[^<>]*>")

_DOT_LABEL = re.compile(r'\blabel=("(?:[^"\\]|\\.)++"|<<b>.*?</b>>)')
_DOT_ARROW = re.compile(r'^  "([^"]*)" -> "([^"]*)"', re.MULTILINE)
_SVG_LABEL = re.compile(r"<text [^<>]*>(.*?)</text>")
_SVG_ARROW = re.compile(r"<title>([^<>]*)&#45;&gt;([^<>]*)</title>")
_PROCEDURE = re.compile(r"P\d+")


def rows_of_export(lines: Sequence[str]) -> list[str] | None:
    """The rows that an export shows, then any lines after it. None if the lines are no export."""
    first = lines[0].lower() if lines else ""
    if first.startswith(r"\documentclass"):
        rows = [text_of(row[1]) for line in lines if (row := _TEX_ROW.fullmatch(line))]
        return rows + _after(r"\end{document}", lines)
    if first.startswith("<!doctype html"):
        chain, _, diagrams = "\n".join(lines).partition("<figure")
        blocks = _HTML_LINE.findall(chain) + _HTML_DIAGRAM.findall(diagrams)
        rows = [row for block in blocks for row in unescape(_HTML_TAG.sub("", block)).split("\n")]
        return rows + _after("</html>", lines)
    if first.startswith("digraph "):
        return _drawn(_DOT_LABEL, _DOT_ARROW, lines) + _after("}", lines)
    if first.startswith(("<?xml", "<svg")):
        return _drawn(_SVG_LABEL, _SVG_ARROW, lines) + _after("</svg>", lines)
    return None


def _drawn(label: re.Pattern[str], arrow: re.Pattern[str], lines: Sequence[str]) -> list[str]:
    """A picture's words and arrows. Arrows to procedures repeat labels, and are dropped."""
    text = "\n".join(lines)
    arrows = [ends for ends in arrow.findall(text) if not _PROCEDURE.fullmatch(ends[1])]
    rows = [*label.findall(text), *sorted(map(" -> ".join, arrows))]
    return [unescape(row) for row in rows]


def _after(last: str, lines: Sequence[str]) -> list[str]:
    return list(lines[lines.index(last) + 1 :]) if last in lines else []
