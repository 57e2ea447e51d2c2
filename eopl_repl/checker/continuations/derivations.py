"""Each chain of continuations in a file gets its verdict."""

from collections.abc import Iterator, Sequence

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.continuations.lines import StoreRows
from eopl_repl.checker.continuations.reading import in_plain_spelling
from eopl_repl.checker.continuations.steps import ContinuationChecker
from eopl_repl.checker.judging.chains import ChainJudge
from eopl_repl.checker.reading.derivation import Chain
from eopl_repl.checker.reading.entries import Entry
from eopl_repl.checker.reading.gathering import gathered
from eopl_repl.checker.verdict import Verdict


class _ChainJudge(ChainJudge):
    checker: ContinuationChecker

    def is_complete(self, chain: Chain) -> bool:
        """A value such as a continuation can look like work, but the run knows."""
        return super().is_complete(chain) or self.checker.has_answer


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
