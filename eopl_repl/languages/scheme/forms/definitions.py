"""The names that a body defines, as far as its text shows before any macro is expanded."""

from collections.abc import Sequence

from eopl_repl.languages.scheme.datums import Datum, ListDatum, inside
from eopl_repl.languages.scheme.forms.form import name_of
from eopl_repl.languages.scheme.forms.scopes import Alias


def defined_names(datums: Sequence[Datum]) -> list[str]:
    names: list[str] = []
    waiting = list(datums)
    while waiting:
        form = waiting.pop()
        if isinstance(form, ListDatum) and form.head == "begin":
            waiting += form.items[1:]
        elif isinstance(form, ListDatum) and len(form.items) > 1:
            names += [name_of(target) for target in _targets(form) if target.name]
    return names


def _targets(form: ListDatum) -> Sequence[Datum]:
    _, first, *rest = form.items
    match form.head:
        case "define":
            return [_leftmost(first)]
        case "struct" | "define-struct" if not isinstance(first, Alias):
            return [first]
        case "define-values":
            return inside(first)
        case "define-datatype":
            return [_leftmost(part) for part in rest]
        case "define-record-type":
            procedures = [name for field in rest[2:] for name in inside(field)[1:]]
            return [*[_leftmost(part) for part in rest[:2]], *procedures]
    return ()


def _leftmost(datum: Datum) -> Datum:
    while isinstance(datum, ListDatum) and datum.items:
        datum = datum.items[0]
    return datum
