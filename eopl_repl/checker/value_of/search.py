"""The search for a term that the rules lead to and that looks like what was written.

At each place, either the shapes agree and the search goes on inside them, or the machine rewrites
that place. The earliest match is enough: the rules lead from it to any later one.
"""

from contextlib import suppress
from typing import NamedTuple

from eopl_repl.checker.terms.nodes import Failure, Folded, Node, Quote, kind_written, peeled
from eopl_repl.checker.value_of.comparing import Coercions, Difference, ShapeComparer, Subterm
from eopl_repl.checker.value_of.loops import Endless, LoopWatch
from eopl_repl.checker.value_of.rewriting import Rewriter, Rewriting, replaced
from eopl_repl.checker.value_of.skips import Move, inside
from eopl_repl.checker.value_of.values_in_quotes import ValuesInQuotes
from eopl_repl.checker.value_of.worlds import OutOfTurn
from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.terms import Context, Pending, Term, is_value
from eopl_repl.machine.values import NIL
from eopl_repl.syntax.recursion import deep_recursion

_GLANCE = 2000  # rewrites in a branch, which may never be taken and so may never end
_UNMOVED = 0.6  # between terms with as many faults, one that a rule gave is likelier to be meant


class Reached(NamedTuple):
    term: Term
    moves: list[Move]


class Nearest(NamedTuple):
    """The nearest that the rules come."""

    difference: Difference
    step: Rewriting | None  # the last rule on the way there, with the term that it led to
    term: Term = NIL  # at the place, where its next rewrite bears on the difference
    fault: EoplError | None = None  # why they give no value, where one was written
    later: EoplError | None = None  # why they go no further, where a term was
    is_early: bool = False  # either of those is an effect whose turn has not come
    is_miscopied: bool = False  # the difference is an expression that the program does not have

    def losing(self, more: float) -> "Nearest":
        return self._replace(difference=self.difference._replace(loss=self.difference.loss + more))


class TermSearch:
    """With `in_quotes`, a quote may show a part's value in its place."""

    def __init__(
        self,
        comparer: ShapeComparer,
        rewriter: Rewriter,
        around: Coercions,
        in_quotes: ValuesInQuotes | None = None,
    ) -> None:
        self._in_quotes = in_quotes
        self._whole: Node | None = None
        self._comparer = comparer
        self.rewriter = rewriter
        self._around = around
        self._moves: list[Move] = []
        self._glance: float = _GLANCE
        self._unsure = self._thorough = False

    def match(self, node: Node, term: Term, cause: Rewriting | None = None) -> Reached | Nearest:
        """`cause` is the rule that led to the term, unless the line above has it."""
        self.rewriter.forget()
        for self._glance in (_GLANCE, float("inf")):
            found = self._search(node, term, cause, thorough=False)
            if type(found) is Reached or not self._unsure:
                break
        return found

    def as_it_stands(self, node: Node, term: Term) -> Nearest | None:
        """Whether the node is that very term, though its parts may be further on."""
        self._whole = node
        self._comparer.locations.end_trial()
        with deep_recursion():
            found = self._fit(node, term, self._around, None, None)
        return found if isinstance(found, Nearest) else None

    def nearest(self, node: Node, term: Term, miss: Nearest, cause: Rewriting | None) -> Nearest:
        """Search again after a miss, weighing each difference, for the term most likely meant."""
        with suppress(LimitError):
            if type(found := self._search(node, term, cause, thorough=True)) is Nearest:
                return found
        return miss

    def _search(
        self, node: Node, term: Term, cause: Rewriting | None, thorough: bool
    ) -> Reached | Nearest:
        self._comparer.begin(thorough)
        self._whole = node
        self._moves, self._unsure, self._thorough = [], False, thorough
        with deep_recursion():
            found = self._line(node, term, cause)
        if isinstance(found, Nearest):
            return found
        return Reached(found, [move for move in self._moves if move.cost])

    def _line(self, node: Node, term: Term, cause: Rewriting | None) -> Term | Nearest:
        if type(node) is Folded:
            return self._reach(node.part, term, (), None, cause, node.count)
        if type(node) is not Failure:
            return self._reach(node, term, self._around, None, cause)
        try:
            step = None if is_value(term) else self.rewriter.finish(term)
        except LimitError:
            raise
        except EoplError as error:
            endless = Nearest(Difference(node, term, 0), None, fault=error)
            return endless if type(error) is Endless else term
        return Nearest(Difference(node, step.result if step else term, 0), step or cause)

    def _reach(
        self,
        node: Node,
        start: Term,
        around: Coercions,
        context: Context,
        cause: Rewriting | None,
        folds: int = 0,
    ) -> Term | Nearest:
        """Rewrite at one place until it fits. With `folds`, `node` is that many places inside."""
        to_value = not folds and self._comparer.is_value(node)
        term, cost, best, watch = start, 0, None, None
        least = 0.0  # the loss that a later term must beat
        while True:
            before, named = len(self._moves), self._comparer.locations.mark()
            self._moves.append(Move(start, context, cost))
            if folds:
                found = self._unfold(node, term, context, cause, folds)
            elif to_value and not is_value(term):  # or (...) would fit any form
                found = Nearest(Difference(node, term, node.size + 1), cause, term)
            else:
                found = self._fit(node, term, around, context, cause)
            if not isinstance(found, Nearest):
                return found
            del self._moves[before:]
            self._comparer.locations.undo(named)
            if best is None:
                best = found if cause else found.losing(_UNMOVED)
                least = found.difference.loss + _UNMOVED
            elif found.difference.loss < least or to_value:
                best, least = found, found.difference.loss
            if is_value(term):
                return best
            try:
                watch = watch or LoopWatch(self.rewriter.fingerprints)
                watch.see(term)
                rewriter = self.rewriter
                step = rewriter.finish(term) if to_value else rewriter.advance(term, to_value)
            except LimitError:
                raise
            except EoplError as error:
                if to_value:
                    return Nearest(Difference(node, term, 1), cause, fault=error)
                is_lost = not best.step or best.difference.node is node  # no term came near
                if is_lost and type(error) is not Endless:
                    return best._replace(later=error)
                return best
            if step is None:
                return best
            term, cost = step.result, cost + step.cost
            # A silent rewrite only tidies what the rule before it gave, so that rule is shown.
            is_silent = type(step.redex) is Pending and step.redex.op.pacing.silent
            if cause and is_silent and (cost > step.cost or start is cause.result):
                cause = cause._replace(result=term)
            else:
                cause = step

    def _fit(
        self, node: Node, term: Term, around: Coercions, context: Context, cause: Rewriting | None
    ) -> Term | Nearest:
        """Match without rewriting the term as a whole."""
        holes: list[Subterm] = []
        if difference := self._compare(node, term, holes, around):
            unread = 0 if difference.node is node else len(holes)
            miss = Nearest(difference, cause, NIL if unread else term).losing(unread)
            return self._leftmost(miss, holes) if self._thorough and unread and not cause else miss
        if type(term) is not Pending:
            return term
        places = {part: index for index, part in enumerate(term.parts) if not is_value(part)}
        changes: dict[Term, Term] = {}
        for hole in holes:
            inner = inside(term.op, places.get(hole.term, 0), context)
            if hole.term in places:
                found = self._reach(hole.node, hole.term, hole.around, inner, cause)
            else:
                found = self._branch(hole, inner, cause)
            if isinstance(found, Nearest):
                before = term.parts[: places.get(hole.term)]
                is_next = hole.term in places and all(
                    is_value(one) or is_value(changes.get(one, one)) for one in before
                )
                waits = isinstance(found.fault or found.later, OutOfTurn)
                return found._replace(is_early=True) if waits and not is_next else found
            changes[hole.term] = found
        term = replaced(term, changes)
        if term.op.pacing.silent and all(map(is_value, term.parts)):
            with suppress(OutOfTurn):
                tidied = self.rewriter.advance(term)
                self._moves.append(Move(term, context, 1))
                return tidied.result if tidied else term
        return term

    def _compare(
        self, node: Node, term: Term, holes: list[Subterm], around: Coercions
    ) -> Difference | None:
        shape = self.rewriter.shape(term)
        if self._in_quotes:
            quote = next((one for one in peeled(node).core.inner() if type(one) is Quote), None)
            may_be_all = node is not self._whole
            if quote and (exp := self._in_quotes.phrase_fitted(quote, shape, may_be_all)):
                self._comparer.excused = (quote, exp)
        try:
            return self._comparer.compare(node, shape, holes, around)
        finally:
            self._comparer.excused = None

    def _leftmost(self, miss: Nearest, holes: list[Subterm]) -> Nearest:
        """A wrong value before the difference is the fault to mark: it has a rule to show."""
        for hole in holes:
            if hole.node.span.start > miss.difference.node.span.start:
                break
            found = kind_written(hole.node) and self._branch(hole, None, None)
            if isinstance(found, Nearest) and found.step:
                return found.losing(miss.difference.loss - found.difference.loss)
        return miss

    def _branch(self, hole: Subterm, context: Context, cause: Rewriting | None) -> Term | Nearest:
        rewriter = self.rewriter
        limit = rewriter.limit
        rewriter.limit = min(limit, rewriter.used + self._glance)
        try:
            return self._reach(hole.node, hole.term, hole.around, context, cause)
        except LimitError:
            if rewriter.used > limit or self._glance > _GLANCE:
                raise
            self._unsure = True
            return Nearest(Difference(hole.node, hole.term, hole.node.size), cause)
        finally:
            rewriter.limit = limit

    def _unfold(
        self, node: Node, term: Term, context: Context, cause: Rewriting | None, folds: int
    ) -> Term | Nearest:
        """Look in each part in turn, as the machine would come to it."""
        self._comparer.spend()
        best = Nearest(Difference(node, term, node.size + folds + 1), cause)
        if not isinstance(term, Pending):
            return best
        waiting = {index: part for index, part in enumerate(term.parts) if not is_value(part)}
        changes: dict[Term, Term] = {}
        for index, part in waiting.items():
            inner = inside(term.op, index, context)
            found = self._reach(node, part, (), inner, cause, folds - 1)
            if not isinstance(found, Nearest):
                return replaced(term, {**changes, part: found})
            best = min(best, found, key=lambda miss: miss.difference.loss)
            if all(term.op.is_literal(later) for later in waiting if later > index):
                break
            try:
                _, changes[part], cost = self.rewriter.finish(part)
            except LimitError:
                raise
            except EoplError:
                break
            self._moves.append(Move(part, inner, cost))
        return best
