"""Whether a written line is a certain line of the run. Nothing is rewritten here."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from eopl_repl.checker.continuations.reading import (
    WrittenContinuation,
    WrittenState,
    continuation_of,
)
from eopl_repl.checker.judging.comparing import Around, Comparer, Difference, Hole
from eopl_repl.checker.reading.terms import Dots, Listed, Node, kind_written, peeled
from eopl_repl.derivation.continuations.frames import Frame, Sizes, frames_of, is_continuation
from eopl_repl.derivation.continuations.states import APPLY_CONT, Stage
from eopl_repl.machine.shapes import Form, Shape
from eopl_repl.machine.terms import Context

_ALSO = {"if-test-cont": ("test-cont", "if-cont"), "let-exp-cont": ("let-cont",)}


class StateComparer(Comparer):
    def compare(
        self, node: Node, shape: Shape, holes: list[Hole], around: Around = ()
    ) -> Difference | None:
        """A continuation that is a value may be written out, or go by its own name."""
        if is_continuation(shape) and isinstance(core := peeled(node).core, Listed):
            is_one = (core.head or "").endswith("-cont")
            if is_one and self.is_same(
                continuation_of(core), shape.context, Sizes().of(shape.context)
            ):
                return None
            return Difference(node, shape, 1)
        return super().compare(node, shape, holes, around)

    def fits(self, written: WrittenState, stage: Stage) -> bool:
        state, continuation = stage.state, written.continuation
        if written.head != state.head or (
            continuation and continuation.size not in (None, stage.size)
        ):
            return False
        spellings = chain([state.operands], self._unreduced(written, stage))
        if all(self.differences(written.operands, one) != [] for one in spellings):
            return False
        return not continuation or self.is_same(continuation, state.context, stage.size)

    def _unreduced(self, written: WrittenState, stage: Stage) -> Iterator[list[Shape]]:
        """A value as the equations have it: `(- 9 2)`, or `(apply-env ρ x)`."""
        if written.head == APPLY_CONT and not kind_written(written.operands[0]):
            for term in stage.working:
                yield [term.op.notation(term.parts, term.env, self.settings)]

    def is_same(self, written: WrittenContinuation, context: Context, size: int) -> bool:
        if written.size not in (None, size) or len(written.frames) >= size:
            return False
        return all(map(self.is_frame, written.frames, islice(frames_of(context), size)))

    def is_frame(self, node: Listed, frame: Frame) -> bool:
        return self.frame_difference(node, frame) is None

    def frame_difference(self, node: Listed, frame: Frame) -> Difference | None:
        name, fields = frame.names[0], frame.fields()
        written = list(node.items[1:-1])
        if isinstance(node.items[-1], Dots) and len(written) < len(fields):
            written.append(node.items[-1])  # they stand for its later fields too
        is_named = node.head in (*frame.names, *_ALSO.get(name, ()))
        found = self.differences(written, fields) if is_named else None
        if found is None:
            return Difference(node, Form(name, *fields, "..."), 1)
        return found[0] if found else None

    def differences(
        self, nodes: Sequence[Node], shapes: Sequence[Shape]
    ) -> list[Difference] | None:
        """None where they are not as many. Dots stand for one or more."""
        at = next((n for n, node in enumerate(nodes) if isinstance(node, Dots)), None)
        if at is not None and len(nodes) <= len(shapes):
            after = len(shapes) - (len(nodes) - at - 1)
            nodes, shapes = [*nodes[:at], *nodes[at + 1 :]], [*shapes[:at], *shapes[after:]]
        if len(nodes) != len(shapes):
            return None
        holes: list[Hole] = []  # terms inside a shape, which nothing here could vouch for
        found = [
            self.compare(node, shape, holes) for node, shape in zip(nodes, shapes, strict=True)
        ]
        return None if holes else [one for one in found if one]
