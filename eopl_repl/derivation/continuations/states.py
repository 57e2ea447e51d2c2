"""The rewrites gathered into lines: one wherever the interpreter of section 5.1 makes a call."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from eopl_repl.derivation.continuations.frames import Sizes, frames_of, wait_of
from eopl_repl.derivation.continuations.waiting import END, uses_continuation
from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.run import Rewrite, Run, Start
from eopl_repl.machine.shapes import Form, Reason, Shape, Unwrap
from eopl_repl.machine.terms import (
    Context,
    Operation,
    Pending,
    Term,
    ValueOf,
    depth_of,
    env_of,
    is_value,
    operation_of,
)
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import Moment
from eopl_repl.rules.templates.control import received_by, step_of, uncaught_by
from eopl_repl.rules.templates.procedures import Apply, CallHelper
from eopl_repl.rules.templates.template import Compound, ControlEffect
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

APPLY_CONT, APPLY_HANDLER = "apply-cont", "apply-handler"
TAKES_CONT = "/k"
OTHER = "any-other-cont"  # in the equation by which apply-handler drops a frame


class State(NamedTuple):
    """`(head operand ... continuation)`. With no head, it is the answer."""

    head: str
    operands: Sequence[Shape]
    term: Term  # as the machine has it
    context: Context

    @property
    def rule(self) -> str:
        """The name of the equation that rewrites it."""
        if self.head == APPLY_CONT:
            return self.top
        return self.term.exp.name if type(self.term) is ValueOf else self.head

    @property
    def top(self) -> str:
        return next(frames_of(self.context)).names[0] if self.context else END


class LineFacts(NamedTuple):
    """What a line of this style has in `Line.own`."""

    state: State
    above: State | None
    size: int  # of its continuation
    largest: tuple[int, int]  # the largest size so far, and the first line that has it
    working: Sequence[Pending] = ()  # what stood in the same context on the way here
    is_last: bool = False


def facts_of(line: Line) -> LineFacts:
    assert isinstance(line.own, LineFacts)
    return line.own


class Transition(Rewrite):
    """A step that takes the machine no rewrite, such as going on to the next operand."""

    __slots__ = ("_drops",)
    is_made = False

    def __init__(self, above: State, state: State, moment: Moment, output: str = "") -> None:
        link = above.context
        span = operation_of(link).span if link else None
        env = env_of(link) if link else getattr(above.term, "env", None)
        super().__init__(
            (_about(span, env), state.context, state.term, state.context), moment, output
        )
        self._drops = above.head == state.head == APPLY_HANDLER

    def reasons(self, settings: Settings) -> Sequence[Reason]:
        return [Reason(APPLY_HANDLER, case=OTHER)] if self._drops else []


def _about(span: Span | None, env: Environment | None) -> Pending:
    """A stand-in redex that only says where in the source the work is."""
    op = Operation()
    op.span = span
    return Pending(op, env)  # type: ignore[arg-type]


def lines_of(
    run: Run, detail: str | None = None, events: Iterable[Start | Rewrite] | None = None
) -> Iterator[Line]:
    """The lines, the same in either detail. Each waits for the next, so that the last is known."""
    sizes, largest = Sizes(), (0, 0)
    taken: list[Rewrite] = []
    line: Line | None = None
    for found in _events_and_states(run, run if events is None else events):
        if isinstance(found, (Start, Rewrite)):
            moment = found.moment
            taken += [found] if isinstance(found, Rewrite) else []
            continue
        size = sizes.of(found.context)
        if line is None:
            facts = LineFacts(found, None, size, largest := (size, 1))
            line = Line(1, found.term, None, moment, (), 0, -1, own=facts)
            continue
        yield line
        number, above, before = line.number + 1, facts.state, line.moment
        largest = (size, number) if size > largest[0] else largest
        rewrites, taken = taken or [Transition(above, found, moment)], []
        facts = LineFacts(found, above, size, largest, _working(rewrites, found.context))
        line = Line(number, found.term, found.context, moment, rewrites, 0, before.frames)
        line = line._replace(stored=before.stores, own=facts)
    if line:
        if output := "".join([rewrite.output for rewrite in taken]):  # just before an error
            printing = Transition(facts.state, facts.state, line.moment, output)
            line = line._replace(rewrites=[*line.rewrites, printing])
        yield line._replace(own=facts._replace(is_last=True))


def _working(rewrites: Sequence[Rewrite], context: Context) -> list[Pending]:
    own = [one.redex for one in rewrites if one.is_made and one.before is one.context is context]
    return [redex for redex in own if isinstance(redex, Pending)]


def _events_and_states(
    run: Run, events: Iterable[Start | Rewrite]
) -> Iterator[Start | Rewrite | State]:
    """The run's events, with each state of section 5.1 in its place among them."""
    shown: Term | None = None
    for event in events:
        if isinstance(event, Start):
            yield event
            yield evaluating(shown := event.term, None)
            continue
        redex = event.redex
        step = step_of(redex.op) if isinstance(redex, Pending) else None
        if isinstance(redex, ValueOf) and redex is not shown:
            yield evaluating(redex, event.before)
        elif step and isinstance(redex, Pending) and _is_call(step.template):
            yield _calling(redex.notation(run.settings), event)
        yield event
        if step and step.template.control is ControlEffect.RAISES:
            raised = received_by(event.term, ControlEffect.HANDLES)
            assert raised is not None
            yield from _unwinding(raised, redex, event.before, event.context)
        elif isinstance(event.term, ValueOf):
            yield evaluating(shown := event.term, event.context)
        elif is_value(event.term):
            yield from _returning(event.term, event.context)
    if (error := run.error) and (uncaught := uncaught_by(error)):
        raised, context = uncaught
        where = _about(error.span if isinstance(error.span, Span) else None, run.program.env)
        yield from _unwinding(raised, where, context, None)
        yield State(APPLY_HANDLER, [raised], where, None)


def _is_call(template: Compound) -> bool:
    """Of a procedure or a helper. An evaluator's state comes with its term. A frame has none."""
    if template.control is None or template.frame_name:
        return False
    return isinstance(template, (Apply, CallHelper))


def evaluating(term: ValueOf, context: Context) -> State:
    head, operands = taking_cont(term.exp.value_of_notation(term.env))
    return State(head, operands, term, context)


def taking_cont(call: Shape) -> tuple[str, list[Shape]]:
    """The name of the twin of a call that takes a continuation, and the call's operands."""
    assert isinstance(call, Form)
    return f"{call.items[0]}{TAKES_CONT}", list(call.items[1:])


def _calling(call: Shape, rewrite: Rewrite) -> State:
    head, operands = taking_cont(call)
    for index, operand in enumerate(operands):
        operands[index] = operand._replace(literal=None) if type(operand) is Unwrap else operand
    return State(head, operands, rewrite.redex, rewrite.before)


def _returning(value: Value, context: Context) -> Iterator[State]:
    """The states that deliver a value. Within one right side a value needs no `apply-cont`."""
    if context is None or uses_continuation(wait_of(context).operand):
        yield State(APPLY_CONT, [value], value, context)
    if context is None:
        yield State("", [value], value, None)


def _unwinding(value: Value, raising: Term, context: Context, kept: Context) -> Iterator[State]:
    while depth_of(context) > depth_of(kept):
        yield State(APPLY_HANDLER, [value], raising, context)
        context = next(frames_of(context)).outer
