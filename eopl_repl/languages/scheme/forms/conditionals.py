"""`if` and its relatives. Only #f is false."""

from collections.abc import Sequence

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.application import Application
from eopl_repl.languages.scheme.data import UNSPECIFIED
from eopl_repl.languages.scheme.datums import Datum, ListDatum, Remainder, inside
from eopl_repl.languages.scheme.equivalence import is_eqv
from eopl_repl.languages.scheme.forms.expansion import Derived
from eopl_repl.languages.scheme.forms.form import Analyzer, Malformed, SchemeForm, parts_of, special
from eopl_repl.languages.scheme.forms.sequences import tested
from eopl_repl.languages.scheme.writing import write
from eopl_repl.machine.pacing import EAGER
from eopl_repl.machine.shapes import At, Bare, Form, Reason, Shape
from eopl_repl.machine.terms import Pending, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


class Conditional(SchemeForm):
    """A form that chooses by the value of its one operand."""

    pacing = EAGER
    first = "the test"
    datum: ListDatum
    position = 1  # of the operand among the form's parts

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        items = self.datum.items
        before = [item.name or "" for item in items[: self.position]]
        return At(Form(*before, parts[0], *explain.first_few(items, self.position + 1)), env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [tested(self, values[0])]


class IfExp(Conditional):
    def __init__(
        self, name: str, datum: Datum, test: SchemeForm, *branches: SchemeForm | None
    ) -> None:
        super().__init__(datum, test)
        self.name = name
        self.consequent, self.alternative = branches
        self.later = [branch for branch in branches if branch]

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        branch = self.alternative if values[0] is False else self.consequent
        return UNSPECIFIED if branch is None else ValueOf(branch, env)


class CondExp(IfExp):
    """The clauses from one on. A false test leaves a shorter `cond`."""

    datum: Remainder  # type: ignore[assignment]

    def shape(self, parts: Sequence[Shape], env: Environment) -> Shape:
        clause = self.datum.items[self.datum.first]
        _, *rest = explain.first_few(self.datum.items, self.datum.first)
        return At(Form("cond", Form(parts[0], *explain.first_few(inside(clause), 1)), *rest), env)


class PassingCondExp(CondExp):
    """`(test)` gives the test's value, and `(test => receiver)` passes it on."""

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        if values[0] is False:
            return super().rule(values, env, world)
        return _passed(self.consequent, values[0], env) if self.consequent else values[0]


class CaseExp(Conditional):
    name = "case"
    first = "the key"

    def __init__(self, datum: Datum, key: SchemeForm) -> None:
        super().__init__(datum, key)
        # Each is its list of data (None for else), those data, its body, and whether it has `=>`.
        self.clauses: list[tuple[Datum | None, list[Value], SchemeForm, bool]] = []

    def chosen(self, key: Value) -> tuple[Datum | None, SchemeForm | None, bool]:
        for label, data, body, passes in self.clauses:
            if label is None or any(is_eqv(key, datum) for datum in data):
                return label, body, passes
        return None, None, False

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        _, body, passes = self.chosen(values[0])
        if body is None:
            return UNSPECIFIED
        return _passed(body, values[0], env) if passes else ValueOf(body, env)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        label = self.chosen(values[0])[0]
        return [
            explain.evaluation(self.name, values[0], " is in ", Bare(label) if label else "no list")
        ]

    def inner_phrases(self) -> Sequence[SchemeForm]:
        return [*self.operands, *[body for _, _, body, _ in self.clauses]]

    def abstract(self) -> Sequence[object]:
        clauses = [
            [[write(datum) for datum in data] if label else "else", body]
            for label, data, body, _ in self.clauses
        ]
        return ["case-exp", *self.operands, clauses]


def _passed(receiver: SchemeForm, value: Value, env: Environment) -> Pending:
    application = Application()
    application.span = receiver.span
    return Pending(application, env, (ValueOf(receiver, env), value))


def is_else(clause: Datum, form: ListDatum, analyzer: Analyzer) -> bool:
    parts = parts_of(clause, "a clause in parentheses", 1)
    if not analyzer.is_word(parts[0], "else"):
        return False
    if clause is not form.items[-1]:
        raise ParseError(f"{form.head}: the else clause must be the last", clause.span)
    if len(parts) == 1:
        raise Malformed("an expression after else", clause)
    return True


def _consequent(clause: Datum, analyzer: Analyzer) -> tuple[SchemeForm, bool]:
    """What follows a clause's test, and whether it is a receiver."""
    _, *body = parts_of(clause, "a clause with a result", 2)
    if analyzer.is_word(body[0], "=>"):
        return analyzer.expression(parts_of(clause, "(test => procedure)", 3, 3)[2]), True
    return analyzer.sequence(body), False


@special("(if test then else)", 2, 3, "else|E if test|E is #f, and otherwise then|E")
def _if(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    test, consequent, *alternative = analyzer.expressions(form.items[1:])
    return IfExp("if", form, test, consequent, alternative[0] if alternative else None)


@special("(cond (test exp ...) ...)", 1, None, "the exps of the first test|E that is not #f")
def _cond(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    rest = None
    clauses: list[tuple[SchemeForm, SchemeForm | None, bool]] = []
    for clause in form.items[1:]:
        parts = parts_of(clause, "a clause in parentheses", 1)
        if is_else(clause, form, analyzer):
            rest = analyzer.sequence(parts[1:])
        elif len(parts) == 1:
            clauses.append((analyzer.expression(parts[0]), None, True))
        else:
            clauses.append((analyzer.expression(parts[0]), *_consequent(clause, analyzer)))
    for index, (test, body, passes) in reversed(list(enumerate(clauses, 1))):
        kind = PassingCondExp if passes else CondExp
        rest = kind("cond", Remainder("cond", form.items, index), test, body, rest)
    assert rest is not None
    if not clauses:
        return Derived(form, rest, "its else clause")
    rest.span = form.span
    return rest


@special("(case key ((datum ...) exp ...) ...)", 1, None, "the exps of the list that holds key|E")
def _case(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    exp = CaseExp(form, analyzer.expression(form.items[1]))
    for clause in form.items[2:]:
        label = None if is_else(clause, form, analyzer) else parts_of(clause, "a clause")[0]
        data = [item.value() for item in parts_of(label, "a list of data")] if label else []
        exp.clauses.append((label, data, *_consequent(clause, analyzer)))
    return exp


@special("(unless test exp ...)", 2, None, "the exps, if test|E is #f")
@special("(when test exp ...)", 2, None, "the exps, if test|E is not #f")
def _when(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    test, body = analyzer.expression(form.items[1]), analyzer.sequence(form.items[2:])
    if form.head == "when":
        return IfExp("when", form, test, body, None)
    return IfExp("unless", form, test, None, body)
