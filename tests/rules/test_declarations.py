"""What `::=` declares, and the equations that use it. The answers are worked out by hand."""

import json
import sys

import pytest

import eopl_repl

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


@pytest.mark.parametrize(("text", "program", "value", "output"), ANSWERS)
def test_it_runs_and_traces_as_the_equations_say(eopl, rules, text, program, value, output):
    result = eopl_repl.run(program, rules=rules(text))
    assert (result.value, result.output) == (value, output)
    for settings in ({}, {"detail": "full"}, {"style": "continuations"}):
        assert eopl_repl.trace(program, rules=rules(text), **settings).value == value
    for command in (
        ["trace", "--view", "tree"],
        ["diagram"],
        ["free"],
        ["parse", "--view", "contours"],
        ["parse", "--view", "tree"],
    ):
        assert eopl(*command, "--rules", rules(text), "-e", program).status == 0
    listed = eopl("--rules", rules(text), stdin=":rules\n:set style continuations\n:rules\n")
    assert (listed.status, listed.err) == (0, "")


@pytest.mark.parametrize(
    ("text", "program", "kind"),
    [
        (SPAN, "width(3)", "no-match"),
        (SPAN, "-(span(1,2),1)", "type"),
        (SPAN, "(span(1,2) 1)", "type"),
        (WALK, "walk x twice end", "syntax"),
        (WALK, "up 1", "syntax"),
        (SAY, "-(x,1)", "syntax"),
        (SIZE, "size x", "no-match"),
        (MAX_RULE, "max(1,zero?(0))", "type"),
        (SIGN_RULES, "sign(-1)", "no-match"),
        ("exp ::= <<later exp>>", "later 1", "no-match"),
        ("(value-of <<f(exp)>> ρ) = (value-of (+ 1 2) ρ)", "f(1)", "type"),
    ],
)
def test_an_error_has_its_kind(rules, text, program, kind):
    with pytest.raises(eopl_repl.EoplError) as raised:
        eopl_repl.run(program, rules=rules(text))
    assert raised.value.kind == kind


def test_a_sort_holds_in_a_file_that_is_loaded_before_its_declaration(rules):
    equations, declaration = WALK.split("move ::=")
    files = [rules(equations, "a.rules"), rules(f"move ::={declaration}", "b.rules")]
    assert eopl_repl.run("walk 1 up 2 end", rules=files).value == "3"


def test_a_helper_over_phrases_is_a_judgement_of_the_tree(eopl, rules):
    tree = eopl("trace", "--view", "tree", "--rules", rules(WALK), "-e", "walk 1 twice up 2 end")
    assert "(rise-of <<twice up 2>>) = ⌈4⌉" in tree.out
    assert "(rise-of <<up 2>>) = ⌈2⌉" in tree.out


@pytest.mark.parametrize(
    ("text", "program", "free"),
    [
        (DEFS, "def a = b def c = -(a,c) main list(a,c,d)", ["b", "c", "d"]),
        (DECLARED_FORM, "list(half(*(2,a)), half(0), half(b))", ["a", "b"]),
        (f"{SAY}stmt ::= <<skip exp>>\n(result-of <<stmt>> ρ) = 0", "skip a", ["a"]),
    ],
)
def test_scopes_follow_a_left_side_that_spells_out_a_part(eopl, rules, text, program, free):
    assert eopl("free", "--rules", rules(text), "-e", program).out.split() == free


def test_substitution_writes_a_part_that_a_left_side_spells_out(rules):
    trace = eopl_repl.trace("half(*(2,x))", rules=rules(DECLARED_FORM), style="substitution")
    assert trace.value == "10"


def test_a_diagram_draws_the_fields(eopl, rules):
    drawn = eopl("diagram", "--format", "json", "--rules", rules(SPAN), "-e", "span(3,x)").out
    (box,) = json.loads(drawn)["objects"]
    assert (box["type"], box["holds"]) == ("span-val", [{"value": "3"}, {"value": "10"}])


def test_a_form_with_continuations_keeps_its_own_frames(rules):
    trace = eopl_repl.trace("max(1,twice(2))", rules=rules(TWICE), style="continuations")
    assert [line.term for line in trace][1:-1] == [
        "(value-of/k <<1>> ρ0 (max1-cont <<twice(2)>> ρ0 (end-cont)))",
        "(apply-cont (max1-cont <<twice(2)>> ρ0 (end-cont)) ⌈1⌉)",
        "(value-of/k <<twice(2)>> ρ0 (max2-cont ⌈1⌉ (end-cont)))",
        "(value-of/k <<2>> ρ0 (twice-cont (max2-cont ⌈1⌉ (end-cont))))",
        "(apply-cont (twice-cont (max2-cont ⌈1⌉ (end-cont))) ⌈2⌉)",
        "(apply-cont (max2-cont ⌈1⌉ (end-cont)) ⌈4⌉)",
        "(apply-cont (end-cont) ⌈4⌉)",
    ]


def test_the_last_premise_of_a_rule_takes_no_space(rules):
    loop = "letrec down(n) = unless zero?(n) do (down -(n,1)) in (down 500)"
    assert eopl_repl.run(loop, rules=rules(UNLESS_RULES), max_depth=20).value == "0"


def test_rules_that_share_a_premise_evaluate_it_once(rules):
    assert eopl_repl.run("sign(print(5))", rules=rules(SIGN_RULES)).output == "5\n"


PAIRS = """(value-of <<both(exp1,exp2)>> ρ) = (cons (value-of exp1 ρ) (value-of exp2 ρ))
(value-of <<nothing ty>> ρ) = 0
(type-of <<nothing ty>> tenv) = ty
"""


@pytest.mark.parametrize(
    ("declaration", "made", "program", "expected"),
    [
        ("pairof ty1 * ty2", "(pairof t1 t2)", "both(1,zero?(0))", "(pairof int * bool)"),
        ("map ty to ty", "(map t1 t2)", "both(1,zero?(0))", "(map int to bool)"),
        ("(ty + ty)", "(t1 + t2)", "both(1,both(2,3))", "(int + (int + int))"),
        ("queueof ty", "(queueof t1)", "(proc (q : queueof int) q both(1,2))", "queueof int"),
        ("rat", "rat", "(proc (q : rat) q both(1,2))", "rat"),
        ("[{ty}*(,)]", "int", "nothing [int,[]]", "[int,[]]"),
        ("tuple({ty}*(,))", "(tuple t1 t2)", "both(1,nothing tuple())", "tuple(int,tuple())"),
        ("from var1 take var2", "int", "nothing from m take t", "from m take t"),
        ("map ty to ty", "int", "nothing listof (map int to int)", "listof (map int to int)"),
    ],
)
def test_a_declared_type_is_written_as_its_phrase(
    eopl, rules, declaration, made, program, expected
):
    rule = f"""
(type-of <<exp1>> tenv) = t1    (type-of <<exp2>> tenv) = t2
------------------------------------------------------------
(type-of <<both(exp1,exp2)>> tenv) = {made}"""
    path = rules(f"ty ::= <<{declaration}>>\n{PAIRS}{rule}")
    assert eopl("type", "--lang", "checked", "--rules", path, "-e", program).out == f"{expected}\n"


@pytest.mark.parametrize(
    "annotation", ["(pairof int * bool)", "refto listof int", "(refto int -> void)"]
)
def test_the_exercises_types_can_be_annotations_and_stay_names(eopl, annotation):
    program = f"proc (refto : {annotation}) let pairof = refto void = 1 in pairof"
    typed = eopl("type", "--lang", "checked+", "-e", program)
    assert typed.out == f"({annotation} -> {annotation})\n"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a ::= <<b x>>\nb ::= <<{num}* a y>>", "left recursion"),
        ("a ::= <<{num}*>>\nb ::= <<a b y>>", "left recursion"),
        ("a ::= <<exp !>>\nexp ::= <<a>>", "left recursion"),
        ("ty ::= <<ty1 * ty2>>", "left recursion"),
        ("ty ::= <<sized exp>>", "only types"),
        ("var ::= <<$ var>>", "single token"),
        ("stmt1 ::= <<skip>>", "ends in no digit"),
        ("stmt ::= <<>>", "cannot be the syntax"),
        ("expval ::= <<skip>>", "no phrase"),
        ("exp ::= (a-thing a)", "is a sort of phrase"),
        ("expval ::= (num-val n)", "another meaning"),
        ("expval ::= (cons a b)", "another meaning"),
        ("expval ::= (a-val a)\nexpval ::= (a-val b)", "another meaning"),
        (f"{SPAN}(low-of (span-val low)) = low", "has 2 fields"),
        (f"{SPAN}(value-of <<f exp>> ρ) = (span-val 1)", "takes 2 operands"),
        ("(value-of <<f exp>> ρ) = (span-val 1 2)", "declare expval ::= (span-val"),
        (f"{SAY}(result-of <<skip>> ρ) = 0", "declare it: stmt ::= <<skip>>"),
        (f"{SAY}(result-of <<say -(exp1,exp2)>> ρ) = 0", "never be reached"),
        ("(value-of <<do {stmt}* end>> ρ) = 0", "`stmt` is a keyword"),
        ("(value-of <<do stmt>> ρ) = (value-of <<stmt>> ρ)", "no expression"),
        ("(value-of <<f exp>> ρ) = (value-of <<-(<<exp>>,1)>> ρ)", "only in a call"),
        (
            "(value-of <<f {var}* in body>> ρ) = (value-of <<body>> {[var=1]}*ρ)",
            "inside the brackets: [{var=1}*]ρ",
        ),
        (
            "(value-of <<f {var : ty}* in body>> ρ) = 1\n"
            "(type-of <<f {var : ty}* in body>> tenv) = (type-of <<body>> {[var=ty]}*tenv)",
            "inside the brackets: [{var=ty}*]tenv",
        ),
        (
            "(value-of <<f {var : ty}* in body>> ρ) = 1\n"
            "(type-of <<f {var : ty}* in body>> tenv) = t where tenv1 = {[var=ty]}*tenv",
            "inside the brackets: [{var=ty}*]tenv",
        ),
        ("(value-of/k <<f exp>> ρ cont) = (value-of/k exp ρ (f-cont cont))", "has no equation"),
        ("(value-of/k <<f exp>> ρ cont) = (+ 1 (value-of/k exp ρ cont))", "tail position"),
        ("(value-of <<exp>> ρ) = val\n-----", "no conclusion"),
        (f"val = 1\n\n{MAX_RULE}", "cannot be the left side"),
    ],
)
def test_a_faulty_file_is_refused(eopl, rules, text, said):
    status, out, err = eopl("run", "--rules", rules(text), "-e", "1")
    assert (status, out) == (2, "")
    assert said in " ".join(err.split())


def test_an_undeclared_sort_stays_a_keyword_and_a_failure_says_so(eopl, rules):
    path = rules("(value-of <<while exp stmt>> ρ) = 7")
    assert eopl_repl.run("while 1 stmt", rules=path).value == "7"
    failed = eopl("run", "--rules", path, "-e", "while 1 2")
    assert "`stmt` is a keyword, since no sort stmt is declared" in " ".join(failed.err.split())


@pytest.mark.parametrize(
    ("helper", "is_noted"), [("(zero? n) = #t", True), ("(max a b) = a", False)]
)
def test_a_helper_that_changes_the_languages_own_forms_gets_a_note(eopl, rules, helper, is_noted):
    by_flag = eopl("run", "--rules", rules(helper), "-e", "zero?(1)")
    assert by_flag.out == ("#t\n" if is_noted else "#f\n")
    for err in (by_flag.err, eopl(stdin=f":load {rules(helper)}\n").err):
        assert ("replaces the built-in" in " ".join(err.split())) == is_noted


def many_forms(size):
    return "".join(
        f"(value-of <<f{n}x(exp)>> ρ) = (value-of <<-(exp,{n})>> ρ)\n"
        f"(type-of <<f{n}x(exp)>> tenv) = int\n"
        f"(value-of <<(g{n}x exp)>> ρ) = (h{n} (value-of <<exp>> ρ))\n(h{n} a) = a\n"
        f"stmt ::= <<s{n}x exp>>\n(result-of <<s{n}x exp>> ρ) = (value-of <<exp>> ρ)\n"
        for n in range(size)
    )


def test_the_work_of_loading_is_linear(rules):
    def calls(size):
        path, made = rules(many_forms(size)), [0]

        def count(frame, event, argument):
            made[0] += 1

        sys.setprofile(count)
        try:
            assert eopl_repl.run("f1x(x)", rules=path).value == "9"
        finally:
            sys.setprofile(None)
        return made[0]

    calls(2)
    assert calls(100) < 4.4 * calls(25)


def test_the_timeout_covers_loading(rules, monkeypatch):
    ticks = iter(range(10**9))
    monkeypatch.setattr("eopl_repl.machine.host.Host.must_poll", True)
    monkeypatch.setattr("eopl_repl.machine.host.Host.now", lambda host: next(ticks))
    with pytest.raises(eopl_repl.EoplError, match="Stopped after 100 seconds"):
        eopl_repl.run("1", rules=rules(many_forms(50)), timeout=100)
    assert eopl_repl.run("1", rules=rules(many_forms(1)), timeout=100).value == "1"
