"""Environments: their frames, `apply-env` one frame at a time, and the three representations."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Final, NamedTuple

from eopl_repl.errors import UnboundError
from eopl_repl.machine.shapes import Equation, Extension, Form, Reason, Shape
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Operation, Pending, Term
from eopl_repl.machine.values import Abstraction, Environment, HeapValue, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.expval import one_or_list
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

MISSING: Final = HeapValue()
_LONG_WALK = 8

Denote = Callable[[Value, World], Value]  # what a variable that is bound to a value denotes
UnboundHint = Callable[[str, Span, Environment, Settings], str | None]


def itself(value: Value, world: World) -> Value:
    return value


def a_location(value: Value, world: World) -> Value:
    return value if type(value) is Location else world.allocate(value)


class Frame(Environment):
    """`[x=v]ρ`."""

    __slots__ = ("definition", "holders")
    definition: Operation  # if `:let` made it: the expression, whose type may be asked for
    holders: dict[str, "Frame"]  # where some far names were found from here; set when needed

    def find(self, var: str, world: World) -> Value:
        """The value in this frame alone, or MISSING."""
        return self.bindings.get(var, MISSING)

    def notation(self) -> Shape:
        return Extension(list(self.bindings.items()), self.parent)


class RecFrame(Frame):
    """`(extend-env-rec f x body ρ)`, which builds a closure each time `f` is looked up."""

    __slots__ = ("definitions", "denote")

    def __init__(
        self, definitions: Mapping[str, Abstraction], parent: Environment, denote: Denote = itself
    ) -> None:
        super().__init__({}, parent)
        self.definitions = definitions
        self.denote = denote

    def find(self, var: str, world: World) -> Value:
        code = self.definitions.get(var)
        return MISSING if code is None else self.denote(world.new_closure(code, self), world)

    def names(self) -> list[str]:
        return list(self.definitions)

    def notation(self) -> Shape:
        assert self.parent is not None
        return recursive_notation(self.definitions, self.parent)


def recursive_notation(definitions: Mapping[str, Abstraction], parent: Shape) -> Shape:
    codes = definitions.values()
    return Form(
        "extend-env-rec",
        one_or_list(list(definitions)),
        one_or_list([one_or_list(code.parameters) for code in codes]),
        one_or_list([code.body for code in codes]),
        parent,
    )


class Case(NamedTuple):
    """Which of the four equations of `apply-env` fits a frame."""

    recursive: bool
    found: bool


class Lookup(Operation):
    """The search for one variable, which began in `origin`."""

    name = "apply-env"

    def __init__(self, var: str, span: Span, origin: Environment, rep: "Representation") -> None:
        self.var = var
        self.span: Span = span
        self.origin = origin
        self.rep = rep

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return self.search(env, world)

    def at_once(self, world: World) -> Value:
        return self.rep.apply_env(self.origin, self.var, self.span, world)

    def search(self, env: Environment, world: World) -> Term:
        assert isinstance(env, Frame)
        if (value := env.find(self.var, world)) is not MISSING:
            return value
        if env.parent is None:
            raise self.rep.no_binding(self.var, self.span, self.origin, world)
        return Pending(self, env.parent)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form(self.name, env, self.var)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [self.outcome(self.name, env, result)]

    def outcome(self, rule: str, env: Environment, result: Term) -> Reason:
        case = Case(isinstance(env, RecFrame), found=not isinstance(result, Pending))
        if case.found:
            return Reason(rule, [self.var], env, weight=1, case=case)
        return Reason(rule, [self.var, " is not in the first frame"], case=case)


class ProceduralLookup(Lookup):
    """Where an environment is a function, `apply-env` only applies it."""

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return Pending(EnvCall(self), env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [Reason(self.name, ["an environment is a function"])]


class EnvCall(Operation):
    """`(ρ x)`."""

    name = "env applied"

    def __init__(self, lookup: Lookup) -> None:
        self.lookup = lookup
        self.pacing = lookup.pacing
        self.at_once = lookup.at_once

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return self.lookup.search(env, world)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form(env, self.lookup.var)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [self.lookup.outcome(self.name, env, result)]


class Representation(NamedTuple):
    """A value of the `rep` setting. These rules look inside frames, which no equation can."""

    unbound_hint: UnboundHint  # The language gives it, since it knows its own syntax and relatives.
    procedural: bool = False  # environments and procedures are functions, and get applied
    circular: bool = False  # exercise 3.35: a recursive closure is built once

    def lookup(self, var: str, span: Span, env: Environment) -> Lookup:
        return (ProceduralLookup if self.procedural else Lookup)(var, span, env, self)

    def apply_env(self, env: Environment, var: str, span: Span, world: World) -> Value:
        """Where the steps of `Lookup` lead.

        Dynamic scope makes chains as long as the recursion is deep, so a long walk is remembered.
        """
        assert isinstance(env, Frame)
        frame, walked = env, 0
        while (value := frame.find(var, world)) is MISSING:
            walked += 1
            holder = getattr(frame, "holders", {}).get(var) if walked > _LONG_WALK else None
            outer = holder or frame.parent
            if not isinstance(outer, Frame):
                raise self.no_binding(var, span, env, world)
            frame = outer
        if walked > _LONG_WALK:
            env.holders = {**getattr(env, "holders", {}), var: frame}
        return value

    def no_binding(self, var: str, span: Span, env: Environment, world: World) -> UnboundError:
        hint = self.unbound_hint(var, span, env, world.settings)
        return UnboundError(f"No binding for {var}", span, hint)

    def extend_env_rec(
        self, definitions: Mapping[str, Abstraction], env: Environment, world: World, denote: Denote
    ) -> Frame:
        if not self.circular:
            return world.new_frame(RecFrame(definitions, env, denote))
        frame = world.new_frame(Frame({}, env))
        for name, code in definitions.items():
            frame.bindings[name] = denote(world.new_closure(code, frame), world)
        return frame

    def lookup_equations(self) -> Iterator[Equation]:
        if self.procedural:
            yield Equation(Lookup.name, "(apply-env ρ var)", "(ρ var)")
        yield self._equation("[var=val]ρ var", "val", Case(False, found=True))
        yield self._equation("[var1=val]ρ var", "(apply-env ρ var)", Case(False, found=False))

    def recursive_equations(self, closure: str) -> Iterator[Equation]:
        """`closure` is what var1 denotes, as made in ρ1."""
        frame = "(extend-env-rec var1 var2 <<exp>> ρ)"
        if self.circular:
            yield Equation("letrec", frame, f"ρ1 where ρ1 = [var1={closure}]ρ")
            return
        yield self._equation("ρ1 var1", f"{closure} where ρ1 = {frame}", Case(True, found=True))
        yield self._equation(f"{frame} var", "(apply-env ρ var)", Case(True, found=False))

    def _equation(self, operands: str, right: str, case: Case) -> Equation:
        if self.procedural:
            return Equation(EnvCall.name, f"({operands})", right, case)
        return Equation(Lookup.name, f"(apply-env {operands})", right, case)
