"""A command's result, sent to the screen or to the file that `-o` names."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice

from eopl_repl.commands.options import OUTPUT, Request
from eopl_repl.errors import EoplError, UsageError
from eopl_repl.languages.language import Language
from eopl_repl.render.errors import error_rows
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.session.state import Session
from eopl_repl.settings import PLAIN_WIDTH, SCREEN_LINES, Setting
from eopl_repl.syntax.rows import Page, Row, plain, visible

# Every view has these, since every view is rows.
FORMAT = Setting("format", "for reading, for homework, or for a browser", ("text", "latex", "html"))
ENDINGS = {".tex": "latex", ".htm": "html"}

_ROWS_A_WRITE = 256
_LATEX_COLUMNS = {"tree": 100}
_MOST_LATEX_COLUMNS = 200  # more would be too small to read


class Medium:
    """The screen, a text file, a LaTeX document or a web page, and how much fits on it."""

    def __init__(
        self, session: Session, request: Request, view: str = "", form: str | None = None
    ) -> None:
        self._session, self._deliver = session, partial(deliver, session, request)
        self.form = form or request.format(FORMAT.choices, ENDINGS)
        settings = session.settings.changed(request.changes)
        self.is_screen = self.form == "text" and not destination(request)
        self.max_lines = settings.max_lines or 0
        if self.is_screen and settings.max_lines is None:
            self.max_lines = SCREEN_LINES
        self.budget = session.budget(settings) if self.form == "text" else RowBudget()
        # A file owes nothing to the terminal that it was written from.
        self.page = Page(settings.width or PLAIN_WIDTH, settings.ascii)
        if self.is_screen:
            self.page = session.page(request.changes)
        elif self.form == "latex":
            columns = settings.width or _LATEX_COLUMNS.get(view, PLAIN_WIDTH)
            self.page = Page(min(columns, _MOST_LATEX_COLUMNS))

    def fit(self, rows: list[Row], width: int) -> list[Row]:
        """Cut rows to a width. A figure needs this, as it must know how wide each row will be."""
        from eopl_repl.render.figures import chopped
        from eopl_repl.render.latex_text import fitted

        return (fitted if self.form == "latex" else chopped)(rows, width)

    def show_text(self, rows: Iterable[Row]) -> None:
        if self.is_screen:
            self._session.output.show_long(rows)
        else:
            texts = (f"{plain(row).rstrip()}\n" for row in rows)
            self._deliver(iter(lambda: "".join(islice(texts, _ROWS_A_WRITE)), ""))

    def show(
        self,
        rows: Iterable[Row],
        language: Language,
        fault: Callable[[], EoplError | None] = lambda: None,
    ) -> None:
        """Show the rows. A document ends with the fault, known only once the rows are drawn."""
        if self.form == "text":
            return self.show_text(rows)
        whole = list(rows)
        if error := fault():
            whole += [[], *error_rows(error, self.page)]
        if self.form == "latex":
            from eopl_repl.render.latex import latex_document

            return self._deliver([latex_document(whole, self.page, language.quotes)])
        from eopl_repl.render.html.static_page import static_page

        source = self._session.last
        return self._deliver([static_page(whole, source.name if source else None, language.name)])


def destination(request: Request) -> str | None:
    path: str | None = request.options.get(OUTPUT.name)
    return None if path == "-" else path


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
