"""The functions of the equations that compiled code spells out, in their commonest cases."""

from eopl_repl.languages.compiler.writing import Inline
from eopl_repl.rules.runtime.kinds import BOOL, LIST, NUM, PROC, REF
from eopl_repl.rules.runtime.primitives import FUNCTIONS, RulePrimitive
from eopl_repl.rules.runtime.store_primitives import STORE_FUNCTIONS

_ONE, _BOTH = (0,), (0, 1)

# What an extractor lets through as it is.
IS_OF_KIND = {
    None: "True",
    NUM: "type({0}) is int",
    BOOL: "type({0}) is bool",
    PROC: "type({0}) is Closure",
    LIST: "(type({0}) is Pair or {0} is NIL)",
    REF: "type({0}) is Location",
}

# By their names and how many operands they have.
_INLINE = {
    **{(sign, 2): Inline(f"{{0}} {sign} {{1}}", _BOTH) for sign in [*"+-<>", "<=", ">="]},
    ("*", 2): Inline("{0} * {1}", _BOTH, grows=True),
    ("=", 2): Inline("{0} == {1}", _BOTH),
    ("-", 1): Inline("-{0}", _ONE),
    ("quotient", 2): Inline("{0} // {1}", _BOTH, "{0} >= 0 and {1} > 0"),
    ("zero?", 1): Inline("{0} == 0", (), "type({0}) is int"),
    ("not", 1): Inline("not {0}"),
    ("null?", 1): Inline("{0} is NIL"),
    ("cons", 2): Inline("Pair({0}, {1})"),
    ("car", 1): Inline("{0}.car", (), "type({0}) is Pair"),
    ("cdr", 1): Inline("{0}.cdr", (), "type({0}) is Pair"),
    ("deref", 1): Inline("{0}.content"),
}

INLINE: dict[tuple[RulePrimitive, int], Inline] = {
    ((FUNCTIONS | STORE_FUNCTIONS)[name], size): inline for (name, size), inline in _INLINE.items()
}
