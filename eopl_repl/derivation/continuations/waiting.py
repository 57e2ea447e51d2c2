"""Where an equation waits for another evaluation. Each such place has a continuation's name."""

from collections.abc import Iterator
from functools import cache

from eopl_repl.rules.rule import Rule
from eopl_repl.rules.syntax.patterns import metas
from eopl_repl.rules.templates.binding import Evaluate
from eopl_repl.rules.templates.operations import Series
from eopl_repl.rules.templates.template import (
    Compound,
    ControlEffect,
    Repeated,
    Template,
    templates_of,
    unrepeated,
)

END = "end-cont"

# The book's names, by rule and position. The last name serves any further operand.
BOOKS_NAMES = {
    "if": ("if-test-cont",),
    "let": ("let-exp-cont",),
    "call": ("rator-cont", "rand-cont"),
    "app": ("rator-cont", "rand-cont"),
    "try": ("try-cont",),
}


def names_for(rule: str, position: int) -> list[str]:
    """The names of a frame: first the one that we print, then others that a student may use."""
    stem = rule.removesuffix("?") or rule
    made = [f"{one}{'-' if one[-1].isdigit() else ''}{position}-cont" for one in (stem, rule)]
    return [*BOOKS_NAMES.get(rule, ())[:position][-1:], *made]


@cache
def uses_continuation(template: Template) -> bool:
    """Whether the template's value may arrive through `apply-cont`, so that its user must wait."""
    is_transfer = template.control not in (None, ControlEffect.HANDLES)
    return is_transfer or any(map(uses_continuation, _tails(template)))


@cache
def is_simple(template: Template) -> bool:
    """Whether the template is simple in the sense of chapter 6: it needs no continuation."""
    return not any(map(uses_continuation, template.within))


def position_of(operand: Template) -> int:
    """The operand's number among those that its equation waits for. A repetition counts once."""
    return _positions(operand.equation)[operand]


@cache
def _positions(rule: Rule) -> dict[Template, int]:
    """Operands are numbered as in the form's text if they are all its phrases, else in order."""
    waited = list(_waited_for(rule.template))
    phrases = [meta.name for meta, _ in metas(rule.pattern) if meta.is_phrase]
    own = [one.phrase.name if isinstance(one, Evaluate) else None for one in waited]
    repeats = any(depth for _, depth in metas(rule.pattern))
    if len(set(own) & set(phrases)) == len(own) and not repeats:
        return {one: phrases.index(str(name)) + 1 for one, name in zip(waited, own, strict=True)}
    return {one: number for number, one in enumerate(waited, 1)}


def _waited_for(template: Template) -> Iterator[Template]:
    if not isinstance(template, Compound):
        return
    operands = templates_of(template.slots)
    is_tail_last = isinstance(template, Series) and operands and type(operands[-1]) is not Repeated
    for operand in map(unrepeated, operands[:-1] if is_tail_last else operands):
        yield from _waited_for(operand)
        yield from [operand] if uses_continuation(operand) else ()
    for tail in _tails(template) if is_tail_last or not isinstance(template, Series) else ():
        yield from _waited_for(tail)


def _tails(template: Template) -> list[Template]:
    """The parts in tail position, such as the branches of an `if`."""
    if not isinstance(template, Compound):
        return []
    if isinstance(template, Series):
        return [unrepeated(part) for part in template.terms[-1:]]
    return list(template.tails)
