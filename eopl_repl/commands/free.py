"""`free`: the free variables of a program, or the derivation of `occurs-free?` for one name."""

import re

from eopl_repl.commands.advice import note_lambda
from eopl_repl.commands.delivery import FORMAT, Medium
from eopl_repl.commands.options import OUTPUT, Request
from eopl_repl.derivation.chain import Gap, chain_of
from eopl_repl.derivation.free import OccursFree, free_variables
from eopl_repl.derivation.run import Run
from eopl_repl.errors import UsageError
from eopl_repl.languages import language_for
from eopl_repl.languages.let.language import LetLanguage
from eopl_repl.render.chain import chain_rows
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.session.state import Session
from eopl_repl.settings import Setting, Settings

_VAR = Setting("var", "derive whether this variable occurs free", metavar="NAME")
_NAME = re.compile(r"'?([^\s\d()\[\]'\",;][^\s()\[\]'\",;]*)")  # the book quotes it

OPTIONS = (_VAR, FORMAT, OUTPUT)
SHOWN_SETTINGS = ("lang", "detail", "max-lines", "width")


def main(session: Session, request: Request) -> None:
    medium, source = Medium(session, request), request.source(session)
    _, settings = session.read(source, request.changes)
    if not isinstance(language_for(settings), LetLanguage):
        raise UsageError(
            f"free is for lc and the LET family, not {settings.lang}",
            hint="For an expression of the lambda calculus, add --lang lc.",
        )
    # The search always ends, so it needs no limit of its own. It is no program, to be restyled.
    fixed = {"max-steps": settings.max_steps or 0, "style": Settings().style}
    program = session.parsed(source, {**request.changes, **fixed})
    note_lambda(session, program)
    (exp,) = program.expressions
    assert isinstance(exp, LetForm)
    if _VAR.name not in request.options:
        names = free_variables(exp)
        medium.show([[(name, "name")] for name in names], program.language)
        if not names and medium.is_screen and session.output.is_terminal:
            session.output.say("No variable occurs free.", "note")
        return
    question = OccursFree(_name(request.options[_VAR.name]), exp)
    with Run(program._replace(expressions=[question])) as run:
        chain = chain_of(run, medium.max_lines, is_full=medium.budget.is_full)
        storeless = (one if isinstance(one, Gap) else one._replace(store=None) for one in chain)
        rows = chain_rows(storeless, medium.page, medium.budget)
        medium.show(rows, run.language, lambda: run.error)
    if run.error:
        raise run.error


def _name(text: str) -> str:
    found = _NAME.fullmatch(text)
    if found is None:
        raise UsageError(f"var is the name of one variable, not {text or 'nothing'}")
    return found[1]
