"""Typing derivations, as students write them and as `type --view tree` does."""

import json
import random
import re

import pytest
from fuzzing import rounds
from typed_programs import typed_programs, unannotated

BAR = "-" * 70


@pytest.fixture
def check(eopl):
    def verdict(text, *flags):
        return json.loads(eopl("check", "--json", *flags, "-", stdin=text).out)

    return verdict


def tree(*judgements):
    return f"\n{BAR}\n".join(judgements) + "\n"


RIGHT = [
    tree(
        "(type-of <<n>> [n=int]tenv0) = int",
        "(type-of <<zero?(n)>> [n=int]tenv0) = bool",
        f"(type-of <<proc (n) zero?(n)>> tenv0) = {spelling}",
    )
    for spelling in ("(int -> bool)", "int -> bool", "int → bool", "(int→bool)", "int->bool")
] + [
    "(type-of <<proc (a) a>> tenv0) = t1 -> t1",
    "(type-of <<proc (a) a>> tenv0) = t₁ → t_1",
    "(type-of <<proc (a) a>> tenv) = bool -> bool",
    "(type-of <<proc (a) proc (b) a>> tenv0) = a -> b -> a",
    "(type-of <<proc (f) (f 1)>> tenv0) = (int -> bool) -> bool",
    "(type-of <<proc (a,b) list(a,b)>> []) = int * int -> listof int",
    "(type-of <<proc () 1>> (init-tenv)) = (-> int)",
    "(type-of <<x>> [x=bool]tenv0) = bool",
    "(type-of <<x>> tenv0) = tenv0(x) = int",
    tree("[n=bool]tenv0(n) = bool", "(type-of <<n>> [n=bool]tenv0) = bool"),
    "(type-of <<proc (a) zero?(a)>> tenv0) = t1 => bool\n  where t1 = int",
    "(type-of <<proc (f) (f 1)>> tenv0)\n= (int -> t)\n  -> t",
    "(type-of <<n>> [n=bool]tenv0)\n= (apply-tenv [n=bool]tenv0 n)\n= bool",
    "(type-of <<proc (a) a>> tenv0) : int -> int\nSo the type is (int -> int).",
    "(type-of <<y>> tenv0) = bool\n  where tenv0 = [y=bool]",
    "Let t1 = int -> int\n\n(type-of <<(f 1)>> [f=t1]tenv0) = int",
    "Let tenv1 = [f=int -> bool]tenv0\n\n(type-of <<(f x)>> tenv1) = bool",
    tree(
        "(type-of <<f>> [f=int → bool]tenv0) = int → bool    (type-of 3 [f=int → bool]tenv0) = int",
        "(type-of <<(f 3)>> [f=int → bool]tenv0) = bool",
    ),
    tree("(type-of <<a>> [a=t]tenv0) = t", "(type-of <<proc (a) a>> tenv0) = t -> t"),
    tree("(type-of <<x>> tenv0) = int", "(type-of <<zero?(-(x,1))>> tenv0) = bool"),
    "1. (value-of <<x>> ρ0)\n= 10\n\n2. (type-of <<x>> tenv0) = int",
]


@pytest.mark.parametrize("text", RIGHT)
def test_a_right_derivation_is_accepted(check, text):
    verdict = check(text)
    assert (verdict["valid"], verdict["complete"]) == (True, True), verdict["message"]


PROC = "(type-of <<proc (a) a>> tenv0) = int -> int"
WRONG = [
    ("(type-of <<zero?(1)>> tenv0) = int", 1, "Expected bool here"),
    ("(type-of <<proc (a) a>> tenv0) = t1 -> t2", 1, "Expected (t3 -> t3) here"),
    ("(type-of <<proc (a) -(a,1)>> tenv0) = t -> int", 1, "Expected (int -> int)"),
    ("(type-of <<proc (f) (f 1)>> tenv0) = int -> bool -> bool", 1, "is false"),
    ("(type-of <<proc (f) (f f)>> tenv0) = t -> t", 1, "contain itself"),
    ("(type-of <<n>> tenv0) = int", 1, "No binding for n"),
    ("(type-of <<-(n,1)>> [n=t]tenv0) = int", 1, "has no type"),
    ("(type-of <<x>> [x=bool][x=int]tenv0) = int", 1, "Expected bool"),
    ("(type-of <<x>> tenv0) is bool", 1, "Expected int"),
    *[(f"(type-of <<x>> tenv0) = int {to} int", 1, "Expected int") for to in ("=>", "to", "\n->")],
    (tree("tenv0(x) = bool", "(type-of <<x>> tenv0) = int"), 1, "Expected int"),
    (tree("tenv0(v) = int", "(type-of <<x>> tenv0) = int"), 1, "does not rest on"),
    ("(type-of <<proc (a) zero?(a)>> tenv0) = t1 -> bool\n  where t1 = bool", 1, "Expected (int"),
    ("(type-of <<x>> tenv0) = int -> int", 1, "Expected int"),
    (tree("(type-of <<a>> [a=bool]tenv0) = bool", PROC), 1, "in which a is int"),
    (tree("(type-of <<a>> [a=int,b=int]tenv0) = int", PROC), 1, "does not bind b"),
    (tree("(type-of <<7>> tenv0) = int", PROC), 1, "does not rest on this one"),
    (tree(PROC, "(type-of <<a>> [a=int]tenv0) = int"), 1, "does not rest on this one"),
    (tree("(type-of <<1>> tenv0) = int", "(type-of <<zero?(1)>> tenv0) = int"), 3, "is false"),
    (
        tree(
            "(type-of <<proc (a) a>> tenv0) = bool -> bool",
            "(type-of <<(proc (a) a 1)>> tenv0) = int",
        ),
        1,
        "needs the type (int -> int)",
    ),
    ("(type-of <<proc (a) a>> tenv0) = t -> t\n(type-of <<x>> tenv0) = bool", 2, "Expected int"),
    ("(type-of <<x>> tenv0) = int\n\n(value-of <<x>> ρ0)\n= 11", 4, "10"),
    ("(value-of <<x>> ρ0)\n= 10\n\n(type-of <<x>> tenv0) = bool", 4, "Expected int"),
]


@pytest.mark.parametrize(("text", "line", "words"), WRONG)
def test_a_wrong_judgement_is_found(check, text, line, words):
    verdict = check(text)
    assert (verdict["valid"], verdict["line"], verdict["error"]) == (False, line, None)
    assert words in verdict["message"]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("(type-of <<x>> tenv3) = int", "unbound"),
        ("(type-of <<x>> tenv0) = number", "syntax"),
        ("(type-of <<x>> tenv0) = (int ->)", "syntax"),
        ("(type-of <<x>> tenv0) = int list", "syntax"),
        ("(type-of <<x>> tenv0) = int or bool", "syntax"),
        ("(type-of <<x>> tenv0) = t1\nwhere t1 = listof t1", "syntax"),
        (tree("x : bool    1 : int", "(type-of <<-(x,1)>> tenv0) = int"), "syntax"),
        ("(type-of <<x>> tenv0) = int -> number", "syntax"),
        ("(type-of <<x>>) = int", "syntax"),
        ("(type-of <<if zero?(x) ...>> tenv0) = int", "syntax"),
        ("(type-of <<x>> tenv1) = int\nwhere tenv1 = [a=int]tenv1", "syntax"),
    ],
)
def test_what_cannot_be_read_is_an_error(check, text, kind):
    assert check(text)["error"]["kind"] == kind


@pytest.mark.parametrize("rest", ["int = bool", "int\nSo the type is bool", "tenv0(v) = int"])
def test_every_type_that_is_claimed_is_judged(check, rest):
    assert check(f"(type-of <<x>> tenv0) = {rest}")["verdict"] == "wrong"


def test_an_instance_of_the_type_is_right_but_is_told_of_the_general_one(check):
    assert "most general type is (t1 -> t1)" in check(PROC)["message"]


def test_max_skip_counts_the_judgements_left_out(check):
    text = "(type-of <<-(x,1)>> tenv0) = int"
    assert check(text, "--max-skip", 2)["jump"] == {"line": 1, "skipped": 2}
    assert "skips too much" in check(text, "--max-skip", 1)["message"]


def test_a_name_is_no_more_polymorphic_than_its_let_makes_it(check):
    def text(bound):
        return tree(
            f"(type-of <<1>> [f={bound}][y=t]tenv0) = int",
            "(type-of <<let f = proc (a) y in 1>> [y=t]tenv0) = int",
        )

    assert check(text("(forall (u) (u -> t))"), "--polymorphism", "let")["valid"]
    assert not check(text("(forall (u t) (u -> t))"), "--polymorphism", "let")["valid"]
    assert not check(text("(forall (u) (u -> t))"))["valid"]


@pytest.mark.parametrize("seed", range(4))
def test_our_tree_is_accepted_and_refused_once_a_type_is_changed(eopl, check, seed):
    rng = random.Random(seed)
    flags = ["--polymorphism", ("off", "let")[seed % 2], "--envs", ("named", "inline")[seed // 2]]
    programs = [unannotated(one) for one in typed_programs(seed, rounds(20)) if len(one) < 250]
    assert len(programs) >= rounds(4)
    for program in programs[: rounds(4)]:
        text = eopl("type", "--view", "tree", *flags, "-e", program).out
        verdict = check(text, "--max-skip", 0, *flags)
        assert (verdict["valid"], verdict["complete"]) == (True, True), (text, verdict["message"])
        found = rng.choice([*re.finditer(r"(?<=\d\) = )(int|bool)\b", text)] or [None])
        if found:
            other = {"int": "bool", "bool": "int"}[found[0]]
            assert not check(text[: found.start()] + other + text[found.end() :], *flags)["valid"]


TURNSTILES = [
    tree("Γ, n : int ⊢ n : §", "Γ ⊢ proc (n : int) zero?(n) : int -> bool"),
    tree(
        "f:int->int, a:int |- f : int -> int   f:int->int, a:int |- a : §",
        "f:int->int, a:int |- (f a) : int",
    ),
    tree("n : § ∈ Γ[n:int]", "Γ[n ↦ int] ⊢ <<n>> : int"),
    tree("Let Γ1 = Γ, n : int\n\nΓ1(n) = §", "Γ1 ⊢ n : int"),
    "[n=int][n=bool]tenv0 ⊢ n : §",
    "n : bool, n : int ⊢ n : §",
    "⊢ let a = 1\n  in a : §",
    "Γ = {y : int}\nWe show that Γ⊢y:§.",
    "$\\Gamma, a : int \\vdash a : §$",
    "ρ ⊢ x => 10  ; note: a value\n\nΓ ⊢ x : §",
]


@pytest.mark.parametrize("text", TURNSTILES)
def test_a_turnstile_is_read_and_its_false_judgement_found(check, text):
    right, wrong = (check(text.replace("§", one), "--lang=checked") for one in ("int", "bool"))
    assert right["valid"] and right["complete"], right["message"]
    assert not wrong["valid"] and wrong["error"] is None


def test_a_turnstile_that_cannot_be_read_is_not_passed_over(check):
    verdict = check("Γ ⊢ 1 : int\n\nΓ ⊢ zero?(1) has int")
    assert (verdict["line"], verdict["error"]["kind"]) == (3, "syntax")


def test_a_premise_under_its_conclusion_must_be_one_that_it_rests_on(check):
    assert check("Γ ⊢ zero?(x) : bool\n  Γ ⊢ x : int\n  Γ ⊢ v : int")["line"] == 3
