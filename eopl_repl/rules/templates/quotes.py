"""The template of a phrase."""

from collections.abc import Callable

from eopl_repl.errors import WrongTypeError
from eopl_repl.machine.shapes import Shape
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Environment, Value
from eopl_repl.rules.runtime.expval import Quoted, describe
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.rules.syntax.patterns import Meta, Pattern, metas, written
from eopl_repl.rules.templates.template import (
    Names,
    Survey,
    Template,
)


class Quote(Template):
    """`<<phrase>>`: a metavariable, or new syntax built from some."""

    atomic = True
    shrinks = False  # it is a single form, made of only some of the left side's parts

    def __init__(self, pattern: Pattern, assemble: Callable[[Pattern, Names], LetForm]) -> None:
        self.pattern = pattern
        self.mentions = [meta.name for meta, _ in metas(pattern)]
        is_meta = len(pattern) == 1 and isinstance(pattern[0], Meta) and pattern[0].is_phrase
        self.name = self.mentions[0] if is_meta else None
        self._assemble = assemble

    def exp(self, names: Names) -> LetForm:
        key = self.name or self
        if key not in names:
            names[key] = self._assemble(self.pattern, names)
        if not isinstance(exp := names[key], LetForm):
            raise WrongTypeError(f"Expected {self.name} to be a phrase, but found {describe(exp)}")
        return exp

    def is_known(self, names: Names) -> bool:
        """It is not while a `let` around it has yet to give one of its names a value."""
        return not any(type(names[name]) in (str, tuple) for name in self.mentions)

    def term(self, names: Names, env: Environment) -> Term:
        return Quoted(self.exp(names))

    def shape(self, names: Names, env: Environment) -> Shape:
        return self.exp(names) if self.is_known(names) else f"<<{written(self.pattern)}>>"

    def survey(self, names: Names, found: Survey, bound: tuple[str, ...] = ()) -> tuple[str, ...]:
        if self.is_known(names):
            found.phrases.append((bound, self, names))
        return ()


def unquoted(value: Value) -> Value:
    """As a name holds it: a phrase is bare there, like a metavariable's."""
    return value.exp if type(value) is Quoted else value
