"""The machine, asked about one place in a term at a time."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, TypeVar, cast

from eopl_repl.checker.value_of.loops import Fingerprints, LoopWatch
from eopl_repl.checker.value_of.worlds import PureWorld, UndoableWorld
from eopl_repl.errors import EoplError, LimitError
from eopl_repl.languages.checkable import Checkable
from eopl_repl.machine.limits import too_long
from eopl_repl.machine.loop import Event, rewrite
from eopl_repl.machine.shapes import Form, Reason, Shape, Unwrap, Wrap
from eopl_repl.machine.terms import (
    Context,
    Expression,
    Operation,
    Pending,
    Result,
    Term,
    ValueOf,
    is_value,
)
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.numerals import bits_of

Same = TypeVar("Same")

_MOST_BITS = 2**17  # of a number: repeated squaring would outlast any limit on steps


Branch = tuple[Expression, Environment]


class Rewriting(NamedTuple):
    """`cost` rewrites, of which the last turned `redex` into `result`."""

    redex: ValueOf | Pending
    result: Term
    cost: int

    @property
    def value(self) -> Value:
        """The result of rewrites that were taken to the end."""
        return cast("Value", self.result)


class RewrittenBranches(Operation):
    """An operation whose branches were rewritten before it chose one of them."""

    def __init__(self, op: Operation, branches: Mapping[Branch, Term]) -> None:
        self.op: Operation = op.underlying
        self.branches = branches
        self.name, self.span, self.pacing = op.name, op.span, op.pacing

    @property
    def underlying(self) -> Operation:
        return self.op

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Result:
        return self.ahead(self.op.rule(values, env, world))

    def untaken(self, values: Sequence[Value], env: Environment) -> Term | None:
        return self.ahead(self.op.untaken(values, env))

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return self._throughout(self.op.notation(parts, env, settings), parts)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return self.op.reasons(values, env, result, settings)

    def ahead(self, branch: Same) -> Same | Term:
        if isinstance(branch, ValueOf):
            return self.branches.get((branch.exp, branch.env), branch)
        return branch

    def _throughout(self, shape: Shape, parts: Sequence[Shape]) -> Shape:
        if any(shape is part for part in parts):
            return shape
        if type(shape) is Form:
            return Form(*[self._throughout(item, parts) for item in shape.items])
        if isinstance(shape, (Wrap, Unwrap)):
            return shape._replace(part=self._throughout(shape.part, parts))
        return self.ahead(shape)


def replaced(term: Pending, changes: Mapping[Term, Term]) -> Pending:
    """The term with some of the terms that its notation shows replaced."""
    parts = [part if is_value(part) else changes.get(part, part) for part in term.parts]
    own = {part for part in term.parts if not is_value(part)}
    branches = {old: new for old, new in changes.items() if old not in own and new is not old}
    if not branches:
        return Pending(term.op, term.env, parts)
    known = term.op.branches if isinstance(term.op, RewrittenBranches) else {}
    ahead = {key: now if is_value(now) else branches.pop(now, now) for key, now in known.items()}
    ahead |= {(old.exp, old.env): new for old, new in branches.items() if type(old) is ValueOf}
    return Pending(RewrittenBranches(term.op, ahead), term.env, parts)


class Rewriter:
    """A fault in the program is raised, and so is `Endless`. No answer is worked out twice.

    That is sound because it has no effects: at one, it raises `OutOfTurn`. Only `events` has them.
    """

    def __init__(self, language: Checkable, settings: Settings) -> None:
        self.language = language
        self.settings = settings
        self.world = PureWorld(settings._replace(max_steps=0))
        self.fingerprints = Fingerprints(language, settings)
        self.used = 0
        self.limit = settings.max_steps or float("inf")
        self._next: dict[Term, Rewriting] = {}
        # For a search within a frame: the search of the whole environment.
        self._whole: dict[Term, ValueOf | Pending] = {}
        self._last: dict[Term, Rewriting | EoplError] = {}

    @property
    def has_effects(self) -> bool:
        """Whether order matters. In a language without state, it does once a `print` is met."""
        return self.language.has_effects or self.world.has_refused

    def forget(self) -> None:
        self._next.clear()
        self._whole.clear()
        self._last.clear()

    def shape(self, term: Term) -> Shape:
        if type(term) is ValueOf:
            return term.exp.value_of_notation(term.env)
        if type(term) is Pending:
            return term.notation(self.settings)
        return term

    def advance(self, term: ValueOf | Pending, to_value: bool = True) -> Rewriting | None:
        """The next rewrite of the whole term, after all that its parts need.

        None where that could give only a value, and no value is wanted.
        """
        if not to_value and type(self.shape(term)) is Wrap:
            return None
        if term not in self._next:
            if within := self.language.within_frame(term):
                self._whole[within] = self._whole.get(term, term)
            step = Rewriting(term, within, 0) if within else self._rewrite(term)
            self._next[term] = (
                step._replace(redex=self._whole[term]) if term in self._whole else step
            )
        return self._next[term]

    def events(self, term: Term, context: Context, world: UndoableWorld) -> Iterator[Event]:
        """The machine's own run, in its own order."""
        return rewrite(term, world, context=context)

    def first(self, term: Term, world: World) -> Rewriting | None:
        """The one rewrite that the machine would make next, if it can make any."""
        with suppress(EoplError):
            for redex, _, result, _ in rewrite(term, world):
                return Rewriting(redex, result, 1)
        return None

    def finish(self, term: ValueOf | Pending) -> Rewriting:
        """All the way to its value."""
        if term not in self._last:
            try:
                self._last[term] = self._evaluate(term)
            except LimitError:
                raise
            except EoplError as error:
                self._last[term] = error
        if isinstance(outcome := self._last[term], EoplError):
            raise outcome.with_traceback(None)
        return outcome

    def _rewrite(self, term: ValueOf | Pending) -> Rewriting:
        cost = 1
        if type(term) is Pending:
            values = list(term.parts)
            for index, part in enumerate(values):
                if not is_value(part):
                    _, values[index], more = self.finish(part)
                    cost += more
            term = Pending(term.op, term.env, values)
        result = self._apply(term)
        self.count(result)
        return Rewriting(term, result, cost)

    def _apply(self, redex: ValueOf | Pending) -> Term:
        return next(rewrite(redex, self.world))[2]

    def _evaluate(self, term: Term) -> Rewriting:
        step, cost = None, 0
        while not is_value(term) and term in self._next:
            step = self._next[term]
            term, cost = step.result, cost + step.cost
        if step and is_value(term):
            return step._replace(cost=cost)
        watch = LoopWatch(self.fingerprints)
        for event in rewrite(term, self.world):
            cost += 1
            self.count(event[2])
            watch.see(event[2], event[3])
        return Rewriting(event[0], event[2], cost)

    def count(self, result: Term) -> None:
        self.used += 1
        if self.used > self.limit:
            summary = f"Stopped after {self.settings.max_steps:,} steps without reaching this"
            raise LimitError(summary, hint=f"The step may be wrong. {too_long(self.settings).hint}")
        if isinstance(result, (int, Fraction)) and bits_of(result) > _MOST_BITS:
            raise LimitError("A number grew too large to check")
