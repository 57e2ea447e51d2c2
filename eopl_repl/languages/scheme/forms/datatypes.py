"""The book's `define-datatype` and `cases` (section 2.4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

from eopl_repl.errors import ParseError, WrongTypeError, count, did_you_mean, one_of
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import BuiltInStep, Caller
from eopl_repl.languages.scheme.data import Opaque, Record, RecordType
from eopl_repl.languages.scheme.datums import Datum, ListDatum, inside
from eopl_repl.languages.scheme.environments import imported, value_in
from eopl_repl.languages.scheme.forms.conditionals import Conditional, is_else
from eopl_repl.languages.scheme.forms.form import (
    Analyzer,
    SchemeForm,
    distinct_names,
    name_of,
    parts_of,
    special,
    word_of,
)
from eopl_repl.languages.scheme.forms.records import TypeDefinition
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.languages.scheme.writing import brief
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import Term, ValueOf, evaluated_in
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import unparse


class Datatype(Opaque):
    def __init__(self, name: str, variants: dict[str, Sequence[str]]) -> None:
        self.name = name
        self.variants = {v: RecordType(v, fields, self) for v, fields in variants.items()}

    def written(self) -> str:
        return f"#<datatype:{self.name}>"

    def has(self, value: Value) -> bool:
        return type(value) is Record and value.type.datatype is self


class DatatypeDefinition(TypeDefinition):
    name = "define-datatype"

    def __init__(self, form: ListDatum, variants: dict[str, dict[str, SchemeForm]]) -> None:
        super().__init__(form)
        self.title, self.test = word_of(form.items[1]), name_of(form.items[2])
        heads = [inside(spec)[0] for spec in form.items[3:]]
        self.constructors = {word_of(head): name_of(head) for head in heads}
        self.variants = variants  # the predicate of each field of each
        self.later = [test for fields in variants.values() for test in fields.values()]

    def definitions(self, env: Environment) -> dict[str, Value]:
        datatype = Datatype(self.title, {v: list(fields) for v, fields in self.variants.items()})
        made: dict[str, Value] = {self.title: datatype}
        made[self.test] = Primitive(self.test, "any", datatype.has)
        for name, variant in datatype.variants.items():
            # A predicate is evaluated at each use, so it may be defined further down.
            tests = [ValueOf(test, env) for test in self.variants[name].values()]
            construct = VariantConstructor(variant, tests)
            effect = "checks its fields" if tests else "makes a variant"
            signature = "caller" + " any" * len(tests)
            made[self.constructors[name]] = Primitive(name, signature, construct, effect)
        for procedure in made.values():
            if isinstance(procedure, Primitive):
                procedure.owner = datatype
        return made

    def fields(self) -> Sequence[object]:
        rows = [[v, *map(list, fields.items())] for v, fields in self.variants.items()]
        return [self.title, self.test, rows]


@dataclass
class VariantConstructor:
    """What a constructor does."""

    variant: RecordType
    tests: Sequence[ValueOf]

    def __call__(self, caller: Caller, *fields: Value) -> Term:
        return CheckingStep(caller, self.tests, Record(self.variant, list(fields)), -1).rest()


@dataclass(eq=False)
class CheckingStep(BuiltInStep):
    """A constructor waits for the test of one field."""

    caller: Caller
    tests: Sequence[ValueOf]
    record: Record
    index: int

    def rest(self) -> Term:
        if (index := self.index + 1) == len(self.tests):
            return self.record
        test = self.caller.calls(self.tests[index], self.record.items[index])
        return CheckingStep(self.caller, self.tests, self.record, index).awaiting(test)

    def proceed(self, value: Value) -> Term:
        if value is False:
            field, given = self.record.type.fields[self.index], self.record.items[self.index]
            hint = f"It must pass {unparse(self.tests[self.index].exp, 60)}."
            raise WrongTypeError(f"bad value for the {field} field: {brief(given)}", hint=hint)
        return self.rest()

    def shape(self, part: Shape) -> Shape:
        return Form("check", part, self.rest())

    def effect(self, value: Value) -> str:
        return f"accepts {self.record.type.fields[self.index]}"


class CasesClause(NamedTuple):
    datum: Datum
    names: tuple[str, ...]
    body: SchemeForm


class CasesExp(Conditional):
    name = "cases"
    first = "the value"
    position = 2

    def __init__(
        self,
        form: ListDatum,
        exp: SchemeForm,
        clauses: dict[str, CasesClause],
        rest: SchemeForm | None,
    ) -> None:
        super().__init__(form, exp)
        self.title = word_of(form.items[1])
        self.clauses = clauses
        self.rest = rest
        self.later = [*[clause.body for clause in clauses.values()], *([rest] if rest else [])]
        self.covered: Datatype | None = None

    def cover(self, datatype: Datatype) -> None:
        """Check that the clauses fit the variants."""
        variants = datatype.variants
        for name, clause in self.clauses.items():
            if name not in variants:
                hint = did_you_mean(name, variants) or f"Its variants: {', '.join(variants)}."
                summary = f"cases: {name} is not a variant of {self.title}"
                raise ParseError(summary, clause.datum.span, hint)
            if len(fields := variants[name].fields) != len(clause.names):
                summary = f"cases: {name} has {count(len(fields), 'field')}, but its clause names"
                hint = f"Give each field a name, as in ({name} ({' '.join(fields)}) ...)."
                raise ParseError(f"{summary} {len(clause.names)}", clause.datum.span, hint)
        if self.rest is None and (missing := [v for v in variants if v not in self.clauses]):
            hint = "Add a clause for each variant, or an else clause."
            raise ParseError(f"cases: there is no clause for {one_of(missing)}", self.span, hint)
        self.covered = datatype

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        (value,) = values
        datatype = value.type.datatype if type(value) is Record else None
        if type(value) is not Record or datatype is None or not self._is_about(datatype, env):
            if self.covered is None and _datatype_named(self.title, env) is None:
                summary = f"cases: {self.title} is not the name of a datatype"
                raise ParseError(summary, self.datum.items[1].span)
            summary = f"cases: expected a value of type {self.title}, but was given {brief(value)}"
            raise WrongTypeError(summary, self.operands[0].span)
        if datatype is not self.covered:
            self.cover(datatype)
        if clause := self.clauses.get(value.type.name):
            frame = Environment(dict(zip(clause.names, value.items, strict=True)), env)
            return ValueOf(clause.body, world.new_frame(frame))
        assert self.rest is not None
        return ValueOf(self.rest, env)

    def _is_about(self, datatype: Datatype, env: Environment) -> bool:
        """Whether this `cases` names the datatype, perhaps by a name that a module imported it
        under.
        """
        return datatype.name == self.title or datatype is _datatype_named(self.title, env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        found = ("the variant is ", cast(Record, values[0]).type.name)
        if evaluated_in(result) is env:
            return [explain.evaluation(self.name, *found, ", so take else")]
        return [
            explain.evaluation(self.name, *found),
            explain.new_frame(self.name, evaluated_in(result)),
            explain.frame_bindings(self.name, evaluated_in(result), "no fields"),
        ]

    def abstract(self) -> Sequence[object]:
        rows = [[name, list(clause.names), clause.body] for name, clause in self.clauses.items()]
        return ["cases-exp", self.title, *self.operands, rows, *([self.rest] if self.rest else [])]


def _variant_named(name: str, env: Environment | None) -> str:
    """A variant's own name. Its constructor may have been imported under another."""
    maker = value_in(name, env) if env and imported(env, name) else None
    return maker.name if isinstance(maker, Primitive) else name


def _datatype_named(name: str, env: Environment | None) -> Datatype | None:
    """The nearest datatype of this name. A variable of the same name does not hide it."""
    found = (frame.bindings.get(name) for frame in (env.frames() if env else ()))
    return next((value for value in found if isinstance(value, Datatype)), None)


@special(
    "(define-datatype name predicate (variant (field predicate) ...) ...)",
    2,
    None,
    "bind the predicate, and a constructor that checks its fields for each variant",
)
def _define_datatype(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    rows = [parts_of(spec, "(variant (field predicate) ...)", 1) for spec in form.items[3:]]
    variants = {}
    for name, row in zip(distinct_names([row[0] for row in rows], word_of), rows, strict=True):
        fields = [parts_of(field, "(field predicate)", 2, 2) for field in row[1:]]
        names = distinct_names([field for field, _ in fields], word_of)
        tests = analyzer.expressions([test for _, test in fields])
        variants[name] = dict(zip(names, tests, strict=True))
    definition = DatatypeDefinition(form, variants)
    analyzer.datatypes[definition.title] = Datatype(
        definition.title, {name: list(fields) for name, fields in variants.items()}
    )
    return definition


@special(
    "(cases name exp (variant (field ...) body ...) ... (else body ...))",
    2,
    None,
    "body|A for the variant of exp|E, where the new frame A binds its fields",
)
def _cases(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    clauses: dict[str, CasesClause] = {}
    rest = None
    for datum in form.items[3:]:
        if is_else(datum, form, analyzer):
            rest = analyzer.sequence(parts_of(datum, "a clause")[1:])
            continue
        variant, fields, *body = parts_of(datum, "a clause (variant (field ...) body ...)", 3)
        if variant.name in clauses:
            raise ParseError(f"cases: there are two clauses for {variant.name}", variant.span)
        names = distinct_names(parts_of(fields, "a list of the fields"))
        clauses[_variant_named(word_of(variant), analyzer.env)] = CasesClause(
            datum, names, analyzer.body(body, names)
        )
    exp = CasesExp(form, analyzer.expression(form.items[2]), clauses, rest)
    # If the datatype is defined further down, the check waits until the form is evaluated.
    if datatype := analyzer.datatypes.get(exp.title) or _datatype_named(exp.title, analyzer.env):
        exp.cover(datatype)
    return exp
