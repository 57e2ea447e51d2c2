"""A term read back as a program: each variable's value in its place, and nothing captured."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from eopl_repl.derivation.datum import UNBROKEN, datum_doc
from eopl_repl.derivation.notation import ALL_ATOMS, ATOMS
from eopl_repl.derivation.substitution.dialect import (
    Dialect,
    NamedBinding,
    Operand,
    Outline,
    Part,
    ProgramText,
    Stuck,
    atom,
)
from eopl_repl.machine.printer import PrintedValue
from eopl_repl.machine.shapes import Marked
from eopl_repl.machine.terms import Expression, Pending, ValueOf
from eopl_repl.machine.values import Environment, Thunk, Unknown
from eopl_repl.syntax import layout
from eopl_repl.syntax.layout import Doc, Group, flat
from eopl_repl.syntax.phrases import Phrase, concrete_doc
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.rows import plain

_FORMS = 2000  # of the values in one line, while folding is on: shared ones can double at each step
_DOTS = atom("...")


class WhereNames:
    """What the local procedures of one derivation are called. No two get one name."""

    def __init__(self, dialect: Dialect, program: Expression | None = None) -> None:
        self._dialect = dialect
        self.given: dict[NamedBinding, str] = {}
        self._counts: dict[str, int] = {}
        self._used: set[str] = set()
        if program:
            with deep_recursion():
                free = dialect.free(program)
            self._used = {name for name in free if dialect.global_value(name) is None}

    def __contains__(self, name: object) -> bool:
        return name in self._used

    def give(self, named: NamedBinding, name: str) -> None:
        self.given[named] = name
        self._used.add(name)

    def of(self, named: NamedBinding) -> str:
        if named.frame is None:
            return named.name
        if named not in self.given:
            name = stem = named.name
            while name in self._used or self._dialect.is_taken(name):
                self._counts[stem] = self._counts.get(stem, 1) + 1
                name = f"{stem}_{self._counts[stem]}"
            self.give(named, name)
        return self.given[named]


class _BoundName:
    """A bound variable. Whether it must be renamed is known once its scope is read back."""

    __slots__ = ("captures", "name")

    def __init__(self, name: str) -> None:
        self.name = name
        self.captures = False


class _FormNode(NamedTuple):
    outline: Outline
    parts: Sequence["_Node"]
    binders: Mapping[str, _BoundName]


class _MarkedNode(NamedTuple):
    part: "_Node"
    role: str


_Node: TypeAlias = _FormNode | _BoundName | _MarkedNode | str
_Bound: TypeAlias = Mapping[str, _BoundName]


class ReadBack:
    """The reading back of one term, with values as they are at the time."""

    def __init__(self, dialect: Dialect, names: WhereNames, is_whole: bool = False) -> None:
        """`is_whole`: cut nothing short, within reason."""
        self._dialect = dialect
        self._names = names
        self._items = ALL_ATOMS if is_whole else ATOMS
        self._left = 2 * ALL_ATOMS if is_whole else _FORMS
        self._around: dict[str, list[_BoundName]] = defaultdict(list)
        self._fresh: dict[str, str] = {}
        self._words: set[str] = set()
        self._forcing: dict[tuple[Expression, Environment], Part] = {}
        self.mentioned: list[NamedBinding] = []  # the local names in it
        self.booleans: set[bool] = set()
        self.is_as_written = True  # no variable has given way to anything else

    def text(
        self, part: Part, env: Environment | None = None, bound: Iterable[str] = ()
    ) -> ProgramText:
        """An expression is read in `env`, where the names in `bound` are left as they are."""
        binders = {name: _BoundName(name) for name in bound}
        self._find_forcing(part)
        with deep_recursion():
            return self._text(self._read(part, env or self._dialect.top, binders))

    def _find_forcing(self, term: Part) -> None:
        """By need, all the copies of an operand are one thunk, so they are reduced together."""
        waiting = [term] if self._dialect.settings.call == "need" else []
        while waiting:
            part = waiting.pop()
            if type(part) is Marked:
                waiting.append(part.part)
            elif type(part) is Pending:
                waiting += part.parts
                if thunk := self._dialect.forcing(part):
                    self._forcing[thunk.exp, thunk.env] = part.parts[-1]

    def _read(self, part: Part, env: Environment, bound: _Bound) -> _Node:
        dialect, kind = self._dialect, type(part)
        if kind is Marked:
            return _MarkedNode(self._read(part.part, env, bound), part.role)
        if kind is Operand:
            return self._read(part.term, env, bound)
        if kind is ValueOf or kind is Thunk:
            return self._read(part.exp, part.env, {})
        if kind is Pending:
            return self._form(dialect.pending(part) or _DOTS, part.env, {})
        if kind is Outline:
            return self._form(part, env, bound)
        if kind is NamedBinding:
            return self._name(part)
        if kind is Unknown:
            return self._name(NamedBinding(part.name))
        if kind is Stuck:
            return self._read(part.term if self._left >= 0 else _DOTS, env, bound)
        if not isinstance(part, Expression):
            return self._value(part)
        if (inner := dialect.expanded(part)) is not part:
            self.is_as_written = False
            return self._read(inner, env, bound)
        if (var := dialect.variable(part)) is None:
            return self._form(dialect.outline(part), env, bound)
        if var in bound:
            return bound[var]
        found = dialect.look_up(part, env)
        node = self._thunk(found) if type(found) is ValueOf else self._read(found, env, {})
        self.is_as_written &= type(node) is str and node == var
        return node

    def _thunk(self, term: ValueOf) -> _Node:
        """A thunk's expression, as far as it has been evaluated."""
        top, key = self._dialect.top, (term.exp, term.env)
        if self._left < 0:  # The copies can double at each call.
            return self._form(_DOTS, top, {})
        if key not in self._forcing:
            return self._read(term, top, {})
        so_far = self._forcing.pop(key)  # It may hold a copy of itself.
        node = self._read(so_far, top, {})
        self._forcing[key] = so_far
        return node

    def _value(self, value: Part) -> _Node:
        if named := self._dialect.name_of(value):
            return self._name(named)
        if self._left < 0:
            return self._form(_DOTS, self._dialect.top, {})
        if type(value) is bool:
            self.booleans.add(value)
        return self._read(self._dialect.spelling(value, self._items), self._dialect.top, {})

    def _name(self, named: NamedBinding) -> str:
        name = self._names.of(named)
        if named.frame:
            self.mentioned.append(named)
        self._keep_free(name)
        return name

    def _keep_free(self, name: str) -> None:
        self._words.add(name)
        for binder in self._around.get(name, ()):
            binder.captures = True

    def _form(self, outline: Outline, env: Environment, bound: _Bound) -> _FormNode:
        self._left -= 1
        if keyword := self._dialect.keyword(outline):
            self._keep_free(keyword)
        binders = {name: _BoundName(name) for name in outline.binders}
        self._words.update(binders)
        parts = []
        for names, part in outline.scopes:
            own = {name: binders[name] for name in names}
            for name, binder in own.items():
                self._around[name].append(binder)
            parts.append(self._read(part, env, {**bound, **own} if own else bound))
            for name in own:
                self._around[name].pop()
        return _FormNode(outline, parts, binders)

    def _text(self, node: _Node) -> ProgramText:
        if isinstance(node, _MarkedNode):
            text = self._text(node.part)
            text.role = f"{text.role} {node.role}".strip()
            return text
        if isinstance(node, _FormNode):
            renamed = {name: self._called(b) for name, b in node.binders.items() if b.captures}
            parts = [self._text(part) for part in node.parts]
            return ProgramText(node.outline.text(parts, renamed), not parts)
        name = node if isinstance(node, str) else self._called(node)
        return ProgramText([self._dialect.identifier(name)], True, name)

    def _called(self, binder: _BoundName) -> str:
        if not binder.captures:
            return binder.name
        if binder.name not in self._fresh:
            self._fresh[binder.name] = fresh = _fresh(binder.name, self._words, self._names)
            self._words.add(fresh)
        return self._fresh[binder.name]


def _fresh(name: str, *taken: Container[str]) -> str:
    candidates = (f"{name}_{number}" for number in count(2))
    return next(one for one in candidates if not any(one in names for names in taken))


def doc_of(phrase: Phrase) -> Doc:
    """A program that was read back, ready to be laid out, with the roles of its marked parts."""
    return concrete_doc([phrase], _word, lambda items, one: Group(items, getattr(one, "role", "")))


def _word(word: str) -> Doc:
    if isinstance(word, PrintedValue) and len(word) > UNBROKEN and word.startswith(("'(", "#(")):
        return datum_doc(word)
    return layout.Text(word)


def flat_text(part: Part, dialect: Dialect, names: WhereNames) -> str:
    return plain(flat(doc_of(ReadBack(dialect, names).text(part))))
