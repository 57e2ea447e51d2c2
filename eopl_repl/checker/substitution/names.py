"""What a derivation's lines have called the things that have no name at the top level."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import TypeAlias

from eopl_repl.derivation.substitution.dialect import Dialect, NamedBinding
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Closure, Value

Meaning: TypeAlias = NamedBinding | Closure  # a local definition, or a procedure that a `let` binds

_DECORATION = re.compile(r"(?:[_-]?\d+|['*′]+)?")  # as in f_2


class LocalNames:
    """A name means one thing, and one thing has one name."""

    def __init__(self, dialect: Dialect, program: Expression) -> None:
        self._dialect = dialect
        self.meanings: dict[str, Meaning] = {}  # in the lines above
        self.uses: list[tuple[str, Meaning]] = []  # in the line in hand
        self.binders: Counter[str] = Counter()  # of the first line
        waiting = [program]
        while waiting:
            outline = dialect.outline(waiting.pop())
            self.binders.update(outline.binders)
            waiting += [part for _, part in outline.scopes]

    def keep(self) -> None:
        """The line in hand is accepted."""
        self.meanings.update(self.uses)

    def learn(self, given: Mapping[NamedBinding, str]) -> None:
        """The names of a line that the tracer wrote."""
        self.meanings.update({name: named for named, name in given.items()})

    def value_of(self, meaning: Meaning | None) -> Value | None:
        return self._dialect.definition(meaning) if isinstance(meaning, NamedBinding) else meaning

    def goes_by(self, value: Value, name: str) -> bool:
        named = self._dialect.name_of(value)
        if named and named.frame is None:
            return name == named.name or self._dialect.global_value(name) is value
        if named:
            return self.is_called(named, name)
        # People keep the name that a `let` gave to a procedure. It will do if it is the only one.
        if type(value) is not Closure or value.code.label != name:
            return False
        return self.binders[name] < 2 and self.is_called(value, name)

    def is_called(self, meaning: Meaning, name: str) -> bool:
        """If it may be, that is noted in `uses`."""
        label = meaning.name if isinstance(meaning, NamedBinding) else name
        if not (name.startswith(label) and _DECORATION.fullmatch(name, len(label))):
            return False
        if (name, meaning) in self.uses:
            return True
        if any(used == name or other == meaning for used, other in self.uses):
            return False
        if self.meanings.get(name) != meaning and not self._is_free(name, meaning):
            return False
        self.uses.append((name, meaning))
        return True

    def _is_free(self, name: str, meaning: Meaning) -> bool:
        if meaning in self.meanings.values() or self._dialect.is_defined(name):
            return False
        # What a later call defines may take over the name of what an earlier call defined.
        codes = [
            getattr(self.value_of(one), "code", None) for one in (self.meanings.get(name), meaning)
        ]
        return name not in self.meanings or codes[0] is codes[1]
