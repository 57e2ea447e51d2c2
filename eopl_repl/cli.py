"""The `eopl` command."""

import atexit
import errno
import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress

from eopl_repl.commands.advice import note_rules
from eopl_repl.commands.entries import INTERRUPTED, dispatch, guarded, perform
from eopl_repl.commands.help import shell_rows
from eopl_repl.commands.options import HELP, TEXT_FLAG, Request, from_words, read_operand
from eopl_repl.commands.piped import entries_of
from eopl_repl.commands.table import COMMANDS
from eopl_repl.errors import InputError, RulesError, UsageError, did_you_mean
from eopl_repl.machine.limits import rare_collections
from eopl_repl.session.state import Logged, Session
from eopl_repl.settings import switch
from eopl_repl.syntax.reading import PipedLines, decode
from eopl_repl.syntax.source import Source

_VERSION = switch("version", "print the version")
_CLOSED_PIPE = 141  # as if SIGPIPE had ended us, which is what a shell expects of `| head`


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # the process ends with us, so a last search for cycles is wasted
        atexit.register(gc.freeze)
    _prepare_streams()
    session = Session()
    try:
        words = sys.argv[1:] if arguments is None else arguments
        with rare_collections():
            status = guarded(session, lambda: _command(session, _with_texts_decoded(words)))
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        closed = isinstance(error, BrokenPipeError) or error.errno == errno.EINVAL  # on Windows
        if not closed:
            with suppress(OSError):  # this may be the stream that failed
                print(f"Error (input): {error.strerror}", file=sys.stderr, flush=True)
        # Python would try the broken stream again on its way out, and print a traceback.
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return _CLOSED_PIPE if closed else InputError.status


def _prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:  # closed before we started
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
        elif mode == "w" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _with_texts_decoded(words: Sequence[str]) -> list[str]:
    """A program that the locale could not decode is read as a file's bytes would be."""
    return [
        decode(os.fsencode(word), TEXT_FLAG).text
        if before == TEXT_FLAG and re.search("[\udc80-\udcff]", word)
        else word
        for before, word in zip(["", *words], words, strict=False)
    ]


def _command(session: Session, words: list[str]) -> int | None:
    shell = {name: command for name, command in COMMANDS.items() if command.in_shell}
    if words[:1] == ["help"]:
        words = [*words[1:], "--help"]
    # Settings may come before the command's name.
    at = next((n for n, word in enumerate(words) if word in shell and _are_flags(words[:n])), None)
    if at is not None:
        command = shell[words.pop(at)]
        request = from_words(words, command.module.OPTIONS)
        if not (request.operands or request.options.get(HELP.name)):
            hint = f"Give a file, - for standard input, or {TEXT_FLAG} TEXT."
            summary = f"eopl {command.name} needs a {command.operand.rstrip('.')}"
            raise UsageError(summary, hint=hint if command.takes_program else None)
        return dispatch(session, command, request, "eopl ")
    if words and words[0].isalpha() and not session.files.exists(words[0]):
        hint = did_you_mean(words[0], shell) or "eopl --help lists the commands."
        raise UsageError(f"There is no command or file {words[0]}", hint=hint)
    request = from_words(words, [_VERSION])
    if request.options.get(HELP.name):
        session.output.show(shell_rows(session.page()))
    elif request.options.get(_VERSION.name):
        from importlib.metadata import version

        session.output.say(f"eopl {version('eopl-repl')}")
    else:
        return _repl(request.expanded(session.files))
    return 0


def _are_flags(words: list[str]) -> bool:
    try:
        return not from_words(words, []).operands
    except UsageError:
        return False


def _load_each(session: Session, paths: list[str]) -> None:
    """As entries, so that :save keeps a copy of each. One may need what a later one declares."""
    waiting = []
    for path in paths:
        try:
            _load(session, path)
        except RulesError:
            waiting.append(path)
    for path in waiting:
        _load(session, path)


def _load(session: Session, path: str) -> None:
    session.change({"rules": path})
    session.log.append(Logged(f':load "{path}"', interrupted=False))


def _repl(request: Request) -> int:
    rules = Session().settings.changed(request.changes).rules
    session = Session(Session().settings.changed({**request.changes, "rules": None}))
    session.change({})
    _load_each(session, [path for path, _ in rules])
    note_rules(session, session.settings)
    session.scope()  # a wrong --env is wrong usage, not a failed entry
    if len(request.operands) > 1:
        raise UsageError("The REPL takes one file", hint="eopl run takes several.")
    source = read_operand(request.operands[0], session) if request.operands else None
    if sys.stdin.isatty():
        from eopl_repl.repl.prompt import interact  # prompt_toolkit is slow to import

        return interact(session, lambda: _begin(session, source, request))
    failed = _begin(session, source, request)
    for entry in entries_of(session, PipedLines()):
        status = perform(session, entry)
        if status == INTERRUPTED:
            return status
        failed |= status
        sys.stdout.flush()  # whoever feeds us may wait for each answer
        if session.ended:
            break
    return int(bool(failed))


def _begin(session: Session, source: Source | None, request: Request) -> int:
    """Run the file that the REPL was started with."""
    if source is None:
        return 0
    entry = f':load "{source.name}"' if source.name else source.text
    if "lang" in request.changes and source.name:
        entry += f" --lang {session.settings.lang}"
    return perform(session, entry)
