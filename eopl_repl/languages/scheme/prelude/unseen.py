"""Running the prelude's code out of sight, so that it is one step of a trace and makes no frames.

It runs in a loop of its own until it needs the user's code. Then it hands that code to the user's
run, and waits in the context there as one `Resume`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from eopl_repl.languages.compiler.driver import run
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import BUILT_IN, Caller
from eopl_repl.languages.scheme.data import UNSPECIFIED, Opaque
from eopl_repl.languages.scheme.datums import Datum
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.reach import Encapsulated, held_by, search
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import Context, Control, Operation, Pending, Term, ValueOf, is_value
from eopl_repl.machine.values import UNNAMED, Abstraction, Closure, Environment, HeapValue, Value
from eopl_repl.machine.world import Frame, World
from eopl_repl.settings import Settings

_WORK_OF_STEP = 15
_STEPS_UNPAID = 500
_POINTERS = 5000  # followed through the prelude's data, in search of the user's


class UnseenWorld(World):
    """The user's world, except that its frames and procedures get no numbers."""

    def __init__(self, caller: Caller) -> None:
        self.world = caller.world
        self.callee = caller.callee  # what the user's text calls this work
        self.settings = caller.world.settings
        self.steps = self.frames_made = 0

    def __getattr__(self, name: str) -> Any:
        return getattr(self.world, name)

    def allow(self, steps: int) -> int:
        if steps > 1:
            self.charge(_WORK_OF_STEP * _STEPS_UNPAID)
        return steps + _STEPS_UNPAID

    def charge(self, work: int) -> None:
        self.world.charge(work)

    def new_frame(self, frame: Frame) -> Frame:
        return frame

    def new_closure(self, code: Abstraction, env: Environment) -> Closure:
        return Closure(code, env, UNNAMED)


class Sealed(Opaque, Encapsulated):
    """The prelude's own data, wrapped so that traces and diagrams of the user's run do not show
    them.
    """

    def __init__(self, label: str, contents: object) -> None:
        self.label = label
        self.contents: Any = contents

    def written(self) -> str:
        return f"#<{self.label}>"

    def kept(self) -> Iterable[object]:
        def held(item: object) -> Iterable[object]:
            if isinstance(item, Sealed):
                return [item.contents]
            is_top = isinstance(item, Environment) and type(item) is not Environment
            return () if _is_users(item) or is_top else held_by(item)

        return filter(_is_users, search([self.contents], held, _POINTERS).found.values())


def _is_users(item: object) -> bool:
    return isinstance(item, (Environment, Closure)) and item.number != UNNAMED


@dataclass
class _UserTermWanted(HeapValue):
    make: Callable[[Caller], Term]
    context: Context


def in_users_run(make: Callable[[Caller], Term]) -> Control:
    """The prelude asks for the value of a term that the user's run is to evaluate."""
    return Control(lambda context: (_UserTermWanted(make, context), None))


def run_unseen(term: Term, caller: Caller) -> Term:
    """The term's value, or else what it asks of the user's run."""
    unseen_world = UnseenWorld(caller)
    result = run(term, unseen_world)
    caller.world.charge(_WORK_OF_STEP * (unseen_world.steps % _STEPS_UNPAID))
    if type(result) is not _UserTermWanted:
        return result
    asked = result.make(caller)
    if result.context is None:  # a tail call
        return asked
    return Pending(Resume(caller, result.context), caller.env, (asked,))


class Resume(Operation):
    """`(keyword ... part ...)`: the prelude waits for the value of the user's code."""

    name = BUILT_IN

    def __init__(self, caller: Caller, context: Context) -> None:
        self.caller = caller
        self.span = caller.span
        self.waiting = Sealed("context", context)

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return run_unseen(Pending(_Return(self.waiting.contents), env, values), self.caller)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form(self.caller.callee, "...", *parts, "...")

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return _reasons(self.caller.callee, env, result)


class _Return(Operation):
    def __init__(self, context: Context) -> None:
        self.context = context

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Control:
        return Control(lambda _: (values[0], self.context))


class Unseen(SchemeForm):
    """A use of one of the prelude's macros, whose expansion runs out of sight."""

    name = BUILT_IN

    def __init__(self, datum: Datum, expansion: SchemeForm) -> None:
        super().__init__(datum)
        self.expansion = expansion
        self.callee = Primitive("unseen", "", print)

    def stand_for(self, use: Datum, keyword: str) -> bool:
        self.datum, self.span, self.callee.name = use, use.span, keyword
        return True

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return run_unseen(ValueOf(self.expansion, env), Caller(self.callee, self.span, env, world))

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return _reasons(self.callee, env, result)

    def abstract(self) -> Sequence[object]:
        return [f"{self.callee.name}-exp", list(self.later)]


class CodeFrame(Environment):
    """The frame in which a piece of the user's code sees the variables of a pattern or a loop."""

    __slots__ = ()


def _reasons(callee: Primitive, env: Environment, result: Term) -> Sequence[Reason]:
    if is_value(result):
        outcome = (" is done",) if result is UNSPECIFIED else (" gives ", result)
        return [explain.evaluation(BUILT_IN, callee, *outcome)]
    while isinstance(result, Pending) and result.parts and not is_value(result.parts[0]):
        result = result.parts[0]
    if isinstance(result, Pending):
        return [explain.evaluation(BUILT_IN, callee, " takes its next step")]
    if result.env is env or type(result.env) is not CodeFrame:
        return [explain.evaluation(BUILT_IN, callee, " needs this part's value")]
    return [explain.new_frame(BUILT_IN, result.env), explain.frame_bindings(BUILT_IN, result.env)]
