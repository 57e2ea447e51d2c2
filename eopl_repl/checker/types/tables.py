"""The verdict on the tables of section 7.4: which program they are about, and each row's mark."""

from collections.abc import Sequence
from itertools import islice, product

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.marks import MARKS, Mark, Verdict, mark_of
from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.checker.terms.nodes import Quote
from eopl_repl.checker.terms.quotes import Quotes
from eopl_repl.checker.types.table_judge import SHOW_PROGRAM, TableJudge, line_of
from eopl_repl.checker.types.table_names import (
    ANY_UNKNOWN,
    DOTS,
    PLACE,
    ProgramEquations,
    Twins,
    looks_like,
)
from eopl_repl.checker.types.table_reading import Part, WrittenTables
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.language import Language
from eopl_repl.machine.terms import Expression
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.source import Span
from eopl_repl.types.blame import quoted

_READINGS = 24  # ways to pair rows that look alike with the parts of the program


def judge_tables(tables: WrittenTables, assignment: Assignment) -> Verdict:
    settings, language = assignment.settings, assignment.language
    marks = [Mark(line_of(tables.spans[0]), "given")]
    # A rule's own unknown is told by the first equation that has it.
    namings = [row for row in tables.namings if not ANY_UNKNOWN.fullmatch(row.expression.text)]
    cells = [tables.program] if tables.program else [row.expression for row in namings]
    whole = _longest(cells, language) or tables.spans[0]
    try:
        exp = _program(whole, cells, assignment)
        if assignment.program and exp is not assignment.program:
            finding = f"The program is {quoted(assignment.program)}."
            demand = Mistake("This is not the program", whole, finding, is_demand=True)
            marks.append(mark_of(demand, line_of(whole)))
        typist = language.typist(settings)
        inference = typist.infer(exp, typist.initial_tenv(assignment.env, settings), settings)
        program = ProgramEquations(inference, language)
    except EoplError as error:
        marks.append(mark_of(error, line_of(whole)))
        for part in tables.parts:
            places = [one.sides[0] for one in (*part.equations, *part.substitution)] or [part.span]
            summary = f"This cannot be judged without the program of line {line_of(whole)}"
            marks += [mark_of(Doubt(summary, place), line_of(place)) for place in places]
        return Verdict(_one_a_row(marks))
    judge = _best_reading(program.twins(namings), tables.parts, program, assignment.max_skip)
    judge.judge(tables.parts)
    return Verdict(_one_a_row(marks + judge.marks), judge.is_complete, judge.ending)


def _longest(cells: Sequence[Span], language: Language) -> Span | None:
    quotes = Quotes(language)
    expressions = [cell for cell in cells if not PLACE.search(cell.text)]
    return max(expressions, key=lambda cell: len(quotes.scan(cell.text)), default=None)


def _program(whole: Span, cells: Sequence[Span], assignment: Assignment) -> Expression:
    quotes, wanted = Quotes(assignment.language), assignment.program
    texts = [whole.text, *(cell.text for cell in cells if DOTS.search(cell.text))]
    if wanted and (not cells or any(looks_like(one, unparse(wanted), quotes) for one in texts)):
        return wanted
    if not cells or DOTS.search(whole.text):
        raise ParseError("The tables do not show the whole program", whole, SHOW_PROGRAM)
    return quotes.expression(Quote(whole, whole))


def _best_reading(
    groups: Sequence[Twins], parts: Sequence[Part], program: ProgramEquations, max_skip: int | None
) -> TableJudge:
    """Rows that look alike need not be in the program's order, so the equations must tell."""
    orders = [islice(group.orders(), _READINGS + 1) for group in groups]
    readings = list(islice(product(*orders), _READINGS + 1))
    telling = [part for part in parts if part.kind in ("rules", "loose")] or parts
    best, fewest = readings[0], None
    for reading in readings if len(readings) > 1 else ():
        trial = TableJudge(program, reading, None)
        trial.judge(telling)
        slips = sum(mark.problem is not None for mark in trial.marks)
        if fewest is None or slips < fewest:
            best, fewest = reading, slips
        if not slips:
            break
    judge = TableJudge(program, best, max_skip)
    if fewest and len(readings) > _READINGS:
        judge.doubt = "Many rows look alike. List them in the order of the program."
    return judge


def _one_a_row(marks: Sequence[Mark]) -> list[Mark]:
    """Each row keeps its worst."""
    rows: dict[int, Mark] = {}
    for mark in sorted(
        marks, key=lambda one: (one.line, MARKS.index(one.name), -(one.skipped or 0))
    ):
        rows.setdefault(mark.line, mark)
    return list(rows.values())
