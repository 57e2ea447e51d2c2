"""Equations of `value-of/k` and `apply-cont`, restated without continuations.

The machine keeps the continuation itself. So a frame becomes a helper, whose last operand is the
work that it waits for:

    (value-of/k <<exp>> ρ (twice-cont cont))     is   (twice-cont (value-of <<exp>> ρ))
    (apply-cont (twice-cont cont) val) = ...     is   (twice-cont val) = ...
"""

from collections.abc import Collection, Sequence

from eopl_repl.errors import RulesError
from eopl_repl.rules.syntax.nodes import (
    WORD,
    RuleNode,
    Sides,
    Statement,
    call,
    mentioned,
    with_lets,
    with_tails,
    within,
    word,
)

APPLY_CONT, END_CONT, TAKES_CONT = "apply-cont", "end-cont", "/k"
_VALUE_OF_K = "value-of/k"
_ENDING = ("error", "eopl:error")  # These need no continuation.


def in_direct_style(statements: Sequence[Statement]) -> Sequence[Statement]:
    """A file that calls its own `value-of/k` from an ordinary equation has helpers of that name."""
    passing = {one for one in statements if _takes_continuation(one)}
    others = [one.sides for one in statements if one not in passing]
    terms = [node for _, right, where in others for node in (right, *where) if node]
    if not any(one.head == _VALUE_OF_K for one in passing):
        return statements
    if any(node.head == _VALUE_OF_K for term in terms for node in within(term)):
        return statements
    heads = {str(one.head) for one in passing}
    frames = {_frame(one).head for one in statements if one.head == APPLY_CONT and one in passing}
    restated = []
    for one in statements:
        if one in passing and not (one.head == APPLY_CONT and _frame(one).head == END_CONT):
            restated.append(_Restatement(one, heads, frames).statement())
        elif one not in passing and not (one.declares and one.head in frames):
            restated.append(one)
    return restated


def _takes_continuation(statement: Statement) -> bool:
    if statement.head is None or statement.declares:
        return False
    last = statement.sides.left.items[-1]
    return (
        statement.head == APPLY_CONT or statement.head.endswith(TAKES_CONT) or last.text == "cont"
    )


def _frame(statement: Statement) -> RuleNode:
    left = statement.sides.left
    if len(left.items) != 3 or left.items[1].head is None:
        hint = "It is like (apply-cont (twice-cont cont) val) = ..."
        raise RulesError("Expected a frame and a value", left.span, hint)
    return left.items[1]


class _Restatement:
    def __init__(
        self, statement: Statement, heads: Collection[str], frames: Collection[str | None]
    ) -> None:
        self._statement = statement
        self._heads = heads  # of the equations that take a continuation
        self._frames = frames
        self._is_frame = statement.head == APPLY_CONT
        holder = _frame(statement) if self._is_frame else statement.sides.left
        if len(holder.items) < 2 or holder.items[-1].kind != WORD:
            raise RulesError("Its last part must be a name for the continuation", holder.span)
        self._cont = holder.items[-1].text
        self._left = _without_continuation(holder)._replace(span=statement.span)
        if self._is_frame:
            value = statement.sides.left.items[2]
            self._left = self._left._replace(items=[*self._left.items, value])

    def statement(self) -> Statement:
        _, right, where = self._statement.sides
        assert right is not None
        whole = with_lets(right, where)
        self._ordinary(with_tails(whole, lambda tail: word(tail.span, "tail")))
        direct = with_tails(whole, self._tail)
        if any(name == self._cont for name, _ in mentioned(direct)):
            direct = call(right.span, "letcc", word(right.span, self._cont), direct)
        restated = Statement.of(self._statement.name, Sides(self._left, direct))
        restated.original, restated.is_frame = self._statement.sides, self._is_frame
        return restated

    def _tail(self, node: RuleNode) -> RuleNode:
        if node.head in _ENDING:
            return node
        if node.head == APPLY_CONT:
            if len(node.items) != 3:
                raise RulesError(f"{APPLY_CONT} takes a continuation and a value", node.span)
            return self._given_to(node.items[1], self._ordinary(node.items[2]))
        if node.head == "apply-handler" and len(node.items) == 3:
            return self._given_to(node.items[2], call(node.span, "raise", node.items[1]))
        if self._passes_continuation(node) and len(node.items) > 1:
            direct = _without_continuation(node)
            for operand in direct.items[1:]:
                self._ordinary(operand)
            return self._given_to(node.items[-1], direct)
        # As in the book's interpreter, a value that goes to no continuation ends the program.
        return self._given_to(call(node.span, END_CONT), self._ordinary(node))

    def _given_to(self, continuation: RuleNode, term: RuleNode) -> RuleNode:
        if continuation.kind == WORD and continuation.text == self._cont:
            return term
        if continuation.head in self._frames and len(continuation.items) > 1:
            *frame, outer = continuation.items
            for field in frame[1:]:
                self._ordinary(field)
            return self._given_to(outer, continuation._replace(items=[*frame, term]))
        name = continuation.head or ""
        if name.endswith("-cont") and name != END_CONT:
            hint = f"Add ({APPLY_CONT} ({name} ... cont) val) = ..."
            raise RulesError(f"The frame {name} has no equation", continuation.span, hint)
        return call(term.span, "throw", term, self._ordinary(continuation))

    def _passes_continuation(self, node: RuleNode) -> bool:
        head = node.head or ""
        return head in self._heads or head.endswith(TAKES_CONT) or head == APPLY_CONT

    def _ordinary(self, term: RuleNode) -> RuleNode:
        """A term that is not in tail position, once it is known to use no continuation."""
        for node in within(term):
            if self._passes_continuation(node):
                hint = "Put the work that waits for its value into a frame."
                raise RulesError(f"{node.head} must be in tail position", node.span, hint)
            if node.head in self._frames and node.head != END_CONT:
                hint = f"Hand it to {_VALUE_OF_K} or {APPLY_CONT}."
                raise RulesError("A frame cannot stand here", node.span, hint)
        return term


def _without_continuation(node: RuleNode) -> RuleNode:
    head, *operands, _ = node.items
    return node._replace(items=[head._replace(text=head.text.removesuffix(TAKES_CONT)), *operands])
