"""`type`: a program's type, its typing derivation, or the equations that give it."""

from contextlib import closing

from eopl_repl.commands.options import JSON, Request, read_operand
from eopl_repl.errors import EoplError, UsageError, bugs_as_errors
from eopl_repl.render.errors import error_rows
from eopl_repl.session.state import Session
from eopl_repl.syntax.source import Source

OPTIONS = (JSON,)
SHOWN_SETTINGS = ("lang", "polymorphism", "env", "envs", "max-lines", "width")


def main(session: Session, request: Request) -> int:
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
