"""`diagram`: the environments at the end of a program, at a line of its trace, or of a session."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from eopl_repl.commands.delivery import Medium, deliver, destination
from eopl_repl.commands.options import OUTPUT, Request
from eopl_repl.derivation.chain import lines_in_style
from eopl_repl.derivation.diagram import PAGE, WHOLE, Bounds, Diagram, diagram_at, diagram_of
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.value_of.lines import lines_of
from eopl_repl.errors import EoplError, UsageError, count
from eopl_repl.languages import language_for
from eopl_repl.languages.program import Program
from eopl_repl.machine.world import KEPT
from eopl_repl.render.diagram import diagram_rows
from eopl_repl.render.diagram.record import diagram_record
from eopl_repl.render.output import json_text
from eopl_repl.session.state import Session
from eopl_repl.settings import TRACE_STEPS, Setting

_FORMATS = ("text", "json", "dot", "svg", "png")
_ENDINGS = {".gv": "dot"}

OPTIONS = (
    Setting("at", "as things stand at this line of the trace, not at the end"),
    Setting("frames", "dead frames too, or only those that can still be reached", ("all", "live")),
    Setting("format", "for the terminal, for scripts, for Graphviz, or a picture", _FORMATS),
    OUTPUT,
)
SHOWN_SETTINGS = ("detail", "rep", "scope", "max-steps", "width", "ascii")


def main(session: Session, request: Request) -> int:
    form = request.format(_FORMATS, _ENDINGS)
    bounds = WHOLE if form == "json" else PAGE._replace(gathers_types=session.gathers_types)
    live_only = request.options.get("frames") == "live"
    at = request.options.get("at")
    if at == 0:
        raise UsageError("The lines of a trace count from 1")
    settings = session.settings.changed(request.changes)
    language, error = language_for(settings), None
    if not request.operands and at is None and (language.keeps_state or session.last is None):
        env, world = session.scope(settings)
        world.store.restore()
        diagram = diagram_of(language, env, world, bounds, live_only)
    else:
        program = session.program(request.source(session), request.changes)
        diagram, error = _watched(program, at, bounds, live_only)
    if form == "text":
        medium = Medium(session, request, form=form)
        medium.show_text(diagram_rows(diagram, medium.page))
    elif form == "json":
        record = {**diagram_record(diagram), "error": error and error.as_json()}
        escaped = not (destination(request) or session.output.has_symbols)
        deliver(session, request, [json_text(record, escaped=escaped)])
    else:
        from eopl_repl.render.diagram.picture import picture

        deliver(session, request, [picture(diagram, form)])
    if error:
        raise error
    return 0


def _watched(
    program: Program, at: int | None, bounds: Bounds, live_only: bool
) -> tuple[Diagram, EoplError | None]:
    """The diagram at a line or at the last one, and the error if the program ends there in one."""
    with _running(program, undone=at is not None) as run:
        lines = lines_in_style(run) if at else lines_of(run)
        line = next(iter(deque(islice(lines, at), maxlen=1)), None)  # the last of them
        last = line.number if line else 0
        if at is not None and last < at:
            hint = f"It ends in an error: {run.error.summary}" if run.error else None
            summary = f"There is no line {at}: the trace has {count(last, 'line')}"
            raise UsageError(summary, hint=hint)
        if line is None:
            diagram = diagram_of(run.language, program.env, run.world, bounds, live_only)
        else:
            diagram = diagram_at(run, line, bounds, live_only)
    if run.error and at is None:
        return diagram._replace(result=None), run.error
    return diagram, None


@contextmanager
def _running(program: Program, undone: bool) -> Iterator[Run]:
    """A run that keeps its dead frames. One that stops halfway is undone, to leave the session
    clean.
    """
    with Run(program) as run:
        run.world.keep(TRACE_STEPS)  # all of them, unless max-steps is raised
        try:
            yield run
        finally:
            run.world.keep(KEPT)
            if undone:
                run.undo()
