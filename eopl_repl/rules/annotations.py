"""The types that a program states, as its parser builds them, and how a type is spelled."""

from collections.abc import Sequence
from typing import Any, Final

from eopl_repl.errors import LimitError
from eopl_repl.rules.runtime.form import Annotation, Word
from eopl_repl.rules.syntax.layout import laid_out
from eopl_repl.rules.syntax.matching import Fields, mapped
from eopl_repl.rules.syntax.patterns import Pattern, first_keyword
from eopl_repl.syntax.peg import Builder, separated_list
from eopl_repl.syntax.source import Span

ARROW: Final = "->"  # Its parts are the arguments' types, then the result's.
# Every other built-in constructor, and how many types follow it.
CONSTRUCTORS: Final = {"int": 0, "bool": 0, "void": 0, "listof": 1, "refto": 1, "pairof": 2}
# A declared type that is not spelled as those are has its phrase as its name: `map □ to □`.
_HOLE = "□"
_DEEPEST = 100


def arranged(name: str, parts: Sequence[Any]) -> list[Any]:
    """A constructor's own text, around its parts."""

    def product(factors: Sequence[Any]) -> list[Any]:
        return [piece for factor in factors for piece in (" * ", factor)][1:]

    if name == ARROW:
        arrow = f" {ARROW} " if len(parts) > 1 else f"{ARROW} "
        return ["(", *product(parts[:-1]), arrow, parts[-1], ")"]
    if _HOLE in name:
        first, *texts = name.split(_HOLE)
        pieces = [first, *[piece for pair in zip(parts, texts, strict=True) for piece in pair]]
        return ["(", *pieces, ")"] if len(parts) > 1 and not texts[-1] else pieces
    if len(parts) > 1:
        return ["(", f"{name} ", *product(parts), ")"]
    return [name, *[piece for part in parts for piece in (" ", part)]]


def is_type(leaf: object) -> bool:
    """The other fields of a declared type are names and numbers."""
    return type(leaf) not in (Word, int)


def constructor_name(pattern: Pattern, fields: Fields) -> str:
    """Of the type that a phrase of `ty` stands for."""

    def hidden(leaf: Any) -> Any:
        return Word(_HOLE, pattern[0].span) if is_type(leaf) else leaf

    name = "".join(laid_out(pattern, mapped(pattern, fields, hidden)))
    keyword, size = first_keyword(pattern), name.count(_HOLE)
    plain = " ".join([keyword, " * ".join(_HOLE for _ in range(size))]).strip()
    is_built_in = CONSTRUCTORS.get(keyword) == size and (size < 2 or name == f"({plain})")
    return keyword if name == plain or is_built_in else name


def annotation(span: Span, name: str, parts: Sequence[Annotation]) -> Annotation:
    depth = 1 + max((part.depth for part in parts), default=0)
    if depth > _DEEPEST:
        raise LimitError(f"This type nests more than {_DEEPEST} deep", span)
    text = "".join(arranged(name, [part.text for part in parts]))
    return Annotation(text, span, name, tuple(parts), depth)


def _procedure(span: Span, arguments: Any, result: Annotation) -> Annotation:
    parts = [arguments] if isinstance(arguments, Annotation) else separated_list(arguments)
    return annotation(span, ARROW, [*parts, result])


BUILDERS: dict[str, Builder] = {
    "atomic_type": lambda span: annotation(span, span.text, []),
    "void_type": lambda span: annotation(span, "void", []),
    "no_type": Annotation.unknown,
    "proc_type": _procedure,
    "list_type": lambda span, part: annotation(span, "listof", [part]),
    "ref_type": lambda span, part: annotation(span, "refto", [part]),
    "pair_type": lambda span, *parts: annotation(span, "pairof", parts),
}
