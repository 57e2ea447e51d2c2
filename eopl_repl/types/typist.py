"""A language's `type-of` equations, applied to a program by the machine."""

from collections.abc import Iterator, Sequence
from typing import cast

from eopl_repl.errors import EoplError, IllTypedError, RulesError
from eopl_repl.machine.loop import evaluate
from eopl_repl.machine.shapes import Equation
from eopl_repl.machine.terms import Expression, Operation, Pending, Term
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.analysis.faults import may_fit
from eopl_repl.rules.forms import EquationForm
from eopl_repl.rules.listing import equation_of
from eopl_repl.rules.productions import Production
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime.environments import Frame
from eopl_repl.rules.syntax.patterns import written
from eopl_repl.rules.syntax.reading import built_in
from eopl_repl.rules.templates.names import Names
from eopl_repl.settings import Settings
from eopl_repl.types.analysis import Made, typing_rule
from eopl_repl.types.inference import EVALUATOR, TENV, Inference, TypeJudgement, Typist
from eopl_repl.types.rule import Use
from eopl_repl.types.terms import Constructed, Scheme, Type, Variable, clock, copied

_JUDGEMENT = 30  # its work, in the unit of `Inference.spend`


class LetTypist(Typist):
    def __init__(self, book: Rulebook, settings: Settings) -> None:
        """It raises any fault in a user's equations."""
        self.book = book
        self._is_polymorphic = settings.polymorphism == "let"
        self._polymorphic: LetTypist | None = None  # to say whether that setting would help
        self._ours: dict[str, list[Rule]] = {}  # by the name of the form
        variants = {
            "truth-int": settings.truth == "int",
            "polymorphism-let": self._is_polymorphic,
            "scope-dynamic": not book.lexical,
        }
        for file in ("book", "exercises", *filter(variants.get, variants)):
            rules: dict[str, list[Rule]] = {}
            for statement in built_in(f"types/{file}"):
                name = statement.name or ""
                rules.setdefault(name, []).append(Rule(name, statement, book, is_ours=True))
            self._ours |= rules
        for rule in book.typing:
            near = book.productions.near(rule.pattern)
            if not any(may_fit(rule.pattern, form, book.productions) for form in near):
                hint = "Give its value-of equation too, with the same words and marks."
                raise RulesError("No form has this syntax", rule.statement.span, hint)
        self._made = {rule: typing_rule(rule, book) for rule in book.typing}

    def equations(self) -> list[Equation]:
        return [equation_of(rule, self.book) for rule in self._rules()]

    def _rules(self) -> Iterator[Rule]:
        """Those that some form of the language could use."""
        for form in self.book.productions:
            for rule in self._ours_for(form):
                if may_fit(rule.pattern, form, self.book.productions):
                    yield rule
        yield from self.book.typing

    def _ours_for(self, form: Production) -> Sequence[Rule]:
        return self._ours.get(form.name, ()) if form.is_ours and form.is_expression else ()

    def rule_for(self, exp: EquationForm) -> tuple[str, Made[Type], Names]:
        """The first equation that fits, with a user's before ours."""
        form = exp.production
        for rule in (*self.book.typing.near(form.pattern), *self._ours_for(form)):
            if (names := rule.match(exp)) is not None:
                if rule not in self._made:
                    self._made[rule] = typing_rule(rule, self.book)
                return rule.name or form.name, self._made[rule], names
        raise _no_rule(form, exp)

    def infer(self, exp: Expression, tenv: Environment, settings: Settings) -> Inference:
        inference, unnamed = Inference(exp, tenv, settings), list[Variable]()
        world = World(settings._replace(max_steps=0, max_depth=0))  # `spend` is the limit
        evaluate(Pending(_TypeOf(inference.root, self, inference, unnamed), tenv), world)
        for variable in unnamed:
            inference.number(variable)
        if not self._is_polymorphic:
            inference.advice = lambda: self._try_polymorphism(inference, settings)
        return inference

    def _try_polymorphism(self, failed: Inference, settings: Settings) -> str | None:
        exp, tenv = failed.root.exp, failed.root.tenv
        env = tenv.env if isinstance(tenv, _InitialTenv) and tenv.has_definitions else None
        if not (env or any(one.rule.startswith("let") for one in failed.judgements)):
            return None
        settings = settings._replace(polymorphism="let", max_steps=None)
        try:
            self._polymorphic = self._polymorphic or LetTypist(self.book, settings)
            tenv = self._polymorphic.initial_tenv(env, settings) if env else tenv
            second = self._polymorphic.infer(exp, tenv, settings)
            second.limit_to(failed)
            second.solve()
        except EoplError:
            return None
        return (
            "A name has one type wherever it is used. For a name that let or letrec binds, "
            ":set polymorphism let (or --polymorphism let) lifts that, and this program has a type."
        )

    def initial_tenv(self, env: Environment, settings: Settings) -> Environment:
        """The `env` setting binds only numbers, and `:let` leaves its expression in its frame."""
        tenv = _InitialTenv(env)
        for frame in env.frames()[::-1]:
            exp: Expression | None = getattr(frame, "definition", None)
            for name in frame.names():
                bound = self._defined(name, exp, tenv, settings) if exp else Constructed("int")
                tenv.bindings[name] = cast(Value, bound)  # An error waits there for a use.
        tenv.number = 0
        return tenv

    def _defined(
        self, name: str, exp: Expression, tenv: Environment, settings: Settings
    ) -> Type | Scheme | EoplError:
        """One that has no type is an error only where it is used."""
        fresh: list[Variable] = []

        def renew(old: Variable) -> Variable:
            fresh.append(Variable(f"t{name}'{len(fresh) + 1}"))
            return fresh[-1]

        def copy(type_: Type) -> Type:
            return copied(type_, renew, lambda _: None)

        try:  # in a copy of the tenv, so that one definition's use of another does not narrow it
            own = Frame(dict(tenv.bindings), None)
            for var, bound in tenv.bindings.items():
                if isinstance(bound, (Variable, Constructed)):
                    own.bindings[var] = copy(bound)
            type_ = self.infer(exp, own, settings).solve()
        except EoplError as error:
            return error
        fresh.clear()
        since = next(clock)
        return Scheme(copy(type_), since) if self._is_polymorphic else copy(type_)


class _InitialTenv(Frame):
    """tenv0. It keeps the environment, whose definitions may be typed again in another way."""

    def __init__(self, env: Environment) -> None:
        super().__init__({}, None)
        self.env = env
        self.has_definitions = any(hasattr(frame, "definition") for frame in env.frames())


class _TypeOf(Operation):
    """`(type-of <<exp>> tenv)` states its equations, and leaves its premises to be done."""

    def __init__(
        self,
        judgement: TypeJudgement,
        typist: LetTypist,
        inference: Inference,
        unnamed: list[Variable],
    ) -> None:
        self.span = judgement.exp.span
        self._judgement = judgement
        self._shared = typist, inference, unnamed

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        judgement, (typist, inference, unnamed) = self._judgement, self._shared
        if judgement.rule:  # This is its second rewrite, so its premises are done.
            return judgement.type
        exp = judgement.exp
        assert isinstance(exp, EquationForm)
        exp = exp.wrapped or exp
        inference.spend(_JUDGEMENT)
        inference.judgements.append(judgement)
        judgement.rule, rule, names = typist.rule_for(exp)
        use = Use(judgement, inference, typist.book.rep, world)
        unnamed += use.conclude(rule(use, names), is_atom=exp.production.atom is not None)
        premises = [Pending(_TypeOf(one, *self._shared), one.tenv) for one in judgement.premises]
        return Pending(self, env, premises) if premises else judgement.type


def _no_rule(form: Production, exp: EquationForm) -> IllTypedError:
    hint = f"A rules file can give it one: ({EVALUATOR} <<{written(form.pattern)}>> {TENV}) = ..."
    return IllTypedError(f"The form `{form.name}` has no typing rule", exp.span, hint)
