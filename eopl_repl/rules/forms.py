"""An expression of some form, which its equation gives all its meaning."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from eopl_repl.errors import NoMatchError
from eopl_repl.machine.pacing import OWN_LINE, Pacing
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import Pending, Result, Term
from eopl_repl.machine.values import Closure, Environment, Thunk, Value
from eopl_repl.machine.world import World
from eopl_repl.rules import abstract_syntax
from eopl_repl.rules.productions import NONTERMINALS, Production
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.runtime.expval import in_quotes
from eopl_repl.rules.runtime.form import LetForm, Scope
from eopl_repl.rules.syntax import layout, scopes
from eopl_repl.rules.syntax.matching import Fields, Pieces, leaves, pieces
from eopl_repl.rules.syntax.patterns import BOOL_EXPRESSION, IDENTIFIER, NUMBER, Pattern
from eopl_repl.rules.templates.binding import Evaluate
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.operations import Call
from eopl_repl.rules.templates.procedures import Procedure
from eopl_repl.rules.templates.template import Compound, Named, Step, Survey, Template
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Concrete
from eopl_repl.syntax.source import Span

# What says more than the equations can, by rule.
_NO_MATCH = {
    "cond": (
        "No test of this cond is true",
        "For an `else`, end with a test that always holds: zero?(0) ==> ...",
    )
}


class _NoEquationFits(Template):
    """The right side of a form that no equation fits."""

    def __init__(self, form: "EquationForm") -> None:
        self._form = form

    def term(self, names: Names, env: Environment) -> Term:
        form = self._form
        general = f"No equation of {form.evaluator} fits {in_quotes(form)}"
        summary, hint = _NO_MATCH.get(form.name, (general, None))
        raise NoMatchError(summary, form.span, hint)


class EquationForm(LetForm):
    """A phrase of some production, with the equation that fits it.

    Where all that its right side waits for are subexpressions, in its own environment, those
    are its operands, and the form itself is the pending operation. Otherwise its rule gives the
    right side as a term.
    """

    def __init__(
        self,
        production: Production,
        fields: Fields,
        span: Span,
        rules: Sequence[Rule] | None = None,
        base: "EquationForm | None" = None,
    ) -> None:
        """With `rules`, it is the phrase `base` under equations other than its own."""
        self.production = production
        self.fields = fields
        self.span = span
        self._base = base
        self._twins: dict[str, EquationForm] = {}  # the same phrase under other evaluators
        self.sort = production.sort
        self.evaluator = production.evaluator
        self.equation, self.names = self._choose(production.rules if rules is None else rules)
        self.name = self.equation.name if self.equation else production.name
        self.template = root = self.equation.template if self.equation else _NoEquationFits(self)
        self.simple = not isinstance(root, Evaluate) and root.is_simple(self.names)
        self.compound = any(meta.is_phrase and fields[meta.name] for meta, _ in production.metas)
        if atom := production.atom:
            self.var = fields[atom.name].text if atom.sort == IDENTIFIER else None
            if atom.sort == NUMBER and isinstance(root, Named):
                self.numeral = next(layout.laid_out(production.pattern, fields))
        elif isinstance(root, Compound):
            self.makes_procedure = isinstance(root, Procedure)

    def _choose(self, rules: Sequence[Rule]) -> tuple[Rule | None, Names]:
        for rule in rules:
            if rule.pattern is self.production.pattern:
                return rule, Names(self.fields, self.span)
            if (names := rule.match(self._base or self)) is not None:
                return rule, names
        return None, Names(self.fields, self.span)

    def pieces(self, rest: Pieces = None) -> Pieces:
        return pieces(self.production.pattern, self.fields, rest)

    def parts(self) -> Sequence[LetForm]:
        fields = leaves(self.production.pattern, self.fields)
        return [field for field in fields if isinstance(field, LetForm)]

    def under(self, evaluator: str) -> "EquationForm":
        base = self._base or self
        if evaluator == base.evaluator or (
            evaluator in NONTERMINALS and base.production.is_expression
        ):
            return base
        if evaluator not in base._twins:
            base._twins[evaluator] = twin = base.by(self.production.rules_of(evaluator))
            twin.evaluator = evaluator
        return base._twins[evaluator]

    def by(self, rules: Sequence[Rule]) -> "EquationForm":
        return EquationForm(self.production, self.fields, self.span, rules, self._base or self)

    # Running

    @cached_property
    def step(self) -> Step | None:
        """Its right side, if the form can be that operation itself."""
        if not isinstance(self.template, Compound) or self.template.pacing.is_judgement:
            return None
        step = Step(self.template, self.names)
        waiting = [(slot.template, its) for slot, its in step.slots if not slot.template.atomic]
        if not waiting:
            return step if isinstance(self.template, Call) and not step.slots else None
        return step if all(template.operand(its) for template, its in waiting) else None

    @cached_property
    def operands(self) -> tuple[LetForm, ...]:  # type: ignore[override]
        slots = self.step.slots if self.step else ()
        return tuple(filter(None, [slot.template.operand(its) for slot, its in slots]))

    @cached_property
    def guard(self) -> Any:  # type: ignore[override]
        is_first = self.step and not self.step.slots[0][0].template.atomic
        return self.step.guard if self.step and is_first else None

    def _parts(self, operands: Sequence[Any], env: Environment) -> Sequence[Any]:
        """Those of its step: the operands, with what has its value already between them."""
        assert self.step
        if len(operands) == len(self.step.slots):
            return operands
        rest = iter(operands)
        return [
            slot.template.term(its, env) if slot.template.atomic else next(rest)
            for slot, its in self.step.slots
        ]

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Result:
        if self.step is None:
            return self.template.enter(self.names, env, world)
        return self.step.rule(self._parts(values, env), env, world)

    def call(self, values: Sequence[Value]) -> tuple[Closure, Sequence[Value]] | None:
        return self.step.call(self._parts(values, Environment({}, None))) if self.step else None

    def untaken(self, values: Sequence[Value], env: Environment) -> Term | None:
        return self.step.untaken(self._parts(values, env), env) if self.step else None

    # Tracing

    @cached_property
    def pacing(self) -> Pacing:  # type: ignore[override]
        """A form with no step only hands over to its right side, on a line of its own."""
        if self.step is None:
            return OWN_LINE
        pacing = self.step.pacing
        # Exercise 3.14 wants its own evaluator to be seen.
        is_plain = all(operand.evaluator == self.evaluator for operand in self.operands)
        return Pacing(
            silent=pacing.silent and bool(self.operands),
            eager=pacing.eager and is_plain,
            runs_on=pacing.runs_on,
            changes_store=pacing.changes_store,
        )

    def is_simple(self, env: Environment) -> bool:
        """Where operands are delayed, a variable is simple unless it stands for a thunk."""
        if self.simple or self.var is None or self._base:
            return self.simple
        frame: Environment | None = env
        while frame and self.var not in frame.names():
            frame = frame.parent
        denoted = frame.bindings.get(self.var) if frame else None
        content = getattr(denoted, "content", denoted)
        return type(content) is not Thunk or content.value is not None

    def is_literal(self, index: int) -> bool:
        if not (self.step and self.operands[index].numeral):
            return False
        if len(self.operands) < len(self.step.slots):
            slots = enumerate(self.step.slots)
            index = [n for n, (slot, _) in slots if not slot.template.atomic][index]
        return self.step.is_literal(index)

    def value_of_notation(self, env: Environment) -> Shape:
        return Form(self.evaluator, self._base or self, env)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        assert self.step
        return self.step.notation(self._parts(parts, env), env, settings)

    def unfolding(self, term: Pending) -> Sequence[Reason]:
        return [Reason(self.name, case=self.equation and self.equation.case)]

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        case = self.equation and self.equation.case
        if self.step is None:
            return [Reason(self.name, weight=1 if self.makes_procedure else 0, case=case)]
        reasons = self.step.reasons(self._parts(values, env), env, result, settings)
        return [
            one._replace(case=case) if case and one.rule == self.name else one for one in reasons
        ]

    # As a phrase

    @property
    def label(self) -> str | None:
        return self.names.label

    @label.setter
    def label(self, name: str | None) -> None:
        self.names.label = name

    @property
    def parameters(self) -> tuple[str, ...]:
        """Only a form that makes a procedure has any."""
        if not isinstance(self.template, Procedure):
            raise AttributeError("parameters")
        return self.template.code(self.names).parameters

    @property
    def wrapped(self) -> "EquationForm | None":
        """The phrase that is all there is to it, as exercise 3.14 wraps each predicate."""
        atom = self.production.atom
        return self.fields[atom.name] if atom and atom.sort == BOOL_EXPRESSION else None

    def survey(self) -> Survey:
        found = Survey()
        self.template.survey(self.names, found)
        return found

    @property
    def pattern(self) -> Pattern:
        """The one whose metavariables are in `names`."""
        return self.equation.pattern if self.equation else self.production.pattern

    def scopes(self) -> Sequence[Scope]:
        return self._scopes

    @cached_property
    def _scopes(self) -> Sequence[Scope]:
        return scopes.scopes_of(self) if self.compound else ()

    def variables(self) -> Sequence[str]:
        return [self.var] if self.var else scopes.variables_of(self)

    def inner_phrases(self) -> Sequence[LetForm]:
        return scopes.shown_by(self) if self.compound else ()

    def concrete(self) -> Concrete:
        if self.var or self.numeral:
            return [self.var or self.numeral or ""]
        pattern = self.production.pattern
        if operator := self.production.operator:
            return layout.operator_call(operator, pattern, self.fields)
        if self.wrapped:
            return self.wrapped.concrete()
        return layout.laid_out(pattern, self.fields)

    def abstract(self) -> Sequence[object]:
        return abstract_syntax.abstract(self.production, self.fields)
