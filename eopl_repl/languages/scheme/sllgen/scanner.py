"""A lexical specification, a list of (class (regexp ...) action), and the scanner that it gives.

The regular expressions become one automaton, so that the longest match is found in one pass.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from eopl_repl.errors import ParseError, did_you_mean, one_of
from eopl_repl.languages.scheme.data import Char, String, symbol
from eopl_repl.languages.scheme.datums import Atom, Datum, ListDatum, string_in
from eopl_repl.languages.scheme.forms.form import Malformed, parts_of, word_of
from eopl_repl.languages.scheme.numerals import read_number
from eopl_repl.languages.scheme.sllgen.grammar import check_depth
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import charge

# When several rules match the longest text, the one whose action is first here wins.
_ACTIONS = ("string", "make-string", "symbol", "make-symbol", "number", "make-number", "skip")
_TESTERS: dict[str, Callable[[str], bool]] = {
    "letter": str.isalpha,
    "digit": str.isnumeric,
    "whitespace": str.isspace,
    "any": lambda _: True,
}
_OPERATORS = ("or", "arbno", "concat", "not")
_TOKEN_WORK = 30


class _AutomatonState:
    """A state that moves to each of `onward` on a character that `test` accepts, or freely if no
    test.
    """

    def __init__(self, test: Callable[[str], bool] | None, *onward: "_AutomatonState") -> None:
        self.test = test
        self.onward = onward


class TokenRule(_AutomatonState):
    """The state in which a rule has matched."""

    def __init__(self, name: str | None, action: str) -> None:
        super().__init__(None)
        self.name = name  # of its class; None for a string of the grammar
        self.action = action
        self.gives = action.removeprefix("make-")
        self.start: _AutomatonState = self

    def data(self, text: str) -> Value:
        if self.gives == "number":
            return False if (number := read_number(text)) is None else number
        return symbol(text) if self.gives == "symbol" else String(text)


class Lexeme(NamedTuple):
    rule: TokenRule | None  # None where no rule matches, which ends the scan
    start: int
    end: int  # where no rule matches: how far some rule got


def rules_of(datum: Datum) -> list[TokenRule]:
    rules = []
    for row in parts_of(datum, "a list of token rules"):
        name, regexps, action = parts_of(row, "a token rule (class (regexp ...) action)", 3, 3)
        if action.name not in _ACTIONS:
            raise Malformed("the action skip, symbol, number or string", action)
        rule = TokenRule(word_of(name), word_of(action))
        rule.start = _series(parts_of(regexps, "a list of regular expressions"), rule, 0)
        rules.append(rule)
    return rules


def _series(datums: Sequence[Datum], onward: _AutomatonState, depth: int) -> _AutomatonState:
    for datum in reversed(datums):
        onward = _regexp(datum, onward, depth)
    return onward


def _spelt(text: str, onward: _AutomatonState) -> _AutomatonState:
    for character in reversed(text):
        onward = _AutomatonState(character.__eq__, onward)
    return onward


def _character(datum: Datum) -> str | None:
    return datum.atom.text if isinstance(datum, Atom) and type(datum.atom) is Char else None


def _regexp(datum: Datum, onward: _AutomatonState, depth: int) -> _AutomatonState:
    check_depth(datum, depth)
    if (text := _character(datum) or string_in(datum)) is not None:
        return _spelt(text, onward)
    if datum.name in _TESTERS:
        return _AutomatonState(_TESTERS[datum.name], onward)
    if datum.name is not None:
        hint = did_you_mean(datum.name, _TESTERS) or f"Use {one_of([*_TESTERS, 'a string'])}."
        raise ParseError(f"{datum.name} is no set of characters", datum.span, hint)
    if not isinstance(datum, ListDatum) or datum.head not in _OPERATORS:
        raise Malformed(f"a string, a character, or a list that begins {one_of(_OPERATORS)}", datum)
    fewest = 2 if datum.head in ("arbno", "not") else 1
    _, *parts = parts_of(datum, f"({datum.head} regexp)", fewest)
    if datum.head == "or":
        return _AutomatonState(None, *[_regexp(part, onward, depth + 1) for part in parts])
    if datum.head == "concat":
        return _series(parts, onward, depth + 1)
    if datum.head == "not":
        if (excluded := _character(parts[0])) is None:
            raise Malformed("a character, as in (not #\\newline)", parts[0])
        return _AutomatonState(excluded.__ne__, onward)
    loop = _AutomatonState(None)  # Racket repeats the first part only, and ignores any other
    loop.onward = (onward, _regexp(parts[0], loop, depth + 1))
    return loop


# The states that the automaton is in: those that test a character, and the rules that have matched.
_Now: TypeAlias = tuple[frozenset[_AutomatonState], tuple[TokenRule, ...]]


class SllgenScanner:
    def __init__(self, rules: Sequence[TokenRule], literals: Iterable[str]) -> None:
        keywords = []
        for text in literals:
            keywords.append(rule := TokenRule(None, "make-string"))
            rule.start = _spelt(text, rule)
        self._order = {rule: index for index, rule in enumerate([*keywords, *rules])}
        self._first = self._reached([rule.start for rule in self._order])
        self._moves: dict[tuple[frozenset[_AutomatonState], str], _Now] = {}

    def scan(self, text: str, start: int = 0) -> Iterator[Lexeme]:
        while start < len(text):
            states, at = self._first[0], start
            matched: tuple[TokenRule, ...] = ()
            while at < len(text):
                states, rules = self._moves.get((states, text[at])) or self._move(states, text[at])
                if not (states or rules):
                    break
                at += 1
                if rules:
                    matched, end = rules, at
            charge(_TOKEN_WORK + 3 * (at - start))
            if not matched:
                yield Lexeme(None, start, at)
                return
            # Racket reverses its rules at each character, and that is what settles a tie.
            rule = matched[0 if (end - start) % 2 else -1]
            if rule.action != "skip":
                yield Lexeme(rule, start, end)
            start = end

    def _move(self, states: frozenset[_AutomatonState], character: str) -> _Now:
        passed = [state.onward[0] for state in states if state.test and state.test(character)]
        self._moves[states, character] = now = self._reached(passed)
        charge(5 * (len(states) + len(now[0])))
        return now

    def _reached(self, waiting: list[_AutomatonState]) -> _Now:
        found = set()
        while waiting:
            if (state := waiting.pop()) not in found:
                found.add(state)
                waiting += () if state.test else state.onward
        rules = sorted([s for s in found if isinstance(s, TokenRule)], key=self._order.__getitem__)
        best = min([rule.action for rule in rules], key=_ACTIONS.index, default=None)
        tests = frozenset([state for state in found if state.test])
        return tests, tuple([rule for rule in rules if rule.action == best])
