"""`type-of` equations in a user's rules file, and ours as `:rules` lists them."""

import json

import pytest

MAX = "(value-of <<max(exp1,exp2)>> ρ) = (max (value-of <<exp1>> ρ) (value-of <<exp2>> ρ))\n"
MAX_TYPE = """(type-of <<max(exp1,exp2)>> tenv) = int
  where (type-of <<exp1>> tenv) = int, (type-of <<exp2>> tenv) = int
"""
REFS = """
(type-of <<newref(exp)>> tenv) = (refto (type-of <<exp>> tenv))
(type-of <<deref(exp)>> tenv) = t where (type-of <<exp>> tenv) = (refto t)
(type-of <<setref(exp1,exp2)>> tenv) = void
  where (type-of <<exp1>> tenv) = (refto (type-of <<exp2>> tenv))
"""
THE = """
(value-of <<the ty exp>> ρ) = (value-of <<exp>> ρ)
(type-of <<the ty exp>> tenv) = ty where (type-of <<exp>> tenv) = ty
"""
ALL = """
(value-of <<all({exp}*(,))>> ρ) = (and {(value-of <<exp>> ρ)}*)
(type-of <<all({exp}*(,))>> tenv) = bool where {(type-of <<exp>> tenv) = bool}*
"""


@pytest.fixture
def with_rules(eopl, tmp_path):
    def call(text, command, *words):
        (tmp_path / "my.rules").write_text(text, encoding="utf-8")
        return eopl(command, "--rules", tmp_path / "my.rules", *words)

    return call


@pytest.mark.parametrize(
    ("rules", "lang", "program", "expected"),
    [
        (MAX + MAX_TYPE, "letrec+", "proc (a) max(a,1)", "(int -> int)"),
        (MAX_TYPE + MAX, "checked", "proc (a : int) max(a,1)", "(int -> int)"),
        (REFS, "explicit-refs", "proc (r) setref(r,-(deref(r),1))", "(refto int -> void)"),
        (THE, "letrec+", "proc (a) the listof bool a", "(listof bool -> listof bool)"),
        (ALL, "letrec+", "proc (a,b) all(a,b)", "(bool * bool -> bool)"),
        ("(type-of <<zero?(exp)>> tenv) = int", "let", "zero?(1)", "int"),
    ],
)
def test_an_equation_gives_its_form_a_type(with_rules, rules, lang, program, expected):
    assert with_rules(rules, "type", "--lang", lang, "-e", program).out == f"{expected}\n"


def test_a_typed_language_runs_a_form_only_if_it_has_a_rule(with_rules):
    words = ("run", "--json", "--lang", "checked", "-e", "max(2,3)")
    assert json.loads(with_rules(MAX + MAX_TYPE, *words).out)["value"] == "3"
    error = json.loads(with_rules(MAX, *words).out)["error"]
    assert (error["kind"], error["message"][:34]) == (
        "ill-typed",
        "The form `max` has no typing rule.",
    )


def test_a_form_does_not_get_our_rule_for_looking_like_ours(with_rules):
    rules = "(value-of <<minus(exp)>> ρ) = (zero? (value-of <<exp>> ρ))"
    assert "no typing rule" in with_rules(rules, "type", "--lang", "let", "-e", "minus(1)").err


def test_an_equation_that_never_ends_is_a_limit(with_rules, monkeypatch):
    monkeypatch.setattr("eopl_repl.types.inference._FREE_WORK", 10_000)
    rules = "(type-of <<zero?(exp)>> tenv) = (type-of <<zero?(exp)>> tenv)"
    assert with_rules(rules, "type", "-e", "zero?(1)").err.startswith("Error (limit)")


@pytest.mark.parametrize(
    ("right", "words"),
    [
        ("number", "number is no type"),
        ("exp1", "write (type-of <<exp1>> tenv)"),
        ("(type-of <<exp3>> tenv)", "has no exp3"),
        ("(type-of <<exp1>> ρ)", "Expected a type environment"),
        ("(value-of <<exp1>> tenv)", "value-of makes no type"),
        ("(listof int int)", "takes 1 operand"),
        ("(int ->)", "Expected a type"),
        ("int where {t = int}*", "Nothing in this repetition repeats"),
        ("int\n(type-of <<min(exp)>> tenv) = int", "No form has this syntax"),
    ],
)
def test_a_faulty_equation_is_refused_when_it_is_read(with_rules, right, words):
    status, _, err = with_rules(f"{MAX}(type-of <<max(exp1,exp2)>> tenv) = {right}", "run", "-e", 1)
    assert status == 2
    assert words in " ".join(err.split()) and "my.rules:" in err


def test_the_listed_rules_are_the_books(eopl):
    listed = " ".join(eopl("--lang", "checked", stdin=":rules proc\n:rules call").out.split())
    assert (
        "(type-of <<proc (var : ty) body>> tenv) = (ty -> (type-of <<body>> [var=ty]tenv))"
        in listed
    )
    assert "= t where (type-of <<rator>> tenv) = ((type-of <<rand>> tenv) -> t)" in listed
    assert "t_var" not in listed


def test_an_annotation_is_no_value(with_rules):
    status, _, err = with_rules("(value-of <<the ty exp>> ρ) = ty", "run", "-e", "the int 1")
    assert status == 2 and "ty is a type, not a value" in err
