"""The line editor: prompt_toolkit, with our keys, colours, completion and history."""

import asyncio
from typing import Any

from prompt_toolkit import PromptSession
from prompt_toolkit.filters import is_done
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.history import History
from prompt_toolkit.layout.processors import AfterInput, ConditionalProcessor, TabsProcessor

from eopl_repl.commands.entries import guarded
from eopl_repl.commands.prompts import prompts_for
from eopl_repl.repl.completion import EntryCompleter
from eopl_repl.repl.highlighting import Highlighter
from eopl_repl.repl.keys import is_giving_up, key_bindings
from eopl_repl.repl.style import look
from eopl_repl.session.state import Session

_WAY_OUT = "(Enter again shows what is missing)"


class Editor(PromptSession[str]):
    def __init__(self, session: Session, history: History) -> None:
        self._session = session
        self._fault: BaseException | None = None
        highlighter = Highlighter(session)
        super().__init__(
            lambda: [(look("heading"), prompts_for(session.settings.lang).first)],
            prompt_continuation=self._margin,
            multiline=True,
            history=history,
            lexer=highlighter,
            include_default_pygments_style=False,
            input_processors=[
                highlighter,
                TabsProcessor(char1=" ", char2=" "),
                ConditionalProcessor(AfterInput(_WAY_OUT, look("note")), is_giving_up & ~is_done),
            ],
            completer=EntryCompleter(session),
            complete_while_typing=False,
            key_bindings=key_bindings(session),
            enable_suspend=True,
        )

    def read(self) -> str:
        """The text that the user submits. A fault of ours is reported, and leaves it in history."""
        text = self.prompt(
            handle_sigint=False,  # while it reads, Ctrl-C comes as a key
            set_exception_handler=False,  # prompt_toolkit's own would print a traceback
            pre_run=lambda: asyncio.get_running_loop().set_exception_handler(self._give_up),
        )
        guarded(self._session, self._raise_fault)
        return text

    def _margin(self, width: int, number: int, wraps: int) -> StyleAndTextTuples:
        more = prompts_for(self._session.settings.lang).more
        return [(look("reason"), " " * width if wraps else more)]

    def _give_up(self, loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
        if self.app.future and not self.app.is_done:
            self._fault = context.get("exception")
            self.default_buffer.reset(append_to_history=True)
            self.app.exit(result="")

    def _raise_fault(self) -> None:
        fault, self._fault = self._fault, None
        if fault:
            raise fault
