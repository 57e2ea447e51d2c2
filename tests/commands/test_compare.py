"""`compare`: a row for each value of a setting, and the line at which the derivations part."""

import json

import pytest

SCOPE = "let a = 3 in let p = proc (x) -(x,a) in let a = 5 in -(a,(p 2))"  # exercise 3.28
TWICE = "let c = 0 in let f = proc (z) -(z,z) in (f begin set c = -(c,-1); c end)"
UNUSED_LOOP = "letrec loop(x) = (loop x) in (proc (z) begin print(1); 11 end (loop 0))"


@pytest.fixture
def rows(eopl):
    def compare(by, program, *flags):
        done = eopl("compare", "--by", by, "--json", *flags, "-e", program)
        assert done.status == 0
        return {row.pop(by): row for row in map(json.loads, done.out.splitlines())}

    return compare


def outcomes(rows):
    return {name: row["value"] or row["error"]["kind"] for name, row in rows.items()}


def test_each_value_has_a_row(rows):
    assert rows("scope", SCOPE) == {
        "lexical": {"value": "6", "output": "", "error": None},
        "dynamic": {"value": "8", "output": "", "error": None},
    }


def test_a_loop_is_a_row_and_output_is_part_of_one(rows):
    found = rows("call", UNUSED_LOOP, "--lang", "implicit-refs+", "--max-steps", "500")
    assert outcomes(found) == {
        "value": "limit",
        "reference": "limit",
        "name": "11",
        "need": "11",
        "value-result": "limit",
    }
    assert [row["output"] for row in found.values()] == ["", "", "1\n", "1\n", ""]


def test_a_quick_answer_shortens_the_wait_for_the_others(rows, monkeypatch):
    monkeypatch.setattr("eopl_repl.commands.compare._PATIENCE", 400)
    found = rows("call", UNUSED_LOOP, "--lang", "implicit-refs+")
    assert "400 steps" in found["value"]["error"]["message"]
    slow = "letrec f(n) = if zero?(n) then 7 else (f -(n,1)) in (f 500)"
    assert set(outcomes(rows("rep", slow)).values()) == {"7"}


def test_each_value_has_its_own_timeout(rows):
    flags = ("--lang", "implicit-refs+", "--max-steps", "0", "--timeout", "0.3")
    found = outcomes(rows("call", UNUSED_LOOP, *flags))
    assert (found["value"], found["need"]) == ("limit", "11")


def test_a_derivation_that_stops_first_says_why(eopl):
    out = eopl("compare", "--by", "scope", "--style", "substitution", "-e", SCOPE).out
    assert "It has stopped" in out.split("Under dynamic:")[1]


def test_an_error_and_a_text_that_does_not_parse_are_rows(rows):
    found = outcomes(rows("truth", "if 1 then 2 else 3"))
    assert found == {"bool": "type", "int": "2", "bool-exp": "syntax"}


def test_a_rules_file_is_compared_with_none(rows, tmp_path):
    path = tmp_path / "wrong.rules"
    path.write_text("(value-of <<-(exp1,exp2)>> ρ) = (value-of <<exp2>> ρ)", encoding="utf-8")
    assert outcomes(rows("rules", "-(5,1)", "--rules", str(path))) == {"none": "4", str(path): "1"}


def test_it_shows_the_first_line_that_differs_under_each(eopl):
    out = eopl("compare", "--by", "scope", "-e", SCOPE).out
    shared, lexical, dynamic = out.split("Under ")
    assert "part at line 3" in shared
    assert "[p=(procedure x <<-(x,a)>> ρ1)]ρ1" in lexical
    assert "[p=(procedure x <<-(x,a)>>)]ρ1" in dynamic


def test_values_that_go_on_together_to_other_answers_are_followed(eopl):
    out = eopl("compare", "--by", "call", "--lang", "implicit-refs", "-e", TWICE).out
    assert "Later, name and need part" in out
    assert max(map(len, out.splitlines())) <= 80


def test_it_says_when_they_never_part(eopl):
    assert "have the same" in eopl("compare", "--by", "scope", "-e", "-(x,1)").out


def test_no_value_changes_the_store_for_the_next(eopl):
    entries = ":lang implicit-refs\n:compare --by call --json begin set x = -(x,1); x end"
    lines = [line for line in eopl(stdin=entries).out.splitlines() if line.startswith("{")]
    assert [json.loads(line)["value"] for line in lines] == ["9"] * 5


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (["-e", "1"], 2, "--by scope"),
        (["--by", "call", "--lang", "let", "-e", "1"], 2, "procedures"),
        (["--by", "fold", "-e", "1"], 2, "scope"),
        (["--by", "scope", "--lang", "scheme", "-e", "1"], 2, "LET family"),
        (["--by", "scope", "-e", "let"], 1, "Error (syntax)"),
    ],
)
def test_what_cannot_be_compared_is_refused(eopl, words, status, said):
    done = eopl("compare", *words)
    assert (done.status, done.out) == (status, "")
    assert said in done.err


def test_only_the_ways_of_calling_that_suit_the_language_are_tried(rows):
    exercise_1_5 = "(define (p) (p)) (define (test x y) (if (= x 0) 0 y)) (test 0 (p))"
    found = outcomes(rows("call", exercise_1_5, "--lang", "scheme"))
    assert found == {"value": "limit", "name": "0", "need": "0"}
    found = outcomes(rows("call", "(proc (y) 11 /(1,0))"))
    assert found == {"value": "division-by-zero", "name": "11", "need": "11"}


def test_no_value_changes_schemes_bindings_for_the_next(eopl):
    entries = "(define n 0)\n:compare --by call ((lambda (a) a a n) (set! n (+ n 1)))\nn"
    out = eopl("--lang", "scheme", stdin=entries).out.splitlines()
    assert [row.split() for row in out[1:4]] == [["value", "1"], ["name", "2"], ["need", "1"]]
    assert out[-1] == "0"
