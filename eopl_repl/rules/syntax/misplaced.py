"""A repetition that stands around a frame, where it belongs inside the frame's brackets."""

import re

from eopl_repl.errors import RulesError
from eopl_repl.rules.syntax.nodes import Sides
from eopl_repl.syntax.source import Span

_VAR, _VAL = r"(?P<var>\w+)\s*", r"\s*(?P<val>[^\[\]{}]{1,200})"
_ENV = r"\s*(?P<env>(?:ρ|rho|[st]?env)\w*)"
_SPELLINGS = (
    rf"\{{\s*\[{_VAR}={_VAL}\]\s*\}}[*+]{_ENV}",  # {[var=val]}*ρ
    rf"\{{\s*\[{_VAR}={_VAL}\]{_ENV}\s*\}}[*+]",  # {[var=val]ρ}*
    rf"\[{_VAR}={_VAL}\][*+]{_ENV}",  # [var=val]*ρ
    rf"\[\{{{_VAR}\}}[*+]\s*=\s*\{{{_VAL}\}}[*+]\]{_ENV}",  # [{var}*={val}*]ρ
)


def misplaced_repetition(stretch: Span) -> RulesError | None:
    """It shows up as some other fault, such as one operand too many, which this one replaces."""
    source, start, end = stretch
    for spelling in _SPELLINGS:
        if found := re.compile(spelling).search(source.text, start, end):
            frame = f"[{{{found['var']}={found['val'].strip()}}}*]{found['env']}"
            hint = f"Repeat the binding, inside the brackets: {frame}"
            place = Span(source, *found.span())
            return RulesError("This repetition is in the wrong place", place, hint)
    return None


def misplaced_in(sides: Sides) -> RulesError | None:
    left, right, where = sides
    last = where[-1] if where else right or left
    return misplaced_repetition(left.span.to(last.span))
