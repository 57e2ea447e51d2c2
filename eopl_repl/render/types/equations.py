"""An inference by the method of section 7.4: its variables, its equations, and each step."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest

from eopl_repl.derivation.abbreviations import Abbreviations
from eopl_repl.errors import count
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.render.tree import Fit
from eopl_repl.render.types import type_doc
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Break, Doc, Group, Text, lay_out
from eopl_repl.syntax.phrases import Phrase, unparse
from eopl_repl.syntax.rows import Page, Row, paragraph, plain, width_of, wrapped
from eopl_repl.syntax.source import Span
from eopl_repl.types.inference import TENV, Inference
from eopl_repl.types.terms import AS_STATED, Constructed, Scheme, Type, Variable, resolved
from eopl_repl.types.unifier import Equations, TypeEquation, UnifierMove, UnifierStep
from eopl_repl.types.writing import written

_GAP = 3  # columns between the two of a table
_TALLEST = 60  # entries in one column, unless max-lines is 0

Cell = Doc | None


def equation_blocks(
    inference: Inference, settings: Settings, page: Page, max_lines: int, fit: Fit
) -> Iterator[list[Row]]:
    """Each table. Where an equation fails they end there, and `inference.error` says why."""
    tables = _Tables(inference, page, fit, _TALLEST if max_lines else None)
    budget, left_out = RowBudget.for_types(settings, max_lines), 0
    variables, program = tables.variables(), unparse(inference.root.exp)
    if not any(plain(row).startswith(f"{program}  ") for row in variables):
        yield budget.fitted(_whole(program, page))
    yield budget.fitted(variables)
    yield budget.fitted(tables.stated())
    if inference.equations:
        yield budget.fitted([[("Start", "heading")], *tables.state(inference.equations, 0)])
    number = 0
    for step in inference.steps():
        if not budget.is_full() and not _shows(step):
            continue
        number += not budget.is_full()
        if step.fails and left_out:
            yield _gap(page)
        if step.fails or not budget.is_full():
            heading = f"Step {number}" if not left_out else "Last step"
            reason = _headed(heading, _reason(step, tables.replaces(step)), page)
            rows = [*reason, *tables.state(_listed(step.rest), step.time, step.fails)]
            inference.spend(0 if max_lines else len(rows) * page.width)
            yield rows if step.fails else budget.fitted(rows)
        else:
            left_out += 1
    if inference.error is None:
        yield from [_gap(page)] if left_out else ()
        yield _conclusion(inference, page)


def _whole(program: str, page: Page) -> list[Row]:
    """`check` needs it, where the tables cut it short. A long run of brackets is spaced out."""
    room = page.width - len("; ")
    if any(len(word) > room for word in program.split()):
        program = program.replace("(", "( ").replace(")", " )")
    return [[(f"; {line}", "reason")] for line in wrapped(f"The program is {program}", room)]


def _headed(heading: str, reason: str, page: Page) -> list[Row]:
    lines = wrapped(reason, page.width - len(f"{heading}  ; "))
    margins = [heading, *[" " * len(heading)] * len(lines)]
    pairs = zip(margins, lines, strict=False)
    return [[(margin, "heading"), ("  ", ""), (f"; {line}", "reason")] for margin, line in pairs]


def _gap(page: Page) -> list[Row]:
    note = "; Steps are left out: --max-lines 0 shows all, -o FILE saves all"
    return paragraph(note, page.width, "note")


def _conclusion(inference: Inference, page: Page) -> list[Row]:
    whole, answer = inference.root.type, inference.answer()
    items: list[Doc | Break] = [Text("The type is ", "heading")]
    if whole.name:
        items += [Text(whole.name, "type"), Text(" = ")]
    solved = written(whole)
    if solved != answer and len(solved) < page.width:
        items += [type_doc(solved), Text(","), Break(2, lazy=True), Text("that is, ")]
    return lay_out(Group([*items, type_doc(answer)]), page.width)


def _shows(step: UnifierStep) -> bool:
    """The substitution is applied to every equation, but is a step only where it changes one."""
    if step.move is not UnifierMove.SUBSTITUTE:
        return True
    return _sides(step.equation) != _sides(step.equation._replace(time=step.time))


def _reason(step: UnifierStep, replaces: str | None) -> str:
    left, right = _sides(step.equation)
    there = f", and replace {replaces} there" if replaces else ""
    match step.move:
        case UnifierMove.INSTANTIATE:
            scheme = step.equation.right
            assert isinstance(scheme, Scheme)
            name = written(scheme.type, time=AS_STATED)
            return f"copy {name}, with new variables for those that are not in its {TENV}"
        case UnifierMove.SUBSTITUTE:
            return f"apply the substitution to {left} = {right}"
        case UnifierMove.DELETE:
            return f"{left} = {right} says nothing, so drop it"
        case UnifierMove.SPLIT:
            return "both sides have the same form, so equate their parts"
        case UnifierMove.BIND:
            return f"move {left} = {right} to the substitution{there}"
        case UnifierMove.SWAP_AND_BIND:
            return f"turn {left} = {right} round, move it to the substitution{there}"
        case UnifierMove.CLASH:
            return f"no substitution can make {left} and {right} the same"
    variable = left if isinstance(resolved(step.equation.left), Variable) else right
    return f"{variable} occurs on both sides, so the occurrence check fails"


def _sides(equation: TypeEquation) -> tuple[str, str]:
    left, right, _, time, _ = equation
    if isinstance(right, Scheme):
        return _bare(left, time), f"an instance of {_bare(right.type, time)}"
    return _bare(left, time), _bare(right, time)


def _bare(type_: Type, time: int) -> str:
    return written(type_, time=time, bare=True)


def _listed(equations: Equations) -> Iterator[TypeEquation]:
    while equations:
        equation, equations = equations
        yield equation


def _equal(left: str, right: str, role: str = "") -> Doc:
    return Group([type_doc(left), Break(2, lazy=True), Text("= "), type_doc(right)], role)


def _placed(subject: Doc, verb: str, span: Span) -> Doc:
    place = span.place()
    return Group([subject, Text(f", {verb} at {place.line}:{place.column}")])


class _Tables:
    def __init__(self, inference: Inference, page: Page, fit: Fit, most: int | None) -> None:
        self._inference = inference
        self._page = page
        self._fit = fit
        self._most = most
        self._abbreviations = Abbreviations()
        self._abbreviations.learn(inference.root.exp)
        self._column = 0  # where the substitution's column begins; it never moves left

    def variables(self) -> list[Row]:
        inference = self._inference
        texts = Counter(one.of.text for one in inference.bound if isinstance(one.of, Span))
        given = {  # the names that the program does not bind
            one.exp.span.text: (one.exp, found)
            for one in inference.judgements
            if one.rule == "var" and one.exp.span
            if isinstance(found := one.type.bound, Constructed)
        }
        left: list[Cell] = [self._subject(exp) for exp, _ in islice(given.values(), self._most)]
        right: list[Cell] = [
            Group([type_doc(_bare(found, AS_STATED)), Text(f", in {TENV}0")])
            for _, found in islice(given.values(), self._most)
        ]
        uses = {one.type: one.exp.span for one in inference.judgements if one.rule == "var"}
        variables = [*inference.bound, *inference.numbered]
        for variable in variables[: self._most]:
            subject = self._subject(variable.of)
            if isinstance(of := variable.of, Span) and texts[of.text] + (of.text in given) > 1:
                subject = _placed(subject, "bound", of)
            elif variable in uses and (span := uses[variable]):
                subject = _placed(subject, "used", span)
            left.append(subject)
            right.append(type_doc(variable.name))
        left += self._more(len(variables))
        return self._table(("Expression", "Type variable"), left, right)

    def stated(self) -> list[Row]:
        equations = self._inference.equations
        left: list[Cell] = []
        right: list[Cell] = []
        digits = len(str(len(equations[: self._most])))
        for index, equation in enumerate(equations[: self._most]):
            is_first = not index or equations[index - 1].form is not equation.form
            left.append(self._subject(equation.form) if is_first else None)
            right.append(Group([Text(f"{index + 1:>{digits}}. "), _equal(*_sides(equation))]))
        right += self._more(len(equations)) if equations else [Text("none")]
        return self._table(("Expression", "Equations"), left, right)

    def state(self, equations: Iterable[TypeEquation], time: int, fails: bool = False) -> list[Row]:
        """The equations that are left, beside the substitution of that time."""
        waiting = list(islice(equations, self._most and self._most + 1))
        left: list[Cell] = [
            _equal(*_sides(one), "bad" if fails and index == 0 else "")
            for index, one in enumerate(waiting[: self._most])
        ]
        if len(waiting) > len(left):
            left.append(Text("...", "note"))
        right: list[Cell] = [
            _equal(one.name, _bare(one, time))
            for one in self._inference.unifier.substitution[: min(time, self._most or time)]
        ]
        self._column = max([self._column, *(one.size for one in left if one)])
        headings = ("Equations", "Substitution")
        return self._table(headings, left, right + self._more(time), self._column, paired=False)

    def replaces(self, step: UnifierStep) -> str | None:
        """The variable this step binds, if an earlier right side of the substitution had it."""
        if step.move not in (UnifierMove.BIND, UnifierMove.SWAP_AND_BIND):
            return None
        substitution, time = self._inference.unifier.substitution, step.time
        shown = substitution[: min(time - 1, self._most or time)]
        is_changed = any(_bare(one, time - 1) != _bare(one, time) for one in shown)
        return substitution[time - 1].name if is_changed else None

    def _subject(self, of: Phrase | Span | None) -> Doc:
        if of is None:
            return Text("an unknown that a rule needs")
        return Text(of.text, "program") if isinstance(of, Span) else self._abbreviations.doc(of)

    def _more(self, size: int) -> list[Cell]:
        more = size - (self._most or size)
        return [Text(f"... {count(more, 'more row')}", "note")] if more > 0 else []

    def _table(
        self,
        headings: tuple[str, str],
        left: Sequence[Cell],
        right: Sequence[Cell],
        least: int = 0,
        paired: bool = True,
    ) -> list[Row]:
        """If `paired`, each cell begins on the row of its neighbour."""
        widest = [
            max([len(heading), *(one.size for one in cells if one)])
            for heading, cells in zip(headings, (left, right), strict=True)
        ]
        room = self._page.width - _GAP
        width = min(max(widest[0], least), max(room // 2, room - widest[1]))
        stroke = "-" if self._page.ascii else "─"
        columns: tuple[list[Row], list[Row]] = [], []
        titles = [Text(heading, "heading") for heading in headings]
        bars = [Text(stroke * size, "reason") for size in (width, min(widest[1], room - width))]
        for cells in (titles, bars, *zip_longest(left, right)):
            for column, cell, size in zip(columns, cells, (width, room - width), strict=True):
                column += self._fit(lay_out(cell, size), size) if cell else []
            for column in columns if paired or cells is titles else ():
                column += [[] for _ in range(max(map(len, columns)) - len(column))]
        return [
            [*one, (" " * (width + _GAP - width_of(plain(one))), ""), *other] if other else one
            for one, other in zip_longest(*columns, fillvalue=list[tuple[str, str]]())
        ]
