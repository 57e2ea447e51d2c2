"""The stepper on a terminal: prompt_toolkit reads its keys and paints its rows."""

import asyncio
from functools import partial

from prompt_toolkit.application import Application
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.filters import Condition
from prompt_toolkit.input import Input
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout import (
    BufferControl,
    ConditionalContainer,
    Float,
    FloatContainer,
    Layout,
    UIContent,
    UIControl,
    Window,
)
from prompt_toolkit.layout.processors import BeforeInput
from prompt_toolkit.output import Output

from eopl_repl.repl.stepper.controls import Stepper
from eopl_repl.repl.stepper.keys import BY_NAME
from eopl_repl.repl.style import fragments

_PAUSE = 0.005  # seconds between the slices of a move, in which keys are read
_ESCAPE_WAIT = 0.1  # seconds in which an Escape may turn out to begin an arrow key


class App:
    def __init__(self, stepper: Stepper, keyboard: Input, screen: Output | None = None) -> None:
        self._stepper = stepper
        self._canvas = _RowsControl(stepper)
        self._answer = Buffer(multiline=False)
        self._asking = Condition(lambda: stepper.question is not None)
        self._moving = asyncio.Event()
        prompt = BeforeInput(lambda: stepper.question.prompt if stepper.question else "")
        field = Window(BufferControl(self._answer, [prompt]), height=1, char=" ")
        foot = Float(ConditionalContainer(field, self._asking), bottom=0, left=0, right=0)
        self.application: Application[None] = Application(
            Layout(FloatContainer(Window(self._canvas), [foot]), self._canvas),
            key_bindings=self._bindings(),
            full_screen=True,
            input=keyboard,
            output=screen,
        )
        self.application.ttimeoutlen = _ESCAPE_WAIT

    def run(self) -> None:
        self.application.run(self._start)

    def _start(self) -> None:
        # A fault closes the screen and is reported as in any other command.
        asyncio.get_running_loop().set_exception_handler(
            lambda _, fault: self._exit(fault.get("exception"))
        )
        self.application.create_background_task(self._keep_moving())

    def _exit(self, fault: BaseException | None = None) -> None:
        if self.application.is_running and not self.application.is_done:
            self.application.exit(exception=fault) if fault else self.application.exit()

    async def _keep_moving(self) -> None:
        while await self._moving.wait():
            await asyncio.sleep(_PAUSE)
            self._stepper.work()
            self.application.invalidate()
            if not self._stepper.move:
                self._moving.clear()

    def _bindings(self) -> KeyBindings:
        bindings = KeyBindings()
        for name in (*BY_NAME, "<any>"):
            bindings.add(name, filter=~self._asking, eager=True)(partial(self._press, name))
        for name in ("enter", "c-j", "escape", "c-c", "<sigint>"):
            reply = partial(self._reply, name in ("enter", "c-j"))
            bindings.add(name, filter=self._asking, eager=True)(reply)
        bindings.add("c-z", eager=True)(lambda event: event.app.suspend_to_background())
        bindings.add("c-l", eager=True)(lambda event: event.app.renderer.clear())
        return bindings

    def _press(self, name: str, event: KeyPressEvent) -> None:
        self._stepper.press(name)
        self._catch_up()

    def _reply(self, answered: bool, event: KeyPressEvent) -> None:
        self._stepper.reply(self._answer.text if answered else None)
        self._answer.reset()
        self._catch_up()

    def _catch_up(self) -> None:
        self.application.layout.focus(self._answer if self._asking() else self._canvas)
        if self._stepper.left:
            self._exit()
        elif self._stepper.move:
            self._moving.set()


class _RowsControl(UIControl):
    def __init__(self, stepper: Stepper) -> None:
        self._stepper = stepper

    def is_focusable(self) -> bool:
        return True

    def create_content(self, width: int, height: int) -> UIContent:
        rows = self._stepper.rows(width, height)
        return UIContent(
            lambda index: fragments(rows[index]),
            len(rows),
            show_cursor=False,
        )
