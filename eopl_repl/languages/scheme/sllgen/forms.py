"""SLLGEN's keywords. The rest of the package is imported when one of them is first met."""

from functools import partial

from eopl_repl.languages.scheme.datums import ListDatum
from eopl_repl.languages.scheme.environments import built_ins
from eopl_repl.languages.scheme.forms.form import Analyzer, SchemeForm, special
from eopl_repl.languages.scheme.library.table import builtin
from eopl_repl.machine.values import Value

HAS_GRAMMAR = "has a grammar"  # a key of `World.extras`


def _analyse(what: str, form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    from eopl_repl.languages.scheme.sllgen.generation import generated

    if analyzer.env:
        built_ins(analyzer.env).world.extras[HAS_GRAMMAR] = True
    return generated(form, analyzer, what)


for _what in (
    "make-define-datatypes",
    "list-define-datatypes",
    "show-define-datatypes",
    "make-string-scanner",
    "make-string-parser",
    "make-stream-parser",
):
    special(f"(sllgen:{_what} lexical-spec grammar)", 2, 2)(partial(_analyse, _what))


@builtin("sllgen:make-rep-loop", "any procedure any")
def _make_rep_loop(prompt: Value, evaluate: Value, parser: Value) -> Value:
    from eopl_repl.languages.scheme.sllgen.procedures import rep_loop

    return rep_loop(prompt, evaluate, parser)
