"""What the checker finds in a file: the verdict of each derivation, and the mark of each line."""

from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.checker.marks import MARKS, VERDICTS, Jump, Mark, Verdict, VerdictName, problems_in
from eopl_repl.checker.mistakes import lines_named
from eopl_repl.errors import EoplError, count


class Report(NamedTuple):
    verdicts: Sequence[Verdict]  # There is at least one.
    others: Sequence[Mark] = ()  # of the lines that are in no derivation
    passed: Sequence[int] = ()  # the lines with words that were passed over
    is_in_comments: bool = False

    @property
    def name(self) -> VerdictName:
        names = [Verdict(self.others, complete=True).name, *(one.name for one in self.verdicts)]
        return min(names, key=VERDICTS.index)

    @property
    def valid(self) -> bool:
        return self.name in ("right", "unfinished")

    @property
    def marks(self) -> list[Mark]:
        """One for each line. Where a line has several terms, it is the worst of theirs."""
        marks = [*(mark for verdict in self.verdicts for mark in verdict.marks), *self.others]
        marks.sort(key=lambda mark: (mark.line, MARKS.index(mark.name), not mark.problem))
        by_line: dict[int, Mark] = {}
        for mark in marks:
            if mark.line:  # A file that cannot be opened has no lines.
                by_line.setdefault(mark.line, mark)
        return list(by_line.values())

    @property
    def first_problem(self) -> Mark | None:
        firsts = [problem for verdict in self.verdicts for problem in verdict.problems[:1]]
        return next(iter(problems_in([*firsts, *self.others])), None)

    @property
    def steps(self) -> int:
        return sum(len(verdict.right_steps) for verdict in self.verdicts)

    @property
    def jump(self) -> Jump | None:
        jumps = [verdict.jump for verdict in self.verdicts if verdict.jump]
        return max(jumps, key=lambda jump: jump.skipped, default=None)

    @property
    def status(self) -> int:
        problem = self.first_problem and self.first_problem.problem
        return problem.status if isinstance(problem, EoplError) else int(not self.valid)

    @property
    def notes(self) -> list[str]:
        notes = ["The work is read from the comments."] if self.is_in_comments else []
        if self.passed:
            notes.append(f"Words are passed over on {lines_named(self.passed)}.")
        return notes

    @property
    def tally(self) -> str:
        right = sum(verdict.valid for verdict in self.verdicts)
        return f"Right: {right:,} of {count(len(self.verdicts), 'derivation')}."

    @property
    def message(self) -> str:
        problem = self.first_problem
        own = [one for one in self.verdicts if problem is None or problem in one.marks]
        if problem is None and len(own) > 1:
            each = [f"From line {one.first_line}: {_message(one)}" for one in own]
            return " ".join([self.tally, *each, *self.notes])
        finding = problem.message if problem else own[0].finding
        return " ".join([finding, *(own[0].notes if own else ()), *self.notes])

    def as_json(self) -> dict[str, object]:
        complete = all(verdict.complete for verdict in self.verdicts)
        return _fields(
            self.name, complete, self.first_problem, self.message, self.steps, self.jump
        ) | {
            "passed_over": list(self.passed),
            "derivations": [_derivation_fields(verdict) for verdict in self.verdicts],
            "marks": [mark.as_json() for mark in self.marks],
        }


def _message(verdict: Verdict) -> str:
    return " ".join([verdict.finding, *verdict.notes])


def _derivation_fields(verdict: Verdict) -> dict[str, object]:
    problem, steps = next(iter(verdict.problems), None), len(verdict.right_steps)
    fields = _fields(
        verdict.name, verdict.complete, problem, _message(verdict), steps, verdict.jump
    )
    first_line = verdict.first_line if verdict.kind else None
    return {"first_line": first_line, **fields, "assumed": list(verdict.notes)}


def _fields(
    name: VerdictName,
    complete: bool,
    first: Mark | None,
    message: str,
    steps: int,
    jump: Jump | None,
) -> dict[str, object]:
    """Those that a file and a derivation both have."""
    error = first.problem if first and isinstance(first.problem, EoplError) else None
    return {
        "valid": name in ("right", "unfinished"),
        "complete": complete and error is None,
        "line": (first.place or first.line or None) if first else None,
        "message": message,
        "steps": steps,
        "jump": jump and jump._asdict(),
        "error": error and error.as_json(),
        "verdict": name,
    }
