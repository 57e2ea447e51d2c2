"""Rules as students misremember them. One is named only if the step is right under it."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, pairwise
from typing import NamedTuple, cast

from eopl_repl.checker.value_of.rewriting import Rewriter, Rewriting
from eopl_repl.checker.value_of.stages import plugged
from eopl_repl.checker.value_of.worlds import OrderedEffect, UndoableWorld
from eopl_repl.languages.checkable import Checkable, Misconception
from eopl_repl.machine.loop import Event, rewrite
from eopl_repl.machine.terms import Context, Pending, Term, ValueOf, is_value, links
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings

_TRIAL = 3000  # rewrites for each attempt
_SLIPS = 6  # the first few chances to make a slip are each tried alone


def _other_branch(redex: ValueOf | Pending, world: World) -> Term | None:
    return redex.op.untaken(redex.values, redex.env) if type(redex) is Pending else None


def _swapped(redex: ValueOf | Pending, world: World) -> Term | None:
    if type(redex) is Pending and len(redex.parts) > 1 and not redex.op.pacing.silent:
        *others, left, right = redex.parts
        return Pending(redex.op, redex.env, (*others, right, left))
    return None


def _stale(age: int, redex: ValueOf | Pending, world: World) -> Term | None:
    """What a read would have given, before its location's last `age` changes."""
    if not isinstance(world, UndoableWorld) or world.effect is not OrderedEffect.READ:
        return None
    now = world.state
    found = [next(rewrite(redex, world))[2]]
    for state in islice(now.back_to(), _TRIAL):
        if state.earlier and len(found) <= age:
            world.go_to(state.parent or state)
            if (old := next(rewrite(redex, world))[2]) is not found[-1]:
                found.append(old)
    world.go_to(now)
    return found[age] if len(found) > age else None


def _last_part_first(redex: ValueOf | Pending, world: World) -> Term | None:
    """All but the first, from right to left."""
    parts = list(redex.parts) if type(redex) is Pending and isinstance(world, UndoableWorld) else []
    waiting = [index for index, part in enumerate(parts) if not is_value(part)]
    if type(redex) is not Pending or len(waiting) < 2:
        return None
    for index in waiting[:0:-1]:
        *_, last = islice(rewrite(parts[index], world), _TRIAL)
        if last[3] is not None:
            return None
        parts[index] = last[2]
    return Pending(redex.op, redex.env, parts)


_STALE = (
    "This is what a stale value would give. A location holds what was last put in it, "
    "so read it in the latest store."
)
_ABOUT_EFFECTS = (
    Misconception(
        "This is what effects out of order would give. Operands are evaluated from left to right, "
        "each after all the effects of the one before it.",
        _last_part_first,
        early=True,
        slip=True,
    ),
    *(Misconception(_STALE, partial(_stale, age), slip=True) for age in (1, 2, 3)),
)

# These can happen in any equation. Another slip can give the same line by chance, so they say only
# what would give it.
_IN_ANY_RULE = (
    Misconception(
        "This is what the wrong branch would give. Look again at the value of the test.",
        _other_branch,
        slip=True,
    ),
    Misconception(
        "This is what swapped operands would give. They keep their order in the expression.",
        _swapped,
        early=True,
        slip=True,
    ),
)


class _MistakenRewriter(Rewriter):
    """Follows a misconception at its `only`-th chance, or at every one."""

    def __init__(
        self, language: Checkable, settings: Settings, belief: Misconception, only: int | None
    ) -> None:
        super().__init__(language, settings._replace(max_steps=_TRIAL))
        self._belief = belief
        self._only = only
        self._altered: dict[Term, Term | None] = {}
        self._chances = self.most_chances = 0

    def events(self, term: Term, context: Context, world: UndoableWorld) -> Iterator[Event]:
        chances = 0  # its own, whatever a search between two events has tried
        if self._belief.early and type(term) is Pending:  # it is begun already
            self._chances = 0
            self._altered.clear()
            state = world.state
            if (altered := self._alter(term, world)) is None:
                world.go_to(state)
            chances, begun = self._chances, term
            if altered is not None:
                yield begun, context, (term := altered), context
        while True:
            self._chances = chances
            self._altered.clear()
            event = self._event(term, context, world)
            chances = self._chances
            _, _, term, context = event
            yield event

    def _event(self, term: Term, context: Context, world: UndoableWorld) -> Event:
        """The true rewrite, unless the belief has another for it."""
        before = world.state
        event = redex, around, result, _ = next(rewrite(term, world, context=context))
        after = world.state
        meant: list[Term] = [redex]
        if self._belief.early:  # its chance comes as a form is begun
            meant = [redex, result] if type(redex) is ValueOf else []
        for one in meant:
            world.go_to(before)
            if not is_value(one) and (altered := self._alter(one, world)) is not None:
                return redex, around, altered, around
        world.go_to(after)
        return event

    def advance(self, term: ValueOf | Pending, to_value: bool = True) -> Rewriting | None:
        if self._belief.early and (result := self._alter(term, self.world)) is not None:
            self._altered[result] = None  # or it would be swapped back
            return Rewriting(term, result, 1)
        return super().advance(term, to_value)

    def _apply(self, redex: ValueOf | Pending) -> Term:
        result = None if self._belief.early else self._alter(redex, self.world)
        return super()._apply(redex) if result is None else result

    def _evaluate(self, term: Term) -> Rewriting:
        while True:
            step = self.advance(cast("ValueOf | Pending", term))
            assert step is not None
            if is_value(term := step.result):
                return step

    def _alter(self, term: ValueOf | Pending, world: World) -> Term | None:
        if term not in self._altered:
            result = self._belief.rule(term, world)
            self._altered[term] = result if self._only in (None, self._chances) else None
            self._chances += result is not None
            self.most_chances = max(self.most_chances, self._chances)
        return self._altered[term]


class TrueJump(NamedTuple):
    """A `raise` or a `throw`, as the true rules make it."""

    redex: ValueOf | Pending
    before: Context
    term: Term
    after: Context

    @property
    def handler(self) -> Context:
        """The pending `try` that it goes to. That is the last link that it drops."""
        for link, outer in pairwise([*links(self.before), None]):
            if outer is self.after:
                return link
        return self.before


class JumpBelief(NamedTuple):
    advice: str
    lands: Callable[[TrueJump], tuple[Term, Context]]  # where it is taken to go on


def _in_raisers_environment(jump: TrueJump) -> tuple[Term, Context]:
    term = jump.term
    if type(term) is Pending:
        term = Pending(term.op, jump.redex.env, term.parts)
    return term, jump.after


_KEPT = (
    "This keeps the pending work. A raise drops all of it up to the nearest try, and the try "
    "too. A throw drops all of it, for what its continuation saved."
)
# No equation says where a jump lands, so these cannot be files.
_ABOUT_JUMPS = (
    JumpBelief(
        "This keeps the try. A handler runs in place of its try, so a raise in the handler goes "
        "to the next try out.",
        lambda jump: (jump.term, jump.handler),
    ),
    JumpBelief(_KEPT, lambda jump: (jump.term, jump.before)),
    JumpBelief(_KEPT, lambda jump: (plugged(jump.term, jump.before, jump.handler), jump.after)),
    JumpBelief(
        "This drops too much. What is pending outside the try, or outside the letcc, still waits "
        "for the value.",
        lambda jump: (jump.term, None),
    ),
    JumpBelief(
        "This runs the handler in the raiser's environment. A handler runs in the environment of "
        "its try, with its variable added.",
        _in_raisers_environment,
    ),
)


class _JumpingElsewhere(Rewriter):
    """Follows the true rules, but for where a jump lands."""

    def __init__(self, language: Checkable, settings: Settings, belief: JumpBelief) -> None:
        super().__init__(language, settings._replace(max_steps=_TRIAL))
        self._belief = belief
        self.has_jumped = False

    def events(self, term: Term, context: Context, world: UndoableWorld) -> Iterator[Event]:
        while True:
            redex, before, term, context = next(rewrite(term, world, context=context))
            if context is not before:
                self.has_jumped = True
                term, context = self._belief.lands(TrueJump(redex, before, term, context))
            yield redex, before, term, context


def mistaken(
    language: Checkable, settings: Settings, has_effects: bool, is_backwards: bool
) -> Iterator[tuple[str, Rewriter]]:
    """Each misconception's advice, with each way in which a student might have followed it."""
    for jump in _ABOUT_JUMPS if has_effects else ():
        yield jump.advice, (jumping := _JumpingElsewhere(language, settings, jump))
        if not jumping.has_jumped:
            break
    # An early equation begins its form again, which would explain any line that goes backwards.
    beliefs = [one for one in language.misconceptions() if not (one.early and is_backwards)]
    if has_effects:
        beliefs += _ABOUT_EFFECTS
    for belief in (*beliefs, *_IN_ANY_RULE):
        for only in range(_SLIPS if belief.slip else 0):
            yield belief.advice, (attempt := _MistakenRewriter(language, settings, belief, only))
            if attempt.most_chances <= only:
                break
        yield belief.advice, _MistakenRewriter(language, settings, belief, None)
