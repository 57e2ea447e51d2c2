"""Running a module: its forms are evaluated in turn, in a new frame, when it is first needed."""

from collections.abc import Sequence

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.data import UNSPECIFIED, String, Values
from eopl_repl.languages.scheme.datums import Datum, ListDatum
from eopl_repl.languages.scheme.environments import TopFrame, built_ins, global_env
from eopl_repl.languages.scheme.forms.analysis import ProgramAnalyzer
from eopl_repl.languages.scheme.library.output import printf
from eopl_repl.languages.scheme.modules.exports import exports_of
from eopl_repl.languages.scheme.modules.imports import path_in
from eopl_repl.languages.scheme.modules.module import Module, is_declaration, module_at
from eopl_repl.languages.scheme.modules.paths import PLAIN, is_built_in
from eopl_repl.machine.pacing import Pacing
from eopl_repl.machine.shapes import Equation, Form, Reason, Shape, dots_if
from eopl_repl.machine.terms import Operation, Pending, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

EQUATION = Equation(
    "module",
    "(require module)|E",
    "once, the module's forms in a new frame that has no parent; then E binds what it provides",
)


class Running(Operation):
    """`(module name form ...)`, waiting for the form before `index`. `then` follows the last."""

    name = EQUATION.rule

    def __init__(
        self, module: Module, analysis: ProgramAnalyzer, index: int, then: Term, span: Span | None
    ) -> None:
        self.module = module
        self.analysis = analysis
        self.index = index
        self.then = then
        self.span = span
        is_routine = module.source is not None and module.language != PLAIN
        self.pacing = Pacing(silent=True, routine=is_routine)

    def proceed(self, frame: Environment, world: World) -> Term:
        module, forms = self.module, self.analysis.datums
        if self.index == len(forms):
            exports_of(module)  # for its errors
            world.set_field(module, "has_run", True)
            return self.then
        exp = self.analysis.top_level(forms[self.index])
        onward = Running(module, self.analysis, self.index + 1, self.then, self.span)
        return Pending(onward, frame, (ValueOf(exp, frame),))

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        for value in values[0].items if isinstance(values[0], Values) else values:
            if self.module.prints and value is not UNSPECIFIED:
                printf(world, "~v~%", value)
        return self.proceed(env, world)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        more = dots_if(self.index < len(self.analysis.datums))
        return Form("module", name_in_term(self.module), *parts, *more)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        news = " has run" if result is self.then else " goes on"
        return [
            explain.evaluation(self.name, name_in_term(self.module), news, weight=explain.TIDYING)
        ]


def name_in_term(module: Module) -> Shape:
    return String(module.name) if module.source else module.name


def first_to_run(module: Module) -> Module:
    """The module, or an enclosing one that must run first because the module sees its frame."""
    while module.sees_parent and module.parent and not module.parent.has_run:
        module = module.parent
    return module


def run(module: Module, env: Environment, world: World, then: Term, span: Span | None) -> Term:
    """The term that runs a module, which is required in `env`."""
    _refuse_cycle(module, module_at(env), span)
    module.importer, module.provided, module.needs = module_at(env), [], []
    if module.language == PLAIN and module.source:
        frame, forms = global_env(env), module.forms
        world.set_field(module, "has_run", True)  # so such files may require one another
    else:
        parent = module.parent.frame if module.parent and module.sees_parent else None
        frame = world.new_frame(TopFrame(parent or built_ins(env)))
        forms = requires_first(module.forms)
        frame.module = module
        built_ins(env).modules[module.name] = frame
    module.frame = frame
    return Running(module, ProgramAnalyzer(forms, frame), 0, then, span).proceed(frame, world)


def requires_first(forms: Sequence[Datum]) -> list[Datum]:
    """All of a module sees what it requires, wherever that stands."""
    return sorted(forms, key=lambda form: not (is_declaration(form) or _requires_module(form)))


def _requires_module(form: Datum) -> bool:
    if not isinstance(form, ListDatum) or form.head not in ("require", "#%require"):
        return False
    try:
        return any(not is_built_in(path_in(spec)) for spec in form.items[1:])
    except ParseError:  # The error is raised when the form's turn comes.
        return False


def _refuse_cycle(module: Module, importer: Module | None, span: Span | None) -> None:
    waiting = [module]
    while importer and not importer.has_run:
        waiting.append(importer)
        if importer is module:
            circle = " requires ".join([one.name for one in reversed(waiting)])
            hint = "Move what they share into another module."
            raise ParseError(f"Modules cannot require one another in a cycle: {circle}", span, hint)
        importer = importer.importer
