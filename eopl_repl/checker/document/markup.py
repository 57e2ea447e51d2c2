"""What a derivation is wrapped in, taken off: comment marks, Markdown, HTML and a PDF's glyphs."""

import html
import re

from eopl_repl.checker.document.latex import without_latex
from eopl_repl.checker.document.tables import without_tables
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
_MARKDOWN = r"(?m)`+(?=[^`\n]*`)|(?<=\S)`+|\*\*(?=\w|\()|(?<=[\w):.])\*\*|^[ \t]*>(?: >)*(?= |\r?$)"

_COMMENT_ROW = r"(?m)(?:^|(?<=\r))[ \t]*(#?;+|%+|//+|#+(?=[ \t])|--(?=[ \t]))([^\n\r]*)"
# A line's comment is matched too, since no block begins in one.
_BLOCK = r"(?s)[;%][^\n\r]*|(#\||/\*(?=\s))((?:(?!#\||/\*).)*?)(\|#|\*/)"
_BOOKS = rf"{OPEN_QUOTE}|-of .*\) *="
_STEP = rf"(?m){_BOOKS}|^[ \t]*(?:=(?!==)|{ARROW})"
_CHAIN = (
    r"(?m)^[ \t]*-?\(.*"
    r"(?:\)[ \t]*(?:=|->|\w+s to )|\s+-?\(|(?:\n[ \t]*[a-zA-Z].*){0,3}\s+-?[0-9]+\s*$)"
)
_LABEL = r"(?mi)^[ \t]*(?:(?:step|line) *[0-9]+[.:)]?|\(?[0-9]+[.:)]|[-*+•])[ \t]+"
_TESTED = (  # (f 1) ; => 2
    r"\([^\n();]*\)[ \t]*(?:;+ *(?:=+>?|-+>) *[^\s;]+|\r?\n;+ *-?[0-9]+)[ \t]*(?![^\r\n])"
)
_GOES_ON = rf"[ \t]*(?:=(?!=)|{ARROW})"


def without_fences(source: Source) -> Source:
    """For a page of Markdown with several blocks of code, which no program could be."""
    fences = [(*found.span(), "") for found in re.finditer(_FENCE, source.text)]
    return source.edited(fences) if len(fences) > 2 else source


def has_the_books_notation(source: Source) -> bool:
    return bool(re.search(rf"-of(?:-program)?[\s;]*(?:{OPEN_QUOTE})", source.text))


def has_definitions(source: Source) -> bool:
    """Scheme's, as code or in comments."""
    return bool(re.search(r"(?m)^[ \t;>`]*\(define\s", source.text))


def has_schemes_forms(source: Source) -> bool:
    return bool(re.search(r"\((?:lambda \(|(?:let\*?|letrec|cond) \(?[(\[])", source.text))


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
    marks = re.finditer(_HTML, source.text)
    return source.edited((*m.span(), html.unescape(m[0]) * (m[0][0] == "&")) for m in marks)


def without_markdown(source: Source) -> Source:
    source = source.edited((*mark.span(), "") for mark in re.finditer(_ESCAPE, source.text))
    marks = re.finditer(f"{_FENCE}|{_MARKDOWN.removeprefix('(?m)')}", source.text)
    return without_tables(source.edited(blanked(source.text, *mark.span()) for mark in marks))


def without_transcript(source: Source) -> Source:
    """Scheme, without MIT's words for a value, or Markdown's marks around a whole row."""
    marks = re.finditer(r"(?m)^[ \t]*(?:(;Value:)(?= \S)|(`)[^`\n]+(`)[ \t]*\r?$)", source.text)
    return source.edited(
        (*mark.span(n), "=" if n == 1 else " ") for mark in marks for n in (1, 2, 3) if mark[n]
    )


def with_results(source: Source) -> Source:
    """Scheme's calls that stand apart, each with its value out of the comment that it was in."""
    tests = re.finditer(rf"(?:\A|\n[ \t]*\r?\n)(?:{_TESTED}\s*)+", source.text)
    return source.edited(
        blanked(source.text, *mark.span())
        for rows in tests
        for mark in re.compile(";+").finditer(source.text, *rows.span())
    )


def uncommented(source: Source, keep_code: bool) -> tuple[Source, bool]:
    """The text, without its comment marks if the work is in comments, and whether it is.

    Around comments in the book's notation stands some other program, which goes unless `keep_code`.
    """
    text = source.text
    blocks = [block for block in re.finditer(_BLOCK, text) if block[1]]
    unblocked = source.edited(blanked(text, *block.span()) for block in blocks)
    rows = list(re.finditer(_COMMENT_ROW, unblocked.text))
    outside = re.sub(r"[;%][^\n\r]*", "", re.sub(_COMMENT_ROW, "", unblocked.text))
    inside = "\n".join([found[2] for found in (*blocks, *rows)])
    inside = re.sub(_LABEL, "", inside)
    has_steps = re.search(rf"(?m)^{_GOES_ON}|\)\s*=\s|^[ \t]*-?[0-9]+\s*$", outside)
    is_outside = has_steps or re.search(_STEP, outside)
    is_begun = not has_steps and len(re.findall(OPEN_QUOTE, outside)) == 1
    if is_begun and (steps := [row for row in rows if re.match(_GOES_ON, row[2])]):
        return unblocked.edited(blanked(text, *row.span(1)) for row in steps), True
    if is_outside or not (re.search(_STEP, inside) or re.search(_CHAIN, inside)):
        return unblocked, False
    marks = [row.span(1) for row in rows] + [block.span(n) for block in blocks for n in (1, 3)]
    edits = [blanked(text, *mark) for mark in marks]
    if not keep_code and re.search(_BOOKS, inside):
        code = re.finditer(r"(?m)^(?=[ \t]*[^\s;%/#-])", unblocked.text)
        edits += [(row.start(), row.start(), ";") for row in code]
    return source.edited(sorted(edits)), True


def blanked(text: str, start: int, end: int) -> tuple[int, int, str]:
    """The edit that leaves only the room that a stretch took."""
    return start, end, re.sub(r"[^\n\r\t]", " ", text[start:end])
