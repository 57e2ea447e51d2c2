"""The count of a program's checks, and what catches their failures so that the program goes on."""

from collections.abc import Sequence

from eopl_repl.errors import EoplError, UserError, count
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import BUILT_IN, Caller
from eopl_repl.languages.scheme.data import UNSPECIFIED, String
from eopl_repl.languages.scheme.dynamic.handlers import Handling, raise_value
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.languages.scheme.prelude.unseen import Sealed
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.pacing import INVISIBLE, SILENT
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import Operation, Pending, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

_MOST_REPORTS = 200  # the rest are only counted
_TESTING = "testing"  # a key of `World.dynamic`: a failure is for the test around it to report


class Tally:
    """A test counts as one check, however many it has."""

    def __init__(self, lone: Span | None = None) -> None:
        self.passes = self.failures = self.errors = 0
        self.first: EoplError | None = None
        self.lone = lone  # the program's only form
        self.is_lone_check = False  # A check that is the whole program just raises its failure.

    def fail(self, error: EoplError, world: World) -> None:
        is_failure = isinstance(error, CheckFailure)
        self.failures += is_failure
        self.errors += not is_failure
        self.first = self.first or error
        # A trace tells of it in its own lines.
        if world.journal is None and self.failures + self.errors <= _MOST_REPORTS:
            world.report(error)

    def conclude(self) -> None:
        if self.first:
            failed = self.failures + self.errors
            summary = f"{failed:,} of {count(failed + self.passes, 'check')} failed"
            which = ":" if failed == 1 else ". The first:"
            raise UserError(f"{summary}{which} {self.first.summary}", self.first.span)


class CheckFailure(UserError):
    """A check does not hold."""


def begin_tally(world: World, lone: Span | None) -> None:
    world.extras["checks"] = Tally(lone)


def tally_of(world: World) -> Tally:
    tally: Tally = world.extras.setdefault("checks", Tally())
    return tally


def is_testing(world: World) -> bool:
    return _TESTING in world.dynamic


class Attempt(Handling):
    """Evaluates a test's code to its value, or to what it raises, wrapped in a `Sealed`."""

    pacing = SILENT

    def __init__(self, caller: Caller) -> None:
        super().__init__(caller, ())
        caller.world.dynamic = {**self.dynamic, _TESTING: [True]}

    def proceed(self, value: Value) -> Term:
        self.caller.world.dynamic = self.dynamic
        return value

    def shape(self, part: Shape) -> Shape:
        return part

    def choice(self, value: Value, otherwise: Term) -> Term:
        return Sealed("raised", value)


class _CheckOperands(Handling):
    """An error among a check's operands fails the check, and not the program."""

    pacing = SILENT

    def shape(self, part: Shape) -> Shape:
        return part

    def choice(self, value: Value, otherwise: Term) -> Term:
        if _TESTING in self.dynamic:
            return otherwise
        return reporting(raise_value(value), self.caller)


class _ReportFailure(Operation):
    """`(report "message")`."""

    name = BUILT_IN

    def __init__(self, error: EoplError) -> None:
        self.error = error

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        tally_of(world).fail(self.error, world)
        return UNSPECIFIED

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form("report", String(self.error.summary))

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [explain.evaluation(self.name, "the failure is counted, and the program goes on")]


def is_report(term: Term) -> bool:
    return isinstance(term, Pending) and isinstance(term.op, _ReportFailure)


def reporting(error: EoplError, caller: Caller) -> Term:
    error.span = error.span or caller.span
    if (tally := tally_of(caller.world)).is_lone_check and caller.span == tally.lone:
        raise UserError(error.summary, error.span) if isinstance(error, CheckFailure) else error
    if caller.span and error.line != (check := caller.span.place()).line:
        error.hint = f"{error.hint or ''} It came up in the check on line {check.line}.".lstrip()
    return Pending(_ReportFailure(error), caller.env)


class CheckExp(SchemeForm):
    """A call of a check. A trace shows only the call."""

    name = BUILT_IN
    pacing = INVISIBLE

    def __init__(self, check: Primitive, call: SchemeForm) -> None:
        super().__init__(call.datum)
        self.check = check
        self.later = (call,)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        call, tally = ValueOf(self.later[0], env), tally_of(world)
        if self.span is not None and self.span == tally.lone:
            tally.is_lone_check = True
            return call
        return _CheckOperands(Caller(self.check, self.span, env, world), ()).awaiting(call)

    def abstract(self) -> Sequence[object]:
        return self.later[0].abstract()
