"""The transcript format, version 1. docs/transcripts.md describes it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.options import from_words
from eopl_repl.commands.prompts import prompts_for
from eopl_repl.commands.words import words_of
from eopl_repl.errors import EoplError, InputError
from eopl_repl.languages.let.language import read_env
from eopl_repl.settings import SETTINGS, Settings
from eopl_repl.syntax.rows import visible_but_tabs
from eopl_repl.syntax.source import LINE_END, MAX_SIZE, Source, Span

VERSION = 1
MAX_TRANSCRIPT = 64 * MAX_SIZE

_TITLE = "# eopl transcript"
_HEADER = re.compile(r"#\s*eopl\s+transcript\s+([0-9]{1,9})(\s.*|$)", re.IGNORECASE)

# These patterns are the format. A prompt may have any name, so that a new language cannot turn
# an old transcript's output into an entry.
_PROMPT = re.compile(r"([a-z][a-z0-9+*-]*)?>(?:\s|$)")
_MORE = re.compile(r"\s*(?:\.{3,}|…)(?:\s|$)")
_COMMENT = re.compile(r"#+(?:\s|$)")
_COPY = re.compile(r"\[file (.+)\]$")
_NOT_RUN = re.compile(r"\[not run: (.+)\]$")
_ESCAPE = "\\"
_MARGIN = "|"  # before each line of a copy


class TranscriptEntry(NamedTuple):
    text: str
    typed: list[str]  # its lines, with their prompts
    output: list[str]
    not_run: str | None  # why it is only shown
    copies: dict[str, str]  # the texts that paths have from this entry on
    comments: list[str]  # those above it
    start: int  # the index of its first line


class Transcript(NamedTuple):
    source: Source
    settings: Settings
    entries: list[TranscriptEntry]
    closing: list[str]  # the comments after the last entry


def header_line(settings: Settings) -> str:
    """The language, and each setting that is not the default."""
    words = [_TITLE, str(VERSION)]
    for name in SETTINGS:
        value = " ".join(settings.shown(name).split())
        if name == "lang" or value != Settings().shown(name):
            value = f'"{value}"' if " " in value or not value else value
            words.append(f"--{name}={value}" if SETTINGS[name].is_switch else f"--{name} {value}")
    return " ".join(words)


def lines_of(text: str) -> list[str]:
    """Line ends and trailing spaces carry no meaning, since editors change them."""
    return [line.rstrip() for line in LINE_END.split(text)]


def entry_lines(lang: str, text: str) -> list[str]:
    prompts = prompts_for(lang)
    first, *rest = lines_of(text)
    return [(prompts.first + first).rstrip(), *((prompts.more + line).rstrip() for line in rest)]


def output_lines(output: Iterable[str]) -> list[str]:
    """Output as it is stored. A line that would read as a prompt or a comment gets a backslash."""
    return [
        _ESCAPE + line if _needs_escape(line, first=number == 0) else line
        for number, line in enumerate(output)
    ]


def comment_lines(typed: str) -> list[str]:
    """A program's comments as a transcript's."""
    return [printable("# " + re.sub(r"^\s*(?:%+|;+) ?", "", line)) for line in lines_of(typed)]


def not_run_line(reason: str) -> str:
    return f"[not run: {reason}]"


def copy_lines(path: str, text: str) -> list[str]:
    return [f"[file {path}]", *(f"{_MARGIN} {line}".rstrip() for line in lines_of(text.rstrip()))]


def printable(line: str) -> str:
    """A line as the screen shows it: only a tab is left of the control characters."""
    return visible_but_tabs(line).rstrip()


def with_outputs(
    transcript: Transcript, outputs: Iterable[tuple[TranscriptEntry, list[str]]]
) -> str:
    """The transcript's text with these entries' outputs replaced, and all else as it was."""
    text, starts = transcript.source.text, transcript.source.line_starts
    line_end = found[0] if (found := LINE_END.search(text)) else "\n"
    edits = []
    for entry, output in outputs:
        first = entry.start + len(entry.typed)
        bounds = (first, first + len(entry.output))
        start, end = (starts[n] if n < len(starts) else len(text) for n in bounds)
        lines = output_lines(output)
        if first >= len(starts):  # The entry is the last line, and has no line end yet.
            lines.insert(0, "")
        edits.append((start, end, "".join([line + line_end for line in lines])))
    return transcript.source.edited(edits).text


def parse(source: Source) -> Transcript:
    return _TranscriptReader(source).transcript()


def _needs_escape(line: str, first: bool) -> bool:
    bare = line.lstrip(_ESCAPE)
    if _MORE.match(bare):  # only right under the entry could it be more of the entry
        return first or bare != line
    return any(pattern.match(bare) for pattern in (_PROMPT, _COMMENT, _COPY, _NOT_RUN))


def _unescaped(line: str) -> str:
    return line.removeprefix(_ESCAPE) if _needs_escape(line, first=False) else line


class _TranscriptReader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.lines = lines_of(source.text.removesuffix("\x1a"))  # DOS's end-of-file mark
        self.at = 0

    def transcript(self) -> Transcript:
        settings, lang_given = self.header()
        entries: list[TranscriptEntry] = []
        comments: list[str] = []
        copies: dict[str, str] = {}
        while self.at < len(self.lines):
            line = self.lines[self.at]
            if prompt := _PROMPT.match(line):
                if not (entries or lang_given) and prompt[1] in LANGUAGES:
                    settings = settings._replace(lang=prompt[1])
                entries.append(self.entry(prompt.end(), copies, comments))
                comments, copies = [], {}
            elif copy := _COPY.match(line):
                self.at += 1
                copies[copy[1]] = "\n".join(self.copied())
            elif _COMMENT.match(line) or not line:
                if line or comments:
                    comments.append(line)
                self.at += 1
            else:
                hint = (
                    "An entry begins with a prompt and a space, and a comment with # and a space."
                )
                raise self.fault("This line follows no entry, so it cannot be output", hint)
        if not any(entry.text.strip() for entry in entries):
            example = f"{prompts_for(settings.lang).first}-(5,2)"
            raise InputError(f"{self.name} has no entries", hint=f"An entry reads: {example}")
        closing = "\n".join(comments).rstrip().splitlines()
        return Transcript(self.source, settings, entries, closing)

    def header(self) -> tuple[Settings, bool]:
        self.at = next((n for n, line in enumerate(self.lines) if line), 0)
        header = _HEADER.match(self.lines[self.at].lstrip())
        if header is None or int(header[1]) == 0:
            hint = f"The first line of one is: {_TITLE} {VERSION}"
            raise InputError(f"{self.name} is not a transcript", hint=hint)
        if int(header[1]) > VERSION:
            summary = f"The format is version {header[1]}, and this eopl reads up to {VERSION}"
            raise self.fault(summary, "Upgrade eopl-repl to replay it.")
        try:
            request = from_words(words_of(header[2]), ())
            settings = Settings().changed(request.changes)
            read_env(settings.env)
        except EoplError as error:
            raise self.fault(error.summary, error.hint) from None
        if request.operands or request.options:
            raise self.fault("Only settings may follow the version", "For example: --lang let")
        self.at += 1
        return settings, "lang" in request.changes

    def entry(self, margin: int, copies: dict[str, str], comments: list[str]) -> TranscriptEntry:
        start = self.at
        text = [self.lines[start][margin:]]
        self.at += 1
        while more := _MORE.match(self.line):
            padded = self.line[more.end() : margin].isspace()
            text.append(self.line[margin if padded else more.end() :])
            self.at += 1
        output_start = end = self.at
        while self.at < len(self.lines) and not self.ends_output():
            self.at += 1
            end = self.at if self.lines[self.at - 1] else end
        typed, output = self.lines[start:output_start], self.lines[output_start:end]
        not_run = _NOT_RUN.match(output[0]) if output else None
        output = [_unescaped(line) for line in output]
        reason = not_run[1] if not_run else None
        return TranscriptEntry("\n".join(text), typed, output, reason, copies, comments, start)

    def ends_output(self) -> bool:
        return any(pattern.match(self.line) for pattern in (_PROMPT, _COMMENT, _COPY))

    def copied(self) -> Iterator[str]:
        while self.line.startswith(_MARGIN):
            yield self.line.removeprefix(_MARGIN).removeprefix(" ")
            self.at += 1

    @property
    def line(self) -> str:
        return self.lines[self.at] if self.at < len(self.lines) else ""

    @property
    def name(self) -> str:
        return self.source.name or "The input"

    def fault(self, summary: str, hint: str | None) -> InputError:
        start = self.source.line_starts[self.at]
        return InputError(summary, Span(self.source, start, start + len(self.line)), hint)
