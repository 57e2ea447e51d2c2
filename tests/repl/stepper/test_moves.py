"""Navigation. The lines of `double` are the lecture's: it is entered at lines 5, 10, 15 and 20."""

import io
from contextlib import ExitStack

import pytest

from eopl_repl.commands.entries import perform
from eopl_repl.errors import UsageError
from eopl_repl.render.output import Output
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings
from eopl_repl.stepper import recording

ENDLESS = "letrec loop(x) = (loop x) in (loop 1)"


def stops(stepper, key):
    """The line and the remark of each break, until there are no more."""
    found = []
    while stepper.keys(key).remark.startswith("Break: "):
        found.append((stepper.walk.number, stepper.remark.removeprefix("Break: ")))
    return found


def test_the_arrows_move_a_line_and_stop_at_the_ends(step):
    stepper = step("-(x,3)")
    assert stepper.keys("left").remark == "This is the first line."
    assert stepper.keys("right", "space").term == "(- 10 3)"
    assert stepper.keys("right", "right").remark == "This is the last step."
    assert stepper.term == "⌈7⌉"
    assert stepper.keys("backspace").term == "(- 10 3)"


def test_the_focus_is_what_the_next_line_works_on(step, double):
    stepper = step(double)
    assert stepper.keys("right").focus == ["(double 3)"]
    assert stepper.keys("right").focus == ["double", "3"]
    assert stepper.keys("d").focus == ["double"]
    assert stepper.keys("end").focus == []


@pytest.mark.parametrize("detail", ["lecture", "full"])
def test_n_goes_to_the_value_of_the_focus_and_p_comes_back(step, double, detail):
    stepper = step(double, detail=detail).keys("/", "(value-of <<(double -(x,1))>> rho2)")
    before = stepper.walk.number
    assert stepper.focus == ["(double -(x,1))"]
    assert "(- 4 " in stepper.keys("n").term
    assert "rho3" not in stepper.term
    assert stepper.keys("p").walk.number == before


def test_o_goes_to_where_the_innermost_call_has_returned(step, double):
    stepper = step(double).keys("g", "16")  # inside (double 1)
    assert stepper.keys("o").term == "(- (- 2 -2) -2)"
    assert stepper.keys("o").term == "(- 4 -2)"
    assert stepper.keys("o").term == "⌈6⌉"
    assert stepper.keys("o").remark == "No call is under way."


def test_o_ignores_a_call_that_has_returned(step):
    stepper = step("let f = proc (x) x in -((f 1), let y = 2 in y)").keys("/", "(- 1 ", "right")
    assert stepper.keys("o").remark == "No call is under way."


def test_n_and_o_end_where_a_continuation_jumps_out(step):
    text = "(list (call/cc (lambda (k) (+ 1 ((lambda () (k 5)))))) (let ((z 2)) z))"
    for key in "no":
        stepper = step(text, lang="scheme").keys("/", "(+ 1 (k 5)|", key)
        assert stepper.term.startswith("(list 5 (let")


def test_g_goes_to_a_line_or_as_far_as_there_are_lines(step, double):
    stepper = step(double)
    assert stepper.keys("g", "5").term == "(value-of <<if zero?(x) ...>> ρ2)"
    assert stepper.keys("g", "1,000").term == "⌈6⌉"
    assert "there is no line five" in stepper.keys("g", "five").remark
    assert stepper.keys("home").walk.number == 1


def test_a_break_on_a_procedure_stops_at_each_call_both_ways(step, double):
    stepper = step(double).keys("b", "double")
    calls = [(line, "double is called.") for line in (5, 10, 15, 20)]
    assert stops(stepper, "c") == calls
    assert stops(stepper, "r") == calls[::-1]
    assert stepper.keys("b", "double", "c").remark == "No break is set; b sets one."


def test_a_break_finds_a_procedure_by_the_name_that_it_is_called_by(step, counter):
    stepper = step(counter, lang="scheme").keys("b", "counter")
    assert [remark for _, remark in stops(stepper, "c")] == ["counter is called."] * 2


def test_a_break_finds_the_value_of_of_an_interpreter_in_another_file(step, monkeypatch, request):
    monkeypatch.chdir(request.config.rootpath / "docs/examples/interpreter")
    stepper = step('(require "interp.rkt") (run "sum[1, 2]")', lang="scheme").keys("b", "value-of")
    assert [remark for _, remark in stops(stepper, "c")] == ["value-of is called."] * 3


def test_a_break_on_a_variable_stops_at_each_value_that_it_gets(step, counter):
    stepper = step(counter, lang="scheme").keys("b", "count")
    for value, remark in enumerate(["is bound", "changes", "changes"]):
        assert stepper.keys("c").remark == f"Break: count {remark}."
        assert f"count: {value} " in stepper.pane("environments")
    assert stops(stepper, "c") == []


@pytest.mark.parametrize("detail", ["lecture", "full"])
@pytest.mark.parametrize("rep", ["data", "procedural"])
@pytest.mark.parametrize(("line", "times"), [(2, 4), (3, 1), (4, 3), (5, 1)])
def test_a_break_on_a_source_line_stops_once_for_each_visit(step, double, line, times, detail, rep):
    stepper = step(double, detail=detail, rep=rep).keys("b", str(line))
    for _ in range(times):
        assert stepper.keys("c").remark == f"Break: source line {line} is next."
        assert stepper.walk.focus()[0].place().line == line
    assert stops(stepper, "c") == []


def test_a_break_that_cannot_be_set_says_why(step, double):
    stepper = step(double)
    assert stepper.keys("b", "6").remark == "The source has 5 lines."
    assert stepper.keys("b", "a b").remark.startswith("The program has no expression a b.")
    assert stepper.walk.breaks == []


def test_a_search_finds_the_next_line_goes_round_and_needs_no_symbols(step, double):
    stepper = step(double)
    assert stepper.keys("/", "[x=2]rho1").walk.number == 10
    assert stepper.keys("/", "IS #F").walk.number == 11
    assert stepper.keys("/", "").walk.number == 16
    assert stepper.keys("/", "").remark == "The search went round to the start."
    assert stepper.keys("/", "triple").remark == "No line has triple"
    assert stepper.walk.number == 6


def test_the_detail_changes_at_the_same_place_and_back(step, double):
    stepper = step(double).keys("g", "10", "d")
    assert stepper.term == "⌈(- ⌊(value-of <<if zero?(x) ...>> ρ3)⌋ ⌊(value-of <<-2>> ρ2)⌋)⌉"
    inside = stepper.keys("right", "right").walk.number
    assert stepper.keys("d").walk.number == 11
    assert stepper.keys("d").walk.number == inside


def test_an_error_is_the_last_step_in_either_detail(step):
    stepper = step("let y = 2 in -(y, bee)").keys("end")
    assert (stepper.walk.error.kind, stepper.focus) == ("unbound", ["bee"])
    assert stepper.keys("d").walk.error.kind == "unbound"
    assert stepper.keys("left").walk.error is None
    assert stepper.keys("/", "no binding").walk.error.kind == "unbound"


def test_an_endless_program_opens_with_only_its_first_steps_made(step):
    stepper = step(ENDLESS)
    assert "Line 1 " in stepper.text()
    assert len(stepper.walk.recording.events) < 10


@pytest.mark.parametrize(
    "keys", [["end"], ["n"], ["b", "y", "c"], ["g", "5", "o"], ["g", "99999999"], ["/", "never"]]
)
def test_a_key_stops_an_endless_move_and_the_run_goes_on(step, keys):
    stepper = step(ENDLESS).keys(*keys[:-1])
    stepper.reply(keys[-1]) if stepper.question else stepper.press(keys[-1])
    assert stepper.remark.startswith("Working")
    stepper.press("q")
    assert (stepper.move, stepper.left, stepper.remark) == (None, False, "Stopped.")
    beyond = len(stepper.walk.steps.lines) + 10
    assert stepper.keys("g", str(beyond)).walk.number == beyond


def test_the_step_limit_is_an_error_to_walk_back_from(step):
    stepper = step(ENDLESS, max_steps=100).keys("end")
    assert stepper.walk.error.kind == "limit"
    assert stepper.keys("left").walk.error is None


def test_huge_values_stop_the_recording_before_the_step_limit(step, monkeypatch):
    monkeypatch.setattr(recording, "_ROOM", 10**6)
    stepper = step("letrec f(x) = (f *(x,1000000)) in (f 1)").keys("end")
    assert stepper.walk.error.kind == "limit"
    assert stepper.walk.number < 10_000


def test_going_back_undoes_definitions_mutations_and_output(step):
    text = '(define p (cons 1 2)) (define n 3) (set! n 4) (set-car! p 9) (display "hi")'
    stepper = step(text, lang="scheme").keys("end")
    assert stepper.pane("output") == "hi"
    assert "n: 4" in stepper.pane("environments")
    assert " 9 " in stepper.pane("environments")
    stepper.keys("/", "(set! n 4)")
    assert stepper.pane("output") == ""
    assert "n: 3" in stepper.pane("environments")
    assert " 9 " not in stepper.pane("environments")
    assert "n: " not in stepper.keys("home").pane("environments")


@pytest.mark.parametrize("keys", [[], ["g", "9"], ["end"], ["end", "g", "4"]])
def test_stepping_leaves_a_scheme_session_as_if_it_had_not_happened(opened, keys):
    def later_output(stepped):
        printed = io.StringIO()
        session = Session(Settings(lang="scheme"), Output(printed))
        perform(session, "(define n 1) (define p (list 1)) (define (f) (set! n (random 1000)))")
        perform(session, "(f)")
        if stepped:
            with ExitStack() as stack:
                text = "(f) (define m (lambda () 2)) (set-car! p 7) (display n) (car '())"
                opened(stack, text, session).keys(*keys)
        for entry in ("(list n p)", "m", "(f)", "n", ":trace ((lambda () 1))", ":diagram"):
            perform(session, entry)
        return printed.getvalue()

    assert later_output(stepped=True) == later_output(stepped=False)
    assert "No binding for m" in later_output(stepped=True)


def test_what_an_earlier_entrys_continuation_does_is_undone_too(opened):
    printed = io.StringIO()
    session = Session(Settings(lang="scheme"), Output(printed))
    perform(session, "(define k #f) (define v (vector 2 1))")
    perform(session, "(sort! v (lambda (a b) (call/cc (lambda (c) (set! k c) (< a b)))))")
    perform(session, "(vector-fill! v 0)")
    with ExitStack() as stack:
        assert opened(stack, "(k #t) v", session).keys("end").term == "#(1 2)"
    perform(session, "v")
    assert printed.getvalue().endswith("#(0 0)\n")


def test_the_focus_follows_a_call_into_an_earlier_entry(step):
    session = Session(Settings(lang="scheme"), Output(io.StringIO()))
    perform(session, "(define (square x)\n  (* x x))")
    stepper = step("(square 3)", session=session).keys("b", "square", "c")
    assert " 2>   (* x x))" in stepper.pane("source")
    assert stepper.keys("home").pane("source") == " 1> (square 3)"


def test_a_program_with_no_expression_is_refused(step):
    with pytest.raises(UsageError):
        step("; nothing", lang="scheme")
