"""Writing an expression as one Python function, which does just what its rules would do.

Its text is made of our own words alone. Each name, number and form of the program reaches it as a
constant: `k1`, `k2` and so on. `t1` is a value on the way, `e1` a frame and `b1` its bindings.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from eopl_repl.languages.compiler import running
from eopl_repl.languages.compiler.running import Compiled, compilation_of
from eopl_repl.machine.arithmetic import SMALL
from eopl_repl.machine.terms import Expression, Operation
from eopl_repl.machine.values import NIL, Closure, Environment, Pair
from eopl_repl.machine.world import World

# The variable that is to get a value. None in tail position, where it is returned.
Target: TypeAlias = str | None

_MOST_FORMS, _WIDEST, _MOST_INDENTS = 300, 16, 50  # what is beyond becomes a function of its own

_NAMES = {
    **{f.__name__: f for f in (running.attempt, running.by_rules, running.cold, running.reduce)},
    **{f.__name__: f for f in (running.settle, running.tail, running.Unwind, Closure, Pair)},
    "NIL": NIL,
    "new": object.__new__,
}


class CodePosition(NamedTuple):
    """A frame, as the function knows it."""

    env: str
    bindings: str
    names: Sequence[str] = ()
    parent: "CodePosition | None" = None  # None for the frame that the function is given


class Waiting(NamedTuple):
    """A pending computation, as the function holds it."""

    op: Operation
    env: str
    parts: Callable[[Environment], Sequence[Any]]
    values: Sequence[str]


class Inline(NamedTuple):
    """A built-in's result, as Python says it, for the operands that pass a test.

    Those must be operands that it neither refuses nor charges for. Here `{0}` is the first.
    """

    result: str
    integers: Sequence[int] = ()  # which operands must be so; and small, if work is paid for
    test: str = ""
    grows: bool = False  # so fast that its integers must be small in any run


class PythonWriter:
    """By itself, it evaluates a form's operands and calls its rule. A family knows better ways."""

    names: Mapping[str, object] = {}  # that the family's code uses

    def __init__(self, sample: Environment, world: World, only_warm: bool) -> None:
        self.sample = sample  # an environment that the expression is evaluated in
        self.mode: running.Mode = world.mode
        self._only_warm = only_warm  # a part that has never run is left for later
        self._constants: dict[str, Any] = {**_NAMES, **self.names}
        self._numbers = count(1)
        self._lines: list[tuple[str, tuple[Waiting, ...]]] = []
        self._waiting: tuple[Waiting, ...] = ()
        self._open: list[Expression] = []  # an equation such as while's leads back to its form
        self._indent = 3
        self._forms = 0

    def function(self, exp: Expression) -> Compiled:
        self.expression(exp, CodePosition("e0", "b0"), None)
        mode = self.constant(self.mode)
        opening = [
            "def compiled(exp, e0, w, room):",
            f" if w.mode is not {mode}: return cold(exp, e0, w, room)",
            " try:",
            "  while True:",  # a call of itself in tail position goes round
            "   if room < 0: break",
            *[f"   {line}" for line in self.preamble()],
        ]
        closing = [" except Unwind as unwind:", "  add_waiting(unwind, locals())", "  raise"]
        closing.append(" return by_rules(exp, e0, w, room)")
        waiting = {n: line[1] for n, line in enumerate(self._lines, len(opening) + 1)}
        self._constants["add_waiting"] = _adder(waiting, self._constants)
        text = "\n".join([*opening, *[line for line, _ in self._lines], *closing])
        exec(compile(text, "<compiled>", "exec"), self._constants)
        function: Compiled = self._constants["compiled"]
        return function

    def preamble(self) -> list[str]:
        return ["b0 = e0.bindings"]

    # Forms

    def expression(self, exp: Expression, place: CodePosition, target: Target) -> None:
        is_first, self._forms = not self._forms, self._forms + 1
        is_cold = self._only_warm and not compilation_of(exp).heat and bool(exp.operands)
        if not is_first and (is_cold or exp in self._open or not self.has_room(0)):
            self.follow(f"{self.constant(exp)}, {place.env}", target)
        elif not self.has_room(len(exp.operands)):
            self.follow(f"by_rules({self.constant(exp)}, {place.env}, w, {self.room})", target)
        else:
            self._open.append(exp)
            self.form(exp, place, target)
            self._open.pop()

    def has_room(self, parts: int) -> bool:
        """Whether one more computation, of so many parts, may be pending in this function."""
        is_big = self._forms > _MOST_FORMS or self._indent > _MOST_INDENTS or parts > _WIDEST
        return not is_big and len(self._waiting) < running.HEIGHT

    def form(self, exp: Any, place: CodePosition, target: Target) -> None:
        self.by_rule(exp, place, self.operands(exp, place), target)

    def operands(self, exp: Expression, place: CodePosition) -> list[str]:
        values: list[str] = []
        for operand in exp.operands:
            if values and exp.guard is not None:
                self.guard(exp, place, values)
            with self.waiting(Waiting(exp, place.env, lambda _: exp.operands, tuple(values))):
                values.append(self.value(operand, place))
        return values

    def value(self, exp: Expression, place: CodePosition) -> str:
        self.expression(exp, place, target := self.fresh("t"))
        return target

    def guard(self, op: Operation, place: CodePosition, values: Sequence[str]) -> None:
        self.line(self.attempt(op, place, self.constant(op.guard), f"[{', '.join(values)}]"))

    def attempt(self, op: Operation, place: CodePosition, function: str, *arguments: str) -> str:
        return f"attempt({self.constant(op)}, {place.env}, {function}, {', '.join(arguments)})"

    def by_rule(
        self,
        op: Operation,
        place: CodePosition,
        values: Sequence[str],
        target: Target,
        way: str = "tail",
    ) -> None:
        arguments = f"{self.constant(op)}, {place.env}, [{', '.join(values)}]"
        self.follow(f"{way}({arguments}, w, {self.room})", target)

    @contextmanager
    def cases(
        self, op: Operation, place: CodePosition, values: Sequence[str], target: Target
    ) -> Iterator[Callable[[Sequence[str]], AbstractContextManager[None]]]:
        """Ways round a rule, each under its tests. If none applies, the rule itself does."""
        keyword = "if"

        def case(tests: Sequence[str]) -> AbstractContextManager[None]:
            nonlocal keyword
            heading, keyword = f"{keyword} {' and '.join(tests) or True}", "elif"
            return self.block(heading)

        yield case
        with case(()):
            self.by_rule(op, place, values, target)

    # What rules do

    def give(self, value: str, target: Target) -> None:
        self.line(f"{target} = {value}" if target else f"return {value}")

    def follow(self, result: str, target: Target) -> None:
        """`give`, for what may be a tail."""
        self.give(result, target)
        if target:
            self.line(f"if type({target}) is tuple: {target} = settle({target}, w, {self.room})")

    def step(self, op: Operation, place: CodePosition) -> None:
        """The rule of `op` has left more to evaluate."""
        if not self.mode.is_metered:
            return
        self.line("w.steps = steps = w.steps + 1")
        self.line(
            f"if steps > w.allowed: w.allowed = {self.attempt(op, place, 'w.allow', 'steps')}"
        )

    def enter(self, body: str, frame: str, target: Target) -> None:
        if target:
            self.line(f"body = {body}")
            self.follow(f"(body.compiled or cold)(body, {frame}, w, {self.room})", target)
        else:
            is_over = "w.steps + w.frames_made > w.handing_back"
            self.line(f"if {body} is not exp or {is_over}: return {body}, {frame}")
            self.line(f"e0 = {frame}")

    def frame(self, kind: type, bindings: str, parent: str, procedure: str = "None") -> str:
        """`World.new_frame`, spelt out where that is the plain one."""
        frame, maker = self.fresh("e"), self.constant(kind)
        if self.mode.world is not World:
            self.line(f"{frame} = w.new_frame({maker}({bindings}, {parent}, -1, {procedure}))")
            return frame
        self.line(f"{frame} = new({maker}); {frame}.bindings = {bindings}")
        self.line(f"{frame}.parent = {parent}; {frame}.procedure = {procedure}")
        self.line(f"w.frames_made = {frame}.number = w.frames_made + 1; w.frames.append({frame})")
        return frame

    def extended(
        self, kind: type, place: CodePosition, names: Sequence[str], values: Sequence[str]
    ) -> CodePosition:
        pairs = [f"{self.constant(name)}: {v}" for name, v in zip(names, values, strict=True)]
        self.line(f"{(bindings := self.fresh('b'))} = {{{', '.join(pairs)}}}")
        return CodePosition(self.frame(kind, bindings, place.env), bindings, names, place)

    def closure(self, code: str, env: str) -> str:
        """`World.new_closure`, likewise."""
        made = self.fresh("t")
        if self.mode.world is not World:
            self.line(f"{made} = w.new_closure({code}, {env})")
            return made
        self.line(f"{made} = new(Closure); {made}.code = {code}; {made}.env = {env}")
        self.line(f"w.procedures_made = {made}.number = w.procedures_made + 1")
        self.line(f"w.procedures.append({made})")
        return made

    def tests(self, inline: Inline, values: Sequence[str]) -> list[str]:
        integers = [values[at] for at in inline.integers]
        unknown = [value for value in integers if self.small_constant(value) is None]
        tests = [f"type({value}) is int" for value in unknown]
        if self.mode.is_metered or inline.grows:
            tests += [f"{value} > {-SMALL} and {value} < {SMALL}" for value in unknown]
        return [*tests, inline.test.format(*values)] if inline.test else tests

    def small_constant(self, name: str) -> int | None:
        value = self._constants.get(name)
        return value if type(value) is int and -SMALL < value < SMALL else None

    # The text

    @property
    def room(self) -> str:
        return f"room - {len(self._waiting)}" if self._waiting else "room"

    def fresh(self, letter: str) -> str:
        return f"{letter}{next(self._numbers)}"

    def constant(self, value: object) -> str:
        self._constants[name := self.fresh("k")] = value
        return name

    def line(self, text: str) -> None:
        self._lines.append((" " * self._indent + text, self._waiting))

    @contextmanager
    def block(self, heading: str) -> Iterator[None]:
        self.line(f"{heading}:")
        self._indent += 1
        yield
        self._indent -= 1

    @contextmanager
    def waiting(self, computation: Waiting) -> Iterator[None]:
        self._waiting = (computation, *(outer := self._waiting))
        yield
        self._waiting = outer


def _adder(
    waiting: Mapping[int, Sequence[Waiting]], constants: Mapping[str, Any]
) -> Callable[[running.Unwind, Mapping[str, Any]], None]:
    """The line that a function has come to says what it has pending."""

    def add_waiting(unwind: running.Unwind, variables: Mapping[str, Any]) -> None:
        assert unwind.__traceback__
        for op, env, parts, names in waiting[unwind.__traceback__.tb_lineno]:
            values = [(constants if name in constants else variables)[name] for name in names]
            unwind.waiting.append((op, variables[env], parts(variables[env]), values))
        unwind.__traceback__ = None  # which would keep every function's variables to the end

    return add_waiting
