"""A `type-of` equation made ready to use, or refused with the reason.

Its right side is a type, and each equation after its `where` is a premise of the book's rule.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias, TypeVar

from eopl_repl.errors import IllTypedError, RulesError, count, did_you_mean
from eopl_repl.machine.values import Environment
from eopl_repl.rules.analysis.known import Known
from eopl_repl.rules.analysis.phrases import quote_of, variable_of
from eopl_repl.rules.annotations import constructor_name
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime.form import Word
from eopl_repl.rules.syntax.matching import leaves, samples
from eopl_repl.rules.syntax.misplaced import misplaced_in
from eopl_repl.rules.syntax.nodes import (
    FRAME,
    LIST,
    QUOTE,
    REPEAT,
    STRING,
    WORD,
    RuleNode,
    mentioned,
)
from eopl_repl.rules.syntax.patterns import (
    ANNOTATION,
    Pattern,
    first_keyword,
    literals,
    metas,
    sort_of,
)
from eopl_repl.rules.syntax.reading import read_unquoted
from eopl_repl.rules.templates.binding import word_of
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.template import Repeated, spread
from eopl_repl.types.inference import EVALUATOR, TENV
from eopl_repl.types.rule import Use
from eopl_repl.types.terms import ARROW, CONSTRUCTORS, Constructed, Scheme, Type

Part = TypeVar("Part")
# What a piece of the equation comes to in one use, given what its metavariables stand for.
Made: TypeAlias = Callable[[Use, Names], Part]

_ARROWS = (ARROW, "→")
_GENERALIZE, _APPLY = "generalize", "apply-tenv"
_VARIABLE = re.compile(r"t[0-9]*|t_(.+)")
_TYPES = (
    "A type is int, bool, (t1 -> t2), (listof t), a variable t, t1 or t_var, "
    f"or ({EVALUATOR} <<exp>> {TENV})."
)


def typing_rule(equation: Rule, book: Rulebook) -> Made[Type]:
    left, right, where = equation.sides
    assert right is not None
    analysis = _TypeRuleAnalysis(book, Known.of(equation.pattern, left.items[2].text), set())
    try:
        premises = [analysis.premise(node) for node in where]
        result = analysis.type(right)
    except RulesError as error:
        raise misplaced_in(equation.sides) or error from None

    def rule(use: Use, names: Names) -> Type:
        for premise in premises:
            premise(use, names)
        return result(use, names)

    return rule


class _TypeRuleAnalysis:
    def __init__(self, book: Rulebook, known: Known, tenvs: set[str]) -> None:
        self._book = book
        self._known = known
        self._tenvs = tenvs  # that `where` has named so far
        self._declared = {type_.name: type_.pattern for type_ in book.types}

    def premise(self, node: RuleNode) -> Made[object]:
        if node.kind == REPEAT:
            names, inner = self._inside(node)
            premises = [inner.premise(one) for one in node.items]
            rows = Repeated(None, names).rows
            return lambda use, names: [one(use, row) for row in rows(names) for one in premises]
        left, right = node.items
        if left.kind == WORD and right.kind == FRAME:
            tenv = self._tenv(right)
            self._tenvs.add(left.text)
            return lambda use, names: use.tenvs.update({left.text: tenv(use, names)})
        one, other = self.type(left), self.type(right)
        return lambda use, names: use.equate(one(use, names), other(use, names))

    def type(self, node: RuleNode) -> Made[Type]:
        if node.kind == WORD:
            return self._word(node)
        if node.kind == QUOTE and first_keyword(node.pattern) in (*CONSTRUCTORS, *self._declared):
            return self.type(read_unquoted(node.span))
        if node.kind != LIST or not node.items:
            hint = f"For its type, write ({EVALUATOR} {node.span.text[:40]} {self._known.here})."
            raise RulesError("Expected a type", node.span, hint if node.kind == QUOTE else _TYPES)
        if node.head == EVALUATOR:
            phrase, env = _operands(node, 2)
            quote, tenv = quote_of(phrase, self._known, self._book), self._tenv(env)
            return lambda use, names: use.premise(quote.exp(names), tenv(use, names))
        if node.head in (_APPLY, "apply-env"):
            env, var = _operands(node, 2)
            tenv, word = self._tenv(env), variable_of(var, self._known)
            return lambda use, names: use.look_up(word_of(word, names), tenv(use, names))
        if node.head == "error":
            return _refusal(node)
        arrows = [at for at, item in enumerate(node.items) if item.text in _ARROWS]
        if arrows:
            result = self.type(_listed(node, node.items[arrows[0] + 1 :]))
            return _constructed(ARROW, self._product(node.items[: arrows[0]]), result)
        if len(node.items) == 1:
            return self.type(node.items[0])
        is_infix = node.head not in (*CONSTRUCTORS, *self._declared)
        for item in node.items if is_infix else node.items[:1]:
            if item.text in self._declared:
                return self._declared_type(self._declared[item.text], node)
        if node.head not in CONSTRUCTORS:
            known = [*CONSTRUCTORS, *self._declared, EVALUATOR, _APPLY]
            hint = did_you_mean(node.head or "", known) or _TYPES
            raise RulesError(f"{node.items[0].span.text[:40]} makes no type", node.span, hint)
        factors = self._factors(node.items[1:])
        _operands(node._replace(items=[node.items[0], *factors]), CONSTRUCTORS[node.head])
        if repeat := next((one for one in factors if one.kind == REPEAT), None):
            raise RulesError("A repetition cannot stand here", repeat.span)
        return _constructed(node.head, self._product(factors))

    def _declared_type(self, pattern: Pattern, node: RuleNode) -> Made[Type]:
        """`(map t1 t2)`. The other words of its phrase may be written too: `(map t1 to t2)`."""
        if any(meta.sort != ANNOTATION for meta, _ in metas(pattern)):
            hint = "Only an annotation can spell it."
            raise RulesError("This type holds a name or a number", node.span, hint)
        words = {word.text for word in literals(pattern)}
        head = next(item for item in node.items if item.text in words)
        rest = [item for item in node.items if item is not head]
        factors = [one for one in self._factors(rest) if one.text not in words]
        depths = [depth for _, depth in metas(pattern)]
        if not any(depths):
            _operands(node._replace(items=[head, *factors]), len(depths))
        parts = self._each(factors, _TypeRuleAnalysis.type)

        def constructed(use: Use, names: Names) -> Type:
            types = parts(use, names)
            rows = (len(types) - depths.count(0)) // max(depths.count(1), 1)
            fields = next(samples(pattern, max(rows, 0)))
            if len(list(leaves(pattern, fields))) != len(types):
                raise IllTypedError(
                    f"{head.text} cannot have {count(len(types), 'type')}", names.site
                )
            return Constructed(constructor_name(pattern, fields), types)

        return constructed

    def _factors(self, nodes: Sequence[RuleNode]) -> list[RuleNode]:
        """The types of `a * b`. The stars may be left out, and so may the parentheses of listof."""
        factors: list[RuleNode] = []
        for node in reversed(nodes):
            declared = self._declared.get(node.text)
            size = len(list(metas(declared))) if declared else CONSTRUCTORS.get(node.text)
            if node.kind == WORD and size == 1 and factors:
                factors.append(_listed(node, [node, factors.pop()]))
            elif (node.kind, node.text) != (WORD, "*"):
                factors.append(node)
        return factors[::-1]

    def _word(self, node: RuleNode) -> Made[Type]:
        text = node.text
        if text in self._declared:
            return self._declared_type(self._declared[text], _listed(node, [node]))
        if CONSTRUCTORS.get(text) == 0:
            return lambda use, names: Constructed(text)
        if sort_of(text) == ANNOTATION:
            self._known.use(text, node.span)
            return lambda use, names: use.annotated(names[text])
        found = _VARIABLE.fullmatch(text)
        if found is None:
            hint = f"For its type, write ({EVALUATOR} <<{text}>> {self._known.here})."
            hint = hint if text in self._known.phrases else _TYPES
            raise RulesError(f"{text[:40]} is no type", node.span, hint)
        owner = found[1] or ""
        if not (sort_of(owner) or owner in self._known.phrases):
            return lambda use, names: use.variable(text)
        self._known.use(owner, node.span)
        return lambda use, names: use.variable((text, id(names[owner])))

    def _product(self, nodes: Sequence[RuleNode]) -> Made[list[Type]]:
        return self._each(self._factors(nodes), _TypeRuleAnalysis.type)

    def _tenv(self, node: RuleNode) -> Made[Environment]:
        if node.kind == WORD and node.text in self._tenvs:
            return lambda use, names: use.tenvs[node.text]
        if node.kind == WORD and node.text == self._known.here:
            return lambda use, names: use.judgement.tenv
        if node.kind != FRAME or node.parent is None:
            hint = f"It is {self._known.here}, or extends that, as in [var=t]{self._known.here}."
            raise RulesError("Expected a type environment", node.span, hint)
        bindings, parent = (
            self._each(node.items, _TypeRuleAnalysis._binding),
            self._tenv(node.parent),
        )

        def extended(use: Use, names: Names) -> Environment:
            outer = parent(use, names)
            return use.extend(bindings(use, names), outer)

        return extended

    def _binding(self, node: RuleNode) -> Made[tuple[Word, Type | Scheme]]:
        var, bound = node.items
        word, is_general = variable_of(var, self._known), bound.head == _GENERALIZE
        type_ = self.type(_operands(bound, 1)[0] if is_general else bound)
        if is_general:
            return lambda use, names: (word_of(word, names), Scheme(type_(use, names), use.began))
        return lambda use, names: (word_of(word, names), type_(use, names))

    def _each(
        self,
        nodes: Sequence[RuleNode],
        analyse: Callable[["_TypeRuleAnalysis", RuleNode], Made[Part]],
    ) -> Made[list[Part]]:
        parts: list[Made[Part] | Repeated[Made[Part]]] = []
        for node in nodes:
            if node.kind == REPEAT:
                names, inner = self._inside(node)
                parts.append(Repeated(analyse(inner, node.items[0]), names))
            else:
                parts.append(analyse(self, node))
        return lambda use, names: [part(use, its) for part, its in spread(parts, names)]

    def _inside(self, repeat: RuleNode) -> tuple[list[str], "_TypeRuleAnalysis"]:
        """t_var repeats as var does."""

        def used() -> Iterator[tuple[str, int]]:
            for item in repeat.items:
                yield from ((name.removeprefix("t_"), depth) for name, depth in mentioned(item))

        names, known = self._known.repeating(used(), repeat.span)
        return names, _TypeRuleAnalysis(self._book, known, set(self._tenvs))


def _constructed(name: str, parts: Made[list[Type]], *last: Made[Type]) -> Made[Type]:
    return lambda use, names: Constructed(
        name, [*parts(use, names), *[one(use, names) for one in last]]
    )


def _listed(place: RuleNode, items: Sequence[RuleNode]) -> RuleNode:
    return RuleNode(LIST, place.span, items=items)


def _operands(node: RuleNode, size: int) -> Sequence[RuleNode]:
    if len(node.items) - 1 != size:
        summary = f"{node.head} takes {count(size, 'operand')}, but is given {len(node.items) - 1}"
        raise RulesError(summary, node.span)
    return node.items[1:]


def _refusal(node: RuleNode) -> Made[Type]:
    (text,) = _operands(node, 1)
    if text.kind != STRING:
        raise RulesError("Expected a text in double quotes", text.span)

    def refuse(use: Use, names: Names) -> Type:
        raise IllTypedError(f"This {use.judgement.rule} has no type: {text.text}", names.site)

    return refuse
