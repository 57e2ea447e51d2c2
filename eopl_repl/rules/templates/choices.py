"""The templates that choose what to do next: `if` and `match`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eopl_repl.errors import NoMatchError
from eopl_repl.machine.pacing import EAGER
from eopl_repl.machine.shapes import Bare, Form, Reason, Shape, Unwrap
from eopl_repl.machine.terms import Result, Term
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.expval import describe, kind_of
from eopl_repl.rules.runtime.kinds import BOOL
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.template import Compound, Survey, Template


@dataclass(eq=False, repr=False)
class If(Compound):
    """With `nonzero`, the test is `(not (zero? a))`: a number as a truth takes no step."""

    branches: list[Template]
    nonzero: bool

    pacing = EAGER

    def __post_init__(self) -> None:
        self.tails = self.branches

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        return self.branches[0 if values[0] else 1].enter(names, env, world)

    def untaken(self, values: list[Value], names: Names, env: Environment) -> Term | None:
        return self.branches[1 if values[0] else 0].term(names, env)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        test = Form("not", Form("zero?", parts[0])) if self.nonzero else parts[0]
        return Form("if", test, *[branch.shape(names, env) for branch in self.branches])

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        test = self.first.operand(names)
        outcome = Unwrap(kind_of(values[0]) or BOOL, values[0])
        return [Reason(self.rule, [Bare(test) if test else "the test", " is ", outcome], weight=2)]


class MatchClause(NamedTuple):
    pattern: Shape
    fits: Callable[[Sequence[Value], Names], bool]  # It adds what the pattern's names stand for.
    depths: Mapping[str, int]  # of the repetitions around each of those names
    body: Template

    def spelled(self, names: Names) -> Names:
        """Those of its body, while each that it binds stands for its own spelling."""
        return names.adding({name: _nested(name, depth) for name, depth in self.depths.items()})


def _nested(name: str, depth: int) -> object:
    return [_nested(name, depth - 1)] if depth else name


@dataclass(eq=False, repr=False)
class Match(Compound):
    """`(match term (pattern term) ...)` goes on with the first clause whose pattern fits."""

    clauses: Sequence[MatchClause]

    def __post_init__(self) -> None:
        self.tails = [clause.body for clause in self.clauses]

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        for clause in self.clauses:
            if clause.fits(values, inner := names.adding({})):
                return clause.body.enter(inner, env, world)
        raise NoMatchError(f"No case of {self.rule} fits {describe(values[0])}")

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        clauses = [
            Form(clause.pattern, clause.body.shape(clause.spelled(names), env))
            for clause in self.clauses
        ]
        return Form("match", *parts, *clauses)

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        for slot, its in self.waits_for(names):
            slot.template.survey(its, found)
        for clause in self.clauses:
            clause.body.survey(clause.spelled(names), found)
        return ()
