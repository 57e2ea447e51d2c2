"""The right side of an equation. Given what its names stand for, a template gives a term."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar, cast

from eopl_repl.machine.pacing import OWN_LINE, SILENT
from eopl_repl.machine.shapes import Form, Kind, Reason, Shape, Unwrap
from eopl_repl.machine.terms import Operation, Pending, Result, Term
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.expval import Quoted, extract
from eopl_repl.rules.runtime.form import LetForm, Word
from eopl_repl.rules.runtime.kinds import NUM
from eopl_repl.rules.syntax.matching import length
from eopl_repl.rules.templates.names import Names
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

Part = TypeVar("Part")


class Repeated(Generic[Part]):
    """`{part}*`: one for each row of `names`."""

    def __init__(self, part: Part, names: Sequence[str]) -> None:
        self.part = part
        self.names = names

    def rows(self, names: Names) -> list[Names]:
        if self not in names.built:
            names.built[self] = [
                names.adding({name: names[name][at] for name in self.names})
                for at in range(length(self.names, names))
            ]
        found: list[Names] = names.built[self]
        return found


Parts: TypeAlias = Sequence[Part | Repeated[Part]]


def spread(parts: Parts[Part], names: Names) -> list[tuple[Part, Names]]:
    """Each part with what its names stand for, once for each repetition."""
    found: list[tuple[Part, Names]] = []
    for part in parts:
        if isinstance(part, Repeated):
            found += [(part.part, one) for one in part.rows(names)]
        else:
            found.append((part, names))
    return found


def unrepeated(part: Part | Repeated[Part]) -> Part:
    while isinstance(part, Repeated):
        part = part.part
    return part


class ControlEffect(Enum):
    """What an operation does with its continuation, other than hand a value to it."""

    CALLS = "passes it on, to an evaluator, a helper or a procedure"
    HANDLES = "is a handler while it is pending"
    RAISES = "drops it, up to the nearest handler"
    SAVES = "makes a value of it"
    THROWS = "puts another in its place"


class Survey:
    """What an equation does with the parts of one form."""

    def __init__(self) -> None:
        self.phrases: list[tuple[tuple[str, ...], Any, Names]] = []  # with the names bound around
        self.variables: list[str] = []  # that it looks up
        self.frames: list[Sequence[Word]] = []  # names that it binds together


class Template:
    head: str  # if it is written `(head part ...)`
    atomic = False  # Its term is a value already.
    looks_up = False  # It is `(apply-env ρ var)`.
    locates = False  # Where variables denote locations, its value is one.
    has_state = False  # Its value depends on how often it has been evaluated before.
    control: ControlEffect | None = None
    terms: "Parts[Template]" = ()  # those directly in it that are evaluated
    parts: "Parts[Template]" = ()  # the same, and then its variables and phrases
    equation: Any = None  # the `Rule` whose right side it is a part of

    @cached_property
    def within(self) -> frozenset["Template"]:
        """It and all that are in it, however deep."""
        return frozenset([self]).union(*[unrepeated(part).within for part in self.parts])

    def term(self, names: Names, env: Environment) -> Term:
        """`env` is the ρ of the left side."""
        raise NotImplementedError

    def enter(self, names: Names, env: Environment, world: World) -> Result:
        """Its term, as the result of a rule."""
        return self.term(names, env)

    def atomic_value(self, names: Names, env: Environment) -> Value:
        """The term of an atomic template, which is a value at once."""
        return cast("Value", self.term(names, env))

    def shape(self, names: Names, env: Environment) -> Shape:
        """How it looks before it is begun, as a branch of an `if` does."""
        return self.term(names, env)

    def operand(self, names: Names) -> LetForm | None:
        """The expression, if it is just `(value-of <<exp>> ρ)`."""
        return None

    def is_simple(self, names: Names) -> bool:
        """Whether it holds no call, binding, branch or effect."""
        return self.atomic

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        """If it is an environment, the answer is the names that it binds."""
        for template, its_names in spread(self.terms, names):
            template.survey(its_names, found)
        return ()


@dataclass(eq=False, repr=False)
class Constant(Template):
    value: Value
    bare: str | None = None  # its spelling, where the equation gives it no coercion

    atomic = True

    def term(self, names: Names, env: Environment) -> Term:
        return self.value

    def shape(self, names: Names, env: Environment) -> Shape:
        return self.bare or self.value


@dataclass(eq=False, repr=False)
class Named(Template):
    """A metavariable, a helper's parameter, or a name that `let` gives."""

    name: str

    atomic = True

    def term(self, names: Names, env: Environment) -> Term:
        value = names[self.name]
        return Quoted(value) if isinstance(value, LetForm) else value

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        bound = names.get(self.name)
        return bound if type(bound) is tuple else ()


class Here(Template):
    """The ρ of the left side."""

    atomic = True

    def term(self, names: Names, env: Environment) -> Term:
        return env


class Slot(NamedTuple):
    """A part that gets its value before the operation around it is done."""

    template: Template
    kind: Kind | None = None  # that the value must have
    written: bool = True  # the extractor shows, in full detail
    hint: Callable[[Value], str | None] | None = None  # for a value of another kind

    def checked(self, value: Value, names: Names) -> Value:
        if self.kind is None or (self.kind is NUM and type(value) is int):
            return value
        operand = self.template.operand(names)
        hint = self.hint(value) if self.hint else None
        return extract(self.kind, value, operand.span if operand else None, hint)

    def shown(self, part: Shape, literal: str | None = None) -> Shape:
        return Unwrap(self.kind, part, literal, self.written) if self.kind else part


@dataclass(eq=False, repr=False)
class Compound(Template):
    """An operation. Its `slots` are evaluated from left to right, and then it is applied.

    One of its `tails`, such as the branches of an `if`, may then take its place.
    """

    rule: str  # the equation's name
    slots: Parts[Slot]
    tails: Sequence[Template] = field(default=(), init=False)
    others: Parts[Template] = field(default=(), init=False)  # its variables and phrases
    frame_name: str | None = field(default=None, init=False)  # if an apply-cont equation gave one

    pacing = OWN_LINE
    weight = 0  # of its reason
    guarded = False  # Its first part must be a procedure before the next is begun.

    @cached_property
    def terms(self) -> Parts[Template]:  # type: ignore[override]
        return [*templates_of(self.slots), *self.tails]

    @cached_property
    def parts(self) -> Parts[Template]:  # type: ignore[override]
        return [*self.terms, *self.others]

    @property
    def first(self) -> Template:
        return unrepeated(self.slots[0]).template

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        raise NotImplementedError

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        """Its notation. `parts` are opaque: place each one, and look inside none."""
        return Form(self.head, *parts)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self.rule, weight=self.weight)]

    def call(self, values: Sequence[Value]) -> tuple[Closure, Sequence[Value]] | None:
        return None

    def untaken(self, values: list[Value], names: Names, env: Environment) -> Term | None:
        """The way that it does not go, if it is a choice."""
        return None

    def waits_for(self, names: Names) -> list[tuple[Slot, Names]]:
        return spread(self.slots, names)

    def term(self, names: Names, env: Environment) -> Term:
        step = Step(self, names)
        return Pending(step, env, [slot.template.term(its, env) for slot, its in step.slots])

    def enter(self, names: Names, env: Environment, world: World) -> Result:
        """Tidying takes no step of its own where there is nothing to wait for."""
        if not self.pacing.silent:
            return self.term(names, env)
        slots = self.waits_for(names)
        if not all(slot.template.atomic for slot, _ in slots):
            return self.term(names, env)
        values = [slot.checked(slot.template.atomic_value(its, env), its) for slot, its in slots]
        return self.apply(values, names, env, world)

    def shape(self, names: Names, env: Environment) -> Shape:
        parts = [slot.shown(slot.template.shape(its, env)) for slot, its in self.waits_for(names)]
        return self.around(parts, names, env)


class OfEnvironment(Compound):
    """Its one slot is an environment. Where that is at hand, it takes no step."""

    pacing = SILENT

    @cached_property
    def env(self) -> Template:
        return self.first

    def given(self, env: Term, names: Names) -> Term:
        raise NotImplementedError

    def term(self, names: Names, env: Environment) -> Term:
        if self.env.atomic:
            return self.given(self.env.term(names, env), names)
        return super().term(names, env)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        return self.given(values[0], names)


def templates_of(slots: Iterable[Slot | Repeated[Slot]]) -> list[Template | Repeated[Template]]:
    return [
        Repeated(slot.part.template, slot.names) if isinstance(slot, Repeated) else slot.template
        for slot in slots
    ]


class Step(Operation):
    """A compound template under way: what the machine holds while its parts are evaluated."""

    def __init__(self, template: Compound, names: Names) -> None:
        self.template = template
        self.names = names
        self.slots = template.waits_for(names)
        self.name = template.rule
        self.span: Span = names.site
        self.pacing = template.pacing
        if template.guarded:
            self.guard = self.check_first

    def check_first(self, values: Sequence[Value]) -> None:
        if type(values[0]) is not Closure:
            slot, names = self.slots[0]
            if len(self.slots) == 1:
                hint = "Parentheses always make a call; they do not group."
                slot = slot._replace(hint=lambda _: hint)
            slot.checked(values[0], names)

    def checked(self, values: Sequence[Value]) -> list[Value]:
        pairs = zip(self.slots, values, strict=True)
        return [slot.checked(value, names) for (slot, names), value in pairs]

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Result:
        if self.template.guarded:
            self.check_first(values)
        return self.template.apply(self.checked(values), self.names, env, world)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        rows = zip(self.slots, parts, self._literals, strict=True)
        shown = [slot.shown(part, literal) for (slot, _), part, literal in rows]
        return self.template.around(shown, self.names, env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return self.template.reasons(values, self.names, result)

    def is_literal(self, index: int) -> bool:
        return self._literals[index] is not None

    def call(self, values: Sequence[Value]) -> tuple[Closure, Sequence[Value]] | None:
        return self.template.call(values)

    def untaken(self, values: Sequence[Value], env: Environment) -> Term | None:
        return self.template.untaken(self.checked(values), self.names, env)

    @cached_property
    def _literals(self) -> list[str | None]:
        return [self._literal(slot, names) for slot, names in self.slots]

    def _literal(self, slot: Slot, names: Names) -> str | None:
        if not (self.template.pacing.shows_literals and slot.kind is NUM):
            return None
        operand = slot.template.operand(names)
        return operand.numeral if operand else None
