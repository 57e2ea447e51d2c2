"""Whatever stands between two lines of one chain, the step from one to the other is checked."""

import pytest

FACT = "(define (f n) (if (= n 0) 1 (* n (f (- n 1)))))"
LET = "let a = 1 in let b = 2 in -(a,b)"
END = "(end-cont)"
# The lines above the seam, those below it, and the number that is right for §.
CHAINS = {
    "Scheme": (f"#lang scheme\n{FACT}\n(f 3)\n(* 3 (f 2))", "(* 3 (* § (f 1)))", 2),
    "a value in Scheme": (f"#lang scheme\n{FACT}\n(f 3)\n(* 3 (f 2))", "§", 6),
    "substitution": (f"{LET}\n= let b = 2 in -(1,b)", "-(1,§)", 2),
    "arithmetic": ("(value-of <<-(x,v)>> ρ0)\n= (- (value-of <<x>> ρ0) 5)", "(- § 5)", 10),
    "a value": ("(value-of <<-(x,v)>> ρ0)\n(- 10 5)", "§", 5),
    "a body": (
        f"(value-of <<{LET}>> ρ0)\n(value-of <<let b = 2 in -(a,b)>> [a=1]ρ0)",
        "(value-of <<-(a,b)>> [b=§][a=1]ρ0)",
        2,
    ),
    "continuations": (
        f"(value-of/k <<-(x,3)>> ρ0 {END})\n= (value-of/k <<x>> ρ0 (diff1-cont <<3>> ρ0 {END}))",
        f"(value-of/k <<3>> ρ0 (diff2-cont § {END}))",
        10,
    ),
}
SEAMS = ["-----\n", "\n=====\n\n", "--- and back ---\n= ", "* * *\n", "(continued)\n"]


@pytest.mark.parametrize("seam", SEAMS)
@pytest.mark.parametrize(("above", "below", "number"), CHAINS.values(), ids=CHAINS)
def test_no_wrong_step_hides_at_a_seam(check, above, below, number, seam):
    text = f"{above}\n{seam}{below}"
    right, wrong = check(text.replace("§", str(number))), check(text.replace("§", "77"))
    assert (right["valid"], right["steps"], len(right["derivations"])) == (True, 2, 1)
    assert (wrong["valid"], wrong["line"]) == (False, text.count("\n") + 1)


@pytest.mark.parametrize(("above", "below", "number"), CHAINS.values(), ids=CHAINS)
def test_a_heading_in_a_chain_neither_hides_a_slip_nor_makes_one(check, above, below, number):
    text = f"{above}\nPart b\n{below}"
    assert check(text.replace("§", str(number)))["valid"]
    assert check(text.replace("§", "77"))["verdict"] != "right"


ANOTHER = {
    "other numbers": f"#lang scheme\n{FACT}\n(f 3)\n(* 3 (f 2))\n-----\n(f 1)\n1",
    "the same again": "#lang scheme\n(define (p) (p))\n(p)\n(p)\n-----\n(p)\n(p)",
    "another procedure": (
        f"#lang scheme\n{FACT}\n(define (g n) n)\n(f 3)\n(* 3 (f 2))\n-----\n(g 1)\n1"
    ),
    "another program": f"{LET}\n= let b = 2 in -(1,b)\nQuestion 2\n-(x,1)\n= 9",
    "another expression": "(value-of <<-(x,v)>> ρ0)\n= (- 10 5)\n-----\n(value-of <<i>> ρ0) = 1",
    "no answer": "Question 1\n(value-of <<-(x,v)>> ρ0)\nQuestion 2\n(value-of <<x>> ρ0) = 10",
}


@pytest.mark.parametrize("text", ANOTHER.values(), ids=ANOTHER)
def test_a_new_question_may_follow_one_that_is_left_unfinished(check, text):
    assert [one["valid"] for one in check(text)["derivations"]] == [True, True]


def test_a_lone_number_under_the_value_may_be_a_page_number(check):
    chain = "(value-of <<x>> ρ0)\n= 10\n"
    verdict = check(f"{chain}\n12\n")
    assert (verdict["verdict"], verdict["line"]) == ("unread", 4)
    assert check(f"{chain}12\n")["line"] == 3
    assert check(f"{chain}\nSo it is\n\n12\n")["line"] == 6
    assert check("(value-of <<x>> ρ0)\n\n12\n")["line"] == 3


def test_arithmetic_in_a_title_is_a_first_line(check):
    assert check("a) (- (- 10 3) 4)\n(- 7 4)\n= 3")["verdict"] == "right"
    assert check("a) (- (- 10 3) 4)\n(- 8 4)\n= 4")["line"] == 2


NO_DERIVATIONS = {
    "what a program printed": "; 57\n; 321\n; 88",
    "a table": "; 1 | 10 | 64\n; 2 | 10 | 99",
    "measurements": "; 10 -> 18\n; 100 -> 198",
    "mathematics": "; (83 + 84 + 85) / 3 = 84\n; (26 + 27 + 28) / 3 = 27",
    "parameters": "; a = 3\n; c = 5",
    "a list of questions": "(define x '(1))\n; (append x x)\n; (cons x x)\n; (list x x)",
    "a list that grows": "; (cons 1 (f 1))\n; (cons (cons 1 (f 1)) (f 2))\n; ((1 . 1) . 2)",
    "what a call prints": "; (display (f 3)) => 6",
    "a title": "; (f 1) ; 1\n\n; 2. (f 2)\n;\n; (f 2)\n;\n; 2",
}


@pytest.mark.parametrize("text", NO_DERIVATIONS.values(), ids=NO_DERIVATIONS)
def test_what_only_looks_like_a_chain_is_never_blamed(check, text):
    assert check(f"#lang scheme\n{FACT}\n{text}")["verdict"] != "wrong"


def test_a_name_with_of_in_it_is_not_the_books_notation(check):
    text = "(define (sum-of-squares a b) (+ (* a a) (* b b)))\n(sum-of-squares 3 4)\n(+ 9 16)\n25"
    assert check(text)["verdict"] == "right"
