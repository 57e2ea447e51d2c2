"""What the checker says: of one derivation in full, or of many in a table."""

from collections.abc import Sequence

from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.verdict import Report, Verdict
from eopl_repl.errors import EoplError
from eopl_repl.render.chain import line_rows
from eopl_repl.render.errors import error_rows, place_rows, prose_rows
from eopl_repl.syntax.rows import Page, Row, to_ascii, visible, width_of

_HEADINGS = ("file", "verdict", "steps", "skip", "line")


def report_rows(report: Report, page: Page) -> list[Row]:
    if len(report.verdicts) == 1:
        return _verdict_rows(report.whole, page)
    rows: list[Row] = []
    for number, verdict in enumerate(report.verdicts, 1):
        heading = f"Derivation {number}, from line {verdict.first}"
        rows += [[(heading, "heading")], *_verdict_rows(verdict, page), []]
    return rows + said_rows(" ".join([report.tally, *report.notes]), page)


def _verdict_rows(verdict: Verdict, page: Page) -> list[Row]:
    if isinstance(verdict.problem, EoplError):
        rows = error_rows(verdict.problem, page)
    elif verdict.problem:
        rows = mistake_rows(verdict.problem, page, f"Line {verdict.line}: ")
    else:
        rows = said_rows(verdict.finding, page, ("Right: ", "good"))
    return rows + [
        row for note in verdict.notes for row in said_rows(note, page, ("Note: ", "note"))
    ]


def mistake_rows(mistake: Mistake, page: Page, label: str) -> list[Row]:
    rows = said_rows(f"{mistake.summary}.", page, (label, "error"))
    rows += place_rows(mistake.span.place(), page)
    if mistake.finding:
        lead = f" The rule `{mistake.rule}` applies:" if mistake.working else ""
        rows += said_rows(mistake.finding + lead, page)
    for line in mistake.working:
        rows += line_rows(line, page)
    return rows + (said_rows(mistake.hint, page, ("Hint: ", "hint")) if mistake.hint else [])


def said_rows(text: str, page: Page, label: tuple[str, str] = ("", "")) -> list[Row]:
    return prose_rows(to_ascii(text) if page.ascii else text, page, label=label)


def table_rows(verdicts: Sequence[tuple[str, Verdict]], page: Page) -> list[Row]:
    """A row for each file, then a count."""
    cells = [_HEADINGS, *(_cells(name, verdict) for name, verdict in verdicts)]
    widths = [max(width_of(row[column]) for row in cells) for column in range(len(_HEADINGS))]
    roles = ["heading", *("good" if verdict.valid else "bad" for _, verdict in verdicts)]
    rows: list[Row] = []
    for row, role in zip(cells, roles, strict=True):
        rows.append([])
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - width_of(cell))
            text = f"{cell}{padding}  " if column < 2 else f"{padding}{cell}  "
            rows[-1].append((text, role if column == 1 or row is _HEADINGS else ""))
    right = sum(verdict.valid for _, verdict in verdicts)
    short = sum(verdict.valid and not verdict.complete for _, verdict in verdicts)
    counted = f"Right: {right} of {len(verdicts)}{f', but {short} with no value' * bool(short)}."
    advice = " Check a file alone to see what is wrong." * (right < len(verdicts))
    return rows + prose_rows(counted + advice, page)


def _cells(name: str, verdict: Verdict) -> tuple[str, ...]:
    if isinstance(verdict.problem, EoplError):
        word = f"{verdict.problem.kind} error"
    elif verdict.problem:
        word = "skips too much" if verdict.problem.is_demand else "wrong"
    else:
        word = "right" if verdict.complete else "right, no value"
    skipped = verdict.jump.skipped if verdict.jump else 0
    counts = (str(verdict.steps), str(skipped)) if verdict.valid or verdict.steps else ("", "")
    return (visible(name), word, *counts, str(verdict.line or ""))
