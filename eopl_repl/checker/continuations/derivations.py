"""Each chain of continuations in a file gets its verdict."""

from collections.abc import Iterator, Sequence

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.continuations.lines import StoreRows
from eopl_repl.checker.continuations.reading import in_plain_spelling
from eopl_repl.checker.continuations.steps import ContinuationChecker
from eopl_repl.checker.document.chains import Chain
from eopl_repl.checker.document.entries import Entry
from eopl_repl.checker.document.gathering import gathered
from eopl_repl.checker.terms.nodes import Listed, Word, kind_written, peeled
from eopl_repl.checker.value_of.chains import ChainJudge
from eopl_repl.checker.verdict import Verdict
from eopl_repl.derivation.continuations.states import APPLY_CONT


class _ChainJudge(ChainJudge):
    checker: ContinuationChecker

    def is_complete(self, chain: Chain) -> bool:
        """A value such as a continuation can look like work, but the run knows."""
        return super().is_complete(chain) or self.checker.has_answer or bool(self._handed(chain))

    def ending(self, chain: Chain, complete: bool) -> str:
        return self._handed(chain) or super().ending(chain, complete)

    def _handed(self, chain: Chain) -> str | None:
        """As the book's do, a chain that begins in a continuation of any name ends in it."""
        match peeled(chain.lines[-1].node).core:
            case Listed(items=[Word(text=head), Word() as cont, value]) if head == APPLY_CONT:
                if cont.text in self.checker.unknown and kind_written(value):
                    return f"It reaches a value, which it hands to {cont.text}."
        return None


def judge(entries: Sequence[Entry], assignment: Assignment) -> Iterator[Verdict]:
    entries, commented = in_plain_spelling(entries)
    checker = ContinuationChecker(assignment)
    chains, passed = gathered(entries)
    passed += commented
    stores = StoreRows(checker.language.has_store)
    stores.learn([one for chain in chains for one in chain.definitions])
    chain_judge = _ChainJudge(checker, assignment, entries[0].span.source, stores)
    for chain in chains:
        checker.restart(checker.names.inherited())
        yield chain_judge.verdict(chain)._replace(passed=passed)
        passed = []
