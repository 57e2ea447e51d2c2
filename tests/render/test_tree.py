import re

import pytest
from views import DOUBLE, viewed

EXERCISE_3_5 = "let x = 7 in let y = 2 in let y = let x = -(x,1) in -(x,y) in -(-(x,8),y)"


@pytest.fixture
def tree(eopl):
    return lambda *words: viewed(eopl, "tree", *words)


def judgements(text):
    """How many there are, a subtree's repeated conclusion aside."""
    return text.count("(value-of") - text.count("by tree")


def test_premises_stand_above_the_bar_and_the_conclusion_below(tree):
    assert tree("-(x,3)", "--env", "[x=10]").splitlines() == [
        "(value-of <<x>> ρ0) = ⌈10⌉    (value-of <<3>> ρ0) = ⌈3⌉",
        "─────────────────────────────────────────────────────── diff",
        "            (value-of <<-(x,3)>> ρ0) = ⌈7⌉",
        "  where ρ0 = [x=⌈10⌉]",
    ]


def test_a_conditional_has_its_test_and_only_the_branch_taken(tree):
    program = "if zero?(-(x,11)) then -(y,2) else -(y,4)"
    text = tree(program, "--env", "[x=33,y=22]", "--width", 200)
    assert re.search(r"<<zero\?\(-\(x,11\)\)>> ρ0\) = \(bool-val #f\) +\(value-of <<-\(y,4\)", text)
    assert "<<-(y,2)>>" not in text
    assert f"(value-of <<{program}>> ρ0) = ⌈18⌉" in text


def test_a_call_has_operator_operand_and_body(tree):
    premises, bar, *_ = tree("(proc (y) y 3)", "--width", 200).splitlines()
    assert re.split(" {4,}", premises) == [
        "(value-of <<proc (y) y>> ρ0) = (procedure y <<y>> ρ0)",
        "(value-of <<3>> ρ0) = ⌈3⌉",
        "(value-of <<y>> ρ1) = ⌈3⌉",
    ]
    assert bar.endswith("─ call")


@pytest.mark.parametrize("width", [40, 60, 80, 400])
def test_exercise_3_5_fits_the_page_with_all_17_nodes(tree, width):
    text = tree(EXERCISE_3_5, "--width", width)
    assert max(map(len, text.splitlines())) <= width
    assert judgements(text) == 17
    assert sorted(re.findall(r"where (ρ\d)", text)) == ["ρ0", "ρ1", "ρ2", "ρ3", "ρ4"]


def test_each_reference_repeats_the_conclusion_of_the_tree_that_it_names(tree):
    text = tree(DOUBLE.format(4))
    parts = dict(re.findall(r"^Tree (\d+)\n(.*?)(?:\n  where|\n\n|\n\Z)", text, re.S | re.M))
    references = re.findall(r"(\(value-of (?:(?!    ).)*?)  by tree (\d+)", text)
    assert sorted(int(number) for _, number in references) == list(range(2, len(parts) + 1))
    for conclusion, number in references:
        assert parts[number].splitlines()[-1].strip() == conclusion


def test_full_detail_adds_each_step_of_apply_env(tree):
    text = tree("let y = 2 in x", "--detail", "full")
    assert re.search(r"\(apply-env ρ0 x\) = ⌈10⌉\n.*apply-env\n *\(apply-env ρ1 x\) = ⌈10⌉", text)


def test_ascii_and_inline_environments_apply(tree):
    text = tree("let y = 2 in y", "--ascii", "--envs", "inline")
    assert text.isascii()
    assert "(value-of <<y>> [y=(num-val 2)]rho0) = (num-val 2)" in text


def test_past_max_lines_the_counts_add_up_and_the_root_has_its_value(tree):
    total = judgements(tree(DOUBLE.format(20), "--max-lines", 0))
    text = tree(DOUBLE.format(20), "--max-lines", 9)
    assert judgements(text) == 9
    assert sum(map(int, re.findall(r"\.\.\. (\d+) more", text))) == total - 9
    assert f"{total - 9} lines left out: --max-lines 0" in text
    assert "in (double 20)>> ρ0) = ⌈40⌉" in text


def test_an_error_keeps_what_was_finished(eopl):
    finished = eopl("trace", "--view", "tree", "-e", "-(x,bee)")
    assert "(value-of <<x>> ρ0) = ⌈10⌉    (value-of <<bee>> ρ0) = ?" in finished.out
    assert "(value-of <<-(x,bee)>> ρ0) = ?" in finished.out
    assert (finished.status, finished.err[:15]) == (1, "Error (unbound)")


def test_a_deep_tree_loses_no_node_and_stays_on_the_page(tree):
    text = tree("minus(" * 1200 + "1" + ")" * 1200, "--max-lines", 0)
    assert judgements(text) == 1201
    assert max(map(len, text.splitlines())) <= 80


def test_many_premises_fill_rows(tree):
    text = tree(f"list({','.join(map(str, range(30)))})")
    assert re.findall(r"<<(\d+)>>", text) == list(map(str, range(30)))


def test_a_scheme_variable_has_the_value_of_its_own_time(tree):
    text = tree("(let ((n 1)) (set! n (+ n 1)) n)", "--lang", "scheme")
    assert re.findall(r"\bn\|E1 = (\d)", text) == ["1", "2"]
    assert "where E1 = [n=1]GE  ; at first" in text


def test_an_evaluation_that_a_continuation_cuts_short_says_so(tree):
    text = tree("(* 2 (call/cc (lambda (k) (+ 1 (k 5)))))", "--lang", "scheme", "--width", 300)
    assert "(k 5)|E1 escapes" in text
    assert "(+ 1 (k 5))|E1 = 5 after a jump" in text
    assert "(* 2 (call/cc (lambda (k) (+ 1 (k 5)))))|GE = 10\n" in text


def test_of_the_forms_past_max_lines_the_last_is_shown(tree):
    text = tree("1 2 3 (+ 2 2)", "--lang", "scheme", "--max-lines", 1)
    assert re.findall(r"(\S.*)\|GE = (\d)", text) == [("1", "1"), ("(+ 2 2)", "4")]
    assert "5 lines left out" in text


def test_a_try_has_its_handlers_value_by_its_own_rule(tree):
    text = tree("try raise 7 catch (e) e", "--lang", "exceptions", "--width", 300)
    assert "<<raise 7>> ρ0) escapes" in text
    assert "(value-of <<try raise 7 catch (e) e>> ρ0) = ⌈7⌉\n" in text
