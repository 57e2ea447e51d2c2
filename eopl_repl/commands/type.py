"""`type`: a program's type, its typing derivation, or the equations that give it."""

from collections.abc import Iterable, Iterator

from eopl_repl.commands.delivery import FORMAT, Medium
from eopl_repl.commands.options import JSON, OUTPUT, Request
from eopl_repl.commands.run import answer_or_fault, for_each_source
from eopl_repl.errors import UsageError
from eopl_repl.render.errors import error_rows
from eopl_repl.session.state import Session
from eopl_repl.settings import Setting
from eopl_repl.syntax.rows import Row, paragraph
from eopl_repl.syntax.source import Source

_VIEW = Setting(
    "view",
    "the type, its derivation, or the equations of section 7.4 and their solution",
    ("type", "tree", "equations"),
)

OPTIONS = (_VIEW, FORMAT, OUTPUT, JSON)
SHOWN_SETTINGS = ("lang", "polymorphism", "env", "envs", "max-lines", "width")


def main(session: Session, request: Request) -> int:
    medium = Medium(session, request)
    view = request.options.get(_VIEW.name, "type" if medium.form == "text" else "tree")
    if view != "type" or not medium.is_screen:
        if request.options.get(JSON.name):
            raise UsageError("--json gives the type alone, so it has no view and no export")
        source = request.source(session)
        session.guard(request.changes, lambda: _show(session, request, source, view))
        return 0
    operands = request.operands or [request.source(session)]
    return for_each_source(session, operands, lambda own, one: _answer(own, request, one))


def _answer(session: Session, request: Request, operand: str | Source) -> int:
    def infer(source: Source) -> str:
        inference = session.parsed(source, request.changes).inference()
        inference.solve()
        return inference.answer()

    written, fault = answer_or_fault(session, request, operand, infer)
    if request.options.get(JSON.name):
        file = operand if isinstance(operand, str) else operand.name
        session.output.emit_json(
            {"file": file, "type": written, "error": fault and fault.as_json()}
        )
    elif fault:
        session.output.complain(error_rows(fault, session.page(request.changes)))
    else:
        session.output.say(written or "")
    return fault.status if fault else 0


def _show(session: Session, request: Request, source: Source, view: str) -> None:
    from eopl_repl.render.types.equations import equation_blocks
    from eopl_repl.render.types.tree import tree_blocks

    program = session.parsed(source, request.changes)
    inference, settings = program.inference(), program.settings
    if view != "equations":
        inference.solve()  # a program with no type has no derivation
    medium = Medium(session, request, view)
    blocks_of = tree_blocks if view == "tree" else equation_blocks
    rows = (
        paragraph(inference.answer(), medium.page.width, "type")
        if view == "type"
        else _spaced(blocks_of(inference, settings, medium.page, medium.max_lines, medium.fit))
    )
    medium.show(rows, program.language, lambda: inference.error)
    if inference.error:
        raise inference.error


def _spaced(blocks: Iterable[list[Row]]) -> Iterator[Row]:
    for index, block in enumerate(blocks):
        yield from [[], *block] if index else block
