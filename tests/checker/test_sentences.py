"""Steps among words, labels and comments. Each is right with 8 for its §, and wrong with 7."""

import pytest

DIFF = "(value-of <<-(x,2)>> ρ0)"
CHAIN = f"{DIFF}\n= (- 10 2)"
TWICE = "(define (twice n) (+ n n))"

TOLD = {
    "we end with": f"{CHAIN}\nSo we end with §",
    "we end up at": f"{CHAIN}\nSo we end up at §",
    "any subject": f"{CHAIN}\nSubtracting gives §.",
    "words after the value": f"{CHAIN}\nThe program evaluates to §, as expected.",
    "the value first": f"{CHAIN}\n§ is the answer",
    "as required": f"{CHAIN}\n§ as required",
    "a constructor": f"{CHAIN}\nleaving (num-val §) at the end",
    "value =": f"{CHAIN}\nValue = §",
    "on the step's row": f"{CHAIN}   so we get §",
    "i.e.": f"{CHAIN}, i.e. §",
    "infix": f"{DIFF}\nSince x is 10, we get 16 - §\n= 8".replace("-(x,2)", "-(16,8)"),
    "a program": "let a = 8 in if zero?(a) then 1 else 8\nso if zero?(§) then 1 else 8\n8",
    "a program, then words": "let a = 8 in -(a,0)\nwhich becomes -(§,0) and then\n8",
    "dashes for bullets": f"- {DIFF}\n- (- 10 2)\n- §",
    "only the steps in comments": f"{DIFF}\n; = (- 10 2)\n; = §",
    "a lookup as a premise": "Let ρ = [a=8]\nρ(a) = §\n-----\n(value-of <<a>> ρ) = 8",
    "a lookup between steps": "Let ρ = [a=8]\n(value-of <<-(a,0)>> ρ)\nρ(a) = §\n= 8",
    "a link before =": f"{CHAIN}\nThus, = §",
    "a link above =": f"{DIFF}\nwe have = (- 10 2)\nhence\n= §",
    "any words before =": f"{CHAIN}\nSimplifying, = §",
    "a conclusion after the value": f"{CHAIN}\n= 8\nHence -(x,2) evaluates to § in ρ0.",
    "a reason in brackets": f"{DIFF}\n= (- 10 2)  [diff, from (1)]\n= §  {{take 2 away}}",
    "the head of a page": f"{CHAIN}\n64 3 Expressions\n= §",
    "a term and its value in a sentence": f"{DIFF}\nBy diff we get (- 10 2), which is §.",
    "a wrong term in such a sentence": "(value-of <<-(8,0)>> ρ0)\nWe get (- § 0), which is 8.",
    "a reason, a comma and a step": f"{CHAIN}   by diff, = §",
    "a result after an arrow": f"{CHAIN}\nResult -> §",
    "a rule's name at the sign": f"{DIFF}\n=(diff) (- 10 2)\n[arith] = 8\n--same--> §",
    "a block's marks in remarks": f"{DIFF} ; #|\n= §\n; |#",
    "an answer that is like titles": "zero?(-(8,0))\nzero?(§)\nfalse\n(value-of <<x>> ρ0) = 10",
    "a table of programs": (
        "| n | term |\n|-|-|\n| 1 | if zero?(0) then 8 else x |\n"
        "| 2 | if true then § else x |\n| 3 | 8 |"
    ),
    # No language is given: the definition tells.
    "Scheme": f"{TWICE}\n(twice 4)\n(+ 4 4)\n§",
    "a call with no operand": "(define (f) 8)\n(f) = §",
    "numbers in comments": f"{TWICE}\n;; 1. (twice 4)\n;; 2. (+ 4 4)\n;; 3. §",
    "steps in comments": f"{TWICE}\n; Step 1: (twice 4)\n; Step 2: §",
    "bullets in comments": f"{TWICE}\n; - (twice 4)\n; - (+ 4 4)\n; - §",
    "a call among words": f"{TWICE}\n; (twice (+ 4 4))\n; which becomes (twice §) and then\n; 16",
    "next": f"{TWICE}\n(twice (+ 4 4))\nNext, (twice §)\n16",
    "MIT's value": f"{TWICE}\n(twice 4)\n(+ 4 4)\n;Value: §",
    "a prompt": f"{TWICE}\n> (twice 4)\n§",
    "no definition": "((lambda (n) (+ n n)) 4)\n= §",
    "a definition below": f"; (twice 4)\n; (+ 4 4)\n; §\n{TWICE}",
    "a result in a remark": f"{TWICE}\n\n(twice 1) ; => 2\n(twice 4) ;; => §",
    "a result under a call": f"{TWICE}\n\n(twice 4)\n; §",
    "reasons in brackets": f"{TWICE}\n(twice 4)  [put 4 for n]\n(+ 4 4) (arithmetic)\n§",
    "arrows that point down": f"{TWICE}\n(twice 4)\n ↓\n(+ 4 4)\n |\n v\n§",
    "a built-in's call is no reason": "(define (f n) (abs n))\n(f 8) (abs §)\n8",
    "evaluates to": f"{TWICE}\n; (twice 4) evaluates to (+ 4 4) which evaluates to §",
    "an arrow around the process": f"{TWICE}\n(twice 4)  ---+\n(+ 4 4)       |\n§   <---------+",
    "and so on": f"{TWICE}\n(twice 4)\netc.\n(+ 4 4)\n. . .\n§",
    "the kind of process": f"{TWICE}\n; (twice 4)\n; §\n; => iterative process",
    "datum comments": f"{TWICE}\n#;(twice 4)\n#;§",
    "a test above": f"{TWICE}\n(check-equal? (twice 1) 2)\n\n; (twice (+ 2 2))\n; = §",
    "a sentence's last word": f"{TWICE}\n; Is it iterative or\n; recursive?\n; (twice 4)\n; §",
    "dots for the branches": "(define (f n) (if (= n 8) n 0))\n(f 8)\n(if (= § 8) ...)\n8",
    "dots for the clauses": (
        "(define (f n) (cond ((= n 0) 1) ((= n 1) 2) (else n)))\n(f 8)\n(cond ((= § 0) 1) ...)\n8"
    ),
    "two blocks of Markdown": f"```scheme\n{TWICE}\n```\nIt gives:\n```\n(twice 4)\n§\n```",
    "Org": f"#+BEGIN_SRC scheme\n{TWICE}\n(twice 4)\n§\n#+END_SRC",
    "Markdown": f"`{TWICE}`\n\n`(twice 4)`\n`§`",
}


@pytest.mark.parametrize("text", TOLD.values(), ids=TOLD)
def test_it_is_read_and_hides_no_wrong_step(check, text):
    right, wrong = check(text.replace("§", "8")), check(text.replace("§", "7"))
    assert right["valid"] and right["complete"], right["message"]
    assert (wrong["valid"], wrong["line"]) == (False, text[: text.index("§")].count("\n") + 1)


@pytest.mark.parametrize(
    "text",
    [
        f"{DIFF}\nRecall that x is bound to 10",
        f"{DIFF}\nLooking x up gives 10\n= 8",
        f"{CHAIN}\n= 8\nThe number of steps is 2",
        f"Let ρ = [a=8]\nShow that the result is 8\n{CHAIN}",
        f"{CHAIN} (since x is 10)\nNow the rule for differences applies",
        f"{TWICE}\n(twice 4)\nThe call to (twice 4) is no tail call\n8",
    ],
)
def test_a_remark_with_a_number_in_it_is_no_step(check, text):
    verdict = check(text)
    assert verdict["valid"] and verdict["passed_over"], verdict["message"]


def test_an_error_that_is_told_is_judged(check):
    assert check(f"{DIFF}\nSo this is an error.")["line"] == 2
    assert "program's error" in check("(value-of <<y>> ρ0)\nSo this is an error.")["message"]


def test_a_program_that_is_all_words_is_a_step(check):
    assert check("if zero?(0) then v else x\nif true then v else x\n5")["steps"] == 2
    assert check("if zero?(0) then v else x\nif false then v else x\n5")["line"] == 2


def test_scheme_is_told_from_its_calls(check):
    assert check("(* (+ 2 4) (+ 3 5 7))\n(* 6 15)\n90")["verdict"] == "right"


def test_a_definition_that_may_be_a_false_claim_is_unread(check):
    verdict = check(f"{DIFF}\nx = 11\n= 8")
    assert (verdict["verdict"], verdict["line"]) == ("unread", 2)
    assert check(f"Let n = 8\n{DIFF}\n= n")["verdict"] == "right"


def test_a_step_that_is_right_under_one_of_two_definitions_is_not_blamed(check):
    given = "(define (f n) (+ 1 n))\n(define (f n) (+ n 1))\n"
    first, second = "(f 2)\n(+ 1 2)\n3\n\n", "(f 2)\n(+ 2 1)\n3\n\n"
    assert "definition of f on line 1" in check(given + first + second)["message"]
    assert check(given + second + first)["verdict"] == "right"
    assert check(given + "(f 2)\n(+ 2 2)\n4")["verdict"] == "wrong"


def test_a_phrase_may_wait_for_a_number(check, eopl, tmp_path):
    (path := tmp_path / "ours.rules").write_text(
        "(value-of <<upto num>> ρ) = (if (zero? num) 0\n"
        "  (let ((num1 (- num 1))) (+ num (value-of <<upto num1>> ρ))))",
        encoding="utf-8",
    )
    trace = eopl("trace", f"--rules={path}", "-e", "upto 2").out
    assert "<<upto num1>>" in trace and check(trace, f"--rules={path}", "--max-skip=0")["valid"]
    wrong = check(trace.replace("<<upto num1>>", "<<upto num>>"), f"--rules={path}")
    assert (wrong["valid"], wrong["error"]) == (False, None)


def test_a_first_line_of_arithmetic_keeps_its_numbers(check):
    assert "(- 3 1) = ⌈2⌉" in check("(- 3 1)\n= 5")["message"]
    assert check("(- (- 10 3) 4)\n= 3")["jump"] == {"line": 2, "skipped": 1}


def test_a_step_that_is_commented_out_is_listed(check):
    verdict = check(f"{DIFF}\n; = (- 2 10)\n; no, the other way\n= 8")
    assert (verdict["valid"], verdict["passed_over"]) == (True, [2])


@pytest.mark.parametrize(
    "text",
    [
        "Let ρ =\n[a=3]   (value-of <<a>> ρ)\n= 3",
        "Let n = 3 (value-of <<3>> ρ0)\n= n",
        "Let ρ be init-env\nMy answer to -(x,1)\nsam\n(value-of <<x>> ρ0) = 10",
        "Let ρ be the initial environment\nhw3\n3.4\n(value-of <<x>> ρ0) = 10",
        "Let ρ be any\nSo we begin\nNext, the value is 4\n(value-of <<x>> ρ0) = 10",
        "a) (- 3 1)\nzero?(x)\nDate 12/3 --- draft\n(value-of <<x>> ρ0) = 10",
        "By the rule (value-of x)\n(value-of <<x>> ρ0) = 10",
        "Let: ρ = [a=1]\nanswer = 8\n(value-of <<a>> ρ) = 1",
        "Homework 3\nThe answer is 10\n(value-of <<x>> ρ0) = 10",
    ],
)
def test_what_the_first_release_accepted_is_accepted(check, text):
    assert check(text)["valid"]
