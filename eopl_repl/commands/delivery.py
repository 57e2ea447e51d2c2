"""A command's result, sent to the screen or to the file that `-o` names."""

from collections.abc import Iterable

from eopl_repl.commands.options import OUTPUT, Request
from eopl_repl.errors import UsageError
from eopl_repl.session.state import Session
from eopl_repl.settings import PLAIN_WIDTH
from eopl_repl.syntax.rows import Page, Row, plain, visible


def destination(request: Request) -> str | None:
    path: str | None = request.options.get(OUTPUT.name)
    return None if path == "-" else path


def page_for(session: Session, request: Request) -> Page:
    """A file owes nothing to the terminal that it was written from."""
    if destination(request) is None:
        return session.page(request.changes)
    settings = session.settings.changed(request.changes)
    return Page(settings.width or PLAIN_WIDTH, settings.ascii)


def deliver_rows(session: Session, request: Request, rows: Iterable[Row]) -> None:
    if destination(request) is None:
        session.output.show_long(rows)
    else:
        deliver(session, request, (f"{plain(row).rstrip()}\n" for row in rows))


def deliver(session: Session, request: Request, chunks: Iterable[str | bytes]) -> None:
    path = destination(request)
    if path is not None:
        _refuse_own_source(session, path)
        session.files.write(path, chunks)
        session.output.complain([[("Wrote ", "note"), (visible(path), "note")]])
        return
    for chunk in chunks:
        if isinstance(chunk, str):
            session.output.emit_document(chunk)
        else:
            session.output.emit_bytes(chunk)


def _refuse_own_source(session: Session, path: str) -> None:
    name = session.last.name if session.last else None
    if name and session.files.is_same(name, path):
        raise UsageError(f"{path} is the program itself", hint="Give -o another name.")
