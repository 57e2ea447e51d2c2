"""`compare`: one program under each value of a setting of the rules."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.delivery import FORMAT, Medium
from eopl_repl.commands.options import JSON, OUTPUT, Request
from eopl_repl.derivation.chain import WrittenLine, chain_of, style_of
from eopl_repl.derivation.first_difference import first_differences
from eopl_repl.derivation.run import Rewrite, Run
from eopl_repl.errors import EoplError, LimitError, ParseError, UsageError, count, one_of
from eopl_repl.languages import language_for
from eopl_repl.languages.program import Program
from eopl_repl.machine.capture import Capture
from eopl_repl.render.comparison import RunOutcome, difference_rows, table_rows
from eopl_repl.session.state import Changes, Session
from eopl_repl.settings import OF_THE_RULES, RULES, SETTINGS, TRACE_STEPS, Setting, Settings
from eopl_repl.syntax.rows import Page, Row, paragraph
from eopl_repl.syntax.source import Source

_BY = Setting("by", "the setting whose values are compared", OF_THE_RULES)
_SECONDS = 10  # timeout for each value, unless it is set
# Where one value gives an answer within the first of these steps, the others get only the second.
_QUICK, _PATIENCE = 1000, 30_000
_LINES = 300  # of each derivation that are compared, unless max-lines is set

OPTIONS = (_BY, FORMAT, OUTPUT, JSON)
SHOWN_SETTINGS = ("style", "detail", "width")


def main(session: Session, request: Request) -> int:
    by = request.options.get(_BY.name)
    if by is None:
        hint = f"Add --by scope, or another of {one_of(_BY.choices)}."
        raise UsageError("compare needs a setting to vary", hint=hint)
    source = request.source(session)
    _, settings = session.read(source, request.changes)
    as_json, medium = request.options.get(JSON.name), Medium(session, request)
    if as_json and not medium.is_screen:
        raise UsageError("--json gives the answers alone, so it has no export")
    fixed = {
        **request.changes,
        "max-steps": TRACE_STEPS if settings.max_steps is None else settings.max_steps,
        "timeout": request.changes.get("timeout", settings.timeout or _SECONDS),
        "ascii": settings.ascii if as_json else medium.page.ascii,
    }
    variants = {name: {**fixed, by: value} for name, value in _values(by, settings).items()}
    if by == "call":  # A language without procedures refuses this value, and says why.
        session.read(source, {**request.changes, by: "name"})
    if settings.max_steps is None and _has_quick_answer(session, source, variants):
        variants = {name: {**one, "max-steps": _PATIENCE} for name, one in variants.items()}
    outcomes = {name: _outcome(session, source, one) for name, one in variants.items()}
    faults = [one.error for one in outcomes.values() if isinstance(one.error, ParseError)]
    is_no_program = len(faults) == len(outcomes)
    if as_json:
        for name, (value, output, error) in outcomes.items():
            record = {by: name, "value": value, "output": output}
            session.output.emit_json({**record, "error": error and error.as_json()})
        return faults[0].status if is_no_program else 0
    if is_no_program:
        raise outcomes[settings.shown(by)].error or faults[0]
    rows = list(table_rows(by, outcomes, medium.page))
    most = _LINES if settings.max_lines is None else settings.max_lines
    rows += _differences(session, source, variants, outcomes, most, medium.page)
    medium.show(rows, language_for(settings))
    return 0


def _values(by: str, settings: Settings) -> Mapping[str, object]:
    """Each as it is shown, and as it is given."""
    entry = LANGUAGES[settings.lang]
    if by == "call":
        return {value: value for value in SETTINGS[by].choices if entry.allows_call(value)}
    if entry.family == "scheme":
        summary = f"compare --by {by} is for the LET family"
        raise UsageError(summary, hint="In Scheme, only --by call has values to compare.")
    if by == "lang":
        return {name: name for name, other in LANGUAGES.items() if other.family == entry.family}
    if by == RULES.name:
        if not settings.rules:
            raise UsageError("There is no rules file to compare with", hint="Add --rules FILE.")
        return {Settings().shown(by): None, settings.shown(by): settings.rules}
    return {value: value for value in SETTINGS[by].choices}


def _has_quick_answer(session: Session, source: Source, variants: Mapping[str, Changes]) -> bool:
    tries = ({**one, "max-steps": _QUICK} for one in variants.values())
    return any(_outcome(session, source, one).error is None for one in tries)


def _outcome(session: Session, source: Source, changes: Changes) -> RunOutcome:
    printed = Capture()
    try:
        value = session.guard(changes, lambda: _answer(session.program(source, changes), printed))
    except EoplError as error:
        return RunOutcome(None, printed.take(), error)
    return RunOutcome(value, printed.take(), None)


def _answer(program: Program, printed: Capture) -> str | None:
    if not program.language.keeps_state:
        return program.answer(printed.write)
    with _undone(program) as run:
        for event in run:
            if isinstance(event, Rewrite):
                printed.write(event.output)
        if run.error:
            raise run.error
        return run.result()


@contextmanager
def _undone(program: Program) -> Iterator[Run]:
    """A run whose definitions and assignments the next value of the setting will not see."""
    run = Run(program)
    try:
        yield run
    finally:
        run.undo()


def _differences(
    session: Session,
    source: Source,
    variants: Mapping[str, Changes],
    outcomes: Mapping[str, RunOutcome],
    most: int,
    page: Page,
) -> Iterator[Row]:
    def differ(names: Sequence[str]) -> bool:
        return len({(outcomes[name].answer, outcomes[name].output) for name in names}) > 1

    chains: dict[str, list[WrittenLine]] = {}
    stops: dict[str, EoplError | None] = {}
    for name, changes in variants.items():
        if not isinstance(outcomes[name].error, (ParseError, UsageError)):
            style_of(session.read(source, changes)[1])  # an objection is no row
            with suppress(EoplError):  # its row has said why
                chains[name], stops[name] = session.guard(
                    changes, partial(_lines, session, source, changes, most)
                )
    found = list(first_differences(chains, differ))
    for difference in found:
        yield from difference_rows(difference, difference is found[0], stops, page)
    if not found and len(chains) > 1:
        length = max(map(len, chains.values()))
        note = f"The derivations have the same {count(length, 'line')}."
        if length == most or any(isinstance(outcomes[n].error, LimitError) for n in chains):
            note = f"The derivations agree for {count(length, 'line')}. --max-lines looks further."
        elif stop := next((one for one in stops.values() if isinstance(one, UsageError)), None):
            note = f"The derivations agree for {count(length, 'line')}, and stop. {stop.message}"
        yield []
        yield from paragraph(note, page.width, "note")


def _lines(
    session: Session, source: Source, changes: Changes, most: int
) -> tuple[list[WrittenLine], EoplError | None]:
    with _undone(session.program(source, changes)) as run:
        lines = islice(chain_of(run, 0), most or None)
        return [line for line in lines if isinstance(line, WrittenLine)], run.error
