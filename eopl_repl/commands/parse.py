"""`parse`: the abstract syntax of a program."""

from collections.abc import Iterator

from eopl_repl.commands.options import Request
from eopl_repl.languages.program import Program
from eopl_repl.machine.terms import Expression
from eopl_repl.session.state import Session
from eopl_repl.settings import Setting
from eopl_repl.syntax.layout import Doc, Text, lay_out, parenthesized
from eopl_repl.syntax.phrases import phrase_doc
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.rows import Page, Row

OPTIONS = (
    Setting(
        "view",
        "the book's constructors, a drawing, or the program unparsed",
        ("constructors", "tree", "source"),
    ),
)


def main(session: Session, request: Request) -> None:
    program = session.program(request.source(session), request.changes)
    view = request.options.get("view", "constructors")
    session.output.show_long(_rows(program, view, session.page(request.changes)))


def _rows(program: Program, view: str, page: Page) -> Iterator[Row]:
    for exp in program.expressions:
        if view == "source":
            yield from lay_out(phrase_doc(program.language.whole(exp)), page.width)
        else:
            with deep_recursion():
                doc = _constructors(exp)
            yield from lay_out(doc, page.width)


def _constructors(field: object) -> Doc:
    if isinstance(field, Expression):
        name, *fields = field.abstract()
        return parenthesized([Text(str(name), "name"), *[_constructors(f) for f in fields]])
    if isinstance(field, (list, tuple)):
        return parenthesized([_constructors(item) for item in field])
    return Text(str(field))
