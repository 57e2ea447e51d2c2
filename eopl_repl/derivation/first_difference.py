"""Where the derivations of one program under several variants of the rules first differ."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from eopl_repl.derivation.chain import WrittenLine

Chains = Mapping[str, Sequence[WrittenLine]]  # by the name of each variant


class Alternative(NamedTuple):
    variants: list[str]
    line: WrittenLine | None  # None where their derivation has ended


class FirstDifference(NamedTuple):
    number: int  # of the first line that differs
    shared: WrittenLine | None  # the line before it
    alternatives: list[Alternative]


def first_differences(
    chains: Chains, matters: Callable[[Sequence[str]], bool]
) -> Iterator[FirstDifference]:
    """The first difference, then the next in each group that agreed, if that group `matters`."""
    for at in range(max(map(len, chains.values()), default=0)):
        alternatives: dict[str, Alternative] = {}
        for variant, chain in chains.items():
            line = chain[at] if at < len(chain) else None
            alternatives.setdefault(_without_reasons(line), Alternative([], line)).variants.append(
                variant
            )
        if len(alternatives) > 1:
            shared = next(iter(chains.values()))[at - 1] if at else None
            yield FirstDifference(at + 1, shared, list(alternatives.values()))
            for alternative in alternatives.values():
                if matters(alternative.variants):
                    yield from first_differences(
                        {name: chains[name] for name in alternative.variants}, matters
                    )
            return


def _without_reasons(line: WrittenLine | None) -> str:
    """Two lines that differ only in their reasons are the same line."""
    return repr(line and line._replace(rule=None, reasons=()).as_json())
