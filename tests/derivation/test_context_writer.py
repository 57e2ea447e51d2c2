"""A line made from stencils is the line that is written afresh, in whatever order lines come."""

import random

import pytest

from eopl_repl.derivation.notation import Notation
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.value_of.context_writer import ContextWriter
from eopl_repl.derivation.value_of.focus import marked_middle, marked_term
from eopl_repl.derivation.value_of.lines import lines_of
from eopl_repl.session.state import Session
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.source import Source

PROGRAMS = [
    ("letrec", "letrec f(x) = if zero?(x) then 0 else -((f -(x,1)), x) in (f 4)"),
    ("letrec+", "let* a = 1 b = car(list(a, minus(-(a, let c = 2 in c)))) in cons(b, emptylist)"),
    ("explicit-refs", "let r = newref(1) in -(deref(r), -(0, begin setref(r, 5); deref(r) end))"),
    # The pair waits in an outer frame while it is changed.
    ("scheme", "(define p (list 1)) (list p (+ 1 (+ 2 (begin (set-car! p 9) (* 3 (+ 4 5))))))"),
    ("scheme", f"(list {'1 ' * 45} (+ 1 (* 2 (- ((lambda (x) x) 3)))) {'2 ' * 45})"),
]


@pytest.mark.parametrize("detail", ["lecture", "full"])
@pytest.mark.parametrize(("lang", "text"), PROGRAMS)
def test_filled_stencils_are_the_term_written_afresh(lang, text, detail):
    with Run(Session().program(Source(text), {"lang": lang, "detail": detail})) as run:
        notation = Notation(run.language, run.settings)
        surroundings = ContextWriter(notation)
        lines = [line for line in lines_of(run) if marked_middle(line, run.settings)[1]]
        assert lines
        for line in lines + random.Random(0).sample(lines, len(lines)):
            run.travel(line.moment)
            whole = notation.doc(marked_term(line, run.settings)[0])
            expected = lay_out(whole, 50), notation.mentioned
            term, links, _ = marked_middle(line, run.settings)
            filled = surroundings.doc(term, links, line.moment.changes)
            assert (lay_out(filled, 50), notation.mentioned) == expected
