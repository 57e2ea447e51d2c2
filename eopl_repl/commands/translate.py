"""`translate`: the nameless program of section 3.7 or the way back, or its derivation."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import cast

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.delivery import FORMAT, Medium
from eopl_repl.commands.options import JSON, OUTPUT, Request
from eopl_repl.commands.run import answer_or_fault
from eopl_repl.derivation.chain import Gap, WrittenLine, chain_with_states
from eopl_repl.derivation.notation import Notation
from eopl_repl.derivation.run import Run
from eopl_repl.errors import ParseError, UsageError
from eopl_repl.languages import language_for
from eopl_repl.languages.language import Language
from eopl_repl.languages.let.lexaddr import LexAddr, explained
from eopl_repl.languages.nameless import NAMING, TRANSLATING, TRANSLATION, WITH_EXERCISES, names_of
from eopl_repl.languages.program import Program
from eopl_repl.machine.terms import Expression, ValueOf
from eopl_repl.machine.values import Environment
from eopl_repl.machine.world import World
from eopl_repl.render.chain import chain_rows
from eopl_repl.render.errors import error_rows
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.rules.runtime.expval import Quoted
from eopl_repl.session.state import Changes, Session
from eopl_repl.settings import Setting, Settings
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.phrases import phrase_doc, unparse
from eopl_repl.syntax.source import Source

_VIEW = Setting("view", "the translated program, or its derivation", ("program", "chain"))

_TO = Setting("to", "addresses in place of names, or names again", ("nameless", "named"))

OPTIONS = (_TO, _VIEW, FORMAT, OUTPUT, JSON)
SHOWN_SETTINGS = ("lang", "env", "detail", "max-lines", "width")


def main(session: Session, request: Request) -> int:
    derives = request.options.get(_VIEW.name) == "chain"
    is_exported = not Medium(session, request).is_screen
    if request.options.get(JSON.name) and (derives or is_exported):
        raise UsageError("--json gives the translation alone, so it has no view and no export")
    work = partial(_translate, session, request)
    statuses = []
    is_list = request.operands and not is_exported
    for operand in request.operands if is_list else [request.source(session)]:
        text, fault = answer_or_fault(session, request, operand, work)
        if request.options.get(JSON.name):
            name = operand if isinstance(operand, str) else operand.name
            record = {"file": name, "translation": text, "error": fault and fault.as_json()}
            session.output.emit_json(record)
        elif fault:
            session.output.complain(error_rows(fault, session.page(request.changes)))
        session.output.results.flush()
        statuses.append(fault.status if fault else 0)
    return max(statuses)


def _translate(session: Session, request: Request, source: Source) -> str | None:
    """With --json it gives the translation. Otherwise it shows that, or its derivation."""
    medium = Medium(session, request)
    changes = {**request.changes, "ascii": medium.page.ascii}
    program = to_translate(session, source, changes, request.options.get(_TO.name) == "named")
    if request.options.get(_VIEW.name) == "chain":
        _derive(medium, program)
        return None
    (exp,) = program.expressions
    assert isinstance(program.language, LexAddr)
    translation = program.language.phrase_from(ValueOf(exp, program.env))
    if request.options.get(JSON.name):
        return unparse(translation)
    medium.show(lay_out(phrase_doc(translation), medium.page.width), program.language)
    return None


def to_translate(
    session: Session, source: Source, changes: Changes, to_names: bool = False
) -> Program:
    """The program whose value is the translation.

    Its source may be in any language of the LET family. A form that has no translation is then
    refused by name, and not as a fault of syntax.
    """
    source, settings = session.read(source, changes)
    if LANGUAGES[settings.lang].family == "scheme":
        hint = "For a program of PROC, add --lang lexaddr."
        raise UsageError("translate is for the LET family, not scheme", hint=hint)
    own, env = language_for(settings), session.scope(settings).env
    settings = settings.changed(TRANSLATING)
    wider = settings._replace(lang=WITH_EXERCISES)
    exp = _parsed(source, env, own, wider, to_names)
    # The book's own equations serve wherever they are enough.
    if to_names or own.name == wider.lang or not _fits(exp, _nameless(settings)):
        settings = wider
    language = _nameless(settings)
    phrase = language.under(TRANSLATION, language.restated(exp))
    if to_names:
        phrase = language.translation(phrase, env).under(NAMING)
    return Program(language, source, [phrase], language.senv(names_of(env)), World(settings))


def _nameless(settings: Settings) -> LexAddr:
    language = language_for(settings)
    assert isinstance(language, LexAddr)
    return language


def _fits(exp: Expression, language: LexAddr) -> bool:
    return language.has_forms_of(language.restated(exp))


def _parsed(
    source: Source, env: Environment, own: Language, wider: Settings, is_nameless: bool
) -> Expression:
    """In a language with names, `%let` passes for a comment and `#0` is a fault."""
    has_addresses = own.nameless or re.search(r"%(let|lex|nameless|set|unpack)|#[0-9]", source.text)
    if is_nameless and has_addresses:
        with suppress(ParseError):
            return next(iter(_nameless(wider).parse(source, env)))
    try:
        return next(iter(own.parse(source, env)))
    except ParseError as error:
        for lang in ("lexaddr", wider.lang) if has_addresses else ():
            with suppress(ParseError):
                return next(iter(_nameless(wider._replace(lang=lang)).parse(source, env)))
        if is_nameless and has_addresses:
            _nameless(wider).parse(source, env)  # It raises the fault that this language finds.
        raise error


def _derive(medium: Medium, program: Program) -> None:
    with Run(program) as run:
        rows = chain_rows(_chain(run, medium.max_lines, medium.budget), medium.page, medium.budget)
        medium.show(rows, run.language, lambda: run.error and explained(run.error))
    if run.error:
        raise explained(run.error)


def _chain(run: Run, max_lines: int, budget: RowBudget) -> Iterator[WrittenLine | Gap]:
    """The program and its translation are written whole, where any other phrase may be cut."""
    notation = Notation(run.language, run.settings)
    for item in chain_with_states(run, max_lines, is_full=budget.is_full):
        if isinstance(item, Gap):
            yield item
            continue
        line, written = item
        if written.starts or (line.context is None and type(line.term) is Quoted):
            whole = cast(Quoted, line.term).exp.under(Expression.evaluator)
            written = written._replace(term=notation.doc(line.term, whole))
        yield written._replace(store=None)  # A translation uses none.
