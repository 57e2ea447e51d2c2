"""Environments as lists: of values when a program runs, and of names when it is translated."""

from collections.abc import Iterator, Sequence

from eopl_repl.errors import UnboundError, count
from eopl_repl.machine.shapes import Equation, Form, Reason, Shape
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import NO_NAME, Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.analysis.analysis import Analysis
from eopl_repl.rules.runtime.environments import Frame, no_binding
from eopl_repl.rules.runtime.expval import describe
from eopl_repl.rules.runtime.form import Word
from eopl_repl.rules.runtime.pacing import SILENT
from eopl_repl.rules.syntax.nodes import Node
from eopl_repl.rules.templates.binding import Binder, environment, word_of
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.template import Compound, Constant, Slot, Template


class StaticFrame(Frame):
    """The book's `senv`: it has the names of an environment, and none of the values."""

    __slots__ = ()


def entries(env: Environment | None) -> Iterator[tuple[str, Value]]:
    """In the order of their lexical addresses."""
    while env:
        yield from env.bindings.items()
        env = env.parent


def static(names: Sequence[str]) -> StaticFrame:
    senv = StaticFrame({}, None)
    for name in reversed(names):
        senv = StaticFrame({name: None}, senv)
    return senv


def list_notation(env: Environment) -> Shape:
    is_static = isinstance(env, StaticFrame)
    return Form(*[name if is_static else value for name, value in entries(env)])


class ExtendNameless(Binder):
    head = "extend-nameless-env"

    def __init__(self, analysis: Analysis, node: Node) -> None:
        super().__init__(analysis.rule, [analysis.slot(one) for one in analysis.operands(node, 2)])

    def bound(self, names: Names) -> list[Word]:
        return [Word(NO_NAME, names.site)]

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Term:
        frame = Frame({NO_NAME: values[0]}, environment(values[1]), procedure=names.called)
        return world.new_frame(frame)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form(self.head, *parts)


class ApplyNameless(Compound):
    head = "apply-nameless-env"

    def __init__(self, analysis: Analysis, node: Node) -> None:
        self.env, self.address = map(analysis.term, analysis.operands(node, 2))
        super().__init__(analysis.rule, [Slot(self.env), analysis.number_slot(node.items[2])])

    def is_simple(self, names: Names) -> bool:
        return self.env.atomic and self.address.atomic

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Term:
        searched, address = environment(values[0]), values[1]
        for at, (_, value) in enumerate(entries(searched)):
            if at == address:
                return value
        size = count(len(list(entries(searched))), "value")
        hint = f"The environment has {size} here, and addresses count from 0."
        raise UnboundError(f"{self.head}: {describe(address)} is no address", names.site, hint)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form(self.head, *parts)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self.head, [str(values[1])], values[0], weight=1)]


class ExtendStatic(Compound):
    """A trace shows the longer list at once, as there is nothing to wait for."""

    head = "extend-senv"
    pacing = SILENT

    def __init__(self, analysis: Analysis, node: Node) -> None:
        var, senv = analysis.operands(node, 2)
        is_nameless = var.text == NO_NAME
        self.var = Constant(Word(NO_NAME, var.span)) if is_nameless else analysis.variable(var)
        self.senv = analysis.term(senv)
        self.atomic = self.senv.atomic
        super().__init__(analysis.rule, [Slot(self.senv)])

    def term(self, names: Names, env: Environment) -> Term:
        if self.atomic:
            return self._extended(self.senv.term(names, env), names)
        return super().term(names, env)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Term:
        return self._extended(values[0], names)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form(self.head, word_of(self.var, names).text, *parts)

    def _extended(self, senv: Value, names: Names) -> StaticFrame:
        return StaticFrame({word_of(self.var, names).text: None}, environment(senv))


class ApplyStatic(Compound):
    head = "apply-senv"

    def __init__(self, analysis: Analysis, node: Node) -> None:
        senv, var = analysis.operands(node, 2)
        super().__init__(analysis.rule, [analysis.slot(senv)])
        self.var: Template = analysis.variable(var)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Term:
        word, senv = word_of(self.var, names), environment(values[0])
        for address, (name, _) in enumerate(entries(senv)):
            if name == word.text:
                return address
        raise no_binding(word.text, word.span, senv, world)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form(self.head, *parts, word_of(self.var, names).text)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self.head, [f"{word_of(self.var, names).text} is at {result}"], weight=1)]


# These rules look inside an environment, which no rules file can.
EQUATIONS = (
    Equation(
        ExtendNameless.head, "(extend-nameless-env val (val0 val1 ...))", "(val val0 val1 ...)"
    ),
    Equation(ApplyNameless.head, "(apply-nameless-env (val0 ... valn ...) n)", "valn"),
    Equation(ExtendStatic.head, "(extend-senv var (var0 var1 ...))", "(var var0 var1 ...)"),
    Equation(
        ApplyStatic.head, "(apply-senv (var0 ... varn ...) var)", "n where varn = the first var"
    ),
)
