"""The way from the last right line to the next, with each effect in its turn."""

from collections.abc import Iterator
from contextlib import closing, suppress
from typing import NamedTuple

from eopl_repl.checker.terms.nodes import Failure, WordNode, WrittenTerm, kind_written
from eopl_repl.checker.value_of.comparing import Difference, ShapeComparer
from eopl_repl.checker.value_of.loops import Endless
from eopl_repl.checker.value_of.miscopies import miscopy
from eopl_repl.checker.value_of.search import Nearest, Reached, TermSearch
from eopl_repl.checker.value_of.skips import Move
from eopl_repl.checker.value_of.stages import AfterEffect, Position, stages
from eopl_repl.checker.value_of.stores import StoreFacts, StoreFault, Stores
from eopl_repl.checker.value_of.worlds import OutOfTurn, UndoableWorld
from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.shapes import Extension, Form, Shape, Unwrap, Wrap
from eopl_repl.machine.terms import depth_of
from eopl_repl.syntax.recursion import deep_recursion

_BRIEF = 400  # rewrites, which are enough for nearly every step that people write
_WEIGHED = 200  # stages, when looking for the one that a wrong line was meant for
_MOST_LINKS = 1_000_000  # that are put back around the stages' terms, for one line


class Arrival(NamedTuple):
    position: Position
    in_turn: int  # the machine's own rewrites, up to the last effect on the way
    moves: list[Move]  # after those, in any order
    stated: StoreFacts


class StageSearch:
    """Finds a written line from `start`. With no effects, that is all the matcher's work."""

    def __init__(
        self, comparer: ShapeComparer, world: UndoableWorld, stores: Stores, start: Position
    ) -> None:
        self._comparer = comparer
        self._world = world
        self._stores = stores
        self._start = start
        self._tried: list[tuple[AfterEffect, Nearest | StoreFault]] = []
        self._links = 0
        self._miscopy: Difference | None = None

    def seek(self, line: WrittenTerm, matcher: TermSearch) -> Arrival | None:
        """Before a search grows long, the line's expressions are looked for in the program."""
        rewriter, self._miscopy = matcher.rewriter, None
        used, limit = rewriter.used, rewriter.limit
        rewriter.limit = min(limit, used + _BRIEF)
        try:
            return self._seek_by_any_names(line, matcher)
        except LimitError:
            self._miscopy = miscopy(line.node, self._start, self._comparer)
            if self._miscopy:
                return None
            if rewriter.used <= rewriter.limit or rewriter.limit == limit:
                raise
        finally:
            rewriter.limit = limit
        rewriter.used = used
        return self._seek_by_any_names(line, matcher)

    def _seek_by_any_names(self, line: WrittenTerm, matcher: TermSearch) -> Arrival | None:
        with closing(self._comparer.locations.attempts()) as attempts:
            for _ in attempts:
                if found := self._seek(line, matcher):
                    return found
        return None

    def _seek(self, line: WrittenTerm, matcher: TermSearch) -> Arrival | None:
        self._tried, self._links = [], 0
        start = self._start
        ends = type(line.node) is Failure or self._comparer.is_value(line.node)
        stage = AfterEffect(start.term, start.context, start.state, None, 0)
        if not matcher.rewriter.has_effects:
            found = self._try(line, stage, matcher)
            if not matcher.rewriter.has_effects:
                return found
            self._tried = []  # The search has just met a `print`, so it begins again by stages.
        try:
            for stage in stages(start, matcher.rewriter, self._world):
                if not ends and (found := self._try(line, stage, matcher)):
                    return found
        except LimitError:
            raise
        except EoplError as error:
            if type(line.node) is Failure and type(error) is not Endless:
                self._comparer.begin()
                if isinstance(stated := self._check_stores(line), StoreFacts):
                    return Arrival(start, 0, [], stated)
                self._tried = [(stage, stated)]
            elif ends:
                miss = Nearest(Difference(line.node, start.term, 1), None, fault=error)
                self._tried = [(stage, miss)]
            return None
        return self._try(line, stage, matcher) if ends else None

    def nearest(self, line: WrittenTerm, matcher: TermSearch) -> Nearest | StoreFault:
        """What is likeliest to be wrong with a line that was sought in vain."""
        if self._miscopy:
            return Nearest(self._miscopy, None, is_miscopied=True)
        misses = []
        for stage, outcome in self._tried:
            term = stage.term(self._start.context)
            self._world.go_to(stage.state)
            with suppress(LimitError):
                if isinstance(outcome, StoreFault):
                    if isinstance(found := matcher.match(line.node, term, stage.cause), Reached):
                        return outcome
                    outcome = found
                if not (outcome.fault and matcher.rewriter.has_effects):
                    outcome = matcher.nearest(line.node, term, outcome, stage.cause)
            if isinstance(outcome, Nearest):
                misses.append((stage, outcome))
        stage, outcome = min(misses, key=lambda one: _rank(one[1]), default=self._tried[0])
        # The effect to show is the one that gave the value, and not a later one.
        stage, outcome = next((one for one in misses if _same(one[1], outcome)), (stage, outcome))
        self._world.go_to(stage.state)
        return outcome

    def _try(self, line: WrittenTerm, stage: AfterEffect, matcher: TermSearch) -> Arrival | None:
        self._comparer.begin()
        self._world.go_to(stage.state)
        # The stores go first, since they rule out most stages at little cost. That is not so
        # where they give new names to locations, for the term may say better which are meant.
        names = self._comparer.locations
        undone = names.undone
        stated = self._check_stores(line)
        found: Reached | Nearest | StoreFault
        if isinstance(stated, StoreFault) and names.undone == undone:
            found = stated
        else:
            found = self._match(line, stage, matcher)
        if isinstance(found, Reached):
            if names.since(names.settled):
                stated = self._check_stores(line)
            if isinstance(stated, StoreFacts):
                position = self._start._replace(term=found.term, state=stage.state)
                return Arrival(position, stage.cost, found.moves, stated)
            found = stated
        self._tried[_WEIGHED:] = [(stage, found)]
        return None

    def _check_stores(self, line: WrittenTerm) -> StoreFacts | StoreFault:
        with deep_recursion():
            return self._stores.check(line, self._start.state)

    def _match(
        self, line: WrittenTerm, stage: AfterEffect, matcher: TermSearch
    ) -> Reached | Nearest:
        self._links += depth_of(stage.context) - depth_of(self._start.context)
        if self._links > _MOST_LINKS:
            hint = "The step may be wrong. Write some lines in between."
            raise LimitError("Stopped a long search without reaching this", hint=hint)
        return matcher.match(line.node, stage.term(self._start.context), stage.cause)

    def replay(self, arrival: Arrival) -> Iterator[Move]:
        """Its moves, each when the store is ready for it."""
        self._world.go_to(self._start.state)
        if arrival.in_turn:
            yield Move(self._start.term, None, arrival.in_turn)
        self._world.go_to(arrival.position.state)
        yield from arrival.moves


def bare(shape: Shape | None) -> Shape | None:
    while type(shape) is Wrap or type(shape) is Unwrap:
        shape = shape.part
    return shape


def _same(miss: Nearest, other: Nearest | StoreFault) -> bool:
    """Whether both want one number in one place."""
    if isinstance(other, StoreFault) or miss.difference.node is not other.difference.node:
        return False
    wanted = bare(miss.difference.expected), bare(other.difference.expected)
    return type(wanted[0]) is type(wanted[1]) is int and wanted[0] == wanted[1]


def _rank(miss: Nearest) -> tuple[bool, float, bool]:
    """Where the next effect is in the way, or work is left, a later stage has more to say."""
    node, expected, loss = miss.difference[:3]
    is_unfinished = type(expected) is Form and (type(node) is WordNode or bool(kind_written(node)))
    if type(expected) is Extension:
        is_unfinished = any(type(bare(part)) is Form for _, part in expected.bindings)
    return isinstance(miss.fault, OutOfTurn) and not miss.is_early, loss, is_unfinished
