"""`step`: open the stepper on a program, and leave the session as it was."""

import os
import sys

from eopl_repl.commands.entries import INTERRUPTED
from eopl_repl.commands.options import Request
from eopl_repl.errors import UsageError
from eopl_repl.repl.stepper.controls import Stepper
from eopl_repl.session.state import Session
from eopl_repl.settings import Setting
from eopl_repl.stepper.walk import walking

OPTIONS: tuple[Setting, ...] = ()
SHOWN_SETTINGS = ("style", "detail", "envs", "fold", "max-steps", "ascii")


def main(session: Session, request: Request) -> int:
    _need_terminal(session, request)
    ascii = session.page(request.changes).ascii
    program = session.program(request.source(session), {**request.changes, "ascii": ascii})

    from prompt_toolkit.input import create_input  # not for --help or an error

    from eopl_repl.repl.stepper.app import App

    with walking(program) as walk:
        stepper = Stepper(walk, ascii)
        App(stepper, create_input(always_prefer_tty=True)).run()
        error = walk.error
    if program.language.keeps_state:
        session.output.say(
            "Stepping only looks: what the program defined or changed is undone.", "note"
        )
    if stepper.interrupted:
        return INTERRUPTED
    if error:
        raise error
    return 0


def _need_terminal(session: Session, request: Request) -> None:
    # With the program on standard input, keys are read from the terminal that is written to.
    has_keys = sys.stdin.isatty() or "-" in request.operands
    if not (has_keys and session.output.is_terminal) or os.environ.get("TERM") == "dumb":
        hint = "trace prints the same derivation, and needs none."
        raise UsageError("step needs a terminal", hint=hint)
