"""What the rest of the program may ask of a phrase of the LET family."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment, HeapValue
from eopl_repl.syntax.source import Span

EXPRESSION = "expression"  # the sort of most phrases

# A subexpression, with the names that its form binds around it, each a `Declared`.
Scope = tuple[Sequence[str], "LetForm"]
# Of abstract syntax: a name, a number, the text of a part, or a list of fields.
Field: TypeAlias = "str | Sequence[Field]"


class Annotation(NamedTuple):
    """A type as the program states it, or `?`."""

    text: str
    span: Span
    name: str  # of its constructor
    parts: tuple["Annotation", ...] = ()
    depth: int = 1

    @staticmethod
    def unknown(span: Span) -> "Annotation":
        return Annotation("?", span, "")

    @property
    def is_unknown(self) -> bool:
        return not self.name


class Word(HeapValue):
    """An identifier of the program. An equation may hand one on as a value."""

    __slots__ = ("annotation", "span", "text")

    def __init__(self, text: str, span: Span, annotation: Annotation | None = None) -> None:
        self.text = text
        self.span = span
        self.annotation = annotation  # so that a closure can be written as it was typed

    def __eq__(self, other: object) -> bool:
        return type(other) is Word and (self.text, self.span) == (other.text, other.span)

    def __hash__(self) -> int:
        return hash((self.text, self.span))


class Declared(str):
    """A name in a scope. It knows its frame, so that contours can be told apart."""

    frame: tuple[Word, ...]
    within: tuple[Word, ...]  # a frame around its own, if that is listed before it


def declared(words: Sequence[Word], within: Sequence[Word] = ()) -> list[Declared]:
    names, frame, around = [Declared(word.text) for word in words], tuple(words), tuple(within)
    for name in names:
        name.frame, name.within = frame, around
    return names


class LetForm(Expression):
    span: Span
    sort = EXPRESSION
    operands: tuple["LetForm", ...] = ()
    simple = False  # worked out as the tree is built, so that asking costs nothing
    compound = False  # it has subexpressions
    var: str | None = None  # if it is only a variable
    numeral: str | None = None  # if it is a number that stands for itself
    makes_procedure = False  # and does nothing else
    label: str | None = None  # if it makes a procedure: the name that it is bound to
    shorthand = False  # a procedure, written `f(x) = body` in its binding

    def is_simple(self, env: Environment) -> bool:
        return self.simple

    def scopes(self) -> Sequence[Scope]:
        """Every subexpression, in the order of the text."""
        return ()

    def variables(self) -> Sequence[str]:
        """Those that it looks up itself, as `x` and `set x = 1` do."""
        return ()

    def pieces(self, rest: Any = None) -> Any:
        """Its words and its parts, as a linked list in front of `rest`. No pattern fits None."""
        return None, rest

    def parts(self) -> Sequence["LetForm"]:
        """The phrases in its own text, in order."""
        return ()

    def under(self, evaluator: str) -> "LetForm":
        """The same phrase, under the equations of another evaluator, such as `result-of`."""
        return self


class Code:
    """What a closure runs."""

    __slots__ = ("body", "form", "label", "parameters", "words")

    def __init__(self, words: Sequence[Word], body: LetForm, label: str | None = None) -> None:
        self.words = words
        self.parameters = tuple([word.text for word in words])
        self.body = body
        self.label = label
        self.form: LetForm | None = None  # the expression that spells it, once that is known
