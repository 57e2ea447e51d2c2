"""The book's own style: each line with its `value-of` term, and the environments that it names."""

from collections.abc import Iterator
from itertools import islice
from operator import itemgetter

from eopl_repl.derivation.chain import Style, WrittenLine
from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.notation import ALL_ATOMS, Notation
from eopl_repl.derivation.run import Rewrite, Run
from eopl_repl.derivation.stores import initial_store, stores_between
from eopl_repl.derivation.value_of.context_writer import ContextWriter
from eopl_repl.derivation.value_of.focus import folded_around, marked_middle
from eopl_repl.derivation.value_of.lines import lines_of, sets_out_to_change
from eopl_repl.machine.shapes import Reason, StoreName
from eopl_repl.machine.terms import Pending, is_value
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Doc

_REASONS = 6  # on one line


class LineWriter:
    """Writes any line of a run, in any order, and always the same way."""

    def __init__(
        self, run: Run, settings: Settings | None = None, notation: Notation | None = None
    ) -> None:
        self.run = run
        self.settings = settings or run.settings
        self.notation = notation or Notation(run.language, self.settings)
        self._contexts = ContextWriter(self.notation)
        self._learnt = 0

    def write(self, line: Line, most_where: int | None = None) -> WrittenLine:
        """Write one line. The run is left at that line's moment."""
        for exp in self.run.expressions[self._learnt : line.form + 1]:
            self.notation.abbreviations.learn(exp)
            self._learnt += 1
        reasons = self._reasons(line)
        self.run.travel(line.moment)
        term = self._term(line)
        mentioned = self.notation.mentioned[::-1]
        store = list(self._store(line, mentioned)) if self.run.language.has_store else None
        defined = islice(self._where(mentioned, line.known), most_where)
        where = sorted(defined, key=itemgetter(0))
        return WrittenLine(
            line.number,
            not line.rewrites,
            term,
            reasons[-1][0].rule if reasons else None,
            _worded(reasons),
            [(name, doc) for _, name, doc in where],
            line.output,
            store,
        )

    def _term(self, line: Line) -> Doc:
        shape, unmarked, folded = marked_middle(line, self.settings)
        if unmarked:
            assert isinstance(shape, Pending)
            doc = self._contexts.doc(shape, unmarked, line.moment.changes)
        else:
            is_result = line.context is None and is_value(line.term)
            doc = self.notation.doc(shape, line.top_level, ALL_ATOMS if is_result else 0)
        return folded_around(doc, folded)

    def _store(self, line: Line, mentioned: list[Environment]) -> Iterator[tuple[str, Doc]]:
        """The stores the line makes. The environments that they name are added to `mentioned`."""
        store = self.run.world.store
        made = stores_between(store, line.stored, line.moment.stores)
        for name, shape in made if line.number > 1 else [initial_store(store)]:
            yield self.notation.store_name(name), self.notation.doc(shape)
            mentioned[:0] = self.notation.mentioned

    def _where(self, waiting: list[Environment], known: int) -> Iterator[tuple[int, str, Doc]]:
        """The definition of each environment that no earlier line named, and of those it names."""
        seen: set[Environment] = set()
        while waiting:
            env = waiting.pop()
            if env.number > known and env not in seen:
                seen.add(env)
                if (shape := self.run.language.env_notation(env, self.settings)) is not None:
                    yield env.number, str(self.notation.name(env)), self.notation.doc(shape)
                    waiting += self.notation.mentioned

    def _reasons(self, line: Line) -> list[tuple[Reason, str]]:
        """The reasons worth giving, each with its effect in words."""
        rewrites, lecture = line.rewrites, self.settings.detail == "lecture"
        if lecture and len(rewrites) > 1:
            if any(rewrite.op.pacing.routine for rewrite in rewrites):
                # A routine tells only how it began and ended.
                rewrites = [rewrites[0], rewrites[-1]]
            elif any(map(sets_out_to_change, rewrites[1:])):
                # The other rewrites only lead up to the change on the next line.
                rewrites = rewrites[:1]
        given: list[tuple[Rewrite, Reason]] = []
        for rewrite in rewrites:
            self.run.travel(rewrite.moment)
            for reason in rewrite.reasons(self.settings):
                if not (lecture and given) or reason.weight == given[0][1].weight:
                    given.append((rewrite, reason))
                elif reason.weight > given[0][1].weight:  # the lecture gives only the weightiest
                    given = [(rewrite, reason)]
        worded: dict[tuple[str, str], Reason] = {}
        for rewrite, reason in given:
            self.run.travel(rewrite.moment)
            effect = self.notation.prose(reason.effect) if reason.effect else ""
            if reason.place and self.settings.envs == "named":
                place = self.notation.name(reason.place) or self.notation.prose([reason.place])
                effect += f" in {place}"
            if reason.reads_store:
                effect += f" in {self.notation.store_name(StoreName(rewrite.moment.stores))}"
            worded.setdefault((reason.rule, effect), reason)
            if len(worded) > _REASONS:
                break
        return [(reason, effect) for (_, effect), reason in worded.items()]


def _worded(reasons: list[tuple[Reason, str]]) -> list[str]:
    """Reasons as text: a sentence for each that has an actor, and one that lists the others."""
    sentences = []
    effects: dict[str, list[str]] = {}
    for reason, effect in reasons[:_REASONS]:
        if reason.actor:
            sentences.append(f"{reason.actor}: {effect} ({reason.rule})")
        else:
            effects.setdefault(reason.rule, []).extend([effect] if effect else [])
    if effects:
        rules = [f"{rule}: {', '.join(said)}" if said else rule for rule, said in effects.items()]
        sentences.append(("; " if any(effects.values()) else ", ").join(rules))
    if len(reasons) > _REASONS:
        sentences[-1] += ", and more"
    return sentences


STYLE = Style(lines_of, LineWriter, other_views=("tree", "calls", "store"))
