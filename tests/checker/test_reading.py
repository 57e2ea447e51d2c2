"""The ways in which people write a derivation down."""

import pytest

LET = "(value-of <<let a = 2 in -(x,a)>> ρ0)"

READABLE = {
    "other spellings of ρ0": "(value-of <<x>> rho0) = (apply-env ρ₀ x) = (apply-env $\\rho_{0}$ x)",
    "other quotes": "(value-of «-(x,1)» ρ0) = (- (value-of ⟨⟨x⟩⟩ ρ0) (value-of ≪1≫ ρ0))",
    "no spaces": "(value-of<<-(x,1)>>ρ0)=(- 10 1)=9",
    "= at the ends of rows": f"{LET} =\n(value-of <<-(x,a)>> e) =\n  where e = [a=2]ρ0\n8",
    "= on a row of its own": f"{LET}\n=\n(- 10 2)\n=\n8",
    "rows of dots": f"{LET}\n...\n= (- 10 2)\n= ...\n= 8",
    "dots in place of =": f"{LET}\n⋮\n8",
    "remarks": f"; one\n{LET} ; two\n% three\n= (- 10 ; four\n 2)\n\n= 8.",
    "a heading": f"Homework 4\nExercise 3.5 (second try)\n\n{LET}\n= 8",
    "an expression over rows": "(value-of <<let a\n= 2 % two\nin a ; it\n>> ρ0)\n= 2",
    "a definition at the end": f"{LET}\n= (value-of <<-(x,a)>> ρ')\n= 8\nwhere ρ' = [a=2]ρ0",
    "several definitions": "Let a = [k=1], b = [j=2]a and c = b\nd = c\n(value-of <<k>> d) = 1",
    "a defined ρ0": "Let ρ0 = [x=3].\n(value-of <<x>> rho0) = 3",
    "a name used again": (
        "(value-of <<let a = 1 in let b = 2 in a>> ρ) where ρ = []\n"
        "= (value-of <<let b ...>> ρ) where ρ = [a=1]ρ\n"
        "Let ρ = [b=2]ρ.\n= (value-of <<a>> ρ)"
    ),
    "names for other things": (
        "Let body = <<-(n,1)>>, p = (procedure n body ρ0).\n"
        "(value-of <<(proc (n) -(n,1) 3)>> ρ0) = (apply-procedure p 3) = (value-of body [n=3]ρ0)"
    ),
    "our words": "(value-of <<where>> [and=1,\nwhere=2]) = (apply-env [where=2]\n where)",
    "typeset marks": "(value\u2010of <<\u2212(x,\xa01)>> ρ0)\r\n\u2026\r\n= (\u2013 10 1)",
    "a Markdown fence": f"Here it is:\n```\n{LET}\n= 8\n```\n",
    "an error": "(value-of <<y>> ρ0)\nError (unbound): No binding for y\n  1 | y\n    | ^",
    "a word of prose": "Let ρ = [a=1]. Then\n(value-of <<a>> ρ) = 1",
    "a numbered heading": f"1.\n3.5 a)\n{LET}\n= 8",
    "Let ... in": "Let ρ = [a=1] in\n(value-of <<a>> ρ) = 1",
    "a definition in parentheses": f"{LET}\n= (value-of <<-(x,a)>> e)  (where e = [a=2]ρ0)",
    "a definition after an error": "(value-of <<y>> e)\n= error: no y\n  where e = [a=2]",
    "extend-env*": "(value-of <<a>> [a=1,b=2]) = (apply-env (extend-env* (a b) (1 2) []) a)",
}

UNREADABLE = {
    "an open parenthesis": (f"{LET}\n= (- 10 (- 4 2)\n= 8", 2, 3, "never closed"),
    "a parenthesis too many": (f"{LET}\n= (- 10 2))\n= 8", 2, 11, "closes nothing"),
    "the wrong bracket": (f"{LET}\n= ⌈(- 10 2⌉", 2, 11, "Expected )"),
    "an open quote": (f"{LET}\n= (value-of <<-(x,a) ρ0)\n= (value-of <<x>> ρ0)", 2, 13, "<<"),
    "a wrong expression": (f"{LET}\n= (value-of <<-(x a)>> [a=2]ρ0)", 2, 19, "`,`"),
    "two terms on a row": (f"{LET}\n= (- 10 2) 8", 2, 12, "Expected ="),
    "nothing after =": (f"{LET}\n= 8\n=\n", 3, 1, "after ="),
    "a bare program": ("let a = 2 in -(x,a)", 1, 1, "a program, not a derivation"),
    "a step after an error": ("(value-of <<y>> ρ0)\n= error\n= 5", 3, 3, "after an error"),
    "colour codes": (f"{LET}\n= \x1b[32m8\x1b[0m", 2, 3, "colour code"),
    "nothing": ("; to do\n", 1, 1, "no derivation"),
    "dots in the first line": ("(value-of <<if zero?(x) ...>> ρ0)\n= 1", 1, 11, "--program"),
}


@pytest.mark.parametrize("text", READABLE.values(), ids=READABLE)
def test_it_reads(check, text):
    verdict = check(text)
    assert verdict["valid"], verdict["message"]
    assert verdict["steps"] > 0


@pytest.mark.parametrize(("text", "line", "column", "said"), UNREADABLE.values(), ids=UNREADABLE)
def test_what_cannot_be_read_is_a_syntax_error_with_its_place(check, text, line, column, said):
    verdict = check(text)
    error = verdict["error"]
    assert (error["kind"], error["line"], error["column"]) == ("syntax", line, column)
    assert said in error["message"]
    assert verdict["line"] == line


@pytest.mark.parametrize(
    ("text", "line"), [("(value-of <<x>> ρ1)", 1), (f"{LET}\n= (value-of <<-(x,a)>> ρ1)", 2)]
)
def test_a_name_that_is_never_defined_is_an_error(check, text, line):
    verdict = check(text)
    assert (verdict["error"]["kind"], verdict["line"]) == ("unbound", line)


def test_a_step_over_several_rows_is_reported_at_its_first(check):
    assert check(f"{LET}\n\n=\n  (- 10\n     3)")["line"] == 3
    assert check(f"{LET} =\n  (- 10\n     3)")["line"] == 2
