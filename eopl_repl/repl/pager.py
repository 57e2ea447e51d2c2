"""Long output, a screenful at a time.

The rows go to the terminal itself, not to a screen of their own. So the first come at once, the
rest are not made until they are wanted, and all stay to be scrolled through and copied.
"""

import sys
from collections import deque
from collections.abc import Iterable, Iterator, Sized
from enum import Enum, auto
from itertools import chain

from prompt_toolkit.application import Application, get_app_session
from prompt_toolkit.input.typeahead import get_typeahead, store_typeahead
from prompt_toolkit.key_binding import KeyBindings, KeyPress, KeyPressEvent
from prompt_toolkit.layout import FormattedTextControl, Layout, Window

from eopl_repl.errors import count
from eopl_repl.machine.clock import paused
from eopl_repl.render.output import Output
from eopl_repl.repl.keyboard import interrupts
from eopl_repl.syntax.rows import Row, plain, width_of


class PagerChoice(Enum):
    PAGE = auto()
    LINE = auto()
    ALL = auto()
    END = auto()
    STOP = auto()


_ANSWERS = {
    **dict.fromkeys((" ", "pagedown", "f"), PagerChoice.PAGE),
    **dict.fromkeys(("c-m", "c-j", "down", "j"), PagerChoice.LINE),
    "a": PagerChoice.ALL,
    **dict.fromkeys(("q", "Q", "G", "end", "escape", "c-d"), PagerChoice.END),
    "c-c": PagerChoice.STOP,
}
_QUESTIONS = (
    " More: Space a page, Enter a line, a all, q skip to the end, Ctrl-C stop ",
    " More: Space, Enter, a all, q end ",
)
_ENDING = 10  # rows kept of the last thing skipped


class PagedOutput(Output):
    def show_long(self, rows: Iterable[Row]) -> None:
        if not self.is_terminal:
            self.show(rows)
            return
        typed_ahead: list[KeyPress] = []
        try:
            self.show(_paged(rows, typed_ahead))
        finally:
            store_typeahead(get_app_session().input, typed_ahead)

    def complain(self, rows: Iterable[Row]) -> None:
        if isinstance(sys.exception(), KeyboardInterrupt) and self.is_terminal:
            # The terminal drops its pending output at Ctrl-C, which can leave half a row.
            self.end_line()
            _rewrite_row("")
        super().complain(rows)


def _paged(rows: Iterable[Row], typed_ahead: list[KeyPress]) -> Iterator[Row]:
    size = get_app_session().output.get_size
    room, has_asked = size().rows - 1, False
    rest = iter(rows)
    for row in rest:
        height = max(-(-width_of(plain(row).rstrip()) // size().columns), 1)
        if height > room:
            if not has_asked:
                typed_ahead += _waiting_keys()  # they were meant for the prompt
                has_asked = True
            with paused():
                answer = _ask()
            if answer is PagerChoice.STOP:
                raise KeyboardInterrupt
            if answer is PagerChoice.ALL:
                yield from chain([row], rest)
                return
            if answer is PagerChoice.END:
                if not isinstance(rows, Sized):  # a running program is making them
                    yield from _ending(chain([row], rest))
                return
            room = height if answer is PagerChoice.LINE else size().rows - 2
        room -= height
        yield row


def _ending(rows: Iterator[Row]) -> Iterator[Row]:
    """Let the program finish, and give the last thing that it shows: a trace's result."""
    last: deque[Row] = deque(maxlen=_ENDING)
    total = 0
    _rewrite_row("Running to the end. Ctrl-C stops.")
    try:
        for row in rows:
            total += 1
            if plain(row)[:1].strip():  # what is indented goes with the row above
                last.clear()
            last.append(row)
    finally:
        _rewrite_row("")
    if total > len(last):
        yield [(f"  ...  ; {count(total - len(last), 'row')} skipped", "note")]
    yield from last


def _rewrite_row(text: str) -> None:
    screen = get_app_session().output
    screen.reset_attributes()
    screen.write(f"\r{text[: screen.get_size().columns - 1]}")
    screen.erase_end_of_line()
    screen.flush()


def _waiting_keys() -> list[KeyPress]:
    keyboard = get_app_session().input
    keys = get_typeahead(keyboard)
    with keyboard.raw_mode():
        while more := keyboard.read_keys():
            keys += more
    return keys


def _ask() -> PagerChoice:
    bindings = KeyBindings()
    for key, answer in _ANSWERS.items():

        @bindings.add(key)
        def leave(event: KeyPressEvent, answer: PagerChoice = answer) -> None:
            event.app.exit(result=answer)

    columns = get_app_session().output.get_size().columns
    question = next((text for text in _QUESTIONS if len(text) < columns), _QUESTIONS[-1])
    line = Window(FormattedTextControl([("reverse", question)], show_cursor=False), height=1)
    asking = Application[PagerChoice](Layout(line), key_bindings=bindings, erase_when_done=True)
    try:
        with interrupts(False):
            return asking.run(handle_sigint=False)
    except EOFError:  # the terminal has gone
        return PagerChoice.STOP
