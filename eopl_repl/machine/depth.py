"""The error for a recursion that is too deep, which names the procedure at fault."""

from collections import Counter
from itertools import islice

from eopl_repl.errors import LimitError
from eopl_repl.machine.terms import Context, links
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings

_SAMPLE = 100  # pending computations asked whose they are


def too_deep(context: Context, settings: Settings) -> LimitError:
    owners = Counter(_owner(link[1]) for link in islice(links(context), _SAMPLE))
    name = next((name for name, _ in owners.most_common() if name), None)
    return LimitError(
        f"The recursion {f'of {name} ' if name else ''}is too deep: "
        f"over {settings.max_depth:,} computations are pending",
        hint=f"Does {name or 'it'} reach a base case? If it does, raise max-depth.",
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
