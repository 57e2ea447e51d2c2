"""The rows of a file that are chains of continuations, and each of their lines taken apart."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from eopl_repl.checker.reading import prose
from eopl_repl.checker.reading.entries import Entry
from eopl_repl.checker.reading.stores import WrittenStores
from eopl_repl.checker.reading.terms import (
    Dots,
    Folded,
    Line,
    Listed,
    Node,
    Word,
    kind_written,
    peeled,
)
from eopl_repl.derivation.continuations.states import APPLY_CONT
from eopl_repl.derivation.continuations.waiting import END
from eopl_repl.errors import ParseError, UnboundError
from eopl_repl.syntax.source import Source
from eopl_repl.syntax.typography import Edit

_CALL = re.compile(r"(?i)\(\s*(?:[\w-]+/k|apply-(?:cont|handler))(?![\w-])|[\w-]+/k\(")
_WHOLE = "(value-of-program"  # begins either kind of chain
_OTHER = re.compile(r"\(\w+-of(?:-[\w-]+)?\s")
_STRUCT = re.compile(r"#\(struct:(?:(?:const|var)-exp\s+(?P<atom>[^\s()]+)\s*\))?")
# Words that stand beside an =, as in the book. They could not be a term, a value or a failure.
_COMMENT = re.compile(
    r"(?is)=\s*(?![(⌈\[{#]|(?:error|true|false|emptylist)\b|[\w-]+(?:/k|-val)\b|apply-\w+\()"
    r"(?!.*\([\w:-]+(?:/k|-cont|-handler)\b).*[a-z]{2}.*"
)


def divided(entries: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Those that belong to such chains, and the others. Definitions go with the chain they lead."""
    owners: list[bool] = []
    is_ours, leading = False, 0
    for entry, below in zip(entries, [*entries[1:], None], strict=False):
        text = entry.span.text
        if text.startswith(_WHOLE) and below and _CALL.match(step := below.span.text.lstrip("= ")):
            text = step
        is_definition = bool(prose.DEFINITION.match(text))
        if not (entry.is_signed or is_definition):
            is_step = is_ours and not (entry.opens or entry.is_apart or _OTHER.match(text))
            is_ours = (
                bool(_CALL.match(text)) or is_step or (is_ours and not leading and text[0] in "⌈#")
            )
            owners[len(owners) - leading :] = [is_ours] * leading
        is_ahead = leading or entry.opens or entry.is_apart or text[:3].lower() == "let"
        leading = leading + 1 if is_definition and is_ahead and text[:2].lower() != "wh" else 0
        owners.append(is_ours)
    shares: tuple[list[Entry], list[Entry]] = ([], [])
    for at, entry in enumerate(entries):
        is_first = at and owners[at] != owners[at - 1]
        shares[not owners[at]].append(entry._replace(opens=True) if is_first else entry)
    return shares


def without_structs(source: Source) -> Source:
    return source.edited(_unstructured(source.text))


def in_plain_spelling(entries: Sequence[Entry]) -> tuple[list[Entry], list[int]]:
    """With constructor calls for `#(struct:...)`, and no comment between an = and its term.

    Then the lines that had such a comment.
    """
    source, kept = entries[0].span.source, list(entries)
    comments: list[Edit] = []
    for at, (entry, below) in enumerate(pairwise(entries)):
        comment = _COMMENT.fullmatch(entry.span.text)
        if comment and not (
            below.is_signed or below.opens or prose.DEFINITION.match(below.span.text)
        ):
            start, end = entry.span.start + 1, entry.span.end
            comments.append((start, end, re.sub(r"[^\n\r]", " ", source.text[start:end])))
            kept[at] = entry._replace(span=entry.span._replace(end=start))
    source = without_structs(source.edited(comments))  # every offset is kept
    passed = [old.line for old, new in zip(entries, kept, strict=True) if old is not new]
    return [entry._replace(span=entry.span._replace(source=source)) for entry in kept], passed


def _unstructured(text: str) -> list[Edit]:
    return [
        (*found.span(), (f"<<{found['atom']}>>" if found["atom"] else "(").rjust(len(found[0])))
        for found in _STRUCT.finditer(text)
    ]


class StoreRows(WrittenStores):
    def apart(self, line: Line) -> Line:
        """A term's last part is its continuation, so a store is stated only in a row."""
        return line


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
    def __init__(self, word: Word) -> None:
        hint = f"Say what it stands for, as in: where {word.text} = (zero1-cont ({END}))"
        super().__init__(f"{word.text} is never defined", word.span, hint)
        self.word = word


def state_of(node: Node) -> WrittenState:
    core = peeled(node).core
    head = core.head if isinstance(core, Listed) and not kind_written(core) else None
    if not (head and isinstance(core, Listed) and _CALL.match(f"({_with_k(head)}")):
        return WrittenState(node, "", [node], None)
    operands = list(core.items[1:])
    if len(operands) < 2 - head.endswith("/k"):
        raise ParseError(f"{head} needs a continuation and what it works on", core.span)
    last = operands.pop(0 if head == APPLY_CONT else -1)
    return WrittenState(core, _with_k(head), operands, continuation_of(last))


def _with_k(head: str) -> str:
    """The authors' interpreter for section 5.4 leaves the /k off this one."""
    return f"{head}/k" if head == "apply-procedure" else head


def continuation_of(written: Node) -> WrittenContinuation:
    frames: dict[Listed, None] = {}
    node = written
    while not (is_end(node := peeled(node).core) or isinstance(node, Dots)):
        if isinstance(node, Folded) and is_end(node.part):
            break
        if isinstance(node, Word) and node.text[0].isalpha() and not node.definition:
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
    return isinstance(word, Word) and word.text == END
