"""The chain as rows: terms broken by structure, with their reasons in a column."""

from collections.abc import Iterable, Iterator, Sequence

from eopl_repl.derivation.chain import Gap, WrittenLine
from eopl_repl.errors import count
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.syntax.layout import Doc, lay_out
from eopl_repl.syntax.rows import Page, Row, paragraph, plain, visible, width_of, wrapped

Definitions = Iterable[tuple[str, Doc]]

_INDENT = 4
_LAST_COLUMN = 66
_OUTPUT_LINES = 10  # of what was printed during a gap


def chain_rows(
    chain: Iterable[WrittenLine | Gap], page: Page, budget: RowBudget | None = None
) -> Iterator[Row]:
    budget = budget or RowBudget()
    for item in chain:
        if isinstance(item, Gap):
            yield from budget.fitted(gap_rows(item, page), is_gap=True)
        else:
            space: list[Row] = [[]] if item.starts and item.number > 1 else []
            yield from budget.fitted(space + line_rows(item, page))


def line_rows(line: WrittenLine, page: Page) -> list[Row]:
    rows = lay_out(line.term, page.width, column=2)
    rows[0].insert(0, ("  " if line.starts else "= ", ""))
    rows = _with_reasons(rows, line.reasons, page)
    if line.where or line.store:
        rows += definition_rows(line.where, line.store or (), _INDENT, page)
    if line.output:
        rows += output_rows(line.output, page)
    if line.note:
        rows += [[(f"; {text}", "note")] for text in wrapped(line.note, page.width - len("; "))]
    return rows


def definition_rows(where: Definitions, store: Definitions, indent: int, page: Page) -> list[Row]:
    return [
        row
        for word, definitions in (("where", where), ("store", store))
        for name, doc in definitions
        for row in named_rows([(f"{' ' * indent}{word} ", ""), (name, "env")], doc, page)
    ]


def _with_reasons(rows: list[Row], reasons: Sequence[str], page: Page) -> list[Row]:
    """Reasons go beside the last row where they fit, and else below it."""
    column = min(page.width * 5 // 8, _LAST_COLUMN)
    longest = max([width_of(reason) + 2 for reason in reasons] or [0])
    used = width_of(plain(rows[-1]))
    beside = used + 2 + longest <= page.width
    column = max(min(column, page.width - longest), used + 2 if beside else _INDENT)
    for reason in reasons:
        for text in wrapped(reason, page.width - column - 2):
            if not beside:
                rows.append([])
                used = 0
            rows[-1] += [(" " * (column - used), ""), (f"; {text}", "reason")]
            beside = False
    return rows


def named_rows(name: Row, doc: Doc, page: Page) -> list[Row]:
    """`name = doc`."""
    first, *rest = lay_out(doc, page.width, column=width_of(plain(name)) + 3)
    return [[*name, (" = ", ""), *first], *rest]


def gap_rows(gap: Gap, page: Page) -> list[Row]:
    note = f"{count(gap.lines, 'line')} left out: --max-lines 0 shows all, -o FILE saves all"
    first, *rest = wrapped(note, page.width - len("  ...  ; "))
    rows = [[(f"  ...  ; {first}", "note")], *([(f"       ; {text}", "note")] for text in rest)]
    printed = gap.output.splitlines(keepends=True)
    if len(printed) > _OUTPUT_LINES:
        printed[_OUTPUT_LINES:] = [f"... and {count(len(printed) - _OUTPUT_LINES, 'line')} more"]
    return rows + output_rows("".join(printed), page)


def output_rows(output: str, page: Page) -> list[Row]:
    """What a program printed, as comments, so that a chain with output is still a chain."""
    label = " " * _INDENT + "; output: "
    return [
        [(label, "reason"), (row[-1][0], "output")]
        for line in (output.removesuffix("\n").split("\n") if output else ())
        for row in paragraph(visible(line) or "(a new line)", page.width - len(label))
    ]
