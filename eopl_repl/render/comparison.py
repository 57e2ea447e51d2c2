"""One program under each value of a setting: the table of answers, and the lines that differ."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from eopl_repl.derivation.first_difference import FirstDifference
from eopl_repl.errors import EoplError
from eopl_repl.render.chain import line_rows
from eopl_repl.syntax.rows import Page, Row, paragraph, visible, width_of

_LONGEST = 200  # characters of an answer or of output; JSON has all of it


class RunOutcome(NamedTuple):
    value: str | None
    output: str
    error: EoplError | None

    @property
    def answer(self) -> str:
        if self.error:
            return f"Error ({self.error.kind}): {self.error.summary}"
        return "(no value)" if self.value is None else self.value


def table_rows(setting: str, outcomes: dict[str, RunOutcome], page: Page) -> Iterator[Row]:
    column = min(max(map(width_of, [setting, *outcomes])) + 2, page.width // 2)

    def cell(name: str, text: str, role: str) -> Iterator[Row]:
        text = visible(text if len(text) <= _LONGEST else f"{text[:_LONGEST]} ...")
        for row in paragraph(text, page.width - column, role):
            yield [(f"{visible(name)} " + " " * (column - 1 - width_of(name)), "name"), *row]
            name = ""

    yield [(f"{setting:{column}}answer", "heading")]
    for name, outcome in outcomes.items():
        yield from cell(name, outcome.answer, "bad" if outcome.error else "value")
        if outcome.output:
            printed = outcome.output[: 2 * _LONGEST].removesuffix("\n").replace("\n", " / ")
            yield from cell("", f"output: {printed}", "output")


def difference_rows(
    difference: FirstDifference, is_first: bool, stops: Mapping[str, EoplError | None], page: Page
) -> Iterator[Row]:
    """The differing lines, one under the other, since half a page is too narrow for a term."""
    variants = [name for alternative in difference.alternatives for name in alternative.variants]
    who = "The derivations" if is_first else f"Later, {_listed(variants)}"
    after = ", after:" if difference.shared else "."
    yield []
    yield from paragraph(f"{who} part at line {difference.number}{after}", page.width, "heading")
    if difference.shared:
        yield from line_rows(difference.shared, page)
    for alternative in difference.alternatives:
        yield from paragraph(f"Under {_listed(alternative.variants)}:", page.width, "name")
        if alternative.line:
            yield from line_rows(alternative.line, page)
        else:
            stop = stops[alternative.variants[0]]
            why = f"It has stopped. {visible(stop.summary)}" if stop else "It has ended."
            yield from paragraph(why, page.width, "note", ("  ", ""))


def _listed(names: Sequence[str]) -> str:
    *others, last = map(visible, names)
    return f"{', '.join(others)} and {last}" if others else last
