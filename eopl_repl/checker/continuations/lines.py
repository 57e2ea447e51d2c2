"""A written line of this style: its head, its operands and the frames of its continuation."""

from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.checker.terms.nodes import (
    CONTINUATION_HEAD,
    Dots,
    Folded,
    Listed,
    Node,
    WordNode,
    kind_written,
    peeled,
)
from eopl_repl.derivation.continuations.states import APPLY_CONT, TAKES_CONT
from eopl_repl.derivation.continuations.waiting import END
from eopl_repl.errors import ParseError, UnboundError


class WrittenContinuation(NamedTuple):
    node: Node
    frames: Sequence[Listed]  # from the top; the last item of each is the next
    end: Node  # `(end-cont)`, or what stands for the far frames

    @property
    def size(self) -> int | None:
        """None where dots hide the rest."""
        if isinstance(self.end, Dots):
            return None
        return len(self.frames) + 1 + (self.end.count if isinstance(self.end, Folded) else 0)


class WrittenState(NamedTuple):
    """With no head, it is the answer."""

    node: Node
    head: str
    operands: Sequence[Node]
    continuation: WrittenContinuation | None


class UnnamedError(UnboundError):
    def __init__(self, word: WordNode) -> None:
        hint = f"Say what it stands for, as in: where {word.text} = (zero1-cont ({END}))"
        super().__init__(f"{word.text} is never defined", word.span, hint)
        self.word = word


def state_of(node: Node) -> WrittenState:
    core = peeled(node).core
    head = core.head if isinstance(core, Listed) and not kind_written(core) else None
    if head == "apply-procedure":  # the authors' interpreter for section 5.4 leaves its /k off
        head += TAKES_CONT
    if not (head and isinstance(core, Listed) and CONTINUATION_HEAD.fullmatch(head)):
        return WrittenState(node, "", [node], None)
    operands = list(core.items[1:])
    if len(operands) < 2 - head.endswith(TAKES_CONT):
        raise ParseError(f"{head} needs a continuation and what it works on", core.span)
    at, other = (0, -1) if head == APPLY_CONT else (-1, 0)
    if is_frames(operands[other]) and kind_written(operands[at]):
        hint = "The orders are (apply-cont cont val) and (apply-handler val cont)."
        raise ParseError("Expected a continuation here", operands[at].span, hint)
    continuation = continuation_of(operands.pop(at))
    return WrittenState(core, head, operands, continuation)


def is_frames(node: Node) -> bool:
    """Whether it begins as a continuation does."""
    core = peeled(node).core
    return is_end(core) or (isinstance(core, Listed) and (core.head or "").endswith("-cont"))


def continuation_of(written: Node) -> WrittenContinuation:
    frames: dict[Listed, None] = {}
    node = written
    while not (is_end(node := peeled(node).core) or isinstance(node, Dots)):
        if isinstance(node, Folded) and is_end(node.part):
            break
        if isinstance(node, WordNode) and node.text[0].isalpha() and not node.definition:
            raise UnnamedError(node)
        if not (isinstance(node, Listed) and node.head and node.items[1:]):
            hint = f"Each frame ends with the one under it, and the last of all is ({END})."
            where = [*frames][-1].items[-1].span if frames else written.span
            raise ParseError("Expected a continuation here", where, hint)
        if node in frames:
            raise ParseError("This continuation is defined by itself", node.span)
        frames[node] = None
        node = node.items[-1]
    return WrittenContinuation(written, list(frames), node)


def is_end(node: Node) -> bool:
    word = node.items[0] if isinstance(node, Listed) and len(node.items) == 1 else node
    return isinstance(word, WordNode) and word.text == END
