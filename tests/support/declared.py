"""Rules files that use each kind of declaration, with programs and answers worked out by hand."""

SPAN = """expval ::= (span-val low high)
(value-of <<span(exp1,exp2)>> ρ) = (span-val ⌊(value-of <<exp1>> ρ)⌋ ⌊(value-of <<exp2>> ρ)⌋)
(value-of <<width(exp)>> ρ) = (width-of (value-of <<exp>> ρ))
(width-of (span-val low high)) = ⌈(- high low)⌉
"""
WALK = """(value-of <<walk exp {move}* end>> ρ) = (+ (value-of <<exp>> ρ) {(rise-of <<move>>)}*)
(rise-of <<up num>>) = num
(rise-of <<twice move>>) = (* 2 (rise-of <<move>>))
move ::= <<up num>> | <<twice move>>
"""
SAY = """stmt ::= <<say exp>>
     ::= <<"{" {stmt}*(;) "}">>
     ::= <<if exp stmt>>
     ::= <<if exp stmt else stmt>>
program ::= <<stmt>>
(value-of-program <<stmt>> ρ) = (begin (result-of <<stmt>> ρ) 0)
(result-of <<say exp>> ρ) = (print "said" (value-of <<exp>> ρ) "for" <<exp>>)
(result-of <<"{" "}">> ρ) = 0
(result-of <<"{" stmt1 {stmt}*(;) "}">> ρ)
  = (begin (result-of <<"{" {stmt}*(;) "}">> ρ) (result-of <<stmt1>> ρ))
(result-of <<if exp stmt>> ρ) = (if (value-of <<exp>> ρ) (result-of <<stmt>> ρ) 0)
(result-of <<if exp stmt1 else stmt2>> ρ)
  = (if (value-of <<exp>> ρ) (result-of <<stmt1>> ρ) (result-of <<stmt2>> ρ))
"""
DEFS = """decl ::= <<def var = exp>>
program ::= <<{decl}* main exp>>
(value-of-program <<main exp>> ρ) = (value-of <<exp>> ρ)
(value-of-program <<def var = exp1 {decl}* main exp2>> ρ)
  = (value-of-program <<{decl}* main exp2>> [var=(value-of <<exp1>> ρ)]ρ)
"""
FLIP = """(value-of <<flip exp>> ρ) = (value-of (flip-of <<exp>>) ρ)
(flip-of <<-(exp,0)>>) = <<exp>>
(flip-of <<-(exp1,exp2)>>) = <<-((flip-of <<exp2>>), (flip-of exp1))>>
(flip-of <<list({exp}*(,))>>) = <<list({(flip-of <<exp>>)}*(,))>>
(flip-of <<exp>>) = <<exp>>
"""
EITHER = """(value-of <<either exp1 otherwise exp2>> ρ)
  = (let ((var (fresh-identifier t)))
      (value-of <<let var = exp1 in if zero?(var) then exp2 else var>> ρ))
"""
CPS = """(value-of <<cps exp>> ρ) = (value-of (cps-of-exp <<exp>> <<proc (r) r>>) ρ)
(cps-of-exp <<-(exp1,exp2)>> K)
  = (let ((var1 (fresh-identifier v)) (var2 (fresh-identifier v)))
      (cps-of-exp <<exp1>>
        <<proc (var1) (cps-of-exp <<exp2>> <<proc (var2) (K -(var1,var2))>>)>>))
(cps-of-exp <<exp>> K) = <<(K exp)>>
"""
METHOD = """method ::= (a-method vars body)
(value-of <<method ({var}*(,)) body>> ρ) = (a-method ({var}*) <<body>>)
(value-of <<send exp ({rand}*(,))>> ρ) = (run (value-of exp ρ) (list {(value-of rand ρ)}*) ρ)
(run (a-method vars body) vals ρ) = (value-of <<body>> (extend-env* vars vals ρ))
"""
SIZE = """(value-of <<size exp>> ρ) = (size-of <<exp>> 0)
(size-of <<-(-(exp1,exp2),exp3)>> n) = (size-of <<exp1>> (+ n 100))
(size-of <<-(exp1,exp2)>> n) = (size-of <<exp1>> (+ n 1))
(size-of <<num>> n) = (+ n num)
"""
TWICE = """twice: (value-of/k <<twice(exp)>> ρ cont) = (value-of/k <<exp>> ρ (twice-cont cont))
(apply-cont (twice-cont cont) val) = (apply-cont cont ⌈(* 2 ⌊val⌋)⌉)
(value-of/k <<max(exp1,exp2)>> ρ cont) = (value-of/k <<exp1>> ρ (max1-cont <<exp2>> ρ cont))
(apply-cont (max1-cont <<exp2>> ρ cont) val1) = (value-of/k <<exp2>> ρ (max2-cont val1 cont))
(apply-cont (max2-cont val1 cont) val2) = (apply-cont cont (max val1 val2))
"""
ABORT = """(value-of/k <<abort exp>> ρ cont) = (value-of/k <<exp>> ρ (end-cont))
(value-of/k <<here var in body>> ρ cont) = (value-of/k <<body>> [var=(cont-val cont)]ρ cont)
(value-of/k <<jump exp1 to exp2>> ρ cont) = (value-of/k <<exp2>> ρ (jump-cont <<exp1>> ρ cont))
(apply-cont (jump-cont <<exp1>> ρ cont) val) = (value-of/k <<exp1>> ρ (expval->cont val))
"""
MAX_RULE = """(helper a) = a

(value-of <<exp1>> ρ) = val1    (value-of <<exp2>> ρ) = ⌈n⌉
------------------------------------------------------------ larger
(value-of <<max(exp1,exp2)>> ρ) = ⌈(max ⌊val1⌋ n)⌉
"""
UNLESS_RULES = """unless:
(value-of <<exp1>> ρ) = (bool-val #f), (value-of <<exp2>> ρ) = val
──────────────────────────────────────────────────────────────────
(value-of <<unless exp1 do exp2>> ρ) = val

(value-of <<exp1>> ρ) = (bool-val #t)
─────────────────────────────────────
(value-of <<unless exp1 do exp2>> ρ) = ⌈0⌉
"""
SIGN_RULES = """(value-of <<exp>> ρ) = ⌈0⌉
---
(value-of <<sign(exp)>> ρ) = 0
(value-of <<exp>> ρ) = val
(> val 0) = #t
---
(value-of <<sign(exp)>> ρ) = 1

{(value-of <<exp>> ρ) = val}*
---
(value-of <<sum({exp}*(,))>> ρ) = (+ {val}*)
"""
INTERPRETER = """(value-of <<own exp>> ρ) = (own-of <<exp>> (list 7))
(own-of <<num>> ρ) = (+ num (car ρ))
"""
OWN_CONTINUATIONS = """(value-of <<cps exp>> ρ) = (value-of/k <<exp>> ρ (list))
(value-of/k <<exp>> ρ cont) = (apply-cont cont (value-of <<exp>> ρ))
(apply-cont cont val) = (cons val cont)
"""
DECLARED_FORM = """exp ::= <<half(exp)>>
(value-of <<half(*(2,exp))>> ρ) = (value-of <<exp>> ρ)
(value-of <<half(0)>> ρ) = 99
(value-of <<half(exp)>> ρ) = (quotient (value-of <<exp>> ρ) 2)
"""
QUOTED = """exp ::= <<"exp" exp "num" {exp}+("and") ">>">>
(value-of <<"exp" exp1 "num" {exp}+("and") ">>">> ρ) = (+ (value-of exp1 ρ) {(value-of exp ρ)}+)
"""
EMPTY_SORT = """sizes ::= <<{num}*(,)>>
(value-of <<total(sizes)>> ρ) = (sum-of <<sizes>>)
(sum-of <<{num}*(,)>>) = (+ {num}*)
"""

ANSWERS = [
    (SPAN, "let s = span(3,x) in width(s)", "7", ""),
    (SPAN, "list(span(1,2), 3)", "((span-val 1 2) 3)", ""),
    (WALK, "walk x up 1 twice twice up 3 end", "23", ""),
    (SAY, "{say x; say -(x,1)}", "0", "said 9 for <<-(x,1)>>\nsaid 10 for <<x>>\n"),
    (SAY, "if zero?(1) say 1 else if zero?(0) say 2", "0", "said 2 for <<2>>\n"),
    (DEFS, "def a = 3 def b = -(x,a) main -(b,a)", "4", ""),
    (FLIP, "flip -(-(x,1),-(v,0))", "14", ""),
    (FLIP, "flip list(-(1,3), x)", "(2 10)", ""),
    (EITHER, "let t = 7 in let t1 = 1 in either 0 otherwise -(t,t1)", "6", ""),
    (CPS, "let v1 = 3 in cps -(-(x,1),v1)", "6", ""),
    (METHOD, "send method (a,b) -(a,b) (5,i)", "4", ""),
    (SIZE, "size -(-(-(4,x),x),x)", "105", ""),
    (TWICE, "-(max(twice(v),3),1)", "9", ""),
    (MAX_RULE, "max(x,3)", "10", ""),
    (UNLESS_RULES, "list(unless zero?(1) do 5, unless zero?(0) do nope)", "(5 0)", ""),
    (SIGN_RULES, "sum(sign(0), sign(v), 2)", "3", ""),
    (DECLARED_FORM, "list(half(*(2,x)), half(0), half(7))", "(10 99 3)", ""),
    ("(value-of <<f num>> ρ) = (value-of <<-(x,(g num))>> ρ)\n(g n) = (* n n)", "f 3", "1", ""),
    (METHOD, "method (a,b) a", "(a-method (a b) <<a>>)", ""),
    (
        "program ::= <<main exp>>\n(value-of-program <<main exp>>) = (value-of exp (init-env))",
        "main x",
        "10",
        "",
    ),
    (MAX_RULE.replace("val1    ", "val1\n\n").replace("-" * 60, "====="), "max(3,v)", "5", ""),
    (QUOTED, "exp 1 num 2 and 3 >>", "6", ""),
    (EMPTY_SORT, "list(total(), total(1,2))", "(0 3)", ""),
    (ABORT, "-(1, abort -(x,1))", "9", ""),
    (ABORT, "-(here k in -(100, jump 3 to k), 1)", "2", ""),
    # Released files, which the later notations must not take for their own.
    (
        "(value-of <<f(exp)>> ρ) = (value-of <<(g exp)>> ρ)\n(g a) = 0",
        "let g(a) = a in f(3)",
        "3",
        "",
    ),
    (INTERPRETER, "own 1", "8", ""),
    (OWN_CONTINUATIONS, "cps x", "(10)", ""),
    ("(value-of <<f(exp)>> ρ) = (match (void))\n(match a) = a\n(void) = 4", "f(1)", "4", ""),
    (
        "(value-of <<f(exp)>> ρ) = (value-of <<let g = proc (a) a in (g exp)>> ρ)\n(g a) = 0",
        "f(3)",
        "3",
        "",
    ),
]
