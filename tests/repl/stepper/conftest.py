from contextlib import ExitStack

import pytest

from eopl_repl.repl.stepper.controls import Stepper
from eopl_repl.session.state import Session
from eopl_repl.stepper.walk import walking
from eopl_repl.syntax.rows import Page, plain
from eopl_repl.syntax.source import Source


class Driven(Stepper):
    """A stepper with no terminal."""

    def keys(self, *keys):
        """Each move is run to its end. The word after g, b or / answers the question."""
        for key in keys:
            self.reply(key) if self.question else self.press(key)
            while self.move:
                self.work()
        return self

    def text(self, width=80, height=24):
        return "\n".join(plain(row).rstrip() for row in self.rows(width, height))

    def pane(self, name, width=200):
        """All that it holds, wherever it is scrolled to."""
        content = getattr(self.panes, name).content(Page(width))
        return "\n".join(plain(row) for row in content.rows((0, 0), 10**6))

    @property
    def term(self):
        return self.walk.steps.writer.write(self.walk.line).as_json()["term"]

    @property
    def focus(self):
        return [span.text for span in self.walk.focus()]


@pytest.fixture(scope="session")
def opened():
    """A function from a program and its settings to a stepper, which lasts while `stack` does."""

    def open_(stack, text, session=None, **changes):
        program = (session or Session()).program(Source(text), changes)
        return Driven(stack.enter_context(walking(program)), program.settings.ascii)

    return open_


@pytest.fixture
def step(opened):
    with ExitStack() as stack:
        yield lambda text, **changes: opened(stack, text, **changes)


@pytest.fixture
def double():
    return """\
letrec double(x) =
  if zero?(x)
  then 0
  else -((double -(x,1)), -2)
in (double 3)
"""


@pytest.fixture
def counter():
    return """\
(define (make-counter)
  (let ((count 0))
    (lambda ()
      (set! count (+ 1 count))
      count)))
(define counter (make-counter))
(display (counter))
(counter)
"""
