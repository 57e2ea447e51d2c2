"""Environments: the three representations, and `apply-env`, one frame at a time."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Final, NamedTuple

from eopl_repl.errors import UnboundError
from eopl_repl.languages.let.expval import one_or_list
from eopl_repl.languages.let.hints.unbound import unbound_hint
from eopl_repl.machine.shapes import Equation, Extension, Form, Reason, Shape
from eopl_repl.machine.terms import Operation, Pending, Term
from eopl_repl.machine.values import Abstraction, Closure, Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

MISSING: Final = object()
_LONG_WALK = 8


class Frame(Environment):
    """`[x=v]ρ`."""

    __slots__ = ("holders",)
    holders: dict[str, "Frame"]  # where some far names were found from here; set when needed

    def find(self, var: str, world: World) -> Value:
        """The value in this frame alone, or MISSING."""
        return self.bindings.get(var, MISSING)

    def notation(self) -> Shape:
        return Extension(list(self.bindings.items()), self.parent)


class RecFrame(Frame):
    """`(extend-env-rec f x body ρ)`, which builds a closure each time `f` is looked up."""

    __slots__ = ("definitions",)

    def __init__(self, definitions: Mapping[str, Abstraction], parent: Environment) -> None:
        super().__init__({}, parent)
        self.definitions = definitions

    def find(self, var: str, world: World) -> Value:
        code = self.definitions.get(var)
        return MISSING if code is None else world.new_closure(code, self)

    def names(self) -> list[str]:
        return list(self.definitions)

    def notation(self) -> Shape:
        codes = self.definitions.values()
        return Form(
            "extend-env-rec",
            one_or_list(self.names()),
            one_or_list([one_or_list(code.parameters) for code in codes]),
            one_or_list([code.body for code in codes]),
            self.parent,
        )


def extend_env(
    names: Iterable[str],
    values: Iterable[Value],
    env: Environment,
    world: World,
    procedure: Closure | None = None,
) -> Frame:
    return world.new_frame(Frame(dict(zip(names, values, strict=True)), env, procedure=procedure))


def extend_env_rec(definitions: Mapping[str, Abstraction], env: Environment, world: World) -> Frame:
    if world.settings.rep != "circular":
        return world.new_frame(RecFrame(definitions, env))
    # Exercise 3.35: each closure is built once, and points back at the frame that holds it.
    frame = world.new_frame(Frame({}, env))
    for name, code in definitions.items():
        frame.bindings[name] = world.new_closure(code, frame)
    return frame


class Case(NamedTuple):
    """Which of the four equations of `apply-env` fits a frame."""

    recursive: bool
    found: bool


class Lookup(Operation):
    """The search for one variable, which began in `origin`."""

    name = "apply-env"

    def __init__(self, var: str, span: Span, origin: Environment) -> None:
        self.var = var
        self.span: Span = span
        self.origin = origin

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        if world.settings.rep == "procedural":
            return Pending(EnvCall(self), env)
        return self.search(env, world)

    def search(self, env: Environment, world: World) -> Term:
        assert isinstance(env, Frame)
        if (value := env.find(self.var, world)) is not MISSING:
            return value
        if env.parent is None:
            raise no_binding(self.var, self.span, self.origin, world)
        return Pending(self, env.parent)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form(self.name, env, self.var)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        if settings.rep == "procedural":
            return [Reason(self.name, ["an environment is a function"])]
        return [self.outcome(self.name, env, result)]

    def outcome(self, rule: str, env: Environment, result: Term) -> Reason:
        case = Case(isinstance(env, RecFrame), found=not isinstance(result, Pending))
        if case.found:
            return Reason(rule, [self.var], env, weight=1, case=case)
        return Reason(rule, [self.var, " is not in the first frame"], case=case)

    @staticmethod
    def equations(settings: Settings) -> Iterable[Equation]:
        if settings.rep == "procedural":
            yield Equation(Lookup.name, "(apply-env ρ x)", "(ρ x)")
        yield Lookup.equation("[x=val]ρ x", "val", Case(False, found=True), settings)
        yield Lookup.equation("[y=val]ρ x", "(apply-env ρ x)", Case(False, found=False), settings)

    @staticmethod
    def equation(operands: str, right: str, case: Case, settings: Settings) -> Equation:
        if settings.rep == "procedural":
            return Equation(EnvCall.name, f"({operands})", right, case)
        return Equation(Lookup.name, f"(apply-env {operands})", right, case)


class EnvCall(Operation):
    """`(ρ x)`: in the procedural representation, the environment itself does the search."""

    name = "env applied"

    def __init__(self, lookup: Lookup) -> None:
        self.lookup = lookup

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return self.lookup.search(env, world)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form(env, self.lookup.var)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [self.lookup.outcome(self.name, env, result)]


def apply_env(env: Environment, var: str, span: Span, world: World) -> Value:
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
            raise no_binding(var, span, env, world)
        frame = outer
    if walked > _LONG_WALK:
        env.holders = {**getattr(env, "holders", {}), var: frame}
    return value


def no_binding(var: str, span: Span, env: Environment, world: World) -> UnboundError:
    return UnboundError(f"No binding for {var}", span, unbound_hint(var, span, env, world.settings))
