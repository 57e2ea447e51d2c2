"""Rules as students misremember them. One is named only if the step is right under it."""

from collections.abc import Iterator

from eopl_repl.checker.judging.comparing import Around, Comparer
from eopl_repl.checker.judging.rewriting import Rewriter, Step
from eopl_repl.checker.judging.search import Hit, Matcher
from eopl_repl.checker.reading.terms import Node
from eopl_repl.errors import EoplError
from eopl_repl.languages.checkable import Misconception
from eopl_repl.machine.terms import Pending, Term, ValueOf, is_value
from eopl_repl.machine.world import World

_TRIAL = 3000  # rewrites for each attempt
_SLIPS = 6  # the first few chances to make a slip are each tried alone


def _other_branch(redex: ValueOf | Pending, world: World) -> Term | None:
    return redex.op.untaken(redex.parts, redex.env) if type(redex) is Pending else None


def _swapped(redex: ValueOf | Pending, world: World) -> Term | None:
    if type(redex) is Pending and len(redex.parts) > 1 and not redex.op.silent:
        *others, left, right = redex.parts
        return Pending(redex.op, redex.env, (*others, right, left))
    return None


# These can happen in any equation. Another slip can give the same line by chance, so they say only
# what would give it.
_IN_ANY_RULE = (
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
    for belief in (*comparer.language.misconceptions(), *_IN_ANY_RULE):
        for rewriter in _attempts(comparer, belief):
            try:
                if type(Matcher(comparer, rewriter, around).match(node, term)) is Hit:
                    return belief.advice
            except EoplError:  # a limit, or a term that the belief has made senseless
                continue
    return None


def _attempts(comparer: Comparer, belief: Misconception) -> Iterator[_Mistaken]:
    for only in range(_SLIPS if belief.slip else 0):
        yield (attempt := _Mistaken(comparer, belief, only))
        if attempt.chances <= only:
            break
    yield _Mistaken(comparer, belief, None)
