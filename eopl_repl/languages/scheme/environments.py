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
    shown = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..."
    return UnboundError(f"No binding for {shown}", span, _hint(name, env, keywords))


def _hint(name: str, env: Environment, keywords: list[str]) -> str | None:
    if name in ("else", "=>"):
        return f"{name} belongs in a clause of cond or case: check the parentheses."
    if name in ("put", "get"):
        return (
            "SICP leaves put and get until section 3.3.3. "
            "Meanwhile, write (define put 2d-put!) and (define get 2d-get)."
        )
    if name.endswith("?") and frame_of(name[:-1], env):  # a question would read as the same name
        return f"There is a binding for {name[:-1]}, without the question mark."
    *own, library = env.frames()
    names = [known for frame in own for known in frame.bindings]
    if len(name) > 2:  # any shorter name is near some built-in one
        names += [*library.bindings, *keywords]
    return did_you_mean(name, names)
