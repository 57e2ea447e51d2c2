"""The book's interpreter names its parts: (let ((val1 (value-of exp1 ρ))) ...) is read without."""

from collections import Counter

from eopl_repl.checker.terms.nodes import (
    Coerced,
    Extended,
    Folded,
    Listed,
    Node,
    WordNode,
    nodes_of,
)


def without_let(node: Listed) -> Node:
    """Its body with each part in its name's place, if each is used once and so is still judged."""
    match node.items:
        case [WordNode(text="let"), Listed(items=bindings), body]:
            named = [one for one in bindings if type(one) is Listed and len(one.items) == 2]
            parts = {one.head: one.items[1] for one in named}
            uses = Counter(one.text for one in nodes_of(body) if type(one) is WordNode)
            if len(parts) == len(bindings) and all(name and uses[name] == 1 for name in parts):
                return _filled(body, parts)
    return node


def _filled(node: Node, parts: dict[str | None, Node]) -> Node:
    match node:
        case WordNode():
            return parts.get(node.text, node)
        case Listed():
            return Listed(node.span, [_filled(item, parts) for item in node.items])
        case Coerced():
            return Coerced(node.span, node.names, _filled(node.part, parts))
        case Folded():
            return Folded(node.span, node.count, _filled(node.part, parts))
        case Extended():
            bindings = [(name, _filled(part, parts)) for name, part in node.bindings]
            return Extended(node.span, bindings, node.parent and _filled(node.parent, parts))
    return node
