"""What a derivation is wrapped in, taken off: comment marks, Markdown, HTML and a PDF's glyphs."""

import html
import re

from eopl_repl.checker.document.latex import without_latex
from eopl_repl.syntax.source import Source

OPEN_QUOTE = "<<|⟨⟨|〈〈|[«≪⟪《]"
CLOSE_QUOTE = ">>|⟩⟩|〉〉|[»≫⟫》]"
QUOTE = rf"(?:{OPEN_QUOTE})(?:(?!{OPEN_QUOTE}|{CLOSE_QUOTE})[\s\S])*+(?:{CLOSE_QUOTE})"
ARROW = r"={1,2}>|==(?!=)|-{1,2}>|~>|[→⇒⟹⟶⇓↦≡⇝]"

# Pieces of tall brackets, corners, and the Symbol font's own codes.
_GLYPHS = {
    "⌈": "⎡⎾┌⌜「\uf8ee\uf0e9",
    "⌉": "⎤⏋┐⌝\uf8f9\uf0f9",
    "⌊": "⎣⎿└⌞\uf8f0\uf0eb",
    "⌋": "⎦⏌┘⌟」\uf8fb\uf0fb",
    "⟨": "\u2329\uf0e1‹",
    "⟩": "\u232a\uf0f1›",
    "«": "⟦",
    "»": "⟧",
    "ρ": "ϱ⍴\uf072",
    "\n": "\x85\u2028\u2029",
    " ": "\f",
    ".": "。",
}
_PLAIN = str.maketrans({odd: plain for plain, odds in _GLYPHS.items() for odd in odds})
_ODD = f"[{''.join(_GLYPHS.values())}]"
# Of a tree that is drawn as folders are.
TWIG = r"[├└]─+(?= *\()|(?<![^\s|])[|`+\\]--+(?= ?\(\w+-of)"
_TWIGS = rf"(?m)│|^(?: *\|(?= ))++(?= +(?:{TWIG}))|{TWIG}"
_SPACED_QUOTE = r"< <|> >|⟨ ⟨|⟩ ⟩"

_FENCE = r"(?m)^[ \t]*(?:(?:```+|~~~+) ?[\w+#.-]*|#\+(?i:begin|end)_.*)[ \t]*(?=\r?$)"
_HTML = r"</?(?:pre|code|br|sub|p|div|tt)(?: [^<>\n]*| ?/)?>(?!>)(?<!<<p>)|&#?\w{2,8};"
_ESCAPE = r"(?m)\\(?=[<>*_#]|[ \t]*\r?$)"
_CODE_ITEM = (
    r"(?m)(?:^[ \t]*+(?:[-*+=] |[0-9]+[.)] |[-=]> |→ )?|(?<=\|) *)(`)[^`\n]++(`)(?= *\||[ \t]*\r?$)"
)
_MARKDOWN = r"(?m)`+(?=[^`\n]*`)|(?<=\S)`+|\*\*(?=\w|\()|(?<=[\w):.])\*\*|^[ \t]*>(?: >)*(?= |\r?$)"


def without_fences(source: Source) -> Source:
    """A program's reader would keep only what is inside one, but words around it count here."""
    fences = [(*found.span(), "") for found in re.finditer(_FENCE, source.text)]
    is_one_program = len(fences) <= 2 and "#lang" in source.text
    return source if is_one_program else source.edited(fences)


def untypeset(source: Source) -> Source:
    """The marks that a typesetter was given, or gave back, as the plain ones."""
    source = source.edited(
        blanked(source.text, *m.span()) for m in re.finditer(_TWIGS, source.text)
    )
    found = re.finditer(f"{_ODD}|{_SPACED_QUOTE}", source.text)
    source = source.edited(
        (*m.span(), m[0].translate(_PLAIN).replace(" ", "") or " ") for m in found
    )
    return without_latex(source)


def without_html(source: Source) -> Source:
    breaks = re.finditer(r"(?<=[^\s|]) ?<br ?/?>(?=[^|=\n]{1,80}=[^|\n]{1,500}\|)", source.text)
    source = source.edited((*one.span(), ", ") for one in breaks)  # They part a cell's equations.
    marks = re.finditer(_HTML, source.text)
    return source.edited((*m.span(), html.unescape(m[0]) if m[0][0] == "&" else "") for m in marks)


def without_markdown(source: Source) -> Source:
    source = source.edited((*mark.span(), "") for mark in re.finditer(_ESCAPE, source.text))
    marks = re.finditer(f"{_FENCE}|{_MARKDOWN.removeprefix('(?m)')}", source.text)
    return source.edited(blanked(source.text, *mark.span()) for mark in marks)


def without_transcript(source: Source) -> Source:
    """Scheme, without MIT's words for a value."""
    marks = re.finditer(r"(?m)^[ \t]*(;Value:)(?= \S)", source.text)
    return source.edited((*mark.span(1), "=") for mark in marks)


def without_code_marks(source: Source) -> Source:
    """Scheme, without Markdown's marks around a row, cell or item. Others may be quasiquotes."""
    marks = re.finditer(_CODE_ITEM, source.text)
    return source.edited((*mark.span(n), " ") for mark in marks for n in (1, 2))


def without_org(source: Source) -> Source:
    """Org marks a row of code with a colon."""
    marks = re.finditer(r"(?m)^[ \t]*:(?= +[-(=0-9#'])", source.text)
    return source.edited(blanked(source.text, *mark.span()) for mark in marks)


def blanked(text: str, start: int, end: int) -> tuple[int, int, str]:
    """The edit that leaves only the room that a stretch took."""
    return start, end, re.sub(r"[^\n\r\t]", " ", text[start:end])
