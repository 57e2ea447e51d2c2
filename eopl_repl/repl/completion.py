"""What Tab offers. It all comes from the tables of commands, options, settings and languages."""

import os
import re
from collections.abc import Iterable, Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.entries import command_of, split_command
from eopl_repl.commands.help import PAGES
from eopl_repl.commands.options import HELP, OUTPUT
from eopl_repl.commands.table import COMMANDS, Command
from eopl_repl.errors import UsageError
from eopl_repl.languages import language_for
from eopl_repl.repl.brackets import tokens_of
from eopl_repl.repl.typed import code_of
from eopl_repl.session.state import Session
from eopl_repl.settings import SETTINGS, Setting

Offers = dict[str, str]  # each word, and what it is

_LAST_WORD = re.compile(r'(?:(?<=\s)"[^"\n]*|\S*)\Z')
_LAST_NAME = re.compile(r"""[^\s()\[\],'"`]*\Z""")
_LONGEST_WORD = 500


class EntryCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(
        self, document: Document, complete_event: CompleteEvent
    ) -> Iterator[Completion]:
        before = document.text_before_cursor
        line = document.current_line_before_cursor.lstrip()
        if line.startswith(":"):
            before = line
        if re.fullmatch(r":\S*", before):
            yield from _matching(before, {f":{n}": one.summary for n, one in COMMANDS.items()}, " ")
        elif command := command_of(before):
            yield from self._after(command, before)
        elif not split_command(before):
            yield from self._in_program(before)

    def _after(self, command: Command, before: str) -> Iterator[Completion]:
        word = _ending(_LAST_WORD, before)
        earlier = before.removesuffix(word).split()[1:]
        options = _options_of(command)
        flag, equals, value = word.partition("=")
        if equals and flag in options:
            yield from _values(options[flag], value)
        elif earlier and earlier[-1] in options and not options[earlier[-1]].is_switch:
            yield from _values(options[earlier[-1]], word)
        elif options and re.fullmatch(r"--[\w-]*", word):
            yield from _matching(word, {flag: one.help for flag, one in options.items()}, " ")
        elif command.name == "set" and earlier:
            if len(earlier) == 1 and earlier[0] in SETTINGS:
                yield from _values(SETTINGS[earlier[0]], word)
        elif command.takes_program or (command.name == "let" and "=" in before):
            yield from self._in_program(before)
            alone = not tokens_of(code_of(self._session, before.removesuffix(word)))
            if command.takes_program and alone:
                yield from _paths(word)
        elif re.match("FILE|PATH", command.operand):
            yield from _paths(word)
        elif not earlier:
            after = " " if command.name == "set" else ""
            yield from _matching(word, self._operands(command), after)

    def _operands(self, command: Command) -> Offers:
        settings = {name: setting.help for name, setting in SETTINGS.items()}
        match command.name:
            case "lang":
                return _languages()
            case "set":
                return settings
            case "rules":
                equations = self._session.language.equations(self._session.settings)
                return {equation.rule: "" for equation in equations}
            case "help":
                commands = {name: one.summary for name, one in COMMANDS.items()}
                return {**dict.fromkeys(PAGES, ""), **commands, **settings, **_languages()}
        return {}

    def _in_program(self, before: str) -> Iterator[Completion]:
        word = _ending(_LAST_NAME, before)
        code = code_of(self._session, before)
        language = language_for(code.settings)
        if len(tokens_of(code._replace(text=word))) > 1:  # `=` is a part of a name only in Scheme
            word = word.rpartition("=")[2]
        written = [
            code.text[token.start : token.end]
            for token in tokens_of(code)
            if token.type == "<identifier>" and token.end < len(before)
        ]
        try:
            bound = language.bound_names(self._session.scope(code.settings).env)
        except UsageError:  # the entry has a wrong --env
            bound = []
        offers = {
            **dict.fromkeys(written, "in this entry"),
            **dict.fromkeys(bound, "bound"),
            **dict.fromkeys(language.keywords(), "keyword"),
        }
        yield from _matching(word, dict(sorted(offers.items())))


def _options_of(command: Command) -> dict[str, Setting]:
    if not command.in_shell:
        return {}
    own: Iterable[Setting] = command.module.OPTIONS
    options = {f"--{one.name}": one for one in (*own, *SETTINGS.values(), HELP)}
    return {**options, "-o": OUTPUT} if OUTPUT in own else options


def _values(setting: Setting, word: str) -> Iterator[Completion]:
    if setting.metavar == OUTPUT.metavar:
        return _paths(word)
    is_lang = setting is SETTINGS["lang"]
    return _matching(word, _languages() if is_lang else dict.fromkeys(setting.choices, ""))


def _languages() -> Offers:
    return {name: entry.summary for name, entry in LANGUAGES.items()}


def _paths(word: str) -> Iterator[Completion]:
    """A path with a space in it gets quotes."""
    folder, start = os.path.split(word.removeprefix('"'))
    place = os.path.expanduser(folder or ".")
    try:
        names = sorted(name for name in os.listdir(place) if name.startswith(start))
    except (OSError, ValueError):
        return
    for name in names:
        if name.isprintable() and (start or not name.startswith(".")):
            is_folder = os.path.isdir(os.path.join(place, name))
            shown = name + os.sep if is_folder else name
            path = os.path.join(folder, shown)
            if " " in path or word.startswith('"'):
                path = f'"{path}' if is_folder else f'"{path}"'
            yield Completion(path, -len(word), display=shown)


def _matching(word: str, offers: Offers, after: str = "") -> Iterator[Completion]:
    for offer, meaning in offers.items():
        if offer.startswith(word):
            yield Completion(offer + after, -len(word), display=offer, display_meta=meaning)


def _ending(pattern: re.Pattern[str], text: str) -> str:
    found = pattern.search(text[-_LONGEST_WORD:])
    return found[0] if found else ""
