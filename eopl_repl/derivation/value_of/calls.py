"""A run as its calls and what they return."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple, cast

from eopl_repl.derivation.chain import Gap
from eopl_repl.derivation.nesting import Nesting
from eopl_repl.derivation.notation import ALL_ATOMS, ATOMS
from eopl_repl.derivation.run import Rewrite, Run, Start
from eopl_repl.derivation.value_of.term_writer import TermWriter
from eopl_repl.errors import count
from eopl_repl.languages.language import Constructions
from eopl_repl.machine.shapes import Form, Shape
from eopl_repl.machine.terms import Expression, Operation, Term, is_value
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.rules.runtime.expval import location_of
from eopl_repl.syntax.layout import Doc, flat
from eopl_repl.syntax.rows import plain

# A result is the value of a top-level expression, where that is no call's.
Kind = Literal["call", "return", "result"]


class CallLine(NamedTuple):
    kind: Kind
    level: int  # the calls that wait for it
    term: Doc
    note: str
    where: Sequence[tuple[str, Doc]]


class Printed(NamedTuple):
    level: int
    output: str


class _UnwrittenLine(NamedTuple):
    """A line that is not yet written."""

    kind: Kind
    level: int
    shape: Shape
    note: str = ""
    parameters: Sequence[str] = ()  # of the procedure that is called


class CallFilter:
    """The procedures whose calls are shown: those with these names, or else the program's own."""

    def __init__(self, run: Run, names: Sequence[str]) -> None:
        self.names = names
        self._run = run
        self._constructions = run.language.constructions(run.settings)
        self.called: set[str] = set()  # every name so far, wanted or not
        self.built_in_calls: Counter[str] = Counter()  # of those that are wanted

    @property
    def constructions(self) -> Constructions:
        """Values are written as constructor calls for an interpreter, or when `--only` suggests
        one.
        """
        is_wanted = self.names or self._run.language.is_interpreter(self._run.world)
        return self._constructions if is_wanted else Constructions()

    def name_for(self, procedure: Closure, op: Operation) -> Shape | None:
        """The name that a procedure was defined under or is called by. None if it is not wanted."""
        names = [name for name in (procedure.code.label, _operator(op)) if name]
        self.called.update(names)
        if self.names:
            return next((name for name in names if name in self.names), None)
        return names[0] if names else procedure

    def call_in(self, rewrite: Rewrite) -> tuple[Form, Sequence[str]] | None:
        """The call that a rewrite makes and the procedure's parameters, if that call is wanted."""
        if call := rewrite.call:
            closure, arguments = call
            name = self.name_for(closure, rewrite.op)
            if name is None:
                return None
            return Form(name, *map(_by_name, arguments)), closure.code.parameters
        if rewrite.unfolds or rewrite.context is not rewrite.before:
            return None
        built_in = rewrite.op.built_in_call(rewrite.values)
        if built_in is None or built_in[0] not in self.names:
            return None
        self.built_in_calls[built_in[0]] += 1
        return Form(built_in[0], *map(_by_name, built_in[1])), ()


def calls_of(
    run: Run, max_lines: int, wanted: CallFilter, is_full: Callable[[], bool]
) -> Iterator[CallLine | Printed | Gap]:
    """The first `max_lines` lines, or all for 0. Of the rest, a count and the result."""
    writer = TermWriter(run)
    shown = left_out = 0
    output, last = [], None
    for entry in _entries(run, writer, wanted):
        if isinstance(entry, Printed):
            if last is None and not is_full():
                yield entry
            else:
                output.append(entry.output)
        elif last is None and (shown < max_lines or not max_lines) and not is_full():
            shown += 1
            yield _written(entry, writer, wanted)
        else:
            left_out += 1
            last = entry, run.world.moment()
    if last is None:
        yield from [Printed(0, "".join(output))] if output else []
        return
    entry, moment = last
    writer.skipping = True
    if left_out > 1:
        yield Gap(left_out - 1, "".join(output))
    elif output:
        yield Printed(entry.level, "".join(output))
    run.travel(moment)
    yield _written(entry, writer, wanted)


def _written(entry: _UnwrittenLine, writer: TermWriter, wanted: CallFilter) -> CallLine:
    is_result = entry.kind != "call" and not entry.level
    shape, made, where = entry.shape, wanted.constructions, []
    budget = ATOMS if writer.run.settings.fold and not is_result else ALL_ATOMS
    if type(shape) is Form:
        for parameter, value in zip(entry.parameters, shape.items[1:], strict=False):
            if name := made.name(parameter, value):
                where.append((name, writer.write(made.shape(value, budget, by_name=False)).doc))
        shape = Form(*[made.shape(item, budget) for item in shape.items])
    else:
        shape = made.shape(shape, budget, by_name=not is_result)
    doc, mentioned = writer.write(shape, budget=ALL_ATOMS if is_result else 0)
    notes, named = _contents(entry, writer)
    note = ", ".join(filter(None, [entry.note, *notes]))
    return CallLine(entry.kind, entry.level, doc, note, where + writer.where([*mentioned, *named]))


def _contents(entry: _UnwrittenLine, writer: TermWriter) -> tuple[list[str], list[Environment]]:
    """What each operand that is a location holds, and the environments that those name."""
    operands = entry.shape.items[1:] if type(entry.shape) is Form else ()
    notes = []
    named: list[Environment] = []
    for location in dict.fromkeys(filter(None, map(location_of, operands))):
        doc, mentioned = writer.write(_by_name(location.content), budget=ATOMS // 4)
        notes.append(f"location {location.number} holds {plain(flat(doc))}")
        named += mentioned
    return notes, named


def _entries(
    run: Run, writer: TermWriter, wanted: CallFilter
) -> Iterator[_UnwrittenLine | Printed]:
    """What is printed between two lines comes as one piece."""
    printed: list[Printed] = []
    for entry in _lines_and_output(run, writer, wanted):
        if isinstance(entry, Printed):
            printed.append(entry)
            continue
        yield from _joined(printed)
        printed = []
        yield entry
    yield from _joined(printed)


def _joined(printed: list[Printed]) -> list[Printed]:
    return [Printed(printed[0].level, "".join(one.output for one in printed))] if printed else []


def _lines_and_output(
    run: Run, writer: TermWriter, wanted: CallFilter
) -> Iterator[_UnwrittenLine | Printed]:
    waiting: Nesting[None] = Nesting()
    for event in run:
        if isinstance(event, Start):
            writer.notation.abbreviations.learn(event.term.exp)
            continue
        level = len(waiting)
        if event.output:
            yield Printed(level, event.output)
        if call := wanted.call_in(event):
            shape, parameters = call
            if waiting.is_tail(event.before):
                yield _UnwrittenLine("call", level - 1, shape, "tail call", parameters)
            else:
                waiting.begin(event.before, None)
                yield _UnwrittenLine("call", level, shape, "", parameters)
        elif event.context is not event.before:
            left = len(waiting.abandoned(event))
            note = f"jumps out of {count(left, 'call')}" if left else "jumps"
            if left or not wanted.names:
                yield _UnwrittenLine("call", level, event.redex, note)
        if returned := waiting.finished(event):
            yield _UnwrittenLine("return", len(waiting), _by_name(event.term), returned[0][1])
        elif event.context is None and is_value(event.term) and _is_shown(event.term, run):
            yield _UnwrittenLine("result", 0, event.term)
    if run.error and run.error.is_raise and (waiting or not wanted.names):
        raised = cast(Value, run.error.raised)
        yield _UnwrittenLine("call", len(waiting), Form("raise", raised), "nothing catches it")


def _is_shown(value: Value, run: Run) -> bool:
    return run.language.write(value, run.settings, budget=1) is not None


def _by_name(value: Term) -> Shape:
    return (isinstance(value, Closure) and value.code.label) or value


def _operator(op: Operation) -> str | None:
    """The variable that a call's procedure is the value of."""
    if isinstance(op, Expression) and op.operands:
        first, *rest = op.operands[0].concrete()
        if isinstance(first, str) and not rest:
            return first
    return None
