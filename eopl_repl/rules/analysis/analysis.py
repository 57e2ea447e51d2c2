"""A right side made into a template, or refused with the reason."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from eopl_repl.errors import RulesError, count, did_you_mean
from eopl_repl.machine.shapes import Kind
from eopl_repl.machine.values import NIL
from eopl_repl.rules.analysis.known import Known, mentioned
from eopl_repl.rules.analysis.phrases import quote_of, variable_of
from eopl_repl.rules.analysis.vocabulary import Vocabulary
from eopl_repl.rules.runtime import expval
from eopl_repl.rules.runtime.environments import Frame
from eopl_repl.rules.runtime.kinds import NOUNS, NUM, PROC, REF
from eopl_repl.rules.runtime.store_primitives import STORE_FUNCTIONS
from eopl_repl.rules.syntax import reading
from eopl_repl.rules.syntax.reading import FRAME, QUOTE, REPEAT, STRING, WORD, Node
from eopl_repl.rules.templates import binding, operations, procedures
from eopl_repl.rules.templates.operations import Call
from eopl_repl.rules.templates.quotes import Quote
from eopl_repl.rules.templates.template import (
    Constant,
    Here,
    Named,
    Repeated,
    Slot,
    Template,
)
from eopl_repl.syntax.numerals import read_integer

Part = TypeVar("Part")

CONSTRUCTORS = {kind.constructor: kind for kind in NOUNS}
EXTRACTORS = {kind.extractor: kind for kind in NOUNS}
_CONSTANTS = {
    **dict.fromkeys(("#t", "#true", "true"), True),
    **dict.fromkeys(("#f", "#false", "false"), False),
    **dict.fromkeys(("emptylist", "null", "empty"), NIL),
}


def constant_of(node: Node) -> Constant | None:
    if node.kind == reading.LIST and (not node.items or node.head == "emptylist-val"):
        return Constant(NIL)
    if node.kind == WORD and re.fullmatch("-?[0-9]+", node.text):
        return Constant(read_integer(node.text), node.text)
    if node.kind != WORD or node.text not in _CONSTANTS:
        return None
    value = _CONSTANTS[node.text]
    return Constant(value, None if value is NIL else expval.write(value))


class Analysis:
    """Of one equation. It leaves each `special` head to that head's own function."""

    def __init__(self, rule: str, book: Vocabulary, known: Known) -> None:
        self.rule = rule
        self.book = book
        self.known = known

    def within(self, known: Known) -> "Analysis":
        return Analysis(self.rule, self.book, known)

    def right_side(self, node: Node, where: Sequence[Node]) -> Template:
        """Each `where` may use the names of those after it, or of those before it."""
        names = {one.items[0].text for one in where}
        if where and not any(name in names for name, _ in mentioned(where[0].items[1])):
            where = where[::-1]
        for one in where:
            bindings = Node(reading.LIST, one.span, items=[one])
            node = Node(reading.LIST, one.span, items=[Node(WORD, one.span, "let"), bindings, node])
        return self.term(node)

    def term(self, node: Node) -> Template:
        if node.kind == WORD and node.text == self.known.here:
            return Here()
        if node.text not in self.known.depths and (constant := constant_of(node)):
            return constant
        if node.kind == QUOTE or (node.kind == WORD and node.text in self.known.phrases):
            phrase = node.span.text if node.kind == QUOTE else f"<<{node.text}>>"
            hint = f"For its value, write (value-of {phrase} {self.known.here or 'ρ'})."
            self.quote(node)
            raise RulesError(f"{node.span.text[:40]} is a phrase, not a value", node.span, hint)
        if node.kind == WORD and node.text in self.known.annotations:
            hint = "Use it in the form's type-of equation."
            raise RulesError(f"{node.text} is a type, not a value", node.span, hint)
        if node.kind == WORD:
            self.known.use(node.text, node.span)
            return Named(node.text)
        if node.kind == FRAME:
            return self.frame(node.items, node.parent)
        if node.kind == REPEAT:
            hint = "It gives several terms, so it belongs among operands: (list {...}*)."
            raise RulesError("A repetition cannot stand here", node.span, hint)
        if node.kind == STRING:
            raise RulesError("There are no strings here", node.span, 'Only (error "...") has one.')
        return self._list(node)

    def quote(self, node: Node) -> Quote:
        return quote_of(node, self.known, self.book)

    def slot(self, node: Node, kind: Kind | None = None) -> Slot:
        """Where a coercion is left out, the one that the operation needs is put in."""
        written = EXTRACTORS.get(node.head or "")
        if written and kind in (None, written):
            return Slot(self.term(self.operands(node, 1)[0]), written)
        template = self.term(node)
        return Slot(template, kind, isinstance(template, (binding.Evaluate, procedures.Apply)))

    def each(
        self, nodes: Sequence[Node], analyse: Callable[["Analysis", Node], Part]
    ) -> list[Part | Repeated[Part]]:
        parts: list[Part | Repeated[Part]] = []
        for node in nodes:
            if node.kind == REPEAT:
                names, inner = self.known.repeating(mentioned(node.items[0]), node.span)
                parts.append(Repeated(analyse(self.within(inner), node.items[0]), names))
            else:
                parts.append(analyse(self, node))
        return parts

    def operands(self, node: Node, least: int, most: int | None = 0) -> Sequence[Node]:
        """`most` is `least` unless it is given. None allows any number."""
        operands, most = node.items[1:], least if most == 0 else most
        if least <= len(operands) and (most is None or len(operands) <= most):
            return operands
        wanted = count(least, "operand") if most == least else f"at least {count(least, 'operand')}"
        wanted = wanted if most in (least, None) else f"{least} or {most} operands"
        summary = f"{node.head} takes {wanted}, but is given {len(operands)}"
        special = self.book.special.get(node.head or "")
        usage = special and special.usage
        raise RulesError(summary, node.span, f"The form is {usage}." if usage else None)

    def _list(self, node: Node) -> Template:
        head = node.head
        if head is None or head in self.known.depths or constant_of(node.items[0]):
            how = "To call a procedure, write (apply-procedure proc val). A list is (list a b)."
            raise RulesError("This list does not begin with a function's name", node.span, how)
        if head in self.book.special:
            return self.book.special[head].analyse(self, node)
        if head in self.book.evaluators:
            phrase, env = self.operands(node, 2)
            return binding.Evaluate(self.rule, head, self.quote(phrase), self.term(env))
        if head in self.book.helpers:
            return self._helper(head, node)
        if head in self.book.functions:
            return self._call(head, node)
        if head in CONSTRUCTORS:
            return self._wrapped(CONSTRUCTORS[head], self.operands(node, 1)[0])
        if head in EXTRACTORS:
            return operations.Coercion(self.rule, self.slot(node), None)
        book = self.book
        hint = did_you_mean(head, [*book.special, *book.evaluators, *book.helpers, *book.functions])
        if head in STORE_FUNCTIONS:
            hint = "It needs a store, as in --lang explicit-refs or implicit-refs."
        hint = hint or f"To define it, add an equation: ({head} parameter ...) = ..."
        raise RulesError(f"There is no function {head}", node.items[0].span, hint)

    def _call(self, name: str, node: Node) -> Call:
        primitive = self.book.functions[name]
        size, operands = len(primitive.operands), node.items[1:]
        if not (any(one.kind == REPEAT for one in operands) and len(set(primitive.operands)) == 1):
            self.operands(node, size - primitive.more, None if primitive.more else size)
        if primitive.takes_phrases:
            return Call(self.rule, name, primitive, self.each(operands, Analysis.any_slot))
        slots: list[Slot | Repeated[Slot]] = []
        for index, operand in enumerate(operands):
            kind = primitive.kind_at(index)
            slots += self.each([operand], lambda inner, one: inner.slot(one, kind))  # noqa: B023
        return Call(self.rule, name, primitive, slots)

    def _wrapped(self, kind: Kind, node: Node) -> Template:
        part = self.term(node)
        if isinstance(part, Constant) and expval.kind_of(part.value) is kind:
            return Constant(part.value)
        if isinstance(part, Call) and kind is REF and part.locates:
            part.refers, part.locates = True, False
            return part
        gives = (NUM if part.counts else part.primitive.result) if isinstance(part, Call) else None
        if isinstance(part, Named) and node.text.rstrip("0123456789") == "num" and self.known.here:
            gives = NUM
        if kind is (PROC if isinstance(part, procedures.Procedure) else gives):
            return part
        if gives:
            hint = f"For a {NOUNS[gives]}, the constructor is {gives.constructor}."
            raise RulesError(f"This gives a {NOUNS[gives]}, not a {NOUNS[kind]}", node.span, hint)
        return operations.Coercion(self.rule, Slot(part, kind, written=False), kind)

    def _helper(self, name: str, node: Node) -> Template:
        operands, clauses = node.items[1:], self.book.helpers[name]
        sizes = {clause.size for clause in clauses}
        if None not in sizes and all(one.kind != REPEAT for one in operands):
            self.operands(node, len(operands) if len(operands) in sizes else clauses[0].size or 0)
        return procedures.CallHelper(
            self.rule, name, self.each(operands, Analysis.any_slot), clauses
        )

    def any_slot(self, node: Node) -> Slot:
        """A helper or a `let` may also be handed a phrase."""
        is_phrase = node.kind == QUOTE or (node.kind == WORD and node.text in self.known.phrases)
        return Slot(self.quote(node)) if is_phrase else self.slot(node)

    def variable(self, node: Node) -> Template:
        """A metavariable, or a name that the equation itself chooses."""
        return variable_of(node, self.known)

    def variables(self, node: Node) -> list[Template | Repeated[Template]]:
        return self.each(node.items if node.kind == reading.LIST else [node], Analysis.variable)

    def frame(self, bindings: Sequence[Node], parent: Node | None) -> Template:
        outer = self.term(parent) if parent else Constant(Frame({}, None))
        names = self.each(bindings, lambda inner, one: inner.variable(one.items[0]))
        slots = self.each(bindings, lambda inner, one: inner.slot(one.items[1]))
        if not bindings:
            return outer
        return binding.Extend(self.rule, names, [*slots, Slot(outer)], self.book.denote)
