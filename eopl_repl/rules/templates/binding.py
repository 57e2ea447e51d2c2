"""The templates that make and use environments: `value-of`, `apply-env` and `[x=val]ρ`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from eopl_repl.errors import ArityError, EoplError, WrongTypeError, count
from eopl_repl.machine.pacing import EAGER, MINOR, SILENT, Pacing
from eopl_repl.machine.shapes import Extension, Form, Reason, Shape
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Pending, Result, Term, ValueOf
from eopl_repl.machine.values import EmptyList, Environment, Pair, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.environments import Denote, Frame, Representation, itself
from eopl_repl.rules.runtime.expval import describe
from eopl_repl.rules.runtime.form import LetForm, Word, declared
from eopl_repl.rules.runtime.primitives import elements
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.quotes import QuoteTemplate, phrase_in
from eopl_repl.rules.templates.template import (
    Compound,
    ControlEffect,
    Here,
    Named,
    OfEnvironment,
    Parts,
    Slot,
    Survey,
    Template,
    spread,
)

_NOWHERE = Environment({}, None)  # a variable's name is the same in any environment


def word_of(template: Template, names: Names) -> Word:
    return _as_word(template.term(names, _NOWHERE))


def _as_word(word: Term | str) -> Word:
    if type(word) is str:  # Its `let` has not given it a value yet.
        return Word(word, None)  # type: ignore[arg-type]
    if type(word) is not Word:
        found = describe(cast("Value", word))
        raise WrongTypeError(f"Expected a variable's name, but found {found}")
    return word


def words_of(templates: Parts[Template], names: Names) -> list[Word]:
    """One name may stand for a list of variables, as a field `vars` of a datatype does."""
    words: list[Word] = []
    for template, its in spread(templates, names):
        value = template.term(its, _NOWHERE)
        if isinstance(value, (Pair, EmptyList)):
            words += map(_as_word, elements("A binding", value))
        else:
            words.append(_as_word(value))
    return words


def environment(value: Result) -> Environment:
    if not isinstance(value, Environment):
        found = describe(cast("Value", value))
        raise WrongTypeError(f"Expected an environment, but found {found}")
    return value


class Initial(Template):
    """`(init-env)`."""

    atomic = True

    def term(self, names: Names, env: Environment) -> Term:
        return next((frame for frame in env.frames() if frame.number == 0), env)


class Binder(Compound):
    """An environment with one more frame. Its last slot is the environment that it extends."""

    pacing = Pacing(silent=True, eager=True)  # `[y=⌈2⌉]ρ0` only gets its name.
    weight = 2

    def bound(self, names: Names) -> list[Word]:
        raise NotImplementedError

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        outer = [slot.template.survey(its, found) for slot, its in self.waits_for(names)][-1]
        found.frames.append(words := self.bound(names))
        return (*declared(words), *outer)


def _frame(
    words: Sequence[Word], values: Sequence[Value], names: Names, world: World, denote: Denote
) -> Frame:
    """The last value is its parent."""
    bindings: dict[str, Value] = {}
    for word, value in zip(words, values, strict=False):
        bindings.setdefault(word.text, denote(value, world))  # the first one shadows
    return world.new_frame(Frame(bindings, environment(values[-1]), procedure=names.called))


@dataclass(eq=False, repr=False)
class Extend(Binder):
    """`[var=a,var=b]ρ`."""

    variables: Parts[Template]
    denote: Denote

    def __post_init__(self) -> None:
        self.others = self.variables

    def bound(self, names: Names) -> list[Word]:
        return [word_of(variable, its) for variable, its in spread(self.variables, names)]

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        if len(values) == 1 and names.called is None:
            return values[0]
        return _frame(self.bound(names), values, names, world, self.denote)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        bindings = []
        slots = self.waits_for(names)
        for word, part, (slot, its) in zip(self.bound(names), parts, slots, strict=False):
            is_denoted = self.denote is itself or _is_location(slot.template, its)
            bindings.append((word.text, part if is_denoted else Form("newref", part)))
        return Extension(bindings, parts[-1])


def _is_location(template: Template, names: Names) -> bool:
    if isinstance(template, Named):
        return type(names[template.name]) is Location
    return template.locates


@dataclass(eq=False, repr=False)
class ExtendByList(Binder):
    """`(extend-env* (var ...) list ρ)`."""

    variables: Parts[Template]
    denote: Denote

    pacing = EAGER

    def __post_init__(self) -> None:
        self.others = self.variables

    def bound(self, names: Names) -> list[Word]:
        return words_of(self.variables, names)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        words, operand = self.bound(names), self.first.operand(names)
        try:
            items = elements(self.rule, values[0])
            if len(items) != len(words):
                summary = f"{self.rule} has {count(len(words), 'name')}, but {describe(values[0])}"
                raise ArityError(f"{summary} has {count(len(items), 'element')}")
        except EoplError as error:
            error.span = operand.span if operand else None
            raise
        return _frame(words, [*items, values[1]], names, world, self.denote)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form("extend-env*", Form(*[word.text for word in self.bound(names)]), *parts)


class Evaluate(Compound):
    """`(value-of <<phrase>> env)`. If `env` is being extended, the two are one operation."""

    pacing = Binder.pacing
    control = ControlEffect.CALLS

    def __init__(self, rule: str, evaluator: str, phrase: QuoteTemplate, env: Template) -> None:
        super().__init__(rule, [Slot(env)])
        self.binder = env if isinstance(env, Binder) else None
        self.others = [phrase]
        if self.binder:
            self.slots = self.binder.slots
            self.others = [self.binder, phrase]
            self.pacing = self.binder.pacing
            self.weight = self.binder.weight
        self.evaluator = evaluator
        self.phrase = phrase
        self.env = env
        self.locates = evaluator == "value-of-operand"

    def exp(self, names: Names) -> LetForm:
        return self.phrase.exp(names).under(self.evaluator)

    def operand(self, names: Names) -> LetForm | None:
        return self.exp(names) if type(self.env) is Here else None

    def is_simple(self, names: Names) -> bool:
        # New syntax is not built for this, since it may lead to more without end.
        return self.phrase.name is not None and type(self.env) is Here and self.exp(names).simple

    def waits_for(self, names: Names) -> list[tuple[Slot, Names]]:
        slots = super().waits_for(names)
        if isinstance(self.binder, Extend) and names.called is None:
            # A procedure goes by the name that it is bound to, in errors and in the view of calls.
            for word, (slot, its) in zip(self.binder.bound(names), slots, strict=False):
                if operand := slot.template.operand(its):
                    operand.label = word.text
        return slots

    def term(self, names: Names, env: Environment) -> Term:
        if self.env.atomic:
            return ValueOf(self.exp(names), environment(self.env.term(names, env)))
        return super().term(names, env)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        inner = self.binder.apply(values, names, env, world) if self.binder else values[0]
        return ValueOf(self.exp(names), environment(inner))

    def shape(self, names: Names, env: Environment) -> Shape:
        is_ready = self.env.atomic and isinstance(self.env.term(names, env), Environment)
        if is_ready and self.phrase.is_known(names):
            return self.term(names, env)
        return Form(self.evaluator, self.phrase.shape(names, env), self.env.shape(names, env))

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        inner = self.binder.around(parts, names, env) if self.binder else parts[0]
        return Form(self.evaluator, self.phrase.shape(names, env), inner)

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        return self.phrase.survey(names, found, self.env.survey(names, found))


@dataclass(eq=False, repr=False)
class EvaluateComputed(Compound):
    """`(value-of term env)`, where the term gives the phrase."""

    head: str  # the evaluator

    pacing = SILENT
    control = ControlEffect.CALLS

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        phrase = phrase_in(values[0], f"the first operand of {self.head}")
        return ValueOf(phrase.under(self.head), environment(values[1]))

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return []


@dataclass(eq=False, repr=False)
class ApplyEnv(OfEnvironment):
    """`(apply-env env var)`. The search itself is a rule of the representation."""

    var: Template
    rep: Representation

    locates = True
    search_pacing = MINOR  # unless it is all that its equation says

    def __post_init__(self) -> None:
        self.others = [self.var]
        self.looks_up = self.env.atomic

    def is_simple(self, names: Names) -> bool:
        return self.looks_up

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form("apply-env", parts[0], word_of(self.var, names).text)

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        var = self.var.term(names, _NOWHERE)
        if type(var) is Word and var.text not in self.env.survey(names, found):
            found.variables.append(var.text)
        return ()

    def given(self, env: Term, names: Names) -> Term:
        word = word_of(self.var, names)
        lookup = self.rep.lookup(word.text, word.span, environment(env))
        lookup.pacing = self.search_pacing
        return Pending(lookup, environment(env))
