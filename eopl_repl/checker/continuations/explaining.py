"""A line that is none of the run's: the line that it was meant for, and the slip, by name."""

from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

from eopl_repl.checker.continuations.lines import WrittenContinuation, WrittenState
from eopl_repl.checker.continuations.matching import StateComparer
from eopl_repl.checker.mistakes import Mistake, rule_at_work
from eopl_repl.checker.terms.names import UndefinedError
from eopl_repl.checker.terms.nodes import Listed, WordNode, kind_written, peeled
from eopl_repl.checker.value_of.comparing import Difference
from eopl_repl.checker.value_of.student_writer import StudentWriter
from eopl_repl.derivation.continuations.frames import frames_of, size_of
from eopl_repl.derivation.continuations.states import APPLY_HANDLER, LineFacts
from eopl_repl.derivation.continuations.style import StateWriter
from eopl_repl.errors import count
from eopl_repl.machine.shapes import Extension, Form
from eopl_repl.machine.terms import Expression, ValueOf
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.source import Span

One = TypeVar("One")
Other = TypeVar("Other")

_DROPPED = (
    "You have dropped a frame. A frame stays in the continuation until apply-cont gives it a value."
)
_TAIL_CALL = (
    "You have added a frame for a tail call. A call never grows the continuation: the body is "
    "evaluated in the call's own. Only an operand needs a frame."
)
_ADDED = (
    "You have added a frame. Only an operand needs one, and only until its value comes. What is in "
    "tail position, such as a tail call or a branch, is evaluated in the same continuation."
)
_KEPT_HANDLER = (
    "You have kept the try-cont. A handler runs in the continuation under it, so that a raise in "
    "the handler goes to the next try out."
)
_KEPT_FRAME = (
    "You have kept a frame that the raise drops. apply-handler drops every frame up to the "
    "nearest try-cont, so that pending work is never done."
)
_NO_K = "In this style an expression has a continuation: (value-of/k <<exp>> ρ cont)."
_RAISERS = (
    "You have run the handler in the raiser's environment. A handler runs in the environment of "
    "its try, which try-cont has saved, with its variable added."
)


class StateFault(NamedTuple):
    stage: LineFacts  # that was meant
    span: Span
    finding: str
    hint: str | None = None


class StateExplainer:
    def __init__(
        self,
        comparer: StateComparer,
        writer: StudentWriter,
        raisers: Mapping[Environment, Environment],
    ) -> None:
        """`raisers` has each handler's environment, with that of the `raise` that led to it."""
        self._comparer = comparer
        self._writer = writer
        self._raisers = raisers

    def mistake(
        self, written: WrittenState, ahead: Sequence[LineFacts]
    ) -> tuple[Mistake, LineFacts]:
        """With the line that it was meant for. `ahead` are the lines from the one above on."""
        stage, span, finding, hint = self._fault(written, ahead)
        if stage.above is None:
            return Mistake("", span, finding, hint=hint), stage
        above, rule = stage.above, stage.above.rule
        sizes = [size_of(above.context), stage.size]
        before, after = map(StateWriter(self._writer).state, (above, stage.state), sizes)
        working = rule_at_work(before, after, rule, rule, self._writer.where())
        return Mistake("", span, finding, rule, working, hint), stage

    def _fault(self, written: WrittenState, ahead: Sequence[LineFacts]) -> StateFault:
        ahead = [*ahead[1:], ahead[0]]  # a step is taken to be meant
        alike = [
            (stage, found)
            for stage in ahead
            if stage.state.head == written.head
            and (found := self._comparer.differences(written.operands, stage.state.operands))
            is not None
        ]
        continuation = written.continuation
        same = [stage for stage, found in alike if not found] if continuation else []
        slips = [self._in_raisers(written, stage) for stage, found in alike if found]
        if continuation and not any(slips):
            slips = [self._miscounted(continuation, stage, ahead) for stage in same[:1]]
        if slip := next(filter(None, slips), None):
            return slip
        if any(stage is not ahead[-1] for stage, _ in alike):  # and not the line above, miscopied
            alike = [pair for pair in alike if pair[0] is not ahead[-1]]
            same = [stage for stage in same if stage is not ahead[-1]]
        if continuation and same:
            return self._wrong_frame(continuation, same[0])
        if alike and (continuation or kind_written(written.node)):
            stage, found = min(alike, key=lambda pair: self._distance(written, *pair))
            return self._contrast(stage, found[0])
        core = peeled(written.node).core
        is_plain = isinstance(core, Listed) and core.head == Expression.evaluator
        return StateFault(
            ahead[0], written.node.span, "No rule gives this.", _NO_K if is_plain else None
        )

    def _distance(
        self, written: WrittenState, stage: LineFacts, found: list[Difference]
    ) -> tuple[int, int]:
        continuation, context = written.continuation, stage.state.context
        is_there = not continuation or self._comparer.is_same(continuation, context, stage.size)
        return len(found) + (not is_there), not is_there

    def _in_raisers(self, written: WrittenState, stage: LineFacts) -> StateFault | None:
        term, compare = stage.state.term, self._comparer.compare
        if not (isinstance(term, ValueOf) and (raiser := self._raisers.get(term.env))):
            return None
        phrase, env = written.operands[0], written.operands[-1]
        believed = (Extension(list(term.env.bindings.items()), raiser), raiser)
        if compare(phrase, term.exp, []) or all(compare(env, one, []) for one in believed):
            return None
        if raiser is term.env.parent:  # then its only fault is to lack the variable
            return None
        return self._contrast(stage, Difference(env, term.env, 1))._replace(hint=_RAISERS)

    def _miscounted(
        self, written: WrittenContinuation, stage: LineFacts, ahead: Sequence[LineFacts]
    ) -> StateFault | None:
        """Where its frames are the right ones but for some too few, or some too many."""
        if written.size is None or written.size == stage.size:
            return None
        missing = max(stage.size - written.size, 0)
        shown = len(written.frames) + stage.size - written.size
        true = list(islice(frames_of(stage.state.context), max(shown, 0)))
        is_frame = self._comparer.is_frame
        if missing and (lost := _left_over(true, written.frames, lambda a, b: is_frame(b, a))):
            text = self._writer.text(Form(lost[0].names[0], *lost[0].fields(), "..."))
            more = f" and {count(missing - 1, 'frame')} more" if missing > 1 else ""
            hint = _DROPPED
            if stage.state.head == APPLY_HANDLER:
                hint = "You have dropped a frame that apply-handler has not yet come to."
            return StateFault(stage, written.node.span, f"This lacks the frame {text}{more}.", hint)
        if not missing and (extra := _left_over(written.frames, true, is_frame)):
            passed = [one.above for one in ahead[: ahead.index(stage) + 1]] + [stage.state]
            heads = {one.head for one in passed if one}
            is_call = "apply-procedure/k" in heads
            hint = _TAIL_CALL if is_call else _ADDED
            if APPLY_HANDLER in heads:
                hint = _KEPT_FRAME
            if (
                extra[0].head == "try-cont"
                and APPLY_HANDLER in heads
                and stage.state.head != APPLY_HANDLER
            ):
                hint = _KEPT_HANDLER
            return StateFault(stage, extra[0].items[0].span, "No rule puts this frame here.", hint)
        return None

    def _wrong_frame(self, written: WrittenContinuation, stage: LineFacts) -> StateFault:
        for node, frame in zip(written.frames, frames_of(stage.state.context), strict=False):
            if found := self._comparer.frame_difference(node, frame):
                return self._contrast(stage, found)
        finding = f"The continuation has {count(stage.size - 1, 'frame')} here."
        return StateFault(stage, written.node.span, finding)

    def _contrast(self, stage: LineFacts, found: Difference) -> StateFault:
        node = found.node
        if (
            type(node) is WordNode
            and not node.definition
            and isinstance(found.expected, Environment)
        ):
            raise UndefinedError(node)
        if found.coercion:
            return StateFault(stage, node.span, "This coercion does not fit what it is around.")
        span, text = self._writer.contrast(found)
        return StateFault(stage, span, f"Expected {text} here.")


def _left_over(
    more: Sequence[One], fewer: Sequence[Other], is_same: Callable[[One, Other], bool]
) -> list[One]:
    """Those that the shorter lacks, if it has all the rest in order and nothing else."""
    rest, at = [], 0
    for one in more:
        if at < len(fewer) and is_same(one, fewer[at]):
            at += 1
        else:
            rest.append(one)
    return rest if at == len(fewer) else []
