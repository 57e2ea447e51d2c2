"""Advice on a step that is refused for how it is written, though its idea may be right."""

from collections.abc import Iterable

from eopl_repl.checker.judging.comparing import Difference
from eopl_repl.checker.reading.terms import (
    Definition,
    Dots,
    Extended,
    Listed,
    Node,
    Word,
    kind_written,
    nodes_of,
    peeled,
)
from eopl_repl.languages.kinds import NUM
from eopl_repl.machine.terms import is_value

_HOLD_ENVIRONMENTS = ("value-of", "apply-env", "procedure", "extend-env-rec")
_DOTS = (
    "Dots cannot stand here. To be brief, write <<...>> for an expression, and give an "
    "environment a name: where ρ1 = [x=6]ρ0"
)
_DENOTES = (
    "In this language a variable denotes a location. The environment has the location's number, "
    "and the store has the value."
)


def notation_advice(
    line: Node, fault: Difference, names: Iterable[Definition], binds_locations: bool
) -> str | None:
    marked = peeled(fault.node).core
    for node in (one for root in (line, *(name.node for name in names)) for one in nodes_of(root)):
        if _hides_environment(node) and marked in (node, *node.inner()):
            return _DOTS
        if type(node) is Extended and is_value(fault.expected):
            parts = [peeled(part).core for _, part in node.bindings]
            if any(_is_work(part) for part in parts if marked in (node, part)):
                return "An operand gets its value before the body is begun. Work it out first."
            for _, part in node.bindings if binds_locations else ():
                is_number = type(part) is Word and kind_written(part) is NUM
                if marked is peeled(part).core and kind_written(part) and not is_number:
                    return _DENOTES
    return None


def _hides_environment(node: Node) -> bool:
    if type(node) is not Listed or node.head not in _HOLD_ENVIRONMENTS:
        return False
    return any(type(item) is Dots for item in node.items)


def _is_work(node: Node) -> bool:
    return type(node) is Listed and kind_written(node) is None
