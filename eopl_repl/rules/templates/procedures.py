"""The templates that make and apply procedures and thunks, and the calls of helpers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, cast

from eopl_repl.errors import ArityError, NoMatchError, count
from eopl_repl.machine.pacing import SILENT, Pacing
from eopl_repl.machine.shapes import Form, Reason, Shape, Wrap
from eopl_repl.machine.terms import Operation, Pending, Result, Term
from eopl_repl.machine.values import Closure, Environment, Thunk, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.expval import Quoted, describe, in_quotes, procedure_notation
from eopl_repl.rules.runtime.form import Code, declared
from eopl_repl.rules.runtime.kinds import PROC
from eopl_repl.rules.syntax.nodes import WORD, RuleNode
from eopl_repl.rules.templates.binding import environment, words_of
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.quotes import QuoteTemplate
from eopl_repl.rules.templates.template import (
    Compound,
    ControlEffect,
    OfEnvironment,
    Parts,
    Survey,
    Template,
    spread,
)
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

APPLY = "apply-procedure"


class Clause(Protocol):
    """One equation of a helper."""

    @property
    def template(self) -> Template: ...
    @property
    def case(self) -> object: ...
    @property
    def size(self) -> int | None:
        """How many operands it takes. None if that varies."""

    @property
    def is_over_phrases(self) -> bool: ...
    @property
    def right_side(self) -> RuleNode: ...
    @property
    def is_frame(self) -> bool:
        """Whether it was written as an equation of `apply-cont`."""

    def fit(
        self, values: Sequence[Value], site: Span, caller: Environment | None = None
    ) -> Names | None:
        """What its parameters stand for, if it applies to these operands."""


Clauses = Sequence[Clause]


def chosen(
    name: str,
    clauses: Clauses,
    values: Sequence[Value],
    site: Span,
    caller: Environment | None = None,
) -> tuple[Clause, Names]:
    for clause in clauses:
        if (names := clause.fit(values, site, caller)) is not None:
            return clause, names
    raise NoMatchError(f"No equation of {name} fits {', '.join(map(_described, values[:4]))}")


def is_a_check(clauses: Clauses) -> bool:
    """Whether the helper only refuses some values. Like a coercion, that is worth no line."""
    first, *others = clauses
    if first.is_frame or first.is_over_phrases or len(others) != 1:
        return False
    return first.right_side.head == "error" and others[0].right_side.kind == WORD


def _described(value: Value) -> str:
    return in_quotes(value.exp) if type(value) is Quoted else describe(value)


@dataclass(eq=False, repr=False)
class Procedure(Compound):
    """`(procedure var <<body>> env)`. With dynamic scope, the environment is never used."""

    parameters: Parts[Template]
    body: QuoteTemplate
    lexical: bool

    pacing = SILENT
    weight = 1

    def __post_init__(self) -> None:
        self.others = [*self.parameters, self.body]
        self.env = self.first

    def code(self, names: Names) -> Code:
        if self not in names.built:
            names.built[self] = Code(words_of(self.parameters, names), self.body.exp(names))
        code: Code = names.built[self]
        return code

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        code = self.code(names)
        code.label = code.label or names.label
        return world.new_closure(code, environment(values[0]))

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        parameters = [word.text for word in words_of(self.parameters, names)]
        body = self.body.shape(names, env)
        saved = parts if self.lexical else []
        return Wrap(PROC, procedure_notation(parameters, body, *saved))

    def is_simple(self, names: Names) -> bool:
        return self.env.atomic

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        found.frames.append(words := words_of(self.parameters, names))
        outer = self.env.survey(names, found)
        return self.body.survey(names, found, (*declared(words), *outer))


@dataclass(eq=False, repr=False)
class Delay(OfEnvironment):
    """`(a-thunk <<exp>> env)`."""

    phrase: QuoteTemplate

    def __post_init__(self) -> None:
        self.others = [self.phrase]
        self.atomic = self.env.atomic

    def given(self, env: Term, names: Names) -> Term:
        """The thunk of the left side, spelt again on the right, is that same thunk."""
        exp, thunk = self.phrase.exp(names), names.thunk
        if thunk and thunk.exp is exp and thunk.env is env:
            return thunk
        return Thunk(exp, environment(env))

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form("a-thunk", self.phrase.shape(names, env), *parts)

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        return self.phrase.survey(names, found, self.env.survey(names, found))


@dataclass(eq=False, repr=False)
class CallHelper(Compound):
    """`(helper a ...)`, which the first of the helper's equations that fits rewrites."""

    head: str
    clauses: Clauses

    def __post_init__(self) -> None:
        if self.clauses[0].is_frame:
            self.frame_name = self.head
        elif any(clause.is_over_phrases for clause in self.clauses):
            self.pacing = Pacing(is_judgement=True)
        if not is_a_check(self.clauses):
            self.control = ControlEffect.CALLS

    def is_simple(self, names: Names) -> bool:
        operands = spread(self.terms, names)
        return self.control is None and all(part.is_simple(its) for part, its in operands)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        clause, inner = chosen(self.head, self.clauses, values, names.site)
        own = inner.get("ρ")
        return clause.template.enter(inner, own if isinstance(own, Environment) else env, world)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        fitting = (one for one in self.clauses if one.fit(values, names.site) is not None)
        return [Reason(self.head, case=next((one.case for one in fitting), None))]

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        """A phrase is taken to be meant for the environment that is handed over with it."""
        parts = [(slot.template, its) for slot, its in self.waits_for(names)]
        others = [(part, its) for part, its in parts if not isinstance(part, QuoteTemplate)]
        bound = tuple(name for part, its in others for name in part.survey(its, found))
        for part, its in parts:
            if isinstance(part, QuoteTemplate):
                part.survey(its, found, bound)
        return ()


@dataclass(eq=False, repr=False)
class Apply(Compound):
    """`(apply-procedure proc val ...)`. With `passes_env`, the last slot is the caller's ρ."""

    clauses: Clauses
    lexical: bool
    passes_env: bool

    guarded = True  # The book checks the operator before it evaluates an operand.
    control = ControlEffect.CALLS

    def arguments(self, values: Sequence[Value]) -> Sequence[Value]:
        return values[1:-1] if self.passes_env else values[1:]

    def call(self, values: Sequence[Value]) -> tuple[Closure, Sequence[Value]] | None:
        """A declared kind of procedure has no body of its own to enter."""
        return (values[0], self.arguments(values)) if type(values[0]) is Closure else None

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        clause, inner, saved = self.entry(values, names, env)
        return clause.template.enter(inner, saved, world)

    def entry(
        self, values: Sequence[Value], names: Names, env: Environment, instead: Clauses = ()
    ) -> tuple[Clause, Names, Environment]:
        procedure, arguments = values[0], self.arguments(values)
        if type(procedure) is Closure and len(procedure.code.parameters) != len(arguments):
            raise _wrong_count(procedure, len(arguments))
        caller = environment(values[-1]) if self.passes_env else env
        operands = [procedure, *arguments]
        clause, inner = chosen(APPLY, instead or self.clauses, operands, names.site, caller)
        if not isinstance(procedure, Closure):
            return clause, inner, caller
        inner.called = procedure
        return clause, inner, procedure.env if self.lexical else caller

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        if self.lexical or self.passes_env:
            return Form(APPLY, *parts)
        return Form(APPLY, *parts, env)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(APPLY, () if self.lexical else ["dynamic scope"])]


class ProceduralApply(Apply):
    """Where a procedure is a function, `apply-procedure` only applies it."""

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        saved = self.entry(values, names, env)[2]
        return Pending(LambdaCall(self, values, names, env), saved, self.arguments(values))

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(APPLY, ["a procedure is a function"])]


class LambdaCall(Operation):
    """`((lambda (val) body) val)`, where the body is the right side of `apply-procedure`."""

    name = "procedure applied"

    def __init__(self, apply: Apply, values: list[Value], names: Names, env: Environment) -> None:
        self.span = names.site
        self._apply, self._values, self._names, self._env = apply, values, names, env

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Result:
        clause, inner, saved = self._entry(values)
        return clause.template.enter(inner, saved, world)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        vals = ["val"] if len(parts) == 1 else [f"val{n + 1}" for n in range(len(parts))]
        clause, inner, saved = self._entry(cast("list[Value]", vals))  # Names stand for values.
        return Form(Form("lambda", Form(*vals), clause.template.shape(inner, saved)), *parts)

    def _entry(self, arguments: Sequence[Value]) -> tuple[Clause, Names, Environment]:
        values = [self._values[0], *arguments, *self._values[1 + len(arguments) :]]
        return self._apply.entry(values, self._names, self._env)


def _wrong_count(closure: Closure, given: int) -> ArityError:
    code, wanted = closure.code, len(closure.code.parameters)
    called = describe(closure) if code.label else "this procedure"
    summary = f"{APPLY}: {called} takes {count(wanted, 'argument')}, but was given {given}"
    is_curried = 0 < wanted < given and getattr(code.body, "makes_procedure", False)
    hint = "It returns a procedure, so call that in turn: ((f a) b)." if is_curried else None
    return ArityError(summary, hint=hint)
