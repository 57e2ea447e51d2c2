"""Trees of `value-of`: which evaluation a premise speaks of, and why it may be none."""

from collections.abc import Sequence
from contextlib import suppress

from eopl_repl.checker.chain import ChainJudge, judge_chain
from eopl_repl.checker.marks import Mark, mark_of
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.notation import WrittenStep
from eopl_repl.checker.terms.names import UndefinedError, looks_like_environment
from eopl_repl.checker.terms.nodes import (
    Node,
    Quote,
    WordNode,
    WrittenTerm,
    kind_written,
    nodes_of,
    peeled,
)
from eopl_repl.checker.tree import Evaluation, Occurrence, TreeNotation
from eopl_repl.checker.value_of.evaluations import evaluation_of
from eopl_repl.checker.value_of.notation import NearestLine, ValueOfNotation
from eopl_repl.checker.value_of.search import Nearest
from eopl_repl.checker.value_of.stages import Position
from eopl_repl.checker.value_of.stores import StoreFacts
from eopl_repl.checker.value_of.student_writer import definitions_of
from eopl_repl.derivation.notation import Notation as TermWriter
from eopl_repl.errors import EoplError, LimitError
from eopl_repl.machine.terms import Pending, Term, ValueOf

Claim = Sequence[WrittenTerm]

_MOST_TRIES = 300_000  # for all the premises of a file
_BRIEFLY = 2000  # rewrites


class ValueOfTrees(ValueOfNotation, TreeNotation[WrittenTerm, WrittenTerm, Position, NearestLine]):
    _tries = 0
    _limit: LimitError | None = None  # It kept some evaluations from being known.

    def name_values(self, premises: Sequence[Claim]) -> None:
        """A premise that ends in a new name, as in the book's rules, gives it to its value."""
        self._limit = None
        for first, *rest in sorted(premises, key=lambda claim: claim[0].number):
            words = [one.node for one in rest if self.lacks_meaning(one.node)]
            if not (words and isinstance(word := words[0], WordNode)):
                continue
            with suppress(EoplError):
                for end in self.evaluation(self.start(self.read(first))).ends[:1]:
                    writer = TermWriter(
                        self.language, self.settings._replace(envs="inline", fold=0)
                    )
                    (definition,) = definitions_of([("value", writer.doc(end.term))])
                    self.names.link(definition.node, 0)
                    self.names.assume(word, definition.node, is_passed_on=False)
                    self.note(f"{word.text} is taken for the value on line {first.number}.")

    def stray_stores(self, rows: Sequence[Node], whole: Evaluation[Position]) -> list[Mark]:
        """A store that no judgement uses must be the store at some time."""
        evaluations = (whole, *whole.within())
        states = (at.state for one in evaluations for at in (*one.positions, *one.ends))
        last, first = max(states, key=lambda state: state.changes), whole.positions[0].state
        marks = []
        for row in rows:
            line = row.span.position()[0]
            try:
                facts = StoreFacts()
                if fault := self.stores.at_some_time(row, [first, *last.back_to(first)], facts):
                    mistake = self.wrong_store("The store is never like this", fault, 0)
                    marks.append(mark_of(mistake, line))
            except EoplError as error:
                marks.append(mark_of(error, line))
        return marks

    def evaluation(self, position: Position, assumed: Sequence[Claim] = ()) -> Evaluation[Position]:
        def claimed_value(redex: Term) -> Term | None:
            for first, *_, last in assumed:
                with suppress(EoplError):
                    if kind_written(last.node) and not self._difference(first.node, redex):
                        values = self.value_builder(self.world.state)
                        value = values.value(last.node)
                        values.state()  # It refuses a location that holds nothing.
                        return value
            return None

        instead = claimed_value if assumed else None
        evaluation, limit = evaluation_of(position, self.rewriter, self.world, self.run, instead)
        self._limit = self._limit or limit
        self.rewriter.used = 0
        return evaluation

    def is_side_condition(self, claim: Claim) -> bool:
        return kind_written(claim[0].node) is not None  # (expval->num ⌈0⌉) = 0 is one.

    def find(
        self, claim: Claim, among: Sequence[Evaluation[Position]]
    ) -> Occurrence[Position] | None:
        self.take_coercions(claim[0])
        self.comparer.begin()
        for is_lenient in (False, True):
            fitting = []
            for found in _occurrences(among):
                if not self._difference(claim[0].node, found.position.term, is_lenient):
                    fitting.append(found)
                    if all(self._merits(claim, found)):  # Dots can make two evaluations look alike.
                        return found
            if fitting:
                return max(fitting, key=lambda one: self._merits(claim, one))
        return None

    def _merits(self, claim: Claim, found: Occurrence[Position]) -> tuple[bool, ...]:
        self._difference(claim[0].node, found.position.term, is_lenient=True)
        has_store = isinstance(self.stated_store(claim[0], found.position), StoreFacts)
        is_expected = self.comparer.locations.is_trial_expected()
        has_value = not kind_written(claim[-1].node) or self._end(claim, found.evaluation)
        return has_store, is_expected, bool(has_value)

    def take_up(self, claim: Claim, position: Position) -> Position | Mistake:
        self.first, self.rewriter.used = position, 0
        # Comparing it again tries the names that it gives to locations.
        self._difference(claim[0].node, position.term, is_lenient=True)
        self.accept_term(claim[0])
        if fault := self.take_store_of(claim[0], position):
            return self.wrong_store("This does not begin in the right store", fault, 0)
        return position

    def holds(self, claim: Claim, evaluation: Evaluation[Position]) -> bool:
        end = self._end(claim, evaluation) if kind_written(claim[-1].node) else None
        if end:
            self.take_store_of(claim[-1], end)
            self.accept_term(claim[-1])
        return end is not None

    def _end(self, claim: Claim, evaluation: Evaluation[Position]) -> Position | None:
        """The evaluation's end, if the claim's last term and store are those."""
        for end in evaluation.ends:
            has_term = not self._difference(claim[-1].node, end.term)
            if has_term and isinstance(self.stated_store(claim[-1], end), StoreFacts):
                return end
        return None

    def _difference(self, node: Node, term: Term, is_lenient: bool = False) -> Nearest | None:
        self._tries += 1
        if self._tries > _MOST_TRIES:
            hint = "Write some of the judgements in between."
            raise LimitError("Stopped a long search for this premise", node.span, hint)
        self.rewriter.used = 0
        return self.term_search(is_lenient).as_it_stands(node, term)

    def why_unused(
        self, claim: Claim, below: Evaluation[Position], line: int, is_sure: bool
    ) -> Mistake | None:
        node, summary = claim[0].node, f"The conclusion on line {line} does not use this premise"
        for found in _occurrences(below.within()):
            nearest = self._difference(node, found.position.term)
            if nearest and _lies_past_the_quote(nearest, node):
                return self.explained(summary, nearest._replace(step=None), 0) if is_sure else None
        if below.ends and self.is_part(claim, below):
            return Mistake(summary, node.span, "That part of the program is never evaluated there.")
        if not is_sure:
            return None
        for word in nodes_of(node):
            if type(word) is WordNode and not word.definition and looks_like_environment(word):
                raise UndefinedError(word)
        if self._limit:
            raise LimitError(self._limit.summary, node.span, self._limit.hint)
        return Mistake(summary, node.span, "The conclusion makes no such evaluation.")

    def is_part(self, claim: Claim, below: Evaluation[Position]) -> bool:
        whole, quotes = below.positions[0].term, _quotes(claim[0].node)
        fits_part = self.comparer.quotes.fits_part
        return type(whole) is ValueOf and any(fits_part(quote, whole.exp) for quote in quotes)

    def judge_briefly(
        self, steps: Sequence[WrittenStep[WrittenTerm]]
    ) -> ChainJudge[WrittenTerm, WrittenTerm, Position, NearestLine]:
        """Its store is its own, and must not change what the tree's stores mean."""
        rewriter, stores = self.rewriter, self.stores
        limit, first, meanings = rewriter.limit, stores.first, dict(stores.meanings)
        rewriter.limit, rewriter.used = min(limit, _BRIEFLY), 0
        try:
            return judge_chain(self, steps)
        finally:
            rewriter.limit, stores.first, stores.meanings = limit, first, meanings


def _occurrences(among: Sequence[Evaluation[Position]]) -> list[Occurrence[Position]]:
    """A term that only waits to be tidied looks just like the evaluation that comes of it."""
    return [
        Occurrence(evaluation, position)
        for evaluation in among
        for position in evaluation.positions
        if not (type(position.term) is Pending and position.term.op.pacing.silent)
    ]


def _quotes(node: Node) -> list[Quote]:
    return [one for one in peeled(node).core.inner() if type(one) is Quote]


def _lies_past_the_quote(nearest: Nearest, node: Node) -> bool:
    marked = nearest.difference.use or nearest.difference.node
    quotes = _quotes(node)
    return bool(quotes) and marked not in (node, peeled(node).core, *quotes)
