"""`check`: written derivations, judged step by step."""

import os
import re
from contextlib import suppress

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.document import prose
from eopl_repl.checker.document.markup import (
    has_definitions,
    has_schemes_forms,
    has_the_books_notation,
    without_fences,
)
from eopl_repl.checker.notations import judge_file
from eopl_repl.checker.verdict import Report, Verdict
from eopl_repl.commands.options import JSON, TEXT_FLAG, Request, read_operand
from eopl_repl.errors import EoplError, UsageError
from eopl_repl.languages.nameless import TRANSLATING, TRANSLATION
from eopl_repl.machine.terms import Expression
from eopl_repl.render.verdicts import report_rows, table_rows
from eopl_repl.session.state import Changes, Session
from eopl_repl.settings import Setting, Settings
from eopl_repl.syntax.source import Source

MAX_SKIP = Setting("max-skip", "lines of the trace, in this detail, that one step may leave out")
_PROGRAM = Setting("program", "the program that it must start from", metavar="FILE")
_TRANSLATES = re.compile(rf"(?m)^[ \t]*\({TRANSLATION}\s+(?:<<|«)")

OPTIONS = (MAX_SKIP, _PROGRAM, JSON)
SHOWN_SETTINGS = ("detail", "env", "max-steps")


def main(session: Session, request: Request) -> int:
    if not request.operands:
        hint = "Give the file that holds it. To write one here, line by line, use :quiz."
        raise UsageError(":check needs a derivation", hint=hint)
    if isinstance(first := request.operands[0], str) and first.startswith("(value-of"):
        hint = f"Give the file that holds the derivation, or give it in quotes after {TEXT_FLAG}."
        raise UsageError("check takes the name of a file", hint=hint)
    page = session.page(request.changes)
    changes = {**request.changes, "ascii": page.ascii}
    program = None
    if _PROGRAM.name in request.options:
        program = session.program(session.files.read(request.options[_PROGRAM.name]), changes)
        changes["lang"] = program.settings.lang
    exp = program and next(iter(program.expressions), None)
    max_skip = request.options.get(MAX_SKIP.name)
    verdicts = []
    for operand in request.operands:
        name = operand if isinstance(operand, str) else operand.name
        report = _report(session, operand, changes, exp, program and program.source, max_skip)
        verdicts.append((name or "-e", report.whole))
        if request.options.get(JSON.name):
            session.output.emit_json({"file": name, **report.as_json()})
    if not request.options.get(JSON.name):
        if len(verdicts) > 1:
            session.output.show_long(table_rows(verdicts, page))
        elif len(report.verdicts) == 1 and isinstance(report.whole.problem, EoplError):
            session.output.complain(report_rows(report, page))
        else:
            session.output.show(report_rows(report, page))
    return max(verdict.status for _, verdict in verdicts)


def _report(
    session: Session,
    operand: str | Source,
    changes: Changes,
    program: Expression | None,
    program_source: Source | None,
    max_skip: int | None,
) -> Report:
    try:
        source, settings = _read(session, read_operand(operand, session), changes)
    except EoplError as error:
        return Report([Verdict(error, error.line)])
    env, world = session.scope(settings)
    last = None
    with suppress(EoplError):
        last = session.last and session.read(session.last)[0]

    def read_below(path: str) -> Source:
        """The file may be a stranger's, so it is confined whatever the settings say."""
        loaded = session.files.read_below(os.path.dirname(source.name or ""), path)
        return session.read(loaded, {"lang": "scheme"})[0]

    assignment = Assignment(
        settings, env, program, max_skip, last, program_source, read_below, world.store
    )
    return judge_file(source, assignment)


def _read(session: Session, given: Source, changes: Changes) -> tuple[Source, Settings]:
    """The book's notation in a Scheme file is about a language of the book. Elsewhere, Scheme's
    forms with none of that notation are Scheme. Only lexaddr has translation-of.
    """
    given = without_fences(given)
    source, settings = session.read(given, changes)
    if "lang" not in changes and _TRANSLATES.search(source.text):
        return session.read(given, {**changes, **TRANSLATING})
    if settings.lang == "scheme" and "lang" not in changes and has_the_books_notation(source):
        lang = Settings().lang if session.settings.lang == "scheme" else session.settings.lang
        return session.read(given, {**changes, "lang": lang})
    is_scheme = has_definitions(source) or (settings.lang != "lc" and has_schemes_forms(source))
    if "lang" not in changes and is_scheme and not prose.BOOKS.search(source.text):
        return session.read(given, {**changes, "lang": "scheme"})
    return source, settings
