"""Running a transcript's entries in a confined session."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from eopl_repl.commands.entries import INTERRUPTED, command_of, is_complete, perform, split_command
from eopl_repl.commands.options import TEXT_FLAG, from_line, from_words
from eopl_repl.commands.table import Command
from eopl_repl.commands.words import words_of
from eopl_repl.errors import EoplError, InputError
from eopl_repl.languages.program import Program
from eopl_repl.machine.clock import check_time
from eopl_repl.machine.values import Value
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.session.state import Changes, Session
from eopl_repl.settings import TRACE_STEPS, Settings
from eopl_repl.syntax.source import Source
from eopl_repl.transcripts.comparison import agrees
from eopl_repl.transcripts.confinement import ConfinedFiles
from eopl_repl.transcripts.format import Transcript, TranscriptEntry
from eopl_repl.transcripts.misread_lines import hides_entry, misread_line_hint
from eopl_repl.transcripts.paths import PortableFiles, slashed
from eopl_repl.transcripts.recording import PrintedLine, Recorder
from eopl_repl.transcripts.wording import only_reworded

REPLAY_STEPS = 2_000_000  # for each program, unless the person who replays says otherwise

_ABOUT_THE_SESSION = ("save", "replay", "quit")


class ReplayMismatch(NamedTuple):
    entry: TranscriptEntry
    actual: list[str]
    hint: str | None  # a hint, where the recorded output holds a line that may be no output
    wording_only: bool


class Replayer(Session):
    """A session whose entries cannot write, read outside `folder`, or pass `most` steps."""

    output: Recorder
    files: ConfinedFiles

    def __init__(
        self, settings: Settings, output: Recorder, files: ConfinedFiles, most: int = REPLAY_STEPS
    ) -> None:
        super().__init__(settings, output, files)
        self.most = most  # 0: no limit

    def fresh(self) -> "Replayer":
        return Replayer(self.settings, self.output, self.files, self.most)

    def budget(self, settings: Settings) -> RowBudget:
        """Rows are layout, so they must not decide which lines a transcript holds."""
        return RowBudget()

    def read(self, source: Source, changes: Changes | None = None) -> tuple[Source, Settings]:
        source, settings = super().read(source, changes)
        asked = TRACE_STEPS if settings.max_steps is None else settings.max_steps
        if self.most and not 0 < asked <= self.most:
            settings = settings._replace(max_steps=self.most)
        return source, settings

    def program(
        self, source: Source, changes: Changes | None = None, is_expression: bool = False
    ) -> Program:
        most = self.most

        class Limited(Program):
            def values(self) -> Iterator[Value]:
                """An unwatched run has no limit of its own."""
                if self.settings.max_steps is None:
                    self.world.settings = self.settings._replace(max_steps=most)
                return super().values()

        return Limited(*super().program(source, changes, is_expression))

    def answer(self, text: str, run: bool = True) -> list[PrintedLine] | None:
        """What an entry prints, or None for one that is passed over."""
        command = command_of(text)
        if command and command.name in _ABOUT_THE_SESSION:
            return None
        if not run or (command and command.interactive):
            with suppress(EoplError):
                self._take_as_last(text, command)
            return None
        if perform(self, text) == INTERRUPTED:
            raise KeyboardInterrupt
        return self.output.take()

    def answer_to(self, entry: TranscriptEntry) -> list[PrintedLine] | None:
        self.files.copies.update({slashed(path): text for path, text in entry.copies.items()})
        return self.answer(entry.text, run=entry.not_run is None)

    def _take_as_last(self, text: str, command: Command | None) -> None:
        """Even a program that did not finish is the one that a later `:trace` takes."""
        _, rest = split_command(text) or ("", text)
        if command and command.takes_program:
            from_line(rest, command.module.OPTIONS, self).expanded(self.files).source(self)
        elif command is None or command.name == "load":
            words = words_of(rest, self.files) if command else [TEXT_FLAG, text]
            request = from_words(words, ()).expanded(self.files)
            _, settings = self.read(request.source(self), request.changes)
            self.settings = self.settings._replace(lang=settings.lang)


def step_limit(asked: object) -> int:
    most = Settings().changed({"max-steps": asked}).max_steps
    return REPLAY_STEPS if most is None else most


def replayer_for(transcript: Transcript, most: int, output: Recorder | None = None) -> Replayer:
    name = transcript.source.name
    folder = Path(name).resolve().parent if name else Path()
    return Replayer(transcript.settings, output or Recorder(), PortableFiles(folder), most)


def mismatches(transcript: Transcript, most: int = REPLAY_STEPS) -> Iterator[ReplayMismatch]:
    """Replay all of it, giving each entry whose output is not the recorded one."""
    replayer = replayer_for(transcript, most)

    @cache
    def ungathered() -> list[list[PrintedLine] | None]:
        """Each entry's output, with diagrams as the first release drew them."""
        other = replayer_for(transcript, most)
        other.gathers_types = False
        return [other.answer_to(entry) for entry in transcript.entries]

    for index, entry in enumerate(transcript.entries):
        printed = replayer.answer_to(entry)
        check_time()  # If the whole replay is out of time, that is no output of this entry.
        if printed is not None and not agrees(entry.output, printed):
            actual = [line.text for line in printed]
            hint = misread_line_hint(
                entry, actual, unfinished=not is_complete(replayer, entry.text)
            )
            reworded = only_reworded(entry.text, entry.output, printed)
            if not reworded and (command := command_of(entry.text)) and command.name == "diagram":
                then = ungathered()[index] or []
                reworded = only_reworded(entry.text, entry.output, then)
            yield ReplayMismatch(entry, actual, hint, reworded and not hides_entry(entry, actual))
    if not replayer.log:
        name = transcript.source.name or "The input"
        raise InputError(f"{name} has no entry that can be replayed")
