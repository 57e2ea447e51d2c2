"""`check`: written derivations, with a mark for every line."""

from eopl_repl.checker.assignment import KINDS
from eopl_repl.checker.files import failed
from eopl_repl.checker.report import Report
from eopl_repl.commands.options import JSON, TEXT_FLAG, Request, read_operand
from eopl_repl.errors import EoplError, UsageError
from eopl_repl.render.verdicts import marked_rows, report_rows, table_rows
from eopl_repl.session.checking import Checking, Demands
from eopl_repl.session.state import Session
from eopl_repl.settings import Setting, switch

MAX_SKIP = Setting("max-skip", "lines of the trace, in this detail, that one step may leave out")
ASK = Setting("ask", "the kind of answer that it must be", tuple(KINDS))
_PROGRAM = Setting("program", "the program that it must start from", metavar="FILE")
_SHOW = switch("show", "print the file, with each line's mark in the margin")
OPTIONS = (_SHOW, ASK, MAX_SKIP, _PROGRAM, JSON)
SHOWN_SETTINGS = ("detail", "env", "max-steps")


def main(session: Session, request: Request) -> int:
    _check_operands(request)
    options, output, page = request.options, session.output, session.page(request.changes)
    program = session.files.read(options[_PROGRAM.name]) if _PROGRAM.name in options else None
    demands = Demands(program, options.get(ASK.name), options.get(MAX_SKIP.name))
    checking = Checking(session, {**request.changes, "ascii": page.ascii}, demands)
    reports: list[tuple[str, Report]] = []
    for operand in request.operands:
        name = operand if isinstance(operand, str) else operand.name
        source = None
        try:
            source = read_operand(operand, session)
            report = checking.report(source)
        except EoplError as error:
            report = failed(error)
        reports.append((name or "-e", report))
        if options.get(JSON.name):
            output.emit_json({"file": name, **report.as_json()})
        elif options.get(_SHOW.name) and source:
            output.show_long(marked_rows(source, report, page))
    if not options.get(JSON.name):
        first = report.first_problem
        if len(reports) > 1:
            output.show_long(table_rows(reports, page))
        elif options.get(_SHOW.name) and source:
            pass
        elif len(report.verdicts) == 1 and first and first.name == "unread":
            output.complain(report_rows(report, page))
        else:
            output.show(report_rows(report, page))
    return max(report.status for _, report in reports)


def _check_operands(request: Request) -> None:
    if not request.operands:
        hint = "Give the file that holds it. To write one here, line by line, use :quiz."
        raise UsageError(":check needs a derivation", hint=hint)
    if isinstance(first := request.operands[0], str) and first.startswith("(value-of"):
        hint = f"Give the file that holds the derivation, or give it in quotes after {TEXT_FLAG}."
        raise UsageError("check takes the name of a file", hint=hint)
