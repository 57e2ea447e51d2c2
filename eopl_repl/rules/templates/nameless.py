"""Environments as lists: of values when a program runs, and of names when it is translated.

Each element of such a list is a contour. One with several variables is a rib (exercise 3.41).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import cast

from eopl_repl.errors import UnboundError, WrongTypeError, count
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import Result, Term
from eopl_repl.machine.values import NIL, NO_NAME, Environment, Value, make_list
from eopl_repl.machine.world import World, charge
from eopl_repl.rules.runtime.environments import Denote, Frame, Representation
from eopl_repl.rules.runtime.expval import describe, one_or_list
from eopl_repl.rules.runtime.form import Word
from eopl_repl.rules.templates.binding import Binder, environment, word_of, words_of
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.template import Compound, OfEnvironment, Parts, Template, unrepeated

_WIDEST = 10_000  # parameters of a nameless procedure, which a program states as a number


class Rib(Frame):
    """One contour of a nameless environment."""

    __slots__ = ()

    def notation(self) -> Shape:
        return list_notation(self)


class StaticFrame(Rib):
    """The book's `senv`: it has the names of an environment, and none of the values."""

    __slots__ = ()


def contours(env: Environment | None) -> Iterator[list[tuple[str, Value]]]:
    """Innermost first. Each name of the initial environment is a contour of its own."""
    while env:
        if not isinstance(env, Rib):
            yield from ([binding] for binding in env.bindings.items())
        elif env.bindings:
            yield list(env.bindings.items())
        env = env.parent


def static(contours: Sequence[Sequence[str]]) -> StaticFrame:
    senv = StaticFrame({}, None)
    for names in reversed(contours):
        senv = StaticFrame(dict.fromkeys(names, NIL), senv)
    return senv


def of_values(contours: Sequence[Sequence[Value]]) -> Rib:
    env = Rib({}, None)
    for values in reversed(contours):
        env = Rib({_key(position): value for position, value in enumerate(values)}, env)
    return env


def list_notation(env: Environment) -> Shape:
    is_static = isinstance(env, StaticFrame)
    ribs = [[name if is_static else value for name, value in rib] for rib in contours(env)]
    return Form(*map(one_or_list, ribs))


def _key(position: int) -> str:
    """A frame needs one for each value: _, _1, _2 and so on."""
    return f"{NO_NAME}{position or ''}"


def _unnamed(size: int, names: Names) -> list[Word]:
    return [Word(_key(position), names.site) for position in range(size)]


@dataclass(eq=False, repr=False)
class Unnamed(Template):
    """The parameters of `(procedure num <<body>> ρ)`."""

    size: Template

    atomic = True

    def __post_init__(self) -> None:
        self.parts = [self.size]

    def term(self, names: Names, env: Environment) -> Term:
        size = self.size.term(names, env)
        if type(size) is not int:  # An equation is being listed, and this stands for any number.
            return Word("num", names.site)
        if not 0 <= size <= _WIDEST:
            raise WrongTypeError(f"A procedure has from 0 to {_WIDEST:,} parameters", names.site)
        charge(size)
        return make_list(_unnamed(size, names))


@dataclass(eq=False, repr=False)
class ExtendNameless(Binder):
    denote: Denote

    head = "extend-nameless-env"

    def bound(self, names: Names) -> list[Word]:
        return _unnamed(len(self.waits_for(names)) - 1, names)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        pairs = zip(self.bound(names), values, strict=False)
        bindings = {word.text: self.denote(value, world) for word, value in pairs}
        return world.new_frame(Rib(bindings, environment(values[-1]), procedure=names.called))


@dataclass(eq=False, repr=False)
class ApplyAddress(Compound):
    """`(apply-nameless-env ρ depth position)` gives a value. With `name-at`, it gives a name."""

    head: str

    def __post_init__(self) -> None:
        self.looks_up = all(unrepeated(slot).template.atomic for slot in self.slots)

    def is_simple(self, names: Names) -> bool:
        return self.looks_up

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        searched, depth = environment(values[0]), cast(int, values[1])
        position = cast(int, values[2]) if len(values) > 2 else 0
        for at, rib in enumerate(contours(searched)):
            if at == depth and position in range(len(rib)):
                name, value = rib[position]
                return Word(name, names.site) if self.head == "name-at" else value
        ribs = list(contours(searched))
        is_flat = all(len(rib) == 1 for rib in ribs)
        size = f"The environment has {count(len(ribs), 'value' if is_flat else 'contour')} here"
        if depth in range(len(ribs)):
            size = f"That contour has {count(len(ribs[depth]), 'value')}"
        address = ".".join(map(str, values[1:]))[:60] if values[2:] else describe(depth)
        hint = f"{size}, and addresses count from 0."
        raise UnboundError(f"{self.head}: {address} is no address", names.site, hint)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [
            Reason(self.head, [".".join(map(str, values[1:]))], environment(values[0]), weight=1)
        ]


@dataclass(eq=False, repr=False)
class ExtendStatic(OfEnvironment):
    """A trace shows the longer list at once, as there is nothing to wait for."""

    variables: Parts[Template]

    head = "extend-senv"

    def __post_init__(self) -> None:
        self.others = self.variables
        self.atomic = self.env.atomic

    def shape(self, names: Names, env: Environment) -> Shape:
        if self.atomic and isinstance(self.env.term(names, env), Environment):
            return self.term(names, env)
        return super().shape(names, env)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form(self.head, *[word.text for word in words_of(self.variables, names)], *parts)

    def given(self, env: Term, names: Names) -> Term:
        words = words_of(self.variables, names)
        return StaticFrame({word.text: NIL for word in words}, environment(env))


@dataclass(eq=False, repr=False)
class ApplyStatic(Compound):
    """`(apply-senv senv var)` gives the variable's depth, and `position-in` its place in a rib."""

    head: str
    var: Template
    rep: Representation

    def __post_init__(self) -> None:
        self.others = [self.var]

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        word, senv = word_of(self.var, names), environment(values[0])
        for depth, rib in enumerate(contours(senv)):
            for position, (name, _) in enumerate(rib):
                if name == word.text:
                    return position if self.head == "position-in" else depth
        raise self.rep.no_binding(word.text, word.span, senv, world)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form(self.head, *parts, word_of(self.var, names).text)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self.head, [f"{word_of(self.var, names).text} is at {result}"], weight=1)]
