"""`module`, `provide` and `require`."""

from collections.abc import Sequence

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.data import UNSPECIFIED
from eopl_repl.languages.scheme.datums import Datum, ListDatum, abridged
from eopl_repl.languages.scheme.dialects import use_library
from eopl_repl.languages.scheme.environments import Origin, built_ins, global_env, is_library
from eopl_repl.languages.scheme.forms.directives import Declaration
from eopl_repl.languages.scheme.forms.expansion import Derived, build
from eopl_repl.languages.scheme.forms.form import (
    Analyzer,
    Malformed,
    SchemeForm,
    parts_of,
    special,
    word_of,
)
from eopl_repl.languages.scheme.modules.exports import exports_of
from eopl_repl.languages.scheme.modules.imports import (
    Names,
    bind,
    built_in_names,
    chosen,
    path_in,
    renames,
)
from eopl_repl.languages.scheme.modules.module import Module, declared, module_at
from eopl_repl.languages.scheme.modules.paths import is_built_in, module_named
from eopl_repl.languages.scheme.modules.running import EQUATION, first_to_run, name_in_term, run
from eopl_repl.machine.shapes import Reason
from eopl_repl.machine.terms import Pending, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


class ModuleExp(Declaration):
    """Declares a submodule. A module finds its own in its text, but the session must be told of
    each.
    """

    rule_cited = EQUATION.rule

    def __init__(self, form: ListDatum, siblings: Sequence[Datum]) -> None:
        super().__init__(form)
        self.title = word_of(form.items[1])
        self.siblings = siblings if form.head == "module+" and form in siblings else [form]
        self.effect = f"declares {self.title}, which runs when it is required"
        self.words = form.items[1:2]

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        here = module_at(env)
        if not declared(self.title, here.forms, here):
            module = declared(self.title, self.siblings, here)
            assert module is not None
            world.set_item(here.submodules, self.title, module)
        return UNSPECIFIED


class ProvideExp(Declaration):
    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        here = module_at(env)
        world.set_field(here, "provided", [*here.provided, *self.words])
        return UNSPECIFIED

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        if global_env(env).number == 0:
            return super().reasons(values, env, result, settings)
        return [explain.evaluation(EQUATION.rule, "provide notes what others may import")]


class RequireExp(Declaration):
    """`require` of one spec. If the module has not run yet, it runs first, and then this form
    again.
    """

    equation = EQUATION

    def __init__(self, form: ListDatum) -> None:
        super().__init__(form)
        self.name = "require"
        self.spec = form.items[1]
        self.path = path_in(self.spec)
        self.module: Module | None = None  # the one that it found
        self.bound: list[str] = []

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        here, frame = module_at(env), global_env(env)
        if is_built_in(self.path):
            exports = built_in_names(frame)
        else:
            module = self.module = module_named(self.path, here, world)
            if not module.has_run:
                return run(first_to_run(module), env, world, ValueOf(self, env), self.span)
            if module not in here.needs:
                here.needs.append(module)
            exports = self.offered(module)
        try:
            names = chosen(self.spec, exports)
        except Malformed as error:
            raise ParseError(f"require: {error.summary}", error.span) from None
        here.imported.setdefault(abridged(self.path, 1000), {}).update(names)
        self.bound = bind(names, frame, world)
        return UNSPECIFIED

    def offered(self, module: Module) -> Names:
        return exports_of(module)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        source = name_in_term(self.module) if self.module else "the library"
        if isinstance(result, Pending):
            return [_entering(result, env)]
        if result is not UNSPECIFIED:
            return [explain.evaluation(EQUATION.rule, source, " has no forms")]
        if not self.bound:
            return [explain.binding(EQUATION.rule, "no name from ", source, " is new in ", env)]
        names = ", ".join(explain.first_few(self.bound))
        return [
            explain.binding(EQUATION.rule, global_env(env), " now binds ", names, ", from ", source)
        ]


class ExposeExp(RequireExp):
    """rackunit's way to test what a module does not provide."""

    def __init__(self, form: ListDatum) -> None:
        super().__init__(form)
        self.spec = build(form, "only-in", self.path, *parts_of(form.items[2], "a list of names"))

    def offered(self, module: Module) -> Names:
        assert module.frame is not None
        return {name: Origin(module.frame, name) for name in module.frame.bindings}


def _entering(term: Pending, env: Environment) -> Reason:
    frame, name = term.env, name_in_term(term.op.module)  # type: ignore[attr-defined]
    if frame is global_env(env):
        return explain.evaluation(EQUATION.rule, name, " is no module, so load it in ", frame)
    assert frame.parent is not None
    if is_library(frame.parent):
        return explain.module_frame(
            EQUATION.rule, frame, name, ", which sees only the built-in names"
        )
    return explain.module_frame(EQUATION.rule, frame, name, ", whose parent is ", frame.parent)


@special("(module+ name form ...)", 1)
@special("(module* name language form ...)", 2)
@special("(module name language form ...)", 2)
def _module(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    if analyzer.scope.parent:
        raise ParseError(f"{form.head}: a module is declared only at the top level", form.span)
    return ModuleExp(form, analyzer.datums)


@special("(#%provide name ...)", 0)
@special("(provide name ...)", 0)
def _provide(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return ProvideExp(form)


@special("(require/expose module (name ...))", 2, 2)
def _expose(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return ExposeExp(form)


@special("(#%require module ...)", 0)
@special("(require module ...)", 0)
def _require(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    if analyzer.env:
        for item in form.items[1:]:
            use_library(abridged(item), built_ins(analyzer.env))
    specs = [
        spec
        for item in form.items[1:]
        for spec in (
            item.items[1:] if isinstance(item, ListDatum) and item.head == "combine-in" else [item]
        )
        if renames(spec) or not is_built_in(path_in(spec))
    ]
    if not specs:
        return Declaration(form)
    if list(form.items[1:]) == specs[:1]:
        return RequireExp(form)
    each = analyzer.sequence([build(spec, "require", spec) for spec in specs])
    return Derived(form, each, "requiring each module in turn")
