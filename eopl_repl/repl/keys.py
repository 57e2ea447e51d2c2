"""What Enter, Tab and Ctrl-D do at the prompt."""

import re

from prompt_toolkit.application import get_app
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import Condition, completion_is_selected, has_completions, has_focus
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys

from eopl_repl.repl.indentation import STEP, indentation
from eopl_repl.repl.typed import fault_in, is_finished
from eopl_repl.session.state import Session

_EMPTY_END = re.compile(r"\n\s*+\Z")
_TWO_EMPTY_LINES = re.compile(r"\n[ \t]*\n[ \t]*\Z")


@Condition
def is_giving_up() -> bool:
    """Whether Enter would now submit the entry as it stands."""
    document = get_app().current_buffer.document
    return not document.current_line.strip() and bool(
        _TWO_EMPTY_LINES.search(document.text_before_cursor[-1000:])
    )


@Condition
def _is_pasting() -> bool:
    """Without bracketed paste, the only sign of a paste is that more keys are already here."""
    return any(press.key != Keys.CPRResponse for press in get_app().key_processor.input_queue)


@Condition
def _is_in_margin() -> bool:
    document = get_app().current_buffer.document
    return document.cursor_position_row > 0 and not document.current_line_before_cursor.strip()


@Condition
def _is_at_end() -> bool:
    return get_app().current_buffer.document.is_cursor_at_the_end


def key_bindings(session: Session) -> KeyBindings:
    bindings = KeyBindings()
    editing = has_focus(DEFAULT_BUFFER)

    @bindings.add("enter", filter=editing)
    def enter(event: KeyPressEvent) -> None:
        if completion_is_selected():
            event.current_buffer.complete_state = None
        elif _is_ready(session, event.current_buffer.text):
            submit(event)
        else:
            new_line(event)

    @bindings.add("c-d", filter=editing & _is_in_margin & _is_at_end)
    def submit(event: KeyPressEvent) -> None:
        event.current_buffer.text = _EMPTY_END.sub("", event.current_buffer.text)
        event.current_buffer.validate_and_handle()

    @bindings.add("escape", "enter", filter=editing)
    def new_line(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        column = 0 if _is_pasting() else indentation(session, buffer.document.text_before_cursor)
        buffer.insert_text("\n" + " " * min(column, event.app.output.get_size().columns // 2))

    @bindings.add("tab", filter=editing & _is_in_margin)
    def indent(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text(" " * STEP)

    @bindings.add("tab", filter=editing & ~_is_in_margin & ~has_completions)
    def complete(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        offers = list(buffer.completer.get_completions(buffer.document, CompleteEvent()))
        if len(offers) == 1:  # prompt_toolkit would open a menu for one that adds a quote
            buffer.apply_completion(offers[0])
        else:
            buffer.start_completion(insert_common_part=True)

    return bindings


def _is_ready(session: Session, text: str) -> bool:
    if _is_pasting():  # the rest of a wrong program belongs to it too
        return is_finished(session, text) and not fault_in(session, text)
    return is_giving_up() or is_finished(session, text)
