"""The templates that are as in Scheme: calls of primitives, `let`, `begin`, `and`, `or`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from eopl_repl.errors import ArityError, count
from eopl_repl.machine.pacing import MINOR, SILENT, Pacing
from eopl_repl.machine.shapes import Form, Kind, Reason, Shape, Wrap
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Result, Term
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.expval import Reference
from eopl_repl.rules.runtime.kinds import NUM, REF
from eopl_repl.rules.runtime.primitives import Effect, RulePrimitive
from eopl_repl.rules.syntax.matching import length
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.quotes import unquoted
from eopl_repl.rules.templates.template import Compound, Repeated, Slot, Survey, Template, spread

_BY_EFFECT: dict[Effect | None, Pacing] = {
    Effect.CHANGES: Pacing(runs_on=True, changes_store=True, shows_literals=True),
    Effect.READS: Pacing(minor=True, eager=True, shows_literals=True),
}
_COMPUTING = Pacing(minor=True, shows_literals=True)


@dataclass(eq=False, repr=False)
class Call(Compound):
    """`(+ a b)`: a row of a table of primitives, applied to its operands."""

    name: str
    primitive: RulePrimitive

    counts = False  # It is `(if (test a) 1 0)`. A truth as a number takes no step.
    refers = False  # It is `(ref-val (newref a))`, where the coercion takes no step either.

    def __post_init__(self) -> None:
        self.pacing = self.primitive.pacing or _BY_EFFECT.get(self.primitive.effect, _COMPUTING)
        self.locates = self.name == "newref"

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        primitive = self.primitive
        most = len(primitive.operands)
        if len(values) != most and not (primitive.more and len(values) >= most - 1):
            wanted = count(most, "operand")
            if primitive.more:
                wanted = f"at least {count(most - 1, 'operand')}"
            raise ArityError(f"{self.name} takes {wanted}, but was given {len(values)}")
        if primitive.effect is Effect.READS:
            world.will_read()
        takes_world = primitive.effect and primitive.effect is not Effect.READS
        result = primitive.function(world, *values) if takes_world else primitive.function(*values)
        if self.counts:
            return 1 if result else 0
        return Reference(cast(Location, result)) if self.refers else result

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        form = Form(self.name, *parts)
        if self.counts:
            return Wrap(NUM, Form("if", form, "1", "0"))
        kind = REF if self.refers else self.primitive.result
        return Wrap(kind, form) if kind else form

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        effect = self.primitive.said(result, *values) if self.primitive.said else ()
        # The lecture does arithmetic without a word when it also looks something up.
        changes_store = self.pacing.changes_store
        weight = 0 if self.primitive.result is NUM else 1
        if changes_store:
            weight = 3
        if self.pacing.silent or (self.primitive.effect is Effect.REMEMBERS and not effect):
            weight = 0
        # A change is the point of its equation, so it goes by that name: `set`, not `setref!`.
        rule = self.rule if changes_store and not self.locates else self.name
        reads_store = self.primitive.effect is Effect.READS
        return [Reason(rule, effect, weight=weight, reads_store=reads_store)]

    def is_simple(self, names: Names) -> bool:
        parts = spread(self.terms, names)
        if self.primitive.effect:  # To read a variable's own location is only a lookup.
            return self.primitive.effect is Effect.READS and all(part.looks_up for part, _ in parts)
        return all(not isinstance(part, Call) and part.is_simple(its) for part, its in parts)


@dataclass(eq=False, repr=False)
class Coercion(Compound):
    """One that no operation beside it checks. `wrap` is its constructor, if it has one."""

    wrap: Kind | None

    pacing = SILENT
    weight = -1

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        return Reference(cast(Location, values[0])) if self.wrap is REF else values[0]

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Wrap(self.wrap, parts[0]) if self.wrap else parts[0]


@dataclass(eq=False, repr=False)
class Let(Compound):
    """`(let ((name a) ...) body)`. A repeated binding gives its name a value for each row."""

    bound: Sequence[str]
    body: Template

    pacing = MINOR

    def __post_init__(self) -> None:
        self.tails = [self.body]

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        plain = [unquoted(value) for value in values]
        return self.body.enter(self._with(plain, names), env, world)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        spelled = self._spellings(names)
        bindings = [Form(name, part) for name, part in zip(spelled, parts, strict=True)]
        return Form("let", Form(*bindings), self.body.shape(self.spelled(names), env))

    def spelled(self, names: Names) -> Names:
        """Those of its body, while each that it binds stands for its own spelling."""
        return self._with(self._spellings(names), names)

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        bound = [slot.template.survey(its, found) for slot, its in self.waits_for(names)]
        return self.body.survey(self._with(bound, names), found)

    def _with(self, values: Sequence[object], names: Names) -> Names:
        inner, rest = names.adding({}), iter(values)
        for name, slot in zip(self.bound, self.slots, strict=True):
            if isinstance(slot, Repeated):
                inner[name] = [next(rest) for _ in range(length(slot.names, names))]
            else:
                inner[name] = next(rest)
        return inner

    def _spellings(self, names: Names) -> list[str]:
        spelled = []
        for name, slot in zip(self.bound, self.slots, strict=True):
            rows = length(slot.names, names) if isinstance(slot, Repeated) else 1
            spelled += [name] if rows == 1 else [f"{name}{n + 1}" for n in range(rows)]
        return spelled


@dataclass(eq=False, repr=False)
class Series(Compound):
    """`begin`, `and` or `or`. It waits for one part, and goes on as the series of the rest."""

    keyword: str

    def __post_init__(self) -> None:
        if self.keyword == "begin":
            self.pacing = Pacing(silent=True, runs_on=True)
        self.settling = {"and": False, "or": True}.get(self.keyword)  # the value that ends it

    def waits_for(self, names: Names) -> list[tuple[Slot, Names]]:
        parts, at = self.progress(names)
        return parts[at : at + 1] if at + 1 < len(parts) else []

    def term(self, names: Names, env: Environment) -> Term:
        parts, at = self.progress(names)
        if at + 1 != len(parts):
            return super().term(names, env)
        slot, its = parts[at]  # the last part is in tail position
        return slot.template.term(its, env)

    def enter(self, names: Names, env: Environment, world: World) -> Result:
        parts, at = self.progress(names)
        if at + 1 != len(parts):
            return self.term(names, env)
        slot, its = parts[at]
        return slot.template.enter(its, env, world)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        parts, _ = self.progress(names)
        if not parts and self.settling is None:
            raise ArityError("begin has nothing to evaluate")
        if not parts or (values and values[0] is self.settling):
            return bool(self.settling) if parts else not self.settling
        return self.enter(self.after(len(values), names), env, world)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        all_parts, at = self.progress(names)
        later = all_parts[at + len(parts) :]
        return Form(self.keyword, *parts, *[slot.template.shape(its, env) for slot, its in later])

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self.keyword, weight=-1 if self.pacing.silent else 1)]

    def progress(self, names: Names) -> tuple[list[tuple[Slot, Names]], int]:
        """All its parts, and how many of them are done."""
        return names.built.get(self) or spread(self.slots, names), names.done

    def after(self, steps: int, names: Names) -> Names:
        """Its names, once so many more of its parts are done."""
        later = names.adding({})
        later.built[self], done = self.progress(names)
        later.done = done + steps
        return later
