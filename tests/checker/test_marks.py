"""Each line's mark, what is judged after a slip, and what an instructor may demand."""

from pathlib import Path

import pytest

import eopl_repl
from eopl_repl import UsageError

DIFF = "(value-of <<-(-(x,1), -(v,2))>> ρ0)"
K = "(end-cont)"
SQUARE = "#lang scheme\n(define (square x) (* x x))\n"
BAR = "-" * 40


def marks(text, lang=None, **options):
    return " ".join(one["mark"] for one in eopl_repl.check(text, lang, **options).marks)


AFTER_A_SLIP = {
    "value-of": f"{DIFF}\n= (- (- 10 1) (- 6 2))\n= (- 9 4)\n= 5",
    "an environment": (
        "(value-of <<let a = 2 in -(x,a)>> ρ0)\n= (value-of <<-(x,a)>> [a=3]ρ0)\n= (- 10 3)\n= 7"
    ),
    "continuations": (
        f"(value-of/k <<-(x,3)>> ρ0 {K})\n= (apply-cont (diff1-cont <<3>> ρ0 {K}) 11)\n"
        f"= (apply-cont (diff2-cont 11 {K}) 3)\n= 8"
    ),
    "substitution": "let a = 2 in -(9,a)\n= -(9,3)\n= -(9,3)\n= 6",
    "a truth value": "if zero?(0) then -(9,2) else 1\n= if true then -(9,3) else 1\n= -(9,3)\n= 6",
}


@pytest.mark.parametrize("text", AFTER_A_SLIP.values(), ids=AFTER_A_SLIP)
def test_work_that_follows_from_a_slip_is_right(text):
    assert marks(text, "letrec") == "given wrong right right"


def test_each_of_several_slips_is_found(eopl):
    text = f"{DIFF}\n= (- (- 10 1) (- 6 2))\n= (- 9 4)\n= 6"
    assert marks(text) == "given wrong right wrong"
    said = eopl("check", "-", stdin=text).out
    assert said.startswith("Line 2: ") and "line 4: This does not follow" in said


def test_a_conclusion_that_follows_from_a_false_premise_is_right():
    premises = "(value-of <<x>> ρ0) = 11\n(value-of <<3>> ρ0) = 3"
    assert marks(f"{premises}\n{BAR}\n(value-of <<-(x,3)>> ρ0) = 8").split()[::3] == [
        "wrong",
        "right",
    ]


def test_every_row_but_an_empty_one_or_the_rest_of_a_term_has_a_mark():
    text = f"Question 1\n\n{DIFF}\nBoth operands are simple.\n= (- 9\n     3)\n= (- 9\n"
    found = [(one["line"], one["mark"]) for one in eopl_repl.check(text).marks]
    assert found == [(1, "words"), (3, "given"), (4, "words"), (5, "right"), (7, "unread")]


@pytest.mark.parametrize(
    ("rest", "verdict", "valid"),
    [
        ("= 6", "right", True),
        ("= (- 9 3)", "unfinished", True),
        ("= (- 9 3", "unread", False),
        ("= (- 9 4)\n= (- 9", "wrong", False),
    ],
)
def test_a_derivation_takes_its_worst_mark(rest, verdict, valid):
    found = eopl_repl.check(f"{DIFF}\n{rest}")
    assert (found.verdict, found.valid, bool(found)) == (verdict, valid, verdict == "right")


@pytest.mark.parametrize(
    "text",
    [
        "(define (adder n) (lambda (w) (+ w n)))\n(adder 6)\n(lambda (w) (+ w 6))\n"
        "(lambda (w) (* w 70))",
        "(cons 1 (+ 1 1))\n(cons 1 2)\n(cons 1 3)",
    ],
)
def test_a_line_under_a_possible_answer_is_judged_too(text):
    assert eopl_repl.check(text, "scheme").verdict != "right"


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        ("explicit-refs", "(value-of <<newref(4)>> ρ0)\n= (ref-val L0)\n  store [L0=999]"),
        ("explicit-refs", "(value-of <<-(newref(4),1)>> ρ0)\n= error\n  store σ1 = [0=77]σ0"),
        (None, "(value-of <<-(x,1)>> ρ0)\n= (- 10 1)  since ρ0(x) = 11\n= 9"),
        (None, "(value-of <<-(x,1)>> ρ0)\n= 9  since 10 - 1 = 8"),
        (
            None,
            f"(value-of <<x>> ρ0) = 10   (value-of <<x>> ρ0) = 10\n{BAR}{BAR}\n"
            "(value-of <<-(x,3)>> ρ0) = 7",
        ),
    ],
    ids=["a store row", "one under an error", "a binding", "arithmetic", "one premise twice"],
)
def test_a_false_claim_beside_right_steps_is_wrong(lang, text):
    assert eopl_repl.check(text, lang).verdict == "wrong"


def test_show_prints_the_file_with_its_marks(eopl):
    text = f"My answer, with [bold]care\n{DIFF}\n= (- 9 4)\n= 5\n"
    rows = eopl("check", "--show", "-", stdin=text).out.splitlines()
    assert [row for row in rows if row[0] != " "] == [
        "1 words  | My answer, with [bold]care",
        f"2 given  | {DIFF}",
        "3 wrong  | = (- 9 4)",
        "4 right  | = 5",
        "Verdict: wrong",
    ]


KINDS = {
    "chain": "(value-of <<-(x,1)>> ρ0)\n= (- 10 1)\n= 9",
    "tree": f"(value-of <<x>> ρ0) = 10\n{BAR}\n(value-of <<-(x,1)>> ρ0) = 9",
    "substitution": "-(x,1)\n= 9",
    "continuations": f"(value-of/k <<-(x,1)>> ρ0 {K})\n= 9",
    "type": "(type-of <<-(x,1)>> tenv0) = int",
}


@pytest.mark.parametrize("asked", [*KINDS, "equations"])
@pytest.mark.parametrize("kind", KINDS)
def test_an_answer_must_be_of_the_kind_that_is_asked_for(kind, asked):
    verdict = eopl_repl.check(KINDS[kind], ask=asked).verdict
    assert verdict == ("right" if kind == asked else "wrong")


def test_a_type_is_no_answer_where_the_value_of_a_program_is_asked_for():
    assert eopl_repl.check(KINDS["type"], program="-(x,1)", ask="chain").verdict == "wrong"
    assert eopl_repl.check(KINDS["type"], program="-(x,1)", ask="type").verdict == "right"


def test_a_faulty_request_is_raised():
    with pytest.raises(UsageError):
        eopl_repl.check(KINDS["chain"], ask="essay")


@pytest.mark.parametrize("extra", ["(define * +)", "(define (square x) (+ x x))", "(set! * +)"])
def test_the_set_programs_names_cannot_be_redefined(extra):
    program = "(define (square x) (* x x))\n(square 3)"
    assert (
        eopl_repl.check(f"{extra}\n(square 3)\n= 6", "scheme", program=program).verdict == "wrong"
    )
    assert eopl_repl.check(f"{program}\n= (* 3 3)\n= 9", "scheme", program=program)


def test_more_work_never_breaks_max_skip():
    program = "let a = -(x,1) in let f = proc (n) -(n,a) in (f -(v,2))"
    paced = [line.term for line in eopl_repl.trace(program, envs="inline", fold=0)]
    full = [line.term for line in eopl_repl.trace(program, envs="inline", fold=0, detail="full")]
    assert len(full) > len(paced)
    for terms in (paced, full):
        assert eopl_repl.check("\n= ".join(terms), max_skip=0), terms


def test_dots_are_no_work():
    dots = "\n= (- ... ...)" * 4
    assert eopl_repl.check(f"{DIFF}{dots}\n= 6", max_skip=0).verdict == "wrong"


def test_an_unbound_name_in_a_substitution_is_an_unknown_value():
    text = "(define (first p) (p (lambda (a b) a)))\n(first (lambda (m) (m x y)))\n= "
    found = eopl_repl.check(f"{text}x", "scheme")
    assert found.verdict == "right" and "unknown" in found.message
    assert eopl_repl.check(f"{text}y", "scheme").verdict == "wrong"


def test_words_above_a_derivation_may_name_normal_order():
    work = "(square (+ 1 2))\n(* (+ 1 2) (+ 1 2))\n9"
    assert eopl_repl.check(f"{SQUARE}{work}").verdict == "wrong"
    assert eopl_repl.check(f"{SQUARE}; In normal order:\n{work}")
    assert eopl_repl.check(f"{SQUARE}{work}", call="name")


def test_a_chain_may_start_inside_a_continuation():
    start = f"(value-of/k <<x>> ρ0 (diff1-cont <<3>> ρ0 {K}))"
    assert marks(f"{start}\n= (apply-cont (diff2-cont 10 {K}) 3)\n= 7") == "given right right"
    assert marks(f"{start}\n= 10") == "given wrong"


def test_a_frame_that_is_kept_after_a_raise_is_named():
    start = f"(value-of/k <<try -(1, raise 2) catch (e) e>> ρ0 {K})"
    kept = f"(value-of/k <<e>> [e=2]ρ0 (diff2-cont 1 {K}))"
    found = eopl_repl.check(f"{start}\n= {kept}", "exceptions")
    assert found.verdict == "wrong" and "raise" in found.marks[1]["message"].split("Hint")[-1]


def test_a_type_may_be_an_error():
    assert eopl_repl.check("(type-of <<-(zero?(1),2)>> tenv0) = error", "checked")
    assert eopl_repl.check("(type-of <<-(1,2)>> tenv0) = error", "checked").verdict == "wrong"


def test_our_substitution_is_read_where_a_row_ends_in_an_equals_sign(eopl):
    program = "let v = -(-(111111111,222222222), -(333333333,444444444)) in -(v,1)"
    text = eopl("trace", "--style=substitution", "--width=30", "-e", program).out
    assert "let v =\n" in text
    assert eopl_repl.check(text)


def test_the_manuals_example_of_the_plain_form_is_right_and_guesses_nothing():
    docs = Path(__file__).parents[2] / "docs"
    text = (docs / "examples" / "plain.txt").read_text(encoding="utf-8")
    assert text in (docs / "checking.md").read_text(encoding="utf-8")
    found = eopl_repl.check(text)
    assert [(one["verdict"], one["assumed"]) for one in found.derivations] == [("right", [])] * 3


def test_a_judgement_that_looks_like_a_sentence_is_read(eopl):
    rules = Path(__file__).parents[1] / "rules" / "exercises" / "traceproc.rules"
    flags = ("--rules", rules, "--detail=full")
    text = eopl("trace", *flags, "--view=tree", "-e", "(traceproc (a) -(a,1) 8)").out
    assert "(let ((result" in text
    assert eopl("check", *flags, "-", stdin=text).out.startswith("Right")


def test_work_after_a_slip_may_not_make_a_huge_array():
    text = "(value-of <<arraylength(newarray(2,0))>> ρ0)\n"
    text += "= (value-of <<arraylength(newarray(900000,0))>> ρ0)\n= 2"
    assert marks(text, "mutable-pairs+") == "given wrong unread"
