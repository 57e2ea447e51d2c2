"""A file's entries in the book's notation, as its chains and trees."""

import re
from collections.abc import Iterator, Sequence

from eopl_repl.checker.document import plain_form, prose
from eopl_repl.checker.document.chains import Chain, Gatherer
from eopl_repl.checker.document.entries import Entry
from eopl_repl.checker.document.tree_layout import (
    Box,
    JudgementCell,
    box_of,
    cells_and_bars,
    conclusions_of,
)
from eopl_repl.checker.terms.parser import read_statements
from eopl_repl.errors import ParseError
from eopl_repl.syntax.source import Source, Span

_MORE_OF_AN_ENVIRONMENT = re.compile(
    r"\[|\((?:\[|\w+-env)|(?![Tt]ree )[^\W\d][^\s(<]*+(?![ ]?[(<])"
)
Unit = list[Entry]  # entries that must be read together


def gathered(entries: Sequence[Entry]) -> tuple[list[Chain], list[int]]:
    """The chains and the roots of the trees, and the lines on which words were passed over."""
    gatherer, numbered = Gatherer(), _Numbered()
    for paragraph in _paragraphs(_units(entries)):
        first = paragraph[0][0]
        gatherer.pause(first.opens)
        number = plain_form.TREE_NUMBER.fullmatch(first.span.text)
        if number:
            _take_trees(paragraph[1:], gatherer, numbered, number[1])
        elif _is_tree(paragraph):
            _take_trees(paragraph, gatherer, numbered, None)
        else:
            _take_chains([unit for unit in paragraph if not _has_bar(unit)], gatherer)
    return numbered.grafted(gatherer.finish()), gatherer.passed


def _units(entries: Sequence[Entry]) -> list[Unit]:
    units: list[Unit] = []
    for entry in entries:
        if not (units and _goes_on(units[-1][-1].span.text, entry)):
            units.append([])
        units[-1].append(entry)
    return units


def _goes_on(above: str, entry: Entry) -> bool:
    """A definition may be broken after its = or after a frame."""
    text = entry.span.text
    if entry.opens:
        return False
    if re.search(r"(?<![^\s,])[^\W\d]\w*'*\s*=$", above[-200:]):
        return True
    is_new = prose.DEFINITION.match(text) or prose.REFERENCE.match(text)
    return above.endswith("]") and not is_new and bool(_MORE_OF_AN_ENVIRONMENT.match(text))


def _paragraphs(units: list[Unit]) -> list[list[Unit]]:
    """Empty rows part them, but not next to a bar."""
    paragraphs: list[list[Unit]] = []
    for unit in units:
        first, above = unit[0], paragraphs[-1][-1] if paragraphs else []
        is_held = _has_bar(unit) or _has_bar(above) or _is_number(above)
        if not above or first.opens or _is_number(unit) or (first.is_apart and not is_held):
            paragraphs.append([])
        paragraphs[-1].append(unit)
    return paragraphs


def _is_number(unit: Unit) -> bool:
    return any(plain_form.TREE_NUMBER.fullmatch(entry.span.text) for entry in unit)


def _has_bar(unit: Unit) -> bool:
    return any(prose.BAR.search(entry.span.text) for entry in unit)


def _is_definition(unit: Unit) -> bool:
    return bool(prose.DEFINITION.match(unit[0].span.text)) and not _has_bar(unit)


def _is_tree(paragraph: list[Unit]) -> bool:
    work = [unit for unit in paragraph if not _is_definition(unit)]
    if work and _has_bar(work[0]) and not prose.BOOKS.search(work[0][0].span.text):
        del work[0]  # a bar with nothing above it says nothing
    return any(_has_bar(unit) or prose.REFERENCE.search(unit[0].span.text) for unit in work)


def _take_chains(units: list[Unit], gatherer: Gatherer) -> None:
    """Rows are read together, and one by one only where that fails."""
    try:
        statements = (
            read_statements(joined([one.span for unit in units for one in unit])) if units else []
        )
    except ParseError:
        for unit in units:
            try:
                gatherer.take(read_statements(joined([entry.span for entry in unit])))
            except ParseError as error:
                gatherer.take_fault(error, unit[0].span.text)
    else:
        gatherer.take(statements)


def joined(spans: Sequence[Span]) -> Source:
    """Those stretches of one text. A row ends between two of them where it does there."""
    source, edits, at = spans[0].source, [], 0
    for span in spans:
        is_new_row = at and re.search("[\n\r]", source.text[at : span.start])
        edits.append((at, span.start, "\n" if is_new_row else " " if at else ""))
        at = span.end
    return source.edited([*edits, (at, len(source.text), "")])


def _take_trees(
    units: list[Unit], gatherer: Gatherer, numbered: "_Numbered", number: str | None
) -> None:
    above = next((n for n, unit in enumerate(units) if not _is_definition(unit)), len(units))
    _take_chains(units[:above], gatherer)
    rows = [
        row
        for unit in units
        if not _is_definition(unit)
        for entry in unit
        for row in _rows(entry.span)
    ]
    cells, bars = cells_and_bars(rows)
    placed = [
        (box, chain) for cell in cells for box, chain in _judgements(cell, gatherer, numbered)
    ]
    placed.sort(key=lambda pair: (pair[0].bottom, pair[0].left))
    roots: list[Chain] = []
    for (_, chain), under in zip(
        placed, conclusions_of([box for box, _ in placed], bars), strict=True
    ):
        (roots if under is None else placed[under][1].premises).append(chain)
    for root in roots:
        root.is_tree = True
        gatherer.take_tree(root)
    if number and roots:
        numbered.trees.append((number, roots[0]))
    _take_chains([unit for unit in units[above:] if _is_definition(unit)], gatherer)


def _rows(span: Span) -> Iterator[Span]:
    rows = re.compile(r"[^\n\r]+").finditer(span.source.text, span.start, span.end)
    return (Span(span.source, *row.span()) for row in rows)


def _judgements(
    cell: JudgementCell, whole: Gatherer, numbered: "_Numbered"
) -> Iterator[tuple[Box, Chain]]:
    """A cell holds several where a single space parts them."""
    gatherer = Gatherer()
    try:
        gatherer.take(read_statements(joined(cell.pieces)))
    except ParseError as error:
        gatherer.take_fault(error, "")
    chains = gatherer.finish()
    whole.passed += gatherer.passed
    whole.waiting += gatherer.waiting
    if chains and cell.reference:
        numbered.references.append((cell.reference, chains[-1]))
    for chain in chains:
        if len(chains) == 1 or not chain.lines:
            yield cell.box, chain
        else:
            yield box_of(chain.lines[0].node.span).joined(box_of(chain.lines[-1].node.span)), chain


class _Numbered:
    """The trees that have numbers, and the judgements that refer to them."""

    def __init__(self) -> None:
        self.trees: list[tuple[str, Chain]] = []
        self.references: list[tuple[str, Chain]] = []

    def grafted(self, chains: list[Chain]) -> list[Chain]:
        """Each subtree put where it is referred to, and a tree's definitions all at its root."""
        taken: set[Chain] = set()
        for number, judgement in self.references:
            trees = [tree for n, tree in self.trees if n == number and tree not in taken]
            trees.sort(
                key=lambda tree: (tree.first < judgement.first, abs(tree.first - judgement.first))
            )
            if trees and judgement not in trees[0].judgements():
                judgement.proof = trees[0]
                taken.add(trees[0])
        roots = [chain for chain in chains if chain not in taken]
        for root in roots:
            if root.is_tree:
                found = [one for part in root.judgements() for one in part.definitions]
                found.sort(key=lambda one: one.node.span.given().start)
                root.definitions = [one.afresh() for one in found]
        return roots
