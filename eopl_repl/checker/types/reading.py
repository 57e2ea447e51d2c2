"""The parts of a written judgement: an expression, a type environment and a type."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from eopl_repl.checker.terms.nodes import (
    APPLY_TENV,
    Definition,
    Extended,
    Listed,
    Node,
    Quote,
    WordNode,
)
from eopl_repl.checker.types.type_grammar import TypeGrammar, TypeName, spelled_name
from eopl_repl.errors import ParseError, UnboundError
from eopl_repl.syntax.source import Span
from eopl_repl.types.inference import EVALUATOR, TENV
from eopl_repl.types.terms import FORALL, Constructed, Scheme, Type

Bindings: TypeAlias = list[tuple[str, Any]]  # each name with its type or scheme, newest first

_INITIAL = f"{TENV}0"
_FORM = f"A judgement is like ({EVALUATOR} <<zero?(n)>> [n=int]{_INITIAL}) = bool"


class Subject(NamedTuple):
    """`(type-of <<exp>> tenv)`, or `tenv(var)`."""

    span: Span
    quote: Quote
    tenv: Bindings
    tenv_span: Span


class WrittenType(NamedTuple):
    """Each of its type variables is a `TypeName`."""

    span: Span
    type: Type


class TypeReader:
    def __init__(self, grammar: TypeGrammar, initial: Bindings) -> None:
        self._grammar = grammar
        self.initial = initial
        self.notes: list[str] = []
        self._nodes: dict[str, Node] = {}
        self._tenvs: dict[str, Bindings] = {}
        self._types: dict[str, Type] = {}

    def define(self, definitions: Iterable[Definition]) -> list[ParseError]:
        """They hold for this derivation and for later ones. It gives those that disagree."""
        own: dict[str, Node] = {}
        faults = []
        for one in definitions:
            earlier = own.setdefault(spelled_name(one.name), one.node)
            if "".join(earlier.span.text.split()) != "".join(one.node.span.text.split()):
                faults.append(ParseError(f"{one.name} is defined twice", one.node.span))
        self._nodes |= own
        self._tenvs, self._types, self.notes = {}, {}, []
        return faults

    def is_lookup(self, node: Node) -> bool:
        return isinstance(node, Listed) and node.head == APPLY_TENV

    def subject(self, term: Node) -> Subject:
        head = term.head if isinstance(term, Listed) and len(term.items) == 3 else None
        if head not in (EVALUATOR, APPLY_TENV):
            raise ParseError("This is no typing judgement", term.span, _FORM)
        exp, tenv = term.inner()[1:] if head == EVALUATOR else term.inner()[:0:-1]
        if head == APPLY_TENV and not (isinstance(exp, WordNode) and exp.text[0].isalpha()):
            raise ParseError("Expected a variable", exp.span)
        named = self._nodes.get(spelled_name(exp.span.text))
        quote = next((one for one in (exp, named) if isinstance(one, Quote)), None)
        return Subject(term.span, quote or Quote(exp.span, exp.span), self._tenv(tenv), tenv.span)

    def type(self, span: Span) -> WrittenType:
        found = self._type(span)
        if isinstance(found, Scheme):
            raise ParseError(f"Only a name in a {TENV} can have a {FORALL}", span)
        return WrittenType(span, found)

    def _tenv(self, node: Node | None) -> Bindings:
        """Outwards as far as something known, and then back."""
        layers: list[Extended | str] = []
        names: set[str] = set()
        found: Bindings = []
        while node is not None:
            if isinstance(node, Extended):
                layers.append(node)
                node = node.parent
            elif (name := _name_of(node)) in self._tenvs:
                found, node = self._tenvs[name], None
            elif name in names:
                raise ParseError("This name is defined by itself", node.span)
            elif name in self._nodes:
                layers.append(name)
                names.add(name)
                node = self._nodes[name]
            else:
                found, node = self._undefined(name, node), None
        for layer in reversed(layers):
            if isinstance(layer, str):
                self._tenvs[layer] = found
            else:
                found = [(var.text, self._type(part.span)) for var, part in layer.bindings] + found
        return found

    def _undefined(self, name: str, node: Node) -> Bindings:
        if name == "empty-tenv":
            return []
        if not re.fullmatch(r"[^\W\d][^\W\d]*0?|init-tenv", name) or name in self._grammar.words:
            hint = f"Say what it stands for, as in: where {node.span.text} = [n=int]{_INITIAL}"
            raise UnboundError(f"{node.span.text} is never defined", node.span, hint)
        note = f"{node.span.text} is taken for the initial type environment."
        if name not in (_INITIAL, "init-tenv") and note not in self.notes:
            self.notes.append(note)
        return self.initial

    def _type(self, span: Span) -> Type | Scheme:
        found = self._grammar.parse(span)
        return found if isinstance(found, Scheme) else self._expanded(found, ())

    def _expanded(self, type_: Type, within: tuple[str, ...]) -> Type:
        """With what `where t1 = int` says put in."""
        assert isinstance(type_, Constructed)
        name = type_.name
        if not isinstance(type_, TypeName):
            return Constructed(name, [self._expanded(part, within) for part in type_.parts])
        if name not in self._nodes:
            return TypeName(name)
        span = self._nodes[name].span
        if name in within:
            raise ParseError("This name is defined by itself", span)
        if name not in self._types:
            named = self._grammar.parse(span)
            if isinstance(named, Scheme):
                raise ParseError(f"Only a name in a {TENV} can have a {FORALL}", span)
            self._types[name] = self._expanded(named, (*within, name))
        return self._types[name]


def _name_of(node: Node) -> str:
    if isinstance(node, WordNode) or (isinstance(node, Listed) and len(node.items) == 1):
        return spelled_name(node.span.text.strip("() "))
    raise ParseError("Expected a type environment", node.span, _FORM)
