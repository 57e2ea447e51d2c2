"""Inference trees. Each was worked out from the book's rules."""

import pytest

TREES = {
    "two levels": """Let ρ = [x=33,y=22].
(value-of <<x>> ρ) = 33   (value-of <<11>> ρ) = 11
--------------------------------------------------
         (value-of <<-(x,11)>> ρ) = §
----------------------------------------------
(value-of <<zero?(-(x,11))>> ρ) = (bool-val #f)      (value-of <<-(y,4)>> ρ) = 18
---------------------------------------------------------------------------------
(value-of <<if zero?(-(x,11)) then -(y,2) else -(y,4)>> ρ) = 18""",
    "ragged, with names": """
(value-of <<x>> p) = 10 (value-of <<-12>> p) = -12
---- (diff)
(value-of <<-(x,-12)>> p) = §, (value-of 1 p) = 1
[diff-exp] ______
  (value-of <<-(-(x,-12),1)>> p) = 21""",
    "subtrees side by side": """
                          (value-of <<x>> ρ) = 10
-----------------------   ------------------------- diff
(value-of <<22>> ρ) = §   (value-of <<-(x,1)>> ρ) = 9
===================================================== diff
(value-of <<-(22,-(x,1))>> ρ) = 13""",
    "wrapped side by side": """
(value-of <<22>> ρ)      (value-of <<x>>
  = §                              ρ) = 10
------------------------------------------
(value-of <<-(22,x)>> ρ) = (- 22 10)
                         = 12""",
    "stacked, with a cut premise": """
(value-of <<22>> ρ) = §
(value-of <<let b = ...>> [a=22]ρ) = 22
─────────────────────────────────────── let
(value-of <<let a = 22 in let b = 1 in a>> ρ) = 22""",
    "double spaced": """
(value-of <<22>> ρ) = §

-----------------------

(value-of <<-(22,1)>> ρ) = 21""",
    "from a PDF": """
(value-of ⟨⟨22⟩⟩ ρ) = ⌈§⌉ (value-of ⟨⟨let b = ...⟩⟩ [a=⌈22⌉]ρ) = ⌈22⌉
let
(value-of ⟨⟨let a = 22 in let b = 1 in a⟩⟩ ρ) = ⌈22⌉""",
    "a premise far above": """
(value-of <<n>> [n=22]ρ) = §
⋮
---------------------------------------
(value-of <<(proc (n) -(n,1) 22)>> ρ) = 21""",
    "a helper and a side condition": """
(apply-env [a=22] a) = §    (- 22 1) = 21
-----------------------------------------
(value-of <<-(a,1)>> [a=22]) = 21""",
    "in comments, with tabs": """
;\t(value-of <<22>> ρ) = §\t(value-of <<1>> ρ) = 1
;\t-----------------------------------------------
;\t\t(value-of <<-(22,1)>> ρ) = 21""",
    "numbered": """Tree 1
(value-of <<-(22,1)>> ρ) = 21  by tree 2
----------------------------------------
(value-of <<zero?(-(22,1))>> ρ) = #f

Tree 2
(value-of <<22>> ρ) = §
-------------------------
(value-of <<-(...)>> ρ) = 21""",
    "in LaTeX": r"""
$$\frac{(\text{value-of } \ll 22 \gg \rho) = § \quad (\text{value-of } \ll 1 \gg \rho) = 1}
{(\text{value-of } \ll -(22,1) \gg \rho) = 21}$$""",
}

CHOICE = "(value-of <<if zero?(i) then 6 else 2>> ρ0)"
TEST = "(value-of <<zero?(i)>> ρ0) = #f"
BAR = "-" * 60

OTHER = "(value-of <<6>> ρ0) = 6"
UNUSED = {
    "the other branch": ([TEST, "(value-of <<6>> ρ0) = 6", BAR, f"{CHOICE} = 2"], 2, "never"),
    "and its value": ([TEST, "(value-of <<6>> ρ0) = 6", BAR, f"{CHOICE} = 6"], 2, "never"),
    "with no bar": ([f"{TEST}  (value-of <<6>> ρ0) = 6", f"{CHOICE} = 2"], 1, "never"),
    "stacked with no bar": ([TEST, "(value-of <<6>> ρ0) = 6", f"{CHOICE} = 2"], 2, "never"),
    "a stranger": (["(value-of <<v>> ρ0) = 5", BAR, f"{CHOICE} = 2"], 1, "no such"),
    "another environment": (["(value-of <<2>> [a=1]ρ0) = 2", BAR, f"{CHOICE} = 2"], 1, "ρ0"),
    "upside down": ([f"{CHOICE} = 2", BAR, TEST], 1, "below its bar"),
    "under twigs": ([f"{CHOICE} = 2", "│", "└── (value-of <<v>> ρ0) = 5"], 3, "no such"),
    "under typed twigs": ([f"{CHOICE} = 2", f"|-- {TEST}", f"`-- {OTHER}"], 3, "never"),
    "indented below": ([f"{CHOICE} = 2", "because", f"  {OTHER}"], 3, "never"),
    "stacked below": ([f"{CHOICE} = 2", TEST, OTHER], 3, "never"),
    "indented too far": (
        [f"{CHOICE} = 2", f"  {TEST}", "    (value-of <<2>> ρ0) = 2"],
        3,
        "line 2",
    ),
    "on the wrong bar": (["(value-of <<2>> ρ0) = 2", BAR, TEST, BAR, f"{CHOICE} = 2"], 1, "line 3"),
}


@pytest.mark.parametrize("text", TREES.values(), ids=TREES)
def test_a_tree_is_read_and_its_false_judgement_found(check, text):
    right, wrong = check(text.replace("§", "22")), check(text.replace("§", "23"))
    assert right["valid"] and right["complete"], right["message"]
    assert len(right["derivations"]) == 1 and "a tree of" in right["message"]
    assert (wrong["line"], wrong["error"]) == (text[: text.index("§")].count("\n") + 1, None)


@pytest.mark.parametrize(("rows", "line", "said"), UNUSED.values(), ids=UNUSED)
def test_a_true_premise_must_be_one_that_its_conclusion_uses(check, rows, line, said):
    verdict = check("\n".join(rows))
    assert (verdict["line"], verdict["error"]) == (line, None)
    assert "does not use" in verdict["message"] and said in verdict["message"]


def test_a_conclusion_may_stand_above_its_indented_premises(check):
    verdict = check(
        f"{CHOICE} = 2\n  {TEST}\n    (value-of <<i>> ρ0) = 1\n  (value-of <<2>> ρ0) = 2"
    )
    assert (verdict["valid"], len(verdict["derivations"]), verdict["jump"]) == (True, 1, None)


def test_a_premise_may_give_its_value_a_name(check):
    def tree(left, right, conclusion):
        premises = f"(value-of <<{left}>> ρ0) = val1    (value-of <<3>> ρ0) = {right}"
        return f"{premises}\n{BAR}\n(value-of <<-({left},3)>> ρ0) = {conclusion}\n\n"

    first, second = tree("x", "val2", "(- val1 val2) = 7"), tree("v", "3", "(- val1 3) = 2")
    assert check(first + second)["valid"]
    assert check(tree("x", "val2", "(- val2 val1)"))["line"] == 3
    assert check(tree("x", "val1", "7"))["line"] == 1


def test_a_name_that_no_premise_gives_is_undefined_and_no_wrong_step(eopl):
    finished = eopl("check", "-", stdin="(value-of <<-(x,3)>> ρ0) = (- val1 3) = 7")
    assert "val1 is never defined" in finished.out + finished.err


def test_unrelated_judgements_with_no_bar_are_separate_answers(check):
    verdict = check("(value-of <<x>> ρ) = 10\n(value-of <<3>> ρ) = 3\n(value-of <<v>> ρ) = 5")
    assert [one["valid"] for one in verdict["derivations"]] == [True] * 3


def test_max_skip_counts_the_judgements_that_a_tree_leaves_out(check):
    tree = f"(value-of <<2>> ρ0) = 2\n{BAR}\n{CHOICE} = 2"
    assert check(tree)["jump"] == {"line": 3, "skipped": 1}  # no more than with no premise at all
    assert check(tree, "--max-skip=0")["line"] == 3
