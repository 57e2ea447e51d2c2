"""Judgements with no bars between them, as the trees that they could be."""

import re
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from typing import NamedTuple

from eopl_repl.checker.document.chains import Chain
from eopl_repl.checker.document.markup import TWIG
from eopl_repl.checker.document.tree_layout import box_of
from eopl_repl.checker.terms.nodes import Definition


class DocumentOutline(NamedTuple):
    root: Chain
    size: int  # the judgements above the root
    is_drawn: bool = False  # twigs show that it is a tree
    is_laid_out: bool = False  # its premises are indented, or side by side

    def is_meant(self, used: int, has_only_parts: Callable[[], bool]) -> bool:
        """Rather than one answer after another, given how many premises are really used."""
        if self.is_drawn or used == self.size or (used and self.is_laid_out):
            return True
        return bool(used or self.is_laid_out) and has_only_parts()

    @property
    def note(self) -> str:
        line = self.root.first
        return f"With no bars, this is read as a tree whose conclusion is on line {line}."


def groups_of(chains: Sequence[Chain]) -> list[list[Chain]]:
    """Chains that follow one another row upon row, or hang from the first by a twig."""
    groups: list[list[Chain]] = []
    for chain in chains:
        is_apart = chain.is_apart and not _has_twig(chain)
        if not groups or is_apart or chain.is_tree or groups[-1][-1].is_tree:
            groups.append([])
        groups[-1].append(chain)
    return groups


def outlines(group: Sequence[Chain]) -> Iterator[DocumentOutline]:
    """A PDF has the conclusion last. A tree that is typed as folders are has it first."""
    definitions = [one for chain in group for one in chain.definitions]
    is_ambiguous = len({one.name for one in definitions}) < len(definitions)
    if len(group) < 2 or is_ambiguous or not all(chain.lines for chain in group):
        return
    size, is_drawn = len(group) - 1, any(map(_has_twig, group[1:]))
    if not is_drawn and group[-2].lines[-1].number < group[-1].first:
        root = _copied(group[-1], definitions)
        root.premises = list(group[:-1])
        yield DocumentOutline(root, size, False, len({chain.first for chain in group[:-1]}) < size)
    if group[0].lines[-1].number < group[1].first:
        root = _copied(group[0], definitions)
        is_indented = all(_column(root) < _column(chain) for chain in group[1:])
        path = [root]
        for chain in group[1:]:
            while path[1:] and not (is_indented and _is_under(chain, path[-1])):
                path.pop()
            path[-1].premises.append(premise := _copied(chain, []))
            path.append(premise)
        yield DocumentOutline(root, size, is_drawn, is_indented)


def _copied(chain: Chain, definitions: Sequence[Definition]) -> Chain:
    twin = copy(chain)
    twin.premises, twin.definitions = [], [one.afresh() for one in definitions]
    return twin


def _is_under(chain: Chain, above: Chain) -> bool:
    """One column may be a slip, and a judgement further along a row stands beside the other."""
    return chain.first > above.lines[-1].number and _column(chain) > _column(above) + 1


def _column(chain: Chain) -> int:
    return box_of(chain.lines[0].node.span).left


def _has_twig(chain: Chain) -> bool:
    row = chain.lines[0].node.span.place().text if chain.lines else ""
    return bool(re.search(f"[├└]|{TWIG}", row))
