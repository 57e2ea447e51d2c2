"""`define-record-type`, and what it shares with `define-datatype`."""

from collections.abc import Sequence
from typing import TypeGuard

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.data import UNSPECIFIED, Record, RecordType
from eopl_repl.languages.scheme.datums import Datum, ListDatum
from eopl_repl.languages.scheme.environments import define_in
from eopl_repl.languages.scheme.forms.form import (
    Analyzer,
    Malformed,
    SchemeForm,
    distinct_names,
    name_of,
    parts_of,
    special,
    word_of,
)
from eopl_repl.languages.scheme.primitives import Primitive, wrong_type
from eopl_repl.machine.shapes import Reason
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


class TypeDefinition(SchemeForm):
    """Defines a type and its procedures, which are built in: calling one makes no frame."""

    def definitions(self, env: Environment) -> dict[str, Value]:
        raise NotImplementedError

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        for name, value in self.definitions(env).items():
            define_in(env, name, value, world)
        return UNSPECIFIED

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        names = ", ".join(explain.first_few(list(self.definitions(env))))
        return [explain.binding(self.name, env, " now binds ", names)]

    def abstract(self) -> Sequence[object]:
        return [f"{self.name}-exp", *self.fields()]

    def fields(self) -> Sequence[object]:
        raise NotImplementedError


class RecordDefinition(TypeDefinition):
    name = "define-record-type"

    def __init__(self, form: ListDatum) -> None:
        super().__init__(form)
        _, title, maker, test, *specs = form.items
        self.title = word_of(parts_of(title, "a name", 1)[0] if _is_list(title) else title)
        rows = [
            parts_of(spec, "(field accessor modifier)", 1, 3) if _is_list(spec) else [spec]
            for spec in specs
        ]
        self.slots = distinct_names([row[0] for row in rows], word_of)
        self.procedures = [[name_of(name) for name in row[1:]] for row in rows]
        self.test = test.name and name_of(test)  # None for #f
        self.maker, self.given = maker.name and name_of(maker), self.slots
        if _is_list(maker):
            name, *given = parts_of(maker, "(constructor field ...)", 1)
            self.maker, self.given = name_of(name), distinct_names(given, word_of)
            for field in given:
                if field.name not in self.slots:
                    raise Malformed(f"a field of {self.title}", field)
        elif maker.value() is True:
            self.maker = f"make-{self.title.strip('<>')}"

    def definitions(self, env: Environment) -> dict[str, Value]:
        kind = RecordType(self.title.strip("<>"), self.slots)

        def make(*values: Value) -> Record:
            given = dict(zip(self.given, values, strict=True))
            return Record(kind, [given.get(slot, False) for slot in self.slots])

        def is_one(value: Value) -> TypeGuard[Record]:
            return type(value) is Record and value.type is kind

        def items(value: Value) -> list[Value]:
            if not is_one(value):
                raise wrong_type(f"a record of type {kind.name}", value)
            return value.items

        def field_procedures(index: int, names: Sequence[str]) -> list[Primitive]:
            def change(world: World, record: Value, value: Value) -> None:
                world.set_item(items(record), index, value)

            effect = f"changes the record's {self.slots[index]}"
            return [
                *[Primitive(name, "any", lambda v: items(v)[index]) for name in names[:1]],
                *[Primitive(name, "world any any", change, effect) for name in names[1:]],
            ]

        made = [Primitive(self.maker, "any " * len(self.given), make)] if self.maker else []
        made += [Primitive(self.test, "any", is_one)] if self.test else []
        for index, names in enumerate(self.procedures):
            made += field_procedures(index, names)
        return {self.title: kind, **{procedure.name: procedure for procedure in made}}

    def fields(self) -> Sequence[object]:
        rows = [[slot, *names] for slot, names in zip(self.slots, self.procedures, strict=True)]
        return [self.title, [self.maker or "#f", *self.given], self.test or "#f", rows]


def _is_list(datum: Datum) -> bool:
    return isinstance(datum, ListDatum)


@special(
    "(define-record-type name (constructor field ...) predicate (field accessor modifier) ...)",
    3,
    None,
    "bind each procedure of a new type in E's own frame",
)
def _define_record_type(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return RecordDefinition(form)
