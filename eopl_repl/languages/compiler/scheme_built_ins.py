"""The built-in procedures of Scheme that compiled code spells out, in their commonest cases."""

from collections.abc import Mapping

from eopl_repl.languages.compiler.writing import Inline
from eopl_repl.languages.scheme.data import Promise, Record, String, Symbol, Vector
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.machine.terms import Pending, ValueOf
from eopl_repl.machine.values import Value

_KINDS = (Pending, Promise, Record, String, Symbol, ValueOf, Vector)
NAMES = {kind.__name__: kind for kind in _KINDS}

_ONE, _BOTH = (0,), (0, 1)
_PAIR = "type({0}) is Pair"
_STREAM = _PAIR + " and type({0}.cdr) is Promise"

# By their names and how many operands they have.
_INLINE = {
    **{(sign, 2): Inline(f"{{0}} {sign} {{1}}", _BOTH) for sign in [*"+-<>", "<=", ">="]},
    ("*", 2): Inline("{0} * {1}", _BOTH, grows=True),
    ("=", 2): Inline("{0} == {1}", _BOTH),
    ("square sqr", 1): Inline("{0} * {0}", _ONE, grows=True),
    ("+", 3): Inline("{0} + {1} + {2}", (0, 1, 2)),
    ("-", 1): Inline("-{0}", _ONE),
    ("quotient", 2): Inline("{0} // {1}", _BOTH, "{0} >= 0 and {1} > 0"),
    ("remainder", 2): Inline("{0} % {1}", _BOTH, "{0} >= 0 and {1} > 0"),
    ("modulo", 2): Inline("{0} % {1}", _BOTH, "{1} != 0"),
    ("1+ inc add1", 1): Inline("{0} + 1", _ONE),
    ("-1+ 1- dec sub1", 1): Inline("{0} - 1", _ONE),
    ("abs", 1): Inline("abs({0})", _ONE),
    ("zero?", 1): Inline("{0} == 0", _ONE),
    ("even?", 1): Inline("{0} % 2 == 0", _ONE),
    ("odd?", 1): Inline("{0} % 2 == 1", _ONE),
    ("not", 1): Inline("{0} is False"),
    ("eq? eqv? equal?", 2): Inline("{0} is {1}", (), "(type({0}) is Symbol or {0} is {1})"),
    ("null? empty? stream-null?", 1): Inline("{0} is NIL"),
    ("pair? cons?", 1): Inline(_PAIR),
    ("symbol?", 1): Inline("type({0}) is Symbol"),
    ("string?", 1): Inline("type({0}) is String"),
    ("number?", 1): Inline("True", (), "type({0}) is int"),
    ("cons", 2): Inline("Pair({0}, {1})"),
    ("car", 1): Inline("{0}.car", (), _PAIR),
    ("cdr rest", 1): Inline("{0}.cdr", (), _PAIR),
    ("caar", 1): Inline("{0}.car.car", (), _PAIR + " and type({0}.car) is Pair"),
    ("cdar", 1): Inline("{0}.car.cdr", (), _PAIR + " and type({0}.car) is Pair"),
    ("cadr", 1): Inline("{0}.cdr.car", (), _PAIR + " and type({0}.cdr) is Pair"),
    ("cddr", 1): Inline("{0}.cdr.cdr", (), _PAIR + " and type({0}.cdr) is Pair"),
    ("vector-ref", 2): Inline(
        "{0}.items[{1}]", (1,), "type({0}) is Vector and 0 <= {1} < len({0}.items)"
    ),
    ("stream-car", 1): Inline("{0}.car", (), _STREAM),
    ("stream-cdr", 1): Inline(
        "{0}.cdr.term", (), _STREAM + " and type({0}.cdr.term) not in (ValueOf, Pending)"
    ),
}

# For operands that are all floats.
_ON_FLOATS = {
    **{(sign, 2): Inline(f"{{0}} {sign} {{1}}") for sign in [*"+-*<>", "<=", ">="]},
    ("/", 2): Inline("{0} / {1}", (), "{1} != 0"),
    ("square sqr", 1): Inline("{0} * {0}"),
    ("abs", 1): Inline("abs({0})"),
}


def _by_procedure(table: Mapping[tuple[str, int], Inline]) -> dict[tuple[Value, int], Inline]:
    rows = table.items()
    return {(LIBRARY[name], size): one for (names, size), one in rows for name in names.split()}


INLINE, ON_FLOATS = _by_procedure(_INLINE), _by_procedure(_ON_FLOATS)
