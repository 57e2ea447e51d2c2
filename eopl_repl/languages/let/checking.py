"""What the checker asks of a language, answered from its rulebook."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, cast

from eopl_repl.errors import EoplError
from eopl_repl.languages.checkable import Checkable, Misconception
from eopl_repl.machine.shapes import Kind
from eopl_repl.machine.terms import Expression, Operation, Pending, Term, ValueOf
from eopl_repl.machine.values import Abstraction, Closure, Environment, Thunk, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.abstract_syntax import text_of
from eopl_repl.rules.forms import EquationForm
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime import expval
from eopl_repl.rules.runtime.environments import EnvCall, Frame, Lookup, RecFrame
from eopl_repl.rules.runtime.form import Code, Field, LetForm, Word
from eopl_repl.rules.runtime.kinds import ARRAY, MUTPAIR, REF
from eopl_repl.rules.syntax.matching import mapped, samples
from eopl_repl.rules.syntax.nodes import VALUE_OF
from eopl_repl.rules.syntax.patterns import NUMBER, PROGRAM, lone_phrase
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.operations import Call
from eopl_repl.rules.templates.procedures import APPLY, CallHelper
from eopl_repl.rules.templates.quotes import Construct, QuoteTemplate
from eopl_repl.rules.templates.template import Compound, ControlEffect, Named, Slot, Step
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Phrase
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source, Span

_JUMPS = (ControlEffect.RAISES, ControlEffect.SAVES, ControlEffect.THROWS)
_MAKING_VALUES = ("procedure", "a-thunk", "extend-env", "extend-env-rec", "empty-env", "init-env")
_WIDEST_FRAME = 20  # that a search may go through binding by binding


class CheckableByRules(Checkable):
    book: Rulebook

    @cached_property
    def has_effects(self) -> bool:
        parts = (part for rule in self.book.rules() for part in rule.template.within)
        if self.has_store or "remember" in self.book.functions:
            return True
        return any(part.control in _JUMPS or part.has_state for part in parts)

    def builds_phrases(self, phrase: Phrase) -> bool:
        if self.nameless or not isinstance(phrase, EquationForm):
            return True
        groups: list[Iterable[Rule]] = [phrase.production.rules, *self.book.others.values()]
        groups += self.book.helpers.values()
        return any(rule in self._building_rules for group in groups for rule in group)

    @cached_property
    def _building_rules(self) -> set[Rule]:
        return {
            rule
            for rule in self.book.rules()
            for part in rule.template.within
            if isinstance(part, Construct) or (isinstance(part, QuoteTemplate) and not part.name)
        }

    @cached_property
    def constructors(self) -> Mapping[str, Kind]:  # type: ignore[override]
        names = [*self.book.variants, expval.VOID.variant.constructor]
        return {name: Kind(name, "", "never") for name in names if name not in self.book.helpers}

    @cached_property
    def operations(self) -> Collection[str]:  # type: ignore[override]
        book = self.book
        heads = {*book.special, *book.evaluators, *book.helpers, *book.functions}
        return heads - {*self.constructors, *_MAKING_VALUES}

    def under(self, evaluator: str, phrase: Expression) -> Expression:
        """A phrase that is only another, as a program may be only a statement, has its text."""
        assert isinstance(phrase, EquationForm)
        while phrase.evaluator != evaluator and lone_phrase(phrase.production.pattern):
            (inner,) = phrase.parts()
            if inner.evaluator != evaluator:
                break
            phrase = cast(EquationForm, inner)
        is_whole = phrase.sort == PROGRAM and evaluator == VALUE_OF
        return phrase if is_whole else phrase.under(evaluator)

    def call(self, head: str, operands: Sequence[Term], span: Span) -> Pending | None:
        names = Names({str(at): operand for at, operand in enumerate(operands)}, span)
        slots = [Slot(Named(name)) for name in names]
        template: Compound
        if head in self.book.helpers and head != APPLY:
            template = CallHelper(head, slots, head, self.book.helpers[head])
        elif head in self.book.variants:
            template = Call(head, slots, head, self.book.functions[head])
        else:
            return None
        return Pending(Step(template, names), Frame({}, None), operands)

    def record(self, constructor: str, fields: Sequence[Value]) -> Value | None:
        variant = self.book.variants.get(constructor, expval.VOID.variant)
        if len(fields) != len(variant.fields):
            return None
        return (
            expval.VOID if variant is expval.VOID.variant else expval.DatatypeValue(variant, fields)
        )

    def as_value(self, part: Expression | Span) -> Value:
        if isinstance(part, Span):
            return Word(part.text, part)
        assert isinstance(part, LetForm)
        return expval.Quoted(part)

    def datum(self, kind: Kind, fields: Sequence[Any]) -> Value:
        if kind in (MUTPAIR, ARRAY):
            return (expval.Array if kind is ARRAY else expval.MutablePair)(fields)
        return (expval.Reference if kind is REF else Thunk)(*fields)

    def frame(self, parent: Environment | None) -> Environment:
        return Frame({}, parent)

    def code(self, parameters: Sequence[Span], body: Expression, label: str | None) -> Abstraction:
        assert isinstance(body, LetForm)
        return Code([Word(name.text, name) for name in parameters], body, label)

    def recursive_frame(
        self, definitions: Mapping[str, Abstraction], parent: Environment, world: World
    ) -> Environment:
        return self.book.rep.extend_env_rec(definitions, parent, world, self.book.denote)

    def lookup(self, var: Span, env: Environment, applied: bool) -> Pending:
        search = self.book.rep.lookup(var.text, var, env)
        return Pending(EnvCall(search) if applied else search, env)

    def concrete(self, constructor: str, fields: Sequence[Field]) -> str | None:
        return text_of(self.book.productions, constructor, fields)

    def sketches(self, size: int) -> Iterable[Expression]:
        span = Span(Source(""), 0, 0)
        atoms = [one for one in self.book.productions if one.atom and not one.atom.is_phrase]
        # Not a numeral, which a line would show in place of the operand's value.
        atom = min(atoms, key=lambda one: bool(one.atom and one.atom.sort == NUMBER))

        def leaf(field: object) -> object:
            if not isinstance(field, LetForm):
                return field
            return self.book.build(atom, next(samples(atom.pattern)), span)

        for production in self.book.productions:
            if not production.is_expression or any(
                m.sort in self.book.sorts for m, _ in production.metas
            ):
                continue
            for rows in range(size, max(size - 3, -1), -1):
                fields = next(samples(production.pattern, rows))
                try:
                    exp = self.book.build(
                        production, mapped(production.pattern, fields, leaf), span
                    )
                    yield from [exp] if exp.operands else ()
                except EoplError:
                    continue
                if not production.repeats:
                    break

    def within_frame(self, term: ValueOf | Pending) -> Pending | None:
        """The book's [x=1,y=2]ρ is short for [x=1][y=2]ρ, so a search may be shown at [y=2]ρ."""
        if type(term) is Pending and type(term.op) is Lookup and type(term.env) is Frame:
            bindings = list(term.env.bindings.items())[: _WIDEST_FRAME + 1]
            if 1 < len(bindings) <= _WIDEST_FRAME and bindings[0][0] != term.op.var:
                return Pending(term.op, Frame(dict(bindings[1:]), term.env.parent))
        return None

    def is_unseen(self, op: Operation, env: Environment) -> bool:
        """[]ρ is ρ, so no line can show that a search has passed an empty frame."""
        return isinstance(op, Lookup) and not env.names()

    def as_recursive(self, env: Environment) -> Environment:
        own = {
            name: value.code
            for name, value in env.bindings.items()
            if type(value) is Closure and value.env is env
        }
        return (
            RecFrame(own, env.parent)
            if env.parent and own and len(own) == len(env.bindings)
            else env
        )

    def rivals(self, settings: Settings) -> Sequence[tuple[str, Settings]]:
        from eopl_repl.languages.let.misconceptions import other_calls

        return other_calls(settings) if self.binds_locations or self.delays_operands else ()

    def restated(self, exp: Expression) -> Expression:
        assert isinstance(exp, LetForm)
        with deep_recursion():
            return self.book.restated(exp)

    def misconceptions(self) -> Sequence[Misconception]:
        return self._misconceptions

    @cached_property
    def _misconceptions(self) -> Sequence[Misconception]:
        from eopl_repl.languages.let.misconceptions import misconceptions_in

        return misconceptions_in(self.book)
