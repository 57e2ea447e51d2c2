"""One equation of a language: of a form, or of a helper."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from eopl_repl.errors import RulesError
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Closure, Environment, Pair, Thunk, Value
from eopl_repl.rules.analysis.analysis import CONSTRUCTORS, Analysis, constant_of
from eopl_repl.rules.analysis.known import Known
from eopl_repl.rules.analysis.vocabulary import Vocabulary
from eopl_repl.rules.runtime.expval import Quoted, kind_of
from eopl_repl.rules.runtime.form import Code
from eopl_repl.rules.syntax.matching import Matcher
from eopl_repl.rules.syntax.patterns import Meta, Pattern, read_pattern
from eopl_repl.rules.syntax.reading import LIST, QUOTE, REPEAT, WORD, Node, Statement
from eopl_repl.rules.templates.binding import ApplyEnv
from eopl_repl.rules.templates.operations import Call
from eopl_repl.rules.templates.parts import within
from eopl_repl.rules.templates.procedures import APPLY
from eopl_repl.rules.templates.quotes import unquoted
from eopl_repl.rules.templates.template import Names, Template

# Whether a parameter fits a value. It adds what its names stand for.
Fit = Callable[[Any, Names], bool]

_FLAT = Matcher()


class Rule:
    def __init__(self, name: str, statement: Statement, book: Vocabulary, is_ours: bool) -> None:
        self.name = name
        self.statement = statement
        self.pattern: Pattern = statement.pattern or ()
        self.is_ours = is_ours
        self.case: object = None  # itself, where its name has several equations
        self._book = book

    @cached_property
    def template(self) -> Template:
        left, right, where = self.statement.sides
        assert right is not None
        is_form = self.statement.pattern is not None
        known = Known.of(self.pattern, left.items[2].text) if is_form else self._left.known
        template = Analysis(self.name, self._book, known).right_side(right, where)
        if isinstance(template, ApplyEnv):
            template.is_minor = False
        if isinstance(template, Call) and self.statement.head == Expression.evaluator:
            template.refers, template.locates = template.refers or template.locates, False
        for part in within(template):
            part.equation = self
        return template

    def match(self, form: Any) -> Names | None:
        """What its metavariables stand for, if it is an equation for this form."""
        return fields_of(self.pattern, form)

    @cached_property
    def _left(self) -> "Parameters":
        return Parameters(self.statement.sides.left)

    @property
    def size(self) -> int | None:
        return self._left.size

    @property
    def saves_env(self) -> bool:
        """For an equation of `apply-procedure`: whether its procedure holds an environment."""
        first = self.statement.sides.left.items[1:2]
        parts = first[0].items[1:] if first and first[0].head == "procedure" else ()
        return len(parts) != 2 or parts[0].kind == QUOTE

    def fit(self, values: Sequence[Value], caller: Environment | None = None) -> Names | None:
        if self._left.takes_env and caller is not None:
            values = [*values, caller]
        names: Names = {}
        return names if self._left.fits(values, names) else None


def fields_of(pattern: Pattern, form: Any) -> Names | None:
    """`<<exp>>` alone fits every form."""
    if len(pattern) == 1 and isinstance(pattern[0], Meta) and pattern[0].is_phrase:
        return {pattern[0].name: form}
    return _FLAT.whole(pattern, form.pieces())


class Parameters:
    """A helper's left side. A parameter may be a name, a constant, a phrase or a constructor."""

    def __init__(self, left: Node) -> None:
        self.known = Known({})
        operands = left.items[1:]
        self.size = None if any(one.kind == REPEAT for one in operands) else len(operands)
        self.fits = self._row(operands)
        last = operands[-1].text if len(operands) > 1 else ""
        self.takes_env = left.head == APPLY and (last.startswith("ρ") or last == "env")

    def _row(self, nodes: Sequence[Node]) -> Fit:
        """At most one is `{name}*`, which takes what the others leave."""
        repeats = [index for index, node in enumerate(nodes) if node.kind == REPEAT]
        if repeats[1:]:
            raise RulesError("Only one parameter may be repeated", nodes[repeats[1]].span)
        fits = [self._one(node) for node in nodes]

        def fit(values: Sequence[Value], names: Names) -> bool:
            if repeats and len(values) >= len(fits) - 1:
                at, end = repeats[0], len(values) - len(fits) + repeats[0] + 1
                values = [*values[:at], values[at:end], *values[end:]]
            if len(values) != len(fits):
                return False
            return all(one(value, names) for one, value in zip(fits, values, strict=True))

        return fit

    def _one(self, node: Node) -> Fit:
        if constant := constant_of(node):
            wanted = constant.value
            return lambda value, _: type(value) is type(wanted) and value == wanted
        if node.kind == WORD or (node.kind == REPEAT and node.items[0].kind == WORD):
            return self._name(node.items[0] if node.items else node, depth=len(node.items))
        if node.kind == QUOTE:
            return self._phrase(node)
        parts = node.items[1:]
        if node.head in CONSTRUCTORS and len(parts) == 1:
            kind, inner = CONSTRUCTORS[node.head], self._one(parts[0])
            return lambda value, names: kind_of(value) is kind and inner(value, names)
        if node.head == "procedure" and len(parts) == 2 and parts[0].kind == QUOTE:  # nameless
            held = self._row(parts)
            return lambda one, names: (
                type(one) is Closure and held([Quoted(one.code.body), one.env], names)
            )
        if node.head == "procedure" and len(parts) in (2, 3):
            words = self._row(parts[0].items if parts[0].kind == LIST else parts[:1])
            rest = self._row(parts[1:])
            return lambda value, names: (
                type(value) is Closure
                and isinstance(value.code, Code)
                and words(value.code.words, names)
                and rest([Quoted(value.code.body), value.env][: len(parts) - 1], names)
            )
        if node.head in ("a-thunk", "cons") and len(parts) == 2:
            both = self._row(parts)
            if node.head == "cons":
                return lambda pair, names: type(pair) is Pair and both([pair.car, pair.cdr], names)

            def fit_thunk(one: Value, names: Names) -> bool:
                if type(one) is not Thunk:
                    return False
                names[Thunk] = one
                return both([Quoted(one.exp), one.env], names)

            return fit_thunk
        hint = "It is a name, a constant, a <<phrase>>, (cons a b) or (procedure var <<body>> ρ)."
        raise RulesError("This cannot be a parameter", node.span, hint)

    def _name(self, node: Node, depth: int) -> Fit:
        name = node.text
        if name in self.known.depths:
            raise RulesError(f"{name} stands twice on the left side", node.span)
        self.known = self.known.adding({name: depth})

        def fit(value: Value, names: Names) -> bool:
            names[name] = unquoted(value)
            return True

        return fit

    def _phrase(self, node: Node) -> Fit:
        pattern = read_pattern(node.span)
        inner = Known.of(pattern)
        self.known = self.known.adding(inner.depths)
        self.known = self.known._replace(phrases=self.known.phrases | inner.phrases)

        def fit(value: Any, names: Names) -> bool:
            if type(value) is not Quoted:
                return False
            found = fields_of(pattern, value.exp)
            names |= found or {}
            return found is not None

        return fit
