"""The names that the prelude's files provide. A file is run only when one of its names is used.

Each file begins with two `provide` forms: first its macros, then its procedures.
"""

import re
from collections.abc import Iterator
from functools import cache, partial
from os import path

from eopl_repl.languages.scheme import reader
from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.datums import Datum
from eopl_repl.languages.scheme.environments import BuiltIns, TopFrame
from eopl_repl.languages.scheme.forms.analysis import ProgramAnalyzer
from eopl_repl.languages.scheme.forms.expander import everything_in
from eopl_repl.languages.scheme.forms.scopes import Macro, MacroUse
from eopl_repl.languages.scheme.library.table import LIBRARY
from eopl_repl.languages.scheme.prelude.support import SUPPORT, Check, PreludeProcedure
from eopl_repl.languages.scheme.prelude.unseen import run_unseen
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.clock import paused
from eopl_repl.machine.terms import ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source

_FILES = ("control", "match", "for", "racket", "rackunit", "rackunit-shorthands")


class _AutoloadMacro(Macro):
    built_in = True

    def __init__(self, name: str, file: str) -> None:
        super().__init__(name)
        self.file = file

    def expand(self, use: MacroUse) -> Datum:
        macro = _defined(self.file, self.name)
        assert isinstance(macro, Macro)
        return macro.expand(use)


def prelude_names() -> Iterator[tuple[str, Value]]:
    for file in _FILES:
        macros, procedures = re.findall(r"(?m)^\(provide([^)]*)\)", _text(file))
        yield from [(name, _AutoloadMacro(name, file)) for name in macros.split()]
        for name in procedures.split():
            kind = Check if file == "rackunit" and name.startswith("check") else PreludeProcedure
            yield name, kind(name, partial(_defined, file, name))


def _text(file: str) -> str:
    with open(path.join(path.dirname(__file__), f"{file}.scm"), encoding="utf-8") as stream:
        return stream.read()


def _defined(file: str, name: str) -> Value:
    return _frame(file).bindings[name]


@cache
def _frame(file: str) -> TopFrame:
    """Run a file once. Every session shares its frame, so it is not timed and never changes."""
    world = World(Settings())
    frame = TopFrame(Environment(SUPPORT, BuiltIns(LIBRARY, world)))
    with paused():
        world.runner()(_load, _text(file), Caller(Primitive(file, "", print), None, frame, world))
    return frame


def _load(text: str, caller: Caller) -> None:
    _, _, *forms = reader.read(Source(text))
    for datum in everything_in(forms):
        datum.span = None  # so its errors take the place of the user's form
    analysis = ProgramAnalyzer(forms, caller.env, built_in=True)
    for form in forms:
        run_unseen(ValueOf(analysis.top_level(form), caller.env), caller)


LIBRARY.update(prelude_names())
