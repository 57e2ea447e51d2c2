import re

import pytest

WIDE = f"(define table '({' (a long row of a table)' * 400}))"
COUNT = """(define (count n row) (display n) (newline) (if (= n 0) 0 (+ 1 (count (- n 1) row))))"""
PROGRAMS = {
    "many tall lines": f"{COUNT} (count 150 '({' symbol' * 39}))",
    "a first line taller than the page": f"{WIDE} {COUNT} (count 150 table)",
    "much output": f"{COUNT} (display (make-string 900 #\\newline)) (count 150 0)",
    "many forms": f"{COUNT} {'(count 1 0) ' * 100} 150",
}


@pytest.mark.parametrize("view", ["chain", "tree", "calls"])
@pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)
def test_max_lines_bounds_the_rows_and_the_result_is_still_given(eopl, program, view):
    out = eopl("trace", "--lang", "scheme", "--view", view, "--max-lines", 120, "-e", program).out
    assert 60 < len(out.splitlines()) <= 120
    assert "lines left out" in out
    assert re.search(r"(=|result:) 150\b", out)


def test_the_judgements_of_subtrees_without_room_are_counted(eopl):
    double = "letrec d(n) = if zero?(n) then 0 else -((d -(n,1)), -2) in (d 30)"

    def accounted(most):
        out = eopl("trace", "--view", "tree", "--max-lines", most, "-e", double).out
        shown = out.count("(value-of") - (out.count("Tree ") - 1)  # a cut conclusion stands twice
        return shown + sum(map(int, re.findall(r"(\d+) lines left out", out)))

    assert accounted(150) == accounted(0)


def test_by_default_only_lines_are_counted(eopl):
    program = f"{COUNT} (count 150 '({' symbol' * 39}))"
    flags = ["--lang", "scheme", "--view", "calls", "--width", 20, "-e", program]
    out = eopl("trace", *flags).out
    assert len(out.splitlines()) > 5000
    assert out == eopl("trace", "--max-lines", 0, *flags).out


def test_a_transcript_holds_all_the_lines_that_it_asks_for_whatever_their_rows(eopl, tmp_path):
    program = f"{COUNT} (count 12 '({' symbol' * 39}))"
    whole = eopl("trace", "--lang", "scheme", "-e", program).out
    assert len(whole.splitlines()) > 200
    path = tmp_path / "long.eopl"
    typed = f"# eopl transcript 1 --lang scheme\n\nscheme> :trace --max-lines 200 {program}\n"
    path.write_text(typed + whole, encoding="utf-8")
    assert eopl("replay", "--exact", path).status == 0
