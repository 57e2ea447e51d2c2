"""Types by the book's rules, and the errors where there is none."""

import json

import pytest


@pytest.fixture
def typed(eopl):
    def answer(program, *flags):
        found = json.loads(eopl("type", "--json", *flags, "-e", program).out)
        return found["type"] or found["error"]

    return answer


ID_TWICE = "let id = proc (a) a in if (id zero?(0)) then (id 1) else 2"
POLYMORPHIC = ("--polymorphism", "let")

TYPES = [
    ("-(x,1)", (), "int"),
    ("proc (f) (f 11)", (), "((int -> t1) -> t1)"),
    ("proc (f) proc (x) -((f 3),(f x))", (), "((int -> int) -> (int -> int))"),
    ("proc (f) proc (g) proc (x) (f (g x))", (), "((t1 -> t2) -> ((t3 -> t1) -> (t3 -> t2)))"),
    ("letrec f(x) = (f x) in f", ("--lang", "letrec"), "(t1 -> t2)"),
    ("proc (a,b) cons(a,b)", (), "(t1 * listof t1 -> listof t1)"),
    ("proc () list(emptylist)", (), "(-> listof listof t1)"),
    ("let* a = 1 b = zero?(a) in cond b ==> list(b) end", (), "listof bool"),
    ("let x = zero?(x) y = x in y", (), "int"),
    ("unpack a b = list(1,2) in less?(a,print(zero?(b)))", (), "bool"),
    ("letrec e(n) = if zero?(n) then zero?(0) else (o n) o(n) = (e n) in o", (), "(int -> bool)"),
    ("letproc f(a) = a in (f 1)", (), "int"),
    ("y", ("--env", "[y=2]"), "int"),
    ("(lambda (a) (lambda (b) a))", ("--lang", "lc"), "(t1 -> (t2 -> t1))"),
    ("(- 3 2)", ("--lang", "prefix"), "int"),
    ("proc (a) if a then zero?(a) else 2", ("--truth", "int"), "(int -> int)"),
    ("proc (a) if zero?(a) then zero?(1) else zero?(a)", ("--truth", "bool-exp"), "(int -> bool)"),
    ("let a = 1 in -(a,x)", ("--scope", "dynamic"), "int"),
    ("proc (a) a", ("--lang", "implicit-refs", "--call", "need"), "(t1 -> t1)"),
    ("proc (f : (int → bool)) (f 3)", ("--lang", "checked"), "((int -> bool) -> bool)"),
    ("proc (f : (-> listof int)) (f)", ("--lang", "checked+"), "((-> listof int) -> listof int)"),
    ("let f(a : int, b : bool) = b in f", ("--lang", "checked+"), "(int * bool -> bool)"),
    ("letproc f(a : ? b : int) = a in f", ("--lang", "inferred+"), "(t1 * int -> t1)"),
    (ID_TWICE, POLYMORPHIC, "int"),
    ("let* a = emptylist b = a in if car(b) then car(b) else 1", POLYMORPHIC, "int"),
    ("letrec f(a) = a in if (f zero?(0)) then f else f", POLYMORPHIC, "(t1 -> t1)"),
    ("proc (y) let f = proc (a) y in -((f 1),(f f))", POLYMORPHIC, "(int -> int)"),
]


@pytest.mark.parametrize(("program", "flags", "expected"), TYPES)
def test_the_type_is_the_most_general_one(typed, program, flags, expected):
    assert typed(program, *flags) == expected


ERRORS = [
    ("-(2,zero?(0))", (), "needs `zero?(0)` to be int, at line 1, column 1. `zero?(0)` is bool"),
    ("if zero?(0) then 1 else zero?(1)", (), "`1` is int, at line 1, column 18. `zero?(1)` is"),
    ("proc (a) if a then -(a,1) else 0", (), "bool, at line 1, column 13. `-(a,1)` needs `a` to"),
    ("proc (f) zero?((f f))", (), "type of `f` would have to contain itself: tf = (tf -> int)"),
    ("(proc (a,b) a 1)", (), "one takes 1 argument, and the other 2"),
    ("cons(1,2)", (), "listof int and int do not match"),
    ("(proc (a : bool) a 1)", ("--lang", "checked"), "annotation says bool, at line 1, column 12"),
    ("letrec bool f(a : int) = a in f", ("--lang", "checked"), "the same because of `letrec"),
    ("(proc (a : int) a zero?(0))", ("--lang", "checked"), "the same because of `(proc"),
    (ID_TWICE, (), "--polymorphism let"),
    ("proc (f) let g = f in if (g zero?(0)) then (g 1) else 2", POLYMORPHIC, "do not match"),
    ("proc (y) let f = proc (a) y in if (f 1) then (f 1) else 2", POLYMORPHIC, "do not match"),
    ("letrec f(a) = if (f zero?(0)) then (f 1) else (f 1) in f", POLYMORPHIC, "do not match"),
    ("if zero?(0) then zero?(0) else proc (a) a", ("--truth", "int"), "int and (ta -> ta)"),
    ("let f = proc (a) x in let x = zero?(0) in (f 1)", ("--scope", "dynamic"), "dynamic scope"),
    ("deref(newref(1))", ("--lang", "explicit-refs"), "`deref` has no typing rule"),
    ("set x = zero?(0)", ("--lang", "implicit-refs"), "`set` has no typing rule"),
    ("try 1 catch (e) e", ("--lang", "exceptions"), "`try` has no typing rule"),
]


@pytest.mark.parametrize(("program", "flags", "words"), ERRORS)
def test_a_program_with_no_type_is_told_why(typed, program, flags, words):
    error = typed(program, *flags)
    assert error["kind"] == "ill-typed"
    assert words in error["message"]


def test_an_unbound_name_is_found_in_a_dead_branch(typed):
    error = typed("if zero?(0) then (f 1) else g")
    assert (error["kind"], error["column"]) == ("unbound", 19)


@pytest.mark.parametrize("command", ["run", "trace", "diagram"])
def test_a_typed_language_runs_nothing_that_has_no_type(eopl, command):
    status, out, err = eopl(command, "--lang", "checked+", "-e", "-(print(1),zero?(0))")
    assert (status, out) == (1, "")
    assert err.startswith("Error (ill-typed)")


def test_it_still_parses_what_has_no_type(eopl):
    program = "letrec (int -> bool) f(a : int, b : listof int) = a in let g(c : ?) = c in g"
    status, out, _ = eopl("parse", "--lang", "inferred+", "--view", "source", "-e", program)
    assert (status, out.split()) == (0, program.split())


def test_substitution_keeps_a_procedures_annotations(eopl):
    program = "let f = proc (a : int) -(a,1) in (f 3)"
    out = eopl("trace", "--lang", "checked", "--style", "substitution", "-e", program).out
    assert "(proc (a : int) -(a,1) 3)" in out


@pytest.mark.parametrize(
    ("lang", "program", "words"),
    [
        ("letrec", "proc (n : int) n", ":lang checked "),
        ("letrec+", "letrec int f(n : int) = n in f", ":lang checked"),
        ("letrec+", "proc (n : ?) n", ":lang inferred"),
        ("checked", "proc (n : ?) n", ":lang inferred "),
        ("checked", "proc (n : listof int) n", ":lang checked+"),
        ("checked", "proc (n) n", "proc (Identifier : Type)"),
        ("checked+", "proc (n) n", "proc (Identifier : Type)"),
        ("inferred+", "letrec f(n) = n in f", "letrec Type Identifier"),
        ("checked", "proc (f : int -> int) f", "(int -> int)"),
        ("checked+", "proc (f : int * int -> int) f", "its own parentheses"),
        ("checked", "proc (f : (t1 -> t1)) f", "no type variables"),
        ("inferred", "proc (f : (? -> int)) f", "a whole annotation"),
        ("inferred", "proc (f) (f 11)", "write f : ?"),
    ],
)
def test_an_annotation_in_the_wrong_place_gets_a_hint(typed, lang, program, words):
    error = typed(program, "--lang", lang)
    assert error["kind"] == "syntax"
    assert words in error["message"]


def test_a_sessions_definitions_have_types(eopl):
    entries = [
        ":let id = proc (a) a",
        ":let self = proc (f) (f f)",
        ":let one = (id 1)",
        ":type (id zero?(one))",
        ":type id",
        ":type self",
    ]
    _, out, err = eopl(stdin="\n".join(entries))
    assert out.splitlines()[-2:] == ["bool", "(t1 -> t1)"]
    assert "self has no type" in err


def test_a_definition_that_is_used_at_two_types_is_told_of_polymorphism(eopl):
    assert "--polymorphism" in eopl(stdin=":let id = proc (a) a\n:type (id id)").err
    assert "--polymorphism" not in eopl(stdin=":let id = proc (a) a\n:type -(id,1)").err


def test_each_of_several_sources_gets_its_answer(eopl, tmp_path):
    for name, text in (("a.let", "(1 2)"), ("b.let", "#lang checked\nproc (a : bool) a")):
        (tmp_path / name).write_text(text)
    status, out, _ = eopl("type", "--json", tmp_path / "a.let", tmp_path / "b.let")
    first, second = map(json.loads, out.splitlines())
    assert (status, first["type"], first["error"]["kind"]) == (1, None, "ill-typed")
    assert second == {"file": str(tmp_path / "b.let"), "type": "(bool -> bool)", "error": None}


def doubling(name, size):
    lets = [f"let {name}{n + 1} = proc (k) ((k {name}{n}) {name}{n}) in " for n in range(size)]
    return f"let {name}0 = 1 in {''.join(lets)}"


def test_a_type_that_doubles_is_shared_and_is_printed_cut(typed, monkeypatch):
    monkeypatch.setattr("eopl_repl.types.inference._FREE_WORK", 0)
    both = doubling("a", 40) + doubling("b", 40)
    answer = typed(f"{both} if zero?(0) then a40 else b40")
    assert "..." in answer and len(answer) < 400
    assert len(typed(f"{both} if zero?(0) then a40 else b39")["message"]) < 2000


def test_a_type_that_outgrows_all_sharing_is_a_limit(typed, monkeypatch):
    monkeypatch.setattr("eopl_repl.types.inference._FREE_WORK", 10_000)
    lets = [f"let f{n + 1} = proc (y) (f{n} (f{n} y)) in " for n in range(40)]
    program = f"let f0 = proc (a) proc (k) ((k a) a) in {''.join(lets)} f40"
    assert typed(program, *POLYMORPHIC)["kind"] == "limit"


def test_a_deep_program_needs_no_python_stack(typed):
    assert typed("-(" * 1500 + "1" + ",1)" * 1500) == "int"


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [("to be int:", "as an\nint:", 0), ("`zero?(0)` is", "It is", 0), ("|     ^", "|    ^^", 1)],
)
def test_in_a_transcript_an_errors_places_count_and_its_clauses_do_not(
    eopl, tmp_path, monkeypatch, old, new, status
):
    monkeypatch.chdir(tmp_path)
    eopl(stdin=":type -(2,zero?(0))\n:save t.eopl")
    text = (tmp_path / "t.eopl").read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "t.eopl").write_text(text.replace(old, new), encoding="utf-8")
    assert eopl("replay", "t.eopl").status == status
