"""The template of `extend-env-rec`. What frame it makes is up to the representation."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from eopl_repl.machine.shapes import Shape
from eopl_repl.machine.terms import Result
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.environments import Denote, Representation, recursive_notation
from eopl_repl.rules.runtime.form import Code, Word, declared
from eopl_repl.rules.templates.binding import Binder, environment, word_of, words_of
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.quotes import QuoteTemplate
from eopl_repl.rules.templates.template import Parts, Repeated, Survey, Template, spread


class LetrecDefinition(NamedTuple):
    """One procedure of `extend-env-rec`."""

    name: Template
    parameters: Parts[Template]
    body: QuoteTemplate


def _parts_of(definition: LetrecDefinition | Repeated[LetrecDefinition]) -> Parts[Template]:
    if isinstance(definition, Repeated):
        return [Repeated[Any](part, definition.names) for part in _parts_of(definition.part)]
    return [definition.name, *definition.parameters, definition.body]


@dataclass(eq=False, repr=False)
class ExtendRecursively(Binder):
    """`(extend-env-rec f x <<body>> ρ)`."""

    procedures: Parts[LetrecDefinition]
    rep: Representation
    denote: Denote

    def __post_init__(self) -> None:
        self.others = [part for one in self.procedures for part in _parts_of(one)]

    def bound(self, names: Names) -> list[Word]:
        return [word_of(one.name, its) for one, its in spread(self.procedures, names)]

    def definitions(self, names: Names) -> dict[str, Code]:
        if self not in names.built:
            names.built[self] = {
                (name := word_of(one.name, its).text): Code(
                    words_of(one.parameters, its), one.body.exp(its), name
                )
                for one, its in spread(self.procedures, names)
            }
        found: dict[str, Code] = names.built[self]
        return found

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Result:
        outer = environment(values[0])
        return self.rep.extend_env_rec(self.definitions(names), outer, world, self.denote)

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return recursive_notation(self.definitions(names), parts[0])

    def survey(self, names: Names, found: Survey) -> tuple[str, ...]:
        bound, procedures = super().survey(names, found), self.bound(names)
        for one, its in spread(self.procedures, names):
            found.frames.append(parameters := words_of(one.parameters, its))
            one.body.survey(its, found, (*bound, *declared(parameters, procedures)))
        return bound
