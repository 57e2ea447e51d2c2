"""A datatype's value as the calls that would make it: `(diff-exp (var-exp 'x) (const-exp 1))`.

An interpreter passes the same environment to call after call, so as in the book it gets a name.
"""

import re
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TypeGuard

from eopl_repl.languages.language import Constructions
from eopl_repl.languages.scheme.data import Record, Vector
from eopl_repl.machine.reach import search
from eopl_repl.machine.shapes import Form, Shape, dots_if
from eopl_repl.machine.values import NIL, Pair, Value
from eopl_repl.settings import Settings
from eopl_repl.syntax.rows import to_ascii

_SEARCHED = 200  # pointers in a list or vector, for a datatype's value
# What the book calls the parameters that hold them, and how their names begin.
_NAMED = {r"(.*-)?[a-z]?env\d*": "ρ", r"(.*-)?cont\d*|k": "cont"}


class Datatypes(Constructions):
    def __init__(self, settings: Settings) -> None:
        self._spelt = to_ascii if settings.ascii else str
        self._names: dict[Value, str] = {}
        self._made: Counter[str] = Counter()

    def name(self, parameter: str, value: Shape) -> str | None:
        if not (isinstance(value, Pair) or (_is_variant(value) and value.items)):
            return None
        stem = next((s for words, s in _NAMED.items() if re.fullmatch(words, parameter)), None)
        if not stem or value in self._names:
            return None
        # A parameter k that holds a pair is as likely to be a key.
        if stem == "cont" and type(value) is Pair:
            return None
        self._names[value] = name = self._spelt(f"{stem}{self._made[stem]}")
        self._made[stem] += 1
        return name

    def shape(self, value: Shape, budget: int, by_name: bool = True) -> Shape:
        """Write a value as calls. The budget goes to the outer calls first, so the outermost is all
        seen.
        """
        root: list[Shape] = [value]
        waiting = deque([(root, 0)])
        while waiting:
            items, index = waiting.popleft()
            if (name := self._name_of(items[index])) and (by_name or items is not root):
                items[index] = name
            elif call := self._call(items[index], budget):
                name, parts = call
                items[index] = form = Form(name, *dots_if(bool(parts)))
                if budget > 0 and parts:
                    inside: list[Shape] = [name, *parts[:budget], *dots_if(len(parts) > budget)]
                    form.items = inside  # type: ignore[assignment]
                    waiting += [(inside, at) for at in range(1, len(inside))]
                    budget -= len(parts)
        return root[0]

    def _name_of(self, value: object) -> str | None:
        return self._names.get(value) if isinstance(value, (Pair, Record)) else None

    def _call(self, value: Shape, most: int) -> tuple[str, Sequence[Value]] | None:
        if _is_variant(value):
            return value.type.name, value.items
        inside = search(_held(value), _held, _SEARCHED).found.values()
        if not any(_is_variant(part) or self._name_of(part) for part in inside):
            return None
        if type(value) is Vector:
            return "vector", value.items
        assert isinstance(value, Pair)
        items, value = [value.car], value.cdr
        while type(value) is Pair and value not in self._names and len(items) <= most:
            items.append(value.car)
            value = value.cdr
        if value is NIL or (type(value) is Pair and value not in self._names):
            return "list", items
        return "cons" if len(items) == 1 else "list*", [*items, value]


def _is_variant(value: object) -> TypeGuard[Record]:
    return type(value) is Record and value.type.datatype is not None


def _held(value: object) -> Iterable[Value]:
    if type(value) is Pair:
        return value.car, value.cdr
    return islice(value.items, _SEARCHED) if type(value) is Vector else ()
