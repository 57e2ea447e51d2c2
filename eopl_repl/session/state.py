"""A session: its settings, its bindings, and what has been entered."""

import gc
import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

from eopl_repl.catalog import LANGUAGES, how_to_switch
from eopl_repl.errors import EoplError, UsageError
from eopl_repl.languages import language_for
from eopl_repl.languages.language import Language
from eopl_repl.languages.program import Program
from eopl_repl.machine.clock import Answer, check_time, paused, timed
from eopl_repl.machine.files import Files
from eopl_repl.machine.host import current_host
from eopl_repl.machine.limits import within
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.machine.world import World, charge
from eopl_repl.render.errors import error_rows
from eopl_repl.render.output import Output
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.session.language_choice import language_of
from eopl_repl.settings import RulesFile, Settings
from eopl_repl.syntax.pasted import cleaned, unwrapped
from eopl_repl.syntax.reading import check_size
from eopl_repl.syntax.rows import Page
from eopl_repl.syntax.source import Source

Changes = Mapping[str, object]  # settings by name, for one command only

_LOADING = 30  # the work for each character of a file that a program loads
_HEAVY = 100_000  # effort, after which a search for garbage is worth its time


class Bindings(NamedTuple):
    """The bindings that the languages of one family share."""

    env: Environment
    world: World


class Logged(NamedTuple):
    """An entry, as `:save` needs it."""

    text: str
    interrupted: bool


class FileUse(NamedTuple):
    """A file as an entry found it. It may be edited or gone by the time of `:save`."""

    entry: int  # an index of the log
    path: str
    text: str | None  # None where it could not be read or written


class Session:
    def __init__(
        self,
        settings: Settings | None = None,
        output: Output | None = None,
        files: Files | None = None,
    ) -> None:
        self.began = self.settings = settings or Settings()
        self.output = output or Output()
        self.files = files or current_host().files.reporting_to(self._note_file)
        self.last: Source | None = None  # the program that a command takes when given none
        self.last_settings = self.settings  # under which the latest source was read
        self.log: list[Logged] = []
        self.comments: dict[int, list[str]] = {}  # typed before the entry with this index
        self.files_used: list[FileUse] = []
        self.saved: set[str] = set()  # the texts that `:save` wrote, and so may overwrite
        self.ended = False
        # Replay turns this off to draw diagrams as the first release did.
        self.gathers_types = True
        self._scopes: dict[tuple[str, str], Bindings] = {}
        # the language that each scope's procedures follow
        self._followed: dict[tuple[str, str], Language] = {}
        self._world: World | None = None  # the world of the latest program
        self._tried: dict[object, Iterable[Expression]] = {}  # the latest parse, until it is run

    @property
    def language(self) -> Language:
        return language_for(self.settings)

    def page(self, changes: Changes | None = None) -> Page:
        return self.output.page(self.settings.changed(changes or {}))

    def budget(self, settings: Settings) -> RowBudget:
        return RowBudget.asked_for(settings)

    def fresh(self) -> "Session":
        """A new session with the same settings, and nothing defined."""
        return Session(self.settings, self.output, self.files)

    def change(self, changes: Changes) -> None:
        """Change settings for the rest of the session, unless no language can be made of them."""
        settings = self.settings.changed(self.with_rules_read(changes))
        _check(settings)
        self.settings = settings

    def with_rules_read(self, changes: Changes) -> Changes:
        """A rules file is read once, so that a later edit takes effect only when it is loaded."""
        named = Settings().changed(changes).rules
        if all(one.text is not None for one in named):
            return changes
        if LANGUAGES[lang := self.settings.changed(changes).lang].family == "scheme":
            hint = f"Choose one of that family, as in {how_to_switch(Settings().lang)}."
            raise UsageError(f"A rules file adds to the LET family, not to {lang}", hint=hint)
        paths = [path for one in named for path in self.files.matching(one.path) or [one.path]]
        return {**changes, "rules": [RulesFile(p, self.files.read(p).text) for p in paths]}

    def reset(self) -> None:
        self._scopes.clear()
        self.last = None

    def close(self) -> None:
        """Free the memory now. Frames and closures form cycles, which would wait for long."""
        is_heavy = self._world is not None and self._world.effort > _HEAVY
        self._world = None
        self.reset()
        if is_heavy:
            gc.collect()

    def guard(self, changes: Changes, action: Callable[[], Answer]) -> Answer:
        """All the work on one source goes through here, so that `timeout` holds for it."""
        return within(self.settings.changed(changes), action)

    def scope(self, settings: Settings | None = None) -> Bindings:
        settings = settings or self.settings
        key = _scope_key(settings)
        if key not in self._scopes:
            world = World(settings)
            self._scopes[key] = Bindings(language_for(settings).initial_env(world), world)
        language, scope = language_for(settings), self._scopes[key]
        if self._followed.setdefault(key, language) is not language:
            language.adopt(scope.env, settings)
            self._followed[key] = language
        return scope

    def move_to(self, scope: Bindings) -> None:
        self._scopes[_scope_key(self.settings)] = scope

    def read(self, source: Source, changes: Changes | None = None) -> tuple[Source, Settings]:
        """The text as a parser is to see it, and the settings that it is to run under."""
        check_size(source)
        settings = self.settings.changed(changes or {})
        source, declared = unwrapped(source)
        if "lang" not in (changes or {}):
            settings = settings._replace(lang=language_of(source, declared) or settings.lang)
        _check(settings)
        self.last_settings = settings
        return cleaned(source, scheme=settings.lang == "scheme"), settings

    def program(
        self, source: Source, changes: Changes | None = None, is_expression: bool = False
    ) -> Program:
        """A source, ready to run in this session. A fault in its text or types is raised here."""
        program = self.parsed(source, changes, is_expression)
        if LANGUAGES[program.settings.lang].is_typed:
            timed(program.settings.timeout, lambda: program.inference().solve())
        if program.language.nameless:
            (exp,) = program.expressions
            translate = partial(program.language.translation, exp, program.env)
            return program._replace(expressions=[timed(program.settings.timeout, translate)])
        return program

    def parsed(
        self, source: Source, changes: Changes | None = None, is_expression: bool = False
    ) -> Program:
        """A source that is only parsed, for a command that does not run it."""
        source, settings = self.read(source, changes)
        # Loading a language is not timed, or the first source of a class would pay for all.
        with paused():
            language = language_for(settings)
            env, world = self.scope(settings)
        if not language.keeps_state:
            world = world.branch()
        world.begin(settings)
        world.write = self.output.emit
        world.report = partial(self._report, settings)
        folder = os.path.dirname(source.name or "") if settings.confine else None
        world.read = partial(self._read_for_program, folder)
        self._world = world
        expressions = self._tried.pop(_parse_key(language, source, env), None)
        if expressions is None:
            parse = language.parse_expression if is_expression else language.parse
            expressions = timed(settings.timeout, lambda: parse(source, env))
        check_time()
        return Program(language, source, expressions, env, world)

    def try_parsing(self, source: Source, settings: Settings, is_expression: bool = False) -> None:
        """Raise any fault in the text. The parse is kept, since the entry is about to be run."""
        language, env = language_for(settings), self.scope(settings).env
        parse = language.parse_expression if is_expression else language.parse
        self._tried = {_parse_key(language, source, env): parse(source, env)}

    def _report(self, settings: Settings, error: EoplError) -> None:
        self.output.complain(error_rows(error, self.output.page(settings)))

    def _note_file(self, path: str, text: str | None) -> None:
        self.files_used.append(FileUse(len(self.log), path, text))

    def _read_for_program(self, folder: str | None, path: str) -> Source:
        source = self.files.read(path) if folder is None else self.files.read_below(folder, path)
        charge(_LOADING * (len(source.text) + 20))
        return self.read(source, {"lang": "scheme"})[0]


def _check(settings: Settings) -> None:
    """Raise an error if the settings make no language, or if a rules file has a fault."""
    if not LANGUAGES[settings.lang].allows_call(settings.call):
        raise _unsuited_call(settings)
    # Loading our own files is not timed, or the first source of a class would pay for all.
    with paused():
        language_for(settings._replace(rules=()))
    if settings.rules:
        timed(settings.timeout, lambda: language_for(settings))


def _unsuited_call(settings: Settings) -> UsageError:
    lang = settings.lang
    plus = "+" if settings.lang.endswith("+") else ""
    if settings.delays_operands:
        summary = f"call by {settings.call} is for the languages that have procedures"
        return UsageError(summary, hint=f"{lang} has none. Try {how_to_switch('proc' + plus)}.")
    having = [name for name, entry in LANGUAGES.items() if entry.has_set and name[-1] != "+"]
    summary = f"call by {settings.call} is for the languages that have `set`: "
    hint = f"{lang} has no `set`. Try {how_to_switch(having[0] + plus)}."
    return UsageError(f"{summary}{' and '.join(having)}, and their + twins", hint=hint)


def _parse_key(language: Language, source: Source, env: Environment) -> object:
    return language, env, source.name, source.text, source.given.text


def _scope_key(settings: Settings) -> tuple[str, str]:
    language = language_for(settings)
    return language.group, "" if language.keeps_state else settings.env
