"""The book's notation: each chain and each tree of a file gets its verdict."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.document import prose
from eopl_repl.checker.document.chains import Chain
from eopl_repl.checker.document.entries import Entry
from eopl_repl.checker.document.gathering import gathered, judgements_of
from eopl_repl.checker.document.outlines import afresh, groups_of, outlines
from eopl_repl.checker.substitution import derivations as substitution
from eopl_repl.checker.terms.nodes import Definition
from eopl_repl.checker.terms.stores import WrittenStores
from eopl_repl.checker.value_of.chains import ChainJudge
from eopl_repl.checker.value_of.first_line import how_to_begin
from eopl_repl.checker.value_of.notebook import language_of_derivations
from eopl_repl.checker.value_of.steps import Checker
from eopl_repl.checker.value_of.trees import TreeJudge
from eopl_repl.checker.verdict import Verdict
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Source, Span


def recognises(entry: Entry, language: Language) -> bool:
    text = entry.span.text
    if language.keeps_state:  # its programs may well call a value-of of their own
        return "<<" in text and ">>" in text and bool(prose.BOOKS.match(text))
    if prose.BOOKS.search(text) or prose.BAR.search(text) or prose.TREE_NUMBER.fullmatch(text):
        return True
    # `let a = 1 in a = 1` begins as a definition does.
    if text.startswith("let ") and substitution.recognises(entry, language):
        return False
    return bool(prose.DEFINITION.match(text)) and not _is_program(entry.source, language)


def judge(entries: Sequence[Entry], assignment: Assignment) -> Iterator[Verdict]:
    checker = Checker(assignment.settings, assignment.env, assignment.store, assignment.max_skip)
    chains, passed = gathered(entries)
    stores = WrittenStores(checker.language.has_store)
    stores.learn([one for chain in chains for one in chain.definitions])
    for part in (part for chain in chains for part in judgements_of(chain)):
        part.lines = [stores.apart(line) for line in part.lines]
    checker.stores.judged_names = stores.judged_names
    judge = ChainJudge(checker, assignment, entries[0].span.source, stores)
    for group in groups_of(chains):
        for verdict in _verdicts(group, judge):
            yield verdict._replace(passed=passed)
            passed = []


def nothing_to_judge(source: Source, entries: Sequence[Entry], assignment: Assignment) -> Verdict:
    language = assignment.language
    is_program = any(_is_program(one, language) for one in (source, *(e.source for e in entries)))
    summary = "This is a program, not a derivation" if is_program else "There is no derivation here"
    hint = "Write a program, and under it each step that rewrites it."
    with suppress(EoplError):
        hint = how_to_begin(language_of_derivations(assignment.settings))
    error = ParseError(summary, Span(source, 0, 0), hint)
    return Verdict(error, error.line)


def states_program(entry: Entry, language: Language) -> bool:
    """Whether it is a question's program, and no term."""
    is_term = re.match(r"-?[0-9]|\([-+*/] ", entry.span.text)
    return not is_term and _is_program(entry.source, language)


def _is_program(source: Source, language: Language) -> bool:
    with suppress(EoplError):
        return bool(list(language.parse(source)))
    return False


def _verdicts(group: list[Chain], judge: ChainJudge) -> Iterator[Verdict]:
    checker = judge.checker
    names = checker.names.inherited()
    for outline in outlines(group):
        checker.restart(names.inherited())
        tree = TreeJudge(judge, outline.root)
        verdict = tree.verdict()
        if outline.is_meant(tree.used, tree.has_only_parts):
            yield verdict._replace(notes=[*verdict.notes, outline.note])
            return
    if len(group) > 1:  # a `where` at the very end serves them all
        names.define(afresh([one for one in _closing(group[-1]) if one.name not in names]))
    for chain in group:
        checker.restart(names.inherited())
        yield TreeJudge(judge, chain).verdict() if chain.is_tree else judge.verdict(chain)
        names = checker.names


def _closing(chain: Chain) -> list[Definition]:
    end = chain.lines[-1].node.span.given().start if chain.lines else 0
    return [one for one in chain.definitions if one.node.span.given().start > end]
