"""`:let`, `:env` and `:reset`."""

from collections.abc import Iterable, Iterator

from eopl_repl.derivation.notation import ALL_ATOMS, ATOMS, Notation
from eopl_repl.derivation.stores import initial_store
from eopl_repl.errors import ParseError, UsageError
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.render.chain import named_rows
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.session.binding import extended
from eopl_repl.session.state import Session
from eopl_repl.syntax.layout import Text
from eopl_repl.syntax.rows import Row
from eopl_repl.syntax.source import Source, Span


def let(session: Session, text: str) -> None:
    name, equals, exp = (part.strip() for part in text.partition("="))
    if not (name and equals and exp):
        raise UsageError("The form is :let NAME = EXP", hint="For example, :let y = 7")
    whole = Source(text)
    tokens = list(session.language.grammar.scanner.scan(name))
    if [token.type for token in tokens] not in (["<identifier>"], ["<symbol>"]):
        span = Span(whole, 0, len(name))
        raise ParseError(f"{name} cannot be a name", span, _why_no_name(session, name))
    try:
        program = session.program(whole.edited([(0, len(text) - len(exp), "")]), is_expression=True)
    except ParseError as error:
        if isinstance(error.span, Span) and error.span.text == "in" and "let" not in exp:
            error.hint = "For a let with a body, leave out the colon. :let binds for later entries."
        raise
    labelled = program._replace(expressions=_labelled(program.expressions, name))
    values = session.guard({}, lambda: list(labelled.values()))
    if len(values) != 1:
        raise UsageError(f":let takes one expression, not {len(values)}")
    if program.language.keeps_state:
        program.world.set_item(program.env.bindings, name, values[0])
    else:
        (defining,) = program.expressions
        session.move_to(extended(session.scope(), name, defining, values[0], program))
        _show(session, [session.scope().env])


def env(session: Session, text: str) -> None:
    current, world = session.scope()
    world.store.restore()
    if not session.language.keeps_state:
        frames = [item for item in reachable([current]) if isinstance(item, Environment)]
        _show(session, sorted((f for f in frames if f.number >= 0), key=lambda f: -f.number))
        return
    rows: list[Row] = []
    for name, value in current.bindings.items():
        written = session.language.write(value, session.settings, ATOMS) or "(no value)"
        rows += named_rows([(Text(name).text, "name")], Text(written), session.page())
    session.output.show_long(rows or [[("Nothing is defined yet.", "note")]])


def reset(session: Session, text: str) -> None:
    session.reset()
    session.output.say("All bindings are forgotten. The settings stay.", "note")


def _why_no_name(session: Session, name: str) -> str | None:
    language = session.language
    if name in language.keywords():
        return f"It is a keyword of {language.name}."
    if "(" not in name or language.family != "let":
        return None
    hint = "For a procedure, write :let f = proc (x) ..."
    if "letrec" in language.keywords():
        hint += "\nIf it calls itself, write :let f = letrec f(x) = ... in f"
    return hint


def _labelled(expressions: Iterable[Expression], name: str) -> Iterator[Expression]:
    """Errors and the view of calls speak of a procedure by its name, as after a `let`."""
    for exp in expressions:
        if isinstance(exp, LetForm):
            exp.label = name
        yield exp


def _show(session: Session, frames: list[Environment]) -> None:
    page = session.page()
    settings = session.settings._replace(ascii=page.ascii, envs="named")
    notation = Notation(session.language, settings)
    rows: list[Row] = []
    for frame in frames:
        doc = notation.doc(session.language.env_shape(frame, settings), budget=ALL_ATOMS)
        rows += named_rows([(str(notation.name(frame)), "env")], doc, page)
    if session.language.has_store:
        store, cells = initial_store(session.scope().world.store)
        rows += named_rows([(notation.store_name(store), "env")], notation.doc(cells), page)
    session.output.show_long(rows)
