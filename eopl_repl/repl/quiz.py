"""`quiz`: ask for each next line of a derivation, and judge it."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import closing, suppress

from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.notations import tutor_for
from eopl_repl.checker.tutor import Tutor
from eopl_repl.checker.value_of.student_writer import Where
from eopl_repl.commands.check import MAX_SKIP
from eopl_repl.commands.options import Request
from eopl_repl.commands.translate import to_translate
from eopl_repl.errors import EoplError, UnboundError, UsageError, count
from eopl_repl.machine.clock import timed
from eopl_repl.render.chain import line_rows, named_rows
from eopl_repl.render.errors import error_rows
from eopl_repl.render.output import Output
from eopl_repl.render.rules import equation_rows
from eopl_repl.render.verdicts import mistake_rows, said_rows
from eopl_repl.session.state import Session
from eopl_repl.settings import switch
from eopl_repl.syntax.layout import flat
from eopl_repl.syntax.rows import Page, plain
from eopl_repl.syntax.source import Source

_TRANSLATE = switch("translate", "derive the nameless program, by translation-of")

OPTIONS = (MAX_SKIP, _TRANSLATE)
SHOWN_SETTINGS = ("style", "detail", "ascii")

_KEYS = (
    "Write each next line. :hint helps, :show gives the line, :quit leaves. "
    "Up recalls the line above."
)


class Quiz:
    def __init__(
        self, tutor: Tutor, output: Output, page: Page, timeout: float | None = None
    ) -> None:
        self._timeout = timeout  # for judging each answer
        self._tutor = tutor
        self._output = output
        self._page = page
        self._right = self._wrong = self._given = 0
        self._ended = False
        self._above = plain(flat(tutor.first.term))

    def play(self, ask: Callable[[str], str]) -> None:
        """`ask` is given the line above, for the student to edit."""
        self._say(_KEYS if self._page.ascii else f"{_KEYS} {self._tutor.symbols}".strip())
        self._output.show([[], *line_rows(self._tutor.first, self._page)])
        asked: Sequence[str] = ()
        with suppress(EOFError):
            while not (self._ended or self._tutor.is_done):
                if (question := self._tutor.question) != asked:
                    self._output.show([[], *([(row, "")] for row in question)])
                    asked = question
                self._take(ask(self._above).strip())
        done = "Done" if self._ended or self._tutor.is_done else "Stopped"
        tally = f"{count(self._right, 'line')} right, {self._wrong} wrong, {self._given} shown."
        self._say(tally, (f"{done}: ", "heading"))

    def _take(self, text: str) -> None:
        if text in (":quit", ":q", ":exit", "quit"):
            raise EOFError
        if text in (":hint", ":h", "hint", "?"):
            self._hint()
        elif text in (":show", ":s", "show"):
            self._show()
        elif not text or text.startswith(":") or text == "help":
            self._say(_KEYS)
        else:
            try:
                timed(self._timeout, lambda: self._judge(text))
            except EoplError as error:
                if isinstance(error, UnboundError):
                    error.hint = f"{error.hint}, after the term and before Enter."
                self._output.show(error_rows(error, self._page))

    def _judge(self, text: str) -> None:
        outcome = self._tutor.answer(Source(text))
        if isinstance(outcome, Mistake):
            self._wrong += 1
            if not outcome.is_demand:  # what belongs there is the answer, so it is kept back
                finding = f"Look at the rule `{outcome.rule}`." if outcome.rule else ""
                outcome = outcome._replace(finding=finding, working=())
            self._output.show(mistake_rows(outcome, self._page, "Not yet: "))
        elif outcome is not None and not (self._tutor.moved or self._tutor.is_done):
            self._say("That is the line above again. Which rule applies next?")
        elif outcome is not None:
            self._right += 1
            self._above = text
            self._define(self._tutor.where)
            self._say(f"It skips {count(outcome, 'line')}." if outcome else "", ("Right. ", "good"))
            for note in self._tutor.notes:
                self._say(note, ("Note: ", "note"))

    def _hint(self) -> None:
        hint = self._tutor.hint()
        if hint is None:
            self._say("No rule gives a value here. Answer: error", ("Hint: ", "hint"))
            return
        said = hint.advice or f"Rewrite {plain(flat(hint.redex))} by the rule `{hint.rule}`."
        self._say(said, ("Hint: ", "hint"))
        self._define(hint.where)
        for equation in hint.equations:
            self._output.show(equation_rows(equation, self._page))

    def _show(self) -> None:
        self._given += 1
        try:
            written = self._tutor.reveal()
        except EoplError as error:
            self._output.show(error_rows(error, self._page))
            self._ended = True
            return
        self._above = plain(flat(written.term))
        self._output.show(line_rows(written, self._page))

    def _define(self, where: Where) -> None:
        for name, doc in where:
            self._output.show(named_rows([("    where ", ""), (name, "env")], doc, self._page))

    def _say(self, text: str, label: tuple[str, str] = ("", "")) -> None:
        self._output.show(said_rows(text, self._page, label))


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
    max_skip = request.options.get(MAX_SKIP.name)
    tutor = session.guard(request.changes, lambda: tutor_for(program, max_skip))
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
