"""Whether a written line is a certain line of the run. Nothing is rewritten here."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import cast

from eopl_repl.checker.continuations.lines import (
    WrittenContinuation,
    WrittenState,
    continuation_of,
    is_frames,
    state_of,
)
from eopl_repl.checker.terms.nodes import Dots, Listed, Node, Quote, WordNode, kind_written, peeled
from eopl_repl.checker.value_of.comparing import Coercions, Difference, ShapeComparer, Subterm
from eopl_repl.derivation.continuations.frames import (
    ContinuationFrame,
    frames_of,
    is_continuation,
    size_of,
    wait_of,
)
from eopl_repl.derivation.continuations.states import APPLY_CONT, LineFacts, evaluating
from eopl_repl.errors import ParseError
from eopl_repl.machine.shapes import Form, Shape
from eopl_repl.machine.terms import Context, Pending, ValueOf
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.phrases import Phrase

_ALSO = {"if-test-cont": ("test-cont", "if-cont"), "let-exp-cont": ("let-cont",)}
_UNOP = "unop-arg-cont"  # the authors' frame for `zero?`, `car` and the like, in section 5.4


class StateComparer(ShapeComparer):
    def compare(
        self, node: Node, shape: Shape, holes: list[Subterm], around: Coercions = ()
    ) -> Difference | None:
        """A continuation that is a value may be written out, and an environment as a list."""
        if is_continuation(shape) and is_frames(node):
            is_right = self.is_same(continuation_of(node), shape.context, size_of(shape.context))
        elif isinstance(shape, Environment) and _is_association_list(core := peeled(node).core):
            is_right = self._lists(core.inner(), shape)
        elif isinstance(shape, Phrase) and isinstance(node, Listed):
            is_right = self._spells(node, shape)
        else:
            return super().compare(node, shape, holes, around)
        return None if is_right else Difference(node, shape, 1)

    def _spells(self, node: Listed, phrase: Phrase) -> bool:
        """An expression that stands in a frame with no << >>."""
        try:
            return self.quotes.fits(Quote(written := node.span.given(), written), phrase)
        except ParseError:
            return False

    def _lists(self, items: Sequence[Node], env: Environment) -> bool:
        """`((x val) (y val) ρ)`, newest first. Dots stand for any bindings, or for a value."""
        rest = [(frame, name) for frame in env.frames() for name in frame.names()]
        places = {0}  # in `rest`, where the items so far may have come to
        for item in items:
            self.spend(len(places))
            if isinstance(item, Dots):
                places = set(range(min(places, default=len(rest) + 1), len(rest) + 1))
            elif _is_binding(item):
                places = {at + 1 for at in places if rest[at:] and self._binds(item, *rest[at])}
            else:
                whole = [rest[at][0] for at in places if rest[at:] and _begins_frame(rest, at)]
                is_rest = any(not self.compare(item, frame, []) for frame in whole)
                places = {len(rest)} if is_rest else set()
        return len(rest) in places

    def _binds(self, binding: Node, frame: Environment, name: str) -> bool:
        word, value = binding.inner()
        if word.span.text != name or isinstance(value, Dots):
            return word.span.text == name
        return name in frame.bindings and not self.compare(value, frame.bindings[name], [])

    def fits(self, written: WrittenState, stage: LineFacts) -> bool:
        state, continuation = stage.state, written.continuation
        if written.head != state.head:
            return not written.head and self._is_choice(peeled(written.node).core, stage)
        if continuation and continuation.size not in (None, stage.size):
            return False
        spellings = chain([state.operands], self._unreduced(written, stage))
        if all(self.differences(written.operands, one) != [] for one in spellings):
            return False
        return not continuation or self.is_same(continuation, state.context, stage.size)

    def _unreduced(self, written: WrittenState, stage: LineFacts) -> Iterator[list[Shape]]:
        """A value as the equations have it: `(- 9 2)`, or `(apply-env ρ x)`."""
        if written.head == APPLY_CONT and not kind_written(written.operands[0]):
            yield from ([term.notation(self.settings)] for term in stage.working)

    def _is_choice(self, node: Node, stage: LineFacts) -> bool:
        """`(if val (value-of/k ...) (value-of/k ...))`, which its equation has before a branch."""
        state = stage.state
        if not (isinstance(node, Listed) and node.head == "if" and len(node.items) == 4):
            return False
        if not (state.head == APPLY_CONT and state.context and wait_of(state.context).is_test):
            return False
        op, env = state.context[:2]
        choice = cast(Form, Pending(op, env, (state.term,)).notation(self.settings))
        _, test, *branches = choice.items
        outer = next(frames_of(state.context)).outer
        for written, branch in zip(map(state_of, node.items[2:]), branches, strict=True):
            if not (isinstance(branch, ValueOf) and written.continuation):
                return False
            after = stage._replace(state=evaluating(branch, outer), size=stage.size - 1)
            if not self.fits(written, after):
                return False
        return self.differences(node.items[1:2], [test]) == []

    def is_same(self, written: WrittenContinuation, context: Context, size: int) -> bool:
        if written.size not in (None, size) or len(written.frames) >= size:
            return False
        return all(map(self.is_frame, written.frames, islice(frames_of(context), size)))

    def is_frame(self, node: Listed, frame: ContinuationFrame) -> bool:
        return self.frame_difference(node, frame) is None

    def is_named(self, node: Listed, frame: ContinuationFrame) -> bool:
        return node.head in (*frame.names, *_ALSO.get(frame.names[0], ()))

    def frame_difference(self, node: Listed, frame: ContinuationFrame) -> Difference | None:
        name, fields = frame.names[0], frame.fields()
        written = list(node.items[1:-1])
        if isinstance(node.items[-1], Dots) and len(written) < len(fields):
            written.append(node.items[-1])  # they stand for its later fields too
        if node.head == _UNOP and not fields and len(written) == 1:
            operator = written[0].span.text.strip("#() ").removesuffix("-unop")
            if operator == frame.waits[0].step.name:
                return None
        found = self.differences(written, fields) if self.is_named(node, frame) else None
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
        holes: list[Subterm] = []  # terms inside a shape, which nothing here could vouch for
        found = [
            self.compare(node, shape, holes) for node, shape in zip(nodes, shapes, strict=True)
        ]
        return None if holes else [one for one in found if one]


def _is_binding(node: Node) -> bool:
    items = node.inner() if isinstance(node, Listed) else ()
    return len(items) == 2 and type(items[0]) is WordNode and not kind_written(items[0])


def _is_association_list(node: Node) -> bool:
    first = node.items[0] if isinstance(node, Listed) and node.items else None
    return first is not None and _is_binding(first)


def _begins_frame(bindings: Sequence[tuple[Environment, str]], at: int) -> bool:
    return at == 0 or bindings[at - 1][0] is not bindings[at][0]
