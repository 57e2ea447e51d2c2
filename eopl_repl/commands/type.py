"""`type`: a program's type, its typing derivation, or the equations that give it."""

from collections.abc import Iterable, Iterator
from contextlib import closing

from eopl_repl.commands.delivery import deliver, deliver_rows, destination, page_for
from eopl_repl.commands.options import JSON, OUTPUT, Request, read_operand
from eopl_repl.errors import EoplError, UsageError, bugs_as_errors
from eopl_repl.render.errors import error_rows
from eopl_repl.session.state import Session
from eopl_repl.settings import SCREEN_LINES, Setting
from eopl_repl.syntax.rows import Row
from eopl_repl.syntax.source import Source

_VIEW = Setting(
    "view",
    "the type, its derivation, or the equations of section 7.4 and their solution",
    ("type", "tree", "equations"),
)
_FORMAT = Setting("format", "for reading, or a view for homework", ("text", "latex"))

OPTIONS = (_VIEW, _FORMAT, OUTPUT, JSON)
SHOWN_SETTINGS = ("lang", "polymorphism", "env", "envs", "max-lines", "width")


def main(session: Session, request: Request) -> int:
    form = request.format(_FORMAT.choices, {".tex": "latex"})
    view = request.options.get(_VIEW.name, "tree" if form == "latex" else "type")
    if view != "type":
        if request.options.get(JSON.name):
            raise UsageError(f"--json gives the type alone, and not the {view} view")
        source = request.source(session)
        session.guard(request.changes, lambda: _show(session, request, source, view, form))
        return 0
    if form != "text" or destination(request):
        raise UsageError("Only a view is exported", hint="Add --view tree or --view equations.")
    operands = request.operands or [request.source(session)]
    if len(operands) == 1:  # in the REPL, it sees the session's bindings as every twin does
        return _answer(session, request, operands[0])
    statuses = []
    for operand in operands:
        with closing(session.fresh()) as own:
            statuses.append(_answer(own, request, operand))
        session.output.results.flush()
    return max(statuses)


def _answer(session: Session, request: Request, operand: str | Source) -> int:
    def infer() -> str:
        inference = session.parsed(source, request.changes).inference()
        inference.solve()
        return inference.answer()

    written = fault = None
    try:
        source = session.last = read_operand(operand, session)
        with bugs_as_errors():
            written = session.guard(request.changes, infer)
    except EoplError as error:
        if isinstance(error, UsageError) and len(request.operands) < 2:
            raise
        fault = error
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


def _show(session: Session, request: Request, source: Source, view: str, form: str) -> None:
    from eopl_repl.render.figures import chopped
    from eopl_repl.render.latex import document_of, latex_page
    from eopl_repl.render.latex_text import fitted
    from eopl_repl.render.types.equations import equation_blocks
    from eopl_repl.render.types.tree import tree_blocks

    program = session.parsed(source, request.changes)
    inference, settings = program.inference(), program.settings
    if view == "tree":
        inference.solve()  # a program with no type has no derivation
    max_lines = settings.max_lines
    if max_lines is None:
        max_lines = SCREEN_LINES if form == "text" and not destination(request) else 0
    blocks_of = tree_blocks if view == "tree" else equation_blocks
    if form == "text":
        blocks = blocks_of(inference, settings, page_for(session, request), max_lines, chopped)
        deliver_rows(session, request, (row for block in _spaced(blocks) for row in block))
    else:
        page = latex_page(settings, view)
        whole = list(blocks_of(inference, settings, page, max_lines, fitted))
        whole += [error_rows(inference.error, page)] if inference.error else []
        deliver(session, request, [document_of(_spaced(whole), page, program.language.quotes)])
    if inference.error:
        raise inference.error


def _spaced(blocks: Iterable[list[Row]]) -> Iterator[list[Row]]:
    for index, block in enumerate(blocks):
        if index:
            yield [[]]
        yield block
