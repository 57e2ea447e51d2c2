"""What `::=` declares, and the equations that use it. The answers are worked out by hand."""

import json
import sys

import pytest
from declared import (
    ANSWERS,
    DECLARED_FORM,
    DEFS,
    MAX_RULE,
    SAY,
    SIGN_RULES,
    SIZE,
    SPAN,
    TWICE,
    UNLESS_RULES,
    WALK,
)

import eopl_repl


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


def test_a_sort_holds_in_a_file_that_is_loaded_before_its_declaration(eopl, rules):
    equations, declaration = WALK.split("move ::=")
    files = [rules(equations, "a.rules"), rules(f"move ::={declaration}", "b.rules")]
    assert eopl_repl.run("walk 1 up 2 end", rules=files).value == "3"
    assert eopl("--rules", files[0], "--rules", files[1], stdin="walk 1 up 2 end").out == "3\n"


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


DECLARED_TYPES = pytest.mark.parametrize(
    ("declaration", "made", "program", "expected"),
    [
        ("pairof ty1 * ty2", "(pairof t1 t2)", "both(1,zero?(0))", "(pairof int * bool)"),
        ("map ty to ty", "(map t1 t2)", "both(1,zero?(0))", "(map int to bool)"),
        ("(ty + ty)", "(t1 + t2)", "both(1,both(2,3))", "(int + (int + int))"),
        ("queueof ty", "(queueof t1)", "(proc (q : queueof int) q both(1,2))", "queueof int"),
        ("map ty to ty", "<<map t1 to (t2 -> t2)>>", "both(1,2)", "(map int to (int -> int))"),
        ("rat", "rat", "(proc (q : rat) q both(1,2))", "rat"),
        ("[{ty}*(,)]", "int", "nothing [int,[]]", "[int,[]]"),
        ("tuple({ty}*(,))", "(tuple t1 t2)", "both(1,nothing tuple())", "tuple(int,tuple())"),
        ("from var1 take var2", "int", "nothing from m take t", "from m take t"),
        ("map ty to ty", "int", "nothing listof (map int to int)", "listof (map int to int)"),
    ],
)


def with_type(declaration, made):
    return f"""ty ::= <<{declaration}>>
{PAIRS}
(type-of <<exp1>> tenv) = t1    (type-of <<exp2>> tenv) = t2
------------------------------------------------------------
(type-of <<both(exp1,exp2)>> tenv) = {made}"""


@DECLARED_TYPES
@pytest.mark.parametrize("view", ["tree", "equations"])
def test_the_checker_reads_a_declared_type(
    eopl, rules, verdict, declaration, made, program, expected, view
):
    flags = "--lang", "checked", "--rules", rules(with_type(declaration, made))
    shown = eopl("type", *flags, "--view", view, "-e", program).out
    assert verdict(shown, *flags)["verdict"] == "right"
    before, found, after = shown.rpartition(expected)
    assert found
    assert verdict(f"{before}(int -> {expected}){after}", *flags)["verdict"] == "wrong"


@pytest.mark.parametrize(
    ("claimed", "expected"),
    [
        ("queueof rat", "right"),
        ("queueof int", "wrong"),
        ("listof rat", "wrong"),
        ("queueof t", "wrong"),
    ],
)
def test_a_declared_type_is_like_no_other(rules, verdict, claimed, expected):
    path = rules("ty ::= <<rat>>\n" + with_type("queueof ty", "(queueof t1)"))
    judgement = f"(type-of <<both(q,1)>> [q=rat]tenv0) = {claimed}"
    assert verdict(judgement, "--lang", "checked", "--rules", path)["verdict"] == expected


@DECLARED_TYPES
def test_a_declared_type_is_written_as_its_phrase(
    eopl, rules, declaration, made, program, expected
):
    path = rules(with_type(declaration, made))
    assert eopl("type", "--lang", "checked", "--rules", path, "-e", program).out == f"{expected}\n"


@pytest.mark.parametrize(
    "annotation", ["(pairof int * bool)", "refto refto int", "(refto int -> void)"]
)
def test_the_exercises_types_can_be_annotations_and_stay_names(eopl, annotation):
    program = f"proc (refto : {annotation}) let pairof = refto in pairof"
    typed = eopl("type", "--lang", "checked", "-e", program)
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
        (
            "(value-of exp ρ σ0) = (val,σ1)\n---\n(value-of <<f exp>> ρ) = val",
            "Leave the store out",
        ),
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
    by_entry, at_start = eopl(stdin=f":load {rules(helper)}\n"), eopl("--rules", rules(helper))
    for err in (by_flag.err, by_entry.err, at_start.err):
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


def test_a_declared_type_may_stand_before_a_turnstile(rules, verdict):
    flags = ("--lang", "checked", "--rules", rules(with_type("queueof ty", "(queueof t1)")))
    assert verdict("Γ, q : queueof int ⊢ q : queueof int", *flags)["verdict"] == "right"
    assert verdict("Γ, q : queueof int ⊢ q : queueof bool", *flags)["verdict"] == "wrong"
