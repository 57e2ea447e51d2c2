"""Chains of `value-of/k` and `apply-cont`, as the tracer, the book and students write them."""

import re

import pytest
from fuzzing import rounds
from hypothesis import given, settings
from hypothesis import strategies as st
from programs import (
    CALLS,
    STATE,
    programs,
    programs_with_effects,
    programs_with_jumps,
    rule_settings,
)

from tests.checker.test_quiz import played

FIRST = "(value-of/k <<-(-(44,11),3)>> ρ0 (end-cont))\n"
BOOK = """
(value-of/k
  <<-(-(44,11),3)>>
  ρ0
  #(struct:end-cont))
= start on the first operand
(value-of/k
  <<-(44,11)>>
  ρ0
  #(struct:diff1-cont <<3>> ρ0
     #(struct:end-cont)))
= let the next operand have its turn (the second)
(value-of/k #(struct:const-exp 11) ρ0
  #(struct:diff2-cont #(struct:num-val 44) #(struct:diff1-cont ...)))
= 44-11 is 33, pass that on
(apply-cont
  #(struct:diff1-cont <<3>> ρ0 #(struct:end-cont))
  (num-val 33))
= #(struct:num-val 30)
"""
NAMED = """
Let ρ = [a=0]
(value-of/k <<if zero?(a) then 1 else 2>> ρ cont)
= (value-of/k <<zero?(a)>> ρ k1)
  where k1 = (test-cont <<1>> <<2>> ρ cont)
= (value-of/k a ρ k2) where k2 = (zero1-cont k1)
= (apply-cont k1 (bool-val #t))
= (apply-cont cont 1)
= 1
"""
UNWOUND = """
(value-of/k <<let lst = list(2,3) in try -(raise 99, 1) catch (x) -1>> ρ0 #(struct:end-cont))
= execute the body of the let
(value-of/k <<try -(raise 99, 1) catch (x) -1>>
  ((lst #(struct:list-val (#(struct:num-val 2) #(struct:num-val 3)))) (i ...) ... (x 10))
  #(struct:end-cont))
...
= (apply-handler #(struct:num-val 99) #(struct:try-cont x <<-1>> ρ_lst=(2 3) #(struct:end-cont)))
= (value-of/k #(struct:const-exp -1) ((x #(struct:num-val 99)) ρ_lst=(2 3) ...) #(struct:end-cont))
End of computation.
(num-val -1)
"""
HURRIED = """
value-of/k <<letrec f(a) = a in if zero?(x) then 1 else 2>> p end-cont
= letting p1 be (extend-env-rec f a <<a>> p)
value-of/k <<x>> p1 (unop-arg-cont zero? (if-cont 1 2 p1 end-cont))
= (if #f (value-of/k <<1>> p1 end-cont) (value-of/k <<2>> p1 end-cont))
= apply-cont k 2 where k = end-cont
= 2
"""
UNQUOTED = """value-of/k(-(x,-(v,2)), env, end-cont())
= value-of/k(x, env, diff1-cont(-(v,2), env, end-cont))
(apply-cont #(struct:diff1-cont #(struct:diff-exp <<v>> #(struct:const-exp 2)) env end-cont) 10)
apply-cont end-cont 7
7
"""
CALL = "(value-of/k <<let f = proc (y) y in -((f 1),2)>> ρ0 (end-cont))\n"
TRY = "(value-of/k <<let k = 1 in try let k = 50 in raise 3 catch (e) -(e,k)>> ρ0 (end-cont))\n"
MAX = "(value-of <<max(exp1, exp2)>> ρ) = ⌈(max ⌊(value-of <<exp1>> ρ)⌋ ⌊(value-of <<exp2>> ρ)⌋)⌉"
QUICK = settings(max_examples=rounds(6))


@pytest.mark.parametrize(
    ("text", "steps"), [(BOOK, 4), (NAMED, 5), (UNWOUND, 4), (HURRIED, 4), (UNQUOTED, 4)]
)
def test_the_books_spellings_and_named_continuations(check, text, steps):
    verdict = check(text, "--lang", "exceptions")
    assert (verdict["valid"], verdict["complete"], verdict["steps"]) == (True, True, steps)


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        (UNWOUND, "<<-1>> ρ_lst=(2 3)", "<<-1>> ρ_lst=(3)"),
        (UNWOUND, "(x #(struct:num-val 99)) ", ""),
        (UNWOUND, "(x 10))", "(v 5))"),
        (UNWOUND, "(i ...) ... (x 10)", "(i 1) ρ0"),
        (UNWOUND, "(num-val -1)", "(num-val 99)"),
        (HURRIED, "zero? (if", "car (if"),
        (HURRIED, "(if #f", "(if #t"),
        (HURRIED, "<<1>> p1 end-cont", "<<1>> p end-cont"),
        (HURRIED, "<<2>> p1 end-cont", "<<2>> p1 (zero1-cont end-cont)"),
        (HURRIED, "k 2", "k 1"),
        (UNQUOTED, "diff1-cont(-(v,2)", "diff1-cont(-(2,v)"),
        (UNQUOTED, "exp 2", "exp 3"),
        (UNQUOTED, "end-cont 7", "end-cont 8"),
    ],
)
def test_a_spelling_excuses_no_fault(check, text, right, wrong):
    verdict = check(text.replace(right, wrong), "--lang", "exceptions")
    assert not verdict["valid"]
    signed = [found.start() for found in re.finditer(r"(?m)^=(?= [a-z]+ [a-z])", text)]
    row = text.count("\n", 0, text.index(right)) + 1
    assert verdict["line"] in {row, *(text.count("\n", 0, at) + 1 for at in signed)}  # or its ='s


@pytest.mark.parametrize("end", ['(error "uncaught exception")', "uncaught exception", "error"])
def test_an_unwinding_may_end_as_its_equation_does(check, end):
    text = f"(value-of/k <<{{}} 3>> ρ0 (end-cont))\n= {end}"
    programs = [text.format(form) for form in ("raise", "try raise 1 catch (e)")]
    assert [check(one, "--lang", "exceptions")["valid"] for one in programs] == [True, False]


def test_a_value_may_stand_as_its_equation_gives_it(check):
    text = """(value-of-program <<-(x,1)>>)
    = (value-of/k <<-(x,1)>> (init-env) (end-cont))
    = (apply-cont (diff1-cont <<1>> ρ0 (end-cont)) (apply-env ρ0 x))
    = (apply-cont (end-cont) (num-val (- 10 {})))
    = 9"""
    assert [check(text.format(n))["line"] for n in (1, 2)] == [None, 4]


@pytest.mark.parametrize(
    "step", ["so we get (apply-cont (end-cont) 31)", "apply-cont end-cont 31", "(num-val 31)"]
)
def test_words_beside_a_sign_hide_no_step(check, step):
    assert not check(f"{FIRST}= {step}\n30")["valid"]


def test_words_beside_a_sign_are_listed(check):
    assert check(BOOK)["passed_over"] == [6, 12, 15]


def test_each_notation_in_a_file_has_its_own_judge(check):
    verdict = check(f"(value-of <<x>> ρ0)\n= 10\n{NAMED}\n(value-of <<v>> ρ0)\n= 5\n{BOOK}")
    assert [one["steps"] for one in verdict["derivations"] if one["valid"]] == [1, 5, 1, 4]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (FIRST + "= (value-of/k <<44>> ρ0 (diff1-cont <<11>> ρ0 (end-cont)))", "dropped a frame"),
        (FIRST + "= (apply-cont (end-cont) 33)", "dropped a frame"),
        (
            CALL + "= (value-of/k <<y>> [y=1]ρ0 (return-cont (diff1-cont <<2>> ρ1 (end-cont))))"
            " where ρ1 = [f=(procedure y <<y>> ρ0)]ρ0",
            "added a frame for a tail call",
        ),
        (TRY + "= (value-of/k <<-(e,k)>> [e=3][k=50][k=1]ρ0 (end-cont))", "raiser's environment"),
        (FIRST + "= (value-of/k <<-(44,11)>> ρ0 (diff2-cont <<3>> ρ0 (end-cont)))", "(diff1-cont"),
        (FIRST + "= (value-of/k <<-(44,11)>> ρ0 (diff1-cont ρ0 <<3>> (end-cont)))", "<<3>>"),
        (FIRST + "= (value-of/k <<3>> ρ0 (diff2-cont 34 (end-cont)))", "Expected ⌈33⌉"),
        (FIRST + "= (value-of/k <<3>> ρ0 (diff1-cont <<-(44,11)>> ρ0 (end-cont)))", "diff2-cont"),
        (FIRST + "= (value-of/k <<44>> ρ0 {3 more pending: (end-cont)})", "2 frames"),
        (FIRST + "= (value-of <<-(-(44,11),3)>> ρ0)", "No rule gives this"),
        (FIRST + "= (apply-cont 30 (end-cont))", "(apply-cont cont val)"),
        (TRY + "= (value-of/k <<-(e,k)>> [e=3][k=1]ρ0 (try-cont ...))", "0 frames"),
        (
            TRY + "= (value-of/k <<-(e,k)>> [e=3][k=1]ρ0 (try-cont e <<-(e,k)>> ρ0 (end-cont)))",
            "kept the try-cont",
        ),
        (FIRST + "= 31", "Expected ⌈30⌉"),
        (FIRST + "= error", "no error"),
        (FIRST + "= (apply-cont k 30) where k = (zero1-cont k)", "defined by itself"),
        (FIRST + "= (apply-cont k 30)", "k is never defined"),
        ("(value-of/k <<raise 1>> ρ0 (end-cont))\n= 1", "Uncaught"),
    ],
)
def test_a_wrong_step_is_named(check, text, said):
    verdict = check(text, "--lang", "exceptions")
    assert (verdict["valid"], verdict["line"]) == (False, 2)
    assert said in verdict["message"]


def test_a_step_may_not_go_back_or_skip_too_much(check):
    last = "= (apply-cont (end-cont) 30)\n"
    assert check(f"{FIRST}{last}= {FIRST}")["line"] == 3
    assert check(FIRST + last)["jump"] == {"line": 2, "skipped": 8}
    assert not check(FIRST + last, "--max-skip", 7)["valid"]


def test_a_slip_is_pointed_out_where_the_run_has_no_end(check):
    text = "(value-of/k <<letrec f(n) = (f n) in (f 1)>> ρ0 k)\n= (value-of/k <<(f 1)>> ρ0 k)"
    verdict = check(text, "--max-steps", 300)
    assert not verdict["valid"]
    assert "Expected (extend-env-rec f n" in " ".join(verdict["message"].split())


@pytest.mark.parametrize("body", ["(f n)", "-((f n),1)"])
@pytest.mark.parametrize("step", ["(value-of/k <<(f 2)>> ρ0 k)", "1", "error"])
def test_a_step_that_a_loop_never_comes_to_is_wrong(check, body, step):
    verdict = check(f"(value-of/k <<letrec f(n) = {body} in (f 1)>> ρ0 k)\n= {step}")
    assert (verdict["valid"], verdict["line"], verdict["error"]) == (False, 2, None)


def test_a_late_round_of_a_loop_is_still_found(check):
    first = "(value-of/k <<letrec f(n) = zero?((f n)) in (f 1)>> ρ0 k)\n"
    env = "(extend-env-rec f n <<zero?((f n))>> ρ0)"
    assert check(
        f"{first}= (value-of/k n [n=1]{env} (rand-cont ... {'(zero1-cont ' * 60}k{')' * 62}"
    )["valid"]


def test_a_chain_that_begins_in_any_continuation_ends_in_it(check):
    first = "(value-of/k <<-(x,1)>> ρ0 cont0)\n"
    assert check(first + "= (apply-cont cont0 9)")["complete"]
    assert not check(first + "= (apply-cont (diff2-cont 10 cont0) 1)")["complete"]


def test_a_wrong_line_is_taken_for_a_step_and_not_for_the_line_above(check):
    above = "= (apply-cont (diff1-cont <<3>> ρ0 (end-cont)) 33)\n"
    assert (
        "`const`" in check(f"{FIRST}{above}= (apply-cont (diff2-cont 3 (end-cont)) 33)")["message"]
    )


def test_a_quiz_takes_a_name_for_the_first_continuation():
    answers = "(value-of <<x>> ρ0)", "(value-of/k <<x>> p (diff1-cont <<1>> p cont))"
    said = played("-(x,1)", *answers, "(apply-cont cont 9)", "9", style="continuations")
    assert "(value-of/k <<exp>> ρ cont)" in said
    assert said.endswith("Done: 3 lines right, 1 wrong, 0 shown.\n")


def test_a_store_is_checked_where_it_is_given(check):
    text = "(value-of/k <<set x = 3>> ρ0 k)\n= (apply-cont k 27)\nstore σ1 = [2={}]σ0"
    assert [check(text.format(n), "--lang", "implicit-refs")["valid"] for n in (3, 4)] == [
        True,
        False,
    ]


@st.composite
def assignments(draw):
    """A program, and the flags that it runs under."""
    flags = {"detail": draw(st.sampled_from(["lecture", "full"]))}
    lang = draw(st.sampled_from(["exceptions+", "letrec+", "exceptions", *STATE[1::2]]))
    if lang in STATE:
        program = draw(programs_with_effects(lang, 2))
        flags |= {} if lang.startswith("explicit") else {"call": draw(st.sampled_from(CALLS))}
    elif lang == "letrec+":
        program, flags = draw(programs(lang, 2)), flags | draw(rule_settings())
    else:
        program = draw(programs_with_jumps(lang, 3))
    return program, ["--lang", lang, *[f"--{name}={value}" for name, value in flags.items()]]


def traced(eopl, program, flags, *more):
    words = ("trace", "--style", "continuations", "--max-lines", 0, "--max-steps", 400)
    return eopl(*words, *flags, *more, "-e", program)


@QUICK
@given(assignments(), st.sampled_from([(), ("--ascii",), ("--fold", 1), ("--envs", "inline")]))
def test_every_chain_of_the_tracers_is_accepted(eopl, check, assignment, look):
    chain = traced(eopl, *assignment, *look)
    verdict = check(chain.out, *assignment[1])
    assert verdict["valid"], verdict["message"]
    assert (verdict["complete"], verdict["jump"]) == (chain.status == 0, None)
    assert verdict["steps"] == chain.out.count("\n= ")


@pytest.mark.parametrize(
    ("lang", "program"),
    [
        ("lexaddr", "(proc (y) -(y,x) 2)"),
        ("lc", "((lambda (x) x) (lambda (y) y))"),
        ("prefix", "(- - 3 2 4)"),
        ("checked", "(proc (y : int) zero?(y) 1)"),
        ("letrec", "-(max(1, -(x,v)), 2)"),
    ],
)
def test_so_is_a_chain_of_any_other_language(eopl, check, tmp_path, lang, program):
    (rules := tmp_path / "max.rules").write_text(MAX)
    flags = ["--lang", lang, *["--rules", rules] * ("max" in program)]
    verdict = check(traced(eopl, program, flags).out, *flags, "--max-skip", 0)
    assert (verdict["valid"], verdict["complete"]) == (True, True)


@QUICK
@given(assignments(), st.data())
def test_no_chain_with_a_changed_line_is_accepted(eopl, check, assignment, data):
    """No run has the number 987, or a frame around the last."""
    text = traced(eopl, *assignment, "--width", 10_000, "--fold", 0).out
    steps = re.finditer(r"(?m)^= .*?(?=  +; |$)", text)
    places = [
        (step.start() + found.start(), step.start() + found.end())
        for step in steps
        for found in re.finditer(r"⌈-?\d+⌉|\(end-cont\)", step[0])
    ]
    start, end = data.draw(st.sampled_from(places))
    wrong = "⌈987⌉" if text[start] == "⌈" else "(zero1-cont (zero1-cont (end-cont)))"
    verdict = check(text[:start] + wrong + text[end:], *assignment[1])
    assert (verdict["valid"], verdict["line"]) == (False, text.count("\n", 0, start) + 1)


def test_a_quiz_judges_hints_and_shows():
    said = played(
        "let a = 2 in -(x,a)",
        "(value-of/k <<2>> rho0 (end-cont))",
        "(value-of/k <<2>> rho0 k) where k = #(struct:let-exp-cont a <<-(x,a)>> rho0 (end-cont))",
        "(apply-cont k 2)",
        ":hint",
        ":show",
        "(value-of/k <<a>> rho1 (diff2-cont 10 (end-cont)))",
        "8",
        style="continuations",
    )
    assert "dropped a frame" in said
    assert "(value-of/k <<body>> [var=val1]ρ cont)" in said
    assert re.search(r"= \(value-of/k <<-\(x,a\)>> ρ1 \(end-cont\)\) +; let-exp-cont\n", said)
    assert said.endswith("Done: 4 lines right, 1 wrong, 1 shown.\n")


def test_a_quiz_shows_the_store_of_the_time():
    said = played(
        "begin set x = -(x,1); x end", *[":show"] * 12, style="continuations", lang="implicit-refs"
    )
    assert "store σ1 = [2=⌈9⌉]σ0" in said
    assert "= (apply-cont (end-cont) ⌈9⌉)" in said


def test_a_shown_reason_is_in_the_students_names():
    program, line = "let a = 3 in a", "(value-of/k <<a>> {} (end-cont))"
    own = played(
        program, line.format("mine") + " where mine = [a=3]ρ0", ":show", style="continuations"
    )
    assert "; var: a in mine" in own
    inline = played(program, line.format("[a=3]ρ0"), ":show", style="continuations")
    assert "; var: a in ρ1\n    where ρ1 = [a=⌈3⌉]ρ0" in inline


@pytest.mark.parametrize(
    ("program", "changes"),
    [
        ("let a = 2 in (proc (y) -(y,y) set a = 1)", {"lang": "implicit-refs", "call": "need"}),
        (
            "let a = 2 in -(letcc b in a, try raise 2 catch (e) letcc c in e)",
            {"lang": "exceptions+"},
        ),
    ],
)
def test_the_lines_that_are_shown_make_a_chain(check, program, changes):
    said = played(program, *[":show"] * 40, style="continuations", **changes)
    shown = said.partition("\n\n")[2].partition("Done")[0]
    verdict = check(shown, "--max-skip=0", *[f"--{name}={to}" for name, to in changes.items()])
    assert (verdict["valid"], verdict["complete"]) == (True, True), shown
