"""Racket's `struct` and `define-struct`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeGuard

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme.data import SHOWS_FIELDS, Record, RecordType
from eopl_repl.languages.scheme.datums import ListDatum, abridged, inside
from eopl_repl.languages.scheme.dynamic.exns import Exn
from eopl_repl.languages.scheme.environments import value_in
from eopl_repl.languages.scheme.forms.form import (
    Analyzer,
    SchemeForm,
    distinct_names,
    parts_of,
    special,
    word_of,
)
from eopl_repl.languages.scheme.forms.records import TypeDefinition
from eopl_repl.languages.scheme.primitives import Primitive, checked, wrong_type
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World

_OPTIONS = ("#:transparent", "#:prefab", "#:mutable")


class StructType(RecordType):
    def __init__(self, name: str, fields: Sequence[str], parent: "StructType | None") -> None:
        super().__init__(name, [*(parent.fields if parent else ()), *fields])
        self.lineage: list[StructType] = [*(parent.lineage if parent else ()), self]
        self.exn: str | None = parent.exn if parent else None  # the built-in one that it extends

    def has(self, value: Value) -> "TypeGuard[Struct | _Raisable]":
        return isinstance(value, (Struct, _Raisable)) and self in value.type.lineage

    def make(self, *values: Value) -> Value:
        return _Raisable(self, list(values)) if self.exn else Struct(self, list(values))


class Struct(Record):
    type: StructType

    def written_parts(self) -> tuple[str, Sequence[Value], str]:
        if not (self.type.is_transparent and SHOWS_FIELDS.get()):
            return f"#<{self.type.name}", (), ">"
        space = " " if self.items else ""
        return f"#(struct:{self.type.name}{space}", self.items, ")"


class _Raisable(Exn):
    def __init__(self, kind: StructType, items: list[Value]) -> None:
        super().__init__(kind.exn or "", checked("string", items[0]))
        self.type = kind
        self.items = items


class Constructor(Primitive):
    """As in Racket, the struct's name also stands for its type, in `match` and `struct-out`."""

    def __init__(self, name: str, kind: StructType, family: Sequence[str]) -> None:
        super().__init__(name, "any " * len(kind.fields), kind.make)
        self.type = kind
        self.family = family  # every name that its definition binds


class StructDefinition(TypeDefinition):
    name = "define-record-type"  # whose rule it follows

    def __init__(self, form: ListDatum) -> None:
        super().__init__(form)
        _, title, *rest = form.items
        self.keyword = form.head
        if isinstance(title, ListDatum):  # (define-struct (name parent) ...)
            title, *rest = *parts_of(title, "a name", 2, 2), *rest
        self.title = word_of(title)
        self.parent = rest.pop(0) if rest[0].name and len(rest) > 1 else None
        rows = [inside(spec) or [spec] for spec in parts_of(rest[0], "a list of fields")]
        self.slots = distinct_names([row[0] for row in rows], word_of)
        for option in [*rest[1:], *[option for row in rows for option in row[1:]]]:
            if option.name not in _OPTIONS:
                hint = "There are #:transparent and #:mutable."
                raise ParseError(
                    f"{form.head}: {abridged(option)} is not supported", option.span, hint
                )
        options = {option.name for option in rest[1:]}
        self.is_transparent = bool(options - {"#:mutable"})
        self.mutable = [row[0].name for row in rows if len(row) > 1 or "#:mutable" in options]

    def definitions(self, env: Environment) -> dict[str, Value]:
        title, kind = self.title, StructType(self.title, self.slots, self._parent(env))
        kind.is_transparent = self.is_transparent

        def items(value: Value) -> list[Value]:
            if not kind.has(value):
                raise wrong_type(f"a struct of type {title}", value)
            return value.items

        def change(index: int, world: World, struct: Value, value: Value) -> None:
            world.set_item(items(struct), index, value)

        family: list[str] = []
        makers = [title, f"make-{title}"] if self.keyword == "define-struct" else [title]
        made = [
            *[Constructor(name, kind, family) for name in makers],
            Primitive(f"{title}?", "any", kind.has),
        ]
        for index, slot in enumerate(self.slots, len(kind.fields) - len(self.slots)):
            made.append(Primitive(f"{title}-{slot}", "any", partial(_field, items, index)))
            if slot in self.mutable:
                setter, effect = partial(change, index), f"changes the struct's {slot}"
                made.append(Primitive(f"set-{title}-{slot}!", "world any any", setter, effect))
        family += [procedure.name for procedure in made]
        return dict(zip(family, made, strict=True))

    def _parent(self, env: Environment) -> StructType | None:
        if self.parent is None:
            return None
        maker = value_in(name := word_of(self.parent), env)
        if isinstance(maker, Constructor):
            return maker.type
        if not (isinstance(maker, Primitive) and name.split(":")[0] == "exn"):
            raise ParseError(
                f"{self.keyword}: {name} is not the name of a struct", self.parent.span
            )
        kind = StructType(name, ("message", "continuation-marks"), None)
        kind.exn = name
        return kind

    def abstract(self) -> Sequence[object]:
        return ["struct-exp", self.title, list(self.slots)]


def _field(items: Callable[[Value], list[Value]], index: int, struct: Value) -> Value:
    return items(struct)[index]


@special("(define-struct name (field ...))", 2)
@special("(struct name (field ...))", 2)
def _struct(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return StructDefinition(form)
