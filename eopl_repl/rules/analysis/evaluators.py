"""Which of a user's helpers are evaluators, as `value-of` is."""

from collections.abc import Collection, Container, Iterator, Sequence

from eopl_repl.rules.syntax.nodes import FRAME, Statement, is_environment_name, within


def evaluators_among(
    equations: Sequence[Statement], known: Collection[str], taken: Container[str]
) -> set[str]:
    """All its equations are like `(name <<phrase>> ρ)`, and one uses ρ as an environment.

    Any other stays a helper, whose second operand may be a list or a number.
    """
    by_head: dict[str, list[Statement]] = {}
    for equation in equations:
        if equation.head and equation.head not in taken:
            by_head.setdefault(equation.head, []).append(equation)
    users: dict[str, set[str]] = {}  # For each head, these hand their environment to it.
    found = {*known, FRAME}
    for head, group in by_head.items():
        if not all(one.quote for one in group):
            continue
        if head.startswith(("value-of-", "type-of-")):
            found.add(head)
        elif all(is_environment_name(one.sides.left.items[2].text) for one in group):
            for callee in (callee for one in group for callee in _given_env(one)):
                users.setdefault(callee, set()).add(head)
    found |= {callee for callee in users if callee not in by_head and _takes_env(callee)}
    waiting = list(found)
    while waiting:
        new = users.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return {head for head in found if head in by_head}


def _given_env(equation: Statement) -> Iterator[str]:
    """The heads that have its ρ as an operand."""
    left, right, where = equation.sides
    for node in (node for term in (right, *where) if term for node in within(term)):
        if any(part.text == left.items[2].text for part in node.parts):
            yield node.head or node.kind


def _takes_env(built_in: str) -> bool:
    return built_in in ("procedure", "a-thunk") or built_in.endswith(("env", "env*", "env-rec"))
