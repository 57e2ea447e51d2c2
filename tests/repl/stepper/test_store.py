import re

import pytest

ALIAS = "let a = 3 in (proc (y) begin set y = 4; set y = 5 end a)"


def remarks(stepper):
    found = []
    while (remark := stepper.keys("c").remark).startswith("Break: "):
        found.append(remark.removeprefix("Break: ").rstrip("."))
    return found


@pytest.mark.parametrize("detail", ["lecture", "full"])
@pytest.mark.parametrize(
    ("call", "typed", "expected"),
    [
        ("reference", "L3", ["location 3 is allocated", *["location 3 changes"] * 2]),
        ("value", "location 3", ["location 3 is allocated"]),
        ("reference", "a", ["a is bound", "a changes", "a changes"]),
        ("value", "a", ["a is bound"]),
        ("value", "y", ["y is bound", "y changes", "y changes"]),
    ],
)
def test_a_break_watches_a_location(step, detail, call, typed, expected):
    stepper = step(ALIAS, lang="implicit-refs", call=call, detail=detail)
    assert remarks(stepper.keys("b", typed)) == expected


def test_going_back_puts_a_forced_thunk_in_its_cell_again(step):
    stepper = step("(proc (y) y -(x,1))", lang="implicit-refs", call="need")
    stepper.keys("b", "L3", "c", "c")
    assert re.search(r"L3 +│ 9 ", stepper.text())
    assert "thunk <<-(x,1)>> ρ0" in stepper.keys("left").pane("environments")


@pytest.mark.parametrize(
    ("changes", "program"),
    [
        ({"lang": "implicit-refs", "call": "need"}, "(proc (y) -(y,y) -(x,1))"),
        ({"lang": "implicit-refs", "call": "value-result"}, "(proc (y) y 1)"),
        ({"lang": "lexaddr"}, "if zero?(x) then 1 else -(x,1)"),
    ],
)
def test_each_line_shows_an_equation_that_runs(step, changes, program):
    stepper = step(program, **changes)
    while not stepper.keys("right").remark:
        assert " = " in stepper.pane("rule") and "translation" not in stepper.pane("rule")


def test_statements_are_stepped_by_their_own_equations(step):
    stepper = step("var a; a = 3", lang="statements").keys("right", "right")
    assert stepper.term == "(result-of <<a = 3>> ρ1)"
    assert "(uninitialized)" in stepper.text(160, 50)
    assert '(result-of <<"var" {var}*(,); stmt>> ρ)' in stepper.text(160, 50)
    assert stepper.keys("end").term == "(void)"
