"""`run`, `trace` and `check` for autograders and notebooks. Each call has a fresh session."""

import html
import io
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from fractions import Fraction
from functools import cached_property
from itertools import islice
from types import MappingProxyType, SimpleNamespace
from typing import TYPE_CHECKING, NamedTuple, overload

from eopl_repl.derivation.chain import Gap, WrittenLine, as_text, chain_of
from eopl_repl.derivation.run import Run
from eopl_repl.errors import EoplError, ParseError, UnboundError
from eopl_repl.languages.program import Program
from eopl_repl.languages.scheme.numerals import inexact, read_number
from eopl_repl.machine.capture import Capture
from eopl_repl.machine.clock import Answer
from eopl_repl.machine.host import current_host
from eopl_repl.machine.limits import without_frames
from eopl_repl.render.chain import chain_rows
from eopl_repl.render.errors import error_rows
from eopl_repl.render.output import Output
from eopl_repl.render.theme import segments, style_of
from eopl_repl.session.state import Session
from eopl_repl.settings import PLAIN_WIDTH, SCREEN_LINES
from eopl_repl.syntax.layout import flat
from eopl_repl.syntax.rows import Page, Row, plain
from eopl_repl.syntax.source import Source
from eopl_repl.transcripts.tokens import STRING

if TYPE_CHECKING:
    from rich.console import Console, ConsoleOptions, RenderResult

_PIECE = re.compile(rf"[()]|(?:{STRING}|[^\s()])++")


class Result:
    """A program's answer. It equals its written value, and the Python value written the same."""

    def __init__(self, value: str | None, output: str) -> None:
        self.value = value  # None where the last expression has none
        self.output = output

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Result):
            return (self.value, self.output) == (other.value, other.output)
        if other is None or isinstance(other, str):
            return self.value == other
        if isinstance(other, (int, float, Fraction, list, tuple)):
            written, wanted = _PIECE.findall(self.value or ""), list(_pieces(other))
            return len(written) == len(wanted) and all(map(_stands_for, written, wanted))
        return NotImplemented

    def __bool__(self) -> bool:
        return self.value != "#f"

    def __str__(self) -> str:
        return self.value or ""

    def __repr__(self) -> str:
        return f"Result(value={self.value!r}, output={self.output!r})"


class _Fields(NamedTuple):
    number: int
    term: str
    rule: str | None  # None on the first line of an expression
    where: dict[str, str]  # the environments that it introduces
    reasons: tuple[str, ...]
    output: str


class Line(_Fields):
    """One line of a derivation. `store` is no part of the tuple, which scripts unpack as six."""

    store: Mapping[str, str] = MappingProxyType({})  # the stores that it introduces


class Trace(Sequence[Line]):
    """A derivation, as `trace` makes it. It holds every line, and shows the first `max_lines`."""

    def __init__(self, task: "_Task") -> None:
        self._task = task
        task.do(self._derive)

    def _derive(self, program: Program) -> None:
        with Run(program) as run:
            most = run.settings.max_lines
            self._shown = list(chain_of(run, SCREEN_LINES if most is None else most))
            self._value = run.result()
        self._settings = run.settings
        self.error: EoplError | None = run.error and without_frames(run.error)
        self.output = "".join([item.output for item in self._shown])

    @property
    def value(self) -> str | None:
        """The written value. It raises the error, if the program ended in one."""
        if self.error:
            raise self.error
        return self._value

    @cached_property
    def _lines(self) -> list[Line]:
        if not any(isinstance(item, Gap) for item in self._shown):
            return list(_lines_in(iter(self._shown)))
        return self._task.do(self._every_line)  # only those who ask pay for all of a long one

    def _every_line(self, program: Program) -> list[Line]:
        with Run(program) as run:
            lines = list(islice(_lines_in(chain_of(run, 0)), len(self)))
        if run.error and len(lines) < len(self):  # time ran out sooner than before
            raise run.error
        return lines

    def __len__(self) -> int:
        return sum(item.lines if isinstance(item, Gap) else 1 for item in self._shown)

    @overload
    def __getitem__(self, index: int) -> Line: ...
    @overload
    def __getitem__(self, index: slice) -> list[Line]: ...
    def __getitem__(self, index: int | slice) -> Line | list[Line]:
        return self._lines[index]

    def __repr__(self) -> str:
        return "\n".join([plain(row).rstrip() for row in self._rows(PLAIN_WIDTH)])

    def __rich_console__(self, console: "Console", options: "ConsoleOptions") -> "RenderResult":
        yield segments(self._rows(options.max_width))

    def _repr_html_(self) -> str:
        rows = ("".join([_html(*piece) for piece in row]) for row in self._rows(PLAIN_WIDTH))
        return '<pre style="white-space: pre">' + "\n".join(rows) + "</pre>"

    def _rows(self, width: int) -> list[Row]:
        page = Page(self._settings.width or width, self._settings.ascii)
        rows = list(chain_rows(self._shown, page))
        return rows + (error_rows(self.error, page) if self.error else [])


def run(source: str | os.PathLike[str], lang: str | None = None, **settings: object) -> Result:
    """Evaluate a program, given as text or as a `Path`. Any fault is raised as an `EoplError`."""
    with _public_errors(source):
        return _Task(source, lang, settings).do(_result)


def _result(program: Program) -> Result:
    printed = Capture()
    return Result(program.answer(printed.write), printed.take())


def trace(source: str | os.PathLike[str], lang: str | None = None, **settings: object) -> Trace:
    """Derive a program's value. A fault in its text is raised; one in its run ends the trace."""
    with _public_errors(source):
        return Trace(_Task(source, lang, settings))


class Checked(SimpleNamespace):
    """What `check` finds. Its attributes are the keys of `eopl check --json`."""

    def __bool__(self) -> bool:
        return bool(self.verdict == "right")


def check(
    source: str | os.PathLike[str],
    lang: str | None = None,
    *,
    program: str | os.PathLike[str] | None = None,
    ask: str | None = None,
    max_skip: int | None = None,
    **settings: object,
) -> Checked:
    """Mark a written derivation. Only a fault in the request is raised, and none in the text."""
    from eopl_repl.commands.check import ASK, MAX_SKIP  # `run` and `trace` need no checker.
    from eopl_repl.session.checking import Checking, Demands

    text = _source_of(source)
    demands = Demands(
        None if program is None else _source_of(program),
        None if ask is None else str(ASK.read(ask)),
        None if max_skip is None else int(str(MAX_SKIP.read(max_skip))),
    )
    with closing(Session(output=Output(io.StringIO()))) as session:
        changes = session.with_rules_read(settings if lang is None else {**settings, "lang": lang})
        report = Checking(session, changes, demands).report(text)
    return Checked(file=text.name, **report.as_json())


def _source_of(source: str | os.PathLike[str]) -> Source:
    if isinstance(source, str):
        return Source(source)
    return current_host().files.read(os.fspath(source))


@contextmanager
def _public_errors(source: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except (ParseError, UnboundError) as error:
        if isinstance(source, str) and "." in source and os.path.isfile(source):
            error.hint = f"A str is the program itself. For the file, give Path({source!r})."
        if isinstance(error, ParseError) and type(error) is not ParseError:
            # The parser's own holds all its tokens, and cannot be pickled for a process pool.
            raise ParseError(error.summary, error.span, error.hint) from None
        raise


class _Task:
    """A source and its settings, to be run any number of times."""

    def __init__(
        self, source: str | os.PathLike[str], lang: str | None, settings: dict[str, object]
    ) -> None:
        self._text = _source_of(source)
        changes = settings if lang is None else {**settings, "lang": lang}
        self._changes = Session(output=Output(io.StringIO())).with_rules_read(changes)

    def do(self, action: Callable[[Program], Answer]) -> Answer:
        text, changes = self._text, self._changes
        with closing(Session(output=Output(io.StringIO()))) as session:
            return session.guard(changes, lambda: action(session.program(text, changes)))


def _lines_in(chain: Iterator[WrittenLine | Gap]) -> Iterator[Line]:
    for line in chain:
        if isinstance(line, WrittenLine):
            term, where = plain(flat(line.term)), as_text(line.where)
            made = Line(line.number, term, line.rule, where, tuple(line.reasons), line.output)
            made.store = as_text(line.store or ())
            yield made


def _pieces(value: object) -> Iterator[object]:
    """The brackets and atoms that it is written with. A number stays a number."""
    if isinstance(value, bool):
        yield "#t" if value else "#f"
    elif isinstance(value, str):
        yield from _PIECE.findall(value) or [value]
    elif isinstance(value, (list, tuple)):
        yield "("
        for item in value:
            yield from _pieces(item)
        yield ")"
    else:
        yield value


def _stands_for(written: str, piece: object) -> bool:
    if isinstance(piece, str):
        return written == piece
    number = read_number(written)
    if number is None:
        return False
    return (inexact(number) if isinstance(piece, float) else number) == piece


def _html(text: str, roles: str) -> str:
    style = style_of(roles).get_html_style() if roles.strip() else ""
    return f'<span style="{style}">{html.escape(text)}</span>' if style else html.escape(text)
