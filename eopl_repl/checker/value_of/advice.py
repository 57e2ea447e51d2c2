"""Advice on a step that is refused for how it is written, though its idea may be right."""

from collections.abc import Iterable

from eopl_repl.checker.terms.nodes import (
    Definition,
    Dots,
    Extended,
    Listed,
    Node,
    kind_written,
    nodes_of,
    peeled,
)
from eopl_repl.checker.value_of.comparing import Difference
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.nameless import ADVICE_ON_LISTS
from eopl_repl.machine.shapes import Computation
from eopl_repl.machine.values import Environment

_HOLD_ENVIRONMENTS = ("value-of", "apply-env", "procedure", "extend-env-rec")
_DOTS = (
    "Dots cannot stand here. To be brief, write <<...>> for an expression, and give an "
    "environment a name: where ρ1 = [x=6]ρ0"
)


def notation_advice(
    line: Node, fault: Difference, names: Iterable[Definition], language: Checkable
) -> str | None:
    marked = peeled(fault.node).core
    if language.nameless and (isinstance(fault.expected, Environment) or _has_frame(marked)):
        return ADVICE_ON_LISTS
    for node in (one for root in (line, *(name.node for name in names)) for one in nodes_of(root)):
        if _hides_environment(node) and marked in (node, *node.inner()):
            return _DOTS
        if type(node) is Extended and not isinstance(fault.expected, Computation):
            parts = [peeled(part).core for _, part in node.bindings]
            if any(_is_work(part) for part in parts if marked in (node, part)):
                return "An operand gets its value before the body is begun. Work it out first."
    return None


def _has_frame(node: Node) -> bool:
    return any(type(one) is Extended for one in nodes_of(node))


def _hides_environment(node: Node) -> bool:
    if type(node) is not Listed or node.head not in _HOLD_ENVIRONMENTS:
        return False
    return any(type(item) is Dots for item in node.items)


def _is_work(node: Node) -> bool:
    return type(node) is Listed and kind_written(node) is None
