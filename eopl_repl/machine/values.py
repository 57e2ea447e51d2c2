"""What every language shares at run time: environments, closures, thunks and pairs."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Final, Protocol, TypeAlias, Union

if TYPE_CHECKING:
    from fractions import Fraction  # It is slow to import, and few programs need it.


class HeapValue:
    """The base class of every value but numbers and booleans. Each language adds its own."""

    __slots__ = ()


Number: TypeAlias = Union[int, float, "Fraction"]
# A value is never a `str`, since in a shape a `str` is a plain word.
Value: TypeAlias = bool | Number | HeapValue

UNNAMED: Final = -1
NO_NAME: Final = "_"  # what a nameless frame binds. No identifier of the LET family is spelt so.


class Environment(HeapValue):
    """A frame of bindings in front of its parent."""

    __slots__ = ("bindings", "number", "parent", "procedure")

    def __init__(
        self,
        bindings: dict[str, Value],
        parent: "Environment | None",
        number: int = UNNAMED,
        procedure: "Closure | None" = None,
    ) -> None:
        self.bindings = bindings
        self.parent = parent
        self.number = number  # in order of creation: the 1 of ρ1 and E1
        self.procedure = procedure  # the procedure whose call made this frame

    def frames(self) -> list["Environment"]:
        """This frame and each that encloses it, innermost first."""
        chain = [self]
        while parent := chain[-1].parent:
            chain.append(parent)
        return chain

    def names(self) -> list[str]:
        return list(self.bindings)


class Abstraction(Protocol):
    """The code of a procedure: a `proc` or `lambda` expression."""

    @property
    def label(self) -> str | None:
        """The name that the procedure was defined under, for messages."""

    @property
    def parameters(self) -> tuple[str, ...]:
        """The parameters as they are written, so a rest parameter follows a dot."""

    @property
    def body(self) -> Any:
        """An `Expression`. That type cannot be named here, since `terms.py` imports this file."""


class Closure(HeapValue):
    __slots__ = ("code", "env", "number")

    def __init__(self, code: Abstraction, env: Environment, number: int) -> None:
        self.code = code
        self.env = env
        self.number = number  # in order of creation: the 1 of P1


class Thunk(HeapValue):
    """An operand that is passed unevaluated, with the environment of the call."""

    __slots__ = ("env", "exp", "value")

    def __init__(self, exp: Any, env: Environment) -> None:
        self.exp = exp
        self.env = env
        self.value: Value | None = None  # set when it is forced by need, unless it is replaced


class Unknown(HeapValue):
    """To the checker, the value of a name that nothing binds, or of a parameter before any call."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __str__(self) -> str:
        return self.name


class Pair(HeapValue):
    __slots__ = ("car", "cdr")

    def __init__(self, car: Value, cdr: Value) -> None:
        self.car = car
        self.cdr = cdr


class EmptyList(HeapValue):
    __slots__ = ()


NIL: Final = EmptyList()


def make_list(items: Sequence[Value], tail: Value = NIL) -> Value:
    for item in reversed(items):
        tail = Pair(item, tail)
    return tail
