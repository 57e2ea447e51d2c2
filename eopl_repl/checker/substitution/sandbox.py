"""Where a stranger's programs run: nothing is printed, and all that they change is undone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from eopl_repl.errors import UsageError
from eopl_repl.languages import language_for
from eopl_repl.machine.journal import Journal
from eopl_repl.machine.loop import evaluate
from eopl_repl.machine.terms import Expression, ValueOf
from eopl_repl.machine.values import Environment
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source


class Sandbox:
    def __init__(self, settings: Settings, env: Environment, read: Callable[[str], Source]) -> None:
        self.settings = settings
        self.language = language_for(settings)
        self.world = World(settings)
        self.world.read = read
        self._journal = self.world.journal = Journal()
        self.env = env
        if self.language.keeps_state:
            self.env = self.language.initial_env(self.world)
            self.env.bindings.update(env.bindings)

    def define(self, exp: Expression) -> None:
        evaluate(ValueOf(exp, self.env), self.world)

    def last_of(self, source: Source) -> Expression:
        """Run all of a program but its last expression, and give that."""
        last = self.language.count_expressions(source)
        for number, exp in enumerate(self.language.parse(source, self.env), 1):
            if number == last:
                return exp
            self.define(exp)
        raise UsageError("The program has no expression to derive")

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """What is defined inside is undone at the end."""
        time = len(self._journal.changes)
        try:
            yield
        finally:
            self._journal.take_back(time)

    def close(self) -> None:
        self._journal.take_back()
