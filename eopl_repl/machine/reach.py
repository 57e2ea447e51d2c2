"""What can still be reached."""

from collections.abc import Iterable, Sequence

from eopl_repl.machine.values import Closure, Environment, Pair, Value


def reachable(roots: Iterable[Value]) -> list[Value]:
    """Every frame, closure and container that the roots lead to, each once."""
    found: dict[int, Value] = {}
    waiting = list(roots)[::-1]
    while waiting:
        item = waiting.pop()
        if id(item) not in found and (inside := _held(item)) is not None:
            found[id(item)] = item
            waiting += reversed(inside)
    return list(found.values())


def _held(item: Value) -> Sequence[Value] | None:
    if isinstance(item, Environment):
        return [*item.bindings.values(), item.parent]
    if isinstance(item, Closure):
        return [item.env]
    if isinstance(item, Pair):
        return [item.car, item.cdr]
    return item.written_parts()[1] if hasattr(item, "written_parts") else None
