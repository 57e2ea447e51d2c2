"""Scheme's commonest forms, as Python. The others, and all that goes wrong, are left to rules."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

from eopl_repl.languages.compiler.scheme_built_ins import INLINE, NAMES, ON_FLOATS
from eopl_repl.languages.compiler.scheme_callers import quick_way
from eopl_repl.languages.compiler.writing import CodePosition, PythonWriter, Target
from eopl_repl.languages.scheme.data import UNASSIGNED, UNSPECIFIED
from eopl_repl.languages.scheme.environments import TopFrame, value_in
from eopl_repl.languages.scheme.forms.combinations import CallExp
from eopl_repl.languages.scheme.forms.conditionals import CondExp, IfExp
from eopl_repl.languages.scheme.forms.datatypes import CasesExp
from eopl_repl.languages.scheme.forms.expansion import Derived, Expansion
from eopl_repl.languages.scheme.forms.lets import LetExp, LetrecExp, NamedLetExp
from eopl_repl.languages.scheme.forms.procedures import LambdaExp
from eopl_repl.languages.scheme.forms.promises import DelayExp
from eopl_repl.languages.scheme.forms.sequences import AndExp, BeginExp, OrExp
from eopl_repl.languages.scheme.forms.variables import ConstExp, OuterVarExp, SetExp, VarExp
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.machine.world import World

_FARTHEST = 40  # frames between an expression and the top, beyond which names are left to rules


class _BuiltIn(NamedTuple):
    value: str
    test: str  # that no definition hides it yet


class SchemeWriter(PythonWriter):
    """An expression's frames always have the names of the sample's, but for what `define` adds."""

    names = {**NAMES, "UNASSIGNED": UNASSIGNED, "UNSPECIFIED": UNSPECIFIED}

    def __init__(self, sample: Environment, world: World, only_warm: bool) -> None:
        super().__init__(sample, world, only_warm)
        self._outer: list[CodePosition] = []  # the sample's frames, below the top
        frame: Any = sample
        while frame and type(frame) is not TopFrame and len(self._outer) < _FARTHEST:
            n = len(self._outer)
            self._outer.append(CodePosition(f"up{n}", f"in{n}", list(frame.bindings)))
            frame = frame.parent
        self._top: TopFrame | None = frame if type(frame) is TopFrame else None

    def preamble(self) -> list[str]:
        if self._top is None:
            return []
        lines, frame = [], "e0"
        for place in [*self._outer, CodePosition("top", "defined")]:
            lines.append(f"{place.env} = {frame}; {place.bindings} = {place.env}.bindings")
            frame = f"{place.env}.parent"
        return [*lines, "added = top.added_below; bound = top.ever_bound"]

    def form(self, exp: Any, place: CodePosition, target: Target) -> None:
        way: Callable[..., None] = self._WAYS.get(type(exp), PythonWriter.form)
        way(self, exp, place, target)

    def value(self, exp: Expression, place: CodePosition) -> str:
        return self.constant(exp.value) if type(exp) is ConstExp else super().value(exp, place)

    # Names

    def _frames(self, place: CodePosition) -> Iterator[CodePosition]:
        while place.parent:
            yield place
            place = place.parent
        yield from self._outer

    def _search(
        self, exp: VarExp, place: CodePosition
    ) -> tuple[TopFrame | None, Sequence[CodePosition]]:
        """The frames that its name is sought in, up to the first that has it or the top."""
        start = exp.start if isinstance(exp, OuterVarExp) else 0
        if not isinstance(start, int):
            return (start if type(start) is TopFrame else None), ()
        frames = list(self._frames(place))[start:]
        is_added = self._top and exp.var in self._top.added_below
        found = [n for n, frame in enumerate(frames) if exp.var in frame.names and not is_added]
        return self._top, frames[: found[0] + 1] if found else frames

    def _guess(self, exp: Expression, place: CodePosition) -> object:
        """The value that it has now, if it is a name from the top."""
        if not isinstance(exp, VarExp):
            return exp.value if type(exp) is ConstExp else None
        top, frames = self._search(exp, place)
        return None if frames and exp.var in frames[-1].names else value_in(exp.var, top)

    def _name(self, exp: VarExp, place: CodePosition, target: Target) -> None:
        top, frames = self._search(exp, place)
        key, value = self.constant(exp.var), target or self.fresh("t")
        by_rule = f"tail({self.constant(exp)}, {place.env}, (), w, room)"
        if built_in := self._built_in(exp, place):
            self.line(f"{value} = {built_in.value} if {built_in.test} else {by_rule}")
        else:
            self.line(f"{value} = {self._found(exp.var, key, top, frames)}")
            self.line(f"if {value} is UNASSIGNED: {value} = {by_rule}")
        if target is None:
            self.give(value, None)

    def _built_in(self, exp: Expression, place: CodePosition) -> _BuiltIn | None:
        if not isinstance(exp, VarExp):
            return None
        top, frames = self._search(exp, place)
        if not top or exp.var in top.ever_bound or any(exp.var in f.names for f in frames):
            return None
        if exp.var in top.bindings or not _is_fixed(exp.var, top):
            return None
        bound = "bound" if top is self._top else self.constant(top.ever_bound)
        test = f"{self.constant(exp.var)} not in {bound}"
        return _BuiltIn(self.constant(value_in(exp.var, top)), test)

    def _found(
        self, var: str, key: str, top: TopFrame | None, frames: Sequence[CodePosition]
    ) -> str:
        """Its value, or UNASSIGNED where the rule must decide."""
        if top is None:
            return "UNASSIGNED"
        defined = "defined" if top is self._top else self.constant(top.bindings)
        at_top = f"{defined}.get({key}, UNASSIGNED)"
        if var in top.added_below:
            tries = [f"{f.bindings}[{key}] if {key} in {f.bindings} else " for f in frames]
            return "".join(tries) + at_top
        is_local = bool(frames) and var in frames[-1].names
        found = f"{frames[-1].bindings}[{key}]" if is_local else at_top
        passed = frames[1:] if is_local else frames
        return f"{found} if {key} not in added else UNASSIGNED" if passed else found

    def _set(self, exp: SetExp, place: CodePosition, target: Target) -> None:
        (value,) = self.operands(exp, place)
        top, frames = self._search(exp.target, place)
        with self.cases(exp, place, [value], target) as case:
            if top and frames:
                key, bindings = self.constant(exp.var), frames[-1].bindings
                tests = ["w.journal is None", f"{key} not in added"]
                if exp.var not in frames[-1].names:
                    bindings = "defined"
                    tests += [f"{key} in defined and {key} not in top.imports and not top.readers"]
                with case(tests):
                    self.line(f"{bindings}[{key}] = {value}")
                    self.give("UNSPECIFIED", target)

    # Calls

    def _call(self, exp: CallExp, place: CodePosition, target: Target) -> None:
        procedure, *arguments = values = self.operands(exp, place)
        guess = self._guess(exp.operands[0], place)
        with self.cases(exp, place, values, target) as case:
            if not isinstance(guess, Primitive):
                fits = f"(code := {procedure}.code).size == {len(values)}"
                with case([f"type({procedure}) is Closure", fits]):
                    self.line("names = code.required")
                    pairs = ", ".join(f"names[{n}]: {value}" for n, value in enumerate(arguments))
                    frame = self.frame(Environment, f"{{{pairs}}}", f"{procedure}.env", procedure)
                    self.step(exp, place)
                    self.enter("code.body", frame, target)
                return
            is_guessed, kind = f"{procedure} is {self.constant(guess)}", (guess, len(arguments))
            if inline := INLINE.get(kind):
                with case([is_guessed, *self.tests(inline, arguments)]):
                    self.give(inline.result.format(*arguments), target)
            if (inline := ON_FLOATS.get(kind)) and (floats := self._are_floats(arguments)):
                with case([is_guessed, *floats, *self.tests(inline, arguments)]):
                    self.give(inline.result.format(*arguments), target)
            if caller := quick_way(*kind):
                with case([is_guessed]):
                    self.by_rule(exp, place, values, target, self.constant(caller))
            elif not guess.needs and not guess.on_integers:
                with case([is_guessed]):
                    function, listed = self.constant(guess.apply), f"[{', '.join(arguments)}]"
                    self.give(self.attempt(exp, place, function, listed), target)

    def _are_floats(self, values: Sequence[str]) -> list[str]:
        """A small constant counts as one, except for 0, which keeps a product exact."""
        unknown = [value for value in values if not self.small_constant(value)]
        return [f"type({value}) is float" for value in unknown]

    def _lambda(self, exp: LambdaExp, place: CodePosition, target: Target) -> None:
        self.give(self.closure(self.constant(exp), place.env), target)

    # The other forms

    def _constant(self, exp: ConstExp, place: CodePosition, target: Target) -> None:
        self.give(self.constant(exp.value), target)

    def _delay(self, exp: DelayExp, place: CodePosition, target: Target) -> None:
        values = self.operands(exp, place)
        promise = f"Promise(ValueOf({self.constant(exp.later[0])}, {place.env}))"
        self.give(f"Pair({values[0]}, {promise})" if values else promise, target)

    def _go_on(
        self, exp: Expression, to: Expression | None, place: CodePosition, target: Target
    ) -> None:
        if to is None:
            self.give("UNSPECIFIED", target)
        else:
            self.step(exp, place)
            self.expression(to, place, target)

    def _if(self, exp: IfExp, place: CodePosition, target: Target) -> None:
        (test,) = self.operands(exp, place)
        with self.block(f"if {test} is not False"):
            self._go_on(exp, exp.consequent, place, target)
        with self.block("else"):
            self._go_on(exp, exp.alternative, place, target)

    def _and_or(self, exp: AndExp, place: CodePosition, target: Target) -> None:
        (test,) = self.operands(exp, place)
        with self.block(f"if {test} {'is not' if type(exp) is OrExp else 'is'} False"):
            self.give(test, target)
        with self.block("else"):
            self._go_on(exp, exp.rest, place, target)

    def _then(self, exp: BeginExp | Derived, place: CodePosition, target: Target) -> None:
        self.operands(exp, place)
        self._go_on(exp, exp.later[0], place, target)

    def _cases(self, exp: CasesExp, place: CodePosition, target: Target) -> None:
        (value,) = self.operands(exp, place)
        variants = exp.covered.variants if exp.covered and exp.covered.name == exp.title else {}
        self.line(f"variant = {value}.type if type({value}) is Record else None")
        with self.cases(exp, place, [value], target) as case:
            for name, clause in exp.clauses.items() if variants else ():
                with case([f"variant is {self.constant(variants[name])}"]):
                    fields = [f"{value}.items[{n}]" for n in range(len(clause.names))]
                    inner = self.extended(Environment, place, clause.names, fields)
                    self._go_on(exp, clause.body, inner, target)

    def _let(self, exp: LetExp, place: CodePosition, target: Target) -> None:
        values = self.operands(exp, place) or ["UNASSIGNED"] * len(exp.names)
        self._go_on(exp, exp.body, self.extended(Environment, place, exp.names, values), target)

    def _named_let(self, exp: NamedLetExp, place: CodePosition, target: Target) -> None:
        values = self.operands(exp, place)
        own = self.extended(Environment, place, (), ())
        procedure = self.closure(self.constant(exp.code), own.env)
        self.line(f"{own.bindings}[{self.constant(exp.heading[1])}] = {procedure}")
        self.step(exp, place)
        call = self.extended(Environment, own, exp.names, values)
        self.line(f"{call.env}.procedure = {procedure}")
        self.step(exp.application, own)
        self.enter(self.constant(exp.body), call.env, target)

    # By exact type, since a form that inherits from one of these has a rule of its own.
    _WAYS: ClassVar[dict[type, Callable[..., None]]] = {
        ConstExp: _constant,
        VarExp: _name,
        OuterVarExp: _name,
        SetExp: _set,
        CallExp: _call,
        LambdaExp: _lambda,
        DelayExp: _delay,
        **dict.fromkeys((IfExp, CondExp), _if),
        **dict.fromkeys((AndExp, OrExp), _and_or),
        **dict.fromkeys((BeginExp, Derived, Expansion), _then),
        **dict.fromkeys((LetExp, LetrecExp), _let),
        NamedLetExp: _named_let,
        CasesExp: _cases,
    }


WRITER = SchemeWriter


def _is_fixed(name: str, top: TopFrame) -> bool:
    """Whether a frame behind the top one has it, with the same value in every session."""
    *between, _ = top.frames()[1:]
    if any(type(frame) is TopFrame for frame in between):  # the module around a submodule
        return False
    return name in LIBRARY or any(name in frame.bindings for frame in between)
