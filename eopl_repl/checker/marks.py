"""The mark of each line, and the verdict that a derivation's marks add up to."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, TypeAlias

from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.errors import EoplError, LimitError, count
from eopl_repl.machine.clock import check_time

MarkName: TypeAlias = Literal["wrong", "unread", "right", "given", "words"]
VerdictName: TypeAlias = Literal["wrong", "unread", "unfinished", "right"]
Problem: TypeAlias = Mistake | EoplError

# The worst comes first. It is the one that a row or a file takes, where it has several.
MARKS: Sequence[MarkName] = ("wrong", "unread", "right", "given", "words")
VERDICTS: Sequence[VerdictName] = ("wrong", "unread", "unfinished", "right")


class Mark(NamedTuple):
    line: int
    name: MarkName
    problem: Problem | None = None  # of a line that is wrong or unread
    remark: str = ""  # on any other line
    skipped: int | None = None  # of a right step: the lines of the trace that it leaves out
    place: int | None = None  # the line to report, where that is not the line of the mark
    is_definition: bool = False  # It is a `where`, `Let` or `store` row.
    is_restated: bool = False  # It is right as it says just what the line above says.

    @property
    def message(self) -> str:
        return self.problem.message if self.problem else self.remark

    def as_json(self) -> dict[str, object]:
        return {"line": self.line, "mark": self.name, "message": self.message}


def mark_of(problem: Problem, line: int) -> Mark:
    if not isinstance(problem, Mistake):
        return Mark(line, "unread", problem)
    try:
        check_time()
    except LimitError as error:  # The judge may have taken the end of its time for a fault.
        return Mark(line, "unread", error)
    return Mark(line, "wrong", problem)


def problems_in(marks: Iterable[Mark]) -> list[Mark]:
    """In the order of the text, but with mere doubts after all the others."""
    faulty = [mark for mark in marks if mark.problem]
    return sorted(faulty, key=lambda mark: (isinstance(mark.problem, Doubt), mark.line))


class Jump(NamedTuple):
    line: int
    skipped: int


class Verdict(NamedTuple):
    """Of one derivation."""

    marks: Sequence[Mark]
    complete: bool = False  # its last line is an answer, right or not
    ending: str = ""  # a sentence on where it ends
    notes: Sequence[str] = ()  # sentences on what was assumed
    ends_in_error: bool = False  # it rightly says that the program fails, which finishes it too
    kind: str | None = None  # as `--ask` names it; None where no derivation could be found

    @property
    def is_tree(self) -> bool:
        return self.kind in ("tree", "type")

    @property
    def name(self) -> VerdictName:
        names = {mark.name for mark in self.marks}
        if "wrong" in names:
            return "wrong"
        if "unread" in names:
            return "unread"
        return "right" if self.complete or self.ends_in_error else "unfinished"

    @property
    def valid(self) -> bool:
        return self.name in ("right", "unfinished")

    @property
    def problems(self) -> list[Mark]:
        return problems_in(self.marks)

    @property
    def right_steps(self) -> list[Mark]:
        """A chain's count ends at its first problem. A tree's judgements have no such order."""
        steps = []
        for mark in self.marks:
            if mark.problem and not isinstance(mark.problem, Doubt) and not self.is_tree:
                break
            if mark.skipped is not None:
                steps.append(mark)
        return steps

    @property
    def jump(self) -> Jump | None:
        """The biggest."""
        jumps = sorted(Jump(mark.line, mark.skipped) for mark in self.right_steps if mark.skipped)
        return max(jumps, key=lambda jump: jump.skipped, default=None)

    @property
    def first_line(self) -> int:
        """Definitions may stand above it."""
        lines = [mark.line for mark in self.marks if not mark.is_definition]
        return min(lines) if self.is_tree else lines[0]

    @property
    def finding(self) -> str:
        if self.problems:
            return self.problems[0].message
        steps = len(self.right_steps)
        counted = {0: "There is no step yet", 1: "The one step follows", 2: "Both steps follow"}
        sentences = [counted.get(steps, f"All {steps:,} steps follow") + ".", self.ending]
        if self.jump:
            skipped = count(self.jump.skipped, "line")
            sentences.append(
                f"The biggest jump is to line {self.jump.line}, which skips {skipped}."
            )
        elif steps:
            sentences.append("No step skips a line.")
        return " ".join(sentences)
