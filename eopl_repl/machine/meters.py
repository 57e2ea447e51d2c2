"""What counts against `max-steps` and `max-depth`. The loop tells a meter what it does."""

from collections import Counter
from itertools import islice

from eopl_repl.errors import LimitError
from eopl_repl.machine.terms import (
    Context,
    Pending,
    Term,
    depth_of,
    env_of,
    is_value,
    links,
    operation_of,
)
from eopl_repl.machine.values import Environment
from eopl_repl.machine.world import World

_SAMPLE = 100  # A message names the commonest procedure among this many pending computations.
_SUMS = 12  # Compiled code does not count this many nested sums as pending, so neither do we.


class Meter:
    def descended(self, context: Context, world: World) -> None:
        """One more computation is pending."""

    def rewriting(self, world: World) -> None:
        """A redex is about to be rewritten."""

    def rewritten(self, term: Term, context: Context, world: World) -> Term:
        """A rule has given this term. The run goes on with the term that this returns."""
        return term


class _Watched(Meter):
    """A watched run keeps or shows every rewrite, so every rewrite counts as a step."""

    def descended(self, context: Context, world: World) -> None:
        _check_depth(context, world)

    def rewriting(self, world: World) -> None:
        world.step()


class _Unwatched(Meter):
    """An unwatched run counts only rules that leave more to evaluate, so a sum is free."""

    def descended(self, context: Context, world: World) -> None:
        _check_depth(context, world, _SUMS)  # an equation may unfold for ever, and reach no rule

    def rewritten(self, term: Term, context: Context, world: World) -> Term:
        if not is_value(term) and not is_value(term := go_on(term, world)):
            _check_depth(context, world)
        return term


WATCHED, UNWATCHED = _Watched(), _Unwatched()


def go_on(term: Term, world: World) -> Term:
    """Count a step for a term that a rule has left to evaluate, unless it has a short cut."""
    if type(term) is Pending and term.op.at_once is not None:
        return term.op.at_once(world)
    world.step()
    return term


def _check_depth(context: Context, world: World, spare: int = 0) -> None:
    most = world.settings.max_depth
    if not (context and most and depth_of(context) > most + spare):
        return
    owners = Counter(_owner(env_of(link)) for link in islice(links(context), _SAMPLE))
    name = next((name for name, _ in owners.most_common() if name), None)
    raise LimitError(
        f"The recursion {f'of {name} ' if name else ''}is too deep: "
        f"over {most:,} computations are pending",
        operation_of(context).span,
        f"Does {name or 'it'} reach a base case? If it does, raise max-depth.",
    )


def _owner(env: Environment | None) -> str | None:
    """The name of the procedure whose body is evaluated in `env`."""
    for _ in range(_SAMPLE):
        if env is None:
            break
        if env.procedure and env.procedure.code.label:
            return env.procedure.code.label
        env = env.parent
    return None
