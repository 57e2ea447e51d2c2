"""Scheme as programs: what keeps its name, how a value is spelt, and where substitution ends."""

from collections.abc import Sequence
from typing import Any

from eopl_repl.derivation.run import Rewrite
from eopl_repl.derivation.substitution.dialect import (
    Dialect,
    Named,
    Operand,
    Outline,
    Part,
    Seen,
    atom,
    home_of,
    listed,
)
from eopl_repl.derivation.substitution.scheme_effects import Effects
from eopl_repl.derivation.substitution.scheme_forms import (
    combination,
    defined_by,
    keyword_of,
    outline_of,
)
from eopl_repl.errors import UsageError
from eopl_repl.languages.language import Language
from eopl_repl.languages.scheme import writing
from eopl_repl.languages.scheme.application import Application, Step
from eopl_repl.languages.scheme.data import (
    NUMBERS,
    UNASSIGNED,
    UNSPECIFIED,
    Char,
    Promise,
    Record,
    String,
    Symbol,
    Values,
    Vector,
    is_stream_pair,
    symbol,
)
from eopl_repl.languages.scheme.environments import frame_of, value_in
from eopl_repl.languages.scheme.forms.conditionals import Conditional
from eopl_repl.languages.scheme.forms.expansion import Derived, Expansion
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.languages.scheme.forms.procedures import LambdaExp
from eopl_repl.languages.scheme.forms.sequences import AndExp
from eopl_repl.languages.scheme.forms.variables import DefineExp, OuterVarExp, VarExp
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Expression, Operation, Pending, Term, ValueOf, is_value
from eopl_repl.machine.values import NIL, Closure, Environment, Pair, Value
from eopl_repl.settings import Settings

_ATOMS = (*NUMBERS, bool, Symbol, String, Char, type(NIL))
_KEYWORDS = ("if", "and", "or", "begin", "cons-stream")  # that a built-in's work is written with


class SchemeDialect(Dialect):
    def __init__(self, language: Language, top: Environment, settings: Settings) -> None:
        super().__init__(language, top, settings)
        self._effects = Effects(self)
        self._tops = set(top.frames())
        self._coming: dict[Environment, list[str]] = {}  # what each frame's body defines
        self._homes: dict[Value, Named] = {}  # where each value that keeps a name was defined

    def variable(self, exp: Expression) -> str | None:
        if isinstance(exp, OuterVarExp):  # no binder in the text around it binds it
            return f"the macro's {exp.var}"
        return exp.var if isinstance(exp, VarExp) else None

    def look_up(self, exp: Expression, env: Environment) -> Named | Value:
        assert isinstance(exp, VarExp)
        frame = self._frame_of(exp.var, exp.origin(env))
        if frame is None or (frame in self._tops and frame is frame_of(exp.var, self.top)):
            return Named(exp.var)
        named = Named(exp.var, frame)
        return named if (value := self.definition(named)) is None else value

    def global_value(self, name: str) -> Value | None:
        return value_in(name, self.top)

    def is_global(self, exp: Expression, env: Environment) -> bool:
        found = self.look_up(exp, env)
        return type(found) is Named and found.frame is None

    def is_taken(self, name: str) -> bool:
        return frame_of(name, self.top) is not None or name in self.language.keywords()

    def name_of(self, value: Value) -> Named | None:
        if not _keeps_name(value):
            return None
        label = value.code.label if type(value) is Closure else getattr(value, "name", None)
        if label and self.global_value(label) is value:
            return Named(label)
        home = self._homes.get(value) or (home_of(value) if type(value) is Closure else None)
        if home and home.frame not in self._tops and self.definition(home) is value:
            return home
        return next(
            (Named(name) for name, held in self.top.bindings.items() if held is value), None
        )

    def definition(self, named: Named) -> Value | None:
        value = named.frame.bindings.get(named.name) if named.frame else None
        return None if value is UNASSIGNED else value

    def spelling(self, value: Value, budget: int) -> Outline | ValueOf:
        if type(value) is Closure:
            code: Any = value.code
            return ValueOf(code, value.env)
        if is_stream_pair(value):
            return combination(["cons-stream", value.car, value.cdr.term])
        if type(value) is Promise:
            return combination(["delay", value.term])
        if _is_data(value, budget):
            is_short = type(value) is int
            return atom(writing.in_term(value, budget) if is_short else _quoted(value, budget))
        maker, items = self._maker(value, budget)
        return combination([maker, *items]) if maker else atom(writing.write(value, budget))

    def pending(self, term: Pending) -> Outline | None:
        op = term.op
        if isinstance(op, SchemeForm):
            return super().pending(term)
        operands = [Operand(number, part) for number, part in enumerate(term.parts)]
        if isinstance(op, Application):
            return combination(operands)
        shape = op.shape(operands[0]) if isinstance(op, Step) else None
        if (
            type(shape) is Form and shape.items[0] == "remember"
        ):  # a promise's value: no effect shows
            return Outline(None, [((), operands[0])], lambda texts, renamed: [texts[0]])
        return self._shaped(shape) if type(shape) is Form else None

    def seen(self, redex: ValueOf | Pending, result: Term) -> Seen | None:
        op = redex.exp if isinstance(redex, ValueOf) else redex.op
        if isinstance(op, VarExp):
            found = self.look_up(op, redex.env)
            stays = type(found) is not Named or found == self.name_of(result)
            return Seen.NOTHING if stays else Seen.CHANGE
        if isinstance(op, (LambdaExp, Expansion)) or getattr(op, "literal", False):
            return Seen.NOTHING
        if isinstance(op, DefineExp) and isinstance(redex, Pending):
            if redex.env in self._tops:
                return Seen.DEFINITION
            return Seen.NOTHING if _keeps_name(redex.parts[0]) else Seen.CHANGE
        if isinstance(redex, ValueOf):
            return Seen.DEFINITION if result is UNSPECIFIED else None
        if op.silent:
            return Seen.NOTHING
        is_plain = type(result) in (int, bool, ValueOf) and not isinstance(op, Step)
        return Seen.CHANGE if is_plain else None

    def is_test(self, value: Value, waiting: Operation) -> bool:
        return type(value) is bool and isinstance(waiting, (Conditional, AndExp))

    def built_in(self, redex: Pending) -> str | None:
        if isinstance(redex.op, Step):
            return redex.op.caller.callee.name
        is_applied = isinstance(redex.op, Application) and isinstance(redex.parts[0], Primitive)
        return redex.parts[0].name if is_applied else None

    def keyword(self, outline: Outline) -> str | None:
        return keyword_of(outline)

    def expanded(self, exp: Expression) -> Expression:
        while isinstance(exp, Expansion):
            exp = exp.later[0]
        return exp

    def short_for(self, exp: Expression) -> Expression | None:
        return exp.later[0] if isinstance(exp, Derived) else None

    def spread(self, term: Term) -> Term:
        """`map` waits for one call at a time, but it is written `(list (f 1) (f 2))`."""
        if type(term) is not Pending or not isinstance(step := term.op, Step):
            return term
        shape = step.shape(term.parts[0])
        if type(shape) is not Form or shape.items[0] != "list" or "..." in shape.items:
            return term
        calls = [step.caller.calls(*i.items) if type(i) is Form else i for i in shape.items[1:]]
        return step.caller.calls(LIBRARY["list"], *calls)

    def local_definition(self, exp: Expression, env: Environment) -> Named | None:
        assert isinstance(exp, VarExp)
        frame = self._frame_of(exp.var, exp.origin(env))
        is_defined = frame and (
            exp.var in self._coming.get(frame, ()) or frame.bindings[exp.var] is UNASSIGNED
        )
        return Named(exp.var, frame) if is_defined else None

    def is_defined(self, name: str) -> bool:
        return name in self.top.bindings

    def rule_of(self, op: Operation) -> str:
        return "define" if isinstance(op, DefineExp) else op.name  # also for letrec's set!

    def objection(self, exp: Expression) -> UsageError | None:
        return self._effects.hidden_name(exp)

    def identifier(self, name: str) -> str:
        return writing.write(symbol(name))

    def obstacle(self, rewrite: Rewrite, changes: Sequence[Any]) -> UsageError | None:
        return self._effects.obstacle(rewrite, changes)

    def observe(self, rewrite: Rewrite) -> None:
        op, env, result = rewrite.op, rewrite.redex.env, rewrite.term
        if isinstance(result, ValueOf) and result.env is not env:
            if isinstance(result.exp, SchemeForm) and (names := defined_by(result.exp)):
                self._coming[result.env] = names
        elif isinstance(op, DefineExp) and rewrite.values and _keeps_name(rewrite.values[0]):
            self._homes.setdefault(rewrite.values[0], Named(op.var, env))

    def _outline(self, exp: Expression) -> Outline:
        assert isinstance(exp, SchemeForm)
        return outline_of(exp)

    def _frame_of(self, name: str, env: Environment | None) -> Environment | None:
        """Also the frame that does not bind it yet, but is about to."""
        while env and name not in env.bindings and name not in self._coming.get(env, ()):
            env = env.parent
        return env

    def _maker(self, value: Value, budget: int) -> tuple[Value | None, Sequence[Part]]:
        """The procedure that would build it, and from what."""
        if value is UNSPECIFIED:
            return LIBRARY["void"], ()
        if type(value) is Pair:
            if (items := listed(value, budget)) is not None:
                return LIBRARY["list"], items
            return LIBRARY["cons"], [value.car, value.cdr]
        if type(value) in (Vector, Values):
            items = [*value.items[:budget], *[atom("...")] * (len(value.items) > budget)]
            return LIBRARY["vector" if type(value) is Vector else "values"], items
        if type(value) is Record and value.type.datatype:
            maker = self.global_value(value.type.name)
            return maker if isinstance(maker, Primitive) else None, value.items
        return None, ()

    def _shaped(self, shape: Form) -> Outline | None:
        """The work of a built-in such as `map`, if it is written in forms that a program has."""
        items: list[Part] = []
        for index, item in enumerate(shape.items):
            if type(item) is Form:
                item = self._shaped(item)
            elif type(item) is str and item == "...":
                item = atom(item)
            elif type(item) is str and (index or item not in _KEYWORDS):
                item = None if index else LIBRARY.get(item)
            if item is None:
                return None
            items.append(item)
        return combination(items)


def _keeps_name(value: Value) -> bool:
    """Procedures do, and so does what has no text or may hold itself."""
    if type(value) is Pair:
        return is_stream_pair(value)
    is_spelt = type(value) in (*_ATOMS, Vector, Values) or value is UNSPECIFIED
    return is_value(value) and not (is_spelt or (type(value) is Record and value.type.datatype))


def _is_data(value: Value, budget: int) -> bool:
    """Whether all that a line shows of it can be quoted."""
    waiting = [value]
    for _ in range(3 * budget):
        if not waiting:
            break
        item = waiting.pop()
        if type(item) is Pair:
            waiting += (item.cdr, item.car)
        elif type(item) is Vector:
            waiting += item.items[:budget][::-1]
        elif type(item) not in _ATOMS:
            return False
    return True


def _quoted(value: Value, budget: int) -> str:
    return "'" * (value is NIL or type(value) in (Symbol, Pair)) + writing.write(value, budget)
