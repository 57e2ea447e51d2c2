"""Forms that a user adds. The answers are worked out from the equations."""

import json
import tracemalloc

import pytest

import eopl_repl

MAX = "(value-of <<max(exp1,exp2)>> ρ) = ⌈(max ⌊(value-of <<exp1>> ρ)⌋ ⌊(value-of <<exp2>> ρ)⌋)⌉"
LET2 = """(value-of <<let2 var1 = exp1 var2 = exp2 in body>> ρ)
  = (value-of <<body>> [var1=(value-of <<exp1>> ρ), var2=(value-of <<exp2>> ρ)]ρ)"""
FIRST = """(value-of <<first()>> ρ) = ⌈0⌉
(value-of <<first(exp1 {, exp}*)>> ρ)
  = (let ((val (value-of <<exp1>> ρ))) (if (zero? ⌊val⌋) (value-of <<first({exp}*(,))>> ρ) val))"""
MAP = """(value-of <<map(exp1,exp2)>> ρ) = (each (value-of <<exp1>> ρ) (value-of <<exp2>> ρ))
(each f l) = (if (null? l) l (cons (apply-procedure f (car l)) (each f (cdr l))))"""
WHILE = """(value-of <<while exp do body>> ρ)
  = (value-of <<if exp then begin body; while exp do body end else 0>> ρ)"""
WITH = "(value-of <<with var be exp do body>> ρ) = (value-of <<(proc (var) body exp)>> ρ)"
ONE_ARMED = "(value-of <<if exp1 then exp2>> ρ) = (if (value-of exp1 ρ) (value-of exp2 ρ) 0)"
PROCEDURES = """(value-of <<fn var => body>> env) = (procedure var <<body>> env)
(value-of <<(rator rand)>> env) = (apply-procedure (value-of rator env) (value-of rand env))"""
REPEAT = """(value-of <<repeat num exp>> ρ) = (if (zero? num) 0 (let ((num1 (- num 1)))
  (+ (value-of <<exp>> ρ) (value-of <<repeat num1 exp>> ρ))))"""


ANSWERS = [
    (MAX, "max(-(x,1), max(3,v))", {}, "9"),
    (MAX, "let m = max(1,2) in m", {"lang": "let"}, "2"),
    ("(value-of «two exp» rho) = (num-val (* 2 (value-of «exp» rho))) ; a", "two v", {}, "10"),
    (LET2, "let2 x = 1 y = x in -(y,x)", {}, "9"),
    (LET2, "let2 x = 1 y = x in begin set y = 3; -(y,x) end", {"lang": "implicit-refs"}, "2"),
    (FIRST, "first(0, -(v,5), 8, nope)", {}, "8"),
    (MAP, "map(proc (n) *(n,n), list(1,2,3))", {}, "(1 4 9)"),
    (MAP, "let f(n) = x in let x = 1 in map(f, list(0))", {"scope": "dynamic"}, "(1)"),
    (MAP, "map(proc (n) n, list(4))", {"lang": "implicit-refs+", "call": "need"}, "(4)"),
    (MAP, "map(proc (n) n, list(4))", {"rep": "procedural"}, "(4)"),
    (WITH, "with a be 4 do -(a,i)", {}, "3"),
    (ONE_ARMED, "list(if zero?(1) then 2, if zero?(1) then 2 else 3)", {}, "(0 3)"),
    (PROCEDURES, "(fn a => -(a,1) 3)", {"lang": "let"}, "2"),
    (REPEAT, "repeat 3 v", {"lang": "let"}, "15"),
    ("(value-of <<[{exp}*(,)]>> ρ) = (list {(value-of exp ρ)}*)", "[1,[],[2]]", {}, "(1 () (2))"),
    ("(value-of <<{ {exp}+ }>> ρ) = (begin {(value-of exp ρ)}+)", "{1 {2 3}}", {}, "3"),
    (
        "(value-of <<all {exp}* end>> ρ) = (and {(value-of exp ρ)}*)",
        "all zero?(1) no end",
        {},
        "#f",
    ),
    ("(value-of <<true>> ρ) = (bool-val #t)", "if true then 1 else 2", {}, "1"),
    (
        "(value-of <<let var = exp in body>> ρ) = (value-of <<body>> ρ)",
        "list(let x = 1 in x, let x = 1 v = 2 in x)",
        {},
        "(10 1)",
    ),
    (
        "(value-of <<fact(exp)>> ρ) = (f n) where n = (value-of exp ρ)\n"
        "(f 0) = 1\n(f n) = (* n (f (- n 1)))",
        "fact(v)",
        {},
        "120",
    ),
    (
        "(apply-procedure (procedure var <<body>> ρ) val) = (value-of <<body>> ρ)",
        "(proc (x) x 1)",
        {},
        "10",
    ),
    (
        "(value-of <<ref var>> ρ) = (ref-val (apply-env ρ var))\n"
        "(value-of <<put(exp1,exp2)>> ρ) = (setref! (value-of exp1 ρ) (value-of exp2 ρ))",
        "let r = ref x in begin put(r,3); set r = 0; x end",
        {"lang": "implicit-refs"},
        "3",
    ),
]


@pytest.mark.parametrize(("text", "program", "settings", "value"), ANSWERS)
def test_a_form_runs_and_traces_as_its_equation_says(rules, text, program, settings, value):
    assert eopl_repl.run(program, rules=rules(text), **settings).value == value
    for detail in ("lecture", "full"):
        trace = eopl_repl.trace(program, rules=[rules(text)], detail=detail, **settings)
        assert trace.value == value


@pytest.mark.parametrize("view", ["chain", "tree"])
@pytest.mark.parametrize(("text", "program"), [row[:2] for row in ANSWERS if not row[2]])
def test_its_trace_is_accepted_by_the_checker(eopl, rules, text, program, view):
    given = ("--rules", rules(text))
    trace = eopl("trace", *given, "--view", view, "-e", program).out
    verdict = json.loads(eopl("check", *given, "--json", "-", stdin=trace).out)
    assert (verdict["valid"], verdict["complete"]) == (True, True), verdict["message"]


@pytest.mark.parametrize(
    ("env", "valid"),
    [
        ("[b=2,a=1]ρ0", True),
        ("[b=(value-of <<2>> ρ0),a=(value-of <<1>> ρ0)]ρ0", True),
        ("[b=2,a=7]ρ0", False),
    ],
)
def test_two_frames_of_one_equation_may_be_written_as_one(eopl, rules, env, valid):
    both = rules(
        "both: (value-of <<both var1 = exp1 also var2 = exp2 in body>> ρ)\n"
        "  = (value-of <<body>> [var2=(value-of <<exp2>> ρ)][var1=(value-of <<exp1>> ρ)]ρ)\n"
    )
    written = f"(value-of <<both a = 1 also b = 2 in a>> ρ0)\n= (value-of <<a>> {env})\n"
    verdict = json.loads(eopl("check", "--rules", both, "--json", "-", stdin=written).out)
    assert (verdict["valid"], verdict["error"]) == (valid, None)


def test_the_trace_shows_the_right_side(rules):
    terms = [line.term for line in eopl_repl.trace("max(x,3)", rules=rules(MAX), detail="full")]
    assert terms[1] == "⌈(max ⌊(value-of <<x>> ρ0)⌋ ⌊(value-of <<3>> ρ0)⌋)⌉"
    assert terms[-2:] == ["⌈(max 10 3)⌉", "⌈10⌉"]


@pytest.mark.parametrize(
    ("text", "program", "kind", "column"),
    [
        (MAX, "max(1, zero?(0))", "type", 8),
        (MAX, "max(1 2)", "syntax", 7),
        (MAX, "let max = 1 in 2", "syntax", 5),
        (LET2, "let2 a = 1 a = 2 in a", "syntax", 12),
        (MAP, "-(1, map(2, list(1)))", "type", 6),
        (WITH, "with a be 1 do b", "unbound", 16),
        ("(value-of <<f(exp)>> ρ) = ⌈(value-of <<exp>> ρ)⌉", "f(zero?(0))", "type", 3),
        ('(value-of <<f(exp)>> ρ) = (error "no")', " f(1)", "user", 2),
        ("(value-of <<f(exp)>> ρ) = (g (value-of exp ρ))\n(g 0) = 1", "f(1)", "no-match", 1),
        ("(value-of <<f(exp)>> ρ) = (+ 1 (value-of <<f(exp)>> ρ))", "f(1)", "limit", 1),
        ("(value-of <<f(exp)>> ρ) = (value-of <<f(-(exp,1))>> ρ)", "f(1)", "limit", 1),
    ],
)
def test_an_error_points_into_the_program(rules, text, program, kind, column):
    with pytest.raises(eopl_repl.EoplError) as raised:
        eopl_repl.run(program, rules=rules(text), max_steps=500)
    assert (raised.value.kind, raised.value.column) == (kind, column)


@pytest.mark.parametrize(
    ("text", "said", "place"),
    [
        ("(value-of <<f(exp1)>> ρ) = (value-of <<exp2>> ρ)", "left side has no exp2", "1:40"),
        ("a\x1bb: (value-of <<f(exp)>> ρ) = 1", "control character", "1:2"),
        ("(value-of <<f exp \x9b>> ρ) = 1", "control character", "1:19"),
        ("(value-of <<f(exp)>> ρ) = (maxx 1 2)", "Did you mean max?", "1:28"),
        ("(value-of <<f(exp)>> ρ) = (quotient 1)", "takes 2 operands", "1:27"),
        ("(value-of <<f(exp)>> ρ) = (g 1)\n(g a b) = a", "takes 2 operands", "1:27"),
        ("(value-of <<f({exp}*)>> ρ) = (value-of <<exp>> ρ)", "stands for several", "1:42"),
        ("(value-of <<f(exp)>> ρ) = (list {(value-of <<exp>> ρ)}*)", "Nothing in this", "1:33"),
        ("(value-of <<exp1 + exp2>> ρ) = 1", "left recursion", "1:13"),
        ("(value-of <<{var}* exp ?>> ρ) = 1", "left recursion", "1:20"),
        ("(value-of <<f exp>> ρ) = 1\n(value-of <<f exp to exp2>> ρ) = 2", "never be", "2:1"),
        ("(value-of <<f({exp}*)>> ρ) = 1\n(value-of <<f(exp)>> ρ) = 2", "never be", "2:1"),
        ("(g a) = 1\n(g 0) = 2", "never be", "2:1"),
        ("(value-of <<f {exp}* body>> ρ) = 1", "can ever match", "1:1"),
        ("(value-of <<f(exp,exp)>> ρ) = 1", "stands twice", "1:19"),
        ("(value-of <<f(0)>> ρ) = 1", "cannot be a keyword", "1:15"),
        ("(value-of <<f(exp)>> ρ) = (+ exp 1)", "write (value-of <<exp>> ρ)", "1:30"),
        ("(value-of <<f(e1)>> ρ) = (value-of <<e1>> ρ)", "The metavariables are", "1:36"),
        ("(value-of <<f(exp)>> ρ) = (newref 1)", "needs a store", "1:28"),
        ("(value-of <<f(exp)>> ρ) = (+ 1 2\n(value-of <<g>> ρ) = 1", "never closed", "1:27"),
        ("# eopl rules 2", "version 1", "1:14"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(eopl, rules, text, said, place):
    status, out, err = eopl("run", "--rules", rules(text), "-e", "1")
    assert (status, out) == (2, "")
    assert said in " ".join(err.split())
    assert f"ours.rules:{place}" in "".join(err.split())


@pytest.mark.parametrize(
    ("text", "program", "free"),
    [
        (LET2, "let2 a = b c = a in list(a,c,d)", ["b", "a", "d"]),
        (WITH, "with a be b do -(a,c)", ["b", "c"]),
        (FIRST, "first(a,b,c)", ["a", "b", "c"]),
        ("(value-of <<next var>> ρ) = (value-of <<+(var,1)>> ρ)", "next a", ["a"]),
    ],
)
def test_scopes_follow_from_the_equation(eopl, rules, text, program, free):
    assert eopl("free", "--rules", rules(text), "-e", program).out.split() == free


def test_a_loop_through_new_syntax_takes_no_space(rules):
    def peak(turns):
        program = f"let n = {turns} in while greater?(n,0) do set n = -(n,1)"
        tracemalloc.start()
        assert eopl_repl.run(program, "implicit-refs+", rules=rules(WHILE), max_depth=20) == 0
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(1500) < peak(100) + 100_000


def test_loading_again_takes_up_an_edit_and_a_fault_changes_nothing(eopl, rules, monkeypatch):
    path = rules(MAX)
    texts = iter([MAX, MAX.replace("(max ⌊", "(min ⌊"), "(value-of"])
    read = eopl_repl.machine.files.Files.read
    monkeypatch.setattr(
        "eopl_repl.machine.files.Files.read",
        lambda files, name: read(files, str(rules(next(texts)))),
    )
    out = eopl(stdin=f":load {path}\nmax(1,2)\n" * 3 + ":set rules none\nlet max = 7 in max\n").out
    assert [line for line in out.splitlines() if line.isdigit()] == ["2", "1", "1", "7"]


@pytest.mark.parametrize("by_flag", [True, False])
def test_a_transcript_takes_its_rules_along(eopl, rules, tmp_path, monkeypatch, by_flag):
    monkeypatch.chdir(tmp_path)
    path = rules(MAX)
    flags, first = (["--rules", path.name], "") if by_flag else ([], f":load {path.name}\n")
    assert eopl(*flags, stdin=f"{first}max(1,2)\n:save s.eopl\n").status == 0
    path.unlink()
    assert eopl("replay", "--exact", "s.eopl").status == 0
    assert "max(1,2)\n2\n" in (tmp_path / "s.eopl").read_text(encoding="utf-8")


def test_a_procedure_of_the_session_follows_a_later_setting(eopl):
    entries = ":let half = proc (n) /(n,2)\n(half 7)\n:set division exact\n(half 7)\n"
    assert eopl(stdin=entries).out.splitlines()[-2:] == ["3", "7/2"]
