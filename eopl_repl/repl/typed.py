"""Text at the prompt, before it is carried out: where its program is, and where entries end."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from eopl_repl.commands.entries import (
    command_of,
    fault_of,
    is_blank,
    is_complete,
    program_in,
    split_command,
)
from eopl_repl.commands.table import COMMANDS
from eopl_repl.errors import EoplError
from eopl_repl.languages import language_for
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source

# In a continuation, a command comes after the indentation that we supplied.
_COMMAND_LINE = re.compile(rf"\n(?=:|[ \t]+:(?:{'|'.join(COMMANDS)}|q)(?!\S))")
_LET_SO_FAR = re.compile(r"\s*:let\s+\S+\s*=\s*")
_AT_MARGIN = re.compile(r"\n(?=\S)")


class EntryProgram(NamedTuple):
    """The program in an entry."""

    text: str  # with spaces in place of the command before it, so that offsets and columns hold
    settings: Settings


def code_of(session: Session, entry: str) -> EntryProgram:
    """The program in an entry. Its text is empty if the entry holds none."""
    try:
        source, changes = program_in(session, entry)
        text = source.text and re.sub(".", " ", _before(source.text, entry)) + source.text
        return EntryProgram(text, session.read(Source(text), changes)[1])
    except EoplError:
        return EntryProgram("" if split_command(entry) else entry, session.settings)


def fault_in(session: Session, entry: str) -> EoplError | None:
    """What is wrong with the syntax of the entry's program."""
    text, settings = code_of(session, entry)
    return fault_of(session, Source(text), settings._asdict())


def is_finished(session: Session, text: str) -> bool:
    """Whether no further line could belong to the text. A command ends whatever came before it."""
    if _COMMAND_LINE.search(text.strip()):
        return True
    return is_complete(session, text) and not _LET_SO_FAR.fullmatch(text)


def entries_in(session: Session, text: str) -> Iterator[str]:
    """The entries in a paste. Perform each before taking the next, since it may be a :lang."""
    for rest in _COMMAND_LINE.split(text):
        while rest := rest.strip("\n"):
            end = _end_of_entry(session, rest)
            yield rest[:end]
            rest = rest[end:]


def _end_of_entry(session: Session, text: str) -> int:
    """A program stays whole even if it is wrong, so that one fault gives one error."""
    first, line_end, rest = text.partition("\n")
    command = command_of(first)
    goes_on = command and (command.takes_program or command.name == "let") and rest[:1].isspace()
    if not line_end or (split_command(first) and not (goes_on or code_of(session, first).text)):
        return len(first)
    if language_for(code_of(session, text).settings).keeps_state or not fault_in(session, text):
        return len(text)
    for margin in _AT_MARGIN.finditer(text):
        head = text[: margin.start()]
        if not is_blank(session, code_of(session, head).text) and is_complete(session, head):
            return len(text) if fault_in(session, head) else len(head)
    return len(text)


def _before(program: str, entry: str) -> str:
    """The entry's text before its program. We match whole words, since `x` is also in
    `--max-lines`.
    """
    command = command_of(entry)
    if not (command and command.takes_program):  # then no option follows it
        return entry.removesuffix(program)
    places = re.finditer(rf"(?<![^\s'\"]){re.escape(program)}(?![^\s'\"])", entry)
    return entry[: max((p.start() for p in places), default=max(entry.rfind(program), 0))]
