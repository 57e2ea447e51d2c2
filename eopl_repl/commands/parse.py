"""`parse`: the abstract syntax of a program."""

from collections.abc import Iterator

from eopl_repl.commands.advice import note_lambda
from eopl_repl.commands.delivery import ENDINGS, FORMAT, Medium, deliver
from eopl_repl.commands.options import OUTPUT, Request
from eopl_repl.errors import UsageError
from eopl_repl.languages.let.language import LetLanguage
from eopl_repl.languages.program import Program
from eopl_repl.render.syntax_tree import constructor_rows, syntax_tree_rows
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.session.state import Session
from eopl_repl.settings import Setting
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.phrases import phrase_doc
from eopl_repl.syntax.rows import Page, Row

_CONTOURS = "contours"
_FORMATS = (*FORMAT.choices, "dot", "svg", "png")
_ENDINGS = {**ENDINGS, ".gv": "dot"}

OPTIONS = (
    Setting(
        "view",
        "the book's constructors, a drawing, the program unparsed, or its contour diagram",
        ("constructors", "tree", "source", _CONTOURS),
    ),
    Setting("format", "dot, svg and png are for the contour diagram", _FORMATS),
    OUTPUT,
)


def main(session: Session, request: Request) -> None:
    view, form = request.options.get("view", "constructors"), request.format(_FORMATS, _ENDINGS)
    if form not in FORMAT.choices and view != _CONTOURS:
        summary = f"The {view} view is rows of text, so it has no {form} format"
        raise UsageError(summary, hint=f"It has LaTeX and HTML. --view {_CONTOURS} is a picture.")
    program = session.parsed(request.source(session), request.changes)
    note_lambda(session, program)
    if view == _CONTOURS:
        _draw_contours(session, request, program, form)
    else:
        medium = Medium(session, request, view, form)
        medium.show(_rows(program, view, medium.page), program.language)


def _draw_contours(session: Session, request: Request, program: Program, form: str) -> None:
    from eopl_repl.derivation.contours import contours_of
    from eopl_repl.render.contours import contour_rows

    if not isinstance(program.language, LetLanguage):
        hint = (
            "A macro may bind names that its text does not show. For lambda alone, add --lang lc. "
            "`diagram` draws the frames of a run."
        )
        raise UsageError(
            f"Contours are for lc and the LET family, not {program.settings.lang}", hint=hint
        )
    (exp,) = program.expressions
    assert isinstance(exp, LetForm)
    names = [name for frame in program.env.frames() for name in frame.names()]
    contours = contours_of(exp, names)
    if form == "text":
        medium = Medium(session, request, form=form)
        medium.show_text(contour_rows(contours, medium.page))
    else:
        from eopl_repl.render.contours.exports import exported

        deliver(session, request, [exported(contours, form)])


def _rows(program: Program, view: str, page: Page) -> Iterator[Row]:
    for index, exp in enumerate(program.expressions):
        if view == "source":
            yield from lay_out(phrase_doc(program.language.whole(exp)), page.width)
        elif view == "tree":
            if index:
                yield []
            yield from syntax_tree_rows(exp, page)
        else:
            yield from constructor_rows(exp, page)
