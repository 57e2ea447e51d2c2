"""The real program on a pseudo-terminal, and the screen that a user would see.

with Terminal(tmp_path) as terminal:
    terminal.wait_for_prompt()
    terminal.enter("-(7,2)")
    terminal.wait_for_line("5")
"""

import os
import re
import sys
import time

import pytest

pexpect = pytest.importorskip("pexpect")
pyte = pytest.importorskip("pyte")
if sys.platform == "win32":
    pytest.skip("Windows has no pseudo-terminals", allow_module_level=True)

ENTER, TAB, ESCAPE, BACKSPACE = "\r", "\t", "\x1b", "\x7f"
UP, DOWN, RIGHT, LEFT = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
CTRL_C, CTRL_D, CTRL_R = "\x03", "\x04", "\x12"

PATIENCE = 60  # seconds; only a failing test waits this long
_UNSET = ("NO_COLOR", "FORCE_COLOR", "COLUMNS", "LINES", "PYTHONIOENCODING", "PYTHONUTF8")


def pasted(text):
    """As a terminal with bracketed paste sends it."""
    return f"\x1b[200~{text}\x1b[201~"


class Terminal:
    """Runs `eopl ARGUMENTS` in `folder`, which is also its home and holds its data folder."""

    def __init__(self, folder, *arguments, columns=80, rows=24, env=None, stdout=None):
        self.screen = pyte.Screen(columns, rows)
        self.received = ""  # everything so far, with its escape sequences
        self._stream = pyte.Stream(self.screen)
        command = [sys.executable, "-m", "eopl_repl", *map(str, arguments)]
        if stdout:
            command = ["/bin/sh", "-c", 'exec "$@" > "$0"', str(stdout), *command]
        self.process = pexpect.spawn(
            command[0],
            command[1:],
            cwd=str(folder),
            env={
                **{name: value for name, value in os.environ.items() if name not in _UNSET},
                "HOME": str(folder),
                "XDG_DATA_HOME": str(folder / "data"),
                "TERM": "xterm-256color",
                "LC_ALL": "C.UTF-8",
                "PROMPT_TOOLKIT_NO_CPR": "1",
                **(env or {}),
            },
            dimensions=(rows, columns),
            encoding="utf-8",
            codec_errors="replace",
        )
        self.process.delaybeforesend = None

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.close(force=True)

    @property
    def lines(self):
        return [line.rstrip() for line in self.screen.display]

    @property
    def text(self):
        return "\n".join(self.lines).rstrip()

    @property
    def before_cursor(self):
        return self.screen.display[self.screen.cursor.y][: self.screen.cursor.x]

    def cell(self, text):
        """The first character of the last `text` on the screen, with its `fg`, `bold` and so on."""
        row = max(number for number, line in enumerate(self.lines) if text in line)
        return self.screen.buffer[row][self.lines[row].rindex(text)]

    def send(self, keys):
        self.process.send(keys)

    def enter(self, line):
        self.send(line + ENTER)

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        self.process.setwinsize(rows, columns)

    def wait_until(self, condition, what="the condition"):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if self.process.eof() or time.monotonic() > deadline:
                pytest.fail(f"Waited in vain for {what}. The screen:\n{self.text}")
            self._read()

    def wait_for(self, text):
        self.wait_until(lambda: text in self.text, repr(text))

    def wait_for_line(self, line):
        self.wait_until(lambda: line in self.lines, f"the line {line!r}")

    def wait_for_prompt(self):
        """Until the cursor stands at an empty prompt. Wait for an entry's output first."""
        self.wait_until(lambda: re.fullmatch(r"[\w+]+> ", self.before_cursor), "the prompt")

    def wait_for_exit(self):
        """The exit status."""
        self.wait_until(self.process.eof, "the exit")
        return self.process.wait()

    def _read(self):
        try:
            data = self.process.read_nonblocking(65536, timeout=0.05)
        except (pexpect.TIMEOUT, pexpect.EOF):
            return
        self.received += data
        self._stream.feed(data)
