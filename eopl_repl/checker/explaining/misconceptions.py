"""Rules as students misremember them. One is named only if the step is right under it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from eopl_repl.checker.judging.comparing import Around, Comparer
from eopl_repl.checker.judging.rewriting import Foreseen, Rewriter, Step
from eopl_repl.checker.judging.search import Hit, Matcher
from eopl_repl.checker.reading.terms import Node
from eopl_repl.errors import LimitError
from eopl_repl.languages.let.basics import Conditional
from eopl_repl.languages.let.bindings import LetExp, LetStarExp
from eopl_repl.languages.let.environments import EnvCall, Frame, Lookup, extend_env
from eopl_repl.languages.let.procedures import CallExp, LetrecExp
from eopl_repl.machine.terms import Pending, Term, ValueOf, is_value
from eopl_repl.machine.values import Closure, Value
from eopl_repl.machine.world import World

_TRIAL = 3000  # rewrites for each attempt
_SLIPS = 6  # the first few chances to make a slip are each tried alone


class Misconception(NamedTuple):
    advice: str
    # What the term is taken to become, or None where the true rule is used.
    rule: Callable[[ValueOf | Pending, World], Term | None]
    early: bool = False  # it does not wait for the term's parts to have values
    slip: bool = False  # it may be made once, where a belief is held throughout


def _callers_environment(redex: ValueOf | Pending, world: World) -> Term | None:
    if type(redex) is Pending and isinstance(redex.op, CallExp):
        return redex.op.rule(
            redex.parts, redex.env, World(world.settings._replace(scope="dynamic"))
        )
    return None


def _closed_by_caller(redex: ValueOf | Pending, world: World) -> Term | None:
    if type(redex) is Pending and isinstance(op := redex.op, (Lookup, EnvCall)):
        found = op.rule((), redex.env, world)
        if type(found) is Closure:
            return world.new_closure(
                found.code, (op.lookup if isinstance(op, EnvCall) else op).origin
            )
    return None


def _letrec_as_let(redex: ValueOf | Pending, world: World) -> Term | None:
    if type(redex) is ValueOf and isinstance(exp := redex.exp, LetrecExp):
        closures = [world.new_closure(code, redex.env) for code in exp.definitions.values()]
        return ValueOf(exp.body, extend_env(exp.definitions, closures, redex.env, world))
    return None


def _closed_outside(redex: ValueOf | Pending, world: World) -> Term | None:
    if type(redex) is Pending and isinstance(redex.op, (Lookup, EnvCall)):
        return _outside_own_frame(redex.op.rule((), redex.env, world), world)
    return None


def _entered_outside(redex: ValueOf | Pending, world: World) -> Term | None:
    if type(redex) is Pending and isinstance(redex.op, CallExp):
        closure, *arguments = redex.parts
        if outside := _outside_own_frame(closure, world):
            return redex.op.rule([outside, *arguments], redex.env, world)
    return None


def _outside_own_frame(value: Value, world: World) -> Closure | None:
    """A procedure that letrec made, as let would have made it."""
    if type(value) is Closure and isinstance(frame := value.env, Frame) and frame.parent:
        held = frame.find(value.code.label or "", world)
        if type(held) is Closure and held.code is value.code and held.env is frame:
            return world.new_closure(value.code, frame.parent)
    return None


def _let_as_let_star(redex: ValueOf | Pending, world: World) -> Term | None:
    if type(redex) is Pending and type(let := redex.op) is LetExp and len(let.bindings) > 1:
        return ValueOf(LetStarExp(let.span, let.bindings, let.body), redex.env)
    return None


def _other_branch(redex: ValueOf | Pending, world: World) -> Term | None:
    if type(redex) is not Pending:
        return None
    op = redex.op if isinstance(redex.op, Foreseen) else Foreseen(redex.op, {})
    if not isinstance(op.op, Conditional):
        return None
    taken = op.op.rule(redex.parts, redex.env, world).exp
    return op.ahead(ValueOf(next(b for b in op.op.branches() if b is not taken), redex.env))


def _swapped(redex: ValueOf | Pending, world: World) -> Term | None:
    if type(redex) is Pending and len(redex.parts) > 1 and not redex.op.silent:
        *others, left, right = redex.parts
        return Pending(redex.op, redex.env, (*others, right, left))
    return None


_DYNAMIC = (
    "This uses the caller's environment for the body, which is dynamic scope. The body runs in "
    "the environment saved in the procedure, extended with the argument."
)
_LETREC = (
    "This is letrec treated as let. A procedure made by letrec is closed in the environment that "
    "holds its own name, so that it can call itself."
)

MISCONCEPTIONS = (
    Misconception(_DYNAMIC, _callers_environment),
    Misconception(_DYNAMIC, _closed_by_caller),
    Misconception(_LETREC, _letrec_as_let),
    Misconception(_LETREC, _closed_outside),
    Misconception(_LETREC, _entered_outside),
    Misconception(
        "This is let treated as let*. Every right-hand side of a let is evaluated in the "
        "environment outside it, so none sees another's name.",
        _let_as_let_star,
        early=True,
    ),
    # Another slip can give the same line by chance, so these two say only what would give it.
    Misconception(
        "This is what the wrong branch would give. Look again at the value of the test.",
        _other_branch,
        slip=True,
    ),
    Misconception(
        "This is what swapped operands would give. They keep their order in the expression.",
        _swapped,
        early=True,
        slip=True,
    ),
)


class _Mistaken(Rewriter):
    """Follows a misconception at its `only`-th chance, or at every one."""

    def __init__(self, comparer: Comparer, belief: Misconception, only: int | None) -> None:
        super().__init__(comparer.language, comparer.settings._replace(max_steps=_TRIAL))
        self._belief = belief
        self._only = only
        self._altered: dict[Term, Term | None] = {}
        self.chances = 0

    def advance(self, term: ValueOf | Pending, to_value: bool = True) -> Step | None:
        if self._belief.early and (result := self._alter(term)) is not None:
            self._altered[result] = None  # or it would be swapped back
            return Step(term, result, 1)
        return super().advance(term, to_value)

    def _apply(self, redex: ValueOf | Pending) -> Term:
        result = None if self._belief.early else self._alter(redex)
        return super()._apply(redex) if result is None else result

    def _evaluate(self, term: Term) -> Step:
        while True:
            step = self.advance(term)
            assert step is not None
            if is_value(term := step.result):
                return step

    def _alter(self, term: ValueOf | Pending) -> Term | None:
        if term not in self._altered:
            result = self._belief.rule(term, self.world)
            self._altered[term] = result if self._only in (None, self.chances) else None
            self.chances += result is not None
        return self._altered[term]


def misconception(node: Node, term: Term, comparer: Comparer, around: Around) -> str | None:
    """Advice on the misconception under which the rules would lead from `term` to `node`."""
    for belief in MISCONCEPTIONS:
        for rewriter in _attempts(comparer, belief):
            try:
                if type(Matcher(comparer, rewriter, around).match(node, term)) is Hit:
                    return belief.advice
            except LimitError:
                continue
    return None


def _attempts(comparer: Comparer, belief: Misconception) -> Iterator[_Mistaken]:
    for only in range(_SLIPS if belief.slip else 0):
        yield (attempt := _Mistaken(comparer, belief, only))
        if attempt.chances <= only:
            break
    yield _Mistaken(comparer, belief, None)
