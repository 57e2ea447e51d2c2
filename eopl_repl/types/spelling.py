"""How a language's types are spelled, for whoever reads types that people have written."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from eopl_repl.rules.grammar import peg_of, type_in
from eopl_repl.rules.productions import Production
from eopl_repl.rules.syntax.patterns import literals, written
from eopl_repl.types.terms import CONSTRUCTORS


class DeclaredType(NamedTuple):
    """The syntax that a `ty ::=` gives."""

    example: str
    words: Sequence[str]  # its keywords and marks
    is_constant: bool  # It is one word.
    peg: str  # in which `type` is any type
    read: Callable[[Sequence[Any]], tuple[str, list[Any]]]  # a match's constructor and parts


class TypeSpelling(NamedTuple):
    declared: Sequence[DeclaredType] = ()
    constructors: Mapping[str, int] = CONSTRUCTORS  # built in, each with how many types follow it
    examples: str = "int, bool, (t1 -> t2), listof t"  # of built-in types, for a hint


def spelling_of(productions: Iterable[Production]) -> TypeSpelling:
    declared = [
        DeclaredType(
            example=written(one.pattern),
            words=[word.text for word in literals(one.pattern)],
            is_constant=len(one.pattern) == 1 and not one.metas,
            peg=peg_of(one, one.pattern),
            read=partial(type_in, one.pattern),
        )
        for one in productions
    ]
    return TypeSpelling(declared)
