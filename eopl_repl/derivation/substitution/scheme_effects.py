"""Where substitution stops explaining Scheme: assignment, mutation, sameness and continuations.

It has to stop before the effect itself. Once 25 is put for `balance` in `(set! balance ...)`, or
one list is copied to two places, the line is already wrong (SICP, section 3.1.3).
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from eopl_repl.derivation.run import Rewrite
from eopl_repl.derivation.substitution.dialect import Dialect, beyond
from eopl_repl.derivation.substitution.scheme_forms import defined_by, is_assignment, scopes_of
from eopl_repl.errors import UsageError
from eopl_repl.languages.scheme.application import Application, BuiltInStep
from eopl_repl.languages.scheme.data import NUMBERS, UNASSIGNED, Char, Promise, Symbol
from eopl_repl.languages.scheme.environments import frame_of, value_in
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.languages.scheme.forms.variables import DefineExp, OuterVarExp, SetExp
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.languages.scheme.library.table import primitive_named
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.journal import ABSENT
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.terms import Expression, ValueOf
from eopl_repl.machine.values import NIL, Closure, Environment, Pair, Thunk, Value
from eopl_repl.syntax.recursion import deep_recursion

_UNCHANGING = (*NUMBERS, bool, Symbol, Char, type(NIL), Closure, Primitive)
_SHARING = "shows which pairs are shared"
_IDENTITY = tuple(LIBRARY[name] for name in ("eq?", "eqv?", "memq", "memv", "assq", "assv"))


class Effects:
    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._assigned: dict[SchemeForm, dict[str, SetExp]] = {}
        self._mutators: dict[SchemeForm, str | None] = {}
        self._same: Value | None = None  # the one object that was found where the text has two

    def obstacle(self, rewrite: Rewrite, changes: Sequence[Any]) -> UsageError | None:
        op, result = rewrite.op, rewrite.term
        if changes:
            self._mutators.clear()  # a definition may have changed what a name leads to
        if isinstance(op, SetExp) and changes and is_assignment(op):
            return _assignment(op)
        for _, target, _, old, _ in changes:
            if type(target) is not Promise and isinstance(op, (Application, BuiltInStep)):
                return beyond("mutation: this changes data in place", op, _SHARING)
            # A definition that is a whole top-level expression comes between two chains.
            is_again = old is not ABSENT and target is self._dialect.top.bindings
            if is_again and isinstance(op, DefineExp) and rewrite.before:
                return _assignment(op)
        if isinstance(result, ValueOf) and result.env is not rewrite.redex.env:
            with deep_recursion():
                return self._on_entering(result.exp, result.env)  # type: ignore[arg-type]
        return self._on_applying(rewrite) if isinstance(op, Application) else None

    def hidden_name(self, exp: Expression) -> UsageError | None:
        """A local macro's template may use a name that the place of the use has bound again."""
        with deep_recursion():
            uses = self._dialect.free(exp).values()
        for use in uses:
            if isinstance(use, OuterVarExp) and isinstance(use.start, int):
                return beyond(f"this macro: its {use.var} is hidden where it is used", use)
        return None

    def may_compare_copies(self, exp: Expression) -> bool:
        with deep_recursion():
            return bool(self._search(exp, self._dialect.top, _IDENTITY.__contains__))

    def copies_compared(self, rewrite: Rewrite) -> bool:
        result = rewrite.term
        if self._same is None or type(result) is not ValueOf or result.env is rewrite.redex.env:
            return False
        return any(one is self._same for one in reachable(result.env.bindings.values()))

    def _on_applying(self, rewrite: Rewrite) -> UsageError | None:
        if rewrite.unfolds:
            return None
        procedure, *arguments = rewrite.values
        saves = getattr(procedure, "function", None) is primitive_named("call/cc").function
        if saves or rewrite.context is not rewrite.before:
            return beyond("a continuation: it has no text", rewrite.op, "shows what it saves")
        if procedure in _IDENTITY and (rewrite.term is True or type(rewrite.term) is Pair):
            assert isinstance(procedure, Primitive)
            same = arguments[0]
            is_copied = type(same) is Closure or type(same) not in _UNCHANGING
            if is_copied and not self._dialect.name_of(same):
                self._same = same
                summary = f"sameness: {procedure.name} finds one object where the text has two"
                return beyond(summary, rewrite.op, _SHARING)
        return None

    def _on_entering(self, body: SchemeForm, env: Environment) -> UsageError | None:
        """A frame's values are about to be put in the places of its variables."""
        top = self._dialect.top
        for name, exp in self._assignments(body).items():
            if frame_of(name, env) is not frame_of(name, top) or name in defined_by(body):
                return _assignment(exp)
        for name, times in Counter(defined_by(body) if env is not top else ()).items():
            if times > 1 or env.bindings.get(name, UNASSIGNED) is not UNASSIGNED:
                return beyond(f"assignment: this body defines {name} a second time", body)
        holds_data = any(type(value) not in _UNCHANGING for value in env.bindings.values())
        may_copy = env is not top and (holds_data or defined_by(body))
        if may_copy and (mutator := self._mutator(body, env)):
            summary = f"mutation: this leads to {mutator}, which changes data in place"
            return beyond(summary, body, _SHARING)
        return self.hidden_name(body)

    def _assignments(self, exp: SchemeForm) -> dict[str, SetExp]:
        """The assignments to the expression's free variables."""
        if exp not in self._assigned:
            found = {exp.var: exp} if isinstance(exp, SetExp) and is_assignment(exp) else {}
            for names, part in scopes_of(exp):
                found |= {n: one for n, one in self._assignments(part).items() if n not in names}
            self._assigned[exp] = found
        return self._assigned[exp]

    def _mutator(self, body: SchemeForm, env: Environment) -> str | None:
        """The name of a built-in that changes data, if the body or a procedure of its names one."""
        if body not in self._mutators:
            self._mutators[body] = self._search(body, env, _is_mutator)
        return self._mutators[body]

    def _search(
        self, body: Expression, env: Environment, is_sought: Callable[[Value], bool]
    ) -> str | None:
        waiting: list[tuple[Any, Environment]] = [(body, env)]
        seen = set()
        while waiting:
            exp, env = waiting.pop()
            for name in self._dialect.free(exp):
                if (value := value_in(name, env)) is None:
                    continue
                if is_sought(value):
                    return name
                if type(value) is Thunk and value.exp not in seen:
                    seen.add(value.exp)
                    waiting.append((value.exp, value.env))
                if type(value) is Closure and value.code not in seen:
                    seen.add(value.code)
                    waiting.append((value.code, value.env))
        return None


def _is_mutator(value: Value) -> bool:
    return isinstance(value, Primitive) and bool(value.needs) and value.name.endswith("!")


def _assignment(exp: DefineExp) -> UsageError:
    summary = f"assignment: {exp.name} changes {exp.var}, so no one value can be put in its place"
    return beyond(summary, exp)
