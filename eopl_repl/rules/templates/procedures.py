"""The templates that make and apply procedures and thunks, and the calls of helpers."""

from collections.abc import Sequence
from typing import Protocol

from eopl_repl.errors import ArityError, NoMatchError, count
from eopl_repl.machine.shapes import Form, Reason, Shape, Wrap
from eopl_repl.machine.terms import Operation, Pending, Term
from eopl_repl.machine.values import Closure, Environment, Thunk, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.expval import describe, procedure_notation
from eopl_repl.rules.runtime.form import Code, declared
from eopl_repl.rules.runtime.kinds import PROC
from eopl_repl.rules.templates.binding import environment, words_of
from eopl_repl.rules.templates.quotes import Quote
from eopl_repl.rules.templates.template import (
    CALLED,
    LABEL,
    SITE,
    Compound,
    Names,
    Parts,
    Slot,
    Survey,
    Template,
)
from eopl_repl.settings import Settings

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

    def fit(self, values: Sequence[Value], caller: Environment | None = None) -> Names | None:
        """What its parameters stand for, if it applies to these operands."""


Clauses = Sequence[Clause]


def chosen(
    name: str, clauses: Sequence[Clause], values: Sequence[Value], caller: Environment | None = None
) -> tuple[Clause, Names]:
    for clause in clauses:
        if (names := clause.fit(values, caller)) is not None:
            return clause, names
    raise NoMatchError(f"No equation of {name} fits {', '.join(map(describe, values[:4]))}")


class Procedure(Compound):
    """`(procedure var <<body>> env)`. With dynamic scope, the environment is never used."""

    silent = True

    def __init__(
        self, rule: str, parameters: Parts[Template], body: Quote, env: Template, lexical: bool
    ) -> None:
        super().__init__(rule, [Slot(env)])
        self.parameters = parameters
        self.body = body
        self.env = env
        self.lexical = lexical

    def code(self, names: Names) -> Code:
        if self not in names:
            names[self] = Code(words_of(self.parameters, names), self.body.exp(names))
        code: Code = names[self]
        return code

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Term:
        code = self.code(names)
        code.label = code.label or names.get(LABEL)
        return world.new_closure(code, environment(values[0]))

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        parameters = [word.text for word in words_of(self.parameters, names)]
        body = self.body.shape(names, env)
        return Wrap(PROC, procedure_notation(parameters, body, *parts[: self.lexical]))

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self.rule, weight=1)]

    def is_simple(self, names: Names) -> bool:
        return self.env.atomic

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        found.frames.append(words := words_of(self.parameters, names))
        outer = self.env.survey(names, found)
        return self.body.survey(names, found, (*declared(words), *outer))


class Delay(Compound):
    """`(a-thunk <<exp>> env)`."""

    silent = True

    def __init__(self, rule: str, phrase: Quote, env: Template) -> None:
        super().__init__(rule, [Slot(env)])
        self.phrase = phrase
        self.env = env
        self.atomic = env.atomic

    def term(self, names: Names, env: Environment) -> Term:
        if self.atomic:
            return self._thunk(names, self.env.term(names, env))
        return super().term(names, env)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Term:
        return self._thunk(names, values[0])

    def _thunk(self, names: Names, saved: Value) -> Thunk:
        """The thunk of the left side, spelt again on the right, is that same thunk."""
        exp = self.phrase.exp(names)
        given: Thunk | None = names.get(Thunk)
        if given and given.exp is exp and given.env is saved:
            return given
        return Thunk(exp, environment(saved))

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form("a-thunk", self.phrase.shape(names, env), *parts)

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        return self.phrase.survey(names, found, self.env.survey(names, found))


class CallHelper(Compound):
    """`(helper a ...)`, which the first of the helper's equations that fits rewrites."""

    def __init__(self, rule: str, name: str, slots: Parts[Slot], clauses: Clauses) -> None:
        super().__init__(rule, slots)
        self.name = name
        self.clauses = clauses

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Term:
        clause, inner = chosen(self.name, self.clauses, values)
        inner[SITE] = names[SITE]
        own = inner.get("ρ")
        return clause.template.enter(inner, own if isinstance(own, Environment) else env, world)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form(self.name, *parts)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        fitting = (one for one in self.clauses if one.fit(values) is not None)
        return [Reason(self.name, case=next((one.case for one in fitting), None))]

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        """A phrase is taken to be meant for the environment that is handed over with it."""
        parts = [(slot.template, its) for slot, its in self.waits_for(names)]
        others = [(part, its) for part, its in parts if not isinstance(part, Quote)]
        bound = tuple(name for part, its in others for name in part.survey(its, found))
        for part, its in parts:
            if isinstance(part, Quote):
                part.survey(its, found, bound)
        return ()


class Apply(Compound):
    """`(apply-procedure proc val ...)`. With `passes_env`, the last slot is the caller's ρ."""

    guarded = True  # the book checks the operator before it evaluates an operand

    def __init__(
        self, rule: str, slots: Parts[Slot], clauses: Clauses, lexical: bool, passes_env: bool
    ) -> None:
        super().__init__(rule, slots)
        self.clauses = clauses
        self.lexical = lexical
        self.passes_env = passes_env

    def call(self, values: Sequence[Value]) -> tuple[Closure, Sequence[Value]]:
        return values[0], values[1 : len(values) - self.passes_env]

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Term:
        clause, inner, saved = self.entry(values, names, env)
        return clause.template.enter(inner, saved, world)

    def entry(
        self, values: Sequence[Value], names: Names, env: Environment, instead: Clauses = ()
    ) -> tuple[Clause, Names, Environment]:
        closure, arguments = self.call(values)
        if len(closure.code.parameters) != len(arguments):
            raise _wrong_count(closure, len(arguments))
        caller = environment(values[-1]) if self.passes_env else env
        clause, inner = chosen(APPLY, instead or self.clauses, [closure, *arguments], caller)
        inner[SITE], inner[CALLED] = names[SITE], closure
        return clause, inner, closure.env if self.lexical else caller

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form(APPLY, *parts, *[env][: not (self.lexical or self.passes_env)])

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(APPLY, () if self.lexical else ["dynamic scope"])]


class ProceduralApply(Apply):
    """Where a procedure is a function, `apply-procedure` only applies it."""

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Term:
        saved = self.entry(values, names, env)[2]
        return Pending(LambdaCall(self, values, names, env), saved, self.call(values)[1])

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(APPLY, ["a procedure is a function"])]


class LambdaCall(Operation):
    """`((lambda (val) body) val)`, where the body is the right side of `apply-procedure`."""

    name = "procedure applied"

    def __init__(self, apply: Apply, values: list[Value], names: Names, env: Environment) -> None:
        self.span = names[SITE]
        self._apply, self._values, self._names, self._env = apply, values, names, env

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        clause, inner, saved = self._entry(values)
        return clause.template.enter(inner, saved, world)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        vals = ["val"] if len(parts) == 1 else [f"val{n + 1}" for n in range(len(parts))]
        clause, inner, saved = self._entry(vals)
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
