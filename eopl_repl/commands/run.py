"""`run`, `:load`, and a program entered at the prompt."""

from collections.abc import Callable, Sequence
from contextlib import closing

from eopl_repl.commands.advice import note_rules
from eopl_repl.commands.options import JSON, Request, from_words, one_path, read_operand
from eopl_repl.commands.words import words_of
from eopl_repl.errors import EoplError, UsageError, bugs_as_errors, count
from eopl_repl.machine.capture import Capture
from eopl_repl.render.errors import error_rows, prose_rows
from eopl_repl.session.state import Changes, Session
from eopl_repl.settings import RULES_ENDING
from eopl_repl.syntax.source import Source

OPTIONS = (JSON,)


def main(session: Session, request: Request) -> int:
    operands = request.operands or [request.source(session)]
    each = _as_json if request.options.get(JSON.name) else _as_text
    return for_each_source(session, operands, lambda own, one: each(own, request, one))


def for_each_source(
    session: Session, operands: Sequence[str | Source], work: Callable[[Session, str | Source], int]
) -> int:
    """One source sees the session's bindings. Of several, each gets a session of its own."""
    if len(operands) == 1:
        return work(session, operands[0])
    statuses = []
    for operand in operands:
        with closing(session.fresh()) as own:
            statuses.append(work(own, operand))
        session.output.results.flush()  # A verdict is safe even if the next source is fatal.
    return max(statuses)


def answer_or_fault(
    session: Session, request: Request, operand: str | Source, work: Callable[[Source], str | None]
) -> tuple[str | None, EoplError | None]:
    """Read one source and work on it. Of several, a usage error in one must not end the others."""
    try:
        source = session.last = read_operand(operand, session)
        with bugs_as_errors():
            return session.guard(request.changes, lambda: work(source)), None
    except EoplError as error:
        if isinstance(error, UsageError) and len(request.operands) < 2:
            raise
        return None, error


def enter(session: Session, source: Source, changes: Changes | None = None) -> None:
    """Run a program in the session, which takes up the language that the program declares."""
    text, settings = session.read(source, changes)
    if settings.lang != session.settings.lang:
        session.change({"lang": settings.lang})
        session.output.say(f"The language is now {settings.lang}.", "note")
    if text.text.strip() or source.name:  # a #lang line may be an entry of its own
        session.last = source
        _show_values(session, source, changes or {})


def load(session: Session, text: str) -> None:
    request = from_words(words_of(text, session.files), ())
    path = " ".join([word for word in request.operands if isinstance(word, str)])
    if path in ("", "-"):
        raise UsageError(":load needs a file")
    path = one_path(path, session.files)
    if path.lower().endswith(RULES_ENDING):
        _load_rules(session, path, request.changes)
    else:
        enter(session, session.files.read(path), session.with_rules_read(request.changes))


def _load_rules(session: Session, path: str, changes: Changes) -> None:
    session.change({**changes, "rules": path})
    names = session.language.rules_from(path)
    note = f"{path} has no equation."
    if names:
        note = f"{path} has {count(len(names), 'rule')}: {', '.join(names)}. :rules NAME shows one."
    session.output.show(prose_rows(note, session.page(), "note"))
    note_rules(session, session.settings)


def _show_values(session: Session, source: Source, changes: Changes) -> None:
    def show() -> None:
        program = session.program(source, {**changes, "ascii": session.page(changes).ascii})
        for value in program.values():
            if (written := program.write(value)) is not None:
                session.output.say(written)

    session.guard(changes, show)


def _as_text(session: Session, request: Request, operand: str | Source) -> int:
    changes = request.changes
    try:
        session.last = read_operand(operand, session)
        with bugs_as_errors():
            _show_values(session, session.last, changes)
    except EoplError as error:
        session.output.complain(error_rows(error, session.page(changes)))
        return error.status
    session.output.end_line()
    return 0


def _as_json(session: Session, request: Request, operand: str | Source) -> int:
    def answer(source: Source) -> str | None:
        return session.program(source, request.changes).answer(printed.write)

    printed = Capture()
    written, fault = answer_or_fault(session, request, operand, answer)
    session.output.emit_json(
        {
            "file": operand if isinstance(operand, str) else operand.name,
            "value": written,
            "output": printed.take(),
            "error": fault and fault.as_json(),
        }
    )
    return fault.status if fault else 0
