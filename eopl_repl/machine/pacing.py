"""How an operation's steps are gathered into the lines of a trace. It never changes a value."""

from typing import NamedTuple


class Pacing(NamedTuple):
    silent: bool = False  # It only tidies the term, so it shares the line before it.
    minor: bool = False  # It is bookkeeping, so the lecture does a run of such steps in one line.
    eager: bool = False  # As a form, it takes one line of the lecture if its operands are simple.
    runs_on: bool = False  # As a form, the line that unfolds it goes on into its operands.
    changes_store: bool = False  # An eager form around it stops before the change.
    shows_literals: bool = False  # The lecture writes a number in it as its value from the start.


OWN_LINE = Pacing()
SILENT = Pacing(silent=True)
MINOR = Pacing(minor=True)
EAGER = Pacing(eager=True)
