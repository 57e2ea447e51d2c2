"""How an operation's rewrites are gathered into the lines of a trace. It never changes a value."""

from typing import NamedTuple


class Pacing(NamedTuple):
    # A silent rewrite only tidies the term, so it shares the line of the rewrite before it.
    silent: bool = False
    # An invisible rewrite leaves the term looking the same, so no view shows it.
    invisible: bool = False
    # A minor rewrite is bookkeeping, so the lecture does a run of them in one line.
    minor: bool = False
    # The lecture shows what a routine waits for, such as a file's definitions, as one line.
    routine: bool = False
    # A tree has a judgement for the operation in any detail, as it has for each `value-of`.
    is_judgement: bool = False
    # The lecture writes a number among the operation's parts as its value from the start.
    shows_literals: bool = False

    # The rest count only where the operation is a form, and so is unfolded.

    # The lecture unfolds and finishes an eager form in one line, if its operands are simple.
    eager: bool = False
    # The lecture's line that unfolds such a form goes on into its operands.
    runs_on: bool = False
    # The lecture's line for an eager form runs on into such a form, and stops before the change.
    changes_store: bool = False


OWN_LINE = Pacing()
SILENT = Pacing(silent=True)
INVISIBLE = Pacing(invisible=True)
MINOR = Pacing(minor=True)
EAGER = Pacing(eager=True)
RUNS_ON = Pacing(runs_on=True)
