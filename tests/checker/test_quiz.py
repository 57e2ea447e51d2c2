import io
import itertools
import re

import pytest
from fuzzing import rounds
from hypothesis import given, settings
from programs import rule_settings, wild_programs
from terminal import CTRL_C, CTRL_D, UP, Terminal

from eopl_repl.commands.translate import to_translate
from eopl_repl.render.output import Output
from eopl_repl.session.quiz import Quiz, tutor_for
from eopl_repl.session.state import Session
from eopl_repl.syntax.rows import Page
from eopl_repl.syntax.source import Source

LET = "let a = 2 in -(x,a)"


def played(program, *answers, **changes):
    """All that the quiz says, for these answers and then Ctrl-D."""
    waiting, said = list(answers), io.StringIO()

    def ask(above):
        if not waiting:
            raise EOFError
        return waiting.pop(0)

    tutor = tutor_for(Session().program(Source(program), changes), None)
    Quiz(tutor, Output(said), Page(200)).play(ask)
    return said.getvalue()


@pytest.mark.parametrize(
    "answers",
    [
        ["(value-of <<-(x,a)>> [a=2]rho0)"],
        ["= (value-of <<-(x,a)>> ρ1)"],
        ["(value-of <<-(x,a)>>\n  e) where e = [a=(num-val 2)]rho0"],
        ["=> value-of(-(x,a), [a ↦ ⎡2⎤]env)  by the let rule"],
        ["(value-of <<-(x,2)>> [a=2]p) // a is 2"],
        ["Let ρ7 = [a=2]ρ0", "(value-of <<-(x,a)>> ρ7)"],
    ],
)
def test_an_environment_may_be_written_out_named_as_in_the_trace_or_defined(answers):
    assert played(LET, *answers, "8").endswith("Done: 2 lines right, 0 wrong, 0 shown.\n")


def test_another_name_for_the_first_environment_may_stand_in_a_closure_too():
    step = "(value-of <<(f 3)>> [f=(procedure y <<x>> p0)]p0)"
    assert played("let f = proc (y) x in (f 3)", step, "10").endswith("0 wrong, 0 shown.\n")


def test_scheme_is_asked_for_by_substitution():
    said = played("(* 2 (+ 1 2))", "(* 2 3)", "6", lang="scheme")
    assert said.endswith("Done: 2 lines right, 0 wrong, 0 shown.\n")


def test_a_name_from_the_trace_is_explained_when_it_is_first_used():
    assert "where ρ1 = [a=⌈2⌉]ρ0" in played(LET, "(value-of <<-(x,a)>> rho1)")


def test_a_wrong_answer_is_marked_without_giving_the_right_one_away():
    said = played("-(x,3)", "(- 11 3)", "(- 3 10)")
    assert "(- 11 3)\n    |    ^^" in said and "swapped operands" in said
    assert "Expected" not in said
    assert said.endswith("Stopped: 0 lines right, 2 wrong, 0 shown.\n")


def test_a_wrong_answers_definitions_are_forgotten():
    said = played(LET, "(value-of <<-(x,a)>> ρ1) where ρ1 = [a=3]ρ0", "(value-of <<-(x,a)>> ρ1)")
    assert "1 line right, 1 wrong" in said


def test_the_same_line_again_earns_nothing():
    assert "0 lines right, 0 wrong" in played("-(x,3)", "(value-of <<-(x,3)>> rho0)")


def test_a_hint_gives_the_rule_and_not_the_line():
    said = played(LET, ":hint")
    assert "(value-of <<let {var = exp}* in body>> ρ)" in said
    assert "by the rule `let`." in said
    assert "[a=" not in said


def test_a_shown_line_goes_on_from_the_students_own_order_and_names():
    answer = "(- (value-of <<x>> e) 2) where e = [a=2]ρ0"
    assert "= (- 10 2)" in played(LET, answer, ":show")
    said = played(
        "let a = 1 in let b = 2 in a", "(value-of <<let b ...>> ρ2) where ρ2 = [a=1]ρ0", ":s"
    )
    assert "= (value-of <<a>> ρ3)" in said and "where ρ3 = [b=⌈2⌉]ρ2" in said


def test_a_program_that_fails_ends_at_its_error():
    assert "Done: 1 line right" in played("-(1,y)", "error")
    assert "No binding for y" in played("y", ":show", ":show")


def test_an_unreadable_answer_costs_nothing():
    assert played(LET, "(- 10", "", ":what", "8").endswith("1 line right, 0 wrong, 0 shown.\n")


@settings(max_examples=rounds(6))
@given(program=wild_programs(), rules=rule_settings())
def test_asking_for_every_line_gives_a_right_derivation(check, program, rules):
    said = played(program, *[":show"] * 30, fold=0, **rules)
    derivation = re.split(r"(?m)^(?:Error|Done|Stopped)\b", said.partition("\n\n")[2])[0]
    verdict = check(derivation, "--max-skip=0", *[f"--{k}={v}" for k, v in rules.items()])
    assert verdict["valid"], (verdict, derivation)


def test_an_answer_that_takes_too_long_to_judge_is_stopped_and_the_quiz_goes_on(monkeypatch):
    tutor, said = tutor_for(Session().program(Source("-(5,1)")), None), io.StringIO()
    monkeypatch.setattr(tutor, "answer", lambda _: any(False for _ in itertools.count()))
    answers = ["4", ":hint", ":quit"]
    Quiz(tutor, Output(said), Page(200), timeout=0.05).play(lambda _: answers.pop(0))
    assert re.search(r"(?s)Error \(limit\): Stopped after 0.05 seconds.*Rewrite", said.getvalue())


def test_a_translation_is_asked_for_by_its_own_equations():
    program = to_translate(Session(), Source("proc (y) -(x,1)"), {})
    answers = ["?", ":show", "<<%lexproc -(%lexref 2,1)>>", "<<%lexproc -(%lexref 3,1)>>"]
    said = io.StringIO()
    Quiz(tutor_for(program, None), Output(said), Page(200)).play(lambda _: answers.pop(0))
    assert "(translation-of <<-(x,1)>> (y i v x))" in said.getvalue()
    assert "value-of" not in said.getvalue()
    assert said.getvalue().endswith("Done: 1 line right, 1 wrong, 1 shown.\n")


def test_a_hint_in_lexaddr_is_about_running():
    said = played("-(x,1)", "?", lang="lexaddr")
    assert "(value-of <<-(exp1,exp2)>> ρ)" in said and "translation-of" not in said


def test_without_a_terminal_it_says_so(eopl):
    finished = eopl("quiz", "-e", LET)
    assert finished.status == 2
    assert "needs a terminal" in finished.err


def test_at_a_terminal_an_open_answer_goes_on_and_the_repl_comes_back(tmp_path):
    with Terminal(tmp_path) as terminal:

        def wait_to_be_asked():
            terminal.wait_until(lambda: terminal.before_cursor == "= ", "the question")

        terminal.wait_for_prompt()
        terminal.enter(f":quiz {LET}")
        wait_to_be_asked()
        terminal.enter("(value-of <<-(x,a)>>")
        terminal.enter("[a=2]rho0)")
        terminal.wait_for("Right.")
        wait_to_be_asked()
        terminal.send(UP)
        terminal.wait_until(lambda: terminal.text.count("[a=2]rho0)") == 2, "the line above")
        terminal.send(CTRL_C)
        wait_to_be_asked()
        terminal.send(CTRL_D)
        terminal.wait_for("Stopped: 1 line right")
        terminal.wait_for_prompt()


STORED = "let r = newref(4) in begin setref(r,9); deref(r) end"


def test_a_store_is_checked_with_its_line_or_after_it():
    begun, ending = "(value-of <<begin ...>> ρ1)", "(value-of <<deref(r)>> ρ1)"
    answers = [f"{begun} store s = [0=5]", f"{begun} store s = [0=4]", ending, "store t = [0=4]"]
    said = played(STORED, *answers, "store t = [0=9]s", "4", "9", lang="explicit-refs")
    assert "stale" in said
    assert said.endswith("Done: 3 lines right, 3 wrong, 0 shown.\n")


def test_a_shown_line_states_its_store_in_the_students_names():
    first = "(value-of <<begin ...>> ρ1) store mine = [0=4]"
    said = played(STORED, first, ":hint", ":show", ":show", ":show", lang="explicit-refs")
    assert "store σ2 = [0=⌈9⌉]mine" in said
    assert said.endswith("Done: 1 line right, 0 wrong, 3 shown.\n")


@pytest.mark.parametrize(
    ("program", "changes"),
    [
        ("let f = proc (a) -(a,a) in (f set x = 1)", {"lang": "implicit-refs", "call": "need"}),
        ("let p = pair(1,2) in setleft(p,proc (a) p)", {"lang": "mutable-pairs"}),
        ("-(letcc a in 1, try letcc b in raise 2 catch (e) letcc c in e)", {"lang": "exceptions+"}),
    ],
)
def test_the_lines_that_are_shown_with_effects_make_a_derivation(check, program, changes):
    shown = played(program, *[":show"] * 40, **changes).partition("\n\n")[2].partition("Done")[0]
    verdict = check(shown, "--max-skip=0", *[f"--{name}={to}" for name, to in changes.items()])
    assert (verdict["valid"], verdict["complete"]) == (True, True), shown
