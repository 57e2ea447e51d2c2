"""Calls as rows, each indented under the call that waits for it."""

from collections.abc import Iterator, Sequence

from eopl_repl.derivation.chain import Gap
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.value_of.calls import CallFilter, CallLine, Printed, calls_of
from eopl_repl.errors import count, did_you_mean
from eopl_repl.render.chain import gap_rows, named_rows, output_rows
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.rows import Page, Row, paragraph, plain, visible, width_of, wrapped

_LEADS = {"call": "", "return": "= ", "result": "result: "}


def call_rows(
    run: Run, page: Page, max_lines: int, budget: RowBudget, only: Sequence[str] = ()
) -> Iterator[Row]:
    wanted, called = CallFilter(run, only), False
    for item in calls_of(run, max_lines, wanted, budget.is_full):
        called |= isinstance(item, Gap) or (isinstance(item, CallLine) and item.kind == "call")
        if isinstance(item, Gap):
            yield from budget.fitted(gap_rows(item, page), is_gap=True)
            continue
        margin = _margin(item.level, page)
        inside = page._replace(width=page.width - len(margin))
        if isinstance(item, Printed):
            rows, is_gap = output_rows(item.output, inside), budget.is_full()
        else:
            rows, is_gap = _rows(item, inside), False
        yield from budget.fitted([[(margin, "reason"), *row] for row in rows], is_gap)
    if not (called or only):
        yield from paragraph("None of the program's own procedures was called.", page.width, "note")
    for name in only:
        if times := wanted.built_in_calls[name]:
            note = f"The built-in {visible(name)} was called {count(times, 'time')}."
            yield from paragraph(note, page.width, "note")
        elif name not in wanted.called:
            hint = did_you_mean(name, sorted(wanted.called)) or ""
            note = f"No procedure was called as {visible(name)}. {hint}"
            yield from paragraph(note.strip(), page.width, "note")


def _margin(level: int, page: Page) -> str:
    """An upright line for each waiting call, or their number if they would crowd the row."""
    rule = "| " if page.ascii else "│ "
    most = page.width // 6
    if level <= most:
        return rule * level
    return f"{rule * (most - 2)}[{level}] "


def _rows(line: CallLine, page: Page) -> list[Row]:
    lead = _LEADS[line.kind]
    rows = lay_out(line.term, page.width, column=len(lead))
    rows[0].insert(0, (lead, ""))
    if line.note:
        note = f"  ; {line.note}"
        if width_of(plain(rows[-1])) + len(note) > page.width:
            rows.append([])
        first, *rest = wrapped(line.note, page.width - len("  ; "))
        rows[-1].append((f"  ; {first}", "reason"))
        rows += [[(f"  ; {text}", "reason")] for text in rest]
    for name, doc in line.where:
        rows += named_rows([("  where ", ""), (name, "env")], doc, page)
    return rows
