"""The LET family, as Python. It knows templates and no form, so a user's forms gain as ours do."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeGuard

from eopl_repl.languages.compiler.let_frames import FrameWriter, callee_frame
from eopl_repl.languages.compiler.let_primitives import INLINE, IS_OF_KIND
from eopl_repl.languages.compiler.writing import CodePosition, Target, Waiting
from eopl_repl.machine.terms import Expression, Operation
from eopl_repl.rules.forms import EquationForm
from eopl_repl.rules.runtime.environments import Frame
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.rules.runtime.kinds import BOOL, NUM
from eopl_repl.rules.templates.binding import ApplyEnv, Evaluate, Extend
from eopl_repl.rules.templates.choices import If
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.operations import Call, Series
from eopl_repl.rules.templates.procedures import Apply, Procedure
from eopl_repl.rules.templates.template import Constant, Here, Named, Step, Template


class LetWriter(FrameWriter):
    """Templates are told by exact type, since one that inherits from another does other things."""

    def form(self, exp: Any, place: CodePosition, target: Target) -> None:
        if type(exp) is not EquationForm:
            super().form(exp, place, target)
        elif exp.step is None:
            by_rule = partial(self.by_rule, exp, place, (), target)
            self._enter(exp.template, exp.names, exp, place, target, by_rule)
        else:
            values = self.operands(exp, place)
            rest = iter(values)
            parts = [
                self._atom(slot.template, its, place) if slot.template.atomic else next(rest)
                for slot, its in exp.step.slots
            ]
            self._apply(exp, exp.step, values, parts, place, target)

    def value(self, exp: Expression, place: CodePosition) -> str:
        if type(exp) is EquationForm and (atom := self._atom(exp.template, exp.names, place)):
            return atom
        return super().value(exp, place)

    def guard(self, op: Operation, place: CodePosition, values: Sequence[str]) -> None:
        with self.block(f"if type({values[0]}) is not Closure"):
            super().guard(op, place, values)

    def _atom(self, template: Template, names: Names, place: CodePosition) -> str:
        """A template that has its value already. Empty for any other."""
        if type(template) is Constant:
            return self.constant(template.value)
        if type(template) is Named and not isinstance(names[template.name], LetForm):
            return self.constant(names[template.name])
        return place.env if type(template) is Here else ""

    def _enter(
        self,
        template: Template,
        names: Names,
        op: Operation,
        place: CodePosition,
        target: Target,
        by_rule: Callable[[], None],
    ) -> None:
        """`template.enter`, as the result of the rule of `op`."""
        if atom := self._atom(template, names, place):
            self.give(atom, target)
        elif _is_lookup(template):
            self.look_up(template, names, op, place, target)
        elif type(template) is Procedure and type(template.env) is Here:
            code = template.code(names)
            code.label = code.label or names.label
            self.give(self.closure(self.constant(code), place.env), target)
        elif type(template) is Series and (last := _last_part(template, names)):
            self._enter(*last, op, place, target, by_rule)
        elif self._is_plain(template, names, place):
            self.step(op, place)
            self._term(template, names, place, target)
        else:
            by_rule()

    def _is_plain(self, template: Any, names: Names, place: CodePosition) -> bool:
        """Whether `_term` can write it."""
        if type(template) in (Call, If) or _is_waiting_begin(template, names):
            slots = template.waits_for(names)
            is_small = self.has_room(len(slots))
            return is_small and all(self._is_plain(s.template, its, place) for s, its in slots)
        is_operand = type(template) is Evaluate and type(template.env) is Here
        return is_operand or _is_lookup(template) or bool(self._atom(template, names, place))

    def _term(self, template: Any, names: Names, place: CodePosition, target: Target) -> None:
        """The value of `template.term`."""
        if atom := self._atom(template, names, place):
            self.give(atom, target)
        elif type(template) is Evaluate:
            self.expression(template.exp(names), place, target)
        elif _is_lookup(template):
            self.look_up(template, names, None, place, target)
        elif self.has_room(0):
            step = Step(template, names)
            values: list[str] = []
            for slot, its in step.slots:
                waiting = Waiting(
                    step, place.env, lambda env: template.term(names, env).parts, tuple(values)
                )
                with self.waiting(waiting):
                    self._term(slot.template, its, place, value := self.fresh("t"))
                values.append(value)
            self._apply(step, step, values, values, place, target)
        else:
            term = f"{self.constant(template)}.term({self.constant(names)}, {place.env})"
            self.follow(f"reduce((p := {term}).op, p.env, p.parts, w, {self.room})", target)

    def _apply(
        self,
        op: Operation,
        step: Step,
        values: Sequence[str],
        parts: Sequence[str],
        place: CodePosition,
        target: Target,
    ) -> None:
        """The rule of `op` on its `values`, which is that of `step` on its `parts`."""
        template, names = step.template, step.names
        kinds = [slot.kind for slot, _ in step.slots]
        by_rule = partial(self.by_rule, op, place, values, target)
        if not all(parts) or not all(kind in IS_OF_KIND for kind in kinds):
            by_rule()
            return
        small = inline.integers if (inline := _inline(template, len(parts))) else ()
        pairs = enumerate(zip(kinds, parts, strict=True))
        tests = [
            IS_OF_KIND[kind].format(part)
            for at, (kind, part) in pairs
            if kind and not (kind is NUM and at in small)
        ]
        with self.cases(op, place, values, target) as case:
            if inline and isinstance(template, Call):
                with case([*tests, *self.tests(inline, parts)]):
                    result = inline.result.format(*parts)
                    self.give(f"int({result})" if template.counts else result, target)
            elif type(template) is If and kinds[0] in (BOOL, NUM):
                for test, branch in zip((parts, ()), template.branches, strict=True):
                    with case([*tests, *test]):
                        self._enter(branch, names, op, place, target, by_rule)
            elif _is_waiting_begin(template, names) and isinstance(template, Series):
                with case(tests):
                    later = template.after(1, names)
                    self._enter(template, later, op, place, target, by_rule)
            elif type(template) is Evaluate and type(binder := template.binder) is Extend:
                bound = [word.text for word in binder.bound(names)]
                if parts[-1] == place.env and 0 < len(set(bound)) == len(bound):
                    with case(tests):
                        denoted = self.denoted(parts[:-1], binder.denote, op, place)
                        inner = self.extended(Frame, place, bound, denoted)
                        self.step(op, place)
                        self.expression(template.exp(names), inner, target)
            elif type(template) is Apply and (callee := callee_frame(step, parts, place)):
                with case([*tests, *callee.tests]):
                    self.call(callee, op, place, target)


WRITER = LetWriter


def _is_lookup(template: Template) -> TypeGuard[ApplyEnv]:
    return type(template) is ApplyEnv and type(template.env) is Here


def _last_part(series: Series, names: Names) -> tuple[Template, Names] | None:
    parts, at = series.progress(names)
    return (parts[at][0].template, parts[at][1]) if at + 1 == len(parts) else None


def _is_waiting_begin(template: Template, names: Names) -> bool:
    is_begin = type(template) is Series and template.settling is None
    return is_begin and bool(template.waits_for(names))  # type: ignore[attr-defined]


def _inline(template: Template, size: int) -> Any:
    is_call = type(template) is Call and not template.refers
    return INLINE.get((template.primitive, size)) if is_call else None  # type: ignore[attr-defined]
