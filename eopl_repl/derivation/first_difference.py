"""Where the derivations of one program under several variants of the rules stop being alike."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from eopl_repl.derivation.chain import WrittenLine

Chains = Mapping[str, Sequence[WrittenLine]]  # by the name of each variant


class Way(NamedTuple):
    variants: list[str]
    line: WrittenLine | None  # None where their derivation has ended


class Parting(NamedTuple):
    number: int  # of the first line that differs
    shared: WrittenLine | None  # the line before it
    ways: list[Way]


def partings(chains: Chains, matters: Callable[[Sequence[str]], bool]) -> Iterator[Parting]:
    """The first. Then, of those that went one way together, the next, if it `matters` for them."""
    for at in range(max(map(len, chains.values()), default=0)):
        ways: dict[str, Way] = {}
        for variant, chain in chains.items():
            line = chain[at] if at < len(chain) else None
            ways.setdefault(_substance(line), Way([], line)).variants.append(variant)
        if len(ways) > 1:
            shared = next(iter(chains.values()))[at - 1] if at else None
            yield Parting(at + 1, shared, list(ways.values()))
            for way in ways.values():
                if matters(way.variants):
                    yield from partings({name: chains[name] for name in way.variants}, matters)
            return


def _substance(line: WrittenLine | None) -> str:
    """Two lines that differ only in their reasons are the same line."""
    return repr(line and line._replace(rule=None, reasons=()).as_json())
