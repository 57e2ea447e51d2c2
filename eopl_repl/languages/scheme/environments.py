"""Finding a name's frame. Built-in procedures sit in an unnamed frame behind GE, shown as GE."""

from typing import Any, NamedTuple

from eopl_repl.errors import UnboundError, did_you_mean
from eopl_repl.languages.scheme.unsupported import unsupported
from eopl_repl.machine.values import UNNAMED, Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.syntax.source import Span

_LONGEST_NAME = 80  # in a message


class BuiltIns(Environment):
    """The frame behind GE and behind each module. Its bindings are shared by every session."""

    __slots__ = ("modules", "world")

    def __init__(self, bindings: dict[str, Value], world: World) -> None:
        super().__init__(bindings, None)
        self.world = world
        self.modules: dict[str, TopFrame] = {}  # the frames of those that have run, by name


class TopFrame(Environment):
    """GE, or a module's frame. An imported name is bound in both frames, and they change as one."""

    __slots__ = ("added_below", "ever_bound", "imports", "module", "readers")

    def __init__(self, parent: Environment, number: int = UNNAMED) -> None:
        super().__init__({}, parent, number)
        self.module: Any = None
        self.imports: dict[str, Origin | None] = {}  # None once it has been defined here
        self.readers: dict[str, list[Origin]] = {}  # where each name has been imported to
        self.added_below: set[str] = set()  # the names that `define` has put in a frame inside it
        # those and its own names, which is all that can hide a built-in
        self.ever_bound: set[str] = set()

    def sharers(self, name: str) -> list["Origin"]:
        readers = self.readers.get(name, ())
        return [one for one in readers if imported(one.frame, one.name) == (self, name)]


class Origin(NamedTuple):
    """A binding, as one module shares it with another."""

    frame: Environment
    name: str


def imported(frame: Environment, name: str) -> Origin | None:
    return frame.imports.get(name) if type(frame) is TopFrame else None


def define_in(frame: Environment, name: str, value: Value, world: World) -> None:
    """The only way for a frame to gain a name once it is made."""
    top = global_env(frame)
    top.ever_bound.add(name)
    if frame is not top:
        top.added_below.add(name)
    elif name in top.imports:
        world.set_item(top.imports, name, None)
    world.set_item(frame.bindings, name, value)


def frame_of(name: str, env: Environment | None) -> Environment | None:
    """The first frame that binds the name."""
    while env is not None and name not in env.bindings:
        env = env.parent
    return env


def value_in(name: str, env: Environment | None) -> Value | None:
    frame = frame_of(name, env)
    return frame.bindings[name] if frame else None


def global_env(env: Environment) -> TopFrame:
    """GE, or the frame of the module that it is in."""
    frame: Any = env
    while type(frame) is not TopFrame:
        frame = frame.parent
    return frame


def built_ins(env: Environment) -> BuiltIns:
    return next(frame for frame in env.frames() if type(frame) is BuiltIns)


def is_library(frame: Environment) -> bool:
    return type(frame) is BuiltIns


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
    for frame in env.frames():
        if frame.procedure and name in getattr(frame.procedure.code, "let_names", ()):
            return (
                f"A let binds {name} only in its body, not in the procedures that it binds. "
                "For a procedure that calls itself, use letrec."
            )
    for title, frame in built_ins(env).modules.items():
        if name in frame.bindings and not imported(frame, name):
            return f"The module {title} defines it. Check its provide, and the require here."
    # "Did you mean x?" would seem to suggest the same name.
    if name.endswith("?") and frame_of(name[:-1], env):
        return f"There is a binding for {name[:-1]}, without the question mark."
    *own, library = env.frames()
    names = [known for frame in own for known in frame.bindings]
    if len(name) > 2:  # any shorter name is near some built-in one
        names += [*library.bindings, *keywords]
    return did_you_mean(name, names)
