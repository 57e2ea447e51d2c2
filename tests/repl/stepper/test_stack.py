import pytest

FACT = "letrec fact(n) = if zero?(n) then 1 else *(n, (fact -(n,1))) in (fact 3)"


def test_the_continuation_is_a_stack_of_frames(step):
    stepper = step(FACT, style="continuations").keys("/", "(value-of/k <<1>> rho5 (mul2")
    assert stepper.pane("stack").splitlines() == [
        *(f"(mul2-cont ⌈{n}⌉)" for n in (1, 2, 3)),
        "(end-cont)",
    ]


@pytest.mark.parametrize(("width", "height"), [(80, 24), (140, 40), (50, 30)])
def test_it_stands_with_the_environments_at_any_size(step, width, height):
    rows = step(FACT, style="continuations").text(width, height).split("\n")
    assert len(rows) == height
    assert all(title in "".join(rows) for title in ("Continuation: size 1", "Environments"))


def test_each_line_of_an_unwinding_is_a_step_both_ways(step):
    program = "try -(1, zero?(raise 2)) catch (e) print(e)"
    stepper = step(program, style="continuations", lang="exceptions+")
    terms = [stepper.term]
    while terms[-1] != "⌈1⌉":
        assert "Rule" in stepper.keys("right").text()
        terms.append(stepper.term)
    assert sum(term.startswith("(apply-handler") for term in terms) == 3
    assert [stepper.keys("left").term for _ in terms[1:]] == terms[-2::-1]


def test_a_dropped_frame_has_its_own_equation(step):
    stepper = step("try -(raise 2, 1) catch (e) e", style="continuations", lang="exceptions")
    rule = stepper.keys(*["right"] * 6).pane("rule")
    assert "= (apply-handler val cont)" in rule
    assert "try-cont" not in rule
    assert "try-cont" in stepper.keys("right").pane("rule")
