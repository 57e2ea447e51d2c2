"""`check`: written derivations, judged step by step."""

from eopl_repl.checker.judging.steps import Checker, language_of_derivations
from eopl_repl.checker.verdict import Verdict, judge
from eopl_repl.commands.options import JSON, TEXT_FLAG, Request, read_operand
from eopl_repl.errors import EoplError, UsageError
from eopl_repl.languages.program import Program
from eopl_repl.render.verdicts import table_rows, verdict_rows
from eopl_repl.session.state import Changes, Session
from eopl_repl.settings import Setting
from eopl_repl.syntax.source import Source

MAX_SKIP = Setting("max-skip", "lines of the trace, in this detail, that one step may leave out")
_PROGRAM = Setting("program", "the program that it must start from", metavar="FILE")

OPTIONS = (MAX_SKIP, _PROGRAM, JSON)
SHOWN_SETTINGS = ("detail", "env", "max-steps")


def main(session: Session, request: Request) -> int:
    if not request.operands:
        hint = "Give the file that holds it. To write one here, line by line, use :quiz."
        raise UsageError(":check needs a derivation", hint=hint)
    if isinstance(first := request.operands[0], str) and first.startswith("(value-of"):
        hint = f"Give the file that holds the derivation, or give it in quotes after {TEXT_FLAG}."
        raise UsageError("check takes the name of a file", hint=hint)
    page = session.page(request.changes)
    changes = {**request.changes, "ascii": page.ascii}
    program = None
    if _PROGRAM.name in request.options:
        program = session.program(session.files.read(request.options[_PROGRAM.name]), changes)
        language_of_derivations(program.settings)
        changes["lang"] = program.settings.lang
    verdicts = []
    for operand in request.operands:
        name = operand if isinstance(operand, str) else operand.name
        verdict = _verdict(session, operand, changes, program, request.options.get(MAX_SKIP.name))
        verdicts.append((name or "-e", verdict))
        if request.options.get(JSON.name):
            session.output.emit_json({"file": name, **verdict.as_json()})
    if not request.options.get(JSON.name):
        if len(verdicts) > 1:
            session.output.show_long(table_rows(verdicts, page))
        elif isinstance(verdict.problem, EoplError):
            session.output.complain(verdict_rows(verdict, page))
        else:
            session.output.show(verdict_rows(verdict, page))
    return max(verdict.status for _, verdict in verdicts)


def _verdict(
    session: Session,
    operand: str | Source,
    changes: Changes,
    program: Program | None,
    max_skip: int | None,
) -> Verdict:
    try:
        source, settings = session.read(read_operand(operand, session), changes)
        language_of_derivations(settings)
    except EoplError as error:
        return Verdict(error, error.line)
    checker = Checker(settings, session.scope(settings).env, max_skip)
    return judge(source, checker, program and next(iter(program.expressions)))
