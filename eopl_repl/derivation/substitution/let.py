"""The LET family, lc and prefix as programs. A form is known only by its text and its scopes."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from eopl_repl.derivation.run import Rewrite
from eopl_repl.derivation.substitution.dialect import (
    Dialect,
    NamedBinding,
    Outline,
    ProgramText,
    Scope,
    Visibility,
    atom,
    beyond,
    is_abstraction,
    last_operand,
    listed,
    unforced,
)
from eopl_repl.errors import UsageError
from eopl_repl.languages.let.language import LetLanguage
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Expression, Operation, Pending, Term, ValueOf
from eopl_repl.machine.values import NIL, UNNAMED, Closure, Environment, Pair, Thunk, Value
from eopl_repl.rules.runtime.environments import Frame, RecFrame, itself
from eopl_repl.rules.runtime.expval import Cells
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.rules.runtime.thunk_primitives import REMEMBER
from eopl_repl.rules.templates.control import received_by, step_of
from eopl_repl.rules.templates.operations import Call
from eopl_repl.rules.templates.template import ControlEffect
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Break
from eopl_repl.syntax.phrases import Concrete, Phrase, pieces_of

_TOKEN = re.compile(r"[^\s(),]+|[(),]")
_SHOWS_STORE = "shows the store"


class LetDialect(Dialect):
    spells_booleans = True

    def variable(self, exp: Expression) -> str | None:
        return exp.var if isinstance(exp, LetForm) else None

    def look_up(self, exp: Expression, env: Environment) -> NamedBinding | Term:
        assert isinstance(exp, LetForm) and exp.var
        frame = _frame_of(exp.var, env)
        value = self.definition(NamedBinding(exp.var, frame)) if frame else None
        return NamedBinding(exp.var) if value is None else unforced(value)

    def global_value(self, name: str) -> Value | None:
        return self.definition(NamedBinding(name, _frame_of(name, self.top)))

    def is_global(self, exp: Expression, env: Environment) -> bool:
        assert isinstance(exp, LetForm) and exp.var
        return _frame_of(exp.var, env) is _frame_of(exp.var, self.top)

    def is_taken(self, name: str) -> bool:
        return type(self.global_value(name)) is Closure  # any other value is put in its place

    def name_of(self, value: Value) -> NamedBinding | None:
        if type(value) is not Closure:
            return None
        frame, label = value.env, value.code.label or ""
        if isinstance(frame, RecFrame) and frame.definitions.get(label) is value.code:
            home: NamedBinding | None = NamedBinding(label, frame)
        else:
            is_own = label in frame.bindings and _content(frame.bindings[label]) is value
            home = NamedBinding(label, frame) if is_own else None
        if home:
            return NamedBinding(label) if _frame_of(label, self.top) is frame else home
        bindings = (binding for outer in self.top.frames() for binding in outer.bindings.items())
        defined = (name for name, held in bindings if _content(held) is value)
        return next(
            (NamedBinding(name) for name in defined if self.global_value(name) is value), None
        )

    def definition(self, named: NamedBinding) -> Value | None:
        name, frame = named
        if isinstance(frame, RecFrame):
            code: Any = frame.definitions[name]
            return Closure(code, frame, UNNAMED)
        return _content(frame.bindings[name]) if frame else None

    def spelling(self, value: Value, budget: int) -> Outline | ValueOf:
        if type(value) is Closure:
            assert isinstance(self.language, LetLanguage)
            return ValueOf(self.language.procedure_form(value.code), value.env)
        if type(value) is Thunk:
            return ValueOf(value.exp, value.env)
        if type(value) is bool:
            return _operator("zero?", [int(not value)])
        if value is NIL:
            return atom("emptylist")
        if type(value) is Pair:
            if (items := listed(value, budget)) is not None:
                return _operator("list", items)
            return _operator("cons", [value.car, value.cdr])
        if isinstance(value, Fraction) and value.denominator != 1:
            return _operator("/", [value.numerator, value.denominator])
        return atom(self.language.write(value, self.settings) or "")

    def pending(self, term: Pending) -> Outline | None:
        return last_operand(term) if self.forcing(term) else super().pending(term)

    def forcing(self, term: Pending) -> Thunk | None:
        step = step_of(term.op)
        if not (step and isinstance(step.template, Call) and step.template.primitive is REMEMBER):
            return None
        return term.parts[0] if type(term.parts[0]) is Thunk else None

    def expanded(self, exp: Expression) -> Expression:
        """An operand that is about to be made a thunk is written as it stands."""
        if isinstance(exp, LetForm) and exp.evaluator == "value-of-operand":
            return exp.under(Expression.evaluator)
        return exp

    def _operands(self, exp: Expression) -> Sequence[Expression]:
        return [self.expanded(operand) for operand in exp.operands]

    def seen(self, redex: ValueOf | Pending, result: Term) -> Visibility | None:
        if type(result) is Thunk or (isinstance(redex, Pending) and self.forcing(redex)):
            return Visibility.NOTHING
        if isinstance(redex, Pending):
            return Visibility.CHANGE if type(result) in (int, bool, ValueOf) else None
        is_value = self.variable(redex.exp) or is_abstraction(redex.exp)
        return Visibility.NOTHING if is_value else None

    def is_test(self, value: Term, waiting: Operation) -> bool:
        return type(value) is bool

    def extended(self, env: Environment, bindings: Mapping[str, Value]) -> Environment:
        frame = Frame({}, env)
        for name, value in bindings.items():
            frame.bindings[name] = Location(UNNAMED, value) if self._has_set else value
        return frame

    def operation_in(
        self, exp: Expression, bound: Container[str]
    ) -> tuple[str | None, Sequence[Expression]]:
        return exp.name, [part for _, part in self.outline(exp).scopes]

    def inspected(self, redex: Pending) -> Iterable[Value]:
        op = redex.op
        binds = isinstance(op, Expression) and self.outline(op).binders
        return () if binds or op.name in ("cons", "list") else redex.values

    def objection(self, exp: Expression) -> UsageError | None:
        if self._has_set and (objection := self._objection_to_locations(exp)):
            return objection
        # A procedure's free variables would be filled in where it is written, and that is lexical.
        for part in () if self.language.lexical else _parts(exp):
            is_procedure = is_abstraction(part) or self.is_taken(self.variable(part) or "")
            if is_procedure or _is_recursive(part):
                summary = "dynamic scope: a body's free variables get their values from each caller"
                return beyond(summary, part, "shows the environment of each call")
        return None

    @property
    def _has_set(self) -> bool:
        return isinstance(self.language, LetLanguage) and self.language.book.denote is not itself

    def _objection_to_locations(self, exp: Expression) -> UsageError | None:
        """A location can stand for its content only if nothing will ever change that.

        It is too late to stop at the assignment: an earlier line would have the old value.
        """
        if (call := self.settings.call) != Settings().call:
            return beyond(f"call by {call}: an operand is passed as a location", exp, _SHOWS_STORE)
        alive = reachable([self.top])
        codes: list[Any] = [one.code for one in alive if type(one) is Closure]
        codes += [c for one in alive if type(one) is RecFrame for c in one.definitions.values()]
        for root in (exp, *[code.body for code in codes]):
            for part in _parts(root):
                if not part.var and (names := part.variables()):
                    summary = f"assignment: {names[0]} has no one value to put in its place"
                    return beyond(summary, part, _SHOWS_STORE)
        return None

    def obstacle(self, rewrite: Rewrite, changes: Sequence[Any]) -> UsageError | None:
        # Where every variable has a location, those of a pair or an array are the first to matter.
        allocates = isinstance(rewrite.term, Cells) if self._has_set else rewrite.moment.stores
        if allocates or any(type(target) is not Thunk for _, target, *_ in changes):
            summary = "assignment: this changes the store, which a program's text does not show"
            return beyond(summary, rewrite.op, _SHOWS_STORE)
        if received_by(rewrite.term, ControlEffect.SAVES) is not None:
            summary = "a continuation: no expression stands for the work that is pending"
            return beyond(summary, rewrite.op, "can name it")
        return None

    def _outline(self, exp: Expression) -> Outline:
        assert isinstance(exp, LetForm)
        pieces = _kept(exp.concrete())
        parts = [piece for piece in pieces_of(pieces) if isinstance(piece, Phrase)]
        scopes = _scopes(exp, set(parts))
        outline = Outline((), scopes, lambda texts, renamed: [])
        binders = {name: number for number, name in enumerate(outline.binders)}
        places = {part: number for number, (_, part) in enumerate(scopes)}
        words = [
            binders.get(word, word) if word else None
            for piece in pieces_of(pieces)
            for word in (_TOKEN.findall(piece) if isinstance(piece, str) else [""])
        ]

        def text(texts: Sequence[ProgramText], renamed: Mapping[str, str]) -> Concrete:
            return _filled(pieces, {part: texts[n] for part, n in places.items()}, renamed)

        return Outline(tuple(words), scopes, text)


def _content(denoted: Value) -> Value:
    return denoted.content if type(denoted) is Location else denoted


def _parts(exp: Expression) -> Iterator[LetForm]:
    """The expression and all that is inside it, in the order of the text."""
    waiting = [exp]
    while waiting:
        part = waiting.pop()
        assert isinstance(part, LetForm)
        yield part
        waiting += [inner for _, inner in part.scopes()[::-1]]


def _frame_of(name: str, env: Environment | None) -> Environment | None:
    while env and name not in (env.definitions if isinstance(env, RecFrame) else env.bindings):
        env = env.parent
    return env


def _is_recursive(exp: LetForm) -> bool:
    """Whether it binds names without evaluating anything for them, as `letrec` does."""
    return not exp.operands and any(names for names, _ in exp.scopes())


def _kept(pieces: Concrete) -> list[Any]:
    return [p if isinstance(p, (str, Break, Phrase)) else _kept(p) for p in pieces]


def _scopes(exp: LetForm, parts: set[Phrase], around: Sequence[str] = ()) -> list[Scope]:
    """In `let f(x) = body`, the text holds the body, which is two scopes down."""
    found: list[Scope] = []
    for names, inner in exp.scopes():
        bound = (*around, *names)
        found += [(bound, inner)] if inner in parts else _scopes(inner, parts, bound)
    return found


def _filled(
    pieces: list[Any], texts: Mapping[Phrase, ProgramText], renamed: Mapping[str, str]
) -> Concrete:
    filled: list[Any] = []
    # The book's spacing: -(x,1), but -((f x), 1).
    gap = int(not all(text.is_atom for text in texts.values()))
    for piece in pieces:
        if isinstance(piece, str):
            filled.append(
                _TOKEN.sub(lambda m: renamed.get(m[0], m[0]), piece) if renamed else piece
            )
        elif isinstance(piece, Break):
            filled.append(Break(piece.indent, gap, piece.lazy) if filled[-1:] == [","] else piece)
        else:
            filled.append(
                texts[piece] if isinstance(piece, Phrase) else _filled(piece, texts, renamed)
            )
    return filled


def _operator(name: str, parts: Sequence[Any]) -> Outline:
    def text(texts: Sequence[ProgramText], renamed: Mapping[str, str]) -> Concrete:
        gap = Break(size=int(not all(text.is_atom for text in texts)), lazy=True)
        return [name, "(", [piece for text in texts for piece in (",", gap, text)][2:], ")"]

    words = (name, "(", *[word for _ in parts for word in (",", None)][1:], ")")
    return Outline(words, [((), part) for part in parts], text)
