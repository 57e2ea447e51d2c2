"""Our own LaTeX and HTML, read back as the rows that they show. Each stays on its line."""

import re
from html import unescape

from eopl_repl.render.latex_text import text_of
from eopl_repl.syntax.source import Source

_TEX_ROW = re.compile(r"(?m)^[ \t]*+\\(?:Row|Tie)\{(.*)\}[ \t]*(?=\r?$)")
_TEX_MACROS = re.compile(
    r"(?ms)^(?:% Copy from here[^\n]*\n)?\\par\\begingroup$.*?^\\def\\Lexp[^\n]*+"
)
_TEX_FRAME = re.compile(
    r"(?m)^\\(?:documentclass\{article\}|usepackage\[margin=1in\]\{geometry\}"
    r"|(?:begin|end)\{document\}|endgroup|bigskip)(?=\r?$)"
)
_HTML_ROWS = re.compile(r'(?s)<pre class="(?:any|wide)">(.*?)</pre>')
_HTML_TAG = re.compile(r"<[^<>]*>")


def without_export(source: Source) -> Source:
    """A tree is read by its columns, so places are those of the rows and not of their markup."""
    text = source.text
    if _TEX_ROW.search(text):
        text = _TEX_MACROS.sub(lambda found: _line_ends(found[0]), text.replace("\r\n", "\n"))
        text = _TEX_ROW.sub(lambda row: text_of(row[1]), _TEX_FRAME.sub("", text))
    elif text.startswith("<!DOCTYPE html>") and _HTML_ROWS.search(text):
        chain = text.partition('<section id="output"')[0]
        start = max(chain.find('<section id="chain">'), 0)
        pieces = [_line_ends(chain[:start])]
        for rows in _HTML_ROWS.finditer(chain, start):
            pieces += [
                _line_ends(chain[start : rows.start()]),
                unescape(_HTML_TAG.sub("", rows[1])),
            ]
            start = rows.end()
        text = "".join(pieces)
    return source if text is source.text else Source(text, source.name)


def _line_ends(text: str) -> str:
    return "\n" * text.count("\n")
