"""A rule as its equation, laid out as two lines of a chain are."""

from eopl_repl.machine.shapes import Equation
from eopl_repl.syntax.rows import Page, Row, paragraph, plain, to_ascii, width_of


def equation_rows(equation: Equation, page: Page) -> list[Row]:
    left, right = (to_ascii(side) if page.ascii else side for side in equation[1:])
    reason = f"; {equation.rule}"
    if width_of(f"{left} = {right}  {reason}") <= page.width:
        rows = [[(f"{left} = {right}", "")]]
    else:
        rows = paragraph(left, page.width) + paragraph(right, page.width, label=("  = ", ""))
    # The name goes beside the first row where there is room, in a column where there is more.
    used = width_of(plain(rows[0]))
    if used + 2 + len(reason) > page.width:
        return [[(reason, "reason")], *rows]
    column = max(min(page.width * 3 // 4, page.width - len(reason), 66), used + 2)
    rows[0] += [(" " * (column - used), ""), (reason, "reason")]
    return rows
