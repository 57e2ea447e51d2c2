"""Common ways to set out an answer. Each is read as right, and hides no slip."""

import re

import pytest

from eopl_repl import check

FACT = "(define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))"
BESIDE = f"{FACT}\n(fact 1)\n1\n"  # a right answer, so that passing over the other would show
NEW = "(value-of <<let r = newref(5) in deref(r)>> ρ0)\n= (value-of <<deref(r)>> [r=ref(0)]ρ0)"
TABLES = """Expression      | Type variable
----------------+--------------
proc (f) (f 11) | t0
f               | tf
(f 11)          | t1

t0 = tf -> t1
tf = int -> t1
"""
# In {a|b}, a is right and b is a slip.
HABITS = {
    "comments": f"{FACT}\n;; (fact 3)\n;; (* 3 (fact {{2|1}}))\n;; 6\n(fact 2)\n;Value: 2",
    "a test under the work": f"{FACT}\n;; (fact 1)\n;; 1\n(fact 5) ; => {{120|121}}",
    "Org's colons": f"{BESIDE}For 3:\n: (fact 3)\n: (* 3 (fact {{2|1}}))\n: 6",
    "a table": f"{BESIDE}\n| n | term |\n|-|-|\n| 1 | `(fact 3)` |\n| 2 | `{{6|7}}` |",
    "a list": f"{FACT}\n\n1. `(fact 2)`\n2. `(* 2 (fact {{1|3}}))`\n3. `2`",
    "a name for the chain": f"{BESIDE}\nsix = (fact 3)\n    = (* 3 (fact {{2|1}}))\n    = 6",
    "a conclusion": f"{FACT}\n(fact 2)\n2\n; Hence (fact 2) is {{2|3}}.",
    "a list's steps": "#lang scheme\n(list 1 2)\n(cons 1 (list 2))\n(cons 1 (cons {2|3} nil))",
    "a claim in words": f"{BESIDE}Similarly `(fact 3)` = {{6|7}}.",
    "a tick": f"{FACT}\n(fact 3)\n{{6|7}} ✓",
    "a store as a list": f"#lang explicit-refs\n{NEW}\n  store: ((0 {{5|7}}))\n= 5",
    "a final store": f"#lang explicit-refs\n{NEW}\n= 5\nFinal store: [0={{5|7}}]",
    "a value told twice": "(value-of <<v>> ρ0)\n= 5\nThe value of the whole expression is {5|6}.\n"
    "Therefore the result is (num-val 5).",
    "arithmetic": "(value-of/k <<-(33,3)>> ρ0 (end-cont))\n= 33-3 is {30|31}, send that on\n"
    "(apply-cont (end-cont) 30)\n= 30",
    "bindings": "(value-of <<-(x,v)>> ρ0)\n= (- 10 5)  (x = {10|11} and v = 5 in ρ0)\n= 5",
    "an answer under tables": f"{TABLES}\nAnswer: ({{int|bool}} -> t1) -> t1",
    "a sentence under tables": f"{TABLES}\nSo the expression has type ({{int|bool}} -> t1) -> t1.",
}


@pytest.mark.parametrize("text", HABITS.values(), ids=HABITS)
def test_it_is_right_and_its_slip_is_not(text):
    right, slip = (check(re.sub(r"\{(\w+)\|(\w+)\}", choice, text)) for choice in (r"\1", r"\2"))
    assert right.verdict == "right", right.message
    assert not slip.valid


@pytest.mark.parametrize(
    "words", ["We do not use normal order here:", "Applicative order, unlike normal order, is:"]
)
def test_an_order_that_is_denied_is_not_the_one_that_is_used(words):
    start = f"(define (square x) (* x x))\n; {words}\n(square (+ 1 2))\n"
    assert check(f"{start}(square 3)\n9").verdict == "right"
    assert check(f"{start}(* (+ 1 2) (+ 1 2))\n9").verdict == "wrong"


def test_a_short_name_for_a_procedure_is_unread_and_not_wrong():
    text = f"{FACT}\n(fact 3)\n= (* 3 (f 2))\n= 6"
    assert check(text).verdict == "unread"
