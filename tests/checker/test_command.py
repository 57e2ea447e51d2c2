import json

import pytest

FIRST = "(value-of <<-(-(x,1), -(v,2))>> ρ0)"
# The lecture's trace: the difference unfolds, both operands finish, and it is worked out.
LECTURE = f"{FIRST}\n= (- (value-of <<-(x,1)>> ρ0) (value-of <<-(v,2)>> ρ0))\n= (- 9 3)\n= 6\n"


@pytest.fixture(autouse=True)
def homework(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "right.txt": LECTURE,
        "wrong.txt": f"{FIRST}\n= (- 9 4)\n= 5\n",
        "open.txt": f"{FIRST}\n= (- 9 3\n",
        "set.let": "-(-(x,1),\n  -(v,2))  % as set\n",
    }.items():
        (tmp_path / name).write_text(text, encoding="utf-8")


def test_a_right_derivation_gets_its_steps_its_biggest_jump_and_its_value(check):
    verdict = check(f"{FIRST}\n= (- 9 3)\n= 6")
    assert (verdict["steps"], verdict["jump"]) == (2, {"line": 2, "skipped": 1})
    assert "reaches the value 6" in verdict["message"]


def test_complete_says_only_whether_the_last_line_is_a_value(check):
    assert not check(f"{FIRST}\n= (- 9 3)\n= ...")["complete"]
    assert check(f"{FIRST}\n= 7")["complete"]
    assert check("(value-of <<proc (n) n>> ρ0)\n= p where p = (procedure n <<n>> ρ0)")["complete"]


def test_a_derivation_that_stops_at_the_programs_error_says_so(check):
    verdict = check("(value-of <<-(1,zero?(0))>> ρ0) = (- 1 #t)")
    assert verdict["valid"] and not verdict["complete"]
    assert "expected a number" in verdict["message"]


def test_max_skip_counts_lines_of_the_trace_in_the_chosen_detail(check):
    assert check(LECTURE, "--max-skip=0")["valid"]
    assert check(LECTURE, "--max-skip=0", "--detail=full")["line"] == 3
    assert check(f"{FIRST}\n...\n= 6", "--max-skip=1")["line"] == 3
    assert check(f"{FIRST}\n= 6", "--max-skip=2")["valid"]


def test_program_demands_the_set_program_in_the_initial_environment(check):
    assert check(LECTURE, "--program=set.let")["valid"]
    assert check("(value-of <<-(-(x,1), ...)>> [i=1,v=5,x=10]) = 6", "--program=set.let")["valid"]
    for other in ("(value-of <<6>> ρ0)", "(- 9 3)", FIRST.replace("ρ0", "[x=10,v=5]")):
        verdict = check(f"{other}\n= 6", "--program=set.let")
        assert verdict["line"] == 1
        assert "not the set program" in verdict["message"]


def test_a_miscopied_program_is_shown_the_set_one_whole(check, tmp_path):
    program = "let a = 1 in let b = 2 in let c = 3 in -(a, -(b,c))"
    (tmp_path / "long.let").write_text(program, encoding="utf-8")
    verdict = check(f"(value-of <<{program.replace('3', '4')}>> ρ0)", "--program=long.let")
    assert program in verdict["message"]


def test_the_count_of_right_files_says_how_many_stop_short(eopl, tmp_path):
    (tmp_path / "begun.txt").write_text(FIRST, encoding="utf-8")
    assert "Right: 1 of 2. Unfinished: 1." in eopl("check", "right.txt", "begun.txt").out


def test_a_derivation_in_place_of_a_file_name_is_told_how_to_give_it(eopl):
    assert "after -e" in eopl(stdin=":check (value-of <<x>> ρ0) = 10\n").err


def test_many_files_give_a_table_and_the_worst_status(eopl):
    finished = eopl("check", "right.txt", "wrong.txt", "open.txt")
    assert [row.split() for row in finished.out.splitlines()[1:4]] == [
        ["right.txt", "right", "3", "0"],
        ["wrong.txt", "wrong", "2"],
        ["open.txt", "unread", "2"],
    ]
    assert finished.status == 1


def test_json_has_a_line_for_each_file_even_an_unreadable_one(eopl):
    finished = eopl("check", "--json", "gone.txt", "right.txt")
    gone, right = map(json.loads, finished.out.splitlines())
    assert (gone["file"], gone["valid"], gone["error"]["kind"]) == ("gone.txt", False, "input")
    assert (right["valid"], right["line"], right["error"]) == (True, None, None)
    assert finished.status == 2


def test_a_verdict_is_a_result_and_an_error_is_not(eopl):
    wrong, unreadable = eopl("check", "wrong.txt"), eopl("check", "open.txt")
    assert wrong.out.startswith("Line 2:") and not wrong.err
    assert unreadable.err.startswith("Error (syntax)") and not unreadable.out


def test_ascii_output_is_ascii(eopl):
    text = "(value-of <<let a = 1 in a>> rho0) = (value-of <<a>> rho0)"
    assert eopl("check", "--ascii", "-e", text).out.isascii()


def test_scheme_is_refused_by_name(eopl):
    finished = eopl("check", "right.txt", "--lang=scheme")
    assert finished.status == 2
    assert "scheme cannot be checked" in finished.err


def test_in_the_repl_the_sessions_environments_have_their_names(eopl):
    finished = eopl(stdin=':let k = 4\n:check -e "(value-of <<k>> ρ1) = 4"\n')
    assert "Right:" in finished.out


def test_check_with_no_file_points_to_the_quiz(eopl):
    assert ":quiz" in eopl(stdin=":check\n").err
