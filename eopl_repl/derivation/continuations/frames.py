"""The machine's context as frames: each with the name and the fields of its constructor."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple, TypeGuard

from eopl_repl.derivation.continuations.waiting import names_for, position_of, uses_continuation
from eopl_repl.machine.shapes import Shape
from eopl_repl.machine.terms import (
    Context,
    Link,
    depth_of,
    env_of,
    hole_of,
    operation_of,
    outside_of,
    values_of,
)
from eopl_repl.machine.values import Environment
from eopl_repl.rules.templates.binding import Initial
from eopl_repl.rules.templates.choices import If
from eopl_repl.rules.templates.control import Continuation, step_of
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.operations import Series
from eopl_repl.rules.templates.procedures import Apply
from eopl_repl.rules.templates.quotes import QuoteTemplate
from eopl_repl.rules.templates.template import (
    Here,
    Named,
    Repeated,
    Slot,
    Step,
    Template,
    templates_of,
    unrepeated,
)
from eopl_repl.syntax.phrases import Phrase

Use = tuple[Hashable, Shape]  # a key that tells a field from the others, and the field


class Wait(NamedTuple):
    """An operation of a right side, which waits for the value of its slot numbered `at`."""

    step: Step
    at: int
    held: Sequence[Shape]  # the values so far, but for those that are only names
    env: Environment

    @property
    def operand(self) -> Template:
        return self.step.slots[self.at][0].template

    @property
    def is_test(self) -> bool:
        """Whether the value will choose one of two branches."""
        return isinstance(self.step.template, If)

    def progress(self) -> tuple[Sequence[tuple[Slot, Names]], int]:
        """All the slots of the operation, and the index of the one that it waits for."""
        if isinstance(template := self.step.template, Series):
            return template.progress(self.step.names)
        return self.step.slots, self.at

    def operands_before(self) -> list[Shape]:
        held = iter(self.held)
        return [
            slot.template.shape(its, self.env) if slot.template.atomic else next(held)
            for slot, its in self.step.slots[: self.at]
        ]

    def position(self) -> int:
        slots, at = self.progress()
        stated = [unrepeated(one) for one in templates_of(self.step.template.slots)]
        before = [slot.template for slot, _ in slots[:at]]
        stated_before = stated[: stated.index(self.operand)]
        rows = sum(map(uses_continuation, before)) - sum(map(uses_continuation, stated_before))
        return position_of(self.operand) + rows

    def uses(self) -> Iterator[Use]:
        """The fields that the rest of the work needs, besides the values that are already held."""
        template, names = self.step.template, self.step.names
        slots, at = self.progress()
        for index, (slot, its) in enumerate(slots):
            if index > at or slot.template.atomic:
                rows = {name: index for name, value in its.items() if names.get(name) is not value}
                yield from self._uses(slot.template, its, rows, frozenset())
        operands = frozenset(map(unrepeated, templates_of(template.slots)))
        yield from self._uses(template, names, {}, operands)

    def _uses(
        self,
        part: Template | Repeated[Template],
        names: Names,
        rows: dict[str, int],
        skipped: frozenset[Template],
    ) -> Iterator[Use]:
        """A name that is not in `names` is one that the rest of the work will bind."""
        if unrepeated(part) in skipped:
            return
        if isinstance(part, Repeated):
            known = [name for name in part.names if name in names]
            for at, row in enumerate(zip(*[names[name] for name in known], strict=False)):
                its = names.adding(dict(zip(known, row, strict=True)))
                yield from self._uses(part.part, its, rows | dict.fromkeys(known, at), skipped)
        elif isinstance(part, QuoteTemplate) and all(name in names for name in part.mentions):
            shape = part.shape(names, self.env)
            yield shape, shape
        elif isinstance(part, (QuoteTemplate, Named)):
            for name in part.mentions if isinstance(part, QuoteTemplate) else [part.name]:
                if name in names and not isinstance(value := names[name], list):
                    is_unique = isinstance(value, (Phrase, Environment))
                    yield value if is_unique else (name, rows.get(name)), value
        else:
            if isinstance(part, (Here, Initial)) or (isinstance(part, Apply) and not part.lexical):
                yield self.env, self.env
            for inner in part.parts:
                yield from self._uses(inner, names, rows, skipped)


class ContinuationFrame(NamedTuple):
    """All that one equation has left to do. `waits` are its operations, innermost first."""

    waits: Sequence[Wait]
    outer: Context = None

    @property
    def names(self) -> list[str]:
        if own_name := self.waits[-1].step.template.frame_name:
            return [own_name]
        return names_for(self.waits[0].step.name, self.waits[0].position())

    def fields(self) -> list[Shape]:
        """In the book's order: values, variables, expressions, and last the environment."""
        if self.waits[-1].step.template.frame_name:
            return self.waits[-1].operands_before()
        held = [value for wait in reversed(self.waits) for value in wait.held]
        used = dict(use for wait in self.waits for use in wait.uses()).values()
        return held + sorted(used, key=lambda one: (isinstance(one, Environment), _is_phrase(one)))


def _is_phrase(field: Shape) -> bool:
    return isinstance(field, Phrase) or (type(field) is str and field.startswith("<<"))


def is_continuation(value: Shape) -> TypeGuard[Continuation]:
    """Whether the value was made by `letcc`, and so holds a `context` of its own."""
    return isinstance(value, Continuation)


def wait_of(link: Link) -> Wait:
    op, hole = hole_of(link)
    env, values = env_of(link), values_of(link)
    step = step_of(op)
    assert step
    open_slots = [n for n, (slot, _) in enumerate(step.slots) if not slot.template.atomic]
    if step is op:
        return Wait(step, hole, [values[n] for n in open_slots if n < hole], env)
    return Wait(step, open_slots[hole], values, env)  # a form has only those as its parts


def frames_of(context: Context) -> Iterator[ContinuationFrame]:
    waits = []
    while context:
        waits.append(wait_of(context))
        if not _shares_frame(context):
            yield ContinuationFrame(waits, outside_of(context))
            waits = []
        context = outside_of(context)


def _shares_frame(link: Link) -> bool:
    """Whether the next link out is of the same right side, as `begin` is around `setref!`."""
    step, outer = step_of(operation_of(link)), outside_of(link)
    if step and step.template.frame_name:  # An equation of apply-cont has given it its own.
        return False
    return bool(step and outer and step.template in wait_of(outer).operand.within)


def size_of(context: Context) -> int:
    return Sizes().of(context)


class Sizes:
    """Counts frames as exercise 5.14 does, with `end-cont`. It counts only links that are new."""

    def __init__(self) -> None:
        self._counted: list[tuple[Link, int]] = []  # the last context, outermost first

    def of(self, context: Context) -> int:
        counted, new = self._counted, []
        while context:
            depth = depth_of(context)
            if depth <= len(counted) and counted[depth - 1][0] is context:
                break
            new.append(context)
            context = outside_of(context)
        del counted[depth_of(context) :]
        size = counted[-1][1] if counted else 1
        for link in reversed(new):
            size += not _shares_frame(link)
            counted.append((link, size))
        return size
