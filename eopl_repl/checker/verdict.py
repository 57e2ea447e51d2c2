"""What the checker finds: of one derivation, and of a file of them."""

from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.checker.mistakes import Mistake
from eopl_repl.errors import EoplError, count, one_of

_LISTED = 12  # stretches of rows that are named as passed over


class Jump(NamedTuple):
    line: int
    skipped: int


class Verdict(NamedTuple):
    """Of one derivation."""

    problem: Mistake | EoplError | None = None
    line: int | None = None  # where the step with the problem begins
    complete: bool = False
    steps: int = 0  # that are right
    jump: Jump | None = None  # the biggest
    ending: str = ""  # a sentence on where it ends
    first: int = 0  # the line where the derivation begins
    notes: Sequence[str] = ()  # sentences on what was assumed
    passed: Sequence[int] = ()  # lines with words that its judge passed over

    @property
    def valid(self) -> bool:
        return self.problem is None

    @property
    def status(self) -> int:
        return self.problem.status if isinstance(self.problem, EoplError) else int(not self.valid)

    @property
    def message(self) -> str:
        return " ".join([self.finding, *self.notes])

    @property
    def finding(self) -> str:
        if self.problem:
            return self.problem.message
        counted = {0: "There is no step yet", 1: "The one step follows", 2: "Both steps follow"}
        pace = " No step skips a line." if self.steps else ""
        if self.jump:
            skipped = count(self.jump.skipped, "line")
            pace = f" The biggest jump is to line {self.jump.line}, which skips {skipped}."
        return f"{counted.get(self.steps, f'All {self.steps:,} steps follow')}. {self.ending}{pace}"

    def as_json(self) -> dict[str, object]:
        error = self.problem if isinstance(self.problem, EoplError) else None
        return {
            "valid": self.valid,
            "complete": self.complete,
            "line": self.line,
            "message": self.message,
            "steps": self.steps,
            "jump": self.jump and self.jump._asdict(),
            "error": error and error.as_json(),
        }


class Report(NamedTuple):
    """Of a file, which has at least one verdict."""

    verdicts: Sequence[Verdict]
    passed: Sequence[int] = ()  # the lines with words that were passed over
    is_in_comments: bool = False
    idle: Sequence[int] = ()  # the lines like x = 11, which look as if they said more than they do

    @property
    def whole(self) -> Verdict:
        """The file as one: its first problem, all its right steps and its biggest jump."""
        if len(self.verdicts) == 1:
            return self.verdicts[0]._replace(notes=[*self.verdicts[0].notes, *self.notes])
        faulty = next((one for one in self.verdicts if not one.valid), Verdict())
        jumps = [one.jump for one in self.verdicts if one.jump]
        return faulty._replace(
            complete=all(one.complete for one in self.verdicts),
            steps=sum(one.steps for one in self.verdicts),
            jump=max(jumps, key=lambda jump: jump.skipped, default=None),
            notes=[*faulty.notes, *self.notes],
        )

    @property
    def notes(self) -> list[str]:
        notes = ["The work is read from the comments."] * self.is_in_comments
        if self.passed:
            notes.append(f"Words are passed over on {lines_named(self.passed)}.")
        if self.idle:
            where = lines_named(self.idle)
            notes.append(
                f"On {where}, = only gives a name. It binds no variable, and is not checked."
            )
        return notes

    @property
    def tally(self) -> str:
        right = sum(one.valid for one in self.verdicts)
        return f"Right: {right:,} of {count(len(self.verdicts), 'derivation')}."

    def as_json(self) -> dict[str, object]:
        whole = self.whole
        found = whole.as_json()
        if len(self.verdicts) > 1 and whole.valid:
            each = [f"From line {one.first}: {one.message}" for one in self.verdicts]
            found["message"] = " ".join([self.tally, *each, *self.notes])
        return found | {
            "passed_over": list(self.passed),
            "derivations": [
                {"first_line": one.first or None, **one.as_json(), "assumed": list(one.notes)}
                for one in self.verdicts
            ],
        }


def lines_named(numbers: Sequence[int]) -> str:
    """As in lines 1-3, 7 and 9."""
    known = set(numbers)
    lines = sorted(known)
    firsts = [line for line in lines if line - 1 not in known]
    lasts = [line for line in lines if line + 1 not in known]
    named = [f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True)]
    if len(named) > _LISTED:
        named[_LISTED:] = ["more"]
    return ("lines " if lines[1:] else "line ") + one_of(named).replace(" or ", " and ")
