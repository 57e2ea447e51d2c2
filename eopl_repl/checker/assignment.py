"""What a file of derivations is judged against."""

from collections.abc import Callable
from typing import NamedTuple

from eopl_repl.errors import InputError
from eopl_repl.languages import language_for
from eopl_repl.languages.language import Language
from eopl_repl.machine.store import Store
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.settings import TRACE_STEPS, Settings
from eopl_repl.syntax.source import Source

# The kinds of answer that may be asked for, each as a sentence names it.
KINDS = {
    "chain": "a chain of value-of",
    "tree": "a tree of value-of",
    "substitution": "a substitution",
    "continuations": "a chain of value-of/k",
    "type": "a derivation of a type",
    "equations": "a table of equations between types",
}


def _no_file(path: str) -> Source:
    raise InputError(f"Cannot read {path}: this derivation may load no file")


class Assignment(NamedTuple):
    settings: Settings
    env: Environment  # where a program starts
    program: Expression | None = None  # that each derivation has to start from
    max_skip: int | None = None
    last: Source | None = None  # the REPL's last program
    program_source: Source | None = None  # In Scheme, it has the program's definitions too.
    read: Callable[[str], Source] = _no_file  # for a file that the definitions load
    store: Store = Store()  # where a program starts
    ask: str | None = None  # the one of the KINDS that each derivation has to be
    file: Source = Source("")  # Its prose may state a program.

    @property
    def language(self) -> Language:
        return language_for(self.settings)

    @property
    def limited_settings(self) -> Settings:
        """A written program may never end, so there is a limit unless the user has lifted it."""
        if self.settings.max_steps is None:
            return self.settings._replace(max_steps=TRACE_STEPS)
        return self.settings
