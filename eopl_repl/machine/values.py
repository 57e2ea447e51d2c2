"""What every language shares at run time: environments, closures, thunks and pairs."""

from typing import Any, Final, Protocol, TypeAlias

# Anything that is no term. Never a `str`: in notation those are plain words.
Value: TypeAlias = Any

UNNAMED: Final = -1
NO_NAME: Final = "_"  # what a nameless frame binds. No identifier of the LET family is spelt so.


class Environment:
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
        self.procedure = procedure  # the one whose call made this frame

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
        """The name that it was defined under, for messages."""

    @property
    def parameters(self) -> tuple[str, ...]:
        """As written, so a rest parameter follows a "."."""

    @property
    def body(self) -> Any:
        """An `Expression`, which is defined in terms of these values."""


class Closure:
    __slots__ = ("code", "env", "number")

    def __init__(self, code: Abstraction, env: Environment, number: int) -> None:
        self.code = code
        self.env = env
        self.number = number  # in order of creation: the 1 of P1


class Thunk:
    """An operand that is passed unevaluated, with the environment of the call."""

    __slots__ = ("env", "exp", "value")

    def __init__(self, exp: Any, env: Environment) -> None:
        self.exp = exp
        self.env = env
        self.value: Value = None  # once forced by need, unless that overwrites the thunk itself


class Unknown:
    """To the checker, the value of a name that nothing binds, or of a parameter before any call."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __str__(self) -> str:
        return self.name


class Pair:
    __slots__ = ("car", "cdr")

    def __init__(self, car: Value, cdr: Value) -> None:
        self.car = car
        self.cdr = cdr


class EmptyList:
    __slots__ = ()


NIL: Final = EmptyList()


def make_list(items: "list[Value] | tuple[Value, ...]", tail: Value = NIL) -> Value:
    for item in reversed(items):
        tail = Pair(item, tail)
    return tail
