"""Free variables, and `occurs-free?` as rules for the machine, so that it has a chain too."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import cast

from eopl_repl.derivation.notation import ATOMS
from eopl_repl.machine.pacing import Pacing
from eopl_repl.machine.shapes import Form, Reason, Shape, dots_if
from eopl_repl.machine.terms import Expression, Operation, Pending, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Concrete

# The answers are Scheme's booleans and no expressed values, so they are written as plain words.
TRUE, FALSE = cast(Value, "#t"), cast(Value, "#f")


def free_variables(exp: LetForm) -> list[str]:
    """In order of first occurrence."""
    free: dict[str, None] = {}
    bound: Counter[str] = Counter()
    # Names with an expression begin a scope, and with None they end it.
    stack: list[tuple[Sequence[str], LetForm | None]] = [((), exp)]
    while stack:
        names, inner = stack.pop()
        if inner is None:
            bound.subtract(names)
            continue
        bound.update(names)
        free |= dict.fromkeys(name for name in inner.variables() if not bound[name])
        stack += [(names, None), *reversed(inner.scopes())]
    return list(free)


class OccursFree(Expression):
    """`(occurs-free? var exp)`. As a phrase it is `exp`."""

    def __init__(self, var: str, exp: LetForm) -> None:
        self.var = var
        self.exp = exp
        self.span = exp.span
        self.name = exp.name

    @cached_property
    def scopes(self) -> list[tuple[Sequence[str], "OccursFree"]]:
        return [(names, OccursFree(self.var, exp)) for names, exp in self.exp.scopes()]

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        """The book's three clauses, which serve for every form.

        (occurs-free? x y)              = (eqv? x y)
        (occurs-free? x (lambda (y) e)) = (and (not (eqv? x y)) (occurs-free? x e))
        (occurs-free? x (e1 e2))        = (or (occurs-free? x e1) (occurs-free? x e2))
        """
        if self.exp.var:
            return Pending(Eqv(self.var, self.exp.var), env)
        negation = Not(silent=world.settings.detail == "lecture")
        alternatives: list[Term] = [Pending(Eqv(self.var, n), env) for n in self.exp.variables()]
        for names, inner in self.scopes:
            unbound = [Pending(negation, env, [Pending(Eqv(self.var, n), env)]) for n in names]
            alternatives.append(Junction("and", [*unbound, ValueOf(inner, env)]).term(env))
        return Junction("or", alternatives).term(env) if alternatives else FALSE

    def value_of_notation(self, env: Environment) -> Shape:
        return Form("occurs-free?", self.var, self)

    def concrete(self) -> Concrete:
        return self.exp.concrete()

    def inner_phrases(self) -> Sequence["OccursFree"]:
        return [inner for _, inner in self.scopes]


class Eqv(Operation):
    name = "eqv?"

    def __init__(self, one: str, other: str) -> None:
        self.names = one, str(other)  # a shape's words are plain

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return TRUE if self.names[0] == self.names[1] else FALSE

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form(self.name, *self.names)


class Not(Operation):
    name = "not"

    def __init__(self, silent: bool) -> None:
        self.pacing = Pacing(silent=silent)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return TRUE if values[0] == FALSE else FALSE

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form(self.name, *parts)


class Junction(Operation):
    """`and` or `or` of the terms from `first` on. It stops at the first that settles it."""

    def __init__(self, name: str, terms: Sequence[Term], first: int = 0) -> None:
        self.name = name
        self.terms = terms
        self.first = first
        self.settling = TRUE if name == "or" else FALSE

    def term(self, env: Environment) -> Term:
        first = self.terms[self.first]
        return Pending(self, env, [first]) if self.first + 1 < len(self.terms) else first

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        if values[0] == self.settling:
            return self.settling
        return Junction(self.name, self.terms, self.first + 1).term(env)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        end = self.first + ATOMS if settings.fold else len(self.terms)
        more = dots_if(end < len(self.terms))
        return Form(self.name, *parts, *self.terms[self.first + 1 : end], *more)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        effect = [f"{self.settling} settles it"] if values[0] == self.settling else []
        return [Reason(self.name, effect)]
