"""An interpreter in one file: a trace takes its definitions as one step, as it does a module's."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.data import UNSPECIFIED
from eopl_repl.languages.scheme.datums import Datum, ListDatum, inside
from eopl_repl.languages.scheme.forms.analysis import ProgramAnalyzer
from eopl_repl.languages.scheme.forms.definitions import defined_names
from eopl_repl.languages.scheme.forms.expansion import build
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.machine.pacing import Pacing
from eopl_repl.machine.shapes import Form, Reason, Shape, dots_if
from eopl_repl.machine.terms import Operation, Pending, Term, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings

_RULE = "define"
_ALSO = ("require", "provide", "struct", "sllgen:make-define-datatypes")


def has_grammar(datums: Sequence[Datum]) -> bool:
    forms = [part for datum in datums for part in (datum, *inside(datum))]
    return any(isinstance(f, ListDatum) and (f.head or "").startswith("sllgen:") for f in forms)


def gathered(analysis: ProgramAnalyzer) -> Iterator[SchemeForm]:
    for are_definitions, group in groupby(analysis.datums, _defines):
        datums = list(group)
        if are_definitions and len(datums) > 1:
            yield DefinitionsExp(datums, analysis)
        else:
            yield from map(analysis.top_level, datums)


def _defines(datum: Datum) -> bool:
    head = (datum.head if isinstance(datum, ListDatum) else None) or ""
    return head.startswith("define") or head in _ALSO


class DefinitionsExp(SchemeForm):
    """`(begin (define first ...) ... (define last ...))`."""

    name = _RULE

    def __init__(self, datums: Sequence[Datum], analysis: ProgramAnalyzer) -> None:
        first, last = (build(one, *inside(one)[:2], "...") for one in (datums[0], datums[-1]))
        super().__init__(build(datums[0], "begin", first, *dots_if(len(datums) > 2), last))
        self.datums = datums
        self.analysis = analysis

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        return _Defining(self, 0).rule(values, env, world)

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        return [explain.evaluation(_RULE, "evaluate each definition", weight=explain.TIDYING)]

    def abstract(self) -> Sequence[object]:
        return ["definitions-exp", defined_names(self.datums)]


class _Defining(Operation):
    """Waits for the definition before `index`."""

    name = _RULE
    pacing = Pacing(silent=True, routine=True)

    def __init__(self, whole: DefinitionsExp, index: int) -> None:
        self.whole = whole
        self.index = index

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        if self.index == len(self.whole.datums):
            return UNSPECIFIED
        exp = self.whole.analysis.top_level(self.whole.datums[self.index])
        return Pending(_Defining(self.whole, self.index + 1), env, (ValueOf(exp, env),))

    def notation(self, parts: Sequence[Shape], env: Environment, settings: Settings) -> Shape:
        return Form("begin", *parts, *dots_if(self.index < len(self.whole.datums)))

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        if result is not UNSPECIFIED:
            return []
        each = [defined_names([datum]) for datum in self.whole.datums]
        names = explain.first_few([name for some in each for name in some])
        return [explain.binding(_RULE, env, " now binds ", ", ".join(names))]
