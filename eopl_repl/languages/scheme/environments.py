"""Finding a name's frame. Built-in procedures sit in an unnamed frame behind GE, shown as GE."""

from eopl_repl.errors import UnboundError, did_you_mean
from eopl_repl.languages.scheme.unsupported import unsupported
from eopl_repl.machine.values import UNNAMED, Environment, Value
from eopl_repl.syntax.source import Span

_LONGEST_NAME = 80  # in a message


def frame_of(name: str, env: Environment | None) -> Environment | None:
    """The first frame that binds the name."""
    while env is not None and name not in env.bindings:
        env = env.parent
    return env


def value_in(name: str, env: Environment | None) -> Value | None:
    frame = frame_of(name, env)
    return frame.bindings[name] if frame else None


def global_env(env: Environment) -> Environment:
    return env.frames()[-2]


def is_library(frame: Environment) -> bool:
    return frame.number == UNNAMED


def unbound(name: str, span: Span | None, env: Environment, keywords: list[str]) -> UnboundError:
    if missing := unsupported(name):
        return UnboundError(missing.summary(name), span, missing.hint)
    if name in ("else", "=>"):
        hint: str | None = f"{name} belongs in a clause of cond or case: check the parentheses."
    else:
        *own, library = env.frames()
        names = [known for frame in own for known in frame.bindings]
        if len(name) > 2:  # any shorter name is near some built-in one
            names += [*library.bindings, *keywords]
        hint = did_you_mean(name, names)
    shown = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..."
    return UnboundError(f"No binding for {shown}", span, hint)
