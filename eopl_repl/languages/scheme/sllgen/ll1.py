"""Whether a grammar is LL(1): at each choice, the next token must settle it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from eopl_repl.errors import LimitError, ParseError
from eopl_repl.languages.scheme.sllgen.grammar import Repetition, SllgenGrammar, SllgenProduction

_END = "the end of the input"
_MOST_WORK = 5_000_000  # items looked at: far more than any grammar in the book needs

Tokens = set[Hashable]


class _Choice(NamedTuple):
    """One way to go on in a nonterminal, or at a point in a repetition."""

    point: Hashable
    items: Sequence[Hashable]
    then: Sequence[Hashable]  # the point that a repetition goes round to
    production: SllgenProduction


def _choices(grammar: SllgenGrammar) -> Iterator[_Choice]:
    for production in grammar:
        yield _Choice(production.nonterminal, production.items, (), production)
        inside = list(production.items)
        while inside:
            if not isinstance(repetition := inside.pop(), Repetition):
                continue
            inside += repetition.items
            rows: list[tuple[Hashable, Sequence[Hashable], Sequence[Hashable]]]
            if repetition.separator is None:
                rows = [(repetition, repetition.items, [repetition])]
            else:
                between, later = (repetition, "between"), (repetition, "later")
                rows = [
                    (repetition, repetition.items, [between]),
                    (later, repetition.items, [between]),
                    (between, [repetition.separator], [later]),
                    (between, [], []),
                ]
            yield from (_Choice(*row, production) for row in [*rows, (repetition, [], [])])


class Lookahead:
    """The textbook's FIRST and FOLLOW sets. It refuses a grammar that is not LL(1)."""

    def __init__(self, grammar: SllgenGrammar) -> None:
        self._grammar = grammar
        self._work = 0
        choices = list(_choices(grammar))
        self._first: dict[Hashable, Tokens] = {choice.point: set() for choice in choices}
        self._follow: dict[Hashable, Tokens] = defaultdict(set, {choices[0].point: {_END}})
        self._empty: set[Hashable] = set()  # the points that can match nothing
        size = -1
        while size != (size := self._size()):
            for choice in choices:
                self._learn(choice)
        taken: dict[tuple[Hashable, Hashable], _Choice] = {}
        for choice in choices:
            for token in sorted(self._steering(choice.point, choice.items), key=str):
                if (other := taken.setdefault((choice.point, token), choice)) is not choice:
                    raise self._clash(other, choice, token)

    def can_be_empty(self, items: Sequence[Hashable]) -> bool:
        return all(item in self._empty for item in items)

    def is_ever_chosen(self, production: SllgenProduction) -> bool:
        return bool(self._steering(production.nonterminal, production.items))

    def _size(self) -> int:
        sets = [self._empty, *self._first.values(), *self._follow.values()]
        return sum(map(len, sets))

    def _learn(self, choice: _Choice) -> None:
        self._first[choice.point] |= self._beginnings(choice.items)
        if self.can_be_empty(choice.items):
            self._empty.add(choice.point)
        after = self._follow[choice.point]
        for item in reversed([*choice.items, *choice.then]):
            if item in self._first:
                self._follow[item] |= after
            after = self._beginnings([item]) | (after if item in self._empty else set())

    def _beginnings(self, items: Sequence[Hashable]) -> Tokens:
        tokens: Tokens = set()
        for item in items:
            tokens |= self._first.get(item, {item})
            self._work += 10 + len(tokens) // 10
            if item not in self._empty:
                break
        if self._work > _MOST_WORK:
            raise LimitError("This grammar is too big", next(iter(self._grammar.values())).span)
        return tokens

    def _steering(self, point: Hashable, items: Sequence[Hashable]) -> Tokens:
        """The tokens on which this choice is made."""
        tokens = self._beginnings(items)
        return tokens | self._follow[point] if self.can_be_empty(items) else tokens

    def _leads_to(self, items: Sequence[Hashable], nonterminal: str) -> bool:
        """Whether the items can begin with that nonterminal."""
        waiting, seen = list(items[:1]), set()
        while waiting:
            if (item := waiting.pop()) not in seen:
                seen.add(item)
                waiting += [p.items[0] for p in self._grammar if p.nonterminal == item and p.items]
        return nonterminal in seen

    def _clash(self, one: _Choice, other: _Choice, token: Hashable) -> ParseError:
        start = f"The grammar is not LL(1): when {token} is next,"
        if not isinstance(one.point, str):
            point = one.point[0] if isinstance(one.point, tuple) else one.point
            assert isinstance(point, Repetition)
            summary = f"{start} {point} could either go on or end, in\n  {one.production}"
            if self.can_be_empty(point.items):
                hint = "What it repeats can be empty."
            else:
                hint = f"What follows it can begin with {token} too{self._follower(point, token)}."
                hint += ' End the repetition with a mark of its own, such as ")" or "end".'
            return ParseError(summary, point.datum.span, hint)
        summary = f"{start} either of these could be the {one.point}:"
        summary += f"\n  {one.production}\n  {other.production}"
        if any(self._leads_to(choice.items, one.point) for choice in (one, other)):
            hint = "Left recursion never works in SLLGEN. Put a keyword first, or use arbno."
        elif self.can_be_empty(one.items) and self.can_be_empty(other.items):
            hint = "Both can be empty."
        elif token not in self._beginnings(one.items) & self._beginnings(other.items):
            hint = f"One can be empty, and {token} can follow it{self._follower(one.point, token)}."
        else:
            hint = "Begin them differently, or join them and let a new nonterminal choose the rest."
        return ParseError(summary, self._grammar[other.production].span, hint)

    def _follower(self, point: Hashable, token: Hashable) -> str:
        """A production that puts the token after the point."""
        choices = list(_choices(self._grammar))
        points = [point]  # and those that it can end
        for inner in points:
            for choice in choices:
                items = [*choice.items, *choice.then]
                for rest in [items[at + 1 :] for at, item in enumerate(items) if item == inner]:
                    if token in self._beginnings(rest):
                        return f", by {choice.production}"
                    if self.can_be_empty(rest) and choice.point not in points:
                        points.append(choice.point)
        return ""
