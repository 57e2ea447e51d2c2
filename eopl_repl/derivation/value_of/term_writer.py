"""Terms for the tree and the calls, whose lines come in any order, so any may first name a ρ."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from eopl_repl.derivation.notation import Notation
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.stores import initial_store, stores_between
from eopl_repl.machine.shapes import Extension, Shape
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.layout import Break, Doc, Group, Text

_CAUGHT_UP = 8  # environments defined for one term, once lines have been left out


class TermDoc(NamedTuple):
    doc: Doc
    mentioned: Sequence[Environment]


class TermWriter:
    """Writes terms as they are now, and defines each environment that they name just once."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.notation = Notation(run.language, run.settings)
        # True once lines are left out, which may skip a long chain of frames.
        self.skipping = False
        self._seen: set[Environment] = set()
        self._unprinted: dict[Environment, TermDoc] = {}  # definitions that `where` has yet to give

    def write(self, shape: Shape, whole: Expression | None = None, budget: int = 0) -> TermDoc:
        written = TermDoc(self.notation.doc(shape, whole, budget), self.notation.mentioned)
        waiting, before = list(written.mentioned), len(self._unprinted)
        while waiting and not (self.skipping and len(self._unprinted) - before >= _CAUGHT_UP):
            if (env := waiting.pop()) not in self._seen:
                self._seen.add(env)
                if definition := self._definition(env):
                    self._unprinted[env] = TermDoc(definition, self.notation.mentioned)
                    waiting += self.notation.mentioned
        return written

    def where(self, mentioned: Iterable[Environment]) -> list[tuple[str, Doc]]:
        """The definitions of these environments, and of those that they name, that are not yet
        printed.
        """
        found: dict[Environment, Doc] = {}
        waiting = list(mentioned)
        while waiting:
            if definition := self._unprinted.pop(env := waiting.pop(), None):
                found[env] = definition.doc
                waiting += definition.mentioned
        ordered = sorted(found, key=lambda env: env.number)
        return [(str(self.notation.name(env)), found[env]) for env in ordered]

    def stores(self, spans: Iterable[range]) -> tuple[list[tuple[str, Doc]], list[Environment]]:
        """σ0 and the stores that each span leads through, and the environments that they name."""
        store = self.run.world.store
        made = [one for span in spans for one in stores_between(store, span.start, span.stop)]
        written = [(name, self.write(shape)) for name, shape in [initial_store(store), *made]]
        mentioned = [env for _, one in written for env in one.mentioned]
        return [(self.notation.store_name(name), one.doc) for name, one in written], mentioned

    def _definition(self, env: Environment) -> Doc | None:
        if (meaning := self.run.language.env_notation(env, self.run.settings)) is not None:
            return self.notation.doc(meaning)
        if env.number <= 0:
            return None
        # A Scheme frame can change. A chain says so in its reasons, but these views have none.
        parent = env.parent if env.parent and env.parent.number >= 0 else None  # a module has none
        frame = self.notation.doc(Extension(list(env.bindings.items()), parent))
        return Group([frame, Break(size=2, lazy=True), Text("; at first", "reason")])
