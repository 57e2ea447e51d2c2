"""One program's typing: its judgements, their type variables and equations, and the solution."""

import re
import sys
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.clock import check_time
from eopl_repl.machine.shapes import Equation
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span
from eopl_repl.types.blame import failure
from eopl_repl.types.terms import AS_STATED, Constructed, Type, Variable, resolved
from eopl_repl.types.unifier import TypeEquation, Unifier, UnifierStep
from eopl_repl.types.writing import WHOLE, InOrder, written

EVALUATOR = "type-of"
TENV = "tenv"

# The unit of work is a visit to one part of a type.
_FREE_WORK, _WORK_PER_CHARACTER = 1_500_000, 40
_SECOND_TRY = 10  # times the work of the first
_UNTIMED = 20_000  # between two looks at the clock


class TypeJudgement:
    """`(type-of <<exp>> tenv) = type`. A tenv binds names to types and schemes."""

    __slots__ = ("equations", "exp", "premises", "rule", "tenv", "type")

    def __init__(self, exp: Expression, tenv: Environment) -> None:
        self.exp = exp
        self.tenv = tenv
        self.type = Variable(of=exp)
        self.rule = ""
        self.premises: list[TypeJudgement] = []
        self.equations: list[TypeEquation] = []


class Inference:
    """A language states it, in preorder. Then it is solved once, by `steps` or by `solve`."""

    def __init__(self, exp: Expression, tenv: Environment, settings: Settings) -> None:
        self.root = TypeJudgement(exp, tenv)
        self.judgements: list[TypeJudgement] = []
        self.bound: list[Variable] = []  # tf, tx: those of the program's variables
        self.numbered: list[Variable] = []  # t0, t1: those of its expressions, then any others
        self.unifier = Unifier(lambda: self.number(Variable()), self.spend)
        self.error: EoplError | None = None
        self.advice: Callable[[], str | None] = lambda: None  # a better hint, should it fail
        self._taken: Counter[str] = Counter()
        self._work = self._cleared = 0
        size = exp.span.end - exp.span.start if exp.span else 0
        allowed = max(_FREE_WORK + _WORK_PER_CHARACTER * size, settings.max_steps or 0)
        self._allowed = sys.maxsize if settings.max_steps == 0 else allowed

    def number(self, variable: Variable) -> Variable:
        variable.name = f"t{len(self.numbered)}"
        self.numbered.append(variable)
        return variable

    def name_after(self, variable: Variable, word: Span, text: str) -> None:
        """A second x has tx', a third tx'', and a later one tx'4."""
        name = f"t{text}"
        earlier = self._taken[name]
        if re.fullmatch(rf"{TENV}[0-9]*", name):  # A type environment has that name.
            earlier += 1
        self._taken[name] += 1
        variable.name = name + ("'" * earlier if earlier < 3 else f"'{earlier + 1}")
        variable.of = word
        self.bound.append(variable)

    def limit_to(self, other: "Inference") -> None:
        """For a second try that only looks for a hint, and so must not take much longer."""
        self._allowed = min(self._allowed, _UNTIMED + _SECOND_TRY * other._work)

    def spend(self, work: int) -> None:
        self._work += work
        if self._work > self._cleared:
            if self._work > self._allowed:
                raise LimitError(
                    "Stopped at too much work on the types of this program",
                    self.root.exp.span,
                    "A type can double in size with each let. max-steps 0 lifts the limit.",
                )
            check_time()
            self._cleared = min(self._allowed, self._work + _UNTIMED)

    @cached_property
    def equations(self) -> list[TypeEquation]:
        """As the book does, it leaves out one such as the int = int of a number in -(x,1)."""
        return [one for each in self.judgements for one in each.equations if not _is_idle(one)]

    def steps(self) -> Iterator[UnifierStep]:
        """If the last one fails, `error` says why."""
        for step in self.unifier.steps(self.equations):
            if step.fails:
                self.error = failure(step)
                self.error.hint = self.advice() or self.error.hint
            yield step

    def solve(self) -> Type:
        """The program's type. It raises the error, if there is none."""
        for _ in self.steps():
            pass
        if self.error:
            raise self.error
        return self.root.type

    def answer(self) -> str:
        """The type as it is printed, once it is solved."""
        return written(self.root.type, InOrder(), most=WHOLE)


class Typist(ABC):
    """A language's `type-of`."""

    @abstractmethod
    def initial_tenv(self, env: Environment, settings: Settings) -> Environment:
        """tenv0: the types of what a program starts with. It serves one inference."""

    @abstractmethod
    def infer(self, exp: Expression, tenv: Environment, settings: Settings) -> Inference:
        """Stated, and still to be solved. It raises an unbound name, or a form with no rule."""

    @abstractmethod
    def equations(self) -> Sequence[Equation]:
        """For `:rules`."""


def _is_idle(equation: TypeEquation) -> bool:
    if not isinstance(equation.right, (Variable, Constructed)):
        return False
    left, right = resolved(equation.left, AS_STATED), resolved(equation.right, AS_STATED)
    is_constant = isinstance(left, Constructed) and not left.parts
    return left is right or (is_constant and left.name == right.name and type(right) is Constructed)
