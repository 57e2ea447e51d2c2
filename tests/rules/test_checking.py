"""The checker and the quiz know what a rules file declares."""

import io
from pathlib import Path

import pytest
from declared import ANSWERS, CPS, OWN_CONTINUATIONS, QUOTED, SPAN, WALK

from eopl_repl.render.output import Output
from eopl_repl.session.quiz import Quiz, tutor_for
from eopl_repl.session.state import Session
from eopl_repl.settings import RulesFile
from eopl_repl.syntax.rows import Page
from eopl_repl.syntax.source import Source

LOOP = "var n; {n = 1; while not(zero?(n)) {print n; n = -(n,1)}}"
QUEUES = (Path(__file__).parent / "exercises" / "queues.rules").read_text(encoding="utf-8")
# No derivation can quote the keyword >>, or tell a helper named value-of/k from the style's own.
EXAMPLES = [
    *[(row[0], row[1], "letrec+") for row in ANSWERS if row[0] not in (QUOTED, OWN_CONTINUATIONS)],
    (QUEUES, "let q = push(empty-queue(),1) in peek(q)", "letrec+"),
    ("", LOOP, "statements"),
    ("", "let a = 1 b = 2 in begin set b = x; -(a,b) end", "lexaddr+"),
]


@pytest.mark.parametrize(("text", "program", "lang"), EXAMPLES)
def test_our_own_trace_is_right(eopl, rules, verdict, text, program, lang):
    given = ["--rules", rules(text), "--lang", lang]
    views = ["", "--detail full", "--style continuations"]
    if text != CPS:  # Its tree has rows that begin with dots, which are not read.
        views.append("--view tree")
    for view in views:
        trace = eopl("trace", *given, *view.split(), "--max-lines", 0, "-e", program)
        found = verdict(trace.out, *given)
        assert found["verdict"] == "right", (view, found["message"])


@pytest.mark.parametrize(
    ("program", "flags"),
    [("letrec f(a,b) = +(a,x) in f", []), ("%let 1 in #0", ["--to", "named"])],
)
def test_our_own_translation_is_right(eopl, verdict, program, flags):
    chain = eopl("translate", "--view", "chain", "--max-lines", 0, *flags, "-e", program)
    assert verdict(chain.out)["verdict"] == "right"


@pytest.mark.parametrize(
    ("text", "written", "right", "wrong"),
    [
        (SPAN, "(value-of <<span(3,x)>> ρ0)\n= (span-val 3 {})", "10", "11"),
        (SPAN, "(value-of <<width(s)>> [s=(span-val 2 9)]ρ0)\n= {}", "7", "9"),
        (SPAN, "(width-of (span-val 2 9))\n= (- 9 {})\n= 7", "2", "3"),
        (WALK, "(rise-of <<twice up 3>>)\n= (* 2 (rise-of <<up {}>>))\n= 6", "3", "4"),
        (WALK, "(rise-of <<up 3>>) = {}\n-----\n(rise-of <<twice up 3>>) = 6", "3", "2"),
    ],
)
def test_a_slip_is_found(rules, verdict, text, written, right, wrong):
    for filled, expected in ((right, "right"), (wrong, "wrong")):
        found = verdict(written.format(filled), "--rules", rules(text))
        assert found["verdict"] == expected, found["message"]


@pytest.mark.parametrize(("held", "expected"), [(9, "right"), (10, "wrong")])
def test_a_statement_gives_a_store(verdict, held, expected):
    written = f"(result-of <<x = -(x,1)>> ρ0 σ0) = σ1\n  where σ1 = [2={held}]σ0"
    assert verdict(written, "--lang", "statements")["verdict"] == expected


def played(text, program, lang, *answers):
    waiting, said = iter([*answers, ":quit"]), io.StringIO()
    changes = {"lang": lang, "rules": RulesFile("ours.rules", text), "fold": 0}
    tutor = tutor_for(Session().program(Source(program), changes), None)
    Quiz(tutor, Output(said), Page(200)).play(lambda above: next(waiting))
    return said.getvalue()


@pytest.mark.parametrize(
    ("text", "program", "lang", "wrong", "right"),
    [
        (SPAN, "let s = span(3,x) in s", "letrec+", "(span-val 3 11)", "(span-val 3 10)"),
        ("", "{x = 1; print x}", "statements", "(result-of <<x = 2>> ρ0)", "(void)"),
    ],
)
def test_the_quiz_judges_an_answer(text, program, lang, wrong, right):
    said = played(text, program, lang, wrong, ":hint", ":show", right)
    assert said.endswith("1 line right, 1 wrong, 1 shown.\n")


def test_the_lines_that_the_quiz_shows_are_a_right_derivation(verdict):
    said = played("", LOOP, "statements", *[":show"] * 60)
    derivation = said.partition("\n\n")[2].partition("\nDone")[0]
    assert verdict(derivation, "--lang", "statements")["verdict"] == "right"
