"""The frames that a first line spells out, made into the machine's context.

A frame is made by running its form as far as the operand that it waits for.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from eopl_repl.checker.continuations.matching import StateComparer
from eopl_repl.checker.terms.nodes import Listed, Node, Quote, kind_written, peeled
from eopl_repl.checker.value_of.literals import ValueBuilder
from eopl_repl.checker.value_of.worlds import PureWorld
from eopl_repl.derivation.continuations.frames import frames_of
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.machine.loop import rewrite
from eopl_repl.machine.shapes import Shape
from eopl_repl.machine.terms import Context, Expression, Pending, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.syntax.phrases import Phrase, flattened, unparse
from eopl_repl.syntax.source import Source

_MOST_REWRITES = 50  # between a form and the operand that it waits for


class FrameBuilder:
    def __init__(self, comparer: StateComparer, values: ValueBuilder, initial: Environment) -> None:
        self._comparer = comparer
        self._language = comparer.language
        self._values = values
        self._initial = initial
        self._world = PureWorld(comparer.settings)

    def context(self, frames: Sequence[Listed], seen: Sequence[Context] = ()) -> Context:
        """As much as can be is taken from a context that the derivation has `seen`."""
        known = [frame for context in seen for frame in _contexts_in(context)]
        context: Context = None
        for node in reversed(frames):
            alike = (one for one in known if next(frames_of(one)).outer is context)
            context = next((one for one in alike if self._is_frame(node, one)), None) or (
                self._frame(node, context)
            )
        return context

    def _is_frame(self, node: Listed, context: Context) -> bool:
        return self._comparer.is_frame(node, next(frames_of(context)))

    def _frame(self, node: Listed, outer: Context) -> Context:
        fields = node.items[1:-1]
        held = [self._values.value(field) for field in fields if kind_written(field)]
        for size in range(1, len(fields) + 3):
            for sketch in self._language.sketches(size):
                with suppress(EoplError):
                    context = self._filled_in(sketch, node, held, outer)
                    if context and self._is_frame(node, context):
                        return context
        hint = "Write each of its fields in full, or begin the chain before this frame is made."
        raise ParseError("No form of the language makes this frame", node.items[0].span, hint)

    def _filled_in(
        self, sketch: Expression, node: Listed, held: Sequence[Value], outer: Context
    ) -> Context:
        """The sketch's frame, with the written fields in place of its own."""
        context = self._waiting(sketch, self._initial, held, outer)
        if context is None:
            return None
        frame, written = next(frames_of(context)), node.items[1:-1]
        if not self._comparer.is_named(node, frame) or len(frame.fields()) != len(written):
            return None
        pairs = list(zip(frame.fields(), written, strict=True))[len(held) :]
        envs = [self._values.env(one) for field, one in pairs if isinstance(field, Environment)]
        text = "".join(self._pieces(sketch, pairs))
        exp = self._language.grammar.parse(Source(text), "expression")
        return self._waiting(exp, envs[0] if envs else self._initial, held, outer)

    def _pieces(self, sketch: Expression, pairs: Iterable[tuple[Shape, Node]]) -> Iterator[str]:
        unused = list(pairs)
        for piece in flattened(sketch.concrete()):
            pair = next((pair for pair in unused if pair[0] == piece), None)
            if pair:
                unused.remove(pair)
                core = peeled(pair[1]).core
                is_quote = isinstance(core, Quote)
                yield unparse(self._values.phrase(core)) if is_quote else core.span.text
            elif isinstance(piece, Phrase):
                yield unparse(piece)
            else:
                yield piece if isinstance(piece, str) else " "

    def _waiting(
        self, exp: Expression, env: Environment, held: Sequence[Value], outer: Context
    ) -> Context:
        """Give its first operands the `held` values, and stop when it comes to the next."""
        term: Term = ValueOf(exp, env)
        context, values = outer, list(held)
        for _ in range(_MOST_REWRITES):
            redex, before, term, context = next(rewrite(term, self._world, context=context))
            if type(redex) is ValueOf and redex.exp is not exp:
                if before is outer:
                    break
                if not values:
                    return before
                term, context = values.pop(0), before
            elif context is outer and not isinstance(term, Pending):
                break
        return None


def _contexts_in(context: Context) -> list[Context]:
    return [context, *(frame.outer for frame in frames_of(context))][:-1] if context else []
