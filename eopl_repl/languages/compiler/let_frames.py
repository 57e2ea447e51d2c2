"""The environments of the LET family, as Python: finding a variable, and a call's new frame."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from eopl_repl.languages.compiler.writing import CodePosition, PythonWriter, Target
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Operation, Term
from eopl_repl.machine.values import Closure
from eopl_repl.rules.runtime.environments import Denote, Frame, RecFrame, itself
from eopl_repl.rules.runtime.form import Code, LetForm, Word
from eopl_repl.rules.templates.binding import ApplyEnv, Evaluate, Extend, word_of
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.template import Step

_FARTHEST = 8  # frames that a search is spelt out for


class Callee(NamedTuple):
    """A call that binds each parameter to its argument in one new frame, and enters the body."""

    procedure: str
    arguments: Sequence[str]
    parent: str
    denote: Denote

    @property
    def tests(self) -> list[str]:
        size = len(self.arguments)
        fits = f"len(names := {self.procedure}.code.parameters) == {size}"
        differ = "names[0] != names[1]" if size == 2 else f"len(set(names)) == {size}"
        tests = [f"type({self.procedure}) is Closure", fits]
        return [*tests, differ] if size > 1 else tests


def callee_frame(step: Step, parts: Sequence[str], place: CodePosition) -> Callee | None:
    """What our equation of `apply-procedure` does, found by trying it on stand-ins."""
    apply: Any = step.template
    procedure, arguments = parts[0], apply.arguments(parts)
    if len(apply.clauses) != 1 or not apply.clauses[0].is_ours:
        return None
    if apply.passes_env and parts[-1] != place.env:
        return None
    words = [Word(argument, step.span) for argument in arguments]
    saved, caller, body = Frame({}, None), Frame({}, None), LetForm()
    values = [Closure(Code(words, body), saved, 0), *arguments]
    if apply.passes_env:
        values.append(caller)
    clause, names, env = apply.entry(values, step.names, caller)
    right = clause.template
    if type(right) is not Evaluate or type(right.binder) is not Extend:
        return None
    slots = right.waits_for(names)
    if not all(slot.template.atomic and not slot.kind for slot, _ in slots):
        return None
    *bound, parent = [slot.template.term(its, env) for slot, its in slots]
    is_plain = right.evaluator == body.evaluator and right.exp(names) is body
    if not (is_plain and bound == list(arguments) and right.binder.bound(names) == words):
        return None
    texts: dict[Term, str] = {saved: f"{procedure}.env", caller: place.env}
    where = texts.get(parent)
    return Callee(procedure, arguments, where, right.binder.denote) if where else None


class FrameWriter(PythonWriter):
    """Under dynamic scope an expression's frames differ each time, so the sample is a guess."""

    names = {one.__name__: one for one in (Frame, Location, RecFrame, itself)}

    def look_up(
        self,
        lookup: ApplyEnv,
        names: Names,
        op: Operation | None,
        place: CodePosition,
        target: Target,
    ) -> None:
        """`op` is the one whose rule searches, unless the search is a term of its own."""
        word = word_of(lookup.var, names)
        key, known = self.constant(word.text), place
        while known.parent and word.text not in known.names:
            known = known.parent
        if known.parent:
            self.give(f"{known.bindings}[{key}]", target)
            return
        if op is None:
            op = Operation()
            op.span = word.span
        tests, holder = self._way_to(word.text, key)
        with self.block(f"if {' and '.join(tests) or False}"):
            if holder is RecFrame:
                self.give(self.closure(f"f.definitions[{key}]", "f"), target)
            else:
                self.give(f"f.bindings[{key}]", target)
        with self.block("else"):
            arguments = (place.env, key, self.constant(word.span), "w")
            search = self.constant(lookup.rep.apply_env)
            self.give(self.attempt(op, place, search, *arguments), target)

    def _way_to(self, var: str, key: str) -> tuple[list[str], type | None]:
        """Tests that it is found as in the sample, which leave its frame in `f`."""
        tests: list[str] = []
        frame: Any = self.sample
        while type(frame) in (Frame, RecFrame) and len(tests) < 2 * _FARTHEST:
            kind, is_here = type(frame), var in frame.names()
            table = "definitions" if kind is RecFrame else "bindings"
            tests.append(f"type(f := {'f.parent' if tests else 'e0'}) is {kind.__name__}")
            tests.append(f"{key} {'in' if is_here else 'not in'} f.{table}")
            if is_here:
                if kind is RecFrame:
                    return [*tests, "f.denote is itself"], kind
                return [*tests], kind
            frame = frame.parent
        return [], None

    def denoted(
        self, values: Sequence[str], denote: Denote, op: Operation, place: CodePosition
    ) -> Sequence[str]:
        if denote is itself:
            return values
        made = [self.fresh("t") for _ in values]
        for name, value in zip(made, values, strict=True):
            self.give(self.attempt(op, place, self.constant(denote), value, "w"), name)
        return made

    def call(self, callee: Callee, op: Operation, place: CodePosition, target: Target) -> None:
        denoted = self.denoted(callee.arguments, callee.denote, op, place)
        pairs = ", ".join(f"names[{n}]: {value}" for n, value in enumerate(denoted))
        frame = self.frame(Frame, f"{{{pairs}}}", callee.parent, callee.procedure)
        self.step(op, place)
        self.enter(f"{callee.procedure}.code.body", frame, target)
