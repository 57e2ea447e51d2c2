"""Knowing that an evaluation never ends: it needs the value of the very term that it is at."""

from numbers import Rational
from typing import cast

from eopl_repl.derivation.notation import ALL_ATOMS
from eopl_repl.errors import EoplError
from eopl_repl.languages.language import Language
from eopl_repl.machine.shapes import Extension, Form, Shape, Wrap
from eopl_repl.machine.terms import Context, Term, ValueOf, depth_of, is_value
from eopl_repl.machine.values import Closure, Environment, Pair, Value
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Phrase

# The rewrites that are watched. Most evaluations are over sooner, and most loops are short.
_FIRST, _LAST = 100, 5000


class Endless(EoplError):
    def __init__(self) -> None:
        super().__init__("The program repeats itself for ever")


class Fingerprints:
    """The same number for environments and values that are built alike."""

    def __init__(self, language: Language, settings: Settings) -> None:
        self._language = language
        self._settings = settings
        self._numbers: dict[object, int] = {}
        self._known: dict[object, int] = {}

    def of(self, shape: Shape | None) -> int:
        if isinstance(shape, (Environment, Pair)):
            if shape not in self._known:
                self._known[shape] = -1  # what a circular frame finds inside itself
                self._known[shape] = self._number(shape)
            return self._known[shape]
        return self._number(shape)

    def _number(self, shape: Shape | None) -> int:
        key: object
        if isinstance(shape, Environment):
            return self.of(self._language.env_notation(shape, self._settings))
        if type(shape) is Extension:
            key = (*[(var, self.of(value)) for var, value in shape.bindings], self.of(shape.parent))
        elif type(shape) is Form:
            key = (Form, *[self.of(item) for item in shape.items])
        elif type(shape) is Pair:
            key = (Pair, self.of(shape.car), self.of(shape.cdr))
        elif type(shape) is Closure:
            key = (shape.code, self.of(shape.env))
        elif type(shape) is Wrap:
            key = (shape.kind, self.of(shape.part))
        elif shape is None or isinstance(shape, (str, Rational, Phrase)):
            key = (type(shape), shape)
        else:  # such as a location, which is known by its number
            value = cast("Value", shape)
            return self.of(self._language.value_notation(value, self._settings, ALL_ATOMS))
        return self._numbers.setdefault(key, len(self._numbers))


class LoopWatch:
    """Is shown the result of each rewrite of one evaluation."""

    def __init__(self, fingerprints: Fingerprints) -> None:
        self._fingerprints = fingerprints
        self._seen = 0
        self._open: dict[object, int] = {}  # terms whose values are awaited, and their depths

    def see(self, term: Term, context: Context = None) -> None:
        self._seen += 1
        if not _FIRST < self._seen < _LAST:
            return
        depth = depth_of(context)
        if is_value(term):
            while self._open and next(reversed(self._open.values())) >= depth:
                self._open.popitem()
        elif type(term) is ValueOf:
            key = (term.exp, self._fingerprints.of(term.env))
            if key in self._open:
                raise Endless
            self._open[key] = depth
