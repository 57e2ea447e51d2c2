"""The stepper's speed and size: a key press with a full redraw, and 100,000 recorded lines.

Each program is measured in a process of its own, so that its memory is its own.
"""

import asyncio
import io
import resource
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import perf_counter
from typing import NamedTuple

from prompt_toolkit.application.current import set_app
from prompt_toolkit.data_structures import Size
from prompt_toolkit.input import DummyInput
from prompt_toolkit.output.vt100 import Vt100_Output

from eopl_repl.repl.stepper.app import App
from eopl_repl.repl.stepper.controls import Stepper
from eopl_repl.session.state import Session
from eopl_repl.stepper.walk import walking
from eopl_repl.syntax.source import Source

NEAR, FAR = 10, 100_000  # lines
PRESSES = 20  # forward, and as many back
SCREEN = Size(rows=24, columns=80)

PROGRAMS = {
    "deep recursion": (
        "letrec",
        "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double 50000)",
    ),
    "Scheme loop with set!": (
        "scheme",
        "(define count 0) (define (loop) (set! count (+ count 1)) (loop)) (loop)",
    ),
}


class Figures(NamedTuple):
    near_ms: float  # the median key press at line NEAR
    far_ms: float  # and at line FAR
    slowest_ms: float  # of all those presses
    megabytes: float  # the growth of the process while FAR lines are recorded
    seconds: float  # to record them


def measure() -> dict[str, Figures]:
    # A spawned process would begin with this one's peak memory as its own.
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        return dict(zip(PROGRAMS, pool.map(_figures, PROGRAMS), strict=True))


def _figures(name: str) -> Figures:
    lang, text = PROGRAMS[name]
    with walking(Session().program(Source(text), {"lang": lang})) as walk:
        stepper = Stepper(walk, ascii=False)
        _go_to(stepper, NEAR)
        near = asyncio.run(_presses(stepper))
        size, began = _megabytes(), perf_counter()
        _go_to(stepper, FAR)
        seconds = perf_counter() - began
        far = asyncio.run(_presses(stepper))
        size = _megabytes() - size
    return Figures(statistics.median(near), statistics.median(far), max(near + far), size, seconds)


def _go_to(stepper: Stepper, line: int) -> None:
    stepper.go_to(str(line))
    while stepper.move:
        stepper.work()
    assert stepper.walk.number == line, stepper.remark


async def _presses(stepper: Stepper) -> list[float]:
    """Milliseconds from each key to the last byte of a screen that is painted from scratch."""
    terminal = Vt100_Output(io.StringIO(), lambda: SCREEN, term="xterm", enable_cpr=False)
    application = App(stepper, DummyInput(), terminal).application
    times = []
    with set_app(application):
        for key in ["right"] * PRESSES + ["left"] * PRESSES:
            began = perf_counter()
            stepper.press(key)
            application.render_counter += 1
            application.renderer.reset()
            application.renderer.render(application, application.layout)
            times.append(1000 * (perf_counter() - began))
    return times


def _megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    for name, found in measure().items():
        print(
            f"{name}: a key takes {found.near_ms:.1f} ms at line {NEAR} and {found.far_ms:.1f} ms "
            f"at line {FAR:,} (slowest {found.slowest_ms:.1f} ms); "
            f"{FAR:,} lines take {found.megabytes:.0f} MB and {found.seconds:.1f} s to record"
        )
