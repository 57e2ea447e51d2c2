"""Terms written back to a student, with environments under the names that they gave them."""

from itertools import count

from eopl_repl.checker.document.chains import read_derivation
from eopl_repl.checker.mistakes import Where
from eopl_repl.checker.terms.names import WrittenNames, spelled
from eopl_repl.checker.terms.nodes import Definition, Quote
from eopl_repl.checker.terms.stores import row_of
from eopl_repl.checker.value_of.comparing import Difference, ShapeComparer
from eopl_repl.checker.value_of.locations import OUR_TEXT
from eopl_repl.derivation.notation import Notation
from eopl_repl.machine.shapes import Shape, StoreName
from eopl_repl.machine.store import Location
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.layout import Doc, flat
from eopl_repl.syntax.phrases import Phrase, unparse
from eopl_repl.syntax.rows import plain, to_ascii
from eopl_repl.syntax.source import Source, Span

_TRIED = 300  # definitions, when looking for an environment's name
_DEFINED = 6  # new names under one term


class StudentWriter(Notation):
    """`shown` are the names that need no `where`; those that it defines are added."""

    def __init__(
        self, comparer: ShapeComparer, names: WrittenNames, step: int, shown: set[str]
    ) -> None:
        super().__init__(comparer.language, comparer.settings._replace(envs="named"))
        self.comparer = comparer
        self._shown = shown
        self._definitions = names.in_force(step)
        self._definitions.sort(key=lambda one: spelled(one.name) not in shown)
        self._chosen: dict[Environment, str] = {}
        self._fresh = (name for n in count(1) if (name := f"ρ{n}") not in names)
        self._owed: list[Environment] = []
        self.store_names: dict[int, str] = {}  # by the number of changes since the first line

    def name(self, env: Environment) -> str | None:
        if self.language.nameless and self.language.env_name(env) is None:
            return None  # a static environment is short, and its names are the point
        if env not in self._chosen:
            self._chosen[env] = self.known_name(env) or next(self._fresh)
        name = self._chosen[env]
        if spelled(name) not in self._shown:
            self._shown.add(spelled(name))
            self._owed.append(env)
        return to_ascii(spelled(name)) if self.settings.ascii else name

    def store_name(self, store: StoreName) -> str:
        name = self.store_names.get(store.number)
        if name is None:  # the trace's own, unless the student has given that to another
            name = f"σ{store.number}"
            while name in self.store_names.values():
                name += "'"
        return to_ascii(name) if self.settings.ascii else name

    def known_name(self, env: Environment) -> str | None:
        locations = self.comparer.locations
        for definition in self._definitions[:_TRIED]:
            locations.end_trial()
            is_same = self.comparer.compare(row_of(definition), env, []) is None
            # A definition that fits only if its locations are renamed is of another environment.
            tried = locations.since(locations.settled)
            locations.end_trial()
            if is_same and all(one.word.text == locations.name(one.number) for one in tried):
                return definition.name
        return None

    def _opened(self, shape: Shape) -> Shape:
        if type(shape) is Location:
            return self.comparer.locations.name(shape.number)
        return super()._opened(shape)

    def text(self, shape: Shape) -> str:
        return plain(flat(self.doc(shape)))

    def contrast(self, difference: Difference) -> tuple[Span, str]:
        """The part to mark, and what belongs there."""
        node, expected = difference[:2]
        if isinstance(node, Quote) and isinstance(expected, Phrase):  # dots could hide the fault
            return self.comparer.quotes.unlike_part(node, expected), f"<<{unparse(expected)}>>"
        if isinstance(expected, Environment):
            if self.known_name(expected):  # the wrong name was used, however it is defined
                node = difference.use or node
            else:
                expected = self.language.env_shape(expected, self.settings)
        return node.span, self.text(expected)

    def where(self, most: int | None = _DEFINED) -> Where:
        """What the new names written so far stand for, in order."""
        found: list[tuple[str, Doc]] = []
        while self._owed and len(found) != most:
            env = self._owed.pop(0)
            doc = self.doc(self.language.env_shape(env, self.settings))
            found.append((str(self.name(env)), doc))
        return sorted(found, key=lambda named: (len(named[0]), named[0]))


def definitions_of(where: Where) -> list[Definition]:
    """Our own definitions, read as anybody's are."""
    text = "\n".join([f"where {name} = {plain(flat(doc))}" for name, doc in where])
    return read_derivation(Source(text, OUR_TEXT)).definitions
