"""The real program, on a pseudo-terminal."""

import re
from pathlib import Path

import pytest
from terminal import BACKSPACE, CTRL_C, ENTER, ESCAPE, LEFT, RIGHT, Terminal

from eopl_repl.repl.stepper.keys import explained

END = "\x1b[F"
PAGE = (Path(__file__).parents[3] / "docs" / "stepper.md").read_text(encoding="utf-8")


def test_the_capture_in_the_manual_is_the_real_screen(tmp_path, double):
    (tmp_path / "double.txt").write_text(double)
    capture = re.search(r"```text\n(.*?)\n```", PAGE, re.DOTALL)[1]
    with Terminal(tmp_path, "step", "double.txt") as terminal:
        terminal.wait_for("[Line 1 ")
        terminal.send(RIGHT * 7 + "  " + LEFT + BACKSPACE + RIGHT * 4)
        terminal.wait_until(lambda: terminal.text == capture, "the manual's capture")
        terminal.resize(140, 40)
        terminal.wait_until(lambda: "q quit" in terminal.lines[39], "the foot to move")
        assert len(terminal.lines[0]) == 140
        terminal.send("q")
        assert terminal.wait_for_exit() == 0


def test_the_manual_lists_every_key_as_the_help_does():
    table = [row.replace("`", "") for row in PAGE.split("\n")]
    assert [f"| {label} | {text} |" for label, text in explained()] == table[
        (start := table.index("| Key | Does |") + 2) : table.index("", start)
    ]


def test_an_endless_move_is_stopped_by_ctrl_c_and_the_walk_goes_on(tmp_path):
    endless = "letrec loop(x) = (loop x) in (loop 1)"
    with Terminal(tmp_path, "step", "-e", endless, env={"NO_COLOR": "1"}) as terminal:
        terminal.wait_for("[Line 1 ")
        terminal.send(END)
        terminal.wait_for("Working")
        terminal.send(CTRL_C)
        terminal.wait_for("Stopped.")
        terminal.send("/x" + ESCAPE + "g2" + ENTER)
        terminal.wait_until(lambda: "[Line 2 " in terminal.text and "q quit" in terminal.text)
        source = terminal.screen.buffer[1]
        assert "".join(cell.data for cell in source.values() if cell.reverse) == "(loop 1)"
        cells = [cell for row in terminal.screen.buffer.values() for cell in row.values()]
        assert {cell.fg for cell in cells} == {"default"}
        terminal.send(CTRL_C)
        assert terminal.wait_for_exit() == 130


def test_the_repl_goes_on_with_the_session_as_it_was(tmp_path):
    with Terminal(tmp_path, "--lang", "scheme") as terminal:
        terminal.wait_for_prompt()
        terminal.enter("(define n 41) 'ready")
        terminal.wait_for_line("ready")
        terminal.wait_for_prompt()
        terminal.enter(':step (begin (set! n 0) (display "\\x1b;]0;title\\x7;"))')
        terminal.wait_for("[Line 1 ")
        terminal.send(END)
        terminal.wait_for("n: 0")
        terminal.wait_for("Output")
        terminal.send("q")
        terminal.wait_for("what the program defined or changed is undone")
        terminal.wait_for_prompt()
        terminal.enter("(+ n 1)")
        terminal.wait_for_line("42")
        assert "\x1b]0;title" not in terminal.received


def test_an_ascii_terminal_gets_only_ascii_and_an_error_stays_in_sight(tmp_path):
    arguments = ("step", "-e", "-(x,bee) % é")
    with Terminal(tmp_path, *arguments, columns=40, env={"PYTHONIOENCODING": "ascii"}) as terminal:
        terminal.wait_for("rho0")
        terminal.send(END)
        terminal.wait_for("No binding for bee")
        terminal.send("q")
        assert terminal.wait_for_exit() == 1
        assert terminal.received.isascii()
        assert "No binding for bee" in terminal.received.rpartition("\x1b[?1049l")[2]


def test_a_syntax_error_comes_before_the_screen(tmp_path):
    with Terminal(tmp_path, "step", "-e", "-(1 2)") as terminal:
        assert terminal.wait_for_exit() == 1
        assert "Error (syntax)" in terminal.text
        assert "\x1b[?1049h" not in terminal.received


@pytest.mark.parametrize("words", [("step", "-e", "1"), ()])
def test_without_a_terminal_it_points_to_trace(eopl, words):
    finished = eopl(*words, stdin=":step 1\n")
    assert finished.status == (2 if words else 1)
    assert "needs a terminal" in finished.err
    assert "trace" in finished.err
