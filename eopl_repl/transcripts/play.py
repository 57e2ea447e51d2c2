"""`replay --play`: a transcript shown entry by entry, with its results worked out live."""

import sys
from collections.abc import Iterator, Sequence

from eopl_repl.session.state import Session
from eopl_repl.syntax.rows import Row
from eopl_repl.transcripts.format import Transcript, printable
from eopl_repl.transcripts.recording import Recorder
from eopl_repl.transcripts.replay import replayer_for


def play(session: Session, transcripts: Sequence[Transcript], most: int) -> None:
    """With nobody at a keyboard, it shows everything at once."""
    attended = session.output.is_terminal and sys.stdin.isatty()
    for transcript in transcripts:
        for rows in _rows_and_pauses(session, transcript, most):
            if rows is not None:
                session.output.show(rows)
            elif attended and not _goes_on():
                return


def _rows_and_pauses(
    session: Session, transcript: Transcript, most: int
) -> Iterator[list[Row] | None]:
    """The rows to show, with None for each pause. A pause before each answer lets a class guess."""
    replayer = replayer_for(transcript, most, Recorder(session.page()))
    for number, entry in enumerate(transcript.entries):
        if number:
            yield [[]]
        yield _rows(entry.comments, "note") + _rows(entry.typed, "heading")
        yield None
        printed = replayer.answer_to(entry)
        rows = _rows(entry.output, "") if printed is None else [line.row for line in printed]
        yield rows
        if rows and (entry is not transcript.entries[-1] or transcript.closing):
            yield None  # so that the next entry does not push a long answer off the screen
    if transcript.closing:
        yield [[], *_rows(transcript.closing, "note")]


def _rows(lines: Sequence[str], role: str) -> list[Row]:
    return [[(printable(line), role)] for line in lines]


def _goes_on() -> bool:
    from prompt_toolkit import Application
    from prompt_toolkit.key_binding import KeyBindings
    from prompt_toolkit.layout import FormattedTextControl, Layout, Window

    keys = KeyBindings()
    keys.add("<any>")(lambda event: event.app.exit(True))
    keys.add("c-c")(lambda event: event.app.exit(exception=KeyboardInterrupt))
    for key in ("q", "c-d"):
        keys.add(key)(lambda event: event.app.exit(False))
    cue = FormattedTextControl([("italic", "(any key goes on, q stops)")], show_cursor=False)
    layout = Layout(Window(cue, height=1))
    return Application[bool](layout, key_bindings=keys, erase_when_done=True).run()
