"""What a student may have believed, in writing a wrong line."""

from typing import NamedTuple

from eopl_repl.checker.mistakes import BACKWARDS
from eopl_repl.checker.terms.nodes import WrittenTerm
from eopl_repl.checker.value_of.comparing import Coercions, ShapeComparer
from eopl_repl.checker.value_of.misconceptions import mistaken
from eopl_repl.checker.value_of.miscopies import miscopy
from eopl_repl.checker.value_of.rewriting import Rewriter
from eopl_repl.checker.value_of.search import TermSearch
from eopl_repl.checker.value_of.stage_search import StageSearch
from eopl_repl.checker.value_of.stages import Position
from eopl_repl.checker.value_of.stores import Stores
from eopl_repl.checker.value_of.worlds import UndoableWorld
from eopl_repl.errors import EoplError
from eopl_repl.languages import language_for
from eopl_repl.languages.checkable import Checkable
from eopl_repl.machine.terms import ValueOf
from eopl_repl.settings import Settings

_LOOK_BACK = 3000  # rewrites from the first line


class Diagnosis(NamedTuple):
    """A belief is named only if the line is right under it."""

    comparer: ShapeComparer
    world: UndoableWorld
    stores: Stores
    around: Coercions
    line: WrittenTerm

    def of_term(self, first: Position, above: Position) -> str | None:
        if miscopy(self.line.node, first, self.comparer):  # No belief would make the line right.
            return None
        bare = self._replace(line=WrittenTerm(self.line.number, self.line.node))
        if bare._follows(first, Rewriter(self.comparer.language, self._briefly)):
            return self._misconception(above, is_backwards=True) or BACKWARDS
        advice = self.of_store(first, above)
        if advice is None and (self.line.store or self.line.rows):
            return bare.of_store(first, above)
        return advice

    def of_store(self, first: Position, above: Position) -> str | None:
        return self._rival(first) or self._misconception(above)

    @property
    def _briefly(self) -> Settings:
        return self.comparer.settings._replace(max_steps=_LOOK_BACK)

    def _misconception(self, above: Position, is_backwards: bool = False) -> str | None:
        language, settings = self.comparer.language, self.comparer.settings
        rewriter = Rewriter(language, self._briefly)
        if not rewriter.has_effects:
            self._follows(above, rewriter)  # This shows whether the program prints.
        attempts = mistaken(language, settings, rewriter.has_effects, is_backwards)
        return next((advice for advice, one in attempts if self._follows(above, one)), None)

    def _rival(self, first: Position) -> str | None:
        """Other equations may have parted from the true ones long before a line shows it."""
        rivals = self.comparer.language.rivals(self._briefly)
        if not rivals or self._follows_under(self._briefly, first):
            return None
        return next((advice for advice, one in rivals if self._follows_under(one, first)), None)

    def _follows_under(self, settings: Settings, first: Position) -> bool:
        """The stores that have been named since the first line are another run's, so unknown."""
        language = language_for(settings)
        if type(first.term) is not ValueOf or not isinstance(language, Checkable):
            return False
        comparer = ShapeComparer(language, settings)
        comparer.locations = self.comparer.locations
        stores = Stores(comparer, self.world)
        stores.first = first.state
        stores.meanings = {
            name: state if state is first.state else None
            for name, state in self.stores.meanings.items()
        }
        start = first._replace(term=ValueOf(language.restated(first.term.exp), first.term.env))
        rival = self._replace(comparer=comparer, stores=stores)
        return rival._follows(start, Rewriter(language, settings))

    def _follows(self, start: Position, rewriter: Rewriter) -> bool:
        search = StageSearch(self.comparer, self.world, self.stores, start)
        try:
            return bool(search.seek(self.line, TermSearch(self.comparer, rewriter, self.around)))
        except EoplError:  # a limit, or a term that the belief has made senseless
            return False
