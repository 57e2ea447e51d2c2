"""The screen, drawn with no terminal."""

import pytest

from eopl_repl.catalog import LANGUAGES
from eopl_repl.languages import language_for
from eopl_repl.repl.stepper.keys import KEYS
from eopl_repl.settings import Settings
from eopl_repl.syntax.rows import plain, width_of

LONG = "".join(f"let v{n} = {n} in\n" for n in range(1, 41)) + "v1"
NASTY = '(define (λ世界 s)\r\n\t(display s))\n(λ世界 "\x1b[2J\x07\x9b世界‮\t' + "9" * 200 + '")'


def first_row(stepper, title):
    """Of the pane that has this title."""
    rows = stepper.text().split("\n")
    number = next(number for number, row in enumerate(rows) if title in row)
    start = rows[number].index(title) - 2
    return rows[number + 1][start : start + 30].strip()


@pytest.mark.parametrize("ascii", [False, True])
@pytest.mark.parametrize(
    "size", [(1, 1), (5, 3), (24, 14), (40, 24), (64, 14), (80, 24), (200, 60)]
)
def test_the_rows_fill_any_terminal_exactly_and_hold_no_control(step, size, ascii):
    stepper = step(NASTY, lang="scheme", ascii=ascii)
    for key in ("left", "end", "left", "z", "tab", "?"):
        rows = [plain(row) for row in stepper.keys(key).rows(*size)]
        assert len(rows) == size[1]
        assert all(width_of(row) == size[0] for row in rows) or size[0] == 1  # 世 needs two
        assert all(row.isprintable() and (row.isascii() or not ascii) for row in rows)


@pytest.mark.parametrize("width", [40, 80, 160])
def test_every_pane_is_on_the_screen(step, counter, width):
    text = step(counter, lang="scheme").keys("end", "left").text(width)
    for part in ("Source", "[Line ", "Rule", "Environments", "Output", "? help", "q quit"):
        assert part in text


@pytest.mark.parametrize("lang", [lang for lang in LANGUAGES if lang != "scheme"])
def test_each_line_of_each_of_the_books_languages_has_a_rule_with_its_equation(step, lang):
    stepper = step(language_for(Settings(lang=lang)).example, lang=lang, detail="full")
    while not stepper.keys("right").remark:
        assert " = " in stepper.pane("rule")
    assert stepper.walk.number > 2


def test_an_operator_has_the_equation_of_its_form(step):
    assert step("-(x,3)").keys("end").pane("rule").startswith("diff ")


def test_of_the_equations_of_apply_env_only_the_one_that_was_used_is_shown(step):
    stepper = step("letrec f(n) = n in let y = 1 in (f x)", detail="full")
    rules = []
    while not stepper.keys("right").remark:
        rules.append(" ".join(stepper.pane("rule").split()))
    assert [rule.split(" = ")[0] for rule in rules if rule.startswith("apply-env")] == [
        "apply-env (apply-env [var1=val]ρ var)",  # f is not y
        "apply-env (apply-env ρ1 var1)",
        "apply-env (apply-env [var1=val]ρ var)",  # nor is x
        "apply-env (apply-env (extend-env-rec var1 var2 <<exp>> ρ) var)",
        "apply-env (apply-env [var=val]ρ var)",
        "apply-env (apply-env [var=val]ρ var)",  # n
    ]


def test_of_schemes_two_equations_for_a_combination_the_one_that_was_used_is_shown(step):
    stepper = step("((lambda (x) (- x)) 3)", lang="scheme", detail="full")
    rule = stepper.keys("right").pane("rule")
    assert "rator" in rule and "body" not in rule
    rule = stepper.keys("/", "new frame").pane("rule")
    assert "body" in rule and "rator" not in rule
    assert stepper.keys("end").pane("rule").startswith("built-in")


def test_the_focus_is_marked_where_it_was_typed(step):
    stepper = step("let​ y = 2\r\nin −(x,\r\n     y)").keys("right")
    marked = [text for row in stepper.rows(80, 24) for text, roles in row if roles == "focus"]
    assert marked == ["−(x,", "y)"]


def test_the_source_moves_only_when_the_focus_leaves_it(step):
    stepper = step(LONG)
    stepper.text()
    assert first_row(stepper.keys("g", "5"), "Source").startswith("1  let v1 ")
    assert "30> let v30 " in stepper.keys("g", "30").text()


def test_a_scrolled_pane_keeps_its_place_between_steps_until_f(step):
    stepper = step(LONG)
    stepper.text()
    held = first_row(stepper.keys("tab", "tab", "pagedown", "down"), "Source")
    assert held.startswith("10  let v10 ")
    assert first_row(stepper.keys("right", "right", "left"), "Source") == held
    assert "2> let v2 " in stepper.keys("f").text()


def test_scrolled_environments_keep_their_place_through_a_jump(step, double):
    stepper = step(double).keys("g", "15", "tab")
    stepper.text()
    stepper.keys(*["pageup"] * 9, "down", "down")
    assert first_row(stepper, "Environments") == "│ v: 5  │"
    assert first_row(stepper.keys("end"), "Environments") == "║ v: 5  ║"


def test_the_derivation_scrolls_back_to_its_first_line_and_follows_again(step, double):
    stepper = step(double).keys("g", "20")
    assert " 20> = " in stepper.text()
    assert "  1    (value-of" in stepper.keys(*["pageup"] * 20).text()
    assert " 21> = " in stepper.keys(*["pagedown"] * 20, "right").text()


def test_the_output_shows_its_end_and_scrolls_to_its_start(step):
    stepper = step("letrec f(n) = if zero?(n) then 0 else (f -(n,print(n))) in (f 30)")
    assert first_row(stepper.keys("end"), "Output") == "2"
    assert first_row(stepper.keys("s-tab", "s-tab", *["up"] * 40), "Output") == "30"


def test_the_newest_binding_of_a_tall_frame_is_in_sight(step):
    stepper = step("".join(f"(define v{n} {n})" for n in range(15)), lang="scheme")
    assert "v14: 14" in stepper.keys("end").text()


def test_the_help_has_every_key_on_one_screen_and_any_key_closes_it(step):
    stepper = step("1").keys("?")
    assert all(key.label in stepper.text() and key.help[:40] in stepper.text() for key in KEYS)
    assert "[Line 1 " in stepper.keys("q").text()
    assert not stepper.left


def test_the_deepest_source_can_be_walked(step):
    stepper = step("-(" * 4990 + "x" + ",1)" * 4990)
    assert "> = ⌈-4980⌉" in stepper.keys("end").text()
