"""Sections 3.6 and 3.7, worked by hand. The initial environment is (i v x), with 1, 5 and 10."""

import re

import pytest
from fuzzing import rounds
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from programs import programs

LEXADDR = "--lang=lexaddr"
LET = "(value-of <<%let 2 in %lexref 1>> ρ0)\n"
PROC = "(translation-of <<proc (y) x>> senv0)\n"
DETAILS = st.sampled_from(["--detail=lecture", "--detail=full"])


@pytest.mark.parametrize(
    "text",
    [
        LET + "= (value-of <<%lexref 1>> (2 1 5 10))\n= 1",
        LET + "= (value-of <<%lexref 1>> (extend-nameless-env 2 ρ0))\n= 1",
        LET + "= (apply-nameless-env ρ1 1) where ρ1 = (2, 1, 5, 10)\n= 1",
        LET + "= (value-of <<%lexref 1>> [2,1,5,10])\n= 1",
        LET + "= (value-of <<%lexref 1>> [2]ρ0)\n= 1",
        LET + "= (value-of <<%lexref 1>> [(value-of <<2>> ρ0)]ρ0)\n= 1",
        "(value-of <<%let 2 in %lexref 0>> [])\n= (value-of <<%lexref 0>> [2])\n= 2",
        "(value-of <<%lexref 1>> [7][8,9]ρ0) = 8",
        PROC + "= (nameless-proc-exp (translation-of <<x>> [y]senv0))\n= <<%lexproc %lexref 3>>",
        "(translation-of <<x>> [y,x]) = <<%lexref 1>>",
        "(value-of <<-(%lexref 0,%lexref 1)>> (7 3)) = 4",
        "(apply-procedure (procedure <<%lexref 1>> (7)) 3)\n= (value-of <<%lexref 1>> (3 7))\n= 7",
        "(value-of <<%let 2 in %let 3 in %lexref 1>> ρ0)\n"
        "= (value-of <<%let 3 in ...>> (2 1 5 10))\n= 2",
        PROC + "= <<%lexproc %lexref 3>>",
        "(translation-of <<-(1,x)>> (init-senv))\n"
        "= (diff-exp (const-exp 1) (translation-of <<x>> (i v x)))\n"
        "= (diff-exp (const-exp 1) (nameless-var-exp 2))",
        PROC + "= (nameless-proc-exp (translation-of <<x>> (extend-senv y senv0)))\n"
        "= <<%lexproc %lexref 3>>",
        "(translation-of <<let x = x in x>> (y x)) = <<%let %lexref 1 in %lexref 0>>",
    ],
)
def test_a_right_derivation(check, text):
    verdict = check(text, LEXADDR)
    assert verdict["valid"] and verdict["complete"], verdict["message"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LET + "= (value-of <<%lexref 1>> (1 5 10 2))", "where ρ1 = (⌈2⌉ ⌈1⌉ ⌈5⌉ ⌈10⌉)"),
        (LET + "= (value-of <<%lexref 1>> (extend-nameless-env 3 ρ0))", "Expected"),
        (LET + "= (value-of <<%lexref 1>> [3]ρ0)", "Expected"),
        (LET + "= (value-of <<%lexref 1>> [2])", "Expected"),
        (LET + "= (value-of <<%lexref 1>> [1,5,10,2])", "Expected ⌈2⌉"),
        (LET + "= (value-of <<%lexref 1>> [y=2]ρ0)", "an environment is a list"),
        ("(value-of <<%let 2 in %let 3 in 1>> ())\n= (value-of <<%let 4 ...>> (2))", "%let 3"),
        (PROC + "= (nameless-proc-exp (const-exp 3))", "Expected"),
        (PROC + "= (nameless-proc-exp (nameless-var-exp 2))", "Expected ⌈3⌉"),
        (LET + "= 2", "Expected ⌈1⌉"),
        (PROC + "= <<%lexproc %lexref 2>>", "Expected <<%lexproc %lexref 3>>"),
        (PROC + "= (nameless-proc-exp (translation-of <<x>> (i v x y)))", "Expected (y i v x)"),
        ("(translation-of <<z>> (y))\n= <<%lexref 1>>", "No binding for z"),
    ],
)
def test_a_wrong_step(check, text, said):
    verdict = check(text, LEXADDR)
    assert (verdict["valid"], verdict["line"], verdict["error"]) == (False, 2, None)
    assert said in verdict["message"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("(value-of <<let y = 2 in y>> ρ0) = 2", "only once it is translated"),
        ("(value-of <<%lexref 0>> [x=1]) = 1", "Expected a list of values"),
        ("(translation-of <<x>> ρ0) = <<%lexref 2>>", "Expected a list of names"),
    ],
)
def test_names_and_values_are_not_mixed(check, text, said):
    error = check(text, LEXADDR)["error"]
    assert error["kind"] == "syntax" and said in error["message"]


def test_a_translation_needs_no_language(check):
    assert check(PROC + "= <<%lexproc %lexref 3>>")["valid"]


def test_a_set_program_may_be_translated_or_run(check, tmp_path):
    (path := tmp_path / "set.let").write_text("proc (y) x")
    flags = (LEXADDR, f"--program={path}")
    assert check(PROC + "= <<%lexproc %lexref 3>>", *flags)["valid"]
    assert check("(value-of <<%lexproc %lexref 3>> ρ0)", *flags)["valid"]
    assert not check("(translation-of <<proc (y) v>> (i v x))", *flags)["valid"]


@st.composite
def derived(draw):
    """The command that derives something of a program, and the detail."""
    command = draw(st.sampled_from([("trace",), ("translate", "--view=chain")]))
    return (*command, LEXADDR, "--max-lines=0", "-e", draw(programs("proc"))), draw(DETAILS)


@settings(max_examples=rounds(6))
@given(case=derived())
def test_every_chain_is_valid_and_skips_nothing(eopl, check, case):
    chain = eopl(*case[0], case[1])
    assume(chain.out)
    verdict = check(chain.out, LEXADDR, "--max-skip=0", case[1])
    assert verdict["valid"], (verdict, chain.out)
    assert verdict["complete"] == (chain.status == 0)


@settings(max_examples=rounds(4))
@given(case=derived(), data=st.data())
def test_a_changed_address_is_refused(eopl, check, case, data):
    first, sign, rest = re.sub(";.*", "", eopl(*case[0], case[1]).out).partition("\n=")
    addresses = list(re.finditer(r"%lexref ([0-9]+)", rest))
    assume(addresses)
    start, end = data.draw(st.sampled_from(addresses)).span(1)
    assert not check(f"{first}{sign}{rest[:start]}99{rest[end:]}", LEXADDR)["valid"]


def test_a_nameless_program_is_not_lost_as_a_remark(eopl):
    finished = eopl("check", "-", stdin=PROC + "= %lexproc %lexref 3\n")
    assert finished.status == 1 and "between << and >>" in finished.err
