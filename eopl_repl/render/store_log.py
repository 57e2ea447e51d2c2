"""The store's log as rows."""

from collections.abc import Iterator

from eopl_repl.derivation.chain import Gap
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.value_of.store_log import BodyEntered, FinalAnswer, Message, log_of
from eopl_repl.render.chain import gap_rows, output_rows
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.rows import Page, Row, paragraph, visible


def log_rows(run: Run, page: Page, max_lines: int, budget: RowBudget) -> Iterator[Row]:
    """The first `max_lines` entries, or all for 0. Of the rest, a count and the answer."""
    left_out = 0
    output: list[str] = []
    for number, entry in enumerate(log_of(run), 1):
        if isinstance(entry, FinalAnswer):
            yield from _gap(left_out, output, page, budget)
            left_out, output = 0, []
        elif left_out or output or 0 < max_lines < number or budget.is_full():
            if isinstance(entry, Message) and entry.is_output:
                output.append(entry.text)
            else:
                left_out += 1
            continue
        with deep_recursion():
            rows = _rows(entry, page)
        yield from budget.fitted(rows)
    yield from _gap(left_out, output, page, budget)


def _gap(left_out: int, output: list[str], page: Page, budget: RowBudget) -> list[Row]:
    printed = "".join(output)
    rows = gap_rows(Gap(left_out, printed), page) if left_out else output_rows(printed, page)
    return budget.fitted(rows, is_gap=True)


def _rows(entry: Message | BodyEntered | FinalAnswer, page: Page) -> list[Row]:
    if isinstance(entry, FinalAnswer):
        return lay_out(entry.value, page.width)
    if isinstance(entry, BodyEntered):
        return [
            *paragraph(visible(f"entering body of {entry.body} with env ="), page.width, "heading"),
            *lay_out(entry.env(), page.width),
            [("store =", "heading")],
            *lay_out(entry.store(), page.width),
            [],
        ]
    if entry.is_output:
        return output_rows(entry.text, page)
    return paragraph(visible(entry.text), page.width)
