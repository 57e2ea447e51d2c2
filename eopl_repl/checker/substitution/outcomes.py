"""What comes of matching a written program against a term."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from eopl_repl.checker.substitution.reducing import Reduction
from eopl_repl.derivation.substitution.dialect import NamedBinding, Outline, Part
from eopl_repl.errors import EoplError
from eopl_repl.machine.terms import Expression, Pending
from eopl_repl.machine.values import Environment, Unknown

Bound: TypeAlias = Mapping[str, Unknown]  # two binders that correspond have the same value


class Site(NamedTuple):
    """Where a part of the machine's term is."""

    env: Environment
    bound: Bound = {}


class TermsMatch(NamedTuple):
    term: Part
    lines: int = 0  # of the trace, on the way
    prints: bool = False
    size: int = 1  # of what matched
    remarks: tuple[str, ...] = ()  # on what it took to match
    parameters: tuple[NamedBinding, ...] = ()  # whose values are in it, once for each copy
    late: tuple[NamedBinding, ...] = ()  # those of them that are written as their operands

    def including(self, part: "TermsMatch") -> "TermsMatch":
        return self._replace(
            size=self.size + part.size,
            remarks=self.remarks + part.remarks,
            parameters=self.parameters + part.parameters,
            late=self.late + part.late,
        )


class Mismatch(NamedTuple):
    written: Expression  # the first part that is wrong
    expected: Part
    place: Site
    size: int = 0  # of what matched all the same
    step: Reduction | None = None  # the last rule on the way there
    fault: EoplError | None = None  # the rules end in it
    is_early: bool = False  # it follows, but prints before an operand to its left has


class Unmatched(NamedTuple):
    """A written form, and the built-in's call or the stuck term that does not lead to it."""

    written: Expression
    own: Bound
    redex: Pending
    lines: int = 0  # of the trace, up to the redex's result


def is_nearer(found: Mismatch, best: Mismatch | None, is_leaf: bool, has_moved: bool) -> bool:
    """A number or a name is compared with the value, and else a step is taken to be meant."""
    if best is None or found.size != best.size:
        return best is None or found.size > best.size
    is_result = not isinstance(found.expected, (Expression, Outline))
    return (is_leaf and is_result) or (has_moved and not best.step)
