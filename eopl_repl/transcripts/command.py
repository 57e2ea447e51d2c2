"""`replay`: transcripts as tests."""

import os
from collections.abc import Iterator, Sequence
from functools import partial

from eopl_repl.commands.entries import report
from eopl_repl.commands.options import Request
from eopl_repl.errors import EoplError, InputError, UsageError, count
from eopl_repl.render.output import Output, in_colour
from eopl_repl.session.state import Session
from eopl_repl.settings import Setting, switch
from eopl_repl.transcripts import ENDING
from eopl_repl.transcripts.format import MAX_TRANSCRIPT, parse, with_outputs
from eopl_repl.transcripts.play import play
from eopl_repl.transcripts.replay import REPLAY_STEPS, mismatches, step_limit
from eopl_repl.transcripts.report import mismatch_rows, reworded_line

OPTIONS = (
    switch("update", "rewrite the outputs that changed, and keep the rest"),
    switch("exact", "fail on our own wording too: hints, reasons, notes and listings"),
    switch("play", "show one entry at each key press, for a lecture"),
    Setting("max-steps", f"rewrites for each program, in place of {REPLAY_STEPS}; 0: no limit"),
)
SHOWN_SETTINGS = ("timeout",)

_OUTER = ("timeout", "confine")  # settings that leave results alone; a replay is always confined
_MANY = 5  # files, for a progress bar


def main(session: Session, request: Request) -> int:
    _check_usage(request)
    most = step_limit(request.options.get("max-steps"))
    paths = list(dict.fromkeys(path for one in request.operands for path in _found(str(one))))
    if request.options.get("play"):
        play(session, [parse(session.files.read(path, MAX_TRANSCRIPT)) for path in paths], most)
        return 0
    statuses = []
    progress = _Progress(session.output, len(paths))
    try:
        for done, path in enumerate(paths):
            progress.show(done)
            try:
                replay = partial(_replay, session, path, most, request, progress)
                statuses.append(session.guard(request.changes, replay))
            except EoplError as error:
                progress.clear()
                statuses.append(report(session, error))
    finally:
        progress.clear()
    passed = statuses.count(0)
    failed = len(statuses) - passed
    session.output.say(f"{passed} passed, {failed} failed", "error" if failed else "good")
    return max(statuses)


def _replay(session: Session, path: str, most: int, request: Request, progress: "_Progress") -> int:
    update, exact = (request.options.get(name) for name in ("update", "exact"))
    transcript = parse(session.files.read(path, MAX_TRANSCRIPT))
    found = []
    for mismatch in mismatches(transcript, most):
        progress.clear()
        if exact or update or not mismatch.wording_only:
            session.output.show(mismatch_rows(transcript, mismatch, session.page().width))
        found.append(mismatch if update else mismatch._replace(actual=[]))  # each may be huge
    if not update:
        reworded = 0 if exact else sum(one.wording_only for one in found)
        if reworded:
            session.output.say(reworded_line(transcript, reworded), "note")
        return int(len(found) > reworded)
    if changed := [(one.entry, one.actual) for one in found if not one.hint]:
        session.files.write(path, [with_outputs(transcript, changed)])
        session.output.say(f"Updated {count(len(changed), 'output')} in {path}", "note")
    if left := len(found) - len(changed):
        session.output.say(f"Did not update {count(left, 'output')} in {path}: see above", "note")
    return int(bool(left))


def _check_usage(request: Request) -> None:
    if not request.operands or not all(isinstance(path, str) for path in request.operands):
        raise UsageError("replay needs a transcript, or a folder of them")
    if request.options.get("update") and (request.options.get("play") or "-" in request.operands):
        raise UsageError("--update rewrites files, so it cannot go with --play or standard input")
    if name := next((name for name in request.changes if name not in _OUTER), None):
        hint = "Only --max-steps and --timeout apply to a replay."
        raise UsageError(f"A transcript states its own {name}, on its first line", hint=hint)


def _found(path: str) -> Sequence[str]:
    folder = os.path.expanduser(path)
    if not os.path.isdir(folder):
        return [path]
    found = sorted(_search(folder))
    if not found:
        raise InputError(f"There is no transcript (*{ENDING}) in {path}")
    return found


def _search(top: str) -> Iterator[str]:
    def unreadable(error: OSError) -> None:
        raise InputError(f"Cannot search {error.filename}: {error.strerror}")

    for folder, folders, names in os.walk(top, onerror=unreadable):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths = (os.path.join(folder, name) for name in names if not name.startswith("."))
        yield from (path for path in paths if path.endswith(ENDING) and os.path.isfile(path))


class _Progress:
    """A bar on the last row of a terminal, taken away whenever something else is shown."""

    def __init__(self, output: Output, total: int) -> None:
        self._bar = None
        if total >= _MANY and in_colour(output.errors):
            from rich.console import Console
            from rich.progress import BarColumn, MofNCompleteColumn, Progress

            self._bar = Progress(
                "Replaying",
                BarColumn(),
                MofNCompleteColumn(),
                console=Console(file=output.errors),
                transient=True,
                auto_refresh=False,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._task = self._bar.add_task("", total=total)

    def show(self, done: int) -> None:
        if self._bar:
            self._bar.start()
            self._bar.update(self._task, completed=done, refresh=True)

    def clear(self) -> None:
        if self._bar:
            self._bar.stop()
