"""Inference trees as rows. One that does not fit the page is cut into numbered subtrees."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from eopl_repl.derivation.chain import Gap
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.value_of.term_writer import TermWriter
from eopl_repl.derivation.value_of.tree import Judgement, trees_of
from eopl_repl.machine.values import Environment
from eopl_repl.render.chain import definition_rows, gap_rows, output_rows
from eopl_repl.render.figures import TextFigure, beside, chopped, figure_of, filled, over
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.syntax.layout import Break, Group, Text, lay_out
from eopl_repl.syntax.rows import Page, Row, paragraph, plain, visible, width_of

_TALLEST = 20  # rows of premises, so that a tree fits a screen
_SIDE_BY_SIDE = 8  # premises; more than these never fit
_UNFINISHED = "? stands for a value that was never reached."

# Makes a judgement's rows fit so many columns, whatever its tokens.
Fit = Callable[[list[Row], int], list[Row]]


class _DrawnTree(NamedTuple):
    judgement: Judgement
    figure: TextFigure
    mentioned: list[Environment]
    # Each subtree cut from it, and the row that is to end with the subtree's number.
    cuts: list[tuple["_DrawnTree", Row]]


def tree_rows(
    run: Run, page: Page, max_lines: int, fit: Fit = chopped, budget: RowBudget | None = None
) -> Iterator[Row]:
    budget = budget or RowBudget()
    writer = TermWriter(run)
    numbered = 0
    trees = trees_of(run, writer, max_lines, budget.is_full)
    for index, (root, output, left_out, stores) in enumerate(trees):
        parts = _parts(_TreeLayout(page, fit, numbered).draw(root), numbered)
        for number, part in enumerate(parts, numbered + 1):
            if budget.is_full() and part is not parts[0]:
                left_out += sum(map(_size, parts[number - numbered - 1 :]))
                break
            rows: list[Row] = [[]] if index or part is not parts[0] else []
            if len(parts) > 1:
                rows.append([(f"Tree {number}", "heading")])
            rows += part.figure.rows()
            rows += definition_rows(writer.where(part.mentioned), (), 2, page)
            yield from budget.fitted(rows)
        if run.language.has_store:  # every part leans on the same stores, so they come last
            defined, mentioned = writer.stores(stores)
            rows = [[]] if len(parts) > 1 else []
            yield from budget.fitted(
                rows + definition_rows(writer.where(mentioned), defined, 2, page)
            )
        numbered += len(parts) if len(parts) > 1 else 0
        if left_out:
            ending = [[], *gap_rows(Gap(left_out, output), page)]
        else:
            ending = output_rows(output, page)
        if root.value is None:
            ending += [[], *paragraph(_UNFINISHED, page.width, "note")]
        yield from budget.fitted(ending, is_gap=budget.is_full())


def parts_of_tree(
    root: Judgement, page: Page, fit: Fit
) -> list[tuple[list[Row], list[Environment]]]:
    """The rows of each subtree, by number, and the environments that it names."""
    parts = _parts(_TreeLayout(page, fit, 0).draw(root), 0)
    return [(part.figure.rows(), part.mentioned) for part in parts]


def _parts(whole: _DrawnTree, numbered: int) -> list[_DrawnTree]:
    """The subtrees, the root's first and the others in order of evaluation. Each is given its
    number.
    """
    parts: list[_DrawnTree] = []
    waiting: list[tuple[_DrawnTree, Row]] = [(whole, [])]
    while waiting:
        part, reference = waiting.pop()
        parts.append(part)
        reference[-1:] = [(str(numbered + len(parts)), "note")]
        waiting += reversed(part.cuts)
    return parts


class _TreeLayout:
    def __init__(self, page: Page, fit: Fit, numbered: int) -> None:
        self._page = page
        self._fit = fit
        self._highest = numbered  # the highest number that a subtree could get

    def draw(self, root: Judgement) -> _DrawnTree:
        judgements = [root]
        # The list grows as we go, so each judgement comes before its premises.
        for judgement in judgements:
            judgements += judgement.premises
        self._highest += sum(1 for judgement in judgements if _has_bar(judgement))
        self._room = self._page.width - 1 - max(width_of(one.rule) for one in judgements)
        drawn: dict[Judgement, _DrawnTree] = {}
        for judgement in reversed(judgements):
            drawn[judgement] = self._infer(judgement, [drawn.pop(p) for p in judgement.premises])
        return drawn[root]

    def _infer(self, judgement: Judgement, premises: list[_DrawnTree]) -> _DrawnTree:
        """Draw premises side by side if they fit. Else make some into subtrees, or stack them."""
        conclusion = figure_of(self._statement(judgement))
        if not _has_bar(judgement):
            return _DrawnTree(judgement, conclusion, _mentioned(judgement), [])
        more = [figure_of([[(f"... {judgement.left_out:,} more", "note")]])]
        more = more if judgement.left_out else []
        bar = "-" if self._page.ascii else "─", visible(judgement.rule)
        whole = [n for n, premise in enumerate(premises) if _has_bar(premise.judgement)]
        whole.sort(key=lambda n: (premises[n].figure.height > _TALLEST, premises[n].figure.width))
        while True:
            if len(premises) <= _SIDE_BY_SIDE:
                top = beside([premise.figure for premise in premises] + more)
                figure = over(top, conclusion, *bar)
                if figure.width <= self._page.width and top.height <= _TALLEST:
                    break
            if not whole:
                top = filled([premise.figure for premise in premises] + more, self._room)
                figure = over(top, conclusion, *bar)
                break
            widest = whole.pop()
            premises[widest] = self._reference(premises[widest])
        mentioned = [env for premise in premises for env in premise.mentioned]
        cuts = [cut for premise in premises for cut in premise.cuts]
        return _DrawnTree(judgement, figure, mentioned + _mentioned(judgement), cuts)

    def _reference(self, subtree: _DrawnTree) -> _DrawnTree:
        """What stands for a subtree that is cut out: its conclusion, so that the rule below can be
        checked.
        """
        rows = self._statement(subtree.judgement)
        words = [("  by tree ", "note"), (str(self._highest), "note")]
        if width_of(plain(rows[-1] + words)) > self._room:
            rows.append([])
        rows[-1] += words
        mentioned = _mentioned(subtree.judgement)
        return _DrawnTree(subtree.judgement, figure_of(rows), mentioned, [(subtree, rows[-1])])

    def _statement(self, judgement: Judgement) -> list[Row]:
        if judgement.escapes:
            outcome = Group([Text("escapes", "note")])
        else:
            outcome = Group([Text("= "), judgement.value.doc if judgement.value else Text("?")])
        gap = Break(2, lazy=True)
        remark: list[Break | Text] = (
            [gap, Text(judgement.remark, "note")] if judgement.remark else []
        )
        doc = Group([judgement.term.doc, gap, outcome, *remark])
        return self._fit(lay_out(doc, self._room), self._room)


def _size(part: _DrawnTree) -> int:
    """The judgements that are drawn in this part and in no earlier one."""
    cut = {subtree.judgement for subtree, _ in part.cuts}
    judgements = list(part.judgement.premises)
    for judgement in judgements:
        judgements += () if judgement in cut else judgement.premises
    return len(judgements)


def _has_bar(judgement: Judgement) -> bool:
    return bool(judgement.premises or judgement.left_out)


def _mentioned(judgement: Judgement) -> list[Environment]:
    return [*judgement.term.mentioned, *(judgement.value.mentioned if judgement.value else ())]
