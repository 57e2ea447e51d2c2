"""The REPL at a terminal: read an entry, carry it out, and go round again."""

import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

from prompt_toolkit.application import create_app_session
from prompt_toolkit.output import create_output
from prompt_toolkit.utils import is_dumb_terminal

from eopl_repl.commands.entries import INTERRUPTED, guarded, perform
from eopl_repl.commands.prompts import prompts_for
from eopl_repl.render.errors import prose_rows
from eopl_repl.render.output import Output
from eopl_repl.repl.editor import Editor
from eopl_repl.repl.history import EntryHistory, history_path
from eopl_repl.repl.keyboard import allow_interrupts, interrupts, no_echo
from eopl_repl.repl.pager import PagedOutput
from eopl_repl.repl.typed import entries_in, is_finished
from eopl_repl.session.state import Session
from eopl_repl.syntax.rows import Row, paragraph

_GREETINGS = (
    "Essentials of Programming Languages. :help lists the commands; Ctrl-D leaves.",
    "EOPL. :help explains; Ctrl-D leaves.",
)


def interact(session: Session, begin: Callable[[], int]) -> int:
    """`begin` runs the start-up file. Where results are redirected, the prompt uses stderr."""
    screen = Output(sys.stdout if sys.stdout.isatty() else sys.stderr)
    if is_dumb_terminal() or not screen.is_terminal:
        session.output = _PlainOutput()
        _read_eval_print(session, begin, screen, lambda: _read_plainly(session, screen))
        return 0
    with create_app_session(output=create_output(screen.results)), no_echo():
        session.output = PagedOutput()
        history = EntryHistory(history_path())
        editor = Editor(session, history)
        warned = False

        def read() -> str:
            nonlocal warned
            if history.failure and not warned:
                note = f"History is not saved in {history.path}: {history.failure.strerror}."
                screen.show(prose_rows(note, screen.page(session.settings), "note"))
                warned = True
            return editor.read()

        _read_eval_print(session, begin, screen, read)
    return 0


def _read_eval_print(
    session: Session, begin: Callable[[], int], screen: Output, read: Callable[[], str]
) -> None:
    begin()  # first, since the file may choose the language that the banner speaks of
    width = screen.page(session.settings).width
    greeting = next((text for text in _GREETINGS if len(text) <= width), _GREETINGS[-1])
    example = paragraph(f":trace {session.language.example}", width, "program", ("Try  ", ""))
    screen.show([*paragraph(greeting, width), *example])
    with interrupts(False), suppress(EOFError):
        while not session.ended:
            try:
                session.output.results.flush()
                text = read()
                with interrupts(True):
                    guarded(session, partial(_perform_all, session, text))
            except KeyboardInterrupt:
                # Ctrl-C may have come just as interrupts were being switched off.
                allow_interrupts(False)


def _perform_all(session: Session, text: str) -> None:
    # `(exit)` alone quits, as in every Scheme. At the end of a pasted program it ends only that.
    if text.strip() == "(exit)" and "exit" not in session.language.bound_names(session.scope().env):
        text = ":quit"
    for entry in entries_in(session, text):
        if perform(session, entry) == INTERRUPTED or session.ended:
            return


class _PlainOutput(Output):
    def complain(self, rows: Iterable[Row]) -> None:
        if isinstance(sys.exception(), KeyboardInterrupt) and self.errors.isatty():
            rows = [[], *rows]  # the terminal has echoed ^C, and cannot erase it
        super().complain(rows)


def _read_plainly(session: Session, screen: Output) -> str:
    """Read an entry on a terminal that cannot move its cursor, such as an Emacs shell."""
    first, more = prompts_for(session.settings.lang)
    text = ""
    while True:
        screen.results.write(more if text else first)
        screen.results.flush()
        try:
            with interrupts(True):
                line = sys.stdin.buffer.readline().decode(sys.stdin.encoding, "replace")
            if not (line or text):
                raise EOFError
        except (KeyboardInterrupt, EOFError):
            screen.results.write("\n")
            raise
        text += line.replace("\r\n", "\n")
        if not line:
            screen.results.write("\n")
        if not line or text.endswith("\n\n\n") or is_finished(session, text):
            return text
