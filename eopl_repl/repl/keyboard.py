"""What the terminal does with keys while no prompt is reading them."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def interrupts(allowed: bool) -> Iterator[None]:
    """Whether Ctrl-C raises KeyboardInterrupt.

    It must not while prompt_toolkit starts or stops, where it would print a traceback.
    """
    before = signal.getsignal(signal.SIGINT)
    try:
        allow_interrupts(allowed)
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def allow_interrupts(allowed: bool) -> None:
    def handle(number: int, frame: object) -> None:
        # People press Ctrl-C many times. The second must not cut short the tidying after the first.
        if allowed and not isinstance(sys.exception(), KeyboardInterrupt):
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, handle)


@contextmanager
def no_echo() -> Iterator[None]:
    """Keys pressed during a run, Ctrl-C among them, must not be written into its output."""
    if sys.platform == "win32":  # its console echoes only while a line is being read
        yield
        return
    import termios

    before = termios.tcgetattr(sys.stdin)
    flags = before[3] & ~termios.ECHO
    termios.tcsetattr(sys.stdin, termios.TCSANOW, [*before[:3], flags, *before[4:]])
    try:
        yield
    finally:
        with suppress(termios.error):  # the terminal may have gone
            termios.tcsetattr(sys.stdin, termios.TCSANOW, before)
