"""Racket's optional parameters: `(lambda (a [b default]) ...)` takes a rest list apart."""

from collections.abc import Sequence

from eopl_repl.languages.scheme.data import symbol
from eopl_repl.languages.scheme.datums import Atom, Datum, ListDatum
from eopl_repl.languages.scheme.forms.expansion import build
from eopl_repl.languages.scheme.forms.form import distinct_names, parts_of
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.syntax.pasted import unwrapped

_GIVEN = symbol("#%given")  # no program's own name
_HAS = Primitive("has-item?", "list index", lambda items, index: index < len(items))
_ITEM = Primitive("item", "list index", lambda items, index: items[index])
_FROM = Primitive("items-from", "list index", lambda items, index: items[index:])


def is_rackets(form: Datum) -> bool:
    """Whether the file says #lang racket. Elsewhere a list among parameters is more likely a
    mistake.
    """
    declared = form.span and unwrapped(form.span.source.given)[1]
    return bool(declared and declared.text.startswith(("racket", "eopl")))


def with_defaults(
    form: ListDatum, required: Sequence[Datum], optional: Sequence[Datum], rest: Datum | None
) -> tuple[Datum, Datum]:
    """The rest parameter and the body. As in `let*`, a default sees the parameters before it."""
    given = Atom(form.span, _GIVEN)
    specs = [parts_of(spec, "[name default], as the one before is", 2, 2) for spec in optional]
    distinct_names([*required, *[name for name, _ in specs], *([rest] if rest else [])])
    rows: list[object] = [
        [name, ["if", [_HAS, given, index], [_ITEM, given, index], default]]
        for index, (name, default) in enumerate(specs)
    ]
    rows += [[rest, [_FROM, given, len(specs)]]] if rest else []
    return given, build(form, "let*", rows, *form.items[2:])
