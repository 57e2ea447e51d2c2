"""Derivations as people write them. Each is right with 8 for its §, and wrong with 7."""

import pytest

LET = "(value-of <<let a = 2 in -(x,a)>> ρ0)"
BODY = "(value-of <<-(x,a)>> [a=2]ρ0)"

WRITTEN = {
    "an environment that is never defined": "(value-of <<-(x,2)>> env)\n= §",
    "and one built on it": "Let e1 = [a=2]p.\n(value-of <<-(x,a)>> e1)\n= §",
    "a bare init-env": "(value-of <<-(x,a)>> [a=2]init-env)\n= §",
    "any environment": "Let ρ be any environment.\n(value-of <<-(10,2)>> ρ)\n= §",
    "let it be": "Let ρ be [a=2,b=10].\n(value-of <<-(b,a)>> ρ)\n= §",
    "suppose": "Suppose that E := {a ↦ 2, b ↦ 10}\n(value-of <<-(b,a)>> E)\n= §",
    "a definition in a sentence": "We start in ρ = [b=10].\n(value-of <<-(b,2)>> ρ)\n= §",
    "colons and arrows in frames": (
        f"{LET}\n= (value-of <<-(x,a)>> [a: 2]ρ0)\n= (- (apply-env [a->2]ρ0 x) 2)\n= §"
    ),
    "a frame on the right": f"{LET}\n= (value-of <<-(x,a)>> ρ0[a=2])\n= §",
    "the empty set": "(value-of <<-(10,2)>> ∅)\n= §",
    "pieces of brackets": f"{LET}\n= ⎡(- ⎣⎡10⎤⎦ 2)⎤\n= ⎡§⎤",
    "the Symbol font": "(value-of \uf0e1\uf0e1-(x,2)\uf0f1\uf0f1 \uf072 0)\n= \uf0e9§\uf0f9",
    "braces": f"{LET}\n= [(- {{(value-of <<x>> [a=2]ρ0)}} {{[2]}})]\n= [§]",
    "floor and ceil": f"{LET}\n= ceil((- floor((value-of <<x>> [a=2]ρ0)) 2))\n= ceil(§)",
    "bare words": "(value-of x ρ0)\n= (apply-env ρ0 x) = 10\n(value-of § ρ0) = 8",
    "no quotes at all": "(value-of let a = 2 in -(x,a) ρ0)\n= (value-of -(x,a) [a=2] ρ0)\n= §",
    "other quotes": '(value-of "let a = 2 in -(x,a)" ρ0)\n= (value-of <-(x,a)> [a=2]ρ0)\n= §',
    "quotes from a PDF": (
        "(value-of < <\u2212(x,2)> > ρ0)\n= (- (value-of ⟨x⟩ ρ0) (value-of ⟦2⟧ ρ0))\n= §"
    ),
    "calls as in mathematics": "value-of(<<-(x,2)>>, ρ0)\n= -(value-of(x, ρ0), 2)\n= num-val(§)",
    "no outer parentheses": "value-of <<-(x,a)>> [a=2]ρ0\n= num-val §",
    "hyphens and capitals": "(Value of <<-(x,2)>> Rho0)\n= (- (apply_env rho0 x) 2)\n= (numval §)",
    "the language's own operator": f"{LET}\n= -(10, 2)\n= §",
    "the program rewritten": f"{LET}\n= let a = 2 in -(10,a)\n= -(10,2)\n= §",
    "a rewriting on one row": "let a = 2 in -(10,a) = -(10,2) = §",
    "a sentence that begins as a program": f"{LET}\nif zero?(x) is false we go on\n= §",
    "a sentence after a definition": f"{LET}\n= e\nwhere e = 8. That is all (isn't it?):\n= §",
    "a broken definition": "Let e = [a=2]\n  rho0\n\n(value-of <<-(x,a)>> e)\n= §",
    "then": "Let e = [a=2]ρ0. Then\n\n(value-of <<-(x,a)>> e)\n= §",
    "words for =": f"{LET} evaluates to (- 10 2) which is §",
    "a reason before its step": f"{LET}\nby let = {BODY}\n= {{by diff}} (- 10 2) by arithmetic = §",
    "a reason between steps": f"{LET} (by let) = (- 10 2)\nSo we end up with §",
    "infix": f"{LET}\n= 10 - 2\n= (10 - 2)\n= §",
    "arrows": f"{LET}\n=> {BODY}\n→ (- 10 2)\n==> §",
    "arrows in a row": f"{LET} -> (- 10 2) -> §",
    "no =": f"{LET}\n{BODY}\n\n(- 10 2)\n§",
    "no = and a full stop": f"{LET}\n\n(- 10 2)\n\n§.",
    "numbered steps": f"1. {LET}\n2. = {BODY}\n3. (- 10 2)\nStep 4: = §",
    "bullets": f"- {LET}\n- = {BODY}\n• = §",
    "sentences": (
        f"{LET}\nFirst bind a (see page 66), as the rule says.\n= {BODY}\n"
        f"Since x = 10, we subtract.\n= §\nQED"
    ),
    "a sentence with a quote": f"{LET}\nWe go on to <<-(x,a)>> in the new environment.\n= §",
    "reasons after steps": (
        f"{LET}\n= {BODY}  by the let rule\n= (- 10 2) (since x is 10)\n= § // done"
    ),
    "rule names after steps": f"{LET}\n= {BODY}   [let]\n= (- 10 2)   diff-exp rule\n= §   -- easy",
    "rule names between steps": f"{LET}\nlet-exp\n= {BODY}\n(by the rule for differences)\n= §",
    "words before a step": f"{LET}\nwhich gives {BODY}\nand then we get (- 10 2)\n= §",
    "an answer in a sentence": f"{LET}\n= (- 10 2)\nSo the answer is §.",
    "an answer after the value": f"{LET}\n= 8\nAnswer: §",
    "a judgement on the side": (
        f"{LET}\n= (- (value-of <<x>> [a=2]ρ0) 2)\nNote that (value-of <<8>> ρ0) = §\n= 8"
    ),
    "; comments": f";; Exercise 1\n; {LET}\n;\n; = {BODY} ; let\n; = §",
    "// comments": f"// {LET}\n// = §",
    "# comments": f"# {LET}\n# = §",
    "a block comment": f"#|\n{LET}\n= §\n|#",
    "a Racket file": (
        f"#lang eopl\n(define (value-of exp env)\n  (cases expression exp))\n\n; {LET}\n; = §\n"
        f"(run 1)"
    ),
    "Markdown": (
        f"# Homework\n\n**Question 1.**\n```\n{LET} = 8\n```\nAnd:\n```text\n{BODY}\n= §\n```\n"
    ),
    "a quotation": f"> `{LET}`\n> `= §`",
    "LaTeX": (
        "\\begin{align*}\n"
        "&(\\text{value-of } \\langle\\langle -(x,2) "
        "\\rangle\\rangle\\ \\rho_0) \\\\\n&= \\lceil § \\rceil\n"
        "\\end{align*}"
    ),
    "a whole LaTeX document": (
        "\\documentclass{article}\n\\title{Homework}\n\\begin{document}\n\\section*{Exercise 1}\n"
        "&\\verb|(value-of <<-(x,2)>> rho0)| && \\text{by diff} \\\\[2pt]\n"
        "&= \\boxed{§} \\tag{1}\n\\end{document}"
    ),
    "bussproofs": (
        "\\AxiomC{(value-of $\\ll$8$\\gg$ $\\rho$) = §}\n\\RightLabel{diff}\n"
        "\\UnaryInfC{(value-of $\\ll$-(8,0)$\\gg$ $\\rho$) = 8}"
    ),
    "a table": (f"| Step | Term | Rule |\n|--|--|--|\n| 1 | `{LET}` | start |\n| 2 | § | let |"),
    "HTML": "<pre>(value-of &lt;&lt;-(x,2)&gt;&gt; &rho;<sub>0</sub>)<br>\n= §</pre>",
    "Markdown's escapes": "(value-of \\<\\<-(x,2)\\>\\> ρ0)\\\n= §",
    "abstract syntax": (
        "(value-of (let-exp 'a (const-exp 2) (diff-exp (var-exp 'x) (var-exp 'a))) ρ0)\n"
        "= (- (value-of (var-exp x) [a=2]ρ0) 2)\n= #(struct:num-val §)"
    ),
    "a turnstile": "[a=8] ⊢ a ⇓ §    [a=8] ⊢ 0 ⇓ 0\n---------\n[a=8] |- -(a,0) => 8",
    "run": '(run "let a = 2 in -(x,a)")\n= (num-val §)',
    "eval": "eval(-(a,2), [a=10])\n= eval(a, [a=10]) - eval(2, [a=10])\n= §",
    "lookups as calls": "Let ρ = [a=2; b=10]\n(value-of <<-(b,a)>> ρ) = (- ρ(b) ρ(a)) = §",
    "a colon for a definition": "Env1: [a=8]\n(value-of <<a>> Env1) = §",
    "a definition in brackets": f"{LET}\n= (value-of <<-(x,a)>> ρ')   (ρ' = [a=2]ρ0)\n= §",
    "a definition in a remark": f"{LET}\n= (value-of <<-(x,a)>> ρ1)  ; ρ1 = [a=2]ρ0\n= §",
    "if, then and else": (
        "(value-of <<if zero?(x) then 1 else 8>> ρ0)\n"
        "= if (value-of <<zero?(x)>> ρ0) then 1 else 8\n= if #f then 1 else §\n= 8"
    ),
    "an interpreter's code between answers": (
        f"(define-datatype proc proc?\n  (procedure (var symbol?)))\n\n{LET}\n= §\n\n"
        "(minus-exp (exp1)\n  (num-val (- (expval->num (value-of exp1 env))))))"
    ),
    "the interpreter's let": (
        "(value-of <<(proc (a) a 8)>> ρ0)\n"
        "= (let ((proc (expval->proc (value-of <<proc (a) a>> ρ0))) (arg (value-of <<§>> ρ0)))\n"
        "    (apply-procedure proc arg))\n= 8"
    ),
    "its let in an environment": (
        f"{LET}\n= (let ((val1 (num-val 2))) (value-of <<-(x,a)>> (extend-env 'a val1 ρ0)))\n= §"
    ),
    "a closure": (
        "(value-of <<(proc (a) -(a,2) x)>> ρ0)\n= (apply-proc (closure a -(a,2) ρ0) 10)\n= §"
    ),
    "a side condition": (
        "(value-of <<8>> ρ0) = 8    § ≠ 0\n--------\n(value-of <<zero?(8)>> ρ0) = #f"
    ),
    "a coercion as a premise": (
        "(expval->num (num-val 8)) = §  ∧  (value-of <<8>> ρ0) = 8\n-----\n"
        "(value-of <<zero?(8)>> ρ0) = #f"
    ),
    "a judgement that stands on its own beginning": f"{LET} = {BODY}\n-----\n{LET} = §",
    "a tree drawn as folders": f"{LET} = 8\n└── {BODY} = §\n    ├── (value-of <<x>> [a=2]ρ0) = 10",
    "a program in a sentence": (
        "Evaluate let a = 2\nin -(x,a) step by step.\n(value-of <<let a = ...>> ρ)\n= §"
    ),
    "a program in a comment": "; let a = 2\n; in -(x,a)\n(value-of <<...>> ρ)\n= §",
    "a program of the last answer": f"{LET} = 8\n\n(value-of <<let a = 2 in ...>> [x=10])\n= §",
    "a part's value": (
        "(value-of <<-(-(x,1),i)>> ρ0)\n= (value-of <<-(9,1)>> ρ0)\n"
        "= (- (value-of <<9>> ρ0) 1)\n= §"
    ),
    "a value in place of a name": f"{LET}\n= (value-of <<-(x,⌈2⌉)>> [a=2]ρ0)\n= §",
    "a test's value": (
        "(value-of <<if zero?(i) then 1 else 8>> ρ0)\n= (value-of <<if #f then 1 else §>> ρ0)\n= 8"
    ),
    "letters": f"a) {LET} = 8\nb) {BODY}\n   = §",
    "a rule between answers": f"(value-of <<v>> ρ0)\n= 5\n----------\n{BODY}\n= §",
    "an underlined title": f"Homework 3\n==========\n{LET}\n= §",
    "names of an earlier answer": (
        "Let ρ = [a=2].\n(value-of <<a>> ρ) = 2\n\n(value-of <<-(10,a)>> ρ) = §"
    ),
    "a name given again": (
        "Let ρ = [a=2].\n(value-of <<a>> ρ) = 2\n\nρ = [a=8]\n(value-of <<a>> ρ) = §"
    ),
    "one where for all": "(value-of <<a>> ρ) = §\n(value-of <<b>> ρ) = 1\n  where ρ = [a=8,b=1]",
    "an answer after an error": (
        "(value-of <<y>> ρ0)\n= error: y (unbound\n\n(value-of <<8>> ρ0) = §"
    ),
}


@pytest.mark.parametrize("text", WRITTEN.values(), ids=WRITTEN)
def test_a_spelling_is_read_and_hides_no_wrong_step(check, text):
    right, wrong = check(text.replace("§", "8")), check(text.replace("§", "7"))
    assert right["valid"], right["message"]
    assert right["complete"] or "error" in text
    assert (wrong["line"], wrong["error"]) == (text[: text.index("§")].count("\n") + 1, None)


REFUSED = {
    "a step after words": (f"{LET}\nthis gives (- 2 10)\n= 8", 2),
    "a program in place of a step": (f"{LET}\n-(9,1)\n8", 2),
    "a remark is no heading": (f"{LET}\n# now the body\n(value-of <<8>> [a=3]ρ0)\n8", 3),
    "a bound name has no value yet": (f"{LET}\n= (value-of <<let a = 2 in -(x,2)>> ρ0)", 2),
    "nor has one that is bound again": (
        "(value-of <<let x = 2 in x>> ρ0)\n= (value-of <<let x = 2 in 10>> ρ0)",
        2,
    ),
    "the whole is no part": (f"{LET}\n= (value-of <<8>> ρ0)", 2),
    "a part with an effect": (
        "#lang let+\n(value-of <<-(print(3),1)>> ρ0)\n= (value-of <<-(1,1)>> ρ0)",
        3,
    ),
    "a bare name": (f"{LET}\n= (- (value-of v [a=2]ρ0) 2)", 2),
    "the first environment again": ("(value-of <<let a = 2 in a>> p)\n= (value-of <<a>> p)", 2),
    "a step before an open bracket": (f"{LET}\n= (- 10 3)\n= (- 10 2\n= 8", 2),
    "a step before a faulty definition": (f"{LET}\n= (- 10 3)\n= 8\nwhere e = [f=<<-(>>]", 2),
}


@pytest.mark.parametrize(("text", "line"), REFUSED.values(), ids=REFUSED)
def test_leniency_is_for_spelling_only(check, text, line):
    verdict = check(text)
    assert (verdict["valid"], verdict["line"], verdict["error"]) == (False, line, None)


def test_the_verdict_says_what_was_assumed_and_passed_over(check):
    rows = ["Take -(x, -(v,3)) now", "(value-of <<-(x, ...)>> p)", "Hm.", "(value-of <<-(x,2)>> p)"]
    verdict = check("\n".join(f"; {row}" for row in rows))
    assert verdict["passed_over"] == [1, 3]
    for said in ("from the comments", "p is not defined", "that line 1 states", "no =", "-(v,3)"):
        assert said in verdict["message"]


def test_a_cut_first_line_may_be_the_last_program_of_the_repl(eopl):
    finished = eopl(stdin='let a = 2 in -(x,a)\n:check -e "(value-of <<let a = ...>> ρ) = 8"\n')
    assert "Right:" in finished.out and "last program" in finished.out
    other = eopl(stdin='let b = 2 in -(x,b)\n:check -e "(value-of <<let a = ...>> ρ) = 8"\n')
    assert "--program" in other.err


def test_each_derivation_has_a_verdict_and_the_old_keys_are_the_files(check):
    verdict = check(
        f"{LET}\n= (- 10 2)\n= 8\n\n{LET}\n= 7\n\n{LET}\n= (- 10\n\nQuestion 4\n{LET}\n= {BODY}"
    )
    each = verdict["derivations"]
    assert [(one["first_line"], one["line"]) for one in each] == [
        (1, None),
        (5, 6),
        (8, 9),
        (12, None),
    ]
    assert [verdict[key] for key in ("valid", "complete", "line", "steps", "error")] == [
        False,
        False,
        6,
        3,
        None,
    ]


@pytest.mark.parametrize("end", ["\r", "\r\n"])
def test_other_line_ends_change_nothing(check, end):
    text = WRITTEN["a Racket file"].replace("§", "7")
    assert check(text.replace("\n", end))["line"] == 6
