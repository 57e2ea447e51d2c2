"""Normal order: an operand is passed as a thunk, which is forced when its variable is evaluated.

As in EOPL's section 4.5.2, only a frame ever holds a thunk. So the value of an expression is never
one, and no test or built-in procedure needs to know of them.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.environments import built_ins
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import Operation, Pending, Term, ValueOf
from eopl_repl.machine.values import Environment, Thunk, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings

if TYPE_CHECKING:
    from eopl_repl.languages.scheme.forms.form import SchemeForm


def delayed(operands: Sequence["SchemeForm"], env: Environment) -> list[Term]:
    """A constant has no work to put off, so it gets no thunk."""
    return [ValueOf(exp, env) if exp.literal else Thunk(exp, env) for exp in operands]


def forced(thunk: Thunk, name: str, frame: Environment, world: World) -> Term:
    """What a variable is rewritten to, when the frame binds it to a thunk."""
    term = ValueOf(thunk.exp, thunk.env)
    if world.settings.call == "name":
        return term
    return Pending(Remember(thunk, name), frame, (term,))


def holds_thunks(env: Environment) -> bool:
    """Whether a procedure that was made in normal order has kept one."""
    roots = [env, *built_ins(env).modules.values()]
    return any(type(item) is Thunk for item in reachable(roots))


class Remember(Operation):
    """Call by need: the value takes the place of the thunk in its frame."""

    name = "name"

    def __init__(self, thunk: Thunk, var: str) -> None:
        self.thunk = thunk
        self.var = var

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        if env.bindings[self.var] is self.thunk:  # The operand may have assigned the variable.
            world.set_item(env.bindings, self.var, values[0])
        return values[0]

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form("remember", parts[0])

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        if env.bindings[self.var] is not result:
            return [explain.binding(self.name, self.var, " in ", env, " has another value by now")]
        return [explain.binding(self.name, self.var, " in ", env, " becomes ", result)]
