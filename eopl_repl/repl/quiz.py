"""`quiz`: ask for each next line of a derivation, and judge it."""

import os
import sys
from collections.abc import Callable
from contextlib import closing

from eopl_repl.checker.quiz import Tutor
from eopl_repl.commands.check import MAX_SKIP
from eopl_repl.commands.options import Request
from eopl_repl.commands.translate import to_translate
from eopl_repl.errors import UsageError
from eopl_repl.session.quiz import TUTORS, Quiz, tutor_for
from eopl_repl.session.state import Session
from eopl_repl.settings import Setting, switch

_TRANSLATE = switch("translate", "derive the nameless program, by translation-of")

_ASK = Setting("ask", "the kind of derivation; otherwise, that of the style", tuple(TUTORS))
OPTIONS = (_ASK, MAX_SKIP, _TRANSLATE)
SHOWN_SETTINGS = ("style", "detail", "ascii")


def main(session: Session, request: Request) -> None:
    if not (sys.stdin.isatty() and session.output.is_terminal) or os.environ.get("TERM") == "dumb":
        hint = "Without one, write the derivation in a file and give it to check."
        raise UsageError("quiz needs a terminal", hint=hint)
    page = session.page(request.changes)
    source, changes = request.source(session), {**request.changes, "ascii": page.ascii}
    if request.options.get(_TRANSLATE.name):
        program = to_translate(session, source, changes)
    else:
        program = session.program(source, changes)
    max_skip, ask = request.options.get(MAX_SKIP.name), request.options.get(_ASK.name)
    tutor = session.guard(request.changes, lambda: tutor_for(program, max_skip, ask))
    with closing(tutor):
        Quiz(tutor, session.output, page, program.settings.timeout).play(_prompt(tutor))


def _prompt(tutor: Tutor) -> Callable[[str], str]:
    from prompt_toolkit import PromptSession  # not for --help or an error
    from prompt_toolkit.history import InMemoryHistory
    from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

    keys = KeyBindings()

    @keys.add("enter")
    def _(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        is_term = buffer.text.strip() and not buffer.text.startswith(":")
        if is_term and tutor.goes_on(buffer.text) and not buffer.text.endswith("\n"):
            buffer.cursor_position = len(buffer.text)
            buffer.insert_text("\n")
        else:
            buffer.validate_and_handle()

    @keys.add("escape", "enter")
    def _(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text("\n")

    attempts: dict[str, list[str]] = {}

    def ask(above: str) -> str:
        tried = attempts.setdefault(above, [above])
        prompt: PromptSession[str] = PromptSession(
            "= ",
            multiline=True,
            key_bindings=keys,
            history=InMemoryHistory(tried),
            prompt_continuation="  ",
        )
        try:
            text = prompt.prompt()
        except KeyboardInterrupt:
            if not prompt.default_buffer.text:
                raise EOFError from None
            return ask(above)
        if text.strip() and not text.startswith(":"):
            tried.append(text)
        return text

    return ask
