"""The chain: each line with its term, its reasons and the names it introduces, in any style."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from itertools import islice
from typing import NamedTuple, Protocol, TypeAlias

from eopl_repl.catalog import STYLES
from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.run import Rewrite, Run, Start
from eopl_repl.errors import UsageError, one_of
from eopl_repl.languages import language_for
from eopl_repl.languages.language import Language
from eopl_repl.machine.shapes import Equation
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Doc, flat
from eopl_repl.syntax.rows import plain

_CAUGHT_UP = 8  # environments named under the line that follows a gap


class WrittenLine(NamedTuple):
    number: int
    starts: bool  # It begins a top-level expression, so it has no `=`.
    term: Doc
    rule: str | None
    reasons: Sequence[str]
    where: Sequence[tuple[str, Doc]]
    output: str
    store: Sequence[tuple[str, Doc]] | None = None  # the σs that it makes, where there is a store
    note: str = ""  # a sentence under it, on the run so far
    facts: Mapping[str, object] = {}  # what else its style says of it in JSON

    def as_json(self) -> dict[str, object]:
        return {
            "line": self.number,
            "term": plain(flat(self.term)),
            "rule": self.rule,
            "where": as_text(self.where),
            **({} if self.store is None else {"store": as_text(self.store)}),
            "reasons": list(self.reasons),
            "output": self.output,
            **self.facts,
        }


def as_text(definitions: Iterable[tuple[str, Doc]]) -> dict[str, str]:
    return {name: plain(flat(doc)) for name, doc in definitions}


class Gap(NamedTuple):
    """Lines that are left out."""

    lines: int
    output: str


class Writer(Protocol):
    """Writes any line of a run, in any order."""

    def write(self, line: Line, most_where: int | None = None) -> WrittenLine:
        """Write one line. The run is left at that line's moment."""


# Given a run, a detail, and perhaps a recording of the run's events.
Gathering: TypeAlias = Callable[[Run, str | None, Iterable[Start | Rewrite] | None], Iterator[Line]]


class Style(NamedTuple):
    """A way to write the one machine's lines. `catalog.STYLES` names the module of each."""

    lines: Gathering  # where a style cannot go on, this ends and leaves why in `run.error`
    writer: Callable[[Run, Settings], Writer]
    other_views: tuple[str, ...] = ()  # the views that have a renderer of their own
    shorter: Mapping[str, Gathering] = {}  # the views that are its chain with fewer lines
    # The equation of each rule that its reasons name, where those are not the language's own.
    equations: Callable[[Language], Sequence[Equation]] | None = None
    # Why it cannot write a language at all.
    objection: Callable[[Language], str | None] = lambda language: None
    # A title and the items of a line's pending computations, where it shows them as a stack.
    stack: Callable[[Run, Settings, Line], tuple[str, Sequence[Doc]]] | None = None


def style_of(settings: Settings, view: str = "chain") -> Style:
    """The style in force, which must suit the language and the view."""
    style: Style = import_module(f"eopl_repl.derivation.{STYLES[settings.style]}").STYLE
    name, hint = settings.style, f"Use --style {Settings().style}."
    if objection := style.objection(language_for(settings)):
        raise UsageError(f"The {name} style cannot write {settings.lang}: {objection}", hint=hint)
    if view not in (views := ["chain", *style.other_views, *style.shorter]):
        summary = f"The {name} style has the {one_of(views)} view, not {view}"
        raise UsageError(f"{summary}, which is drawn in {Settings().style} terms", hint=hint)
    return style._replace(lines=style.shorter.get(view, style.lines))


def lines_in_style(run: Run, view: str = "chain") -> Iterator[Line]:
    return style_of(run.settings, view).lines(run, None, None)


def chain_of(
    run: Run,
    max_lines: int,
    view: str = "chain",
    is_full: Callable[[], bool] = lambda: False,
    batch: int = 1,
) -> Iterator[WrittenLine | Gap]:
    """`chain_with_states`, without the states."""
    for item in chain_with_states(run, max_lines, view, is_full, batch):
        yield item if isinstance(item, Gap) else item[1]


def chain_with_states(
    run: Run,
    max_lines: int,
    view: str = "chain",
    is_full: Callable[[], bool] = lambda: False,
    batch: int = 1,
) -> Iterator[tuple[Line, WrittenLine] | Gap]:
    """The first `max_lines` lines, or all for 0. The rest become a `Gap` and the last line.

    The gap begins sooner if `is_full` says that the page is full. Lines are made `batch` at a
    time. A large batch starts later, but is faster, as each stage stays in the processor's cache.
    """
    writer = style_of(run.settings).writer(run, run.settings)
    lines = lines_in_style(run, view)
    shown = islice(lines, max_lines or None)
    while some := list(islice(shown, batch)):
        yield from [(line, writer.write(line)) for line in some]
        if is_full():
            break
    first = last = next(lines, None)
    if first is None or last is None:
        return
    output = []
    for line in lines:
        output.append(last.output)
        last = line
    if last is not first:
        yield Gap(last.number - first.number, "".join(output))
    yield last, writer.write(last._replace(known=first.known), _CAUGHT_UP)
