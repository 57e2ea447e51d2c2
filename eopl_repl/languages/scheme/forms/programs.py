"""A program as its top-level forms, each analysed when the ones before it have run."""

from collections.abc import Iterator, Sequence

from eopl_repl.languages.scheme.datums import Atom, Datum, Listing
from eopl_repl.languages.scheme.forms.analysis import Analysis
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.machine.values import Environment


def forms_of(datums: Sequence[Datum], env: Environment | None) -> Iterator[SchemeForm]:
    match datums:
        case [Listing(head="module", items=[_, Atom(), _, *forms])]:
            datums = forms
    analysis = Analysis(datums, env)
    for datum in datums:
        if analysis.exited:
            return
        yield analysis.top_level(datum)
