"""A right side made into a template, or refused with the reason."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from eopl_repl.errors import RulesError, count, did_you_mean
from eopl_repl.machine.shapes import Kind
from eopl_repl.rules.analysis.known import Known
from eopl_repl.rules.analysis.parameters import constant_of
from eopl_repl.rules.analysis.phrases import quote_of, variable_of
from eopl_repl.rules.analysis.vocabulary import Special, Vocabulary
from eopl_repl.rules.runtime import expval
from eopl_repl.rules.runtime.environments import Frame
from eopl_repl.rules.runtime.kinds import CONSTRUCTORS, CONT, EXTRACTORS, NOUNS, NUM, PROC, REF
from eopl_repl.rules.runtime.primitives import RulePrimitive
from eopl_repl.rules.runtime.store_primitives import STORE_FUNCTIONS
from eopl_repl.rules.syntax.nodes import (
    FRAME,
    LIST,
    QUOTE,
    REPEAT,
    STRING,
    VALUE_OF,
    WORD,
    RuleNode,
    call,
    listed,
    mentioned,
)
from eopl_repl.rules.syntax.patterns import NUMBER, Pattern, metas
from eopl_repl.rules.templates import binding, operations, procedures
from eopl_repl.rules.templates.operations import Call
from eopl_repl.rules.templates.quotes import Construct, QuoteTemplate
from eopl_repl.rules.templates.template import Constant, Here, Named, Repeated, Slot, Template

Part = TypeVar("Part")


def calls_first(quote: RuleNode, term: RuleNode) -> RuleNode:
    """`term`, which is the quote or has it as an operand, in a `let` of the calls in the quote."""
    plain = quote._replace(items=())
    if term is not quote:
        plain = term._replace(items=[plain if item is quote else item for item in term.items])
    return call(quote.span, "let", listed(quote.span, *quote.items), plain)


class Analysis:
    """Of one equation. It leaves each `special` head to that head's own function.

    Where a phrase is more likely a forgotten `value-of` than a value, `takes_phrases` is false.
    """

    def __init__(self, rule: str, book: Vocabulary, known: Known, takes_phrases: bool) -> None:
        self.rule = rule
        self.book = book
        self.known = known
        self.takes_phrases = takes_phrases

    def within(self, known: Known) -> "Analysis":
        return Analysis(self.rule, self.book, known, self.takes_phrases)

    def term(self, node: RuleNode) -> Template:
        if node.kind == WORD and node.text == self.known.here:
            return Here()
        if node.text not in self.known.depths and (constant := constant_of(node)):
            return constant
        if self._is_phrase(node):
            if not self.takes_phrases:
                raise self._phrase_as_value(node)
            return self.term(calls_first(node, node)) if node.items else self.quote(node)
        if node.kind == WORD and node.text in self.known.annotations and not self.takes_phrases:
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
            hint = "A string is an operand of print, of error or of a helper."
            raise RulesError("There are no strings here", node.span, hint)
        return self._list(node)

    def _is_phrase(self, node: RuleNode) -> bool:
        return node.kind == QUOTE or (node.kind == WORD and node.text in self.known.phrases)

    def _phrase_as_value(self, node: RuleNode) -> RulesError:
        phrase = node.span.text if node.kind == QUOTE else f"<<{node.text}>>"
        hint = f"For its value, write (value-of {phrase} {self.known.here or 'ρ'})."
        if not node.items:
            self.quote(node)  # A fault inside it comes first.
        return RulesError(f"{node.span.text[:40]} is a phrase, not a value", node.span, hint)

    def quote(self, node: RuleNode, evaluator: str = VALUE_OF) -> QuoteTemplate:
        return quote_of(node, self.known, self.book, evaluator)

    def slot(self, node: RuleNode, kind: Kind | None = None) -> Slot:
        """Where a coercion is left out, the one that the operation needs is put in."""
        written = self._extractor(node)
        if written and kind in (None, written):
            node, kind = self.operands(node, 1)[0], written
        if kind and self._is_phrase(node):
            raise self._phrase_as_value(node)
        template = self.term(node)
        is_evaluation = isinstance(template, (binding.Evaluate, procedures.Apply))
        return Slot(template, kind, is_evaluation or (kind is not None and kind is written))

    def _extractor(self, node: RuleNode) -> Kind | None:
        """A declared kind of value may have taken the name of one that the language lacks."""
        return None if node.head in self.book.functions else EXTRACTORS.get(node.head or "")

    def any_slot(self, node: RuleNode) -> Slot:
        """An operand of a helper, a `let` or a constructor, which may be a phrase or a string."""
        if node.kind == STRING:
            return Slot(Constant(expval.MessageText(node.text)))
        return Analysis(self.rule, self.book, self.known, takes_phrases=True).slot(node)

    def env_slot(self, node: RuleNode) -> Slot:
        return Slot(self.term(node))

    def number_slot(self, node: RuleNode) -> Slot:
        """An address or a numeral is no expressed value, so it needs no coercion."""
        return Slot(self.term(node), NUM, written=False)

    def each(
        self, nodes: Sequence[RuleNode], analyse: Callable[["Analysis", RuleNode], Part]
    ) -> list[Part | Repeated[Part]]:
        parts: list[Part | Repeated[Part]] = []
        for node in nodes:
            if node.kind == REPEAT:
                names, inner = self.known.repeating(mentioned(node.items[0]), node.span)
                parts.append(Repeated(analyse(self.within(inner), node.items[0]), names))
            else:
                parts.append(analyse(self, node))
        return parts

    def operands(self, node: RuleNode, least: int, most: int | None = 0) -> Sequence[RuleNode]:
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

    def _list(self, node: RuleNode) -> Template:
        head, book = node.head, self.book
        if node.items[0].kind in (REPEAT, QUOTE) and self.takes_phrases:  # as in ({var}*)
            return self._list(call(node.span, "list", *node.items))
        if head is None or head in self.known.depths or constant_of(node.items[0]):
            how = "To call a procedure, write (apply-procedure proc val). A list is (list a b)."
            raise RulesError("This list does not begin with a function's name", node.span, how)
        special = book.special.get(head)
        if special and special.is_reserved:
            return special.analyse(self, node)
        if head in book.evaluators:
            return self._evaluation(head, node)
        if head in book.helpers:
            return self._helper(head, node)
        if head in book.functions:
            return self.primitive_call(head, book.functions[head], node)
        if special:
            return special.analyse(self, node)
        if head in CONSTRUCTORS:
            return self._wrapped(CONSTRUCTORS[head], self.operands(node, 1)[0])
        if head in EXTRACTORS:
            return operations.Coercion(self.rule, [self.slot(node)], None)
        if pattern := book.constructed_by(head):
            return self._construction(head, pattern, node)
        hint = did_you_mean(head, [*book.special, *book.evaluators, *book.helpers, *book.functions])
        if head in STORE_FUNCTIONS:
            hint = "It needs a store, as in --lang explicit-refs or implicit-refs."
        elif head.endswith("/k") or head == "apply-cont":
            hint = "It belongs in an equation of value-of/k or of apply-cont."
        elif head.endswith("-val") and not hint:
            hint = f"For a new kind of value, declare expval ::= ({head} field ...)."
        hint = hint or f"To define it, add an equation: ({head} parameter ...) = ..."
        raise RulesError(f"There is no function {head}", node.items[0].span, hint)

    def _evaluation(self, evaluator: str, node: RuleNode) -> Template:
        phrase, env = self.operands(node, 2)
        if phrase.kind == QUOTE and phrase.items:
            return self.term(calls_first(phrase, node))
        if phrase.kind == LIST:
            slots = [self.any_slot(phrase), self.env_slot(env)]
            return binding.EvaluateComputed(self.rule, slots, evaluator)
        return binding.Evaluate(self.rule, evaluator, self.quote(phrase, evaluator), self.term(env))

    def primitive_call(self, name: str, primitive: RulePrimitive, node: RuleNode) -> Template:
        size, operands = len(primitive.operands), node.items[1:]
        if not (any(one.kind == REPEAT for one in operands) and len(set(primitive.operands)) == 1):
            self.operands(node, size - 1 if primitive.more else size, None if primitive.more else 0)
        if name in self.book.variants and not operands:
            return Constant(primitive.function())
        slots: list[Slot | Repeated[Slot]] = []
        for index, operand in enumerate(operands):
            slots += self.each([operand], partial(Analysis._operand, primitive=primitive, at=index))
        return Call(self.rule, slots, name, primitive)

    def _operand(self, node: RuleNode, primitive: RulePrimitive, at: int) -> Slot:
        kind = primitive.kind_at(at)
        if kind is None and (primitive.takes_phrases or node.kind == QUOTE):
            if node.kind == WORD and node.text in self.known.phrases and primitive.effect:
                return self.slot(node)  # (print exp) has most likely lost its value-of.
            return self.any_slot(node)
        return self.slot(node, kind)

    def _construction(self, head: str, pattern: Pattern, node: RuleNode) -> Template:
        fields = list(metas(pattern))
        if fields and fields[-1][1]:
            operands = self.operands(node, len(fields) - 1, None)
        else:
            operands = self.operands(node, len(fields))
        slots = []
        for index, operand in enumerate(operands):
            meta, depth = fields[min(index, len(fields) - 1)]
            if operand.kind == REPEAT and not depth:
                self.term(operand)  # It says why a repetition cannot stand here.
            analyse = Analysis.number_slot if meta.sort == NUMBER else Analysis.any_slot
            slots += self.each([operand], analyse)
        return Construct(self.rule, slots, head, pattern, self.book.assemble)

    def _wrapped(self, kind: Kind, node: RuleNode) -> Template:
        part = self.term(node)
        if isinstance(part, Constant) and expval.kind_of(part.value) is kind:
            return Constant(part.value)
        if isinstance(part, Call) and kind is REF and part.locates:
            part.refers, part.locates = True, False
            return part
        gives = None
        if isinstance(part, Call):
            gives = NUM if part.counts else part.primitive.result
        if isinstance(part, Named) and node.text.rstrip("0123456789") == "num" and self.known.here:
            gives = NUM
        if kind is (PROC if isinstance(part, procedures.Procedure) else gives):
            return part
        if gives:
            hint = f"For a {NOUNS[gives]}, the constructor is {gives.constructor}."
            raise RulesError(f"This gives a {NOUNS[gives]}, not a {NOUNS[kind]}", node.span, hint)
        return operations.Coercion(self.rule, [Slot(part, kind, written=False)], kind)

    def _helper(self, name: str, node: RuleNode) -> Template:
        operands, clauses = node.items[1:], self.book.helpers[name]
        sizes = {clause.size for clause in clauses}
        if None not in sizes and all(one.kind != REPEAT for one in operands):
            self.operands(node, len(operands) if len(operands) in sizes else clauses[0].size or 0)
        slots = self.each(operands, Analysis.any_slot)
        return procedures.CallHelper(self.rule, slots, name, clauses)

    def variable(self, node: RuleNode) -> Template:
        """A metavariable, or a name that the equation itself chooses."""
        return variable_of(node, self.known)

    def variables(self, node: RuleNode) -> list[Template | Repeated[Template]]:
        return self.each(node.items if node.kind == LIST else [node], Analysis.variable)

    def frame(self, bindings: Sequence[RuleNode], parent: RuleNode | None) -> Template:
        outer = self.term(parent) if parent else Constant(Frame({}, None))
        names = self.each(bindings, lambda inner, one: inner.variable(one.items[0]))
        slots = self.each(bindings, lambda inner, one: inner.slot(one.items[1]))
        if not bindings:
            return outer
        return binding.Extend(self.rule, [*slots, Slot(outer)], names, self.book.denote)


# How an operand of a simple head is analysed, by the word that stands for it in the head's usage.
_OPERANDS: dict[str, Callable[[Analysis, RuleNode], object]] = {
    "term": Analysis.slot,
    "continuation": partial(Analysis.slot, kind=CONT),
    "ρ": Analysis.env_slot,
    "var": Analysis.variable,
    "<<exp>>": Analysis.quote,
}


def simple(usage: str, make: Callable[..., Template], **flags: bool) -> dict[str, Special]:
    """The row for a head with fixed operands. `make` is given the analysis, and then each one."""
    head, *words = usage.strip("()").split()

    def analyse(analysis: Analysis, node: RuleNode) -> Template:
        operands = zip(words, analysis.operands(node, len(words)), strict=True)
        return make(analysis, *[_OPERANDS[word](analysis, one) for word, one in operands])

    return {head: Special(analyse, usage, **flags)}
