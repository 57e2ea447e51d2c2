import pytest


@pytest.mark.parametrize("style", ["value-of", "substitution"])
@pytest.mark.parametrize(
    ("lang", "program"),
    [("scheme", "((lambda (y) (- y y)) (* 7 11))"), ("proc", "(proc (y) -(y,y) -(80,3))")],
)
def test_going_back_forgets_the_value_of_a_thunk(step, lang, program, style):
    stepper = step(program, lang=lang, call="need", style=style)
    panes = [stepper.pane("environments")]
    while not stepper.keys("right").remark:
        panes.append(stepper.pane("environments"))
    assert "77" in panes[-2]
    assert any("thunk" in pane and "77" not in pane for pane in panes)
    for pane in reversed(panes[:-1]):
        assert stepper.keys("left").pane("environments") == pane
