"""Options and operands, read the same way from the shell's words and from a REPL line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from os.path import splitext
from typing import Any, NamedTuple

from eopl_repl.commands.words import WORD, file_named, has_brackets, plain, words_of
from eopl_repl.errors import UsageError, did_you_mean
from eopl_repl.machine.files import Files
from eopl_repl.session.state import Session
from eopl_repl.settings import RULES, SETTINGS, Setting, switch
from eopl_repl.syntax.source import Source

TEXT_FLAG = "-e"
HELP = switch("help", "show this")
OUTPUT = Setting("output", "write to a file; its ending picks the format", metavar="FILE")
JSON = switch("json", "answer with one line of JSON for each")

_LISTED = 60  # characters of an option's choices
_SHORT = {"-o": OUTPUT.name, "-h": HELP.name}
_OPTION = r"--[A-Za-z][\w-]*|-[oeh]"
_LEADING = re.compile(rf"\s*({_OPTION})(?=[\s=]|$)")
_TRAILING = re.compile(rf"\s({_OPTION})(?=[\s=]|$)")
FILE_NAME = re.compile(r"[^\s()\"',;%]*\.[A-Za-z]\w*")
# A bare name is a variable, even where a file is called the same.
_LIKE_A_PATH = re.compile(r".*[\w)\]*?][./\\].*|[.~]*/[\w*].*|\w.* .*")


class Request(NamedTuple):
    options: dict[str, Any]  # the command's own; those not given are missing
    changes: dict[str, object]  # to the settings, for this command only
    operands: list[str | Source]  # paths, and programs given as text

    def expanded(self, files: Files) -> "Request":
        """With the files that each wildcard stands for, since cmd and the REPL leave it to us."""
        operands: list[str | Source] = []
        for operand in self.operands:
            is_path = isinstance(operand, str)
            operands += (files.matching(str(operand)) if is_path else []) or [operand]
        return self._replace(operands=operands)

    def source(self, session: Session) -> Source:
        """The one program to work on: the one given, or else the last one entered."""
        if len(self.operands) > 1:
            hint = f"Give a program as a file, or in quotes after {TEXT_FLAG}."
            if all(isinstance(one, str) and session.files.exists(one) for one in self.operands):
                hint = "Give one file at a time."
            raise UsageError(f"Expected one program, but found {len(self.operands)}", hint=hint)
        if self.operands:
            session.last = read_operand(self.operands[0], session)
        if session.last is None:
            raise UsageError("There is no program yet", hint=f"Try: {session.language.example}")
        return session.last

    def format(self, formats: Sequence[str], endings: dict[str, str]) -> str:
        """As `--format` says, or else as the file's ending does, or else the first."""
        ending = splitext(self.options.get(OUTPUT.name, ""))[1].lower()
        known = {**{f".{name}": name for name in formats}, ".txt": formats[0], **endings}
        chosen: str | None = self.options.get("format") or known.get(ending or ".txt")
        if chosen is None:
            hint = f"End it in {', '.join(known)}, or give --format."
            raise UsageError(f"No format has the ending {ending}", hint=hint)
        return chosen


def read_operand(operand: str | Source, session: Session) -> Source:
    return operand if isinstance(operand, Source) else session.files.read(operand)


def one_path(pattern: str, files: Files) -> str:
    """The one file that a pattern names, for an option that takes only one."""
    first, *others = files.matching(pattern) or [pattern]
    if others:
        summary = f"Expected one file, but {pattern} matches {1 + len(others)}"
        raise UsageError(summary, hint=f"Give one at a time, such as {first}.")
    return first


def flag_of(option: Setting) -> str:
    """An option's flag and value, as help shows them."""
    flag = next((short for short, name in _SHORT.items() if name == option.name), None)
    choices = "|".join(option.choices)
    is_listed = len(choices) <= _LISTED  # the languages are too many, and :lang lists them
    value = "" if option.is_switch else f" {(choices if is_listed else 'NAME') or option.metavar}"
    return f"{flag if option is OUTPUT else f'--{option.name}'}{value}"


def with_choice(word: str, options: Iterable[Setting]) -> str | None:
    """`scope dynamic`, where only `dynamic` was given."""
    return next((f"{one.name} {word}" for one in options if word in one.choices), None)


def from_words(words: Iterable[str], own: Sequence[Setting]) -> Request:
    request = Request({}, {}, [])
    rest = iter(words)
    for word in rest:
        if word == "--":
            request.operands.extend(rest)
        elif word == TEXT_FLAG:
            request.operands.append(Source(_value_for(word, rest)))
        elif word.startswith("-") and word != "-":
            flag, equals, value = word.partition("=")
            option = _option_for(flag, own)
            if not equals:
                value = "on" if option.is_switch else _value_for(flag, rest)
            into: dict[str, Any] = (
                request.changes if SETTINGS.get(option.name) is option else request.options
            )
            given: Any = option.read(value)
            is_more = option is RULES and given  # this flag may repeat
            into[option.name] = (*into.get(option.name, ()), *given) if is_more else given
        else:
            request.operands.append(word)
    return request


def from_line(line: str, own: Sequence[Setting], session: Session) -> Request:
    """Options may come before a program or after it, and the program needs no quotes."""
    words: list[str] = []
    while found := _LEADING.match(line):
        takes_value = found[1] == TEXT_FLAG or not _option_for(found[1], own).is_switch
        if found[1] == TEXT_FLAG and not line[found.end() :].lstrip().startswith(("'", '"')):
            line = line[found.end() :]
            break
        has_own_word = takes_value and not line.startswith("=", found.end())
        for _ in range(2 if has_own_word else 1):
            if word := WORD.match(line):
                words.append(plain(word[1]))
                line = line[word.end() :]
    last_line = line.rstrip().rfind("\n")
    for found in _TRAILING.finditer(line, max(last_line, 0)):
        if not has_brackets(rest := line[found.start() :]):
            line, words = line[: found.start()], words + words_of(rest, session.files)
            break
    request = from_words(words, own)
    if text := line.strip():
        request.operands.extend(_paths_in(text, session.files) or [Source(text)])
    return request


def _paths_in(text: str, files: Files) -> list[str]:
    """The paths that the text names. There are none if the text is a program."""
    if "\n" in text:
        return []
    if (path := file_named(text, files)) and _LIKE_A_PATH.fullmatch(path):
        return [path]
    if FILE_NAME.fullmatch(plain(text)):
        return [plain(text)]
    if not re.search(r"\.[A-Za-z]\w*[\"']?$", text):
        return []
    paths = words_of(text, files)
    if len(paths) == 1 and re.fullmatch(r"[\w ./\\:~-]+(?: ?\(\d+\))?\.\w+", paths[0]):
        return paths if text[0] not in "\"'" or "(" in text else []  # missing, but surely a file
    return paths if all(FILE_NAME.fullmatch(p) or files.matching(p) for p in paths) else []


def _value_for(flag: str, rest: Iterator[str]) -> str:
    value = next(rest, None)
    if value is None:
        raise UsageError(f"{flag} needs a value")
    return value


def _option_for(flag: str, own: Sequence[Setting]) -> Setting:
    options = {f"--{option.name}": option for option in (*SETTINGS.values(), HELP, *own)}
    if found := options.get(f"--{_SHORT[flag]}" if flag in _SHORT else flag):
        return found
    meant = with_choice(flag.lstrip("-"), options.values())
    hint = f"Did you mean --{meant}?" if meant else did_you_mean(flag, options)
    if not re.fullmatch(r"--?[A-Za-z][\w-]*", flag):
        hint = f"To give a program as text, put {TEXT_FLAG} before it."
    raise UsageError(f"There is no option {flag}", hint=hint or "--help lists the options.")
