"""A parsed program, with all that it needs to run."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from eopl_repl.languages.compiler.driver import evaluate
from eopl_repl.languages.language import Language
from eopl_repl.machine.terms import Expression, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source

if TYPE_CHECKING:
    from eopl_repl.types.inference import Inference


class Program(NamedTuple):
    language: Language
    source: Source
    expressions: Iterable[Expression]  # can be gone through only once
    env: Environment
    world: World

    @property
    def settings(self) -> Settings:
        return self.world.settings

    def inference(self) -> "Inference":
        """Of its type, still to be solved."""
        typist = self.language.typist(self.settings)
        (exp,) = self.expressions
        return typist.infer(exp, typist.initial_tenv(self.env, self.settings), self.settings)

    def values(self) -> Iterator[Value]:
        """Run it unwatched, giving the value of each top-level expression."""
        for exp in self.expressions:
            yield evaluate(ValueOf(exp, self.env), self.world)

    def answer(self, print_to: Callable[[str], object]) -> str | None:
        """Run it unwatched, and write the last value."""
        self.world.write = print_to
        last: list[Value] = []
        for exp in self.expressions:
            value = evaluate(ValueOf(exp, self.env), self.world)
            last = last if exp.is_epilogue else [value]
        return self.write(last[0]) if last else None

    def write(self, value: Value) -> str | None:
        written: str | None = self.world.runner()(self.language.write, value, self.settings)
        return written
