"""Advice on a step that is refused for how it is written, though its idea may be right."""

from collections.abc import Iterable

from eopl_repl.checker.terms.nodes import (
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
from eopl_repl.checker.value_of.comparing import Difference
from eopl_repl.languages.checkable import Checkable
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import is_value
from eopl_repl.machine.values import Environment
from eopl_repl.rules.runtime.kinds import NUM
from eopl_repl.syntax.numerals import write_integer

_HOLD_ENVIRONMENTS = ("value-of", "apply-env", "procedure", "extend-env-rec")
_DOTS = (
    "Dots cannot stand here. To be brief, write <<...>> for an expression, and give an "
    "environment a name: where ρ1 = [x=6]ρ0"
)
_DENOTES = (
    "In this language a variable denotes a location. The environment has the location's number, "
    "and the store has the value."
)
_LISTS = (
    "Here an environment is a list, and what is newest comes first: (2 1 5 10) for value-of, and "
    "(y i v x) for translation-of."
)


def notation_advice(
    line: Node, fault: Difference, names: Iterable[Definition], language: Checkable
) -> str | None:
    marked = peeled(fault.node).core
    if language.nameless and (isinstance(fault.expected, Environment) or _has_frame(marked)):
        return _LISTS
    for node in (one for root in (line, *(name.node for name in names)) for one in nodes_of(root)):
        if _hides_environment(node) and marked in (node, *node.inner()):
            return _DOTS
        if type(node) is Extended and is_value(fault.expected):
            parts = [peeled(part).core for _, part in node.bindings]
            if any(_is_work(part) for part in parts if marked in (node, part)):
                return "An operand gets its value before the body is begun. Work it out first."
            for _, part in node.bindings if language.binds_locations else ():
                if marked is peeled(part).core and _is_content(part, fault.expected):
                    return _DENOTES
    return None


def _is_content(part: Node, expected: object) -> bool:
    """A bare number is taken for a wrong location, unless the right location holds it."""
    if type(part) is Word and kind_written(part) is NUM:
        content = expected.content if type(expected) is Location else None
        return type(content) is int and part.text == write_integer(content)
    return kind_written(part) is not None


def _has_frame(node: Node) -> bool:
    return any(type(one) is Extended for one in nodes_of(node))


def _hides_environment(node: Node) -> bool:
    if type(node) is not Listed or node.head not in _HOLD_ENVIRONMENTS:
        return False
    return any(type(item) is Dots for item in node.items)


def _is_work(node: Node) -> bool:
    return type(node) is Listed and kind_written(node) is None
