"""Loops, quasiquotation and the forms that bind several values: each is short for other forms."""

from collections.abc import Sequence

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme.data import UNASSIGNED, symbol
from eopl_repl.languages.scheme.datums import Atom, Datum, ListDatum, VectorDatum
from eopl_repl.languages.scheme.forms.expansion import Derived, build
from eopl_repl.languages.scheme.forms.form import (
    Analyzer,
    SchemeForm,
    distinct_names,
    parts_of,
    special,
)
from eopl_repl.languages.scheme.forms.lets import bindings_of
from eopl_repl.languages.scheme.library import LIBRARY

_LEVELS = {"quasiquote": 1, "unquote": -1, "unquote-splicing": -1}


def _fresh(name: str, form: ListDatum, analyzer: Analyzer) -> Atom:
    """A name that hides none of the program's."""
    while analyzer.is_bound(name):
        name += "*"
    return Atom(form.span, symbol(name))


def _begin(at: Datum, exps: Sequence[object]) -> object:
    return exps[0] if len(exps) == 1 else build(at, "begin", *exps)


@special("(do ((x init step) ...) (test result ...) exp ...)", 2, None, "a named let that loops")
def _do(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    _, specs, ending, *commands = form.items
    rows = [parts_of(row, "(name init step)", 2, 3) for row in parts_of(specs, "a list")]
    distinct_names([row[0] for row in rows])
    test, *results = parts_of(ending, "(test result ...)", 1)
    loop = _fresh("do-loop", form, analyzer)
    onward = [*commands, [loop, *[row[2] if len(row) == 3 else row[0] for row in rows]]]
    if results:
        body = ["if", test, _begin(ending, results), _begin(form, onward)]
    else:
        body = ["unless", test, *onward]
    expansion = build(form, "let", loop, [list(row[:2]) for row in rows], body)
    return Derived(form, analyzer.expression(expansion), "a named let")


@special("(quasiquote template)", 1, 1, "calls that build the template, around each unquoted exp|E")
def _quasiquote(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    expansion = _template(form.items[1], 1) or _quoted(form.items[1])
    return Derived(form, analyzer.expression(expansion), "calls that build it")


@special("(unquote-splicing exp)", 0)
@special("(unquote exp)", 0)
def _unquote(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    hint = "Operands are separated by spaces, not commas."
    raise ParseError(
        "A comma unquotes, and this one is in no list of a quasiquote", form.span, hint
    )


def _quoted(datum: Datum) -> Datum:
    is_constant = isinstance(datum, Atom) and datum.name is None
    return datum if is_constant else build(datum, "quote", datum)


def _is_marked(items: Sequence[Datum]) -> bool:
    return len(items) == 2 and items[0].name in _LEVELS


def _template(datum: Datum, level: int) -> Datum | None:
    """The expression that builds it. None if nothing in it is unquoted."""
    if isinstance(datum, VectorDatum):
        inside = _elements(ListDatum(datum.span, datum.items), level)
        return inside and build(datum, LIBRARY["list->vector"], inside)
    if not isinstance(datum, ListDatum):
        return None
    items = datum.items
    if datum.tail is None and _is_marked(items):
        level += _LEVELS[datum.head or ""]
        if level == 0:
            return items[1] if datum.head == "unquote" else datum
    elif datum.tail is None and _is_marked(items[-2:]):  # (a . ,b) is (a unquote b)
        datum = ListDatum(datum.span, items[:-2], ListDatum(items[-2].span, items[-2:]))
    return _elements(datum, level)


def _elements(datum: ListDatum, level: int) -> Datum | None:
    end = datum.tail and _template(datum.tail, level)
    is_constant = end is None
    lists: list[object] = []  # to be appended
    run: list[Datum] = []  # the elements since the last splice
    for item in datum.items:
        built = _template(item, level)
        is_constant &= built is None
        if built is item and isinstance(item, ListDatum):
            lists += [[LIBRARY["list"], *run], item.items[1]] if run else [item.items[1]]
            run = []
        else:
            run.append(built or _quoted(item))
    if is_constant:
        return None
    if datum.tail:
        end = end or _quoted(datum.tail)
        lists.append([LIBRARY["cons" if len(run) == 1 else "cons*"], *run, end] if run else end)
    elif run:
        lists.append([LIBRARY["list"], *run])
    if len(lists) == 1 and isinstance(lists[0], list):
        return build(datum, *lists[0])
    return build(datum, LIBRARY["append"], *lists)


def _receiving(form: ListDatum, parameters: object, exp: Datum, *body: object) -> ListDatum:
    receiver = ["lambda", parameters, *body]
    return build(form, LIBRARY["call-with-values"], ["lambda", [], exp], receiver)


@special("(receive (x ...) exp body ...)", 3)
def _receive(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    return Derived(form, analyzer.expression(_receiving(form, *form.items[1:])), "call-with-values")


@special("(let*-values (((x ...) exp) ...) body ...)", 2)
@special("(let-values (((x ...) exp) ...) body ...)", 2)
def _let_values(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    rows = [parts_of(row, "((name ...) exp)", 2, 2) for row in parts_of(form.items[1], "a list")]
    thunks: list[object] = []
    if form.head == "let-values" and len(rows) > 1:  # no exp may see the names before it
        names = [_fresh(f"values-{n + 1}", form, analyzer) for n in range(len(rows))]
        thunks = [[name, ["lambda", [], row[1]]] for name, row in zip(names, rows, strict=True)]
        rows = [[row[0], build(form, name)] for name, row in zip(names, rows, strict=True)]
    body = form.items[2:]
    for parameters, exp in reversed(rows):
        body = [_receiving(form, parameters, exp, *body)]
    expansion = body[0] if rows and not thunks else build(form, "let", thunks, *body)
    return Derived(form, analyzer.expression(expansion), "call-with-values")


@special("(define-values (x ...) exp)", 2, 2)
def _define_values(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    targets = parts_of(form.items[1], "a list of names")
    names = [_fresh(f"new-{name}", form, analyzer) for name in distinct_names(targets)]
    definitions = [["define", target, UNASSIGNED] for target in targets]
    assignments = [["set!", target, name] for target, name in zip(targets, names, strict=True)]
    receiving = _receiving(form, names, form.items[2], *assignments or [["begin"]])
    expansion = build(form, "begin", *definitions, receiving)
    return Derived(form, analyzer.expression(expansion), "call-with-values")


@special("(local (definition ...) body ...)", 2)
def _local(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    definitions = parts_of(form.items[1], "a list of definitions")
    expansion = build(form, "let", [], *definitions, *form.items[2:])
    return Derived(form, analyzer.expression(expansion), "a let with definitions")


@special("(fluid-let ((x exp) ...) body ...)", 2)
def _fluid_let(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    bindings = bindings_of(form.items[1])
    names = distinct_names([name for name, _ in bindings])
    held = _fresh("held", form, analyzer)
    others, swaps = [], []
    for name, (target, exp) in zip(names, bindings, strict=True):
        other = _fresh(f"other-{name}", form, analyzer)
        others.append([other, exp])
        swaps.append(["let", [[held, target]], ["set!", target, other], ["set!", other, held]])
    swap = ["lambda", [], _begin(form, swaps)]
    wind = [LIBRARY["dynamic-wind"], swap, ["lambda", [], *form.items[2:]], swap]
    return Derived(form, analyzer.expression(build(form, "let", others, wind)), "swapping values")
