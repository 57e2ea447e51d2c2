"""An expression that is no part of the program, so that no number of steps could lead to it."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import cast

from eopl_repl.checker.terms.nodes import Definition, Node, Quote, WordNode, nodes_of
from eopl_repl.checker.value_of.comparing import Difference, ShapeComparer
from eopl_repl.checker.value_of.stages import Position
from eopl_repl.checker.value_of.values_in_quotes import ValuesInQuotes
from eopl_repl.machine.shapes import Extension, Form, Shape, Unwrap, Wrap
from eopl_repl.machine.terms import Pending, ValueOf
from eopl_repl.machine.values import Closure, Environment, Pair, Value
from eopl_repl.rules.runtime.kinds import CONT
from eopl_repl.syntax.phrases import Phrase, flattened, unparse

_COMPARED = 300  # characters of two expressions, when asking how alike they are
_MOST_PHRASES = 2000  # in a program that is searched for each quote


def miscopy(node: Node, position: Position, comparer: ShapeComparer) -> Difference | None:
    """Such a quote, with the expression that it is most like. None unless that is certain."""
    phrases = _phrases(position, comparer)
    if not phrases or len(phrases) > _MOST_PHRASES:
        return None
    comparer.begin()
    in_quotes = ValuesInQuotes(comparer)
    for quote in _quotes(node):
        if not any(in_quotes.could_fit(quote, phrase) for phrase in phrases):
            return Difference(quote, max(phrases, key=lambda one: _likeness(quote, one)), 1)
    return None


def _quotes(node: Node) -> Iterator[Quote]:
    """Those in the term itself, and in the definitions that it is the first to use."""
    waiting = [node]
    seen: set[Definition] = set()
    while waiting:
        for inner in nodes_of(waiting.pop()):
            if type(inner) is Quote:
                yield inner
            named = inner.definition if type(inner) is WordNode else None
            if named and not named.trusted and named not in seen:
                seen.add(named)
                waiting.append(named.node)


def _phrases(position: Position, comparer: ShapeComparer) -> list[Phrase] | None:
    """All that the rest of the run could show. None where that cannot be known beforehand."""
    language = comparer.language
    waiting: list[Shape] = [position.term, *(change.content for change in position.state.back_to())]
    seen: dict[int, Shape] = {}  # It keeps each shape alive, so that no other gets its id.
    while waiting:
        shape = waiting.pop()
        if id(shape) in seen:
            continue
        seen[id(shape)] = shape
        is_unbuilt = isinstance(shape, str) and shape.startswith("<<")
        is_continuation = isinstance(shape, Wrap) and shape.kind is CONT
        builds = isinstance(shape, Phrase) and language.builds_phrases(shape)
        if is_unbuilt or is_continuation or builds:
            return None
        waiting += _inside(shape, comparer)
    return [shape for shape in seen.values() if isinstance(shape, Phrase)]


def _inside(shape: Shape, comparer: ShapeComparer) -> list[Shape]:
    language, settings = comparer.language, comparer.settings
    match shape:
        case None | str() | int():
            return []
        case Phrase():
            return [piece for piece in flattened(shape.concrete()) if isinstance(piece, Phrase)]
        case ValueOf():
            return [shape.exp, shape.env]
        case Pending():
            return [shape.notation(settings), shape.env]
        case Form():
            return list(shape.items)
        case Wrap() | Unwrap():
            return [shape.part]
        case Extension():
            inner = [*(value for _, value in shape.bindings), shape.parent]
            return [part for part in inner if part is not None]
        case Environment():
            return [language.env_shape(shape, settings)]
        case Closure():
            return [shape.code.body, shape.env]
        case Pair():
            return [shape.car, shape.cdr]
    return [language.value_notation(cast("Value", shape), settings, 1)]


def _likeness(quote: Quote, phrase: Phrase) -> float:
    written = "".join(quote.inside.text.split())[:_COMPARED]
    true = "".join(unparse(phrase, _COMPARED).split())
    return SequenceMatcher(None, written, true, autojunk=False).ratio()
