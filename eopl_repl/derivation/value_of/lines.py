"""Rewrites gathered into the lines of a `value-of` chain.

In full detail a line is one rewrite. In lecture detail it is as many as the book does at once.
"""

from collections.abc import Iterable, Iterator

from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.run import Rewrite, Run, Start
from eopl_repl.machine.terms import (
    Context,
    Expression,
    Pending,
    ValueOf,
    depth_of,
    hole_of,
    is_value,
    links,
    operation_of,
    outside_of,
)


def lines_of(
    run: Run, detail: str | None = None, events: Iterable[Start | Rewrite] | None = None
) -> Iterator[Line]:
    """The lines, each made when it is asked for. `events` may be a recording of the run's own."""
    lecture = (detail or run.settings.detail) == "lecture"
    gatherer = _RewriteGrouper(iter(run if events is None else events), lecture)
    number = stored = 0
    form = known = -1  # No expression has begun, and not even ρ0 has been named.
    while (ahead := gatherer.look()) is not None:
        number += 1
        if isinstance(ahead, Start):
            gatherer.skip()
            form += 1
            line = Line(number, ahead.term, None, ahead.moment, (), form, known, stored)
        else:
            run.travel(ahead.moment)  # whether an operand is simple can depend on bindings
            rewrites = gatherer.line()
            last = rewrites[-1]
            line = Line(number, last.term, last.context, last.moment, rewrites, form, known, stored)
        known, stored = line.moment.frames, line.moment.stores
        yield line


class _RewriteGrouper:
    def __init__(self, events: Iterator[Start | Rewrite], lecture: bool) -> None:
        self._events = events
        self._lecture = lecture
        self._ahead: Start | Rewrite | None = None
        self._taken: list[Rewrite] = []

    def look(self) -> Start | Rewrite | None:
        while self._ahead is None:
            event = next(self._events, None)
            if event is None:
                break
            if not (self._lecture and _is_literal(event)):
                self._ahead = event
        return self._ahead

    def skip(self) -> None:
        self._ahead = None

    def line(self) -> list[Rewrite]:
        self._taken = []
        first = self._next()
        assert first is not None
        # A simple expression is finished in one line, unless it is the whole program.
        if self._lecture and _is_simple(first) and (first.before or not first.unfolds):
            self._finish_operands(first.depth)
        else:
            self._take(first)
            if self._lecture:
                self._go_into(first)
                self._run_on(first)
        while (tidy := self._next()) and tidy.op.pacing.silent and not tidy.unfolds:
            self._take(tidy)
        if (
            self._lecture
            and type(term := self._taken[-1].term) is Pending
            and term.op.pacing.routine
        ):
            self._finish_routine(self._taken[-1].context)
        return self._taken

    def _next(self) -> Rewrite | None:
        last = self._taken[-1] if self._taken else None
        if last and last.context is None and is_value(last.term):
            return None  # Looking further would begin the next top-level expression.
        ahead = self.look()
        return ahead if isinstance(ahead, Rewrite) else None

    def _take(self, rewrite: Rewrite) -> None:
        self._taken.append(rewrite)
        self.skip()

    def _finish_operands(self, depth: int) -> None:
        """Take the rewrites that bring each simple operand at this depth to its value."""
        while (first := self._next()) and first.depth == depth and _is_simple(first):
            while rewrite := self._next():
                # The operand failed, and a handler took over.
                if depth_of(rewrite.context) < rewrite.depth:
                    return
                self._take(rewrite)
                if rewrite.depth <= depth and is_value(rewrite.term):
                    break

    def _finish_routine(self, context: Context) -> None:
        """Take rewrites until the form that began the routine has its value, or a call begins."""
        routines = [link for link in links(context) if operation_of(link).pacing.routine]
        floor = depth_of(outside_of(routines[-1]) if routines else context)
        while rewrite := self._next():
            if rewrite.context is not rewrite.before or rewrite.call:
                return
            self._take(rewrite)
            if rewrite.depth <= floor and is_value(rewrite.term):
                return

    def _run_on(self, first: Rewrite) -> None:
        while first.op.pacing.minor and (rewrite := self._next()) and rewrite.op.pacing.minor:
            self._take(rewrite)

    def _go_into(self, rewrite: Rewrite) -> None:
        """Take the rewrites that the lecture does in the same line as unfolding a form."""
        while isinstance(exp := rewrite.op, Expression) and rewrite.unfolds:
            env, depth = rewrite.redex.env, rewrite.depth
            if exp.pacing.eager and all(operand.is_simple(env) for operand in exp.operands):
                self._finish_operands(depth + 1)
                if (rule := self._next()) and rule.depth == depth:
                    self._take(rule)
            if exp.pacing.eager:
                inner = self._next()
                if self._taken[-1] is rewrite and inner and sets_out_to_change(inner):
                    self._take(rewrite := inner)
                    continue
            if exp.pacing.eager or not exp.pacing.runs_on:
                return
            self._finish_operands(depth + 1)
            inner = self._next()
            if not (inner and inner.depth > depth and inner.unfolds) or _is_eager(inner):
                return
            self._take(rewrite := inner)


def sets_out_to_change(rewrite: Rewrite) -> bool:
    return rewrite.unfolds and rewrite.redex.exp.pacing.changes_store  # type: ignore[union-attr]


def _is_simple(rewrite: Rewrite) -> bool:
    redex = rewrite.redex
    return isinstance(redex, ValueOf) and redex.exp.is_simple(redex.env)


def _is_eager(rewrite: Rewrite) -> bool:
    return isinstance(rewrite.redex, ValueOf) and rewrite.redex.exp.pacing.eager


def _is_literal(event: Start | Rewrite) -> bool:
    """Whether the event only evaluates a constant that the lecture already shows as its value."""
    if isinstance(event, Start) or event.before is None:
        return False
    op, index = hole_of(event.before)
    return op.is_literal(index)
