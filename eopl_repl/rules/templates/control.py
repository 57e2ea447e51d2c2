"""The templates that use the pending computations: `try`, `raise`, `letcc` and `throw`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from eopl_repl.errors import EoplError, UncaughtError, count
from eopl_repl.machine.pacing import SILENT
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import (
    Context,
    Control,
    Operation,
    Pending,
    Result,
    Term,
    depth_of,
    env_of,
    links,
    operation_of,
    outside_of,
)
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.expval import ConstructedValue, describe
from eopl_repl.rules.runtime.kinds import CONT
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.template import Compound, ControlEffect, Step, Survey, Template
from eopl_repl.settings import Settings


class Continuation(ConstructedValue):
    """The pending computations as a value. Nothing is copied, since a context never changes."""

    __slots__ = ("context", "name")
    kind = CONT

    def __init__(self, context: Context, name: str) -> None:
        self.context = context
        self.name = name

    def notation(self, budget: int) -> Shape:
        return self.name


class Unhandled(UncaughtError):
    is_raise = True

    def __init__(self, value: Value, context: Context) -> None:
        hint = "No `try` is pending here. One handles only what is raised while its body runs."
        super().__init__(f"Uncaught exception: {describe(value)}", hint=hint)
        self.raised = value
        self.context = context  # in which no handler was found


def step_of(op: Operation) -> Step | None:
    """The part of an equation that an operation is."""
    op = op.underlying
    return op if isinstance(op, Step) else getattr(op, "step", None)


@dataclass(eq=False, repr=False)
class Receiver(Compound):
    """It has a `body`, in which `name` stands for a value that comes from the context."""

    name: str
    body: Template

    def __post_init__(self) -> None:
        self.tails = [self.body]

    def clause(self, names: Names, env: Environment) -> list[Shape]:
        return [self.name, self.body.shape(names.adding({self.name: self.name}), env)]

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        for slot, its in self.waits_for(names):
            slot.template.survey(its, found)
        return self.body.survey(names.adding({self.name: ()}), found)


class Receive(Operation):
    """A receiver's body, about to get its value. It knows what the jump did, for the reason."""

    pacing = SILENT

    def __init__(self, receiver: Receiver, names: Names, value: Value, reason: Reason) -> None:
        self.name = receiver.rule
        self.value = value
        self.control = receiver.control
        self.reason = reason
        self._body, self._names = receiver.body, names.adding({receiver.name: value})

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Result:
        return self._body.enter(self._names, env, world)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return self._body.shape(self._names, env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [self.reason]


def received_by(term: Term, effect: ControlEffect) -> Value | None:
    """The value that a term is about to take from its context, if it does so by this effect.

    What `HANDLES` takes the raised value, and what `SAVES` takes the new continuation.
    """
    if type(term) is Pending and isinstance(term.op, Receive) and term.op.control is effect:
        return term.op.value
    return None


def uncaught_by(error: EoplError) -> tuple[Value, Context] | None:
    """The value and the context, if a run ended as something `RAISES` where nothing `HANDLES`."""
    if isinstance(error, Unhandled):
        return cast("Value", error.raised), error.context
    return None


class Try(Receiver):
    """`(try term (catch val term))`. While it is pending, it is a handler."""

    control = ControlEffect.HANDLES

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        return values[0]

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form("try", *parts, Form("catch", *self.clause(names, env)))

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self.rule, ["its handler is not needed"], weight=1)]


class Raise(Compound):
    """`(raise term)` drops all that is pending, up to the nearest `try`."""

    head = "raise"
    control = ControlEffect.RAISES

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        def transfer(context: Context) -> tuple[Term, Context]:
            for dropped, link in enumerate(links(context)):
                step = step_of(operation_of(link))
                if step and isinstance(step.template, Try):
                    world.charge(dropped)
                    reason = self._caught(step, dropped)
                    handler = Receive(step.template, step.names, values[0], reason)
                    return Pending(handler, env_of(link)), outside_of(link)
            raise Unhandled(values[0], context)

        return Control(transfer)

    def _caught(self, handler: Step, dropped: int) -> Reason:
        place = handler.span.place()
        said = f"caught by the {handler.name} at {place.line}:{place.column}"
        if dropped:
            return Reason(self.rule, [f"drops {dropped:,} pending, ", said], weight=3)
        return Reason(self.rule, [said], weight=3)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        if type(result) is Pending and isinstance(result.op, Receive):
            return [result.op.reason]
        return [Reason(self.rule)]


class LetCC(Receiver):
    """`(letcc name term)`."""

    pacing = SILENT
    control = ControlEffect.SAVES

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        def transfer(context: Context) -> tuple[Term, Context]:
            number = world.extras["continuations"] = world.extras.get("continuations", 0) + 1
            saved = Continuation(context, f"K{number}")
            said = f"{saved.name} saves {count(depth_of(context), 'pending computation')}"
            body = Receive(self, names, saved, Reason(self.rule, [said], weight=3))
            return Pending(body, env), context

        return Control(transfer)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form("letcc", *self.clause(names, env))


class Throw(Compound):
    """`(throw term continuation)`."""

    head = "throw"
    control = ControlEffect.THROWS

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        return Control(lambda _: (values[0], cast(Continuation, values[1]).context))

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        name = cast(Continuation, values[1]).name
        return [Reason(self.rule, [f"what {name} saved is pending instead"], weight=3)]
