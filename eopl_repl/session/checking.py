"""Checking a text in a session: choosing its language, and confining what it may load."""

import os
import re
from contextlib import suppress
from typing import NamedTuple

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.document import prose
from eopl_repl.checker.document.markup import OPEN_QUOTE, without_fences
from eopl_repl.checker.files import check_file, failed
from eopl_repl.checker.report import Report
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages import language_for
from eopl_repl.languages.nameless import NAMING, TRANSLATING, TRANSLATION, WITH_EXERCISES
from eopl_repl.render.exports import without_export
from eopl_repl.session.state import Changes, Session
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source

_SCHEME = "scheme"
_TRANSLATES = re.compile(rf"(?ms)^[ \t]*+\(({TRANSLATION}|{NAMING})\s+(?:<<|«)([^»]*?(?=>>|»))?")
_BOOKS_WORK = re.compile(  # a quoted program, or the titles of a table of types
    rf"-of(?:-program|/k)?[\s;]*+(?:{OPEN_QUOTE})|Expression[ \t|]++Type [Vv]ariable"
)
_DEFINES = re.compile(r"(?m)^[ \t;>`]*+\(define\s")
_SCHEMES_FORMS = re.compile(r"\((?:lambda \(|(?:let\*?|letrec|cond) \(?[(\[])")


class Demands(NamedTuple):
    """What an answer has to be, besides right."""

    program: Source | None = None
    ask: str | None = None
    max_skip: int | None = None


class Checking:
    """For any number of texts. It raises any fault in the set program."""

    def __init__(self, session: Session, changes: Changes, demands: Demands) -> None:
        self._session = session
        self._changes = changes
        self._demands = demands
        self._program = demands.program and session.program(demands.program, changes)
        self._exp = None
        if self._program:
            self._changes = {**changes, "lang": self._program.settings.lang}
            self._exp = next(iter(self._program.expressions), None)

    def report(self, given: Source) -> Report:
        try:
            given = without_fences(without_export(given))
            source, settings = self._read(given)
            report = self._checked(source, settings)
            if report.valid or not self._may_be_scheme(given, settings):
                return report
            other = self._checked(*self._session.read(given, {**self._changes, "lang": _SCHEME}))
        except EoplError as error:
            return failed(error)
        return other if _score(other) > _score(report) else report

    def _read(self, given: Source) -> tuple[Source, Settings]:
        """Unless the user has named the language, the text tells more than the file's ending."""
        session, changes = self._session, self._changes
        source, settings = session.read(given, changes)
        if "lang" in changes:
            return source, settings
        if first := _TRANSLATES.search(source.text):
            source, settings = session.read(given, {**changes, **TRANSLATING})
            if first[1] == NAMING or _needs_exercises(first[2] or "", settings):
                settings = settings._replace(lang=WITH_EXERCISES)
            return source, settings
        if settings.lang == _SCHEME and _BOOKS_WORK.search(source.text):
            lang = Settings().lang if session.settings.lang == _SCHEME else session.settings.lang
            return session.read(given, {**changes, "lang": lang})
        has_forms = settings.lang != "lc" and _SCHEMES_FORMS.search(source.text)
        if (has_forms or _DEFINES.search(source.text)) and not prose.BOOKS.search(source.text):
            return session.read(given, {**changes, "lang": _SCHEME})
        return source, settings

    def _may_be_scheme(self, given: Source, settings: Settings) -> bool:
        """Calls alone look the same in Scheme as in the other languages."""
        is_named = "lang" in self._changes or "#lang" in given.text or settings.lang == _SCHEME
        return (
            not (is_named or settings.rules or prose.BOOKS.search(given.text)) and "(" in given.text
        )

    def _checked(self, source: Source, settings: Settings) -> Report:
        session = self._session
        env, world = session.scope(settings)
        last = None
        with suppress(EoplError):
            last = session.last and session.read(session.last)[0]

        def read_below(path: str) -> Source:
            """The file may be a stranger's, so it is confined whatever the settings say."""
            loaded = session.files.read_below(os.path.dirname(source.name or ""), path)
            return session.read(loaded, {"lang": _SCHEME})[0]

        program, (_, ask, max_skip) = self._program and self._program.source, self._demands
        assignment = Assignment(
            settings, env, self._exp, max_skip, last, program, read_below, world.store, ask
        )
        return check_file(source, assignment)


def _score(report: Report) -> int:
    """How well a language explains a text."""
    names = [mark.name for verdict in report.verdicts for mark in verdict.marks]
    return names.count("right") - names.count("unread")


def _needs_exercises(program: str, settings: Settings) -> bool:
    """Whether only the larger of the nameless languages can read it."""

    def reads(lang: str) -> bool:
        with suppress(ParseError):
            return bool(language_for(settings._replace(lang=lang)).parse(Source(program)))
        return False

    return not reads(settings.lang) and reads(WITH_EXERCISES)
