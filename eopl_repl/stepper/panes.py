"""What each pane has to show at the present step."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from pathlib import PurePath
from typing import NamedTuple

from eopl_repl.derivation.chain import style_of
from eopl_repl.derivation.diagram import diagram_at
from eopl_repl.errors import count
from eopl_repl.machine.shapes import Equation
from eopl_repl.render.chain import line_rows
from eopl_repl.render.diagram import changed_row, current_row, diagram_rows
from eopl_repl.render.errors import error_rows, prose_rows
from eopl_repl.render.rules import equation_rows
from eopl_repl.stepper.cells import fitted
from eopl_repl.stepper.listing import OutputListing, SourceListing
from eopl_repl.stepper.recording import Steps
from eopl_repl.stepper.viewport import PaneContent, Viewport, listed
from eopl_repl.stepper.walk import Walk
from eopl_repl.syntax.layout import Doc, lay_out
from eopl_repl.syntax.rows import Page, Row

_KEPT = 256  # laid-out lines that are cached
_DIGITS = 3  # the least width of a line number, so that the margin seldom widens


class Pane(NamedTuple):
    title: Callable[[], str]
    content: Callable[[Page], PaneContent]
    viewport: Viewport


class Panes:
    def __init__(self, walk: Walk) -> None:
        self.walk = walk
        self.listing = SourceListing(walk)
        self.source = Pane(self._source_title, self.listing.content, Viewport())
        self.derivation = Pane(self._position, self._derivation, Viewport())
        self.rule = Pane(lambda: "Rule", self._rule, Viewport())
        self.environments = Pane(lambda: "Environments", self._environments, Viewport())
        self.output = Pane(lambda: "Output", OutputListing(walk).content, Viewport())
        self._stack = style_of(walk.run.settings).stack
        self.stack = (
            Pane(lambda: self._stacked()[0], self._frames, Viewport()) if self._stack else None
        )
        self._stacks = lru_cache(2)(self._stack_at)
        self._equations: dict[str, list[Equation]] = defaultdict(list)
        language, own = walk.run.language, style_of(walk.run.settings).equations
        for equation in own(language) if own else language.equations(walk.run.settings):
            if equation.left[1:].partition(" ")[0] not in language.before_the_run:
                self._equations[equation.rule].append(equation)
        self._written = lru_cache(_KEPT)(lambda steps, n: steps.writer.write(steps.line(n)))
        self._laid_out = lru_cache(_KEPT)(self._lay_out)
        self._numbered = lru_cache(_KEPT)(self._number)
        self._drawn = lru_cache(2)(self._draw)

    def in_use(self) -> list[Pane]:
        """The output has no pane until there is some."""
        output = self.output if self.walk.printed else None
        panes = [self.derivation, self.environments, self.stack, self.source, output, self.rule]
        return [pane for pane in panes if pane]

    def _source_title(self) -> str:
        name = self.listing.spot().source.name or ""
        return f"Source {PurePath(name).name}".strip()

    def _position(self) -> str:
        walk, steps = self.walk, self.walk.steps
        steps.has(walk.number + 1)  # so that the last line is known to be the last
        lines = len(steps.lines)
        if walk.error:
            return f"Error after {count(lines, 'line')} ({steps.settings.detail})"
        total = "" if steps.total is None else f" of {lines:,}"
        return f"Line {walk.number:,}{total} ({steps.settings.detail})"

    def _derivation(self, page: Page) -> PaneContent:
        steps, current = self.walk.steps, self.walk.number
        digits = max(len(str(current)), _DIGITS)

        def block(index: int) -> list[Row]:
            return self._numbered(steps, index + 1, page, digits, index + 1 == current)

        # A line too tall for the pane is shown as far as what is about to be rewritten.
        rows = enumerate(block(current - 1))
        marked = next((n for n, row in rows if any("next" in roles for _, roles in row)), 0)
        return PaneContent(current, block, ((current - 1, 0), (current - 1, marked)))

    def _number(
        self, steps: Steps, number: int, page: Page, digits: int, is_current: bool
    ) -> list[Row]:
        """A line with its margin. Earlier lines are dim, and keep none of their marks."""
        rows = self._laid_out(steps, number, page._replace(width=max(page.width - digits - 2, 1)))
        if not is_current:
            rows = [[(text, "dead") for text, _ in row] for row in rows]
        numeral = ("" if steps.is_error(number) else str(number)).rjust(digits)
        label = (f"{numeral}> ", "heading") if is_current else (f"{numeral}  ", "reason")
        blank = (" " * len(label[0]), "")
        return [[blank if index else label, *row] for index, row in enumerate(rows)]

    def _lay_out(self, steps: Steps, number: int, page: Page) -> list[Row]:
        if (error := self.walk.run.error) and steps.is_error(number):
            return all_fitted(error_rows(error, page), page)
        return all_fitted(line_rows(self._written(steps, number), page), page)

    def _rule(self, page: Page) -> PaneContent:
        walk = self.walk
        if not walk.steps.rewrites(walk.number):
            note = "No rule applies." if walk.error else "None yet: this is where it begins."
            return listed(all_fitted(prose_rows(note, page, "note"), page))
        rule = self._written(walk.steps, walk.number).rule or walk.line.rewrites[-1].op.name
        rows: list[Row] = []
        for equation in self._equations_of(rule):
            rows += equation_rows(equation._replace(rule="") if rows else equation, page)
        return listed(all_fitted(rows or [[(rule, "heading")]], page))

    def _equations_of(self, rule: str) -> list[Equation]:
        """The equations of this rule that the present line can have used."""
        found = self._equations[rule]
        for rewrite in reversed(self.walk.line.rewrites):
            reasons = rewrite.reasons(self.walk.steps.settings)
            if cases := [reason.case for reason in reasons if reason.rule == rule]:
                # An operator's own step, such as `-`, finishes the equation of its form.
                own = self._equations[rewrite.op.name]
                if not found and len(own) == 1:
                    return own
                found = [equation for equation in found if equation.case in cases]
                if not found:  # a later step of a right side does not know its case
                    return [one for one in own if f"({rule} " in one.right] or own
                if rewrite.unfolds:
                    return found[:1]
                return found[-1:] if rewrite.call else found
        return found

    def _stacked(self) -> tuple[str, Sequence[Doc]]:
        return self._stacks(self.walk.steps, self.walk.number)

    def _stack_at(self, steps: Steps, number: int) -> tuple[str, Sequence[Doc]]:
        assert self._stack
        return self._stack(self.walk.run, steps.settings, steps.line(number))

    def _frames(self, page: Page) -> PaneContent:
        rows = [row for doc in self._stacked()[1] for row in lay_out(doc, page.width)]
        return listed(all_fitted(rows, page))._replace(wanted=((0, 0), (0, 0)))

    def _environments(self, page: Page) -> PaneContent:
        rows = self._drawn(self.walk.steps, self.walk.number, page)
        first, last = current_row(rows), len(rows) - 1 - current_row(rows[::-1])
        line = self.walk.line
        # A changed cell is shown, with any new frame if there is room.
        if cell := changed_row(rows):
            first = first if line.moment.frames > line.known else cell
            return listed(rows)._replace(wanted=((first, 0), (cell, 0)), from_foot=first == cell)
        # What encloses the current frame is drawn above it, and its newest binding is its last.
        return listed(rows)._replace(wanted=((first, 0), (last, 0)), from_foot=True)

    def _draw(self, steps: Steps, number: int, page: Page) -> list[Row]:
        diagram = diagram_at(self.walk.run, steps.line(number))
        if steps.is_error(number):
            diagram = diagram._replace(result=None)
        return all_fitted(diagram_rows(diagram, page), page)


def all_fitted(rows: Iterable[Row], page: Page) -> list[Row]:
    return [part for row in rows for part in fitted(row, page)]
