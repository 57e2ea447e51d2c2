"""Terms, and the operations whose rules rewrite them.

A term is a value, a `ValueOf` or a `Pending` operation. A rule may also return a `Control`.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, Union, cast

from eopl_repl.errors import EoplError
from eopl_repl.machine.pacing import OWN_LINE, Pacing
from eopl_repl.machine.shapes import Computation, Form, Reason, Shape
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Phrase
from eopl_repl.syntax.source import Span

if TYPE_CHECKING:
    from typing_extensions import TypeIs  # mypy brings it

    from eopl_repl.machine.world import World

Term: TypeAlias = Union[Value, "ValueOf", "Pending"]


class Operation:
    """Something to do once some parts have values."""

    name = ""  # the name of its rule, in reasons
    span: Span | None = None  # where its errors point
    pacing: Pacing = OWN_LINE
    # The guard checks the values so far, before each later part is begun.
    guard: Callable[[Sequence[Value]], None] | None = None
    # While a handler is pending, this gives the term that replaces a redex that fails.
    catch: Callable[[EoplError], Term] | None = None
    # If the operation only searches, as `apply-env` does, this finds the answer in one go.
    at_once: Callable[["World"], Value] | None = None

    @property
    def underlying(self) -> "Operation":
        """The operation itself, unless it only stands in for another."""
        return self

    def rule(self, values: Sequence[Value], env: Environment, world: "World") -> "Result":
        """The right side of the operation's equation. It must not change `values`."""
        raise NotImplementedError

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        """The pending term. `parts` are opaque: place each one, and look inside none."""
        raise NotImplementedError

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        """Why `rule` gave `result`."""
        return [Reason(self.name)]

    def is_literal(self, index: int) -> bool:
        """Whether the lecture shows this part as its value from the start."""
        return False

    def untaken(self, values: Sequence[Value], env: Environment) -> Term | None:
        """The branch that its rule does not take, if it is a choice."""
        return None

    def call(self, values: Sequence[Value]) -> tuple[Closure, Sequence[Value]] | None:
        """The closure and the arguments, if the rule enters a procedure's body."""
        return None

    def built_in_call(self, values: Sequence[Value]) -> tuple[str, Sequence[Value]] | None:
        """The name and the arguments, if the rule applies a built-in procedure."""
        return None


class Expression(Operation, Phrase):
    """A form of a language, which is also the operation that finishes it.

    `(value-of exp ρ)` unfolds to the pending `exp`, with the `value-of` of each operand as its
    parts. With no operands it goes straight to `rule`.
    """

    operands: tuple["Expression", ...] = ()
    # These two belong to `languages/compiler/`. A table of its own would slow every call.
    compiled: Callable[..., Any] | None = None
    compilation: object = None
    # An epilogue, such as a module's tests, runs after the program and does not give its value.
    is_epilogue = False
    evaluator = "value-of"

    def is_simple(self, env: Environment) -> bool:
        """Whether the expression holds no call, binding, branch or effect."""
        return False

    def value_of_notation(self, env: Environment) -> Shape:
        """The shape of `(value-of exp env)`."""
        return Form(self.evaluator, self, env)

    def unfold(self, env: Environment, settings: Settings) -> "Pending":
        """`(value-of exp ρ)` as the pending `exp`, with the `value-of` of each operand as its
        parts.
        """
        return Pending(self, env, tuple([ValueOf(operand, env) for operand in self.operands]))

    def unfolding(self, term: "Pending") -> Sequence[Reason]:
        """Why `unfold` gave this term."""
        return [Reason(self.name)]

    def abstract(self) -> Sequence[object]:
        """The constructor's name, then its fields: words, expressions and lists of them."""
        raise NotImplementedError


class ValueOf(Computation):
    """`(value-of exp env)`."""

    __slots__ = ("env", "exp")

    def __init__(self, exp: Expression, env: Environment) -> None:
        self.exp = exp
        self.env = env


class Pending(Computation):
    """An operation and its parts, which get their values from left to right."""

    __slots__ = ("env", "op", "parts")

    def __init__(self, op: Operation, env: Environment, parts: Sequence[Term] = ()) -> None:
        self.op = op
        self.env = env
        self.parts = parts

    @property
    def values(self) -> Sequence[Value]:
        """The parts of a redex, which are all values by then."""
        return cast("Sequence[Value]", self.parts)

    def notation(self, settings: Settings) -> Shape:
        return self.op.notation(self.parts, self.env, settings)


class Control:
    """Returned by a rule that needs its context: `transfer` gives the term and context to go on."""

    __slots__ = ("transfer",)

    def __init__(self, transfer: Callable[["Context"], tuple[Term, "Context"]]) -> None:
        self.transfer = transfer


Result: TypeAlias = Term | Control  # what a rule gives


# The pending computations around a term, innermost first, as an immutable linked list. A link is
# (op, env, parts, values, outer links, depth, hole): a plain tuple, as the loop makes millions.
# Only the values before the hole are its own: the list is shared with later links, and grows.
Link: TypeAlias = tuple[Operation, Environment, Sequence[Term], list[Value], "Context", int, int]
Context: TypeAlias = Link | None


def is_value(term: Term) -> "TypeIs[Value]":
    return not isinstance(term, (ValueOf, Pending))


def evaluated_in(term: Term) -> Environment:
    """The environment of a term that is known not to be a value, such as a procedure's body."""
    assert isinstance(term, (ValueOf, Pending))
    return term.env


def is_link(item: object) -> TypeGuard[Link]:
    return type(item) is tuple and len(item) == 7 and type(item[6]) is int


def operation_of(link: Link) -> Operation:
    """The operation that waits."""
    return link[0]


def env_of(link: Link) -> Environment:
    return link[1]


def values_of(link: Link) -> list[Value]:
    """The values of the parts before the hole."""
    return link[3][: link[6]]


def outside_of(link: Link) -> Context:
    """The context in which the link's own operation is evaluated."""
    return link[4]


def depth_of(context: Context) -> int:
    """The number of pending computations."""
    return context[5] if context else 0


def hole_of(link: Link) -> tuple[Operation, int]:
    """The operation that waits, and the index of the part that it waits for."""
    return link[0], link[6]


def links(context: Context) -> Iterator[Link]:
    """The links of a context, innermost first."""
    while context:
        yield context
        context = context[4]


def plug(link: Link, term: Term) -> Pending:
    """The link's term, with `term` in its hole."""
    op, env, parts, values, _, _, hole = link
    later = [ValueOf(p, env) if isinstance(p, Expression) else p for p in parts[hole + 1 :]]
    return Pending(op, env, (*values[:hole], term, *later))
