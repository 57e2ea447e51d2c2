"""What the checker says: of one derivation in full, or of many in a table."""

from collections import Counter
from collections.abc import Sequence

from eopl_repl.checker.marks import VERDICTS, Mark, Verdict, problems_in
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.report import Report
from eopl_repl.errors import EoplError
from eopl_repl.render.chain import line_rows
from eopl_repl.render.errors import error_rows, place_rows, prose_rows
from eopl_repl.render.figures import chopped
from eopl_repl.settings import NARROWEST
from eopl_repl.syntax.rows import Page, Row, plain, to_ascii, visible, width_of
from eopl_repl.syntax.source import LINE_END, Source

_HEADINGS = ("file", "verdict", "steps", "skip", "line")
_ROLES = {
    "right": "good",
    "wrong": "bad",
    "unread": "hint",
    "unfinished": "hint",
    "given": "",
    "words": "reason",
}
_NOTE = ("Note: ", "note")
_LISTED = 10  # slips after the first


def report_rows(report: Report, page: Page) -> list[Row]:
    """Of each derivation, the first slip in full and the others in a list."""
    if len(report.verdicts) == 1:
        (verdict,) = report.verdicts
        marks = [*verdict.marks, *report.others]
        return _verdict_rows(
            verdict._replace(marks=marks, notes=[*verdict.notes, *report.notes]), page
        )
    rows: list[Row] = []
    for number, verdict in enumerate(report.verdicts, 1):
        heading = f"Derivation {number}, from line {verdict.first_line}"
        rows += [[(heading, "heading")], *_verdict_rows(verdict, page), []]
    rows += said_rows(" ".join([report.tally, *report.notes]), page)
    return rows + _listed_rows(problems_in(report.others), "Between them:", page)


def _verdict_rows(verdict: Verdict, page: Page) -> list[Row]:
    first, others = next(iter(verdict.problems), None), verdict.problems[1:]
    if first is None:
        label = ("Right: ", "good") if verdict.name == "right" else ("Unfinished: ", "hint")
        rows = said_rows(verdict.finding, page, label)
    elif isinstance(first.problem, Mistake):
        rows = mistake_rows(first.problem, page, f"Line {first.line}: ")
    else:
        rows = _unread_rows(first, page)
    rows += _listed_rows(others, "Also:", page)
    for note in verdict.notes:
        rows += said_rows(note, page, _NOTE)
    return rows


def _unread_rows(mark: Mark, page: Page) -> list[Row]:
    assert isinstance(mark.problem, EoplError)
    rows = error_rows(mark.problem, page)
    if mark.line:
        rows += said_rows(
            f"Line {mark.line} is unread: it is not marked right or wrong.", page, _NOTE
        )
    return rows


def _listed_rows(marks: Sequence[Mark], heading: str, page: Page) -> list[Row]:
    rows: list[Row] = [[(heading, "note")]] if marks else []
    for mark in marks[:_LISTED]:
        assert mark.problem
        finding = mark.problem.finding if isinstance(mark.problem, Mistake) else ""
        said = f"{mark.problem.summary.removesuffix('.')}. {finding}".strip()
        label = f"line {mark.line} is unread" if mark.name == "unread" else f"line {mark.line}"
        rows += said_rows(said, page, (f"  {label}: ", "note"))
    if marks[_LISTED:]:
        rows += prose_rows(
            f"  and {len(marks) - _LISTED:,} more; --show has them all.", page, "note"
        )
    return rows


def marked_rows(source: Source, report: Report, page: Page) -> list[Row]:
    """The file, with each mark in the margin and each message under its line."""
    marks = {mark.line: mark for mark in report.marks}
    lines = LINE_END.split(source.text.rstrip())
    digits = len(str(len(lines)))
    margin = " " * (digits + 1 + len("unread")) + " | "
    room = page._replace(width=max(page.width - len(margin), NARROWEST))
    rows: list[Row] = []
    for number, line in enumerate(lines, 1):
        mark = marks.get(number)
        name, role = (mark.name, _ROLES[mark.name]) if mark else ("", "")
        first, *rest = chopped([[(visible(line.expandtabs()), "")]], room.width) or [[]]
        rows.append(
            [(f"{number:>{digits}} ", "reason"), (f"{name:6}", role), (" | ", "reason"), *first]
        )
        if mark and mark.message:
            rest += [[(plain(row), role)] for row in said_rows(mark.message, room)]
        rows += [[(margin, "reason"), *row] for row in rest]
    for mark in problems_in(mark for verdict in report.verdicts for mark in verdict.marks):
        rows += [] if mark.line else _unread_rows(mark, page)
    return [*rows, [("Verdict: ", "heading"), (report.name, _ROLES[report.name])]]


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


def table_rows(reports: Sequence[tuple[str, Report]], page: Page) -> list[Row]:
    """A row for each file, then a count."""
    cells = [_HEADINGS, *(_cells(name, report) for name, report in reports)]
    widths = [max(width_of(row[column]) for row in cells) for column in range(len(_HEADINGS))]
    roles = ["heading", *(_ROLES[report.name] for _, report in reports)]
    rows: list[Row] = []
    for row, role in zip(cells, roles, strict=True):
        rows.append([])
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - width_of(cell))
            text = f"{cell}{padding}  " if column < 2 else f"{padding}{cell}  "
            rows[-1].append((text, role if column == 1 or row is _HEADINGS else ""))
    tally = Counter(report.name for _, report in reports)
    sentences = [f"Right: {tally['right']} of {len(reports)}."]
    sentences += [f"{name.title()}: {tally[name]}." for name in VERDICTS[:-1] if tally[name]]
    if tally["right"] < len(reports):
        sentences.append("Check a file alone to see why.")
    return rows + prose_rows(" ".join(sentences), page)


def _cells(name: str, report: Report) -> tuple[str, ...]:
    first, skipped = report.first_problem, report.jump.skipped if report.jump else 0
    counts = (str(report.steps), str(skipped)) if report.valid or report.steps else ("", "")
    line = (first.place or first.line) if first else 0
    return (visible(name), report.name, *counts, str(line or ""))
