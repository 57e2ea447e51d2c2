"""The chain, line by line. The expected lines follow from the book's equations."""

import json
import re

import pytest

from eopl_repl.derivation.chain import chain_of
from eopl_repl.derivation.run import Run
from eopl_repl.session.state import Session
from eopl_repl.syntax.layout import flat
from eopl_repl.syntax.source import Source

DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double {})"
CLOSURE = "(procedure x <<if zero?(x) ...>> ρ1)"


@pytest.fixture
def records(eopl):
    def traced(program, *flags):
        out = eopl("trace", "--format", "jsonl", *flags, "-e", program).out
        return [json.loads(line) for line in out.splitlines()]

    return traced


@pytest.fixture
def terms(records):
    return lambda program, *flags: [line["term"] for line in records(program, *flags)[:-1]]


def test_the_lecture_derives_double(records):
    *lines, last = records(DOUBLE.format(1))
    assert [(line["term"], line["rule"]) for line in lines] == [
        (f"(value-of <<{DOUBLE.format(1)}>> ρ0)", None),
        ("(value-of <<(double 1)>> ρ1)", "letrec"),
        ("(apply-procedure (value-of <<double>> ρ1) (value-of <<1>> ρ1))", "call"),
        (f"(apply-procedure {CLOSURE} ⌈1⌉)", "apply-env"),
        ("(value-of <<if zero?(x) ...>> ρ2)", "apply-procedure"),
        ("(value-of <<-((double -(x,1)), -2)>> ρ2)", "if"),
        ("(- (value-of <<(double -(x,1))>> ρ2) -2)", "diff"),
        ("(- (apply-procedure (value-of <<double>> ρ2) (value-of <<-(x,1)>> ρ2)) -2)", "call"),
        (f"(- (apply-procedure {CLOSURE} ⌈0⌉) -2)", "apply-env"),
        ("(- (value-of <<if zero?(x) ...>> ρ3) -2)", "apply-procedure"),
        ("(- (value-of <<0>> ρ3) -2)", "if"),
        ("(- 0 -2)", "const"),
        ("⌈2⌉", "-"),
    ]
    assert {line["line"]: line["where"] for line in lines if line["where"]} == {
        1: {"ρ0": "[i=⌈1⌉,v=⌈5⌉,x=⌈10⌉]"},
        2: {"ρ1": "(extend-env-rec double x <<if zero?(x) ...>> ρ0)"},
        5: {"ρ2": "[x=⌈1⌉]ρ1"},
        10: {"ρ3": "[x=⌈0⌉]ρ1"},
    }
    assert last == {"value": "2", "error": None}


def test_full_detail_has_one_rule_a_line_and_the_coercions(terms):
    assert terms("let w = 4 in -(w,v)", "--detail", "full")[1:] == [
        "(value-of <<-(w,v)>> [w=(value-of <<4>> ρ0)]ρ0)",
        "(value-of <<-(w,v)>> ρ1)",
        "⌈(- ⌊(value-of <<w>> ρ1)⌋ ⌊(value-of <<v>> ρ1)⌋)⌉",
        "⌈(- ⌊(apply-env ρ1 w)⌋ ⌊(value-of <<v>> ρ1)⌋)⌉",
        "⌈(- 4 ⌊(value-of <<v>> ρ1)⌋)⌉",
        "⌈(- 4 ⌊(apply-env ρ1 v)⌋)⌉",
        "⌈(- 4 ⌊(apply-env ρ0 v)⌋)⌉",
        "⌈(- 4 5)⌉",
        "⌈-1⌉",
    ]


def test_a_conditional_goes_through_expval_to_bool(terms):
    assert terms("if zero?(x) then i else v", "--detail", "full")[1] == (
        "(if (expval->bool (value-of <<zero?(x)>> ρ0)) (value-of <<i>> ρ0) (value-of <<v>> ρ0))"
    )


def test_inline_environments_are_written_in_place(terms):
    assert terms(DOUBLE.format(6), "--envs", "inline")[4] == (
        "(value-of <<if zero?(x) ...>> [x=⌈6⌉](extend-env-rec double x <<if zero?(x) ...>> ρ0))"
    )


def test_inline_environments_that_double_at_each_step_stay_small(terms):
    program = "let f = proc (x) x in " + "let f = proc (x) (f x) in " * 60 + "(f 1)"
    assert max(map(len, terms(program, "--envs", "inline")[1:])) < 1500


def test_ascii_spells_out_every_symbol(eopl):
    out = eopl("trace", "--ascii", "--detail", "full", "--width", "99", "-e", "-(x,1)").out
    assert out.isascii()
    assert "(num-val (- (expval->num (apply-env rho0 x))" in out


@pytest.mark.parametrize(
    ("flags", "seen"),
    [
        ("--scope dynamic", "(apply-procedure (procedure x <<if zero?(x) ...>>) ⌈1⌉ ρ1)"),
        ("--rep procedural", "((lambda (val) (value-of <<if zero?(x) ...>> [x=val]ρ1)) ⌈1⌉)"),
        ("--rep circular", f"[double={CLOSURE}]ρ0"),
        ("--truth bool-exp", "(value-of-bool-exp <<zero?(x)>> ρ2)"),
        ("--truth int", "if: zero?(x) is 0"),
    ],
)
def test_each_setting_shows_in_the_trace(eopl, flags, seen):
    assert seen in eopl("trace", "--width", "200", *flags.split(), "-e", DOUBLE.format(1)).out
    assert seen not in eopl("trace", "--width", "200", "-e", DOUBLE.format(1)).out


@pytest.mark.parametrize("shared", [1, 4, 30])
def test_two_different_expressions_never_look_alike(terms, shared):
    body = "if zero?(n) then 100 else " * shared + "-(-(n,n),-(n,{}))"
    program = f"list(proc (n) {body.format(1)}, proc (n) {body.format(2)})"
    first, second = re.findall("<<(.*?)>>", terms(program)[-1])
    assert first != second


def test_a_cut_has_dots_wherever_something_is_left_out(terms):
    program = "proc (n) -(-((longer-than-is-preferred n), (some-other-procedure n)), 1)"
    assert "<<-(-((longer-than-is-preferred n), ...), ...)>>" in terms(program)[-1]


@pytest.mark.parametrize("view", ["chain", "calls", "tree"])
def test_a_long_scheme_datum_breaks_between_its_elements(eopl, view):
    items = r"""#\( "a ) b" |c d| #(1 (2 . 3))"""
    program = f"(define (f x) x) (f (append (iota 20) '({items})))"
    out = eopl("trace", "--lang", "scheme", "--view", view, "--width", 44, "-e", program).out
    assert max(map(len, out.splitlines())) <= 44
    assert f"'({' '.join(map(str, range(20)))} {items})" in " ".join(out.split())
    assert out.count('"a )') == out.count('"a ) b"') and out.count("|c") == out.count("|c d|")


def test_far_computations_fold_into_a_count(terms):
    folded = terms(DOUBLE.format(40), "--fold", "3")
    assert "{37 more pending: (- (- (- 0 -2) -2) -2)}" in folded
    assert "(- " * 40 + "0" + " -2)" * 40 in terms(DOUBLE.format(40), "--fold", "0")


def test_past_max_lines_it_says_how_much_is_left_out_and_gives_the_result(eopl, terms):
    total = len(terms(DOUBLE.format(6)))
    *_, gap, last = eopl("trace", "--max-lines", "5", "-e", DOUBLE.format(6)).out.splitlines()
    assert f"{total - 6} lines left out: --max-lines 0" in gap
    assert last.startswith("= ⌈12⌉")


def test_an_error_comes_after_the_lines_that_lead_to_it(eopl):
    status, out, err = eopl("trace", "-e", "-(x,zero?(0))")
    assert out.splitlines()[-1].startswith("= (- 10 (bool-val #t))")
    assert (status, err.startswith("Error (type)")) == (1, True)


def test_an_endless_program_shows_its_equal_lines_up_to_the_step_limit(records):
    *lines, last = records("letrec f() = (f) in (f)", "--max-steps", "200")
    assert sum(line["rule"] == "apply-procedure" for line in lines) > 30
    assert last["error"]["kind"] == "limit"


def test_output_appears_at_its_step(records):
    (line,) = [line for line in records("-(print(v),3)")[:-1] if line["output"]]
    assert (line["term"], line["output"]) == ("(- 1 3)", "5\n")


def test_what_changed_and_what_is_next_are_marked():

    with Run(Session().program(Source("-(-(x,1),(proc (y) y 2))"))) as run:
        pieces = flat(list(chain_of(run, 0))[2].term)

    def marked(role):
        return "".join(text for text, roles in pieces if role in roles.split())

    assert (marked("changed"), marked("next")) == ("9", "(value-of <<(proc (y) y 2)>> ρ0)")


def test_a_file_shows_each_lines_own_values_though_the_run_is_ahead(eopl, tmp_path):
    program = "(define (f p n) (set-car! p n) (if (= n 0) p (cons p (f p (- n 1))))) (f '(0) 20)"
    given = ("trace", "--lang", "scheme", "--max-lines", "0", "--width", "80", "-e", program)
    shown = eopl(*given).out
    assert shown.count("\n= ") > 100
    assert eopl(*given, "-o", tmp_path / "f.txt").status == 0
    assert (tmp_path / "f.txt").read_text(encoding="utf-8") == shown
