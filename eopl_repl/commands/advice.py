"""Hints that only a session can give: they rest on its commands, its files or earlier entries."""

import re
from contextlib import suppress

from eopl_repl.catalog import how_to_switch
from eopl_repl.commands.options import FILE_NAME, Request
from eopl_repl.commands.table import COMMANDS, Command
from eopl_repl.errors import EoplError, ParseError, UnboundError
from eopl_repl.languages import language_for
from eopl_repl.languages.let.hints.relatives import passed_for_comment
from eopl_repl.languages.program import Program
from eopl_repl.render.errors import prose_rows
from eopl_repl.session.state import Session
from eopl_repl.settings import OF_THE_RULES, Settings
from eopl_repl.syntax.peg import SyntaxFailure
from eopl_repl.syntax.source import Source, Span

_RECENT = 20  # entries searched for a binding
_BINDING = re.compile(r"\s*(let\s+)?([^\W\d][\w?-]*)\s*=(?!=)")
_LAMBDA = re.compile(r"\(\s*lambda\s*\(")
_OF_ONE_STYLE = ("free", "parse", "translate", "type")
_OF_THE_FAMILY = {"env", *OF_THE_RULES} - {"lang", "call"}
_MEANT = {**{name: name for name in COMMANDS if name != "let"}, "exit": "quit", "?": "help"}


def entry_hint(session: Session, entry: str, error: EoplError) -> str | None:
    """A better hint than the language's own, for an entry that failed as a program."""
    if not isinstance(error, (ParseError, UnboundError)):
        return None
    word, *rest = entry.split(maxsplit=1)
    if word in _MEANT and word not in session.language.bound_names(session.scope().env):
        return f"A command starts with a colon: :{_MEANT[word]}"
    if not rest and FILE_NAME.fullmatch(word) and session.files.exists(word):
        return f"To run that file, write :load {word}"
    if session.language.family != "let":
        return None
    if isinstance(error, SyntaxFailure):
        return _let_without_body(entry, error)
    return None if error.hint else _bound_earlier(session, entry, error)


def note_lambda(session: Session, program: Program) -> None:
    """`(lambda (x) x)` is also a call in proc+, so a command that only reads it finds no fault."""
    language, text = program.language, program.source.text
    if language.family != "let" or not _LAMBDA.search(text):
        return
    if any(_LAMBDA.match(text, token.start) for token in language.grammar.scanner.scan(text)):
        note = (
            f"In {language.name}, lambda is only a name, and binds nothing. "
            f"For the lambda calculus, use {how_to_switch('lc')}."
        )
        session.output.complain(prose_rows(note, session.page(), "note"))


def note_idle_flags(session: Session, command: Command, request: Request) -> None:
    """Say so if a setting was given that changes nothing here, since every command accepts them
    all.
    """
    asked = Settings().changed(request.changes)
    given = [name for name in request.changes if asked.shown(name) != Settings().shown(name)]
    notes = []
    if "style" in given and command.name in _OF_ONE_STYLE:
        notes.append("--style changes nothing here: it is for the chain of a run.")
    if session.last and (idle := [name for name in given if name in _OF_THE_FAMILY]):
        with suppress(EoplError):
            if session.read(session.last, request.changes)[1].lang == "scheme":
                notes.append(f"--{idle[0]} changes nothing in Scheme: it is for the LET family.")
    for note in notes:
        session.output.complain(prose_rows(note, session.page(), label=("Note: ", "note")))


def note_rules(session: Session, settings: Settings) -> None:
    """What is worth saying of rules files that have been loaded with no fault."""
    for span, note in language_for(settings).notes:
        place = span.place()
        said = f"{place.file}, line {place.line}: {note}"
        session.output.complain(prose_rows(said, session.page(), label=("Note: ", "note")))


def note_comment(session: Session, entry: str) -> None:
    """`%lexref 0` is a comment outside lexaddr, so nothing else would answer it."""
    if note := passed_for_comment(Source(entry), session.language):
        session.output.complain(prose_rows(note, session.page(), "note"))


def _let_without_body(entry: str, error: SyntaxFailure) -> str | None:
    """`let y = 5`, or `y = 5`."""
    found, failure = _BINDING.match(entry), error.failure
    if found is None or any(token.type == "in" for token in failure.tokens):
        return None
    if not (error.incomplete and "in" in failure.expected if found[1] else failure.at == 1):
        return None
    return (
        f"let {found[2]} = ... in ... binds {found[2]} for one expression. "
        f"To keep it for later entries, write :let {found[2]} = ..."
    )


def _bound_earlier(session: Session, entry: str, error: EoplError) -> str | None:
    """A hint for a name that an earlier entry's `let` bound. People expect that to last."""
    if not (isinstance(error, UnboundError) and isinstance(error.span, Span)):
        return None
    name = error.span.text
    binder = re.compile(rf"(?<![\w:?-])let(?:rec|proc|\*)?\s+{re.escape(name)}(?![\w?-])")
    if binder.search(entry) or not any(binder.search(old.text) for old in session.log[-_RECENT:]):
        return None
    return f"An earlier entry bound {name} only for itself. To keep it, write :let {name} = ..."
