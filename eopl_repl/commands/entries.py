"""One entry of a session, however it came: typed, piped or replayed."""

import os
import re
from collections.abc import Callable
from functools import partial

from eopl_repl.commands.advice import entry_hint, note_comment, note_idle_flags, note_rules
from eopl_repl.commands.help import command_rows
from eopl_repl.commands.options import HELP, OUTPUT, Request, from_line, from_words, one_path
from eopl_repl.commands.run import enter
from eopl_repl.commands.table import Command, command_named
from eopl_repl.commands.words import words_of
from eopl_repl.errors import EoplError, ParseError, UsageError, bug_report
from eopl_repl.machine.limits import out_of_memory
from eopl_repl.render.errors import error_rows, prose_rows
from eopl_repl.session.state import Changes, Logged, Session
from eopl_repl.syntax.scanner import SKIPPED
from eopl_repl.syntax.source import Source

INTERRUPTED = 130

_COMMAND = re.compile(r"\s*:([\w?-]*)(.*)", re.DOTALL)


def perform(session: Session, text: str) -> int:
    """Carry out an entry, show its result or its error, and return an exit status."""
    if is_blank(session, text):
        session.comments.setdefault(len(session.log), []).append(text)
        note_comment(session, text)
        return 0
    status = guarded(session, lambda: _perform(session, text))
    session.log.append(Logged(text, status == INTERRUPTED))
    return status


def guarded(session: Session, action: Callable[[], int | None]) -> int:
    """Whatever goes wrong becomes a message. Only a failure of the output itself gets through."""
    try:
        status = action() or 0
        session.output.end_line()
        return status
    except EoplError as error:
        return report(session, error)
    except KeyboardInterrupt:
        session.output.complain([[("Interrupted.", "note")]])
        return INTERRUPTED
    except MemoryError:
        pass  # reported below, once the traceback has let go of what filled the memory
    except OSError:
        raise
    except Exception as error:
        if os.environ.get("EOPL_DEBUG"):
            raise
        text = bug_report(error)
        session.output.complain(prose_rows(text, session.page(), label=("Bug: ", "error")))
        return 1
    return report(session, out_of_memory())


def report(session: Session, error: EoplError) -> int:
    session.output.complain(error_rows(error, session.page()))
    return error.status


def split_command(text: str) -> tuple[str, str] | None:
    """The name and the rest of `:name rest`."""
    found = _COMMAND.fullmatch(text)
    return (found[1], found[2]) if found else None


def command_of(entry: str) -> Command | None:
    parts = split_command(entry)
    try:
        return command_named(parts[0]) if parts else None
    except UsageError:
        return None


def dispatch(session: Session, command: Command, request: Request, prefix: str) -> int | None:
    if request.options.get(HELP.name):
        session.output.show_long(command_rows(command, session.page(), prefix))
        return 0
    for option in command.module.OPTIONS:
        if option.metavar == "FILE" and option is not OUTPUT and option.name in request.options:
            request.options[option.name] = one_path(request.options[option.name], session.files)
    request.changes.update(session.with_rules_read(request.changes))
    action = partial(command.function, session, request.expanded(session.files))
    status = action() if command.times_each_part else session.guard(request.changes, action)
    if command.takes_program:
        note_idle_flags(session, command, request)
        if request.changes.get("rules"):
            note_rules(session, session.last_settings)
    return status


def is_blank(session: Session, text: str) -> bool:
    """Whether it holds nothing but spaces and comments."""
    return all(token.type in SKIPPED for token in session.language.grammar.scanner.scan(text))


def is_complete(session: Session, text: str) -> bool:
    """False only where the text holds a program that ends early, so more lines could mend it."""
    return not ends_early(fault_of_entry(session, text))


def ends_early(fault: EoplError | None) -> bool:
    return isinstance(fault, ParseError) and fault.incomplete


def fault_of_entry(session: Session, text: str) -> EoplError | None:
    """What keeps the program in an entry from being parsed, if it holds one."""
    try:
        source, changes = program_in(session, text)
    except EoplError:
        return None
    if is_blank(session, source.text):
        return None
    command = command_of(text)
    return fault_of(session, source, changes, command is not None and command.name == "let")


def program_in(session: Session, text: str) -> tuple[Source, Changes]:
    """The program that an entry holds as text, or an empty one, and the entry's own settings."""
    parts = split_command(text)
    if parts is None:
        return Source(text), {}
    command = command_named(parts[0])
    if command.name == "let":
        return Source(parts[1].partition("=")[2]), {}
    if not command.takes_program:
        return Source(""), {}
    request = _request(session, command, parts[1])
    last = request.operands[-1] if request.operands else None
    return last if isinstance(last, Source) else Source(""), request.changes


def fault_of(
    session: Session, source: Source, changes: Changes, is_expression: bool = False
) -> EoplError | None:
    """What keeps a program from being parsed."""
    try:
        source, settings = session.read(source, changes)
        if source.text.strip():
            session.try_parsing(source, settings, is_expression)
    except EoplError as error:
        return error
    return None


def _perform(session: Session, text: str) -> int | None:
    try:
        return _carry_out(session, text)
    except EoplError as error:
        error.hint = entry_hint(session, text, error) or error.hint
        raise


def _carry_out(session: Session, text: str) -> int | None:
    parts = split_command(text)
    if parts is None:
        enter(session, Source(text))
        return 0
    command = command_named(parts[0])
    if not (command.operand or is_blank(session, parts[1])):
        hint = "To change it, use :let or :set env." if command.name == "env" else None
        raise UsageError(f":{command.name} takes nothing after it", hint=hint)
    if not command.in_shell:
        return command.function(session, parts[1].strip())
    return dispatch(session, command, _request(session, command, parts[1]), ":")


def _request(session: Session, command: Command, rest: str) -> Request:
    if command.takes_program:
        return from_line(rest, command.module.OPTIONS, session)
    return from_words(words_of(rest, session.files), command.module.OPTIONS)
