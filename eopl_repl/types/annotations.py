"""The types that a program states, as its parser builds them from grammars/types/*.peg."""

from typing import Any

from eopl_repl.errors import LimitError
from eopl_repl.rules.runtime.form import Annotation
from eopl_repl.syntax.peg import Builder, separated_list
from eopl_repl.syntax.source import Span
from eopl_repl.types.terms import ARROW
from eopl_repl.types.writing import arranged

_DEEPEST = 100


def _annotation(span: Span, name: str, parts: list[Annotation]) -> Annotation:
    depth = 1 + max((part.depth for part in parts), default=0)
    if depth > _DEEPEST:
        raise LimitError(f"This type nests more than {_DEEPEST} deep", span)
    text = "".join(arranged(name, [part.text for part in parts]))
    return Annotation(text, span, name, tuple(parts), depth)


def _procedure(span: Span, arguments: Any, result: Annotation) -> Annotation:
    parts = [arguments] if isinstance(arguments, Annotation) else separated_list(arguments)
    return _annotation(span, ARROW, [*parts, result])


BUILDERS: dict[str, Builder] = {
    "atomic_type": lambda span: _annotation(span, span.text, []),
    "no_type": Annotation.unknown,
    "proc_type": _procedure,
    "list_type": lambda span, part: _annotation(span, "listof", [part]),
}
