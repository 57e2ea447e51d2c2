"""What a derivation calls its locations. Any names will do, so long as they are one-to-one."""

import re
from collections.abc import Generator, Iterable
from itertools import count
from typing import NamedTuple

from eopl_repl.checker.terms.names import spelled
from eopl_repl.checker.terms.nodes import WordNode
from eopl_repl.checker.terms.stores import location_number

OUR_TEXT = "eopl"  # the name of a source that we wrote, whose numbers are the machine's

_NUMBER = re.compile(r"L?([0-9]{1,18})")
_LABEL = re.compile(r"(?i)(?:l|loc(?:ation)?|addr)(?:[0-9]*|_.+|.)'*")


class Naming(NamedTuple):
    """A word's first use as the name of a location."""

    word: WordNode
    number: int  # the machine's
    is_plain: bool  # whether the word itself shows that it is a location, and no value
    is_in_place: bool  # whether it stands where nothing but a location could
    shift: int | None  # by how much the latest number for a new location is below the machine's

    @property
    def is_renumbering(self) -> bool:
        return name_of(self.word).isdigit() and name_of(self.word) != str(self.number)


def name_of(word: WordNode) -> str:
    """A diagram has L3 for location 3."""
    found = _NUMBER.fullmatch(name := spelled(word.text))
    return str(int(found[1])) if found else name


class LocationNames:
    """Names are tried while a line is matched, and settled once the line is accepted."""

    def __init__(self) -> None:
        self.given = 0  # so many locations are in the store before a program begins
        self.undone = 0  # how often an answer of `fits` has been taken back
        # A cell of a written store may fit several locations, which leaves its name open.
        self.candidates: dict[str, set[int]] = {}
        self.settled = 0  # so many of the namings are no longer on trial
        self.is_renumbered = False  # whether a settled number differs from the machine's
        self._namings: list[Naming] = []
        self._numbers: dict[str, int] = {}
        self._names: dict[int, WordNode] = {}
        self._is_strict = self._has_refused = False

    def restart(self, given: int) -> None:
        self.undo(0)
        self.given, self.settled, self.candidates, self.is_renumbered = given, 0, {}, False

    def mark(self) -> int:
        return len(self._namings)

    def since(self, mark: int) -> list[Naming]:
        return self._namings[mark:]

    def undo(self, mark: int) -> None:
        while len(self._namings) > mark:
            naming = self._namings.pop()
            del self._numbers[name_of(naming.word)]
            if self._names[naming.number] is naming.word:
                del self._names[naming.number]
            self.undone += 1

    def end_trial(self) -> None:
        self.undo(self.settled)

    def settle(self, namings: Iterable[Naming]) -> None:
        self.end_trial()
        for naming in namings:
            if name_of(naming.word) not in self._numbers:
                self._add(naming)
                self.is_renumbered |= naming.is_renumbering
        self.settled = self.mark()

    def attempts(self) -> Generator[None, None, None]:
        """A search first holds numbers to the numbering so far, and then lets them be any names.

        Otherwise the [n=7] of a recursion would be taken for its first call's [n=4].
        """
        self._is_strict, self._has_refused = True, False
        try:
            yield
        finally:
            self._is_strict = False
        if self._has_refused:
            self.undone += 1  # The refusals are taken back.
            yield

    def number(self, word: WordNode) -> int | None:
        """The location that a word has been found to name."""
        return self._numbers.get(name_of(word))

    def expected(self, word: WordNode) -> int | None:
        """The location that a number names if the numbering goes on as it has begun."""
        written = location_number(word.text)
        return None if written is None else written + (self._shift or 0)

    def is_trial_expected(self) -> bool:
        """Whether the names on trial go on with the numbering so far."""
        before = self._namings[self.settled - 1].shift if self.settled else None
        return all((one.shift or 0) == (before or 0) for one in self.since(self.settled))

    def is_named(self, number: int) -> bool:
        return number in self._names

    def name(self, number: int) -> str:
        """How to write a location back to the student."""
        if number in self._names:
            return self._names[number].text
        usual = number if number < self.given else number - (self._shift or 0)
        if usual >= 0 and str(usual) not in self._numbers:
            return str(usual)
        labels = (f"L{number}" + "'" * primes for primes in count(1))
        return next(label for label in labels if label not in self._numbers)

    def fits(self, word: WordNode, number: int, is_in_place: bool = True) -> bool:
        """Whether the word names that location. A new name is tried for it."""
        name = name_of(word)
        if word.span.source.name == OUR_TEXT:
            return word.text in (str(number), self.name(number))
        if name in self._numbers:
            return self._numbers[name] == number
        if number not in self.candidates.get(name, [number]) or self._has_other_name(word, number):
            return False
        is_expected = self.expected(word) == number or location_number(word.text) == number
        if name.isdigit() and not is_expected:
            self._has_refused = True
            if self._is_strict or self._is_given(int(name), number):
                return False
        is_from_zero = name == str(number - self.given)
        is_plain = is_expected or is_from_zero or bool(_LABEL.fullmatch(word.text))
        self.give(word, number, is_plain, is_in_place)
        return True

    def give(
        self, word: WordNode, number: int, is_plain: bool = True, is_in_place: bool = True
    ) -> None:
        name, shift = name_of(word), self._shift
        if name.isdigit() and number >= self.given:
            shift = number - int(name)
        self._add(Naming(word, number, is_plain, is_in_place, shift))

    @property
    def _shift(self) -> int | None:
        return self._namings[-1].shift if self._namings else None

    def _add(self, naming: Naming) -> None:
        self._namings.append(naming)
        self._numbers[name_of(naming.word)] = naming.number
        self._names.setdefault(naming.number, naming.word)

    def _has_other_name(self, word: WordNode, number: int) -> bool:
        """The names l3 and 3 are not taken for two."""
        if number not in self._names:
            return False
        written = location_number(word.text)
        return written is None or written != location_number(self._names[number].text)

    def _is_given(self, written: int, number: int) -> bool:
        """A given location keeps its number, unless the new ones are counted from 0 or 1."""
        if number < self.given:
            return True
        is_counted = self._shift != 0 and written <= number - self.given + 1
        return written < self.given and not is_counted
