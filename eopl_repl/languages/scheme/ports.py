"""Ports: the console, and strings to read or write. There are no file ports."""

from collections.abc import Callable
from typing import cast

from eopl_repl.errors import WrongTypeError
from eopl_repl.languages.scheme.data import Marker, Opaque, affordable
from eopl_repl.languages.scheme.dynamic.parameters import BuiltInParameter
from eopl_repl.languages.scheme.primitives import TYPES, checked, satisfying
from eopl_repl.machine import costs
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World

EOF = Marker("eof")


class Port(Opaque):
    is_open = True

    def close(self, world: World) -> None:
        world.set_field(self, "is_open", False)

    def check_open(self) -> None:
        if not self.is_open:
            raise WrongTypeError("the port is closed")


class OutputPort(Port):
    def __init__(self) -> None:
        # The last piece, the length so far, and the pieces before it: one change to undo a write.
        self.pieces: tuple[str, int, object] = ("", 0, None)

    def written(self) -> str:
        return "#<output-port:string>"

    def put(self, world: World, text: str) -> None:
        self.check_open()
        world.set_field(self, "pieces", (text, affordable(self.pieces[1] + len(text)), self.pieces))

    def is_mid_line(self, world: World) -> bool:
        return self.pieces[0][-1:] not in ("", "\n")

    def text(self, world: World) -> str:
        world.charge(self.pieces[1])
        texts, pieces = [], self.pieces
        while pieces:
            text, _, pieces = pieces  # type: ignore[assignment]
            texts.append(text)
        return "".join(reversed(texts))


class _Console(OutputPort):
    """Every session shares the console, so its state is kept in each session's world."""

    def written(self) -> str:
        return "#<console>"

    def close(self, world: World) -> None:
        pass

    def put(self, world: World, text: str) -> None:
        world.write(text)
        world.extras["mid-line"] = not text.endswith("\n")

    def is_mid_line(self, world: World) -> bool:
        return bool(world.extras.get("mid-line"))


class InputPort(Port):
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0

    def written(self) -> str:
        return "#<input-port:string>"

    def take(self, world: World, end: int) -> str:
        """Read the text up to `end`, and move past it."""
        text = self.text[self.position : end]
        if text:
            world.charge(len(text))
            world.set_field(self, "position", self.position + len(text))
        return text


class _Keyboard(InputPort):
    """Standard input is always at its end, so that a run repeats and can be stepped back."""

    def written(self) -> str:
        return "#<input-port:stdin>"

    def close(self, world: World) -> None:
        pass


CONSOLE = _Console()
TYPES["port"] = satisfying("an output port", lambda v: isinstance(v, OutputPort))
TYPES["input-port"] = satisfying("an input port", lambda v: isinstance(v, InputPort))


def _only(word: str) -> Callable[[Value], Value]:
    return lambda value: checked(word, value)


OUTPUT = BuiltInParameter("current-output-port", CONSOLE, _only("port"))
ERRORS = BuiltInParameter("current-error-port", CONSOLE, _only("port"))
INPUT = BuiltInParameter("current-input-port", _Keyboard(""), _only("input-port"))


def emit(world: World, text: str, port: OutputPort | None = None) -> None:
    if text:
        world.charge(costs.of_printing(text))
        sink_of(world, port).put(world, text)


def sink_of(world: World, port: OutputPort | None) -> OutputPort:
    return port or cast(OutputPort, OUTPUT.value(world))


def source_of(world: World, port: InputPort | None) -> InputPort:
    port = port or cast(InputPort, INPUT.value(world))
    port.check_open()
    return port
