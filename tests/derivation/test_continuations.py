"""The continuation style. Expected lines follow from the equations of sections 5.1 and 5.4."""

import json
import random
import re

import pytest

from eopl_repl.catalog import LANGUAGES

FACT = "letrec fact(n) = if zero?(n) then 1 else *(n, (fact -(n,1))) in (fact {})"
RULES = """
(value-of <<max(exp1, exp2)>> ρ) = ⌈(max ⌊(value-of <<exp1>> ρ)⌋ ⌊(value-of <<exp2>> ρ)⌋)⌉
(value-of <<from(exp1, exp2)>> ρ) = ⌈(- ⌊(value-of <<exp2>> ρ)⌋ ⌊(value-of <<exp1>> ρ)⌋)⌉
(value-of <<squares(exp1, exp2)>> ρ)
  = ⌈(+ (* 2 ⌊(value-of <<exp1>> ρ)⌋) (* 3 ⌊(value-of <<exp2>> ρ)⌋))⌉
(value-of <<map(exp1, exp2)>> ρ) = (over (value-of <<exp1>> ρ) (value-of <<exp2>> ρ))
(over proc lst) = (if (null? lst) lst (cons (apply-procedure proc (car lst)) (over proc (cdr lst))))
(value-of <<shout(exp)>> ρ) = (begin (print (value-of <<exp>> ρ)) (error "no"))
"""


@pytest.fixture
def lines(eopl):
    def call(program, *flags):
        words = ("trace", "--style", "continuations", "--format", "jsonl", *flags, "-e", program)
        return [json.loads(row) for row in eopl(*words).out.splitlines()][:-1]

    return call


@pytest.fixture
def terms(lines):
    return lambda program, *flags: [line["term"] for line in lines(program, *flags)]


@pytest.fixture
def rules(tmp_path):
    (tmp_path / "week.rules").write_text(RULES)
    return "--rules", tmp_path / "week.rules"


def test_the_chain_of_section_5_1(lines):
    inner, outer = "(diff1-cont <<11>> ρ0 {})", "(diff1-cont <<3>> ρ0 (end-cont))"
    found = lines("-(-(44,11),3)")
    assert [line["term"] for line in found] == [
        "(value-of/k <<-(-(44,11), 3)>> ρ0 (end-cont))",
        f"(value-of/k <<-(44,11)>> ρ0 {outer})",
        f"(value-of/k <<44>> ρ0 {inner.format(outer)})",
        f"(apply-cont {inner.format(outer)} ⌈44⌉)",
        f"(value-of/k <<11>> ρ0 (diff2-cont ⌈44⌉ {outer}))",
        f"(apply-cont (diff2-cont ⌈44⌉ {outer}) ⌈11⌉)",
        f"(apply-cont {outer} ⌈33⌉)",
        "(value-of/k <<3>> ρ0 (diff2-cont ⌈33⌉ (end-cont)))",
        "(apply-cont (diff2-cont ⌈33⌉ (end-cont)) ⌈3⌉)",
        "(apply-cont (end-cont) ⌈30⌉)",
        "⌈30⌉",
    ]
    assert found[-1]["largest"] == 3  # exercise 5.14


def test_a_call_has_the_books_two_frames_and_its_body_has_none(terms):
    proc = "(procedure y <<y>> ρ0)"
    assert terms("(proc (y) y 1)")[2:7] == [
        f"(apply-cont (rator-cont <<1>> ρ0 (end-cont)) {proc})",
        f"(value-of/k <<1>> ρ0 (rand-cont {proc} (end-cont)))",
        f"(apply-cont (rand-cont {proc} (end-cont)) ⌈1⌉)",
        f"(apply-procedure/k {proc} ⌈1⌉ (end-cont))",
        "(value-of/k <<y>> ρ1 (end-cont))",
    ]


def test_a_raise_unwinds_one_frame_at_a_time(terms):
    handler = "(try-cont e <<e>> ρ0 (end-cont))"
    assert terms("try zero?(-(raise 9,1)) catch (e) e", "--lang", "exceptions")[6:10] == [
        f"(apply-handler ⌈9⌉ (diff1-cont <<1>> ρ0 (zero1-cont {handler})))",
        f"(apply-handler ⌈9⌉ (zero1-cont {handler}))",
        f"(apply-handler ⌈9⌉ {handler})",
        "(value-of/k <<e>> ρ1 (end-cont))",
    ]


def test_an_uncaught_raise_unwinds_to_the_end(terms):
    assert terms("zero?(raise 9)", "--lang", "exceptions")[-2:] == [
        "(apply-handler ⌈9⌉ (zero1-cont (end-cont)))",
        "(apply-handler ⌈9⌉ (end-cont))",
    ]


def test_a_saved_continuation_is_spelled_out(lines):
    found = lines("+(1, letcc k in +(100, throw 5 to k))", "--lang", "exceptions+")
    assert found[4]["where"]["K1"] == "(add2-cont ⌈1⌉ (end-cont))"
    assert found[-3]["term"] == "(apply-cont (add2-cont ⌈1⌉ (end-cont)) ⌈5⌉)"


@pytest.mark.parametrize(
    ("program", "term"),
    [
        ("max(1,2)", "(value-of/k <<1>> ρ0 (max1-cont <<2>> ρ0 (end-cont)))"),
        ("max(1,2)", "(value-of/k <<2>> ρ0 (max2-cont ⌈1⌉ (end-cont)))"),
        ("from(1,2)", "(value-of/k <<2>> ρ0 (from2-cont <<1>> ρ0 (end-cont)))"),
        ("squares(4,5)", "(value-of/k <<4>> ρ0 (squares1-cont <<5>> ρ0 (end-cont)))"),
        ("list(7,7,8,9)", "(value-of/k <<8>> ρ0 (list3-cont ⌈7⌉ ⌈7⌉ <<9>> ρ0 (end-cont)))"),
        (
            "map(proc (y) y, list(4))",
            "(over/k (procedure y <<y>> ρ0) (list-val ()) (over2-cont ⌈4⌉ (end-cont)))",
        ),
    ],
)
def test_any_other_form_gets_frames_from_its_equation(terms, rules, program, term):
    assert term in terms(program, *rules)


def test_what_is_printed_just_before_an_error_is_kept(lines, rules):
    assert "".join(line["output"] for line in lines("shout(3)", *rules)) == "3\n"


def test_a_change_to_the_store_is_stated_under_its_line(lines):
    found = lines("set x = 3", "--lang", "implicit-refs")
    assert found[2]["term"] == "(apply-cont (set1-cont 2 (end-cont)) ⌈3⌉)"
    assert (found[3]["term"], found[3]["store"]) == (
        "(apply-cont (end-cont) ⌈27⌉)",
        {"σ1": "[2=⌈3⌉]σ0"},
    )


def test_far_frames_fold_so_that_a_line_stops_growing(lines):
    short, long = (lines(FACT.format(n), "--fold", 3) for n in (10, 60))
    assert len({max(line["term"].count("-cont") for line in run) for run in (short, long)}) == 1
    assert any("{58 more pending: (end-cont)}" in line["term"] for line in long)
    assert long[-1]["largest"] - short[-1]["largest"] == 50


def tail_loop(rng, lang):
    """The call of `loop` stands in a random nest of tail positions."""
    places = ["if zero?(0) then {} else 0", "let a = -(n,2) in {}", "(proc (b) {} -(n,v))"]
    places += ["letrec g(c) = c in {}", "cond zero?(1) ==> 0 zero?(0) ==> {} end"]
    places += ["let* a = 1 b = a in {}", "unpack a = list(1) in {}"]
    places += ["try raise 1 catch (e) {}", "letcc k in {}"] * (lang == "exceptions+")
    places += ["begin set x = n; {} end"] * (lang == "implicit-refs+")
    call = "(loop -(n,1))"
    for place in rng.choices(places, k=3):
        call = place.format(call)
    return f"letrec loop(n) = if zero?(n) then 0 else {call} in (loop {{}})"


@pytest.mark.parametrize("seed", range(12))
def test_a_tail_loops_continuation_never_grows(lines, seed):
    lang = ("letrec+", "exceptions+", "implicit-refs+")[seed % 3]
    loop = tail_loop(random.Random(seed), lang)
    once, often = (lines(loop.format(n), "--lang", lang) for n in (1, 6))
    assert len(often) > len(once)
    assert max(line["size"] for line in often) == often[-1]["largest"] == once[-1]["largest"]


def test_rules_are_the_books(eopl):
    said = " ".join(eopl(stdin=":set style continuations\n:rules diff\n").out.split())
    assert (
        "(apply-cont (diff1-cont <<exp2>> ρ cont) val1) "
        "= (value-of/k <<exp2>> ρ (diff2-cont val1 cont))"
    ) in said
    assert "zero1-cont" not in said


def listed(eopl, name, *flags):
    return " ".join(eopl("--style=continuations", *flags, stdin=f":rules {name}\n").out.split())


def test_the_equations_of_apply_cont_can_be_listed_alone(eopl):
    said = listed(eopl, "apply-cont", "--lang", "letrec")
    frames = "end diff1 diff2 zero1 if-test let-exp rator rand"
    assert re.findall(r"(\S+)-cont \(apply-cont", said) == frames.split()


def test_a_location_that_is_passed_is_bound_as_it_is(eopl):
    said = listed(eopl, "apply-procedure", "--lang", "implicit-refs", "--call", "reference")
    assert said.endswith("ρ) l cont) = (value-of/k <<body>> [var=l]ρ cont)")


def test_only_the_equations_that_run_are_restated(eopl):
    said = listed(eopl, "", "--lang", "lexaddr")
    assert "(apply-nameless-env (val0" in said
    assert not re.search("translation-of|let-exp-cont|apply-env", said)


@pytest.mark.parametrize(
    "lang", [name for name, one in LANGUAGES.items() if one.family != "scheme"]
)
def test_every_language_has_rules_in_this_style(eopl, lang):
    finished = eopl(stdin=f":lang {lang}\n:set style continuations\n:rules\n")
    assert "(apply-cont (end-cont) val)" in finished.out
    assert "(value-of <<" not in finished.out


def test_scheme_is_refused(eopl):
    finished = eopl("trace", "--lang", "scheme", "--style", "continuations", "-e", "1")
    assert (finished.status, finished.out) == (2, "")
