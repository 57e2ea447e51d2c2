"""The names that a derivation gives, and which definition each use of one means."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from unicodedata import normalize

from eopl_repl.checker.terms.nodes import Definition, Node, WordNode, nodes_of
from eopl_repl.errors import UnboundError

INITIAL = "(init-env)"

_RHO = re.compile(r"\\?(?:[Rr]ho|ρ)_?\{?([0-9]*)\}?('*)")
_VALUE = re.compile(r"(?:val(?:ue)?|num)_?[0-9]*'*|[vn]_?[0-9]+'*")
_SIGMA = re.compile(r"\\?(?:[Ss]igma|σ)_?\{?([0-9]*)\}?('*)")


def spelled(name: str) -> str:
    """One spelling for ρ0, rho0, ρ₀ and $\\rho_0$, and likewise for σ0."""
    name = normalize("NFKC", name).replace("′", "'").strip("$")
    if name == INITIAL.strip("()"):
        return INITIAL
    if sigma := _SIGMA.fullmatch(name):
        return f"σ{sigma[1]}{sigma[2]}"
    rho = _RHO.fullmatch(name)
    return f"ρ{rho[1]}{rho[2]}" if rho else name


def looks_like_environment(word: WordNode) -> bool:
    return bool(_RHO.fullmatch(spelled(word.text)))


def looks_like_value(word: WordNode) -> bool:
    """As the book's rules name one: val1."""
    return bool(_VALUE.fullmatch(spelled(word.text)))


class UndefinedError(UnboundError):
    def __init__(self, word: WordNode) -> None:
        example = "⌈6⌉" if looks_like_value(word) else "[x=6]ρ0"
        hint = f"Say what it stands for, as in: where {word.text} = {example}"
        self.word = word
        # ρ1 and ρ' are names for something made later.
        self.may_be_initial = word.text[0].isalpha() and not re.search("[1-9'′₁-₉]", word.text)
        self.may_be_initial &= not looks_like_value(word)
        if self.may_be_initial:
            hint = f"The initial environment is ρ0. {hint}"
        super().__init__(f"{word.text} is never defined", word.span, hint)


class WrittenNames:
    def __init__(self) -> None:
        self._given: dict[str, Definition] = {}  # by us, unless the writer defines them too
        self._own: dict[str, list[Definition]] = {}
        self._private: set[str] = set()  # given names that the next derivation does not inherit

    def __contains__(self, name: str) -> bool:
        return spelled(name) in self._own or spelled(name) in self._given

    def copy(self) -> "WrittenNames":
        copy = WrittenNames()
        copy._given = dict(self._given)
        copy._own = {name: list(definitions) for name, definitions in self._own.items()}
        return copy

    def inherited(self) -> "WrittenNames":
        """For the file's next derivation, which may use these names or define them afresh."""
        heir = WrittenNames()
        heir._given = {name: one for name, one in self._given.items() if name not in self._private}
        heir._given |= {name: own[-1] for name, own in self._own.items()}
        return heir

    def assume_initial(self, word: WordNode) -> None:
        self.assume(word, self._given[INITIAL].node)

    def assume(self, word: WordNode, node: Node, is_passed_on: bool = True) -> None:
        """Give a meaning to a name that has none, in the definitions that use it too."""
        name = spelled(word.text)
        word.definition = Definition(word.text, node, 0)
        word.definition.trusted = True
        if not is_passed_on:
            self._private.add(name)
        self._given = {name: word.definition} | self._given  # first, so that replies use it
        for definition in (one for own in self._own.values() for one in own):
            for other in _words(definition.node):
                if spelled(other.text) == name:
                    other.definition = word.definition

    def give(self, definitions: Iterable[Definition]) -> None:
        """Names that need no definition. What they are made of is never the writer's."""
        added = {spelled(one.name): one for one in definitions}
        self._given |= added
        for definition in added.values():
            definition.trusted = True
            for word in _words(definition.node):
                word.definition = self._given.get(spelled(word.text))

    def define(self, definitions: Iterable[Definition]) -> None:
        """In its own definition, a name means what it meant before, if it meant anything."""
        added = []
        for definition in definitions:
            name = spelled(definition.name)
            same = self._own.setdefault(name, [])
            added.append((name, definition, same[-1] if same else self._given.get(name)))
            same.append(definition)
        for name, definition, before in added:
            self.link(definition.node, definition.step)
            for word in _words(definition.node):
                if spelled(word.text) == name:
                    word.definition = before or definition

    def link(self, node: Node, step: int) -> None:
        for word in _words(node):
            word.definition = self.meaning(word.text, step)

    def meaning(self, name: str, step: int) -> Definition | None:
        """The latest definition up to that step, or else the first one after it."""
        name = spelled(name)
        if name not in self._own:
            return self._given.get(name)
        own = self._own[name]
        if latest := bisect_right(own, step, key=lambda one: one.step):
            return own[latest - 1]
        is_built_on_itself = any(spelled(word.text) == name for word in _words(own[0].node))
        return self._given.get(name, own[0]) if is_built_on_itself else own[0]

    def in_force(self, step: int) -> list[Definition]:
        """Every name's meaning at that step, the writer's own first."""
        names = dict.fromkeys([*self._own, *self._given])
        return [found for name in names if name != INITIAL and (found := self.meaning(name, step))]


def trust(node: Node) -> None:
    """Note that a right line holds this term, and so each definition that it leads to."""
    waiting = [node]
    while waiting:
        for word in _words(waiting.pop()):
            if word.definition and not word.definition.trusted:
                word.definition.trusted = True
                waiting.append(word.definition.node)


def _words(node: Node) -> Iterator[WordNode]:
    return (inner for inner in nodes_of(node) if type(inner) is WordNode)
