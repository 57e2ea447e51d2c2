"""The templates that make phrases: a quote, a constructor of abstract syntax, and a new name."""

from collections.abc import Callable, Container, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeAlias

from eopl_repl.errors import NoMatchError, WrongTypeError
from eopl_repl.machine.pacing import MINOR, SILENT
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import Result, Term
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.expval import Quoted, describe, in_quotes
from eopl_repl.rules.runtime.form import LetForm, Word
from eopl_repl.rules.syntax.matching import mapped
from eopl_repl.rules.syntax.patterns import IDENTIFIER, Pattern, lone_phrase, metas, written
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.template import Compound, Slot, Survey, Template
from eopl_repl.syntax.source import Span

# The phrase that a pattern spells out, given what its metavariables stand for and its place.
Assemble: TypeAlias = Callable[[Pattern, Mapping[str, Any], Span], LetForm]


class QuoteTemplate(Template):
    """`<<phrase>>`: a metavariable, or new syntax built from some."""

    atomic = True
    shrinks = False  # It is a single form, made of only some of the left side's parts.

    def __init__(self, pattern: Pattern, assemble: Assemble) -> None:
        self.pattern = pattern
        self.mentions = [meta.name for meta, _ in metas(pattern)]
        self.name = self.mentions[0] if lone_phrase(pattern) else None
        self.assemble = assemble

    def exp(self, names: Names) -> LetForm:
        if self.name:
            return phrase_in(names[self.name], self.name)
        if self not in names.built:
            names.built[self] = self.assemble(self.pattern, names, names.site)
        exp: LetForm = names.built[self]
        return exp

    def is_known(self, names: Names) -> bool:
        """It is not while a `let` around it has yet to give one of its names a value."""
        return not any(_is_to_come(names[name]) for name in self.mentions)

    def term(self, names: Names, env: Environment) -> Term:
        return Quoted(self.exp(names))

    def shape(self, names: Names, env: Environment) -> Shape:
        """A name that has no value yet is written as if it were a variable of the program."""
        with suppress(NoMatchError):
            if self.is_known(names):
                return self.exp(names)
            fields = {name: _as_words(names[name], names.site) for name in self.mentions}
            return self.assemble(self.pattern, fields, names.site)
        return f"<<{written(self.pattern)}>>"

    def survey(self, names: Names, found: Survey, bound: tuple[str, ...] = ()) -> tuple[str, ...]:
        if self.is_known(names):
            found.phrases.append((bound, self, names))
        return ()


def _is_to_come(field: object) -> bool:
    if type(field) is list:
        return bool(field) and _is_to_come(field[0])
    return type(field) in (str, tuple)


def _as_words(field: Any, site: Span) -> Any:
    if type(field) is list:
        return [_as_words(item, site) for item in field]
    return Word(field, site) if type(field) is str else field


def phrase_in(value: Value, name: str) -> LetForm:
    if not isinstance(phrase := unquoted(value), LetForm):
        raise WrongTypeError(f"Expected {name} to be a phrase, but found {describe(value)}")
    return phrase


def unquoted(value: Value) -> Value | LetForm:
    """As a name holds it: a phrase is bare there, like a metavariable's."""
    return value.exp if type(value) is Quoted else value


@dataclass(eq=False, repr=False)
class Construct(Compound):
    """`(diff-exp a b)`: the phrase of a pattern, with its metavariables as operands in order."""

    head: str
    pattern: Pattern
    assemble: Assemble

    pacing = SILENT

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        parts = [unquoted(value) for value in values]
        fields = {
            meta.name: parts[index:] if depth else parts[index]
            for index, (meta, depth) in enumerate(metas(self.pattern))
        }
        return Quoted(self.assemble(self.pattern, fields, names.site))

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self.head)]


@dataclass(eq=False, repr=False)
class EachPart(Compound):
    """`(each-part translation-of <<exp>> senv)`: the same form, with each of its parts translated.

    That is wrong for a form that declares or uses a name, so such a one is refused.
    """

    whole: QuoteTemplate
    assemble: Assemble

    PART = "each part"  # the metavariable that its one slot repeats
    pacing = SILENT

    def __post_init__(self) -> None:
        self.others = [self.whole]

    def _form(self, names: Names) -> Any:
        """The phrase, if it is one that may be rebuilt."""
        form: Any = self.whole.exp(names) if self.whole.is_known(names) else None
        if not hasattr(form, "production") or any(bound for bound, _ in form.scopes()):
            return None
        return None if any(meta.sort == IDENTIFIER for meta, _ in form.production.metas) else form

    def waits_for(self, names: Names) -> list[tuple[Slot, Names]]:
        form = self._form(names)
        return super().waits_for(names.adding({self.PART: form.parts() if form else ()}))

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        return self.whole.survey(names, found)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        if (form := self._form(names)) is None:
            raise NoMatchError(f"{in_quotes(self.whole.exp(names))} needs an equation of its own")
        new = iter([phrase_in(value, "each part") for value in values])
        pattern = form.production.pattern
        fields = mapped(
            pattern, form.fields, lambda old: next(new) if isinstance(old, LetForm) else old
        )
        return Quoted(self.assemble(pattern, fields, form.span))

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        form = self._form(names)
        if form is None or not parts:
            return self.whole.shape(names, env)
        return Form(form.production.constructor, *parts)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self._form(names).production.constructor)]


@dataclass(eq=False, repr=False)
class FreshIdentifier(Compound):
    """`(fresh-identifier v)` is v1 or v2 or so on: the next that nothing else uses."""

    stem: Template
    reserved: Container[str]  # the words of the language's own equations

    head = "fresh-identifier"
    pacing = MINOR
    has_state = True

    def __post_init__(self) -> None:
        self.others = [self.stem]

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        if type(word := self.stem.atomic_value(names, env)) is not Word:
            raise WrongTypeError(f"{self.head}: expected a name, but found {describe(word)}")
        stem, program = word.text.rstrip("0123456789"), names.site.source.text
        world.will_read()
        world.charge(len(program) // 100)
        for number in count(world.extras.get(self.head, 0) + 1):
            name = f"{stem}{number}"
            if not (name in program or name in self.reserved or _is_bound(name, env)):
                break
        world.extras[self.head] = number
        return Word(name, names.site)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form(self.head, self.stem.shape(names, env))

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self.head, [result], weight=1)]


def _is_bound(name: str, env: Environment) -> bool:
    return any(name in frame.names() for frame in env.frames())
