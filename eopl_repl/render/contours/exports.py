"""The contour diagram as boxes inside boxes, in HTML, in LaTeX and for Graphviz."""

from collections.abc import Callable
from html import escape
from typing import NamedTuple

from eopl_repl.derivation.contours import Contour, Contours
from eopl_repl.errors import LimitError
from eopl_repl.render.assets import filled_in
from eopl_repl.render.contours import title_of
from eopl_repl.render.diagram.picture import drawn
from eopl_repl.render.latex_text import fitted, tex_of
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.rows import Row, visible, wrapped

_COLUMNS = 64  # of text outside every box
_DEEPEST = 20  # contours, of which each takes about two columns
_MOST_ROWS = {"latex": 45, "dot": 300}  # a box cannot be broken between pages


class _Markup(NamedTuple):
    row: Callable[[Row], str]
    box: Callable[[str, str], str]  # from its title and its inside


def exported(contours: Contours, form: str) -> str | bytes:
    legend = [visible(text) for text in contours.legend]
    if form == "html":
        notes = "\n".join([f"<p>{escape(text)}</p>" for text in legend])
        return filled_in("contours.html", boxes=_marked_up(contours.program, _HTML), legend=notes)
    if _height(contours.program) > _MOST_ROWS["latex" if form == "latex" else "dot"]:
        raise LimitError(f"The diagram is too tall for {form}", hint="Text and HTML have no limit.")
    notes_rows = [[(row, "")] for text in legend for row in wrapped(text, _COLUMNS + 16)]
    if form == "latex":
        rows = [_CONTOUR, f"\\Tie{{\\vbox{{{_marked_up(contours.program, _LATEX)}}}}}"]
        rows += [f"\\Row{{\\strut\\Why{{{_tex(row)}}}}}" for row in notes_rows]
        return filled_in("derivation.tex", columns=str(_COLUMNS + 16), rows="\n".join(rows))
    notes = "".join([_cell(f'<font point-size="9">{_dot_text(row)}</font>') for row in notes_rows])
    label = f'<table border="0" cellspacing="0">{_marked_up(contours.program, _DOT)}{notes}</table>'
    node = f'program [shape=plain, fontname="monospace", fontsize=12, label=<{label}>]'
    source = f"digraph contours {{\n  pad=0.15\n  {node}\n}}\n"
    return source if form == "dot" else drawn(source, form, "dot")


def _height(contour: Contour, depth: int = 0) -> int:
    _check(depth)
    return sum(
        _height(item, depth + 1) + 1
        if isinstance(item, Contour)
        else len(lay_out(item, _COLUMNS - 2 * depth))
        for item in contour.inside
    )


def _check(depth: int) -> None:
    if depth > _DEEPEST:
        raise LimitError(f"The contours nest over {_DEEPEST} deep", hint="Text has no such limit.")


def _marked_up(contour: Contour, markup: _Markup, depth: int = 0) -> str:
    _check(depth)
    parts: list[str] = []
    for item in contour.inside:
        if isinstance(item, Contour):
            parts.append(markup.box(title_of(item), _marked_up(item, markup, depth + 1)))
        else:
            parts += map(markup.row, lay_out(item, _COLUMNS - 2 * depth))
    return "".join(parts)


def _html_row(row: Row) -> str:
    pieces = [f"<b>{escape(text)}</b>" if role else escape(text) for text, role in row]
    return f"<pre>{''.join(pieces)}</pre>\n"


def _tex(row: Row) -> str:
    return "".join([tex_of(one, ("", "")) for one in fitted([row], 1000)])


def _dot_text(row: Row) -> str:
    def text(piece: str) -> str:
        """Graphviz reads backslashes in a label, and pygraphviz searches it for `charset`."""
        return escape(piece).replace("\\", "\\\\").replace("charset", "&#99;harset")

    return "".join(
        [f'<font color="{_INK}">{text(one)}</font>' if role else text(one) for one, role in row]
    )


def _cell(inside: str) -> str:
    return f'<tr><td align="left">{inside}</td></tr>'


def _dot_box(title: str, inside: str) -> str:
    head = _cell(f'<font point-size="10">{_dot_text([(title, "name")])}</font>')
    look = f'border="1" cellborder="0" cellspacing="2" color="{_INK}" align="left"'
    return _cell(f"<table {look}>{head}{inside}</table>")


_CONTOUR = r"\def\Contour#1#2{\hbox{\fbox{\vbox{\hbox{\strut\Why{#1}}#2}}}\kern2pt}"
_INK = "#1a5fb4"
_HTML = _Markup(
    _html_row,
    lambda title, inside: f"<fieldset><legend>{escape(title)}</legend>\n{inside}</fieldset>\n",
)
_LATEX = _Markup(
    lambda row: f"\\hbox{{\\strut {_tex(row)}}}%\n",
    lambda title, inside: f"\\Contour{{{_tex([(title, '')])}}}{{%\n{inside}}}%\n",
)
_DOT = _Markup(lambda row: _cell(_dot_text(row)), _dot_box)
