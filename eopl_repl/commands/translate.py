"""`translate`: the nameless program of section 3.7, or its derivation by `translation-of`."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.delivery import FORMAT, Medium
from eopl_repl.commands.options import JSON, OUTPUT, Request, read_operand
from eopl_repl.derivation.chain import Gap, WrittenLine, chain_with_states
from eopl_repl.derivation.notation import Notation
from eopl_repl.derivation.run import Run
from eopl_repl.errors import EoplError, ParseError, UsageError, bugs_as_errors
from eopl_repl.languages import language_for
from eopl_repl.languages.language import Language
from eopl_repl.languages.let.lexaddr import LexAddr, explained
from eopl_repl.languages.nameless import TRANSLATING, names_of
from eopl_repl.languages.program import Program
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.machine.world import World
from eopl_repl.render.chain import chain_rows
from eopl_repl.render.errors import error_rows
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.rules.runtime.expval import Quoted
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.session.state import Changes, Session
from eopl_repl.settings import Setting
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.phrases import phrase_doc, unparse
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

_VIEW = Setting("view", "the nameless program, or its derivation", ("program", "chain"))

OPTIONS = (_VIEW, FORMAT, OUTPUT, JSON)
SHOWN_SETTINGS = ("lang", "env", "detail", "max-lines", "width")


def main(session: Session, request: Request) -> int:
    derives = request.options.get(_VIEW.name) == "chain"
    is_exported = not Medium(session, request).is_screen
    if request.options.get(JSON.name) and (derives or is_exported):
        raise UsageError("--json gives the translation alone, so it has no view and no export")
    show = _derive if derives else _print
    statuses = []
    is_list = request.operands and not is_exported
    for operand in request.operands if is_list else [request.source(session)]:
        text = fault = None
        try:
            source = session.last = read_operand(operand, session)
            work = (
                _text if request.options.get(JSON.name) else partial(show, Medium(session, request))
            )
            with bugs_as_errors():
                text = session.guard(
                    request.changes, partial(work, session, source, request.changes)
                )
        except EoplError as error:
            if isinstance(error, UsageError) and len(request.operands) < 2:
                raise
            fault = error
        if request.options.get(JSON.name):
            name = operand if isinstance(operand, str) else operand.name
            record = {"file": name, "translation": text, "error": fault and fault.as_json()}
            session.output.emit_json(record)
        elif fault:
            session.output.complain(error_rows(fault, session.page(request.changes)))
        session.output.results.flush()
        statuses.append(fault.status if fault else 0)
    return max(statuses)


def to_translate(session: Session, source: Source, changes: Changes) -> Program:
    """The program whose value is the translation. Its source may be in any language of PROC's
    family: a form that PROC lacks is then refused by name, and not as a fault of syntax.
    """
    source, settings = session.read(source, changes)
    if LANGUAGES[settings.lang].family == "scheme":
        hint = "For a program of PROC, add --lang lexaddr."
        raise UsageError("translate is for the LET family, not scheme", hint=hint)
    own, env = language_for(settings), session.scope(settings).env
    settings = settings.changed(TRANSLATING)
    language = language_for(settings)
    assert isinstance(language, LexAddr)
    exp = _parsed(source, env, own, language)
    senv = language.senv(names_of(env))
    return Program(language, source, [language.to_translate(exp)], senv, World(settings))


def _parsed(source: Source, env: Environment, own: Language, language: LexAddr) -> LetForm:
    try:
        (exp,) = own.parse(source, env)
    except ParseError as error:
        with suppress(ParseError):  # its %let may have passed for a comment
            (exp,) = language.parse(source, env)
            assert isinstance(exp, LetForm)
            return exp
        raise error
    assert isinstance(exp, LetForm)
    with deep_recursion():
        return exp if own is language else language.book.restated(exp)


def _translation(program: Program) -> LetForm:
    (exp,) = program.expressions
    assert isinstance(program.language, LexAddr)
    return program.language.translation(exp, program.env)


def _text(session: Session, source: Source, changes: Changes) -> str | None:
    return unparse(_translation(to_translate(session, source, changes)))


def _print(medium: Medium, session: Session, source: Source, changes: Changes) -> str | None:
    program = to_translate(session, source, changes)
    medium.show(lay_out(phrase_doc(_translation(program)), medium.page.width), program.language)
    return None


def _derive(medium: Medium, session: Session, source: Source, changes: Changes) -> str | None:
    program = to_translate(session, source, {**changes, "ascii": medium.page.ascii})
    with Run(program) as run:
        rows = chain_rows(_chain(run, medium.max_lines, medium.budget), medium.page, medium.budget)
        medium.show(rows, run.language, lambda: run.error and explained(run.error))
    if run.error:
        raise explained(run.error)
    return None


def _chain(run: Run, max_lines: int, budget: RowBudget) -> Iterator[WrittenLine | Gap]:
    """The program and its translation are written whole, where any other phrase may be cut."""
    notation = Notation(run.language, run.settings)
    for item in chain_with_states(run, max_lines, is_full=budget.is_full):
        if isinstance(item, Gap):
            yield item
            continue
        line, written = item
        if written.starts or (line.context is None and type(line.term) is Quoted):
            whole = line.term.exp.under(Expression.evaluator)
            written = written._replace(term=notation.doc(line.term, whole))
        yield written
