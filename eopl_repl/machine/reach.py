"""Which frames, closures and pairs can still be reached, as a garbage collector would find them."""

from collections import deque
from collections.abc import Callable, Container, Iterable
from gc import get_referents
from itertools import chain, islice
from types import FunctionType, ModuleType
from typing import NamedTuple

from eopl_repl.machine.terms import is_link
from eopl_repl.machine.values import Closure, Environment, Pair
from eopl_repl.machine.world import World
from eopl_repl.syntax.phrases import Phrase
from eopl_repl.syntax.source import Span

_INERT = (int, type(None), str, float, Phrase, Span, World, type, ModuleType)


class Encapsulated:
    """A value that keeps others alive, but whose insides a diagram must not draw."""

    def kept(self) -> Iterable[object]:
        raise NotImplementedError


class Reach(NamedTuple):
    found: dict[int, object]  # by id, nearest first
    complete: bool  # If the search was cut short, more may be reachable.


def held_by(item: object) -> Iterable[object]:
    """The values that an item keeps alive. A frame does not keep the procedure that made it."""
    if isinstance(item, Pair):
        return item.car, item.cdr
    if isinstance(item, Environment):
        return chain([item.parent], item.bindings.values())
    if isinstance(item, Closure):
        return (item.env,)
    if isinstance(item, Encapsulated):
        return item.kept()
    if is_link(item):
        op, env, parts, values, outer, _, hole = item
        return chain([op, env], islice(values, hole), islice(parts, hole + 1, None), [outer])
    if isinstance(item, (tuple, list)):
        return item
    if isinstance(item, dict):
        return chain(item, item.values())
    if isinstance(item, FunctionType):
        return item.__closure__ or ()
    # A term, promise, vector, record or continuation holds its fields. Asking Python for them
    # means that a new kind of value cannot be overlooked.
    return get_referents(item)


def search(
    roots: Iterable[object],
    held: Callable[[object], Iterable[object]] = held_by,
    most: int | None = None,
    known: Container[int] = (),
) -> Reach:
    """Follow at most `most` pointers from the roots, and none into what is `known` by id."""
    found: dict[int, object] = {}
    waiting = deque([roots])

    def pointers() -> Iterable[object]:
        while waiting:
            yield from waiting.popleft()

    followed = 0
    for item in islice(pointers(), most):
        followed += 1
        if not (isinstance(item, _INERT) or id(item) in found or id(item) in known):
            found[id(item)] = item
            waiting.append(held(item))
    return Reach(found, followed != most)


def reachable(roots: Iterable[object]) -> list[object]:
    """Every frame, closure and container that the roots lead to, each once."""
    return list(search(roots).found.values())
