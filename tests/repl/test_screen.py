"""The real REPL on a pseudo-terminal."""

import re

import pytest
from terminal import CTRL_C, CTRL_D, CTRL_R, ENTER, TAB, UP, Terminal, pasted

DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double 6)"
MORE = "More: Space"


def answer(terminal, entry, line):
    terminal.wait_for_prompt()
    terminal.enter(entry)
    terminal.wait_for_line(line)
    terminal.wait_for_prompt()


def clear(terminal):
    terminal.wait_for_prompt()
    terminal.send("\x0c")
    terminal.wait_until(lambda: terminal.text == "letrec+>", "a clear screen")


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Terminal(tmp_path_factory.mktemp("home")) as terminal:
        yield terminal


@pytest.fixture
def terminal(running):
    """One REPL serves many tests, since starting is the slow part."""
    clear(running)
    return running


def test_the_banner_is_two_lines_and_its_example_runs(tmp_path):
    with Terminal(tmp_path, "--lang", "let") as terminal:
        terminal.wait_for_prompt()
        _, example, prompt = terminal.text.split("\n")
        assert prompt == "let>"
        terminal.enter(example.removeprefix("Try  "))
        terminal.wait_for("= ⌈8⌉")
        terminal.wait_for_prompt()
        terminal.send(CTRL_D)
        assert terminal.wait_for_exit() == 0
        assert terminal.process.getecho()


def test_an_incomplete_program_goes_on_with_indentation(terminal):
    terminal.enter("-(50,")
    terminal.wait_until(lambda: terminal.before_cursor == "     ...   ")
    terminal.enter("8)")
    terminal.wait_for_line("42")
    assert terminal.lines[:3] == ["letrec+> -(50,", "     ...   8)", "42"]


def test_a_continuation_tells_the_way_out(terminal):
    terminal.enter("let y = 1")
    terminal.wait_for_line("     ...")
    terminal.send(ENTER)
    terminal.wait_for("Enter again")
    terminal.send(ENTER)
    terminal.wait_for("Error (syntax)")


def test_typing_is_highlighted_and_brackets_are_matched(terminal):
    terminal.send("if (f -(7,a))")
    terminal.wait_for("a))")
    terminal.wait_until(lambda: terminal.cell("(f").underscore, "the matching bracket")
    assert not terminal.cell("(7").underscore
    assert [terminal.cell(word).fg for word in ("if", "7", "a")] == ["cyan", "green", "default"]
    terminal.send(")")
    terminal.wait_until(lambda: terminal.cell(")").fg == "red", "the stray bracket")
    terminal.send(CTRL_C)


def test_tab_completes(terminal):
    terminal.send(":pars" + TAB)
    terminal.wait_until(lambda: terminal.before_cursor.endswith(":parse "))
    terminal.enter("7")
    terminal.wait_for_line("(const-exp 7)")


def test_a_paste_may_hold_several_entries_and_change_the_language(terminal):
    terminal.send(pasted("-(9,\n2)\n:lang scheme\n(define a 6)\n(* a a)\n:lang letrec+\n") + ENTER)
    terminal.wait_for_line("The language is now letrec+.")
    assert [line for line in terminal.lines if line.isdigit()] == ["7", "36"]


def test_a_long_trace_is_paged_and_q_still_gives_the_result(terminal):
    terminal.enter(f":trace {DOUBLE}")
    terminal.wait_for(MORE)
    assert terminal.lines[0].startswith("  (value-of <<letrec")
    assert terminal.cell("ρ1").fg == "magenta"
    last = terminal.lines[-2]
    terminal.send(ENTER)
    terminal.wait_until(lambda: terminal.lines[-3] == last and MORE in terminal.lines[-1])
    terminal.send("q")
    terminal.wait_for_prompt()
    assert terminal.lines[-2].startswith("= ⌈12⌉")
    assert "skipped" in terminal.lines[-3]
    assert MORE not in terminal.text


def test_q_still_gives_the_error(terminal):
    terminal.enter(f":trace {DOUBLE.replace('then 0', 'then oops')}")
    terminal.wait_for(MORE)
    terminal.send("q")
    terminal.wait_for("Error (unbound)")


def test_what_was_typed_ahead_goes_to_the_prompt_and_not_to_the_pager(terminal):
    terminal.send(f":trace {DOUBLE}\rlet a = 77 in a\r")
    terminal.wait_for(MORE)
    terminal.send("a")
    terminal.wait_for_line("77")
    assert "= ⌈12⌉" in terminal.text
    assert "skipped" not in terminal.text


def test_ctrl_c_stops_an_entry_a_run_and_the_pager_and_keeps_the_session(terminal):
    terminal.enter(":let kept = 99")
    terminal.wait_for("[kept=")
    clear(terminal)
    terminal.send("-(1,")
    terminal.wait_for("-(1,")
    terminal.send(CTRL_C)
    for entry, sign in (
        ("letrec f(x) = (f x) in (f print(123))", "\n123"),
        (":trace --max-steps 0 --max-lines 0", MORE),
    ):
        clear(terminal)
        terminal.enter(entry)
        terminal.wait_for(sign)
        terminal.send(CTRL_C)
        terminal.wait_for_line("Interrupted.")
        assert "^C" not in terminal.text
    answer(terminal, "kept", "99")


def test_history_outlives_the_session(tmp_path):
    with Terminal(tmp_path) as terminal:
        answer(terminal, pasted("-(50,\n8)"), "42")
        answer(terminal, "-(7,2)", "5")
    with Terminal(tmp_path) as terminal:
        answer(terminal, UP, "5")
        terminal.send(CTRL_R + "50")
        terminal.wait_for_line("     ... 8)")
        terminal.send(ENTER + ENTER)
        terminal.wait_for_line("42")


def test_a_narrow_ascii_terminal_with_no_colour_and_no_home_works(tmp_path):
    (tmp_path / "data").write_text("not a folder")
    env = {"NO_COLOR": "1", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    with Terminal(tmp_path, columns=40, env={**env, "HOME": str(tmp_path / "data")}) as terminal:
        terminal.wait_for_prompt()
        assert len(terminal.text.split("\n")) == 3
        answer(terminal, "-(7,2)", "5")
        assert "History is not saved" in terminal.text
        terminal.enter(f":trace {DOUBLE}")
        terminal.wait_for(MORE)
        terminal.send("q")
        terminal.wait_for("= (num-val 12)")
        assert terminal.received.isascii()
        assert not re.search(r"\x1b\[([\d;]*;)?[349]\d[;m]", terminal.received)


def test_a_dumb_terminal_gets_no_escape_sequences(tmp_path):
    with Terminal(tmp_path, env={"TERM": "dumb"}) as terminal:
        terminal.wait_for_prompt()
        terminal.enter("-(50,")
        terminal.wait_for_line("     ...")
        terminal.enter("8)")
        terminal.wait_for_line("42")
        terminal.wait_for_prompt()
        terminal.enter(f":trace {DOUBLE}")
        terminal.wait_for("= ⌈12⌉")
        terminal.wait_for_prompt()
        terminal.enter("letrec f(x) = (f x) in (f print(123))")
        terminal.wait_for_line("123")
        terminal.send(CTRL_C)
        terminal.wait_for_line("Interrupted.")
        terminal.wait_for_prompt()
        terminal.send(CTRL_D)
        assert terminal.wait_for_exit() == 0
        assert "\x1b" not in terminal.received


def test_redirected_results_hold_no_prompt_and_the_start_up_file_runs_first(tmp_path):
    (tmp_path / "start.let").write_text("-(7,2)")
    with Terminal(tmp_path, "start.let", stdout=tmp_path / "out") as terminal:
        terminal.wait_for_prompt()
        terminal.enter("-(50,8)\r:quit")
        assert terminal.wait_for_exit() == 0
    assert (tmp_path / "out").read_text() == "5\n42\n"


def test_exit_by_itself_leaves(tmp_path):
    with Terminal(tmp_path, "--lang", "scheme") as terminal:
        answer(terminal, "(+ 1 2) (exit)", "3")
        answer(terminal, "(+ 3 4)", "7")
        terminal.enter("(exit)")
        assert terminal.wait_for_exit() == 0
