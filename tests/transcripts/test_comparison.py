import pytest

from eopl_repl.settings import Settings
from eopl_repl.syntax.rows import Page
from eopl_repl.transcripts.comparison import agrees
from eopl_repl.transcripts.confinement import ConfinedFiles
from eopl_repl.transcripts.recording import Recorder
from eopl_repl.transcripts.replay import Replayer

DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double 2)"
NESTED = "let x = 7 in let y = 2 in let y = let x = -(x,1) in -(x,y) in -(-(x,8), y)"
PRINTING = "let f = proc (a,b) list(print(a), b, 3, 4, 5, 6, 7, 8, 9, 10) in cdr((f 1 2))"
STRINGS = '--lang scheme (define (f n) (if (= n 0) "a  b; c" (f (- n 1)))) (display "x  y") (f 1)'


@pytest.fixture
def answer(tmp_path):
    def printed(entry, width=80):
        return Replayer(Settings(), Recorder(Page(width)), ConfinedFiles(tmp_path)).answer(entry)

    return printed


@pytest.mark.parametrize("program", [DOUBLE, NESTED, PRINTING, STRINGS])
@pytest.mark.parametrize(
    "view", ["", "--detail full", "--envs inline", "--view tree", "--view tree --ascii"]
)
def test_a_trace_laid_out_for_another_width_agrees(answer, view, program):
    entry = f":trace {view} {program}"
    now = answer(entry)
    for width in (36, 60, 140):
        recorded = [line.text for line in answer(entry, width)]
        assert recorded != [line.text for line in now]
        assert agrees(recorded, now)


@pytest.mark.parametrize(
    ("entry", "old", "new"),
    [
        (":trace -(12,x)", "(- 12 10)", "(- 1 2 10)"),
        (":trace -(12,x)", "(- 12 10)", "(- 10 12)"),
        (":trace -(12,x)", "(- 12 10)", "(-12 10)"),
        (":trace -(12,x)", "; diff", "; let"),
        (":trace -(12,x)", "= ⌈2⌉", "; = ⌈3⌉"),
        (f":trace --view tree {NESTED}", "⌈4⌉  by tree", "⌈5⌉  by tree"),
        (f":trace --view tree {NESTED}", "<<-(x,y)>>", "<<-(y,x)>>"),
        (f":trace --view tree {NESTED}", "─ diff", "─ if"),
        (f":trace --view tree {NESTED}", "[x=⌈7⌉]ρ0", "[x=⌈7⌉]ρ1"),
        (":trace --view tree -(1,bee)", "for bee", "for wasp"),
        (f":trace {STRINGS}", '"a  b', '"a b'),
        (f":trace {STRINGS}", "output: x  y", "output: x y"),
        (f":run {STRINGS}", "x  y", "x y"),
        (f":run {STRINGS} (car 1)", "x  y", "x\ny"),
        ("list(1,2)", "1 2", "1  2"),
        ("-(1,bee)", "unbound", "type"),
        ("-(bee,bee)", "|   ^^^", "|       ^^^"),
        ("-(print(1),bee)", "1\nError", "Error"),
    ],
)
def test_a_change_of_substance_does_not_agree(answer, entry, old, new):
    now = answer(entry)
    text = "\n".join(line.text for line in now)
    assert old in text
    assert not agrees(text.replace(old, new, 1).split("\n"), now)


def test_a_trace_written_by_hand_agrees(answer):
    recorded = [
        "(value-of << -( 12, x ) >> ρ0) where ρ0 = [i = ⌈1⌉, v = ⌈5⌉, x = ⌈10⌉]",
        "",
        "= (- 12 ; diff",
        "     (value-of <<x>> ρ0))",
        "= (- 12 10)",
        "  ; apply-env:",
        "  ; x in ρ0",
        "= ⌈2⌉ ; -",
    ]
    assert agrees(recorded, answer(":trace -(12,x)"))
