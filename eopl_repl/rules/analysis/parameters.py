"""The parameters of a helper: names, constants, phrases, and constructors with parameters."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, cast

from eopl_repl.errors import RulesError, count
from eopl_repl.machine.values import NIL, Closure, Pair, Thunk, Value
from eopl_repl.rules.analysis.known import Known
from eopl_repl.rules.runtime import expval
from eopl_repl.rules.runtime.expval import DatatypeValue, Quoted, Variant, kind_of
from eopl_repl.rules.runtime.form import Code, LetForm
from eopl_repl.rules.runtime.kinds import CONSTRUCTORS
from eopl_repl.rules.syntax.matching import Fields, OpeningMatcher, is_of_sort
from eopl_repl.rules.syntax.nodes import EMPTY, FALSE, LIST, QUOTE, REPEAT, TRUE, WORD, RuleNode
from eopl_repl.rules.syntax.patterns import Pattern, lone_phrase
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.quotes import unquoted
from eopl_repl.rules.templates.template import Constant
from eopl_repl.syntax.numerals import read_integer

# Whether a parameter fits a value. It adds what its names stand for.
Fit = Callable[[Any, Names], bool]
# The fields of a value, if a certain constructor made it.
FieldsOf = Callable[[Value], Sequence[Value] | None]

_CONSTANTS: dict[str, Value] = {
    **dict.fromkeys(TRUE, True),
    **dict.fromkeys(FALSE, False),
    **dict.fromkeys(EMPTY, NIL),
}
_OPENING = OpeningMatcher()


def constant_of(node: RuleNode) -> Constant | None:
    if node.kind == LIST and (not node.items or node.head == "emptylist-val"):
        return Constant(NIL)
    if node.kind == WORD and re.fullmatch("-?[0-9]+", node.text):
        return Constant(read_integer(node.text), node.text)
    if node.kind != WORD or node.text not in _CONSTANTS:
        return None
    value = _CONSTANTS[node.text]
    return Constant(value, None if value is NIL else expval.write(value))


def fields_of(pattern: Pattern, phrase: LetForm) -> Fields | None:
    """What its metavariables stand for. `<<exp>>` alone fits every expression."""
    if (meta := lone_phrase(pattern)) and is_of_sort(phrase, meta.sort):
        return {meta.name: phrase}
    return _OPENING.whole(pattern, phrase.pieces())


class Parameters:
    def __init__(self, nodes: Sequence[RuleNode], variants: Mapping[str, Variant]) -> None:
        self.known = Known({})
        self._variants = variants
        self.fits = self._row(nodes)

    def _row(self, nodes: Sequence[RuleNode]) -> Fit:
        """At most one is repeated, and it takes what the others leave."""
        repeats = [index for index, node in enumerate(nodes) if node.kind == REPEAT]
        if repeats[1:]:
            hint = "Hand each over as a list: ({var}*) ({val}*)."
            raise RulesError("Only one parameter may be repeated", nodes[repeats[1]].span, hint)
        fits = [self._one(node) for node in nodes]

        def fit(values: Sequence[Value], names: Names) -> bool:
            if repeats and len(values) >= len(fits) - 1:
                at, end = repeats[0], len(values) - len(fits) + repeats[0] + 1
                repeated = cast("Value", values[at:end])  # A repeated name holds a Python list.
                values = [*values[:at], repeated, *values[end:]]
            if len(values) != len(fits):
                return False
            return all(one(value, names) for one, value in zip(fits, values, strict=True))

        return fit

    def _one(self, node: RuleNode) -> Fit:
        if constant := constant_of(node):
            wanted = constant.value
            return lambda value, _: type(value) is type(wanted) and value == wanted
        if node.kind == WORD:
            return self._name(node)
        if node.kind == REPEAT:
            return self._repetition(node)
        if node.kind == QUOTE:
            return self._phrase(node)
        head, parts = node.head, node.items[1:]
        if head and head in self._variants:
            return self._record(self._variants[head], node)
        if head in CONSTRUCTORS and len(parts) == 1:
            kind = CONSTRUCTORS[head]
            return self._fields(parts, lambda value: [value] if kind_of(value) is kind else None)
        if head == "procedure" and len(parts) in (2, 3):
            return self._procedure(parts)
        if head == "cons" and len(parts) == 2:
            return self._fields(parts, _halves)
        if head == "a-thunk" and len(parts) == 2:
            return self._thunk(parts)
        if head == "list" or (node.kind == LIST and node.items[0].kind in (REPEAT, QUOTE)):
            return self._fields(parts if head else node.items, _elements)
        hint = "It is a name, a constant, a <<phrase>>, (cons a b) or (procedure var <<body>> ρ)."
        if head and head not in ("procedure", "cons", "a-thunk", *CONSTRUCTORS):
            hint += f" For a new kind of value, declare expval ::= ({head} field ...)."
        raise RulesError("This cannot be a parameter", node.span, hint)

    def _name(self, node: RuleNode) -> Fit:
        name = node.text
        self._bind(Known({name: 0}), node)

        def fit(value: Value, names: Names) -> bool:
            names[name] = unquoted(value)
            return True

        return fit

    def _bind(self, inner: Known, node: RuleNode) -> None:
        for name in inner.depths:
            if name in self.known.depths and name != "_" and node.kind == WORD:
                raise RulesError(f"{name} stands twice on the left side", node.span)
        self.known = self.known.including(inner)

    def _repetition(self, node: RuleNode) -> Fit:
        repeated = node.items[0]
        inner = Parameters([repeated], self._variants)
        deeper = {name: depth + 1 for name, depth in inner.known.depths.items()}
        self._bind(inner.known._replace(depths=deeper), repeated)

        def fit_name(values: Sequence[Value], names: Names) -> bool:
            names[repeated.text] = [unquoted(value) for value in values]
            return True

        def fit(values: Sequence[Value], names: Names) -> bool:
            rows = [Names({}, names.site) for _ in values]
            if not all(inner.fits([one], row) for one, row in zip(values, rows, strict=True)):
                return False
            names.update({name: [row[name] for row in rows] for name in deeper})
            return True

        # Each call of a procedure comes here twice, so the commonest case is kept short.
        return fit_name if repeated.text in deeper else fit

    def _phrase(self, node: RuleNode) -> Fit:
        self._bind(Known.of(node.pattern), node)

        def fit(value: Value, names: Names) -> bool:
            found = fields_of(node.pattern, value.exp) if type(value) is Quoted else None
            names.update(found or {})
            return found is not None

        return fit

    def _fields(self, parts: Sequence[RuleNode], fields_of_value: FieldsOf) -> Fit:
        row = self._row(parts)

        def fit(value: Value, names: Names) -> bool:
            fields = fields_of_value(value)
            return fields is not None and row(fields, names)

        return fit

    def _record(self, variant: Variant, node: RuleNode) -> Fit:
        name, parts = variant.constructor, node.items[1:]
        if len(parts) != len(variant.fields) and all(part.kind != REPEAT for part in parts):
            summary = f"{name} has {count(len(variant.fields), 'field')}, not {len(parts)}"
            raise RulesError(summary, node.span, f"It is ({' '.join([name, *variant.fields])}).")

        def fields(value: Value) -> Sequence[Value] | None:
            if type(value) is DatatypeValue and value.variant.constructor == name:
                return value.fields
            return None

        return self._fields(parts, fields)

    def _procedure(self, parts: Sequence[RuleNode]) -> Fit:
        """A nameless one has no variables, and under dynamic scope one has no environment."""
        if parts[0].kind == QUOTE and len(parts) == 2:
            return self._fields(parts, _body_and_env)
        words = self._row(parts[0].items if parts[0].kind == LIST else parts[:1])
        rest, size = self._row(parts[1:]), len(parts) - 1

        def fit(value: Value, names: Names) -> bool:
            if not (type(value) is Closure and isinstance(value.code, Code)):
                return False
            held = [Quoted(value.code.body), value.env][:size]
            return words(value.code.words, names) and rest(held, names)

        return fit

    def _thunk(self, parts: Sequence[RuleNode]) -> Fit:
        row = self._row(parts)

        def fit(value: Value, names: Names) -> bool:
            if type(value) is not Thunk:
                return False
            names.thunk = value
            return row([Quoted(value.exp), value.env], names)

        return fit


def _halves(value: Value) -> Sequence[Value] | None:
    return (value.car, value.cdr) if type(value) is Pair else None


def _body_and_env(value: Value) -> Sequence[Value] | None:
    return (Quoted(value.code.body), value.env) if type(value) is Closure else None


def _elements(value: Value) -> Sequence[Value] | None:
    elements = []
    while type(value) is Pair:
        elements.append(value.car)
        value = value.cdr
    return elements if value is NIL else None
