"""The variants of the book's `expval`, as a derivation writes them."""

from eopl_repl.machine.shapes import Kind

NUM = Kind("num-val", "expval->num", "alone", brackets=True)
BOOL = Kind("bool-val", "expval->bool", "alone")
PROC = Kind("proc-val", "expval->proc", "never")
LIST = Kind("list-val", "expval->list", "always")
REF = Kind("ref-val", "expval->ref", "alone")
MUTPAIR = Kind("mutpair-val", "expval->mutpair", "never")
ARRAY = Kind("array-val", "expval->array", "never")
CONT = Kind("cont-val", "expval->cont", "always")
THUNK = Kind("a-thunk", "force", "never")  # no expval, though a location can hold one

NOUNS = {
    NUM: "number",
    BOOL: "boolean",
    PROC: "procedure",
    LIST: "list",
    REF: "reference",
    MUTPAIR: "mutable pair",
    ARRAY: "array",
    CONT: "continuation",
}
CONSTRUCTORS = {kind.constructor: kind for kind in NOUNS}
EXTRACTORS = {kind.extractor: kind for kind in NOUNS}
