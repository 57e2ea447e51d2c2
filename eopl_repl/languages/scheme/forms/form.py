"""What Scheme's expressions have in common, and the table of special forms."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.datums import Datum, ListDatum, abridged
from eopl_repl.languages.scheme.environments import frame_of
from eopl_repl.languages.scheme.forms.scopes import Alias, Macro, Scope, resolve
from eopl_repl.machine.pacing import EAGER, RUNS_ON
from eopl_repl.machine.shapes import At, Form, Reason, Shape
from eopl_repl.machine.terms import Expression, Pending
from eopl_repl.machine.values import Environment, Thunk, Value
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Concrete


class SchemeForm(Expression):
    operands: tuple["SchemeForm", ...] = ()
    later: Sequence["SchemeForm"] = ()  # the subexpressions that are not operands
    literal = False
    value: Value  # the value, if the form is a literal
    # The names that the form calls, if it is made only of constants, names, lambdas and such calls.
    operators: frozenset[str] | None = None
    pacing = RUNS_ON
    first = "the operands"  # what its reason says is evaluated first
    delays = "each operand"  # and what it makes thunks of, in normal order

    def __init__(self, datum: Datum, *operands: "SchemeForm") -> None:
        self.datum = datum
        self.span = datum.span
        self.operands = operands

    def is_literal(self, index: int) -> bool:
        return self.operands[index].literal

    def is_simple(self, env: Environment) -> bool:
        return self.operators is not None

    def value_of_notation(self, env: Environment) -> Shape:
        return At(self, env)

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        if settings.detail == "lecture":
            pairs = zip(self.operands, parts, strict=True)
            parts = [operand.value if operand.literal else part for operand, part in pairs]
        return self.shape(parts, env)

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        """The pending form, with `parts` in the places of its operands."""
        return Form(self.name, *parts)

    def unfolding(self, term: Pending) -> Sequence[Reason]:
        if any(type(part) is Thunk for part in term.parts):
            return [explain.evaluation(self.name, f"delay {self.delays}, keeping ", term.env)]
        effect = f"evaluate {self.first} in "
        return [explain.evaluation(self.name, effect, term.env, weight=explain.READING)]

    def stand_for(self, use: Datum, keyword: str) -> bool:
        """Try to be shown as this use of a built-in macro, whose expansion the form is."""
        return False

    def concrete(self) -> Concrete:
        return self.datum.concrete()

    def inner_phrases(self) -> Sequence["SchemeForm"]:
        return [*self.operands, *self.later]

    def abstract(self) -> Sequence[object]:
        return [f"{self.name}-exp", *self.inner_phrases()]


class BindingForm(SchemeForm):
    """A form that gives names to the values of its operands."""

    def __init__(self, datum: Datum, *operands: SchemeForm) -> None:
        super().__init__(datum, *operands)
        # With only constants to evaluate, a line for that would repeat the line above.
        if all(operand.literal for operand in operands):
            self.pacing = EAGER


class Analyzer(ABC):
    """What a special form calls to have its parts analysed."""

    scope: Scope  # of the datum in hand

    def __init__(self, datums: Sequence[Datum], env: Environment | None) -> None:
        self.datums = datums
        self.env = env
        self.exited = False  # the program has called `exit`
        self.datatypes: dict[str, Any] = {}  # those defined so far, for `cases` to check against

    @abstractmethod
    def expression(self, datum: Datum) -> SchemeForm: ...

    @abstractmethod
    def body(
        self, datums: Sequence[Datum], names: Iterable[str], framed: bool = True
    ) -> SchemeForm:
        """Expressions in turn, in one new frame that has `names` and their own definitions."""

    @abstractmethod
    def meaning(self, datum: Datum) -> Macro | str | None:
        """The macro or the keyword that it names here. None for a variable or anything else."""

    def expressions(self, datums: Sequence[Datum]) -> list[SchemeForm]:
        return [self.expression(datum) for datum in datums]

    def sequence(self, datums: Sequence[Datum]) -> SchemeForm:
        return self.body(datums, (), framed=False)

    def is_users(self, form: ListDatum) -> bool:
        """Whether the program wrote it. Built-in forms and the prelude rely on call by value."""
        return not (form.is_built_in or self.scope.top.built_in)

    def is_bound(self, name: str) -> bool:
        top = self.scope.top
        is_defined = name in top.names or name in top.ahead or self.scope.binding(name)
        return bool(is_defined or frame_of(name, self.env))

    def is_word(self, datum: Datum, word: str) -> bool:
        """Whether it is `else` or `=>`, which a variable can shadow too."""
        return datum.name == word and resolve(datum, self.scope)[1].parent is None

    def distinguish(self, keyword: Datum) -> None:
        """Rename a template's keyword in traces, if a variable of the same name would be confused
        with it.
        """
        if isinstance(keyword, Alias):
            name, scope = resolve(keyword, self.scope)
            is_hidden = self.scope.binding(name) not in (None, scope)
            keyword.is_renamed = is_hidden or name != keyword.name


Analyse: TypeAlias = Callable[[ListDatum, Analyzer], SchemeForm]


class SpecialForm(NamedTuple):
    analyse: Analyse
    usage: str
    meaning: str  # of the usage in a frame E; empty if its reasons cite another rule
    fewest: int  # parts after the keyword
    most: int | None


SPECIAL_FORMS: dict[str, SpecialForm] = {}


def special(
    usage: str, fewest: int, most: int | None = None, meaning: str = ""
) -> Callable[[Analyse], Analyse]:
    """Enter the special form whose keyword begins `usage`."""

    def enter(analyse: Analyse) -> Analyse:
        keyword = usage.strip("()").split()[0]
        SPECIAL_FORMS[keyword] = SpecialForm(analyse, usage, meaning, fewest, most)
        return analyse

    return enter


class Malformed(ParseError):
    """A part of a special form is wrong. The analyzer adds the form's keyword and usage."""

    def __init__(self, expected: str, found: Datum) -> None:
        super().__init__(f"expected {expected}, but found {abridged(found)}", found.span)


def name_of(datum: Datum) -> str:
    """The variable that binding this identifier makes."""
    if isinstance(datum, Alias):
        datum.is_renamed = True
        return datum.renaming.named()
    return word_of(datum)


def word_of(datum: Datum) -> str:
    """An identifier that binds nothing, such as a field's name."""
    if datum.name is None:
        raise Malformed("a name", datum)
    return datum.name


def parts_of(
    datum: Datum, expected: str, fewest: int = 0, most: int | None = None
) -> Sequence[Datum]:
    """The items of a proper list of a fitting length."""
    if not isinstance(datum, ListDatum) or datum.tail or len(datum.items) < fewest:
        raise Malformed(expected, datum)
    if most is not None and len(datum.items) > most:
        raise Malformed(expected, datum)
    return datum.items


def distinct_names(
    datums: Sequence[Datum], name_of: Callable[[Datum], str] = name_of
) -> tuple[str, ...]:
    seen: dict[str, None] = {}
    for datum in datums:
        if name_of(datum) in seen:
            raise ParseError(f"{datum.name} is named twice here", datum.span)
        seen[name_of(datum)] = None
    return tuple(seen)
