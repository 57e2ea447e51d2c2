"""`:save`. The log is run again just as replay will run it, so the file passes anywhere."""

import os
import re
from contextlib import suppress
from pathlib import Path

from eopl_repl.commands.entries import command_of, program_in
from eopl_repl.commands.options import from_words
from eopl_repl.commands.words import words_of
from eopl_repl.errors import EoplError, InputError, UsageError
from eopl_repl.machine.limits import too_long
from eopl_repl.render.errors import prose_rows
from eopl_repl.session.state import Session
from eopl_repl.settings import RULES_ENDING, switch
from eopl_repl.syntax.rows import wrapped
from eopl_repl.transcripts import ENDING
from eopl_repl.transcripts.confinement import ConfinedFiles
from eopl_repl.transcripts.format import (
    MAX_TRANSCRIPT,
    comment_lines,
    copy_lines,
    entry_lines,
    header_line,
    lines_of,
    not_run_line,
    output_lines,
)
from eopl_repl.transcripts.paths import slashed
from eopl_repl.transcripts.recording import PrintedLine, Recorder
from eopl_repl.transcripts.replay import REPLAY_STEPS, Replayer

_FORCE = switch("force", "overwrite another file")
_UNSAVED = ("save", "quit")
_LITERAL = r';[^\n]*|#\\(?:(?P<space>[ \t]+(?![^\r\n]))|.)|"(?:\\.|[^"\\])*+"'
_SEPARATOR = re.compile(r"\\(?=[\w*?.])")  # not an escape, as in hw\ 1.scm

_STOPPED = "it was stopped by Ctrl-C"
_TOO_BIG = "it runs too long for a replay"
_HAS_EFFECTS = (_STOPPED, _TOO_BIG)  # these may have changed the session


def save(session: Session, text: str) -> None:
    request = from_words(words_of(text), [_FORCE])
    path = " ".join([word for word in request.operands if isinstance(word, str)])
    if path in ("", "-") or request.changes:
        raise UsageError("The form is :save [--force] FILE", hint=f"Try: :save week5{ENDING}")
    if not request.options.get(_FORCE.name) and _is_anothers(session, path):
        raise UsageError(f"{path} already exists", hint=f"To overwrite it: :save --force {path}")
    try:
        folder = Path(os.path.realpath(os.path.expanduser(path))).parent
    except ValueError as error:  # no file can have this name
        raise InputError(f"Cannot write {path}: {error}") from None
    too_big: set[int] = set()
    while not (draft := _Draft(session, folder, too_big)).write():
        pass  # An entry was cut short and has changed the session, so we begin again without it.
    if not draft.replayer.log:
        raise UsageError("There is no entry to save yet")
    transcript = "".join([f"{line}\n" for line in draft.lines])
    if len(transcript) > MAX_TRANSCRIPT:
        raise InputError(f"Cannot write {path}: the session is too long to replay")
    session.files.write(path, [transcript])
    session.saved.add(transcript)
    entries = "1 entry" if draft.entries == 1 else f"{draft.entries:,} entries"
    if not path.endswith(ENDING):
        draft.notes.append(f"In a folder, replay and pytest find only names that end in {ENDING}.")
    for note in (f"Saved {entries} to {path}.", *draft.notes):
        session.output.show(prose_rows(note, session.page(), "note"))


def _is_anothers(session: Session, path: str) -> bool:
    """Whether the path holds a file that this session did not save, or that was edited since."""
    if not os.path.isfile(os.path.expanduser(path)):
        return False
    with suppress(EoplError):
        return session.files.read(path, MAX_TRANSCRIPT).text not in session.saved
    return True


class _Draft:
    def __init__(self, session: Session, folder: Path, too_big: set[int]) -> None:
        self.session = session
        self.too_big = too_big  # indexes of the log
        self.replayer = Replayer(session.began, Recorder(), ConfinedFiles(folder), REPLAY_STEPS)
        self.lines = [header_line(session.began)]
        self.entries = 0
        self.notes: list[str] = []
        self._doubt: str | None = None  # why later results may not be those that were shown
        self._warned = False

    def write(self) -> bool:
        """Write the lines. The result is False if one more entry turns out to be too big."""
        for index, logged in enumerate(self.session.log):
            self._add_comments(index)
            command = command_of(logged.text)
            if not (command and command.name in _UNSAVED) and not self._add(index):
                return False
        self._add_comments(len(self.session.log))
        if _state(self.replayer) != _state(self.session) and not (self._doubt or self._warned):
            self._warn("not every entry is run again", at=1)
        return True

    def _add_comments(self, index: int) -> None:
        if typed := "\n".join(self.session.comments.get(index, [])).strip():
            self.lines += ["", *comment_lines(typed)]

    def _add(self, index: int) -> bool:
        logged = self.session.log[index]
        text = "\n".join(lines_of(self._with_slashes(index).rstrip().replace("\0", "\\x0;")))
        reason = self._why_not_run(index)
        self.lines.append("")
        self._copy_files(index)
        self._check_spaces(logged.text)
        if self._doubt and not (self._warned or reason):
            self._warn(self._doubt, at=len(self.lines))
        self.lines += entry_lines(self.replayer.settings.lang, text)
        self.entries += 1
        printed = self.replayer.answer(text, run=reason is None)
        if reason:
            self.lines.append(not_run_line(reason))
            self.notes.append(f"{_brief(text)} is saved without a result: {reason}.")
            if reason in _HAS_EFFECTS and self.replayer.language.keeps_state:
                self._doubt = "an entry above is not run again"
        elif self._was_cut_short(printed or []):
            self.too_big.add(index)
            return False
        else:
            self.lines += output_lines(line.text for line in printed or [])
        return True

    def _with_slashes(self, index: int) -> str:
        """An entry with / in its paths, which every system reads."""
        text = self.session.log[index].text
        if "\\" not in text:
            return text
        for entry, path, _ in self.session.files_used:
            if entry == index:
                for spelling in (path.replace("\\", "\\\\"), path):  # the first is in a string
                    text = text.replace(spelling, slashed(path))
        with suppress(EoplError):
            if command_of(text):  # wildcards and -o name no file that was read
                program = program_in(self.replayer, text)[0].text.strip()
                around = text.partition(program)[::2] if program else (text,)
                text = program.join([_SEPARATOR.sub("/", part) for part in around])
        return text

    def _why_not_run(self, index: int) -> str | None:
        logged = self.session.log[index]
        command = command_of(logged.text)
        if command and command.name == "replay":
            return "it runs other transcripts"
        if command and command.interactive:
            return "it needs a person at the keyboard"
        if logged.interrupted:
            return _STOPPED
        if any(use.entry == index and use.text is None for use in self.session.files_used):
            return "it could not read or write its file"
        return _TOO_BIG if index in self.too_big else None

    def _copy_files(self, index: int) -> None:
        """A file that replay would not find as it was goes into the transcript.

        So does every rules file, since no later entry would even parse without it.
        """
        command = command_of(self.session.log[index].text)
        files = self.replayer.files
        for entry, path, text in self.session.files_used:
            if entry != index or text is None or (command and command.name == "replay"):
                continue
            path = slashed(path)
            kept = "\n".join(lines_of(text.rstrip()))
            with suppress(EoplError):
                is_beside = path in files.copies or not path.lower().endswith(RULES_ENDING)
                if is_beside and files.read(path, MAX_TRANSCRIPT).text in (text, kept):
                    continue
            if path not in files.copies:
                self.notes.append(f"It holds a copy of {path}, as that was when you used it.")
            files.copies[path] = kept
            self.lines += copy_lines(path, kept)
            self._check_spaces(text)

    def _check_spaces(self, text: str) -> None:
        """Only in a string or a character does a space at the end of a line matter."""
        for found in re.finditer(_LITERAL, text, re.DOTALL):
            if re.search(r"[ \t][\r\n]", found[0]) or found["space"]:
                self._doubt = "spaces at the end of a line are not kept"

    def _was_cut_short(self, printed: list[PrintedLine]) -> bool:
        stop = too_long(self.replayer.settings._replace(max_steps=self.replayer.most)).summary
        stopped = any(line.laid_out and stop in line.text for line in printed)
        return stopped or self.replayer.output.overflowed

    def _warn(self, doubt: str, at: int) -> None:
        warning = f"may differ from those that were on the screen, since {doubt}."
        self.lines[at:at] = [f"# {line}" for line in wrapped(f"The results below {warning}", 78)]
        self.notes.append(f"Results from line {at + 1} on {warning}")
        self._warned = True


def _state(session: Session) -> object:
    """Enough to notice that an entry which is not run again had left something behind."""
    env, world = session.scope()
    return world.frames_made, world.procedures_made, session.language.bound_names(env)


def _brief(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= 30 else f"{line[:27]}..."
