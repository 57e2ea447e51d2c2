"""Sections 3.6 and 3.7: translating, and running the nameless program."""

import json

import pytest
from fuzzing import rounds
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from programs import programs, wild_programs

import eopl_repl
from eopl_repl.commands.translate import to_translate
from eopl_repl.machine.terms import ValueOf
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.source import Source

TWICE = """
(value-of <<twice(exp)>> ρ) = ⌈(* 2 ⌊(value-of <<exp>> ρ)⌋)⌉
(value-of <<sum({exp}*(,))>> ρ) = ⌈(+ {⌊(value-of <<exp>> ρ)⌋}*)⌉
(value-of <<same(exp)>> ρ) = (value-of <<exp>> ρ)
(translation-of <<twice(exp)>> senv) = (twice-exp (translation-of <<exp>> senv))
(translation-of <<sum({exp}*(,))>> senv) = (sum-exp {(translation-of <<exp>> senv)}*)
"""


@pytest.fixture
def answer(eopl):
    """What a command's JSON has under a key, or else the kind of its error."""

    def ask(command, program, *flags):
        record = json.loads(eopl(command, "--json", *flags, "-e", program).out)
        key = "value" if command == "run" else "translation"
        return record["error"]["kind"] if record["error"] else record[key]

    return ask


@pytest.mark.parametrize("lang", ["lexaddr", "proc", "letrec+", "implicit-refs"])
@pytest.mark.parametrize(
    ("program", "translation"),
    [
        (  # the book's own
            "let x = 37 in proc (y) let z = -(y,x) in -(x,y)",
            "%let 37 in %lexproc %let -(%lexref 0,%lexref 1) in -(%lexref 2,%lexref 1)",
        ),
        ("if zero?(i) then v else x", "if zero?(%lexref 0) then %lexref 1 else %lexref 2"),
        ("let x = x in (x x)", "%let %lexref 2 in (%lexref 0 %lexref 0)"),
        ("%let 1 in i", "%let 1 in %lexref 1"),
        ("if zero?(0) then 1 else nope", "unbound"),
        ("let", "syntax"),
    ],
)
def test_a_name_becomes_its_depth(answer, lang, program, translation):
    assert answer("translate", program, "--lang", lang) == translation


@pytest.mark.parametrize(
    ("lang", "form"), [("exceptions", "raise 1"), ("mutable-pairs", "left(x)")]
)
def test_a_form_with_no_translation_is_named(eopl, lang, form):
    done = eopl("translate", "--lang", lang, "-e", f"-(1, {form})")
    assert done.status == 1
    assert f"translation-of fits <<{form}>>" in " ".join(done.err.split())


@pytest.mark.parametrize(
    ("program", "translation", "value"),
    [
        (
            "cond zero?(x) ==> i less?(i,v) ==> v end",
            "cond zero?(%lexref 2) ==> %lexref 0 less?(%lexref 0,%lexref 1) ==> %lexref 1 end",
            "5",
        ),
        (
            "unpack a b = list(7,i) in -(a,b)",
            "%unpack/2 list(7,%lexref 0) in -(%lexref 0,%lexref 0.1)",
            "6",
        ),
        (
            "letrec f(n) = if zero?(n) then x else (f -(n,1)) in (f 2)",
            "%letrec %lexproc if zero?(%lexref 0) then %lexref 4 else (%lexref 1 -(%lexref 0,1)) "
            "in (%lexref 0 2)",
            "10",
        ),
        (
            "letrec f(a,b) = (g) g() = i in (f 1 2)",
            "%letrec %lexproc/2 (%lexref 1.1), %lexproc/0 %lexref 1 in (%lexref 0 1 2)",
            "1",
        ),
        (
            "let a = 1 b = 2 in begin set b = v; set x = a; +(b,x) end",
            "%let 1, 2 in begin %set 0.1 = %lexref 2; %set 3 = %lexref 0; "
            "+(%lexref 0.1,%lexref 3) end",
            "6",
        ),
        ("let* a = 1 b = a in b", "%let 1 in %let %lexref 0 in %lexref 0", "1"),
        ("(proc (a,b) a 1)", "(%lexproc/2 %lexref 0 1)", "arity"),
        ("unpack a = list() in a", "%unpack/1 list() in %lexref 0", "arity"),
    ],
)
def test_the_exercises_forms_are_translated_and_run(answer, program, translation, value):
    made = answer("translate", program, "--lang", "implicit-refs+")
    assert made.replace(" ", "") == translation.replace(" ", "")
    assert answer("run", translation, "--lang", "lexaddr+") == value
    named = answer("translate", translation, "--to", "named")
    assert answer("translate", named, "--lang", "implicit-refs+") == made


@pytest.mark.parametrize(
    ("program", "named"),
    [
        ("%let 37 in %lexproc -(#1,#4)", "let v1 = 37 in proc (v2) -(v1,x)"),
        ("let v1 = 1 in %let 2 in -(v1,#0)", "let v2 = 1 in let v3 = 2 in -(v2,v3)"),
        ("%let 1 in #4", "unbound"),
        ("%let 1 in #0.1", "unbound"),
        ("%let 1 in", "syntax"),
    ],
)
def test_the_way_back_gives_new_names(answer, program, named):
    assert answer("translate", program, "--to", "named") == named


def test_each_source_has_its_line_and_a_bad_one_stops_no_other(eopl):
    done = eopl("translate", "--json", "-e", "nope", "missing.let", "-e", "v")
    records = [json.loads(line) for line in done.out.splitlines()]
    assert [one["translation"] for one in records] == [None, None, "%lexref 1"]
    assert [one["error"] and one["error"]["kind"] for one in records] == ["unbound", "input", None]


def test_the_chain_begins_with_the_program_and_ends_with_its_translation(eopl):
    program = "let a = 1 in let b = 2 in let c = 3 in let d = 4 in -(a,d)"
    out = eopl("translate", "--view", "chain", "--width", "200", "-e", program).out
    first, *_, last = out.splitlines()
    assert first == f"  (translation-of <<{program}>> (i v x))"
    assert "(apply-senv (d c b a i v x) a)" in out
    assert last.startswith("= <<%let 1 in %let 2 in %let 3 in %let 4 in -(%lexref 3,%lexref 0)>>")


@pytest.mark.parametrize(
    ("program", "value"),
    [
        ("%let 8 in (%lexproc -(%lexref 1,%lexref 0) 3)", "5"),
        ("%nameless-var 2", "10"),
        ("%let 8 in -(#0,#1)", "7"),
        ("%lexproc 1", "(procedure <<1>> ρ0)"),
        ("% let me think\n%letter\n%lexref 1 %lexrefs", "5"),
        ("%lexref 3", "unbound"),
        ("%lexref -1", "unbound"),
        ("if zero?(0) then 1 else nope", "unbound"),
        ("(1 2)", "type"),
    ],
)
def test_it_runs_nameless_forms_as_typed(answer, program, value):
    assert answer("run", program, "--lang", "lexaddr") == value


def test_other_languages_keep_their_comments(answer):
    assert answer("run", "%let 1 in\n7 %lexref 0") == "7"


def test_a_sessions_bindings_have_addresses(eopl):
    out = eopl("--lang", "lexaddr", stdin=":let y = 7\n:translate -(y,x)\n-(y,x)").out
    assert out.splitlines() == ["ρ1 = (⌈7⌉ ⌈1⌉ ⌈5⌉ ⌈10⌉)", "-(%lexref 0,%lexref 3)", "-3"]


def test_a_rules_file_gives_a_form_its_translation(answer, tmp_path):
    (tmp_path / "more.rules").write_text(TWICE, encoding="utf-8")
    flags = ("--lang", "lexaddr", "--rules", str(tmp_path / "more.rules"))
    assert answer("translate", "sum(twice(v),i)", *flags) == "sum(twice(%lexref 1), %lexref 0)"
    assert answer("run", "sum(twice(v),i)", *flags) == "11"
    assert answer("run", "same(1)", *flags) == "no-match"


@pytest.mark.parametrize(
    "flags", [("--scope", "dynamic"), ("--truth", "bool-exp"), ("--style", "substitution")]
)
def test_what_it_cannot_have_is_refused(eopl, flags):
    done = eopl("trace", "--lang", "lexaddr", *flags, "-e", "1")
    assert (done.status, done.out) == (2, "")
    assert "lexaddr" in done.err


@pytest.mark.parametrize("program", ["%lexref 0", "-(%lexref 0,1)"])
def test_elsewhere_a_nameless_form_gets_a_hint(eopl, program):
    assert "lexaddr" in eopl("run", "-e", program).err
    assert "lexaddr" in eopl(stdin=program).err


def test_a_comment_that_is_no_program_gets_none(eopl):
    assert eopl(stdin="%let me think").err == ""


def outcome(program, lang):
    try:
        session = Session(Settings(lang=lang, max_steps=3000))
        value = session.program(Source(program)).answer(print)
    except eopl_repl.EoplError as error:
        return error.kind
    return "a procedure" if value.startswith("(procedure") else value


@settings(max_examples=rounds(75))
@given(st.one_of(programs("proc"), wild_programs("proc")))
def test_translating_keeps_the_answer(program):
    try:
        (nameless,) = Session(Settings(lang="lexaddr")).program(Source(program)).expressions
    except eopl_repl.EoplError as error:
        assert error.kind == "unbound"
        assert error.span.text in ("nope", "f", "g")
        return
    assert outcome(program, "lexaddr") == outcome(program, "proc")
    assert outcome(unparse(nameless), "lexaddr") == outcome(program, "proc")


@settings(max_examples=rounds(40))
@given(programs("letrec+"))
def test_translating_and_naming_keep_the_answer_of_the_exercises_forms(program):
    session = Session(Settings(lang="letrec+"))
    try:
        naming = to_translate(session, Source(program), {}, to_names=True)
    except eopl_repl.EoplError as error:
        assert error.kind == "unbound"
        return
    named = naming.language.phrase_from(ValueOf(*naming.expressions, naming.env))
    expected = outcome(program, "letrec+")
    assume(expected != "limit" and "(procedure" not in expected)
    assert outcome(unparse(named), "letrec+") == expected
    assert outcome(program, "lexaddr+") in (expected, "limit")


def test_an_outdated_translation_in_a_transcript_is_no_stray_comment(eopl, tmp_path):
    path = tmp_path / "old.eopl"
    path.write_text("# eopl transcript 1\n\nletrec+> :translate x\n%lexref 0\n", encoding="utf-8")
    eopl("replay", "--update", str(path))
    assert path.read_text(encoding="utf-8").endswith("\n%lexref 2\n")
