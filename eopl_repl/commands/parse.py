"""`parse`: the abstract syntax of a program."""

from collections.abc import Iterator

from eopl_repl.commands.advice import note_lambda
from eopl_repl.commands.options import Request
from eopl_repl.languages.program import Program
from eopl_repl.render.syntax_tree import constructor_rows, syntax_tree_rows
from eopl_repl.session.state import Session
from eopl_repl.settings import Setting
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.phrases import phrase_doc
from eopl_repl.syntax.rows import Page, Row

OPTIONS = (
    Setting(
        "view",
        "the book's constructors, a drawing, or the program unparsed",
        ("constructors", "tree", "source"),
    ),
)


def main(session: Session, request: Request) -> None:
    program = session.parsed(request.source(session), request.changes)
    note_lambda(session, program)
    view = request.options.get("view", "constructors")
    session.output.show_long(_rows(program, view, session.page(request.changes)))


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
